//! The four ways in which a recording is compressed. Each yields all that it can of a file that is cut off.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read, Write};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::snappy::whole_elements;
use crate::error::{Error, Result, bail};

/// The longest snappy chunk, packed or unpacked. apitrace writes 1 MiB.
const MAX_CHUNK_BYTES: usize = 64 << 20;
const BLOCK_BYTES: usize = 1 << 16;

pub const CUT_OFF: &str = "the recording is cut off";

type File = Box<dyn BufRead + Send>;

enum Codec {
    Snappy { file: File, packed: Vec<u8> },
    Zstd { file: File, frame: Box<FrameDecoder> },
    Stream { name: &'static str, unpacked: Box<dyn Read + Send> },
}

pub struct Container {
    codec: Codec,
    /// Reported once the good bytes before it have been handed out.
    fault: Option<Error>,
}

impl Container {
    pub fn new(mut file: impl Read + Send + 'static) -> Result<Self> {
        let mut magic = Vec::new();
        read_up_to(&mut file, 4, &mut magic)?;
        if magic.is_empty() {
            bail!("the file is empty");
        }
        let skipped = if magic.starts_with(b"at") { 2 } else { 0 };
        let file: File = Box::new(BufReader::new(Cursor::new(magic[skipped..].to_vec()).chain(file)));
        let codec = match magic[..] {
            [b'a', b't', ..] => Codec::Snappy { file, packed: Vec::new() },
            [0x28, 0xb5, 0x2f, 0xfd] => Codec::Zstd { file, frame: Box::default() },
            [0x1f, 0x8b, ..] => {
                Codec::Stream { name: "gzip", unpacked: Box::new(flate2::bufread::MultiGzDecoder::new(file)) }
            }
            // Brotli has no mark of its own.
            _ => Codec::Stream {
                name: "brotli",
                unpacked: Box::new(brotli_decompressor::Decompressor::new(file, BLOCK_BYTES)),
            },
        };
        Ok(Self { codec, fault: None })
    }

    /// Whether the file's first bytes showed it to be compressed at all.
    pub fn is_marked(&self) -> bool {
        !matches!(self.codec, Codec::Stream { name: "brotli", .. })
    }

    /// Replaces `block` with the next bytes, and leaves it empty at the end of the file.
    pub fn next_block(&mut self, block: &mut Vec<u8>) -> Result<()> {
        block.clear();
        while block.is_empty() {
            if let Some(fault) = &self.fault {
                return Err(fault.clone());
            }
            let more = match &mut self.codec {
                Codec::Snappy { file, packed } => snappy_chunk(file, packed, block),
                Codec::Zstd { file, frame } => zstd_block(file, frame, block),
                Codec::Stream { name, unpacked } => stream_block(name, unpacked, block),
            };
            match more {
                Ok(true) => {}
                Ok(false) => break,
                Err(fault) => self.fault = Some(fault),
            }
        }
        Ok(())
    }
}

/// Writes a recording of the first `length` bytes of another, counted before compression.
pub fn copy_start(file: impl Read + Send + 'static, mut length: u64, out: &mut impl Write) -> Result<()> {
    let mut container = Container::new(file)?;
    let mut block = Vec::new();
    out.write_all(b"at").map_err(Error::new)?;
    while length > 0 {
        container.next_block(&mut block)?;
        if block.is_empty() {
            bail!("{CUT_OFF}");
        }
        let kept = &block[..length.min(block.len() as u64) as usize];
        let packed = snap::raw::Encoder::new().compress_vec(kept).map_err(Error::new)?;
        out.write_all(&(packed.len() as u32).to_le_bytes())
            .and_then(|()| out.write_all(&packed))
            .map_err(Error::new)?;
        length -= kept.len() as u64;
    }
    Ok(())
}

fn read_up_to(file: &mut impl Read, count: usize, bytes: &mut Vec<u8>) -> Result<usize> {
    bytes.clear();
    file.take(count as u64).read_to_end(bytes).map_err(Error::new)
}

fn stream_block(name: &str, unpacked: &mut impl Read, block: &mut Vec<u8>) -> Result<bool> {
    match unpacked.take(BLOCK_BYTES as u64).read_to_end(block) {
        Ok(count) => Ok(count > 0),
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => bail!("{CUT_OFF}"),
        Err(error) => bail!("the recording's {name} data is damaged or cut off ({error})"),
    }
}

fn snappy_chunk(file: &mut File, packed: &mut Vec<u8>, block: &mut Vec<u8>) -> Result<bool> {
    read_up_to(file, 4, packed)?;
    let length = match packed[..] {
        [] => return Ok(false),
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]) as usize,
        _ => bail!("{CUT_OFF}"),
    };
    check_chunk(length)?;
    if length == 0 {
        return Ok(true);
    }
    let is_cut = read_up_to(file, length, packed)? < length;
    if is_cut {
        *packed = whole_elements(packed);
    }
    let damaged = |error| Error::new(format_args!("the recording's compressed data is damaged ({error})"));
    block.resize(check_chunk(snap::raw::decompress_len(packed).map_err(damaged)?)?, 0);
    if let Err(error) = snap::raw::Decoder::new().decompress(packed, block) {
        block.clear();
        return Err(damaged(error));
    }
    if is_cut {
        bail!("{CUT_OFF}");
    }
    Ok(true)
}

fn check_chunk(length: usize) -> Result<usize> {
    if length > MAX_CHUNK_BYTES {
        bail!("a compressed chunk of {length} bytes is past the limit of {MAX_CHUNK_BYTES}");
    }
    Ok(length)
}

fn zstd_block(file: &mut File, frame: &mut FrameDecoder, block: &mut Vec<u8>) -> Result<bool> {
    let decoded = if !frame.is_finished() {
        frame.decode_blocks(&mut *file, BlockDecodingStrategy::UptoBlocks(1)).map(drop)
    } else if is_at_end(file) {
        return Ok(false);
    } else {
        frame.reset(&mut *file)
    };
    let fault = match decoded {
        Ok(()) => None,
        // A seekable file keeps its index in such a frame.
        Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
            io::copy(&mut file.take(length.into()), &mut io::sink()).map_err(Error::new)?;
            None
        }
        Err(_) if is_at_end(file) => {
            // The decoder holds back a window of data until its frame ends: give it an empty last block.
            let _ = frame.decode_blocks(&[1, 0, 0, 0, 0, 0, 0][..], BlockDecodingStrategy::All);
            Some(Error::new(CUT_OFF))
        }
        Err(error) => bail!("the recording's zstd data is damaged ({error})"),
    };
    frame.collect_to_writer(block).map_err(Error::new)?;
    fault.map_or(Ok(true), Err)
}

fn is_at_end(file: &mut File) -> bool {
    file.fill_buf().is_ok_and(<[u8]>::is_empty)
}
