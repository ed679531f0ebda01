//! Lists, a page at a time.

use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

use super::extract;
use crate::model::Field;

/// Part of a list.
#[derive(Serialize, ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Pass it as `cursor` for the next page; null on the last.
    pub next_cursor: Option<String>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next_cursor` of the page before.
    #[param(required = false, format = "uuid")]
    pub cursor: String,
    /// The most items to return.
    #[param(required = false, default = 50, minimum = 1, maximum = 1000)]
    limit: usize,
}

impl Paging {
    pub fn read(query: &Field<'_>) -> Self {
        let cursor = query.get("cursor").and_then(|field| {
            let id = extract::id(field.text()?);
            if id.is_none() {
                field.fault(
                    "invalid_cursor",
                    "this is not a cursor",
                    "use the next_cursor of the page before",
                );
            }
            id
        });
        let limit = query.get("limit").and_then(|limit| limit.integer(1..=1000)).unwrap_or(50) as usize;
        // "z" sorts after every id.
        Self { cursor: cursor.unwrap_or_else(|| "z".into()), limit }
    }

    /// How many to fetch: the one beyond the page shows that another follows.
    pub fn to_fetch(&self) -> usize {
        self.limit + 1
    }

    pub fn page<T>(&self, mut items: Vec<T>, id: impl Fn(&T) -> &String) -> Page<T> {
        if items.len() <= self.limit {
            return Page { items, next_cursor: None };
        }

        items.truncate(self.limit);
        Page { next_cursor: items.last().map(|last| id(last).clone()), items }
    }
}
