//! Applies the settings that go by the values in a row: first the filters, and then the replacements.

use std::collections::HashSet;

use itertools::Itertools;

use super::advice;
use super::roles::Columns;
use crate::formats::read::cell::Cell;
use crate::formats::read::conditions::Condition;
use crate::formats::read::scope::Scope;
use crate::formats::read::settings::ColumnSettings;
use crate::model::{Fault, Faults, checkpoint};

/// What becomes of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Serve,
    Drive,
    Drop,
}

/// Checks the settings against the columns, and gives the use of each row. `gives_advice` is for streets
/// of which nothing else says what they are.
pub fn select(
    columns: &Columns,
    settings: ColumnSettings<'_>,
    mut rows: Vec<&mut Vec<Cell>>,
    gives_advice: bool,
    warnings: &mut Vec<String>,
) -> Result<Vec<Use>, Faults> {
    columns.check(settings, warnings)?;
    let uses = filter(columns, settings, &rows, warnings)?;

    let rows_with = |wanted: &[Use]| {
        let chosen = rows.iter().zip(&uses).filter(|(_, used)| wanted.contains(used));
        chosen.map(|(row, _)| row.as_slice()).collect_vec()
    };
    if gives_advice {
        advice::warn_of_unused_direction(columns, settings, &rows_with(&[Use::Serve, Use::Drive]), warnings);
        advice::warn_of_unused_classes(columns, settings, &rows_with(&[Use::Serve]), warnings);
    }

    for map in settings.values {
        let index = columns.require(&map.heading, settings.scope.pointer("values"))?;
        for row in &mut rows {
            checkpoint();
            if let Some(cell) = map.replacement(Cell::at(row, index)) {
                let width = row.len().max(index + 1);
                row.resize(width, Cell::Blank);
                row[index] = cell.clone();
            }
        }
    }
    Ok(uses)
}

fn filter(
    columns: &Columns,
    settings: ColumnSettings<'_>,
    rows: &[&mut Vec<Cell>],
    warnings: &mut Vec<String>,
) -> Result<Vec<Use>, Fault> {
    let scope = settings.scope;
    let mut uses = vec![Use::Serve; rows.len()];

    // Each filter, whether a row that matches it is affected, and what becomes of such a row.
    for (key, conditions, on_match, outcome) in [
        ("serve_where", settings.serve_where, false, Use::Drive),
        ("drop_where", settings.drop_where, true, Use::Drop),
    ] {
        for condition in conditions {
            let index = columns.require(&condition.heading, scope.pointer(key))?;
            warn_of_absent_values(
                condition,
                rows.iter().map(|row| Cell::at(row, index)),
                &scope.key(key),
                warnings,
            );

            for (row, used) in rows.iter().zip(&mut uses) {
                checkpoint();
                if condition.holds_for(Cell::at(row, index)) == on_match {
                    *used = outcome;
                }
            }
        }

        if !conditions.is_empty() && !uses.contains(&Use::Serve) {
            let remedy = "list values that the columns have, which inspecting the file shows";
            return Err(Fault::new("nothing_chosen", format!("{key} leaves nothing to serve"), remedy)
                .at(scope.pointer(key)));
        }
    }

    let count = |wanted| uses.iter().filter(|&&used| used == wanted).count();
    if count(Use::Serve) < uses.len() && scope == Scope::Network {
        warnings.push(format!(
            "of {} rows, drop_where leaves out {}, and serve_where leaves {} to be only driven",
            uses.len(),
            count(Use::Drop),
            count(Use::Drive)
        ));
    }
    Ok(uses)
}

/// A value that no row has is probably mistyped.
fn warn_of_absent_values<'a>(
    condition: &Condition,
    cells: impl Iterator<Item = &'a Cell>,
    key: &str,
    warnings: &mut Vec<String>,
) {
    let mut absent: HashSet<&String> = condition.values.iter().collect();
    for cell in cells {
        absent.remove(&cell.plain());
    }

    if !absent.is_empty() {
        let values =
            absent.iter().sorted().take(5).map(|value| format!("{:?}", format!("{value:.40}"))).join(", ");
        warnings.push(format!("{key} lists {values}, which the column {:?} never has", condition.heading));
    }
}
