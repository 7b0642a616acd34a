//! Which value is where, at one point of a unit, and moving values between their homes.

use crate::native::context::Home;
use crate::native::ir::{Id, Operand};

/// A value that has been spilled may also be in a register again.
#[derive(Clone, Default)]
pub struct Allocation(Vec<(Id, Home)>);

impl Allocation {
    pub fn add(&mut self, id: Id, home: Home) {
        self.0.push((id, home));
    }

    /// A value's register if it has one, and otherwise its spill slot.
    pub fn home_of(&self, id: Id) -> Option<Home> {
        self.homes_of(id).min_by_key(|home| home.0)
    }

    pub fn is_spilled(&self, id: Id) -> bool {
        self.homes_of(id).any(|home| !home.is_register())
    }

    fn homes_of(&self, id: Id) -> impl Iterator<Item = Home> {
        self.0.iter().filter(move |it| it.0 == id).map(|it| it.1)
    }

    pub fn is_free(&self, home: Home) -> bool {
        self.0.iter().all(|it| it.1 != home)
    }

    pub fn first_free(&self, homes: &[u8]) -> Option<Home> {
        let taken = self.in_registers().fold(0u64, |bits, (_, home)| bits | 1 << home.0);
        homes.iter().find(|&&number| taken >> number & 1 == 0).map(|&number| Home(number))
    }

    pub fn free_spill_slot(&self) -> Option<Home> {
        (Home::FIRST_SPILL..Home::TEMPORARY.0).map(Home).find(|&home| self.is_free(home))
    }

    pub fn in_registers(&self) -> impl Iterator<Item = (Id, Home)> {
        self.0.iter().copied().filter(|(_, home)| home.is_register())
    }

    pub fn vacate(&mut self, home: Home) {
        self.0.retain(|it| it.1 != home);
    }

    pub fn retain(&mut self, keeps: impl Fn(Id) -> bool) {
        self.0.retain(|it| keeps(it.0));
    }
}

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Home,
    pub from: Operand<Home>,
}

/// Orders moves that are meant to happen at once, so that none overwrites what a later one reads.
pub fn in_order(mut moves: Vec<Move>, mut emit: impl FnMut(Move)) {
    moves.retain(|it| it.from != Operand::Value(it.to));
    while let Some(&Move { to: first, .. }) = moves.first() {
        let is_read = |home| moves.iter().any(|it| it.from == Operand::Value(home));
        if let Some(index) = moves.iter().position(|it| !is_read(it.to)) {
            emit(moves.swap_remove(index));
            continue;
        }
        // Only cycles are left.
        emit(Move { to: Home::TEMPORARY, from: Operand::Value(first) });
        for reader in moves.iter_mut().filter(|it| it.from == Operand::Value(first)) {
            reader.from = Operand::Value(Home::TEMPORARY);
        }
    }
}
