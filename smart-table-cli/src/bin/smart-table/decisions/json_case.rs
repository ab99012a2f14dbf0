//! The case of `decide --input`. Its numbers are read from their digits, and not as doubles.

use std::io::Read;
use std::path::Path;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use smart_table_rules::datum::quoted;
use smart_table_sheets::formula::{Number, Value};
use smart_table_sheets::sheet::{Source, TableError, TableErrorKind, decode, limits};

/// No case nests nearly so deep, and the limit keeps the stack safe.
const MAX_DEPTH: usize = 32;

type Named = Vec<(String, Value<'static>)>;

/// The fields of an object in their order, with any that are repeated.
struct Fields<'j>(Vec<(String, &'j RawValue)>);

impl<'j> Deserialize<'j> for Fields<'j> {
    fn deserialize<D: Deserializer<'j>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'j> Visitor<'j> for Fields<'j> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object with a value for each input")
    }

    fn visit_map<M: MapAccess<'j>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

fn parsed<'j, T: Deserialize<'j>>(json: &'j str) -> Result<T, String> {
    serde_json::from_str(json).map_err(|error| error.to_string())
}

fn fields(json: &str, depth: usize) -> Result<Named, String> {
    let Fields(raw) = parsed(json)?;
    let mut names = std::collections::HashSet::new();
    match raw.iter().find(|(name, _)| !names.insert(name)) {
        Some((name, _)) => Err(format!("there are two values for {}", quoted(name))),
        None => raw
            .iter()
            .map(|(name, json)| Ok((name.clone(), value(json.get(), depth + 1)?)))
            .collect(),
    }
}

fn value(json: &str, depth: usize) -> Result<Value<'static>, String> {
    Ok(match json.as_bytes().first() {
        _ if depth > MAX_DEPTH => {
            return Err(format!(
                "it is nested more than {MAX_DEPTH} deep, which is the limit"
            ));
        }
        Some(b'{') => Value::Record(fields(json, depth)?),
        Some(b'[') => Value::List(
            parsed::<Vec<&RawValue>>(json)?
                .iter()
                .map(|item| value(item.get(), depth + 1))
                .collect::<Result<_, _>>()?,
        ),
        Some(b'"') => Value::Text(parsed::<String>(json)?.into()),
        Some(b'n') => Value::Null,
        Some(b't' | b'f') => Value::Bool(parsed(json)?),
        _ => Value::Number(
            Number::parse(json).ok_or_else(|| format!("{} is too large", quoted(json)))?,
        ),
    })
}

/// The values of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Named, TableError> {
    let (source, mut bytes) = (Source::new(path), Vec::new());
    let limited = super::case_file::reader(path)?
        .take(limits::MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes);
    let json = limited
        .and_then(|_| decode(&bytes))
        .map_err(|error| source.unreadable(&error))?;
    match bytes.len() as u64 > limits::MAX_FILE_BYTES {
        true => Err(source.too_large(limits::MAX_FILE_BYTES >> 20, "MB in the file")),
        false => fields(&json, 0).map_err(|cause| source.error(TableErrorKind::Malformed, cause)),
    }
}
