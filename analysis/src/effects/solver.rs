//! Finds the behaviour of a word when it is asked for, with as many walks as that takes.

use std::collections::HashMap;
use std::rc::Rc;

use nga_host::Cell;
use retro_source::headers::Header;
use retro_source::{Dialect, dialect};

use super::behaviour::{Behaviour, Obstacle, Verdict};
use super::memory::Memory;
use super::path::Patience;
use super::roles::{self, Role};
use super::walk::Walk;
use super::words::{Effects, Promise};

/// So many words may be waiting for the behaviour of one that they call.
const DEEPEST: usize = 100;
/// The code of `}` has at most this many cells.
const LONGEST_BRACE: usize = 40;

impl<'a> Effects<'a> {
    /// For an image and all its words.
    pub fn of_image(cells: &'a [Cell]) -> Self {
        Self::new(cells, Dialect::of(cells), &dialect::headers(cells))
    }

    /// For memory that holds these standard words, and perhaps others.
    pub fn new(cells: &'a [Cell], dialect: &'static Dialect, standard: &[Header]) -> Self {
        let words = || standard.iter().filter(|it| !it.is_data);
        let roles: HashMap<_, _> = roles::by_name().collect();
        let mut effects = Self {
            memory: Memory::new(cells, dialect, standard),
            entries: words().map(|it| it.xt).collect(),
            roles: words().filter_map(|it| Some((it.xt, *roles.get(&it.name[..])?))).collect(),
            promises: HashMap::new(),
            known: HashMap::new(),
            open: Vec::new(),
        };
        words().filter(|it| it.name == b"}").for_each(|it| effects.find_collector(it.xt));
        effects
    }

    /// Notes that a word starts at an address.
    pub fn add_word(&mut self, xt: Cell) {
        self.entries.insert(xt);
    }

    /// Sets what the callers of a word assume, from here on.
    pub fn promise(&mut self, xt: Cell, promise: Promise) {
        self.promises.insert(xt, promise);
        if let Some(behaviour) = self.known.remove(&xt) {
            self.remember(xt, behaviour);
        }
    }

    /// What the callers of a word go by: its code, or else a promise.
    pub fn of(&mut self, xt: Cell) -> Rc<Behaviour> {
        if let Some(behaviour) = self.known.get(&xt) {
            return behaviour.clone();
        }
        match self.promises.get(&xt) {
            Some(Promise::Always(_) | Promise::Nothing) => self.remember(xt, Rc::default()),
            _ if self.open.len() >= DEEPEST => Behaviour::with_obstacle(Obstacle::Code).into(),
            _ => {
                let behaviour = self.work_out(xt).into();
                self.remember(xt, behaviour)
            }
        }
    }

    /// What the code at an address does, whatever has been promised of it.
    pub fn of_code(&mut self, xt: Cell) -> Rc<Behaviour> {
        let behaviour = Rc::new(self.work_out(xt));
        self.remember(xt, behaviour.clone());
        behaviour
    }

    fn remember(&mut self, xt: Cell, found: Rc<Behaviour>) -> Rc<Behaviour> {
        let is_untold = found.needs_documentation();
        let promised = |effect| Rc::new(Behaviour::with_effect(effect));
        let behaviour = match self.promises.get(&xt) {
            _ if self.roles.get(&xt) == Some(&Role::Evaluates) => None,
            Some(Promise::Nothing) => None,
            Some(&Promise::Always(effect)) => Some(promised(effect)),
            Some(&Promise::Documented(effect)) if is_untold => Some(promised(effect)),
            Some(&Promise::ForDevice(effect)) if found.obstacle == Some(Obstacle::Device) => {
                Some(promised(effect))
            }
            _ => Some(found),
        };
        let behaviour =
            behaviour.unwrap_or_else(|| Behaviour::with_obstacle(Obstacle::Call).into());
        self.known.insert(xt, behaviour.clone());
        behaviour
    }

    /// A loop that changes a depth is soon given up. If it has a fixed count, a second walk with
    /// more patience gets to its end.
    fn work_out(&mut self, xt: Cell) -> Behaviour {
        let first = self.walk_with_recursion(xt, Patience::Little);
        if !first.is_cut_short {
            return first;
        }
        let second = self.walk_with_recursion(xt, Patience::Much);
        if second.is_cut_short || second.obstacle > first.obstacle { first } else { second }
    }

    /// The paths on which a word does not call itself show what such a call does.
    fn walk_with_recursion(&mut self, xt: Cell, patience: Patience) -> Behaviour {
        let first = self.walk(xt, None, patience);
        match &first.exits[..] {
            [exit] if first.is_recursive && first.obstacle != Some(Obstacle::Quotation) => {
                let assumed = match exit.is_plain() {
                    true => Behaviour::with_effect(exit.effect()),
                    false => Behaviour::with_obstacle(Obstacle::Call),
                };
                self.walk(xt, Some(assumed.into()), patience)
            }
            _ => first,
        }
    }

    fn walk(&mut self, xt: Cell, assumed: Option<Rc<Behaviour>>, patience: Patience) -> Behaviour {
        self.open.push((xt, assumed));
        let behaviour = Walk::new(self, xt, patience).run();
        self.open.pop();
        behaviour
    }

    /// Among the words that `}` compiles, finds one that measures what its quotation leaves.
    fn find_collector(&mut self, brace: Cell) {
        let code = self.extent(brace).take(LONGEST_BRACE).filter_map(|at| self.memory.at(at));
        for xt in code.filter(|it| self.entries.contains(it)).collect::<Vec<_>>() {
            let behaviour = self.walk(xt, None, Patience::Little);
            if behaviour.measures && behaviour.verdict() == Verdict::Combinator {
                self.roles.insert(xt, Role::Collects);
            }
        }
        // What was learnt on the way did not have the promises that are still to come.
        self.known.clear();
    }
}
