//! Writes recordings, for tests.

use std::collections::HashMap;

use super::tags::{detail, event, kind};

#[derive(Debug, Clone)]
pub enum Argument {
    Null,
    Integer(i64),
    Float(f32),
    Enum(u32),
    Blob(Vec<u8>),
    Array(Vec<Argument>),
    /// Already encoded.
    Raw(Vec<u8>),
}

macro_rules! arguments {
    ($($type:ty, $convert:expr;)*) => {$(
        impl From<$type> for Argument {
            fn from(value: $type) -> Self {
                $convert(value)
            }
        }
    )*};
}

arguments! {
    i32, |value: i32| Argument::Integer(value.into());
    u32, Argument::Enum;
    f64, |value| Argument::Float(value as f32);
    Vec<u8>, Argument::Blob;
    (), |()| Argument::Null;
}

impl<T: Into<Argument>, const N: usize> From<[T; N]> for Argument {
    fn from(elements: [T; N]) -> Self {
        Argument::Array(elements.map(Into::into).into())
    }
}

pub struct Writer {
    /// The stream before compression.
    pub bytes: Vec<u8>,
    pub thread: u64,
    version: u64,
    calls: u64,
    functions: HashMap<String, u64>,
    enums: Vec<u32>,
}

impl Writer {
    pub fn new(version: u64) -> Self {
        let mut writer =
            Self { bytes: Vec::new(), thread: 0, version, calls: 0, functions: HashMap::new(), enums: Vec::new() };
        writer.unsigned(version);
        if version >= 6 {
            writer.unsigned(version);
            ["process.name", "test", ""].into_iter().for_each(|text| writer.string(text.as_bytes()));
        }
        writer
    }

    pub fn unsigned(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    fn string(&mut self, bytes: &[u8]) {
        self.unsigned(bytes.len() as u64);
        self.bytes.extend(bytes);
    }

    fn value(&mut self, value: &Argument) {
        match value {
            Argument::Null => self.bytes.push(kind::NULL),
            Argument::Integer(integer) => {
                self.bytes.push(if *integer < 0 { kind::SINT } else { kind::UINT });
                self.unsigned(integer.unsigned_abs());
            }
            Argument::Float(float) => self.bytes.extend([kind::FLOAT].into_iter().chain(float.to_le_bytes())),
            Argument::Enum(name) => self.enumeration(*name),
            Argument::Blob(bytes) => {
                self.bytes.push(kind::BLOB);
                self.string(bytes);
            }
            Argument::Array(elements) => {
                self.bytes.push(kind::ARRAY);
                self.unsigned(elements.len() as u64);
                elements.iter().for_each(|element| self.value(element));
            }
            Argument::Raw(bytes) => self.bytes.extend(bytes),
        }
    }

    fn enumeration(&mut self, name: u32) {
        let known = self.enums.iter().position(|&known| known == name);
        let value = Argument::Integer(name.into());
        self.bytes.push(kind::ENUM);
        self.unsigned(known.unwrap_or(self.enums.len()) as u64);
        if known.is_none() {
            self.enums.push(name);
            self.bytes.extend((self.version >= 3).then_some(1));
            self.string(b"GL_NAME");
            self.value(&value);
        }
        if self.version >= 3 {
            self.value(&value);
        }
    }

    /// Gives the call's number.
    pub fn enter(&mut self, name: &str, arguments: &[Argument], is_fake: bool) -> u64 {
        self.bytes.push(event::ENTER);
        if self.version >= 4 {
            self.unsigned(self.thread);
        }
        let next = self.functions.len() as u64;
        let id = *self.functions.entry(name.into()).or_insert(next);
        self.unsigned(id);
        if id == next {
            self.string(name.as_bytes());
            self.unsigned(arguments.len() as u64);
            arguments.iter().for_each(|_| self.string(b"argument"));
        }
        for (index, argument) in arguments.iter().enumerate() {
            self.bytes.push(detail::ARGUMENT);
            self.unsigned(index as u64);
            self.value(argument);
        }
        if is_fake {
            self.bytes.extend([detail::FLAGS, detail::FLAG_FAKE]);
        }
        self.bytes.push(detail::END);
        self.calls += 1;
        self.calls - 1
    }

    pub fn leave(&mut self, number: u64, result: Option<Argument>) {
        self.bytes.push(event::LEAVE);
        self.unsigned(number);
        if let Some(result) = result {
            self.bytes.push(detail::RETURN);
            self.value(&result);
        }
        self.bytes.push(detail::END);
    }

    pub fn call(&mut self, name: &str, arguments: &[Argument], result: Option<Argument>) {
        let number = self.enter(name, arguments, false);
        self.leave(number, result);
    }

    /// The file, in chunks of `chunk_bytes`.
    pub fn snappy(&self, chunk_bytes: usize) -> Vec<u8> {
        let mut file = b"at".to_vec();
        for chunk in self.bytes.chunks(chunk_bytes) {
            let packed = snap::raw::Encoder::new().compress_vec(chunk).unwrap();
            file.extend((packed.len() as u32).to_le_bytes().into_iter().chain(packed));
        }
        file
    }
}
