//! What following every path through a word has shown.

use std::collections::BTreeMap;
use std::fmt;

use nga_host::Cell;

use super::effect::{Change, Effect};
use super::stacks::{Depths, Stacks};
use super::value::{Origin, Value};

/// All that is known of one word. A *site* is the address of a cell in the word's own code.
#[derive(Clone, Debug, Default)]
pub struct Behaviour {
    /// One for each set of depths with which it can end, in the order in which they were found.
    pub exits: Vec<Exit>,
    /// Of the paths that stop the machine or come to unknown code, the one that disturbs most inputs.
    pub deepest_dead_end: Option<DeadEnd>,
    /// Its loops that change a depth on each turn.
    pub drifts: Vec<Drift>,
    /// Why some path could not be followed to its end.
    pub obstacle: Option<Obstacle>,
    /// The site of a `push` whose value is still there when the word returns.
    pub stray_push: Option<Cell>,
    /// The site of a call of what arithmetic has made of a quotation.
    pub mangled_call: Option<Cell>,
    /// The site of a call of one of its inputs, while a quotation of its own is still waiting.
    pub crossed_call: Option<Cell>,
    /// Where it stores a temporary string.
    pub temporaries: Vec<Store>,
    /// Where it stores one of its inputs, which are counted from the top.
    pub stored_inputs: Vec<(usize, Store)>,
    /// By how much the data stack has grown on reaching each site. None where paths disagree.
    pub depths: BTreeMap<Cell, Option<isize>>,
    /// Whether it asks how deep the data stack or the float stack is.
    pub measures: bool,
    /// Whether it asks that of the address stack.
    pub(super) measures_nesting: bool,
    /// Whether it calls a word that can end with different depths.
    pub calls_uneven_word: bool,
    /// Whether a loop may run the code that could not be followed. The exits then show only what
    /// happens if the loop makes no turn.
    pub is_doubtful: bool,
    /// Whether it throws return addresses away until it is back at some depth.
    pub unwinds: bool,
    /// Whether it calls itself.
    pub is_recursive: bool,
    /// Whether a loop was given up because it changes a depth.
    pub is_cut_short: bool,
    /// Whether it calls an address that is no literal, or calls a word that does.
    pub(super) fetches_calls: bool,
    /// Whether it is a few instructions in a row.
    pub(super) is_tiny: bool,
}

/// A way in which a word ends.
#[derive(Clone, Debug)]
pub struct Exit {
    /// Whether it goes back to its caller, and not to one further out.
    pub returns: bool,
    /// The site of the branch that first led here, unless this is the first exit.
    pub branch: Option<Cell>,
    pub(super) stacks: Stacks,
}

/// A path that could not be followed back to the caller, as far as it was followed.
#[derive(Clone, Copy, Debug)]
pub struct DeadEnd {
    /// The site at which it ends.
    pub site: Cell,
    /// Whether it stops the machine there, and does not come to unknown code.
    pub stops: bool,
    /// How many of the word's inputs are not as they were.
    pub disturbs: usize,
    /// By how much the data stack has grown.
    pub depth: isize,
}

/// A loop that changes a depth on each turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Drift {
    /// The site of the loop, or of the call that runs it.
    pub site: Cell,
    /// What one turn does.
    pub turn: Depths,
}

/// A value is put where it outlasts the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Store {
    /// The site of the store, or of the call that makes it.
    pub site: Cell,
    /// The address of the variable. None for a new constant or variable.
    pub variable: Option<Cell>,
}

/// What ends a path before the word does. A later one outweighs an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Obstacle {
    /// A device whose operation is not known.
    Device,
    /// A call of a word whose effect varies, or of an address that was fetched or worked out.
    Call,
    /// Cells that are no code, or more paths than there is time for.
    Code,
    /// A device's operation or a template that the word was given.
    Operation,
    /// A call of a quotation that the word was given.
    Quotation,
}

/// A word's behaviour in short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every path has this effect.
    Known(Effect),
    /// No path comes back.
    NeverReturns,
    /// Its effect depends on the quotations that it is given.
    Combinator,
    /// Its effect depends on the path that it takes.
    Varies,
    /// Its code does not tell.
    Unknown,
}

impl Behaviour {
    pub(super) fn with_effect(effect: Effect) -> Self {
        let output = |id| Value::Unknown { id, origin: Origin::Other, is_zero: None };
        let stacks = Stacks {
            data: (0..effect.data.leaves as u32).map(output).collect(),
            inputs: effect.data.takes,
            float: effect.float,
            callers: 1,
            ..Stacks::default()
        };
        Self { exits: vec![Exit { returns: true, branch: None, stacks }], ..Self::default() }
    }

    pub(super) fn with_obstacle(obstacle: Obstacle) -> Self {
        Self { obstacle: Some(obstacle), ..Self::default() }
    }

    /// The behaviour in short.
    pub fn verdict(&self) -> Verdict {
        match (self.obstacle, &self.exits[..]) {
            (Some(Obstacle::Quotation), _) => Verdict::Combinator,
            _ if self.unwinds => Verdict::NeverReturns,
            (Some(_), _) => Verdict::Unknown,
            _ if self.stray_push.is_some() => Verdict::Unknown,

            (None, []) if self.drifts.is_empty() => Verdict::NeverReturns,
            (None, [exit]) if exit.returns => Verdict::Known(exit.effect()),
            (None, _) => Verdict::Varies,
        }
    }

    /// Whether its code leaves open what it does, though it may always do the same.
    pub fn needs_documentation(&self) -> bool {
        match self.verdict() {
            Verdict::Unknown => self.obstacle != Some(Obstacle::Operation),
            Verdict::Varies => self.measures,
            _ => false,
        }
    }

    /// Whether one loop may take away what another has gained.
    pub fn has_opposite_drifts(&self) -> bool {
        let signs = |stack: usize| self.drifts.iter().map(move |it| it.turn.each()[stack].signum());
        (0..3).any(|stack| signs(stack).any(|it| it > 0) && signs(stack).any(|it| it < 0))
    }
}

impl Exit {
    /// What the word has done to the stacks.
    pub fn effect(&self) -> Effect {
        let Stacks { data, inputs, address, callers, float, .. } = &self.stacks;
        Effect {
            data: Change::new(*inputs, data.len()),
            address: Change::new(callers.saturating_sub(1), address.len()),
            float: *float,
        }
    }

    /// Whether it goes back to its caller with the address stack as it was.
    pub fn is_plain(&self) -> bool {
        self.returns && self.effect().address == Change::default()
    }

    /// How many of its inputs are not left as they were. It may look at more.
    pub fn disturbs(&self) -> usize {
        self.stacks.disturbed_inputs()
    }

    /// Whether the value on top is 0, if that is known.
    pub fn top_is_zero(&self) -> Option<bool> {
        self.stacks.data.last()?.is_zero()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Known(effect) => effect.fmt(f),
            Self::NeverReturns => f.write_str("never returns"),
            Self::Combinator => f.write_str("depends on its quotation"),
            Self::Varies => f.write_str("varies"),
            Self::Unknown => f.write_str("unknown"),
        }
    }
}
