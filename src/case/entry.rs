//! One value in a problem file.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::schema;

/// A number, a formula or a word, and where it stands in the file.
#[derive(Clone, Deserialize)]
#[serde(try_from = "Spanned<Value>")]
pub struct Entry {
    pub text: String,
    /// Whether it was written as `true` or `false`.
    pub is_flag: bool,
    pub(super) offset: usize,
}

impl TryFrom<Spanned<Value>> for Entry {
    type Error = &'static str;

    fn try_from(value: Spanned<Value>) -> Result<Self, Self::Error> {
        let (offset, is_flag) = (value.span().start, value.get_ref().is_bool());
        let text = match value.into_inner() {
            Value::String(text) => text,
            Value::Integer(number) => number.to_string(),
            Value::Float(number) => schema::format_number(number),
            Value::Boolean(flag) => u8::from(flag).to_string(),
            _ => return Err("expected a number, or a formula in quotes"),
        };
        Ok(Self { text, is_flag, offset })
    }
}

impl Entry {
    /// An entry that stands on no line of the file.
    pub fn unplaced(text: &str) -> Self {
        Self { text: text.to_owned(), is_flag: false, offset: usize::MAX }
    }
}

pub type Entries = BTreeMap<String, Entry>;

pub fn find<'a>(entries: impl IntoIterator<Item = (&'a String, &'a Entry)>, name: &str) -> Option<&'a Entry> {
    entries.into_iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, entry)| entry)
}
