//! ETC1, the compressed format of OpenGL ES. The chip does not read it, so the host expands it.

/// The smaller and the larger step in brightness, for each table.
const STEPS: [[i32; 2]; 8] = [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];

/// One texel of a block of 4×4. The block has two halves, each with a colour and a table.
///
/// From the top, a byte for each channel holds both colours: 4 bits each, or 5 bits and a signed difference of 3. Then
/// come the two tables, the bit that chooses differences, and the bit that lays the halves one above the other. The low
/// 32 bits have a sign for each texel, and then which step it takes.
fn texel(block: u64, x: u32, y: u32) -> [u8; 4] {
    let bits = |lowest: u32, count: u32| (block >> lowest) as i32 & ((1 << count) - 1);
    let is_differential = bits(33, 1) == 1;
    let half = if bits(32, 1) == 1 { y / 2 } else { x / 2 };
    let step = STEPS[bits(37 - 3 * half, 3) as usize][bits(4 * x + y, 1) as usize];
    let step = if bits(16 + 4 * x + y, 1) == 1 { -step } else { step };
    let [red, green, blue] = [56, 48, 40].map(|lowest| {
        let base = if is_differential {
            let difference = bits(lowest, 3) - 2 * (bits(lowest, 3) & 4);
            let five_bits = (bits(lowest + 3, 5) + half as i32 * difference) & 31;
            five_bits << 3 | five_bits >> 2
        } else {
            bits(lowest + 4 - 4 * half, 4) * 17
        };
        (base + step).clamp(0, 255) as u8
    });
    [red, green, blue, 255]
}

/// RGBA bytes, or `None` if there are too few blocks.
pub fn expand([width, height, _]: [u32; 3], blocks: &[u8]) -> Option<Vec<u8>> {
    let blocks_in_row = width.div_ceil(4);
    let blocks = blocks.as_chunks().0.get(..(blocks_in_row * height.div_ceil(4)) as usize)?;
    let block = |x: u32, y: u32| u64::from_be_bytes(blocks[(y / 4 * blocks_in_row + x / 4) as usize]);
    Some((0..height).flat_map(|y| (0..width).flat_map(move |x| texel(block(x, y), x % 4, y % 4))).collect())
}
