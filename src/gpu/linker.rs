//! Picks out of WGSL text the declarations that an entry point needs. Two methods that differ in
//! nothing that an entry point uses then give it the same text, and it is compiled once.

use std::collections::{BTreeMap, BTreeSet};

/// The declarations of some WGSL, by name. Each must start at the left margin, and end there or on its first line.
pub struct Declarations(BTreeMap<String, Declaration>);

struct Declaration {
    text: String,
    is_function: bool,
    /// Each word that may name another declaration, and whether it is called.
    words: BTreeSet<(String, bool)>,
}

/// The words of `text` but for members, and the names that parameters and members are given.
fn words(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let is_part = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let mut before = ' ';
    text.split_inclusive(move |letter| !is_part(letter)).filter_map(move |piece| {
        let (word, after) = (piece.trim_end_matches(|letter| !is_part(letter)), piece.chars().next_back()?);
        let is_member = std::mem::replace(&mut before, after) == '.';
        // A `case` label and a global's own name come before a colon too.
        let is_label = after == ':' && word.starts_with(|letter: char| letter.is_ascii_lowercase());
        (!word.is_empty() && !is_member && !is_label).then_some((word, after == '('))
    })
}

/// The name in `fn name(`, `struct Name {`, `const NAME =` or `var<space> name:`.
fn name_in(text: &str) -> Option<(&str, bool)> {
    let after = |keyword| text.split_once(keyword).map(|(_, rest)| rest);
    let rest = after("fn ").or_else(|| text.strip_prefix("struct ")).or_else(|| text.strip_prefix("const "));
    let name = match rest {
        Some(rest) => rest.split(['(', ' ', ':']).next(),
        None => text.split_once(':')?.0.rsplit(' ').next(),
    };
    Some((name?, text.contains("fn ")))
}

impl Declarations {
    pub fn of(source: &str) -> Self {
        let (mut all, mut text) = (BTreeMap::new(), String::new());
        for line in source.lines().filter_map(|line| line.split("//").next()).map(str::trim_end) {
            if !line.is_empty() {
                text.extend([line, "\n"]);
            }
            if !line.starts_with(' ') && line.ends_with([';', '}']) {
                let text = std::mem::take(&mut text);
                if let Some((name, is_function)) = name_in(&text) {
                    let words = words(&text).map(|(word, is_called)| (word.to_owned(), is_called)).collect();
                    all.insert(name.to_owned(), Declaration { text, is_function, words });
                }
            }
        }
        Self(all)
    }

    /// The entry points and all that they lead to, from these declarations and `others`.
    pub fn link(&self, others: &Self, entries: &[&str]) -> String {
        let mut needed = BTreeMap::new();
        let mut wanted: Vec<_> = entries.iter().map(|entry| (*entry, true)).collect();
        while let Some((name, is_called)) = wanted.pop() {
            // A local variable may have a function's name.
            let found = self.0.get(name).or_else(|| others.0.get(name)).filter(|own| is_called || !own.is_function);
            if let Some(declaration) = found
                && needed.insert(name, declaration.text.as_str()).is_none()
            {
                wanted.extend(declaration.words.iter().map(|(word, is_called)| (word.as_str(), *is_called)));
            }
        }
        needed.into_values().collect()
    }
}
