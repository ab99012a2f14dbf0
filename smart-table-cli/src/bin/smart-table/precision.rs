//! Notices the integers in JSON output that a reader with floating-point numbers would round.

use serde_json::Value;

/// Every integer up to this size is exact as a double, which is JavaScript's only kind of number.
const MAX_EXACT: u128 = 1 << 53;

#[derive(Default)]
pub struct Precision {
    is_exceeded: bool,
}

impl Precision {
    /// Takes account of a value that is printed.
    pub fn check(&mut self, value: &Value) {
        match value {
            Value::Number(number) => {
                let size = number.as_i128().map_or(0, i128::unsigned_abs);
                self.is_exceeded |= size > MAX_EXACT;
            }
            Value::Array(items) => items.iter().for_each(|item| self.check(item)),
            Value::Object(fields) => fields.values().for_each(|field| self.check(field)),
            _ => {}
        }
    }

    /// The warning for `notes`, if any value so far needs it.
    pub fn note(&self) -> Option<String> {
        let note = "some numbers are beyond 2^53: they are exact here, but JavaScript and other \
                    readers that use floating point will round them";
        self.is_exceeded.then(|| note.to_owned())
    }
}
