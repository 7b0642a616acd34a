//! The stacks at one place on one path through a word.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::iter;

use nga_host::Cell;
use retro_source::dialect::devices::Device;

use super::effect::Change;
use super::value::{Id, Ids, Origin, Value};

/// What the word has done to the stacks so far. Values from before its start appear when it
/// reaches down to them.
#[derive(Clone, Debug, Default)]
pub(super) struct Stacks {
    /// The values that stand in place of the first `inputs`.
    pub data: Vec<Value>,
    pub inputs: usize,
    /// The same for the address stack, each value with the place of the code that put it there.
    pub address: Vec<(Value, Cell)>,
    pub callers: usize,
    pub float: Change,
    /// The variables that were given what may be a quotation.
    pub variables: Vec<(Cell, Value)>,
    /// The device whose slot was last fetched from a variable.
    pub device: Option<Device>,
}

/// By how much each stack has grown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Depths {
    /// The data stack.
    pub data: isize,
    /// The address stack.
    pub address: isize,
    /// The float stack.
    pub float: isize,
}

impl Depths {
    pub(super) fn less(self, other: Self) -> Self {
        Self {
            data: self.data - other.data,
            address: self.address - other.address,
            float: self.float - other.float,
        }
    }

    pub(super) fn each(self) -> [isize; 3] {
        [self.data, self.address, self.float]
    }
}

impl Stacks {
    pub fn push(&mut self, value: Value) {
        self.data.push(value);
    }

    pub fn pop(&mut self) -> Value {
        self.data.pop().unwrap_or_else(|| {
            self.inputs += 1;
            Value::input(self.inputs - 1)
        })
    }

    /// The value so far below the top.
    pub fn peek(&mut self, below: usize) -> Value {
        self.reach(self.inputs + (below + 1).saturating_sub(self.data.len()));
        self.data[self.data.len() - 1 - below]
    }

    /// Brings at least so many inputs into view.
    pub fn reach(&mut self, inputs: usize) {
        if inputs > self.inputs {
            self.data.splice(..0, (self.inputs..inputs).rev().map(Value::input));
            self.inputs = inputs;
        }
    }

    /// What a variable was given, if that may be a quotation.
    pub fn variable(&self, address: Cell) -> Option<Value> {
        self.variables.iter().find(|it| it.0 == address).map(|it| it.1)
    }

    pub fn pop_address(&mut self) -> (Value, Cell) {
        self.address.pop().unwrap_or_else(|| {
            self.callers += 1;
            (Value::Caller(self.callers - 1), 0)
        })
    }

    /// The calls that are under way, innermost first, each as its site and its callee.
    pub fn calls(&self) -> impl Iterator<Item = (Cell, Cell)> {
        self.address.iter().rev().filter_map(|held| match held.0 {
            Value::Return { site, callee } => Some((site, callee)),
            _ => None,
        })
    }

    /// A number that stands for those calls.
    pub fn context(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.calls().for_each(|call| call.hash(&mut hasher));
        hasher.finish()
    }

    pub fn depths(&self) -> Depths {
        Depths {
            data: self.data.len() as isize - self.inputs as isize,
            address: self.address.len() as isize - self.callers as isize,
            float: self.float.net(),
        }
    }

    /// How many inputs are not as they were. More may have been looked at.
    pub fn disturbed_inputs(&self) -> usize {
        let is_in_place =
            |(value, index): &(&Value, usize)| value.origin() == Origin::Input(*index);
        self.inputs - self.data.iter().zip((0..self.inputs).rev()).take_while(is_in_place).count()
    }

    pub fn assume(&mut self, tested: Id, zero: bool) {
        let held = self.address.iter_mut().map(|it| &mut it.0);
        self.data.iter_mut().chain(held).for_each(|it| *it = it.assuming(tested, zero));
    }

    /// Forgets the numbers that differ from those of an earlier turn of a loop, from the top down.
    pub fn forget_counters(&mut self, earlier: &Self, ids: &mut Ids) {
        let data = iter::zip(self.data.iter_mut().rev(), earlier.data.iter().rev());
        let held = iter::zip(self.address.iter_mut().rev(), earlier.address.iter().rev());
        for (value, before) in data.chain(held.map(|(now, before)| (&mut now.0, &before.0))) {
            if value.choices().is_some() && value != before {
                *value = ids.unknown(Origin::Other);
            }
        }
    }

    /// Widens these stacks to cover others of the same depths, and tells whether they had to change.
    pub fn cover(&mut self, mut other: Self, ids: &mut Ids) -> bool {
        let mut has_changed = other.inputs > self.inputs || other.float.takes > self.float.takes;
        self.reach(other.inputs);
        other.reach(self.inputs);
        self.float = self.float.reaching(other.float.takes);
        let mut merger = Merger { ids, pairs: BTreeMap::new() };
        let held = iter::zip(&mut self.address, &other.address).map(|(a, b)| (&mut a.0, &b.0));
        for (ours, &theirs) in iter::zip(&mut self.data, &other.data).chain(held) {
            let merged = merger.merge(*ours, theirs);
            has_changed |= merged != *ours;
            *ours = merged;
        }
        let known = (self.variables.len(), self.device);
        self.variables.retain(|it| other.variables.contains(it));
        self.device = self.device.filter(|&it| other.device == Some(it));
        has_changed || known != (self.variables.len(), self.device)
    }
}

/// Merges the values of two paths. Values stay copies of each other if they are so on both.
struct Merger<'a> {
    ids: &'a mut Ids,
    /// An id of the first path and one of the second, and the id that they have become.
    pairs: BTreeMap<(Id, Option<Id>), Id>,
}

impl Merger<'_> {
    fn merge(&mut self, ours: Value, theirs: Value) -> Value {
        if let Value::Unknown { id, origin, is_zero } = ours {
            let their_id = if let Value::Unknown { id, .. } = theirs { Some(id) } else { None };
            return Value::Unknown {
                id: self.id_for(id, their_id),
                origin: common_origin(origin, theirs.origin()),
                is_zero: is_zero.filter(|&it| theirs.is_zero() == Some(it)),
            };
        }
        match (ours, theirs.choices()) {
            (Value::Either { test, unless_zero, if_zero }, Some(choices))
                if choices.iter().all(|&it| it == unless_zero || it == if_zero) =>
            {
                let their_test = theirs.test().filter(|_| choices == [unless_zero, if_zero]);
                Value::either(self.id_for(test, their_test), unless_zero, if_zero)
            }
            _ if ours == theirs => ours,
            (Value::Number(n), Some([x, y])) if x == y || x == n || y == n => {
                Value::either(self.ids.next(), n, if x == n { y } else { x })
            }
            _ => Value::Unknown {
                id: self.ids.next(),
                origin: common_origin(ours.origin(), theirs.origin()),
                is_zero: ours.is_zero().filter(|&it| theirs.is_zero() == Some(it)),
            },
        }
    }

    fn id_for(&mut self, ours: Id, theirs: Option<Id>) -> Id {
        if let Some(&merged) = theirs.and_then(|_| self.pairs.get(&(ours, theirs))) {
            return merged;
        }
        let is_taken = self.pairs.range((ours, None)..=(ours, Some(Id::MAX))).next().is_some();
        let merged = if is_taken { self.ids.next() } else { ours };
        self.pairs.insert((ours, theirs), merged);
        merged
    }
}

fn common_origin(ours: Origin, theirs: Origin) -> Origin {
    match (ours, theirs) {
        _ if ours == theirs => ours,
        (Origin::Temporary, _) | (_, Origin::Temporary) => Origin::Temporary,
        _ if ours.is_from_input() && theirs.is_from_input() => Origin::FromInput,
        _ => Origin::Other,
    }
}
