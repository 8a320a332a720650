//! Where the chip puts the pixels of an image.

use super::Address;
use super::texel::Word;
use crate::chip::command::{ImageKind, ImageShape, Rect};
use crate::chip::config::{self, Chip};

/// One level of an image as rows of tiles, each a cache line. A linear layout has tiles one pixel high.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Layout {
    pub base: Address,
    /// log₂ of a tile's width and height in pixels.
    pub tile_shift: [u32; 2],
    /// log₂ of a tile's bytes.
    pub bytes_shift: u32,
    /// log₂ of a block's side in pixels, and of its bytes. A block is a compressed one, or a pixel with its samples.
    block_side_shift: u32,
    block_bytes_shift: u32,
    /// log₂ of the tiles across and up one page of the screen; both 0 without `memory.screen_pages`.
    page_shift: [u32; 2],
    /// Of a row of pages.
    row_bytes: u32,
    pub layer_bytes: u32,
}

/// The part of a rectangle that lies in one tile.
pub struct Piece {
    pub first: Address,
    pub last: Address,
    pub bytes: u32,
}

/// The bytes of one row in every channel.
pub fn page_bytes(chip: &Chip) -> u32 {
    chip.memory.row_bytes.0 * chip.memory.channels.0
}

/// log₂ of the tiles across and up a page that is as nearly square as can be.
fn page_shape(chip: &Chip, tile_shift: [u32; 2], tile_bytes_shift: u32) -> [u32; 2] {
    let tiles_shift = page_bytes(chip).ilog2().saturating_sub(tile_bytes_shift);
    let side_shift = (tiles_shift + tile_shift[0] + tile_shift[1]) / 2;
    let up = side_shift.saturating_sub(tile_shift[1]).min(tiles_shift);
    [tiles_shift - up, up]
}

impl Layout {
    pub fn new(chip: &Chip, shape: &ImageShape, level: u32, base: Address) -> Self {
        let (layout, line) = match shape.kind {
            _ if shape.format.is_depth() => (chip.framebuffer.layout, chip.depth_cache.line),
            ImageKind::Surface => (chip.framebuffer.layout, chip.color_cache.line),
            _ => (chip.texture.layout, chip.texture_cache.line),
        };
        let [width, height, _] = shape.level_size(level);
        let block_side_shift = shape.format.block_side().ilog2();
        let block_bytes_shift = (shape.format.block_bytes() as u32 * shape.samples).ilog2();

        // A tile is a line's worth of blocks, and at least one: a row, a square, or twice as wide as it is high.
        let bytes_shift = line.0.ilog2().max(block_bytes_shift);
        let blocks_shift = bytes_shift - block_bytes_shift;
        let is_linear = layout == config::Layout::Linear || height == 1;
        let rows_shift = if is_linear { 0 } else { blocks_shift / 2 };
        let tile_shift = [blocks_shift - rows_shift, rows_shift].map(|shift| shift + block_side_shift);

        let is_paged = chip.memory.screen_pages && shape.kind == ImageKind::Surface;
        let page_shift = if is_paged { page_shape(chip, tile_shift, bytes_shift) } else { [0, 0] };
        let mut pages_across = width.div_ceil(1 << (tile_shift[0] + page_shift[0]));
        if is_paged {
            // Half the banks on from one row to the next, so that no two pages which touch share a bank.
            let banks = chip.memory.banks.0;
            pages_across += (banks + banks / 2 - pages_across % banks) % banks;
        }
        let row_bytes = pages_across << (page_shift[0] + page_shift[1] + bytes_shift);
        let layer_bytes = row_bytes.wrapping_mul(height.div_ceil(1 << (tile_shift[1] + page_shift[1])));
        Self { base, tile_shift, bytes_shift, block_side_shift, block_bytes_shift, page_shift, row_bytes, layer_bytes }
    }

    #[inline(always)]
    pub fn is_paged(&self) -> bool {
        self.page_shift[0] | self.page_shift[1] != 0
    }

    /// The address of the tile that holds a pixel.
    #[inline(always)]
    pub fn tile_address(&self, x: i32, y: i32) -> Address {
        let mut tile = (x >> self.tile_shift[0]) as u32;
        let mut row = (y >> self.tile_shift[1]) as u32;
        if self.is_paged() {
            std::hint::cold_path();
            let [across, up] = self.page_shift;
            // From the top bit down: the page in its row, the row in the page, and the column in the page.
            tile = ((tile >> across << up | row & ((1 << up) - 1)) << across) | tile & ((1 << across) - 1);
            row >>= up;
        }
        row.wrapping_mul(self.row_bytes).wrapping_add(tile << self.bytes_shift).wrapping_add(self.base)
    }

    /// Of a pixel with all its samples, or of a compressed block.
    #[inline(always)]
    pub fn pixel_bytes(&self) -> u32 {
        1 << self.block_bytes_shift
    }

    /// The address of a pixel's last byte.
    #[inline(always)]
    pub fn last_address(&self, x: i32, y: i32) -> Address {
        self.address(x, y).wrapping_add(self.pixel_bytes() - 1)
    }

    pub fn tile_size(&self) -> [u32; 2] {
        self.tile_shift.map(|shift| 1 << shift)
    }

    /// The bytes from one tile to the next, in x and in y, unless it is paged.
    pub fn tile_strides(&self) -> [i32; 2] {
        [1 << self.bytes_shift, self.row_bytes as i32]
    }

    /// How far a pixel lies from the start of its tile.
    #[inline(always)]
    pub fn offset_in_tile<W: Word>(&self, x: W, y: W) -> W {
        let [x_shift, y_shift] = self.tile_shift;
        let column = (x & ((1 << x_shift) - 1)) >> self.block_side_shift;
        let row = (y & ((1 << y_shift) - 1)) >> self.block_side_shift;
        ((row << (x_shift - self.block_side_shift)) | column) << self.block_bytes_shift
    }

    #[inline(always)]
    pub fn address(&self, x: i32, y: i32) -> Address {
        self.tile_address(x, y).wrapping_add(self.offset_in_tile(x, y) as Address)
    }

    /// The pixels of the tile that holds (x, y).
    pub fn tile_at(&self, x: i32, y: i32) -> Rect {
        let [x_shift, y_shift] = self.tile_shift;
        Rect { x: x >> x_shift << x_shift, y: y >> y_shift << y_shift, width: 1 << x_shift, height: 1 << y_shift }
    }

    /// Cuts a rectangle along the tiles' edges.
    #[inline]
    pub fn pieces(&self, rect: Rect, mut visit: impl FnMut(Rect, Piece)) {
        let block_side = 1 << self.block_side_shift;
        rect.split(self.tile_size(), |part| {
            let first = self.address(part.x, part.y);
            let last = self.last_address(part.right() - 1, part.top() - 1);
            let blocks = part.width.div_ceil(block_side) * part.height.div_ceil(block_side);
            visit(part, Piece { first, last, bytes: blocks << self.block_bytes_shift });
        });
    }
}
