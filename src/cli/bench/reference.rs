//! The costs to compare with. They are read only for the report, and never reach a solver.

use std::collections::HashMap;
use std::path::Path;

use crate::cli::{Failure, files};
use crate::formats;

const USUAL_COLUMNS: [&str; 3] = ["best_known", "best_cost", "cost"];

/// By instance name in lower case.
#[derive(Default)]
pub struct References(HashMap<String, f64>);

impl References {
    pub fn read(path: &Path, column: Option<&str>) -> Result<Self, Failure> {
        Self::parse(&files::read(path)?, column)
            .map_err(|cause| format!("{} cannot be used: {cause}", path.display()).into())
    }

    pub fn get(&self, instance: &str) -> Option<f64> {
        self.0.get(&instance.trim_start_matches('\'').to_lowercase()).copied()
    }

    fn parse(bytes: &[u8], column: Option<&str>) -> Result<Self, Failure> {
        let text = formats::text::decode(bytes).map_err(|fault| fault.to_string())?;
        let wanted = column.as_ref().map_or(&USUAL_COLUMNS[..], std::slice::from_ref);
        let find = |header: &csv::StringRecord, name: &str| {
            header.iter().position(|cell| cell.replace(' ', "_").eq_ignore_ascii_case(name))
        };

        // The separator is the one that yields a header, and anything above that is a title.
        for separator in *b",;\t|" {
            let mut rows = formats::text::records(&text, separator);
            let columns = |row: csv::StringRecord| {
                Some((find(&row, "instance")?, wanted.iter().find_map(|name| find(&row, name))?))
            };
            let Some((names, costs)) = rows.by_ref().flatten().find_map(columns) else { continue };

            let mut references = HashMap::new();
            for row in rows {
                let row = row?;
                if let (Some(name), Some(cost)) =
                    (row.get(names), row.get(costs).filter(|cost| !cost.is_empty()))
                {
                    let line = row.position().map_or(0, |position| position.line() as usize);
                    let cost =
                        formats::text::number(cost).map_err(|fault| fault.on_line(line).to_string())?;
                    if let Some(cost) = cost.as_f64()
                        && cost > 0.0
                    {
                        references.insert(name.to_lowercase(), cost);
                    }
                }
            }
            return Ok(Self(references));
        }
        Err(format!(
            "no row names both `instance` and `{}`; add a header, or give --reference-column",
            wanted.join("` or `")
        )
        .into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheets_export_is_read_like_a_clean_file() {
        for text in [
            "instance,best_known\ngdb1,316.5\ngdb2,\n",
            "\u{feff}Results\r\n\r\nBest known; Instance\r\n316,5;GDB1\r\n;\r\n",
        ] {
            let references = References::parse(text.as_bytes(), None).unwrap();
            assert_eq!((references.get("gdb1"), references.get("gdb2")), (Some(316.5), None));
        }
        let error = References::parse(b"instance,cost\ngdb1,lots", None).err().unwrap();
        assert!(error.to_string().starts_with("line 2: "), "{error}");
    }
}
