//! Why a row's figures differ under the sharp scheme, where any is worse.

const REASONS: &str = include_str!("under-sharp.md");

/// The paragraph that follows the row's name as a heading.
pub fn reason_under_sharp(row: &str) -> Option<&'static str> {
    REASONS.split("# ").find_map(|section| section.strip_prefix(row)?.strip_prefix('\n')).map(str::trim)
}
