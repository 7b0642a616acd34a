//! The four stacks, which native code treats alike.

use std::array;

use crate::floats::DEEPEST;
use crate::state::EngineState;

pub const DATA: usize = 0;
pub const ADDRESS: usize = 1;
pub const FLOAT: usize = 2;
pub const SECOND_FLOAT: usize = 3;
pub const STACKS: usize = 4;

/// A depth for each stack. Within a region, depths count from those at its entry, and the value
/// that lies on top at depth `d` is in *slot* `d - 1`.
pub type Depths = [i32; STACKS];

pub fn holds_floats(stack: usize) -> bool {
    stack >= FLOAT
}

/// The bytes that one value takes.
pub fn width(stack: usize) -> i32 {
    if holds_floats(stack) { 8 } else { 4 }
}

pub fn depths(parts: &mut EngineState) -> Depths {
    let (state, floats) = (parts.plain.storage(), &parts.floats);
    [state.data.depth, state.address.depth, floats.main.depth, floats.second.depth]
        .map(|depth| depth as i32)
}

pub fn set_depths(parts: &mut EngineState, depths: Depths) {
    let (state, floats) = (parts.plain.storage(), &mut parts.floats);
    [state.data.depth, state.address.depth, floats.main.depth, floats.second.depth] =
        depths.map(|depth| depth as usize);
}

pub fn limits(parts: &mut EngineState) -> Depths {
    let state = parts.plain.storage();
    [state.data.limit, state.address.limit, DEEPEST, DEEPEST].map(|limit| limit as i32)
}

pub fn sum(a: Depths, b: Depths) -> Depths {
    array::from_fn(|stack| a[stack] + b[stack])
}

pub fn difference(a: Depths, b: Depths) -> Depths {
    array::from_fn(|stack| a[stack] - b[stack])
}
