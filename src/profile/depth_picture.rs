//! Depth and stencil buffers as grey pictures.

use crate::chip::{Buffer, Picture};

fn grey(buffer: &Buffer<u32>, shade: impl Fn(u32) -> u8) -> Picture {
    let rgb = buffer.values.iter().flat_map(|&word| [shade(word); 3]).collect();
    Picture { width: buffer.width, height: buffer.height, rgb }
}

/// Near is dark, and the far plane white. Perspective crowds depths together, so the range in use is stretched.
pub fn depth_picture(buffer: &Buffer<u32>) -> Picture {
    // The far plane of a 16-bit buffer has only its top bits set.
    const FAR: u32 = 0xff_ff00;
    const FARTHEST_SHADE: u32 = 230;
    let drawn = || buffer.values.iter().map(|word| word >> 8).filter(|&depth| depth < FAR);
    let (near, far) = (drawn().min().unwrap_or(0), drawn().max().unwrap_or(0));
    grey(buffer, |word| match word >> 8 {
        FAR.. => u8::MAX,
        depth => ((depth - near) * FARTHEST_SHADE / (far - near).max(1)) as u8,
    })
}

/// Zero is black, and the largest value in use white.
pub fn stencil_picture(buffer: &Buffer<u32>) -> Picture {
    let largest = buffer.values.iter().map(|word| word & 0xff).max().unwrap_or(0).max(1);
    grey(buffer, |word| ((word & 0xff) * 255 / largest) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_in_use_span_the_greys() {
        let values = vec![0xf000_0000, 0xf100_0001, 0xf200_0003, 0xffff_ff00];
        let buffer = Buffer { width: 4, height: 1, values };
        let shades = |picture: Picture| picture.rgb.into_iter().step_by(3).collect::<Vec<_>>();
        assert_eq!(shades(depth_picture(&buffer)), [0, 115, 230, 255]);
        assert_eq!(shades(stencil_picture(&buffer)), [0, 85, 255, 0]);
    }
}
