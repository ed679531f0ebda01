//! What a vehicle has on board along one route.

use crate::model::{Amount, Id, Load};

pub(super) struct Cargo<'a> {
    names: &'a [Id],
    /// By compartment.
    pub on_board: Vec<Amount>,
    /// By compartment: the most that it ever held.
    pub fullest: Vec<Amount>,
    /// Over all loads and compartments.
    pub collected: Amount,
    /// Whether anything was served since the last dump, even without a demand.
    pub awaits_dump: bool,
    /// Those that are off the vehicle.
    pub loads: Vec<Load>,
}

impl<'a> Cargo<'a> {
    /// Takes the names of the compartments.
    pub fn new(names: &'a [Id]) -> Self {
        let empty = vec![Amount::ZERO; names.len().max(1)];
        Self {
            names,
            on_board: empty.clone(),
            fullest: empty,
            collected: Amount::ZERO,
            awaits_dump: false,
            loads: Vec::new(),
        }
    }

    pub fn total(&self) -> Amount {
        self.on_board.iter().copied().sum()
    }

    pub fn has_room_for(&self, amounts: &[Amount], capacity: &[Amount]) -> bool {
        (0..amounts.len()).all(|part| self.on_board[part] + amounts[part] <= capacity[part])
    }

    pub fn collect(&mut self, amounts: &[Amount]) {
        debug_assert_eq!(amounts.len(), self.on_board.len());
        for (part, &amount) in amounts.iter().enumerate() {
            self.collected += amount;
            self.on_board[part] += amount;
            self.fullest[part] = self.fullest[part].max(self.on_board[part]);
        }
        self.awaits_dump = true;
    }

    /// Empties the vehicle at a dump, or without one at the end of the route.
    pub fn unload(&mut self, dump: Option<&Id>) {
        if self.awaits_dump {
            let amounts = self.names.iter().cloned().zip(self.on_board.iter().copied()).collect();
            self.loads.push(Load { amount: self.total(), amounts, dumped_at: dump.cloned() });
        }
        self.on_board.fill(Amount::ZERO);
        self.awaits_dump = false;
    }
}
