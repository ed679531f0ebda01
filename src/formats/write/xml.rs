//! Users' text in GPX, SVG and HTML.

/// Escapes markup. XML has no way to write most control characters, so they become spaces.
pub fn escaped(raw: &str) -> String {
    let is_forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(raw.replace(is_forbidden, " ")).into_owned()
}
