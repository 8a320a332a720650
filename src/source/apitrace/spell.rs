//! Recorded calls as text, for people to read.

use std::collections::{BTreeMap, BTreeSet};

use super::call::Node;
use super::{Call, Parser, Value};
use crate::chip::command::Topology;

const MOST_ELEMENTS: usize = 4;

impl Parser {
    /// The text of each of these calls, as far as the recording goes.
    pub fn spell_calls(mut self, mut numbers: BTreeSet<u64>) -> BTreeMap<u64, String> {
        let mut call = Call::default();
        let mut texts = BTreeMap::new();
        while !numbers.is_empty() && self.next_call(&mut call) == Ok(true) {
            if numbers.remove(&call.number) {
                let name = self.function_name(call.function);
                // The first enum of these is a mode. Other enums with such small values have many names.
                let has_mode = ["Arrays", "Elements", "glBegin"].iter().any(|part| name.contains(part));
                let arguments = (0..call.argument_count()).map(|at| self.spell(call.argument(at), has_mode && at == 0));
                texts.insert(call.number, format!("{name}({})", arguments.collect::<Vec<_>>().join(", ")));
            }
        }
        texts
    }

    fn spell(&self, value: Value, is_mode: bool) -> String {
        match value.nodes[0] {
            Node::Null => "NULL".into(),
            Node::Enum(mode) if is_mode && let Some(name) = Topology::NAMES.get(mode as usize) => {
                format!("GL_{}", name.to_uppercase())
            }
            Node::Enum(number) if let Some(name) = self.enum_name(number as u32) => name.into(),
            Node::Enum(number) | Node::Integer(number) => number.to_string(),
            Node::Real(real) => (real as f32).to_string(),
            Node::Bytes { start, end } => format!("<{} bytes>", end - start),
            Node::Array { .. } => {
                let first = value.elements().take(MOST_ELEMENTS).map(|element| self.spell(element, false));
                let more = value.elements().nth(MOST_ELEMENTS).map(|_| "…".into());
                format!("[{}]", first.chain(more).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
