//! Text as people's programs save it.

use crate::Error;

/// Stands for bytes that are no character, as an older encoding's accents and signs are not.
pub const UNREAD: char = char::REPLACEMENT_CHARACTER;

/// Decodes UTF-8, or UTF-16 with its byte-order mark, and makes every line end in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    // DOS ends a file with Ctrl-Z, and text pasted from a page has no-break spaces.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{202f}'], " ")
}

/// Refuses the first line with an [`UNREAD`] character that `matters`.
pub fn check_read(text: &str, matters: impl Fn(&str) -> bool) -> Result<(), Error> {
    let cause = "this line has a character that is not UTF-8, as the file has another encoding, such as Windows-1252; \
                 save it as UTF-8, which a spreadsheet calls CSV UTF-8";
    match text.lines().position(|line| line.contains(UNREAD) && matters(line)) {
        Some(index) => Err(Error::at_line(index + 1, cause)),
        None => Ok(()),
    }
}
