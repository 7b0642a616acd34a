//! Going through the values that a piece of the intermediate form uses, to give them other names.

use crate::native::ir::{Check, Id, Operand, Operation, Place, SlotValue, Snapshot, Target, Test};

impl Operand {
    pub fn rename<V>(self, mut name: impl FnMut(Id) -> V) -> Operand<V> {
        match self {
            Self::Value(id) => Operand::Value(name(id)),
            Self::Constant(n) => Operand::Constant(n),
        }
    }
}

impl Place {
    pub fn rename<V>(self, name: impl FnMut(Id) -> V) -> Place<V> {
        Place { area: self.area, index: self.index.map(name), offset: self.offset }
    }
}

impl Test {
    pub fn rename<V>(self, mut name: impl FnMut(Id) -> V) -> Test<V> {
        Test { relation: self.relation, x: name(self.x), y: self.y.rename(name) }
    }
}

impl Target {
    pub fn rename<V>(self, name: impl FnMut(Id) -> V) -> Target<V> {
        match self {
            Self::Own => Target::Own,
            Self::At(address) => Target::At(address.rename(name)),
        }
    }
}

impl Check {
    pub fn rename<V>(self, name: impl FnMut(Id) -> V) -> Check<V> {
        match self {
            Self::Outcome(test, outcome) => Check::Outcome(test.rename(name), outcome),
            Self::Depth(stack, depth) => Check::Depth(stack, depth),
            Self::Room(stack, room) => Check::Room(stack, room),
            Self::Fuel(bundles) => Check::Fuel(bundles),
        }
    }
}

impl Operation {
    pub fn rename<V>(self, mut name: impl FnMut(Id) -> V) -> Operation<V> {
        use Operation::*;
        match self {
            Parameter => Parameter,
            Constant(n) => Constant(n),
            Binary(operator, x, y) => Binary(operator, name(x), y.rename(name)),
            Scale { x, factor, shift } => Scale { x: name(x), factor, shift },
            Select(test, yes, no) => {
                Select(test.rename(&mut name), yes.rename(&mut name), no.rename(name))
            }
            Load(place) => Load(place.rename(name)),
            Depth(stack) => Depth(stack),
            FloatConstant(bits) => FloatConstant(bits),
            Float(operation, x, y) => Float(operation, name(x), name(y)),
            FloatCall(operation, x, y) => FloatCall(operation, name(x), name(y)),
            ToFloat(n) => ToFloat(name(n)),
            ToNumber(x) => ToNumber(name(x)),
            Stride(stride) => Stride(stride),
        }
    }
}

impl Snapshot {
    /// Leaves out the slots whose values get no name.
    pub fn rename<V>(&self, mut name: impl FnMut(Id) -> Option<V>) -> Snapshot<V> {
        let mut slots = Vec::with_capacity(self.slots.len());
        slots.extend(self.slots.iter().filter_map(|&SlotValue { stack, position, value }| {
            let value = match value {
                Operand::Value(id) => Operand::Value(name(id)?),
                Operand::Constant(n) => Operand::Constant(n),
            };
            Some(SlotValue { stack, position, value })
        }));
        Snapshot { ip: self.ip, rest: self.rest, debt: self.debt, tops: self.tops, slots }
    }
}
