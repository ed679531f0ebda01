//! Finds streets that a file lists more than once, as tools do that keep a row for each direction.

use std::collections::HashMap;
use std::hash::Hash;

use serde_json::json;

use crate::model::{Street, checkpoint};

/// A street of the file, and where it lies.
pub struct Listed<'a, Place> {
    pub street: &'a Street,
    /// The same for both directions.
    pub place: Place,
    /// Which way round it is listed.
    pub is_reversed: bool,
}

/// By street: whether to leave it out, as the repeat of an earlier one. `merge` is the setting. A table
/// may have several streets between two nodes, so there `needs_reversal` counts only those listed the other way.
pub fn find<'a, Place: Eq + Hash>(
    streets: impl Iterator<Item = Listed<'a, Place>>,
    needs_reversal: bool,
    merge: Option<bool>,
    warnings: &mut Vec<String>,
) -> Vec<bool> {
    // By place and content: how many earlier streets in each direction still lack a twin.
    let mut unpaired: HashMap<_, [usize; 2]> = HashMap::new();
    let mut is_repeat = Vec::new();
    let mut two_way = 0;
    let mut pairs = 0;

    for Listed { street, place, is_reversed } in streets {
        checkpoint();
        let content = (street.cost, street.demand.on(1), street.required, street.name.as_deref());
        let flow = street.one_way.then_some(is_reversed);
        let mut is_known = true;
        let waiting = unpaired.entry((place, content, flow)).or_insert_with(|| {
            is_known = false;
            [0, 0]
        });

        let has_twin = waiting[usize::from(!is_reversed)] > 0;
        if has_twin {
            waiting[usize::from(!is_reversed)] -= 1;
            pairs += 1;
        } else {
            waiting[usize::from(is_reversed)] += 1;
        }
        two_way += usize::from(!street.one_way);
        is_repeat.push(if needs_reversal { has_twin } else { is_known });
    }

    // Two streets of one length between two nodes are no evidence on their own.
    let repeats = is_repeat.iter().filter(|&&is_repeat| is_repeat).count();
    let lists_both_directions = pairs >= 2 && 2 * pairs == two_way && repeats == pairs;
    let setting = json!({"merge_repeats": !lists_both_directions});

    if merge.is_none() && lists_both_directions {
        warnings.push(format!(
            "each two-way street is listed in both directions, and is read as one; to serve both rows, give the settings {setting}"
        ));
    } else if merge.is_none() && repeats > 0 && (!needs_reversal || 4 * repeats >= two_way) {
        warnings.push(format!(
            "{repeats} streets repeat an earlier one in the same place, and each is served on its own; to keep only the first, give the settings {setting}"
        ));
    }

    if !merge.unwrap_or(lists_both_directions) {
        is_repeat.fill(false);
    }
    is_repeat
}
