//! Why a test case's figures differ under the sharp scheme, where any is worse.

const REASONS: &str = include_str!("under-sharp.md");

/// The paragraph that follows the test case's name as a heading.
pub fn reason_under_sharp(test_case: &str) -> Option<&'static str> {
    REASONS.split("# ").find_map(|section| section.strip_prefix(test_case)?.strip_prefix('\n')).map(str::trim)
}
