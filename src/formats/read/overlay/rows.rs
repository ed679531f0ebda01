//! What the two kinds of overlay share.

use itertools::Itertools;
use serde_json::{Map, Value};

use crate::formats::read::columns::{Columns, RowReader, Use, select};
use crate::formats::read::geometry::{Geometry, Line};
use crate::formats::read::layers::Layer;
use crate::formats::read::report::Report;
use crate::formats::read::role::Role;
use crate::formats::read::settings::ColumnSettings;
use crate::model::{Direction, Fault, Faults, Field, Id, Instance, Shapes, checkpoint};

/// A warning names this many features.
const MOST_NAMED: usize = 100;

/// A feature, with its properties read as a `T`.
pub struct Item<T> {
    pub id: Id,
    pub geometry: Geometry,
    pub content: T,
}

/// The features that the filters keep. `fields` are those that a column may fill, and `usual` are the roles
/// that go to a column by its heading alone.
pub struct Reader<'a> {
    pub settings: ColumnSettings<'a>,
    pub fields: &'a [&'a str],
    pub usual: &'a [Role],
}

impl Reader<'_> {
    pub fn items<T>(
        &self,
        mut layer: Layer,
        read: impl Fn(&Field<'_>) -> Option<T>,
        warnings: &mut Vec<String>,
        report: &mut Report,
    ) -> Result<Vec<Item<T>>, Faults> {
        let scope = self.settings.scope;
        self.check_roles()?;
        let columns =
            Columns::find(layer.headings.clone(), self.settings, |role, _| self.usual.contains(&role));
        columns.note_roles(scope, report);

        let keys = layer.keys(columns.index(Role::Id));
        let rows = layer.features.iter_mut().map(|feature| &mut feature.properties).collect();
        let uses = select(&columns, self.settings, rows, false, warnings)?;
        let reader = RowReader::new(&columns, self.settings, &layer.rows(), warnings);

        let mut items = Vec::new();
        let mut faults = Faults::default();
        for ((feature, key), used) in layer.features.into_iter().zip(keys).zip(&uses) {
            checkpoint();
            if *used != Use::Serve {
                continue;
            }

            let fields = reader.fields(&feature.properties).map_err(Faults::from);
            match feature
                .check_geometry()
                .map_err(Faults::from)
                .and(fields)
                .and_then(|fields| content(fields, &read))
            {
                Ok(content) => {
                    let id = key.unwrap_or_else(|| (feature.index + 1).to_string().as_str().into());
                    items.extend(content.map(|content| Item { id, geometry: feature.geometry, content }));
                }
                Err(found) => found
                    .as_slice()
                    .iter()
                    .for_each(|fault| faults.push(scope.blame(feature.blame(fault.clone())))),
            }
        }

        if items.len() < uses.len() {
            warnings.push(format!(
                "{} keeps {} of {} features",
                scope.key("serve_where or drop_where"),
                items.len(),
                uses.len()
            ));
        }
        faults.or(items)
    }

    fn check_roles(&self) -> Result<(), Fault> {
        for named in self.settings.columns {
            let name = named.role.name();
            if named.role != Role::Id && !self.fields.contains(&name) {
                let remedy = format!("use one of: id, {}", self.fields.join(", "));
                let fault = Fault::new("unknown_field", format!("this layer cannot give \"{name}\""), remedy);
                return Err(fault.at(self.settings.scope.pointer(&format!("columns/{name}"))));
            }
        }
        Ok(())
    }
}

fn content<T>(
    mut fields: Map<String, Value>,
    read: impl Fn(&Field<'_>) -> Option<T>,
) -> Result<Option<T>, Faults> {
    fields.shift_remove("id");
    let (content, faults) = Field::walk(&fields.into(), read);
    faults.or(content)
}

/// Each street's line. `pointer` is that of the overlay which needs them.
pub fn street_lines(instance: &Instance, pointer: &str) -> Result<Vec<Line>, Fault> {
    let shapes = Shapes::new(instance);
    let lines = instance.streets.iter().map(|street| {
        shapes.street(street, Direction::Forward).ok_or_else(|| {
            let cause =
                format!("a layer is laid over the streets, but street {} has no coordinates", street.id);
            Fault::new("no_coordinates", cause, "give its geometry, or its nodes' positions").at(pointer)
        })
    });
    lines.collect()
}

/// For a warning.
pub fn listing(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let listed = names.take(MOST_NAMED).join(", ");
    if more == 0 { listed } else { format!("{listed} and {more} more") }
}
