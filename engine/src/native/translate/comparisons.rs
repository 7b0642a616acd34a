//! Comparing values, and the bounds that settle a comparison while translating.

use nga_host::Cell;

use super::path::Value::{self, Choice, Held, Known};
use super::translator::{Bounds, Translator};
use crate::native::ir::Relation::{self, *};
use crate::native::ir::{Area, Binary, Id, Operand, Operation, Place, Test};

const ANY: Bounds = Bounds { least: Cell::MIN, most: Cell::MAX };

impl Translator<'_> {
    /// The flag that tells whether two cells are in a relation.
    pub fn compare(&mut self, relation: Relation, x: Value, y: Value) -> Value {
        let (x, y) = (x.plain(), y.plain());
        let flag = |x: Cell, y: Cell| match relation {
            Less => -Cell::from(x < y),
            Greater => -Cell::from(x > y),
            Below => -Cell::from(x.cast_unsigned() < y.cast_unsigned()),
            _ => -Cell::from(x == y),
        };
        if let Some(value) = Value::fold(x, y, flag) {
            return value;
        }
        match (relation, x, y, self.definition(x)) {
            _ if x == y => return Known(flag(0, 0)),
            (Equal, Known(_), ..) => return self.compare(Equal, y, x),
            (Less, Known(_), ..) => return self.compare(Greater, y, x),
            (Greater, Known(_), ..) => return self.compare(Less, y, x),
            (Equal, _, Known(0), Some(Operation::Binary(Binary::Xor | Binary::Subtract, a, b))) => {
                return self.flag(Test { relation, x: a, y: b });
            }
            _ => {}
        }
        if let Some(outcome) = settle(relation, self.bounds_of(x), self.bounds_of(y)) {
            return Known(-Cell::from(outcome));
        }
        let test = Test { relation, x: self.register(x), y: self.operand(y) };
        self.flag(test)
    }

    pub fn compare_with_zero(&mut self, x: Value) -> Value {
        self.compare(Equal, x, Known(0))
    }

    pub fn flag(&mut self, test: Test) -> Value {
        match self.path.outcomes.iter().rfind(|it| it.0 == test) {
            Some(&(_, outcome)) => Known(-Cell::from(outcome)),
            None => Choice(test, -1, 0),
        }
    }

    /// Makes one test of two flags that bound the same value: of both, or `is_either` of them.
    pub fn test_range(&mut self, is_either: bool, first: Value, second: Value) -> Option<Value> {
        // Either flag is true unless both are false.
        let (x, first) = range_where(first, !is_either)?;
        let (y, second) = range_where(second, !is_either)?;
        let (least, most) = (first.least.max(second.least), first.most.min(second.most));
        if x != y || least > most {
            return None;
        }
        let count = most.checked_sub(least)?.checked_add(1)?;
        let distance = self.add(Held(x), least.wrapping_neg());
        let is_inside = self.compare(Below, distance, Known(count));
        Some(if is_either { self.compare_with_zero(is_inside) } else { is_inside })
    }

    pub fn bounds_of(&self, value: Value) -> Bounds {
        match value {
            Known(n) | Value::Return(n, _) => Bounds { least: n, most: n },
            Choice(_, a, b) => Bounds { least: a.min(b), most: a.max(b) },
            Held(id) => self.bounds.get(id.index()).copied().flatten().unwrap_or(ANY),
        }
    }

    pub fn set_bounds(&mut self, id: Id, bounds: Bounds) {
        self.bounds.resize(self.bounds.len().max(id.index() + 1), None);
        self.bounds[id.index()] = Some(bounds);
    }

    pub fn note_bounds(&mut self, id: Id, operation: Operation) {
        if let Some(bounds) = self.bounds_of_result(operation) {
            self.set_bounds(id, bounds);
        }
    }

    fn bounds_of_result(&self, operation: Operation) -> Option<Bounds> {
        let of = |operand| match operand {
            Operand::Value(id) => self.bounds_of(Held(id)),
            Operand::Constant(n) => self.bounds_of(Known(n)),
        };
        let (least, most) = match operation {
            Operation::Load(Place { area: Area::Bytes, .. }) => (0, u8::MAX.into()),
            Operation::Select(_, a, b) => {
                (of(a).least.min(of(b).least), of(a).most.max(of(b).most))
            }
            Operation::Binary(operator, x, y) => match (operator, of(Operand::Value(x)), of(y)) {
                (Binary::Add, x, y) => (x.least.checked_add(y.least)?, x.most.checked_add(y.most)?),
                (Binary::And, _, Bounds { least: 0.., most }) => (0, most),
                (Binary::ShiftRight, x, Bounds { least: by @ 0..32, most }) if by == most => {
                    (x.least >> by, x.most >> by)
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Bounds { least, most })
    }
}

/// The outcome of a comparison, if the bounds leave only one.
fn settle(relation: Relation, x: Bounds, y: Bounds) -> Option<bool> {
    match relation {
        Greater => settle(Less, y, x),
        Below if x.least >= 0 && y.least >= 0 => settle(Less, x, y),
        Less if x.most < y.least => Some(true),
        Less if x.least >= y.most => Some(false),
        Equal if x.most < y.least || y.most < x.least => Some(false),
        _ => None,
    }
}

/// The value that a flag compares with a constant, and its range where the flag has this truth.
fn range_where(flag: Value, truth: bool) -> Option<(Id, Bounds)> {
    let (test, outcome) = match flag {
        Choice(test, -1, 0) => (test, truth),
        Choice(test, 0, -1) => (test, !truth),
        _ => return None,
    };
    let Operand::Constant(n) = test.y else { return None };
    let bounds = match (test.relation, outcome) {
        (Less, true) => Bounds { most: n.checked_sub(1)?, ..ANY },
        (Less, false) => Bounds { least: n, ..ANY },
        (Greater, true) => Bounds { least: n.checked_add(1)?, ..ANY },
        (Greater, false) => Bounds { most: n, ..ANY },
        _ => return None,
    };
    Some((test.x, bounds))
}
