//! Decodes text files and their numbers, whatever saved them.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use serde_json::Value;

use crate::model::Fault;

/// The file as text with `\n` line ends and no byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Fault::new("unknown_encoding", "the file is in UTF-32", "save it as UTF-8").on_line(1));
    }
    if let Some(line) = stray_byte(bytes) {
        let cause = "the file is UTF-8, but this line has a byte of another encoding";
        return Err(
            Fault::new("mixed_encoding", cause, "retype the damaged letter, and save as UTF-8").on_line(line)
        );
    }
    let (mut text, ..) = encoding_of(bytes).decode(bytes);
    if text.contains(['\r', '\u{feff}', '\u{1a}']) {
        text = text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .trim_matches(['\u{feff}', '\u{1a}'])
            .to_owned()
            .into();
    }
    Ok(text)
}

/// The line of the first damage in a file that is plainly UTF-8, which a guessed code page would garble whole.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    let first = str::from_utf8(bytes).err()?.valid_up_to();
    let (mut letters, mut damaged) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        damaged += usize::from(!chunk.invalid().is_empty());
    }
    // Text in an Asian code page holds valid UTF-8 by chance, but far less of it.
    let is_utf8 = letters >= 4 * damaged && !bytes.contains(&0);
    is_utf8.then(|| 1 + bytes[..first].iter().filter(|&&byte| byte == b'\n').count())
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    // Our formats start in ASCII, which UTF-16 pads with zeros.
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
            // The detector is slow, and a megabyte is ample evidence.
            detector.feed(&bytes[start..bytes.len().min(start + (1 << 20))], false);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}

/// The rows of delimited text, of any length, with their cells trimmed.
pub(crate) fn records(text: &str, separator: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
        .into_records()
}

/// A number with a decimal point, or a decimal comma that cannot be a thousands separator.
pub fn number(text: &str) -> Result<Value, Fault> {
    if let Ok(whole) = text.parse::<i64>() {
        return Ok(whole.into());
    }
    let shown: String = text.chars().take(40).collect();
    if text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0") {
        let cause = format!("the comma in \"{shown}\" may mark thousands or decimals");
        return Err(Fault::new("ambiguous_number", cause, "remove it, or write a decimal point"));
    }
    let parsed = text.replacen(',', ".", 1).parse().ok().and_then(serde_json::Number::from_f64);
    parsed.map(Value::Number).ok_or_else(|| {
        Fault::new(
            "invalid_number",
            format!("\"{shown}\" is not a number"),
            "write it in digits, such as 12 or 12.5",
        )
    })
}

/// Users' text on one line, in a form that no spreadsheet takes for a formula, even one that splits the
/// row at semicolons.
pub fn as_cell(text: &str) -> String {
    let defuse = |part: &str| {
        let could_compute = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@'])
            && part.parse::<i64>().is_err();
        format!("{}{part}", if could_compute { "'" } else { "" })
    };
    text.replace(char::is_control, " ").split(';').map(defuse).collect::<Vec<_>>().join(";")
}
