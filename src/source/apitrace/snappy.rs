//! Saves what can be saved of a snappy block that is cut off.
//!
//! A block is its unpacked length, seven bits to a byte, and then elements: literals, and copies of earlier bytes. An
//! element starts with a tag, whose two low bits give its kind and whose other six its length.

/// Set in each byte of the unpacked length but the last.
const MORE: u8 = 0x80;

const LITERAL: u8 = 0;
const COPY_WITH_ONE_BYTE: u8 = 1;
const COPY_WITH_TWO_BYTES: u8 = 2;

/// Past this, a tag gives not a literal's length but how many bytes that length takes.
const LONGEST_SHORT_LITERAL: usize = 60;

/// Makes a valid block of the elements that a cut-off block holds in full.
pub fn whole_elements(packed: &[u8]) -> Vec<u8> {
    let start = packed.iter().position(|byte| byte & MORE == 0).map_or(packed.len(), |last| last + 1);
    let mut end = start;
    let mut unpacked = 0;
    while let Some((&tag, rest)) = packed[end..].split_first() {
        let (takes, gives) = element_sizes(tag, rest);
        if takes > rest.len() {
            break;
        }
        end += 1 + takes;
        unpacked += gives;
    }
    let mut block = Vec::new();
    while unpacked >= usize::from(MORE) {
        block.push(unpacked as u8 | MORE);
        unpacked >>= 7;
    }
    block.push(unpacked as u8);
    block.extend_from_slice(&packed[start..end]);
    block
}

/// How many bytes an element takes after its tag, and how many it unpacks to.
fn element_sizes(tag: u8, rest: &[u8]) -> (usize, usize) {
    let count = usize::from(tag >> 2) + 1;
    match tag & 3 {
        LITERAL if count <= LONGEST_SHORT_LITERAL => (count, count),
        LITERAL => {
            let length_bytes = count - LONGEST_SHORT_LITERAL;
            let digits = rest.iter().take(length_bytes);
            let length = digits.rev().fold(0, |length, &digit| length << 8 | usize::from(digit)) + 1;
            (length_bytes + length, length)
        }
        // The tag's top three bits belong to the offset.
        COPY_WITH_ONE_BYTE => (1, 4 + usize::from(tag >> 2 & 7)),
        COPY_WITH_TWO_BYTES => (2, count),
        _ => (4, count),
    }
}
