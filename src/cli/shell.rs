//! Commands that a POSIX shell reads back as they were meant, each on one line.

use std::ffi::OsStr;
use std::path::Path;

/// The third character of `IFS`. A command's output would lose a newline at its end.
const NEWLINE: &str = r#"'"${IFS#??}"'"#;

fn printed(bytes: &[u8]) -> String {
    format!(r#"'"$(printf '{}')"'"#, bytes.iter().map(|byte| format!("\\{byte:03o}")).collect::<String>())
}

pub fn word(text: impl AsRef<OsStr>) -> String {
    let bytes = text.as_ref().as_encoded_bytes();
    if !bytes.is_empty() && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_=./:,+".contains(byte)) {
        return String::from_utf8_lossy(bytes).into();
    }
    let mut quoted = String::new();
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\'' => quoted += r"'\''",
                '\n' => quoted += NEWLINE,
                _ if letter.is_control() => quoted += &printed(letter.to_string().as_bytes()),
                _ => quoted.push(letter),
            }
        }
        quoted.extend((!chunk.invalid().is_empty()).then(|| printed(chunk.invalid())));
    }
    format!("'{quoted}'")
}

/// A word that cannot be taken for an option.
pub fn path(path: &Path) -> String {
    if path.as_os_str().as_encoded_bytes().starts_with(b"-") { word(Path::new(".").join(path)) } else { word(path) }
}
