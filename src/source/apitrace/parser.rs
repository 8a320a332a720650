//! The grammar of a recording, versions 0 to 6.
//!
//! A call is an enter event and a leave event, between which other threads' events may come. Each signature (of a
//! function, enum, bit mask, structure or stack frame) is spelt out at its first use and is a number after that.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;

use super::call::{Call, Node};
use super::container::{CUT_OFF, Container};
use super::input::Input;
use super::tags::{detail, event, frame, kind};
use crate::error::{Error, Result, bail};

/// The enums that came after OpenGL 1.0, with its later versions and its extensions.
pub const LATER_ENUMS: Range<u32> = 0x8000..0x2_0000;

const NEWEST_VERSION: u64 = 6;
/// The blobs and strings of the calls in progress.
const MAX_CALL_BYTES: u64 = 1 << 28;
/// The values of the calls in progress.
const MAX_CALL_VALUES: usize = 1 << 23;
const MAX_ARGUMENTS: u64 = 256;
const MAX_NESTING: u32 = 32;
/// Signatures of each kind.
const MAX_SIGNATURES: u64 = 1 << 20;
const MAX_FUNCTION_NAME_BYTES: usize = 256;
/// Longer names are not kept.
const MAX_ENUM_NAME_BYTES: usize = 80;
const MAX_CALLS_IN_PROGRESS: usize = 1024;

/// What is kept of each signature of one kind.
#[derive(Default)]
struct Signatures<T>(Vec<Option<T>>);

impl<T: Copy> Signatures<T> {
    /// Reads a signature's number, and its definition if it is new.
    #[inline]
    fn read(&mut self, input: &mut Input, define: impl FnOnce(&mut Input) -> Result<T>) -> Result<T> {
        let id = input.unsigned()?;
        if id >= MAX_SIGNATURES {
            bail!("signature number {id} is past the limit of {MAX_SIGNATURES}");
        }
        let id = id as usize;
        if let Some(&Some(known)) = self.0.get(id) {
            return Ok(known);
        }
        self.0.resize(self.0.len().max(id + 1), None);
        Ok(*self.0[id].insert(define(input)?))
    }
}

pub struct Parser {
    input: Input,
    version: u64,
    function_names: Vec<String>,
    functions: Signatures<usize>,
    /// Before version 3 a signature held the value.
    enums: Signatures<i64>,
    /// The first name of each of OpenGL's later enums, for messages.
    enum_names: BTreeMap<u32, String>,
    bit_masks: Signatures<()>,
    /// The number of members.
    structures: Signatures<u64>,
    stack_frames: Signatures<()>,
    next_number: u64,
    /// Calls that have entered and not left, but for the one being read.
    in_progress: Vec<Call>,
}

impl Parser {
    pub fn new(file: impl Read + Send + 'static) -> Result<Self> {
        let container = Container::new(file)?;
        let is_marked = container.is_marked();
        let mut input = Input::new(container);
        let version = match read_header(&mut input) {
            Err(_) if !is_marked => bail!("this is not an apitrace recording (snappy, gzip, brotli or zstd)"),
            version => version?,
        };
        Ok(Self {
            input,
            version,
            function_names: Vec::new(),
            functions: Signatures::default(),
            enums: Signatures::default(),
            enum_names: BTreeMap::new(),
            bit_masks: Signatures::default(),
            structures: Signatures::default(),
            stack_frames: Signatures::default(),
            next_number: 0,
            in_progress: Vec::new(),
        })
    }

    pub fn function_name(&self, function: usize) -> &str {
        &self.function_names[function]
    }

    pub fn enum_name(&self, value: u32) -> Option<&str> {
        self.enum_names.get(&value).map(String::as_str)
    }

    /// How far it has read, counted before compression.
    pub fn bytes_read(&self) -> u64 {
        self.input.bytes_read()
    }

    /// Fills `call` with the next call to return, or gives `false` at a proper end.
    pub fn next_call(&mut self, call: &mut Call) -> Result<bool> {
        self.events(call).map_err(|error| error.at(format_args!("call {}", self.next_number.saturating_sub(1))))
    }

    fn events(&mut self, call: &mut Call) -> Result<bool> {
        let mut entered = false;
        while !self.input.is_at_end()? {
            match self.input.byte()? {
                event::ENTER => {
                    if entered {
                        self.set_aside(std::mem::take(call))?;
                    }
                    self.enter(call)?;
                    entered = true;
                }
                event::LEAVE => {
                    let number = self.input.unsigned()?;
                    if !entered || call.number != number {
                        let Some(index) = self.in_progress.iter().position(|call| call.number == number) else {
                            bail!("the recording is damaged: call {number} returns but is not in progress");
                        };
                        let latest = std::mem::replace(call, self.in_progress.remove(index));
                        if entered {
                            self.set_aside(latest)?;
                        }
                    }
                    self.details(call)?;
                    return Ok(true);
                }
                event => bail!("the recording is damaged: there is no event {event}"),
            }
        }
        // Another thread may well be inside a call when the program ends, but not the last to speak.
        if entered {
            bail!("{CUT_OFF}: {} never returns", self.function_name(call.function));
        }
        Ok(false)
    }

    fn set_aside(&mut self, call: Call) -> Result<()> {
        self.in_progress.push(call);
        if self.in_progress.len() > MAX_CALLS_IN_PROGRESS {
            bail!("the calls in progress are past the limit of {MAX_CALLS_IN_PROGRESS}");
        }
        check_bytes(self.in_progress.iter().map(|call| call.bytes.len() as u64).sum())?;
        check_values(self.in_progress.iter().map(|call| call.nodes.len()).sum())
    }

    fn enter(&mut self, call: &mut Call) -> Result<()> {
        call.clear();
        call.number = self.next_number;
        self.next_number += 1;
        call.thread = if self.version >= 4 { self.input.unsigned()? } else { 0 };
        call.function = self.functions.read(&mut self.input, |input| {
            let name = input.name()?;
            if name.len() > MAX_FUNCTION_NAME_BYTES {
                bail!("a function's name of {} bytes is past the limit of {MAX_FUNCTION_NAME_BYTES}", name.len());
            }
            self.function_names.push(name.escape_ascii().to_string());
            skip_names(input, |_| Ok(()))?;
            Ok(self.function_names.len() - 1)
        })?;
        self.details(call)
    }

    fn details(&mut self, call: &mut Call) -> Result<()> {
        loop {
            let node = Some(call.nodes.len() as u32);
            match self.input.byte()? {
                detail::END => return Ok(()),
                detail::ARGUMENT => {
                    let index = self.input.unsigned()?;
                    if index >= MAX_ARGUMENTS {
                        bail!("argument {index} is past the limit of {MAX_ARGUMENTS}");
                    }
                    while call.arguments.len() <= index as usize {
                        call.arguments.push(None);
                    }
                    call.arguments[index as usize] = node;
                    self.value(call, 0)?;
                }
                detail::RETURN => {
                    call.result = node;
                    self.value(call, 0)?;
                }
                detail::THREAD => call.thread = self.input.unsigned()?,
                detail::BACKTRACE => {
                    for _ in 0..self.input.unsigned()? {
                        self.stack_frames.read(&mut self.input, skip_stack_frame)?;
                    }
                }
                detail::FLAGS => call.fake = self.input.unsigned()? & u64::from(detail::FLAG_FAKE) != 0,
                detail => bail!("the recording is damaged: there is no call detail {detail}"),
            }
        }
    }

    fn value(&mut self, call: &mut Call, depth: u32) -> Result<()> {
        if depth > MAX_NESTING {
            bail!("values are nested past the limit of {MAX_NESTING}");
        }
        check_values(call.nodes.len())?;
        let input = &mut self.input;
        let node = match input.byte()? {
            kind::NULL => Node::Null,
            kind::FALSE => Node::Integer(0),
            kind::TRUE => Node::Integer(1),
            kind::SINT => Node::Integer((input.unsigned()? as i64).wrapping_neg()),
            kind::UINT | kind::OPAQUE => Node::Integer(input.unsigned()? as i64),
            kind::FLOAT => Node::Real(f32::from_le_bytes(input.array()?).into()),
            kind::DOUBLE => Node::Real(f64::from_le_bytes(input.array()?)),
            kind::STRING | kind::BLOB => {
                let start = call.bytes.len();
                let length = input.unsigned()?;
                check_bytes(length.saturating_add(start as u64))?;
                input.append(length as usize, &mut call.bytes)?;
                Node::Bytes { start: start as u32, end: call.bytes.len() as u32 }
            }
            kind::ENUM if self.version < 3 => {
                Node::Enum(self.enums.read(input, |input| named_enum(input, &mut self.enum_names))?)
            }
            kind::ENUM => {
                self.enums.read(input, |input| {
                    (0..input.unsigned()?).try_fold(0, |_, _| named_enum(input, &mut self.enum_names))
                })?;
                Node::Enum(signed(input)?)
            }
            kind::BITMASK => {
                self.bit_masks.read(input, |input| skip_names(input, Input::unsigned).map(drop))?;
                Node::Integer(input.unsigned()? as i64)
            }
            kind::ARRAY => {
                let count = input.unsigned()?;
                return self.array(call, count, depth);
            }
            kind::STRUCT => {
                let count = self.structures.read(input, |input| {
                    input.name()?;
                    skip_names(input, |_| Ok(()))
                })?;
                return self.array(call, count, depth);
            }
            kind::REPR => {
                let kept = call.nodes.len();
                self.value(call, depth + 1)?;
                call.nodes.truncate(kept);
                return self.value(call, depth + 1);
            }
            // No OpenGL call takes one.
            kind::WIDE_STRING => {
                for _ in 0..input.unsigned()? {
                    input.unsigned()?;
                }
                Node::Null
            }
            kind => bail!("the recording is damaged: there is no type of value {kind}"),
        };
        call.nodes.push(node);
        Ok(())
    }

    fn array(&mut self, call: &mut Call, count: u64, depth: u32) -> Result<()> {
        check_values(usize::try_from(count).unwrap_or(usize::MAX))?;
        let head = call.nodes.len();
        call.nodes.push(Node::Null);
        for _ in 0..count {
            self.value(call, depth + 1)?;
        }
        call.nodes[head] = Node::Array { span: (call.nodes.len() - head - 1) as u32 };
        Ok(())
    }
}

fn read_header(input: &mut Input) -> Result<u64> {
    let version = input.unsigned()?;
    if version > NEWEST_VERSION {
        bail!("the recording has format version {version}, and this fillrate reads 0 to {NEWEST_VERSION}");
    }
    if version >= 6 {
        let _semantic_version = input.unsigned()?;
        while !input.name()?.is_empty() {
            let _property = input.name()?;
        }
    }
    Ok(version)
}

fn check_bytes(count: u64) -> Result<()> {
    if count > MAX_CALL_BYTES {
        bail!("{count} bytes of blobs are past the limit of {MAX_CALL_BYTES}");
    }
    Ok(())
}

#[inline]
fn check_values(count: usize) -> Result<()> {
    if count > MAX_CALL_VALUES {
        bail!("{count} values are past the limit of {MAX_CALL_VALUES}");
    }
    Ok(())
}

fn signed(input: &mut Input) -> Result<i64> {
    match input.byte()? {
        kind::SINT => Ok((input.unsigned()? as i64).wrapping_neg()),
        kind::UINT => Ok(input.unsigned()? as i64),
        _ => Err(Error::new("the recording is damaged: an enum's value is not an integer")),
    }
}

/// Reads an enum's name and value, and gives the value.
fn named_enum(input: &mut Input, names: &mut BTreeMap<u32, String>) -> Result<i64> {
    let name = input.name()?;
    let value = signed(input)?;
    if let Ok(number) = u32::try_from(value)
        && LATER_ENUMS.contains(&number)
        && name.starts_with(b"GL_")
        && name.len() <= MAX_ENUM_NAME_BYTES
    {
        names.entry(number).or_insert_with(|| name.escape_ascii().to_string());
    }
    Ok(value)
}

/// Skips a counted list of names, each followed by what `value` reads, and gives the count.
fn skip_names<T>(input: &mut Input, value: fn(&mut Input) -> Result<T>) -> Result<u64> {
    let count = input.unsigned()?;
    for _ in 0..count {
        input.name()?;
        value(input)?;
    }
    Ok(count)
}

fn skip_stack_frame(input: &mut Input) -> Result<()> {
    loop {
        match input.byte()? {
            frame::END => return Ok(()),
            frame::MODULE | frame::FUNCTION | frame::FILE_NAME => drop(input.name()?),
            frame::LINE_NUMBER | frame::OFFSET => drop(input.unsigned()?),
            detail => bail!("the recording is damaged: there is no backtrace detail {detail}"),
        }
    }
}
