//! The words of an accumulation buffer, and the arithmetic on them.

use crate::chip::number::Factor;

/// The stored value of 1. A word has two channels, the first in its low half.
const ONE: i64 = i16::MAX as i64;
const HALF: i64 = 1 << (Factor::FRAC_NBITS - 1);

fn unpack(word: i32) -> [i64; 2] {
    [(word as i16).into(), (word >> 16).into()]
}

fn pack(channels: [i64; 2]) -> i32 {
    let [low, high] = channels.map(|channel| channel.clamp(-ONE, ONE) as i32);
    low & 0xffff | high << 16
}

fn times(value: i64, factor: Factor) -> i64 {
    (value * i64::from(factor.to_bits()) + HALF) >> Factor::FRAC_NBITS
}

/// The word for two channels of a colour × `factor` + `bias`.
pub fn from_bytes(bytes: [i32; 2], factor: Factor, bias: [Factor; 2]) -> i32 {
    pack([0, 1].map(|channel| times((i64::from(bytes[channel]) * ONE + 127) / 255, factor) + times(ONE, bias[channel])))
}

/// `stored` × `keep` + `added`.
pub fn accumulate(stored: i32, keep: Factor, added: i32) -> i32 {
    let (stored, added) = (unpack(stored), unpack(added));
    pack([0, 1].map(|channel| times(stored[channel], keep) + added[channel]))
}

/// Two channels of a colour, for a word × `factor`.
pub fn to_bytes(word: i32, factor: Factor) -> [i32; 2] {
    unpack(word).map(|channel| ((times(channel, factor).clamp(0, ONE) * 255 + ONE / 2) / ONE) as i32)
}
