//! The bytes that say what comes next in a recording. Their names follow apitrace's `trace_format.hpp`.

/// What a recording is a series of.
pub mod event {
    pub const ENTER: u8 = 0;
    pub const LEAVE: u8 = 1;
}

/// What an event says of its call.
pub mod detail {
    pub const END: u8 = 0;
    pub const ARGUMENT: u8 = 1;
    pub const RETURN: u8 = 2;
    pub const THREAD: u8 = 3;
    pub const BACKTRACE: u8 = 4;
    pub const FLAGS: u8 = 5;

    /// The bit of `FLAGS` for a call that the recorder made up.
    pub const FLAG_FAKE: u8 = 1;
}

/// The type of a value.
pub mod kind {
    pub const NULL: u8 = 0;
    pub const FALSE: u8 = 1;
    pub const TRUE: u8 = 2;
    /// A negative integer, stored as its magnitude.
    pub const SINT: u8 = 3;
    pub const UINT: u8 = 4;
    pub const FLOAT: u8 = 5;
    pub const DOUBLE: u8 = 6;
    pub const STRING: u8 = 7;
    pub const BLOB: u8 = 8;
    pub const ENUM: u8 = 9;
    pub const BITMASK: u8 = 10;
    pub const ARRAY: u8 = 11;
    pub const STRUCT: u8 = 12;
    /// A pointer to memory that was not recorded.
    pub const OPAQUE: u8 = 13;
    /// Two values: a form for people to read, then the value itself.
    pub const REPR: u8 = 14;
    pub const WIDE_STRING: u8 = 15;
}

/// What a backtrace says of a stack frame.
pub mod frame {
    pub const END: u8 = 0;
    pub const MODULE: u8 = 1;
    pub const FUNCTION: u8 = 2;
    pub const FILE_NAME: u8 = 3;
    pub const LINE_NUMBER: u8 = 4;
    pub const OFFSET: u8 = 5;
}
