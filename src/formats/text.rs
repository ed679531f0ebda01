//! Decodes text files and their numbers, whatever saved them.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use itertools::Itertools;
use serde_json::{Number, Value};

use crate::model::Fault;

const BYTE_ORDER_MARK: char = '\u{feff}';
/// DOS programs end a file with it.
const END_OF_FILE_MARK: char = '\u{1a}';

/// The file as text with `\n` line ends and no byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Fault::new("unknown_encoding", "the file is in UTF-32", "save it as UTF-8").on_line(1));
    }
    if let Some(line) = line_of_stray_byte(bytes) {
        let cause = "the file is UTF-8, but this line has a byte of another encoding";
        let remedy = "retype the damaged letter, and save as UTF-8";
        return Err(Fault::new("mixed_encoding", cause, remedy).on_line(line));
    }

    let (text, ..) = encoding_of(bytes).decode(bytes);
    if !text.contains(['\r', BYTE_ORDER_MARK, END_OF_FILE_MARK]) {
        return Ok(text);
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.trim_matches([BYTE_ORDER_MARK, END_OF_FILE_MARK]).to_owned().into())
}

/// The line, from 1, that holds the byte at this offset.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// The line of the first damage in a file that is plainly UTF-8, which a guessed code page would garble whole.
fn line_of_stray_byte(bytes: &[u8]) -> Option<usize> {
    let first_damage = str::from_utf8(bytes).err()?.valid_up_to();

    let mut letters = 0;
    let mut damaged = 0;
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        damaged += usize::from(!chunk.invalid().is_empty());
    }

    // Text in an Asian code page holds valid UTF-8 by chance, but far less of it.
    let is_utf8 = letters >= 4 * damaged && !bytes.contains(&0);
    is_utf8.then(|| line_at(bytes, first_damage))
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
        _ => guess_code_page(bytes),
    }
}

pub(super) fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // The detector is slow, and a megabyte from the first foreign letter on is ample evidence.
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
    let end = bytes.len().min(start + (1 << 20));

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], false);
    detector.guess(None, Utf8Detection::Deny)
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

/// A word or phrase as bare capitals, so that case, accents, spaces and underscores do not matter.
pub fn keyword(text: &str) -> String {
    let without_accent = |letter| match letter {
        'Á' | 'Ã' | 'Â' => 'A',
        'É' | 'Ê' => 'E',
        'Í' => 'I',
        'Ó' | 'Õ' => 'O',
        other => other,
    };

    let capitals = text.chars().take(80).flat_map(char::to_uppercase);
    capitals.map(without_accent).filter(char::is_ascii_alphanumeric).collect()
}

/// A number with a decimal point, or a decimal comma that cannot be a thousands separator.
pub fn number(text: &str) -> Result<Value, Fault> {
    if let Ok(whole) = text.parse::<i64>() {
        return Ok(whole.into());
    }

    if text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0") {
        let cause = format!("the comma in \"{text:.40}\" may mark thousands or decimals");
        return Err(Fault::new("ambiguous_number", cause, "remove it, or write a decimal point"));
    }

    match text.replacen(',', ".", 1).parse().ok().and_then(Number::from_f64) {
        Some(number) => Ok(Value::Number(number)),
        None => {
            let cause = format!("\"{text:.40}\" is not a number");
            Err(Fault::new("invalid_number", cause, "write it in digits, such as 12 or 12.5"))
        }
    }
}

/// Users' text on one line, in a form that no spreadsheet takes for a formula, even one that splits the
/// row at semicolons.
pub fn as_cell(text: &str) -> String {
    text.replace(char::is_control, " ").split(';').map(defused).join(";")
}

fn defused(part: &str) -> String {
    let starts_a_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
    if starts_a_formula && part.parse::<i64>().is_err() { format!("'{part}") } else { part.into() }
}
