//! Tables in Markdown.

use itertools::Itertools;

/// The first `labels` columns hold text, and the others figures. Columns that are empty are left out.
pub fn table(header: &[&str], labels: usize, rows: Vec<Vec<String>>) -> String {
    let is_used = |&column: &usize| rows.iter().any(|row| !row[column].is_empty());
    let used: Vec<usize> = (0..header.len()).filter(is_used).collect();
    let line =
        |cells: Vec<String>| format!("| {} |\n", used.iter().map(|&column| &cells[column]).join(" | "));

    let headings = header.iter().map(|&name| name.into()).collect();
    let rule = (0..header.len()).map(|column| if column < labels { "---" } else { "--:" }.into()).collect();
    [headings, rule].into_iter().chain(rows).map(line).collect()
}

pub fn escaped(name: &str) -> String {
    let mut text = String::new();
    for letter in name.chars() {
        if "\\|<>[]*`&".contains(letter) {
            text.push('\\');
        }
        text.push(letter);
    }
    text
}
