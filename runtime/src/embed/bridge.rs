//! What a session keeps for the Rust program that embeds it.

use std::any::Any;

use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::error::{Cause, Error};
use super::scratch::Scratch;

#[derive(Default)]
pub struct Bridge {
    /// How many bundles each run may take, if there is a bound.
    pub(super) fuel: Option<u64>,
    /// How many runs are under way. A closure that calls back starts one inside another.
    pub(super) depth: usize,
    pub(super) scratch: Scratch,
    /// The words that have been called by name since the dictionary last changed.
    pub(super) known: FxHashMap<Box<str>, Callee>,
    /// The name of the word that each closure's number belongs to.
    pub(super) names: FxHashMap<Cell, Box<str>>,
    /// Why a closure has failed, while the machine unwinds.
    pub(super) failure: Option<Failure>,
    /// A closure's panic. It waits for the run to end, so that the session stays whole.
    pub(super) panic: Option<Box<dyn Any + Send>>,
}

pub(super) enum Failure {
    /// The run that it ends will give it a place.
    Fresh(Cause),
    /// It comes from a run that the closure started.
    PassedOn(Error),
}

/// How to run a word: its class is called, with its xt on the stack.
#[derive(Clone, Copy)]
pub(super) struct Callee {
    pub xt: Cell,
    pub class: Cell,
    /// The address of its header, and the link, xt and class as they stood there.
    pub header: usize,
    pub fields: Option<[Cell; 3]>,
    /// The newest header when it was looked up.
    pub newest: usize,
}
