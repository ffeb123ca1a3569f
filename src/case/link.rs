//! Links: `key=value` pairs that survive mail and chat.

use data_encoding::BASE32_NOPAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::Error;
use crate::error::excerpt;

pub type Pairs = Vec<(String, String)>;

pub const VERSION: u32 = 2;
/// The link of a run from a file with units carries this pair.
pub const IN_FILE_UNITS: (&str, &str) = ("units", "file");
/// The longest link, before and after decompression.
pub const MAX_LINK_BYTES: usize = 1_000_000;
/// A value longer than this goes into the compressed key, `z`.
const LONGEST_READABLE_VALUE: usize = 200;
/// These always do, as their capitals and their last full stop matter.
const PACKED_KEYS: [&str; 2] = ["file", "lesson_text"];

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b':').remove(b',').remove(b'/');
const TRACKING_PREFIXES: [&str; 7] = ["utm_", "mc_", "_hs", "pk_", "mtm_", "_ga", "__"];
const TRACKING_KEYS: [&str; 10] = ["ref", "ref_src", "si", "igshid", "igsh", "mkt_tok", "trk", "_gl", "usp", "xmt"];

pub fn is_tracking(key: &str) -> bool {
    key.ends_with("clid")
        || TRACKING_KEYS.contains(&key)
        || TRACKING_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}

/// Reads a whole address or just its query. Keys come back in lower case.
pub fn parse(link: &str) -> Result<Pairs, Error> {
    if link.len() > MAX_LINK_BYTES {
        return Err(too_long());
    }
    // Mail wraps long lines.
    let link: String = link.trim().chars().filter(|c| !matches!(c, '\n' | '\r' | '\t')).collect();
    let mut pairs = split(&query_of(&link))?;
    check_version(&pairs)?;
    if let Some(place) = pairs.iter().position(|(key, _)| key == "z") {
        let (_, packed) = pairs.remove(place);
        pairs.extend(split(&unpack(&packed)?)?);
    }
    if is_first_version(&pairs) {
        pairs.iter_mut().filter(|(key, _)| key == "lesson_text").for_each(|(_, text)| *text = upgraded_lesson(text));
    }
    for (index, (key, value)) in pairs.iter().enumerate() {
        // Only known keys get this far in a good link, so a long search means a bad one anyway.
        if pairs[index.saturating_sub(200)..index].iter().any(|(earlier, other)| earlier == key && other != value) {
            return Err(Error::setting(key, "is given twice, with different values"));
        }
    }
    Ok(pairs)
}

/// The part that holds the pairs, whether a `?` or a `#` opens it.
fn query_of(link: &str) -> String {
    let link = link.replace("&#38;", "&").replace("&#x26;", "&");
    let link = without_trailing_punctuation(&link);
    let mut parts = link.split(['?', '#']);
    let first = parts.next().unwrap_or_default();
    let is_address = first.contains("://") || link.contains('?') || !first.contains('=');
    let later = parts
        .enumerate()
        .filter(|(index, part)| part.contains('=') || (*index == 0 && link[first.len()..].starts_with('?')));
    (!is_address).then_some(first).into_iter().chain(later.map(|(_, part)| part)).collect::<Vec<_>>().join("&")
}

fn without_trailing_punctuation(mut link: &str) -> &str {
    // A bracket that closes one of the link's own belongs to a formula.
    let query = &link[link.find('=').unwrap_or(0)..];
    let mut unopened = query.matches(')').count().saturating_sub(query.matches('(').count());
    loop {
        let escaped =
            ["%22", "%27", "%3E", "%3e", "%5D", "%5d", "%20"].iter().find_map(|escape| link.strip_suffix(escape));
        if let Some(rest) =
            escaped.or_else(|| link.strip_suffix(['.', ',', ';', '!', ']', '>', '}', '"', '\'', '”', '’', '*', '`']))
        {
            link = rest;
        } else if let Some(rest) = link.strip_suffix(')').filter(|_| unopened > 0) {
            (link, unopened) = (rest, unopened - 1);
        } else {
            return link;
        }
    }
}

fn split(query: &str) -> Result<Pairs, Error> {
    let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let mut pairs = Pairs::new();
    for part in query.split('&') {
        let (key, value) = part.split_once('=').unwrap_or((part, ""));
        let key = decode(key).to_ascii_lowercase();
        let key = key.trim().trim_start_matches("amp;");
        if part.is_empty() || key.is_empty() && value.is_empty() || is_tracking(key) {
            continue;
        }
        if value.is_empty() {
            return Err(Error::setting(key, "has no value; the link may have been cut off"));
        }
        pairs.push((key.to_owned(), decode(value)));
    }
    Ok(pairs)
}

pub fn check_version(pairs: &[(String, String)]) -> Result<(), Error> {
    for (_, text) in pairs.iter().filter(|(key, _)| key == "v") {
        match text.trim().parse::<u32>() {
            Ok(1..=VERSION) => {}
            Ok(newer) if newer > VERSION => {
                return Err(Error::setting(
                    "v",
                    format!(
                        "this link has version {newer}, and needs a newer psiwave; this one reads up to version {VERSION}"
                    ),
                ));
            }
            _ => return Err(Error::setting("v", format!("\"{}\" is not a link version", excerpt(text)))),
        }
    }
    Ok(())
}

fn too_long() -> Error {
    Error::Input(format!("a link may hold at most {MAX_LINK_BYTES} bytes"))
}

fn unpack(packed: &str) -> Result<String, Error> {
    let damaged =
        || Error::setting("z", "the link's compressed part is incomplete; it was cut off or damaged on the way");
    let bytes = BASE32_NOPAD.decode(packed.to_ascii_uppercase().as_bytes()).map_err(|_| damaged())?;
    match decompress_to_vec_zlib_with_limit(&bytes, MAX_LINK_BYTES) {
        Ok(text) => String::from_utf8(text).map_err(|_| damaged()),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(too_long()),
        Err(_) => Err(damaged()),
    }
}

/// Writes a query, with its `?`. Base 32 is longer than base 64, but survives a change of case.
pub fn format<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let (long, short): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|(key, value)| PACKED_KEYS.contains(key) || value.len() > LONGEST_READABLE_VALUE);
    let join = |pairs: Vec<(&str, &str)>, escaped: &'static AsciiSet| {
        pairs.iter().map(|(key, value)| format!("&{key}={}", utf8_percent_encode(value, escaped))).collect::<String>()
    };
    let mut link = format!("?v={VERSION}{}", join(short, ESCAPED));
    if !long.is_empty() {
        const SEPARATORS: &AsciiSet = &AsciiSet::EMPTY.add(b'&').add(b'%');
        let packed = compress_to_vec_zlib(join(long, SEPARATORS).as_bytes(), 9);
        link += &format!("&z={}", BASE32_NOPAD.encode(&packed).to_ascii_lowercase());
    }
    link
}

pub fn is_first_version(pairs: &[(String, String)]) -> bool {
    pairs.iter().any(|(key, value)| key == "v" && value.trim().parse() == Ok(1))
}

/// The lesson of a version 1 link, with that version in each of its `run` blocks. Its steps' links have the newest.
fn upgraded_lesson(text: &str) -> String {
    let opens_run = |line: &str| {
        let language = line.trim_start().strip_prefix("```").map(|rest| rest.trim_start_matches(['`', ' ', '\t']));
        let mut words = language.unwrap_or_default().split(|letter: char| !letter.is_alphanumeric());
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("run"))
    };
    let (mut lines, mut upgraded) = (text.split_inclusive('\n').peekable(), String::new());
    while let Some(line) = lines.next() {
        upgraded += line;
        if opens_run(line) && lines.peek().is_some_and(|next| next.trim() != "v=1") {
            upgraded += "v=1\n";
        }
    }
    upgraded
}
