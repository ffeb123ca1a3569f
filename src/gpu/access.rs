//! Which buffers a shader writes. The rest are bound read-only, so that a GPU may cache and reorder its loads.

const WRITABLE: &str = "var<storage, read_write>";

/// A bit for each binding that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access(u16);

/// The binding and the name that a line declares, if it is a writable buffer's.
fn declared(line: &str) -> Option<(u32, &str)> {
    let (attributes, rest) = line.split_once(WRITABLE)?;
    let binding = attributes.split_once("@binding(")?.1.split_once(')')?.0.parse().ok()?;
    Some((binding, rest.split_once(':')?.0.trim()))
}

/// A statement that writes to a buffer starts with its name, or takes a pointer into it. Were one missed, its shader
/// would not compile. WGSL allows atomics only in a writable buffer, and `control` and `extras` hold some.
fn is_written(source: &str, name: &str) -> bool {
    let starts = |text: &str| text.strip_prefix(name).is_some_and(|rest| rest.starts_with(['[', '.']));
    ["control", "extras"].contains(&name)
        || source.lines().any(|line| starts(line.trim_start()) || line.split('&').skip(1).any(starts))
}

impl Access {
    /// What a linked module writes, and its text with every other buffer declared read-only.
    pub fn narrowed(source: &str) -> (Self, String) {
        let written = source.lines().filter_map(declared).filter(|(_, name)| is_written(source, name));
        let access = Self(written.fold(0, |bits, (binding, _)| bits | 1 << binding));
        let narrow = |line: &str| match declared(line) {
            Some((binding, _)) if !access.writes(binding) => line.replace(WRITABLE, "var<storage, read>"),
            _ => line.to_owned(),
        };
        (access, source.split_inclusive('\n').map(narrow).collect())
    }

    pub fn writes(self, binding: u32) -> bool {
        self.0 >> binding & 1 == 1
    }
}
