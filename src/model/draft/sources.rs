//! Where in a file each part of a draft came from.

use std::collections::HashSet;

use crate::model::Fault;

/// Where a street came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Its own position in a JSON list of streets.
    List,
    /// A line of a text file or a row of a table, from 1.
    Line(usize),
    /// A feature of a layer, from 0.
    Feature(usize),
}

#[derive(Default)]
pub(super) struct Sources {
    /// By street.
    pub streets: Vec<Source>,
    /// The line of each other field, by pointer.
    pub field_lines: Vec<(&'static str, usize)>,
    /// The pointers of the values that the settings supplied, which are on no line of the file.
    pub from_settings: HashSet<String>,
}

impl Sources {
    /// Restates a fault's place in the terms of the file.
    pub fn locate(&self, fault: &mut Fault) {
        if self.is_from_settings(fault.pointer.as_deref().unwrap_or_default()) {
            return;
        }

        match self.street_source(fault) {
            Some(Source::List) => {}
            Some(Source::Line(line)) => fault.line = Some(line),
            Some(Source::Feature(feature)) => fault.pointer = Some(format!("/features/{feature}")),
            None => {
                let field = self.field_lines.iter().find(|(pointer, _)| fault.is_under(pointer));
                fault.line = field.map(|&(_, line)| line);
            }
        }
    }

    /// Whether the settings supplied the value at this pointer, or one that holds it.
    fn is_from_settings(&self, pointer: &str) -> bool {
        let parents = pointer.match_indices('/').map(|(end, _)| &pointer[..end]);
        parents.chain([pointer]).any(|place| self.from_settings.contains(place))
    }

    fn street_source(&self, fault: &Fault) -> Option<Source> {
        let index = fault.pointer.as_deref()?.strip_prefix("/streets/")?.split('/').next()?;
        self.streets.get(index.parse::<usize>().ok()?).copied()
    }
}
