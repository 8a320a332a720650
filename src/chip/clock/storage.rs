//! The bits that hardware would have to hold, by kind.

/// The bits of a number that tells `count` things apart.
pub fn bits_for(count: impl Into<u64>) -> u64 {
    count.into().next_power_of_two().ilog2().into()
}

macro_rules! storage {
    ($($(#[doc = $doc:literal])+ $kind:ident,)*) => {
        /// Each unit adds its own.
        #[derive(Debug, Default)]
        pub struct Storage { $($(#[doc = $doc])+ pub $kind: u64,)* }

        impl Storage {
            #[cfg(test)]
            pub const DOCS: &[(&str, &str)] = &[$((stringify!($kind), concat!($($doc),+).trim_ascii())),*];

            pub fn list(&self) -> Vec<(&'static str, u64)> {
                vec![$((stringify!($kind), self.$kind)),*]
            }
        }
    };
}

storage! {
    /// The FIFOs between stages.
    fifos,
    /// Inside stages: the queues that wait for memory, the registers of their latency, and working vertices.
    queues,
    /// The data of the caches that the chip uses.
    caches,
    /// Colour and depth of each tile buffer, with all samples.
    tile_buffer,
    /// The farthest depth of each block of the window, or in tiled mode of each tile buffer.
    hierarchical_z,
    /// How each line of each depth buffer is stored.
    depth_line_sizes,
    /// Each line's tag, age, count of waiting users and, if it can be written, byte mask.
    cache_tags,
    /// Misses under way, and requests with their data in the clients' and the channels' queues.
    memory_queues,
    /// The tables of `setup.primitives`.
    primitives,
    /// The registers, and a copy for each state context.
    contexts,
    /// The cache of transformed vertices.
    vertex_reuse,
    /// The start, end and flags of each tile's list.
    lists,
    /// Deferred mode's tag for each sample of a tile, and the address of each tag's primitive.
    tag_buffer,
    /// The memories that hold whole textures.
    texture_memory,
    /// Bursts on their way to the display, and a row of tiles of a tiled layout.
    scanout,
}
