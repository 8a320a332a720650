//! Energy as events times picojoules. It serves to compare designs, and is not validated against a chip.

use super::{Stats, share};
use crate::chip::config::{Chip, Decimal};

const WORD_BITS: f64 = 64.0;
/// The array whose access `energy.array_word` prices.
const PRICED_BITS: f64 = 65_536.0;
const SAMPLE_BITS: u64 = 32;
/// What a look-up reads or writes in any cache but the texture's: a quad, or an attribute.
const LOOK_UP_BITS: u64 = 128;

/// Like arrays side by side, with the bits that all of them together read and wrote.
struct Arrays {
    bits_of_one: u64,
    moved_bits: u64,
}

impl Arrays {
    fn priced_words(&self) -> f64 {
        self.moved_bits as f64 / WORD_BITS * (self.bits_of_one as f64 / PRICED_BITS).sqrt()
    }
}

impl Stats {
    /// The picojoules of each part.
    pub(crate) fn picojoules(&self, chip: &Chip) -> Vec<(&'static str, f64)> {
        let keys = &chip.energy;
        let count = |unit, name| self.counts.counter(unit, name);
        let cost = |events: u64, each: Decimal| events as f64 * share(each.millionths, Decimal::ONE);
        let pays_setup_again = !chip.binner.store_planes && !chip.has_host_geometry();
        let listed = count("binner", "entries") + count("tag_buffer", "visible_primitives");
        let set_up = self.primitives_at_setup() + if pays_setup_again { listed } else { 0 };
        let storage = self.storage_bits(chip);
        let stored_bits: u64 = storage.iter().map(|(_, bits)| bits).sum();

        let mut parts = vec![
            ("dram_bytes", cost(self.traffic().iter().map(|it| it.bytes()).sum(), keys.dram_byte)),
            ("dram_rows", cost(count("memory", "row_misses"), keys.dram_row)),
        ];
        parts.extend(self.arrays(chip, &storage).into_iter().map(|(name, arrays)| {
            // `sum` would give −0 for a chip that has none of these.
            let words = arrays.iter().fold(0.0, |words, arrays| words + arrays.priced_words());
            (name, words * cost(1, keys.array_word))
        }));
        parts.extend([
            ("vertex", cost(count("vertex", "shaded"), keys.vertex)),
            ("setup", cost(set_up, keys.setup)),
            ("raster", cost(count("raster", "quads") + count("raster", "idle_steps"), keys.raster)),
            ("tests", cost(count("depth", "tested") + count("stencil", "tested"), keys.test)),
            ("texture", cost(count("texture", "texels"), keys.texel)),
            ("fragment", cost(count("fragment", "pixels"), keys.fragment)),
            ("blend", cost(count("framebuffer", "pixels"), keys.blend)),
            ("leakage", cost(stored_bits, keys.leakage) / 1000.0 * self.cycles() as f64),
        ]);
        parts
    }

    pub(crate) fn total_picojoules(&self, chip: &Chip) -> f64 {
        self.picojoules(chip).iter().map(|(_, energy)| energy).sum()
    }

    fn arrays(&self, chip: &Chip, storage: &[(&str, u64)]) -> Vec<(&'static str, Vec<Arrays>)> {
        let count = |unit, name| self.counts.counter(unit, name);
        let stored = |kind, copies: u32| {
            storage.iter().find(|(name, _)| *name == kind).map_or(0, |(_, bits)| bits / u64::from(copies.max(1)))
        };
        let traffic = |clients: &[&str]| -> u64 {
            self.traffic().iter().filter(|it| clients.contains(&it.client)).map(|it| 8 * it.bytes()).sum()
        };
        let look_ups = |cache| count(cache, "hits") + count(cache, "misses");
        let one = |bits_of_one, moved_bits| vec![Arrays { bits_of_one, moved_bits }];
        let cache = |name, bytes: u32, client| match look_ups(name) {
            0 => Vec::new(),
            look_ups => one(8 * u64::from(bytes), look_ups * LOOK_UP_BITS + traffic(&[client])),
        };
        let pipes = chip.pixel.pipes;

        let line_bits = 8 * u64::from(chip.texture_cache.line.0);
        let texel_bits = count("texture", "texels") * SAMPLE_BITS;
        let fills = count("texture_cache", "misses") * line_bits;
        // Texels are not counted by where they lie, so a chip that uses both arrays pays for the larger.
        let memory_bytes = if count("texture", "loads") > 0 { chip.texture.memory_bytes } else { 0 };
        let cache_bytes = if look_ups("texture_cache") > 0 { chip.texture_cache.size.0 } else { 0 };
        let loads = count("texture", "loaded_pages") * 8 * u64::from(chip.texture.page.0);
        let texels = one(8 * u64::from(memory_bytes.max(cache_bytes)), texel_bits + fills + loads);
        let shared_lines = look_ups("shared_cache") + count("shared_cache", "misses");

        // A pixel is read and written; a test reads, and may write.
        let tile_samples = 2 * (count("framebuffer", "pixels") + count("framebuffer", "cleared_pixels"))
            + count("depth", "tested")
            + count("depth", "written");
        let tile_bits = tile_samples * SAMPLE_BITS + traffic(&["color", "tile_depth"]);
        let quad_share = |kind, quads: u64, pixels: u32| {
            one(stored(kind, pipes), 2 * quads * 4 * stored(kind, pipes) / u64::from(pixels))
        };
        let tagged_quads = count("tag_buffer", "hidden_quads") + count("fragment", "quads");

        let fifos = self.counts.fifos.iter().map(|fifo| {
            let stage = self.counts.stages.iter().find(|stage| stage.name == fifo.name);
            let (bits, packets) = (u64::from(fifo.bits), stage.map_or(0, |stage| stage.packets_in));
            Arrays { bits_of_one: u64::from(fifo.depth) * bits, moved_bits: 2 * packets * bits }
        });
        vec![
            ("fifos", fifos.collect()),
            ("vertex_cache", cache("vertex_cache", chip.vertex_cache.size.0, "vertex")),
            ("texture_cache", texels),
            ("shared_cache", one(8 * u64::from(chip.shared_cache.size.0), shared_lines * line_bits)),
            ("depth_cache", cache("depth_cache", chip.depth_cache.size.0, "depth")),
            ("color_cache", cache("color_cache", chip.color_cache.size.0, "color")),
            ("tile_buffer", one(stored("tile_buffer", pipes * chip.tile_buffers()), tile_bits)),
            ("tag_buffer", quad_share("tag_buffer", tagged_quads, chip.raster.tile.width * chip.raster.tile.height)),
            ("hierarchical_z", one(stored("hierarchical_z", pipes), 2 * SAMPLE_BITS * count("raster", "quads"))),
        ]
    }
}
