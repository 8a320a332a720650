//! One recorded call and its values.

/// A value as the recording holds it. Bit masks, booleans and pointers are integers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Node {
    Null,
    Integer(i64),
    Enum(i64),
    Real(f64),
    /// A blob or a string: a range of [`Call::bytes`].
    Bytes {
        start: u32,
        end: u32,
    },
    /// An array or a structure, whose elements fill the next `span` nodes.
    Array {
        span: u32,
    },
}

#[derive(Debug, Clone, Default)]
pub struct Call {
    /// Its position among the calls, from 0.
    pub number: u64,
    pub thread: u64,
    /// Counts the recording's functions in order of first use; [`super::Parser::function_name`] gives the name.
    pub function: usize,
    /// The recorder made it up, to carry what the program's own calls do not say.
    pub fake: bool,
    /// The first node of each argument.
    pub(super) arguments: Vec<Option<u32>>,
    pub(super) result: Option<u32>,
    pub(super) nodes: Vec<Node>,
    pub(super) bytes: Vec<u8>,
}

impl Call {
    pub fn argument_count(&self) -> usize {
        self.arguments.len()
    }

    /// An argument; one that was not recorded is null.
    pub fn argument(&self, index: usize) -> Value<'_> {
        self.value(self.arguments.get(index).copied().flatten())
    }

    pub fn result(&self) -> Option<Value<'_>> {
        self.result.map(|node| self.value(Some(node)))
    }

    /// The memory that a copy of it allocates.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.arguments[..]) + size_of_val(&self.nodes[..]) + self.bytes.len()
    }

    fn value(&self, node: Option<u32>) -> Value<'_> {
        Value { nodes: node.map_or(&[Node::Null], |node| &self.nodes[node as usize..]), bytes: &self.bytes }
    }

    pub(super) fn clear(&mut self) {
        self.fake = false;
        self.result = None;
        self.arguments.clear();
        self.nodes.clear();
        self.bytes.clear();
    }
}

/// A view of an argument or a result. Asking for the wrong type gives 0 or nothing.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    /// The value's own node comes first.
    pub(super) nodes: &'a [Node],
    bytes: &'a [u8],
}

impl<'a> Value<'a> {
    pub fn integer(self) -> i64 {
        match self.nodes[0] {
            Node::Integer(integer) | Node::Enum(integer) => integer,
            Node::Real(real) => real as i64,
            _ => 0,
        }
    }

    pub fn real(self) -> f64 {
        match self.nodes[0] {
            Node::Integer(integer) | Node::Enum(integer) => integer as f64,
            Node::Real(real) => real,
            _ => 0.0,
        }
    }

    pub fn is_array(self) -> bool {
        matches!(self.nodes[0], Node::Array { .. })
    }

    pub fn blob(self) -> Option<&'a [u8]> {
        match self.nodes[0] {
            Node::Bytes { start, end } => Some(&self.bytes[start as usize..end as usize]),
            _ => None,
        }
    }

    /// The elements of an array, with nested arrays flattened. Any other value is its own only element.
    pub fn elements(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let range = match self.nodes[0] {
            Node::Array { span } => 1..1 + span as usize,
            _ => 0..1,
        };
        range
            .filter(move |&index| !matches!(self.nodes[index], Node::Array { .. }))
            .map(move |index| Value { nodes: &self.nodes[index..], ..self })
    }
}
