//! Carrying the machine's state into a strip, and back out of the last one.

#![allow(unsafe_code)]

use std::ptr;

use nga_host::Cell;
use nga_host::internal::Storage;

use crate::native::context::{Context, NO_UNIT};
use crate::native::crossing::point_at_arrays;
use crate::native::executable::Executable;
use crate::native::generate::{ADDRESS, TOP};
use crate::native::ir::Stack::{Address, Data};
use crate::native::translate::Surroundings;
use crate::state::EngineState;

/// Where strips have left the machine.
#[derive(Clone, Copy)]
pub enum Exit {
    /// Before a bundle that has no strip, or whose strip has found too little fuel.
    AtHead,
    /// Before a bundle that needs every check.
    Before,
    /// Before these opcodes of a bundle.
    Within(Cell),
}

const BEFORE: u32 = NO_UNIT - 1;
/// About how long a shortcut takes, in bundles of the fused interpreter.
const SHORTCUT_TIME: u64 = 6;

impl Exit {
    /// What machine code calls it. No opcodes make either of the two highest numbers.
    pub fn number(self) -> u32 {
        match self {
            Self::AtHead => NO_UNIT,
            Self::Before => BEFORE,
            Self::Within(rest) => rest.cast_unsigned(),
        }
    }

    fn numbered(number: u32) -> Self {
        match number {
            NO_UNIT => Self::AtHead,
            BEFORE => Self::Before,
            rest => Self::Within(rest.cast_signed()),
        }
    }
}

/// What [`take_shortcut`] works on.
struct Visitor<'a> {
    state: &'a mut EngineState,
    surroundings: Surroundings<'a>,
}

/// Runs strips from the one at `ip`, none of which has more than `longest` bundles. It gives nothing
/// if there is none, or if the machine is not fit for one.
///
/// # Safety
///
/// The executable must hold only what a batch made for this machine, and must have no strip published
/// whose cells have changed since.
pub unsafe fn visit(
    executable: &mut Executable,
    longest: i32,
    state: &mut EngineState,
    surroundings: Surroundings,
) -> Option<Exit> {
    let (ip, fuel) = (state.plain.ip, state.plain.fuel);
    let offset = executable.published(ip)?;
    let Storage { data, address, arrived, .. } = state.plain.storage();
    // No bundle deepens a stack by more than four, so fuel also bounds their growth.
    let room = (data.limit - data.depth).min(address.limit - address.depth) as u64;
    let given = fuel.min(room / 4).checked_sub(longest as u64)?;
    if *arrived || address.depth == 0 {
        return None;
    }
    let (depths, top) = ([data.depth, address.depth], data.cells[data.depth]);

    let context = &mut *executable.context;
    point_at_arrays(context, state);
    for (stack, depth) in [Data, Address].into_iter().zip(depths) {
        context.pointers[stack as usize] =
            context.bottoms[stack as usize] + depth * size_of::<Cell>();
    }
    context.homes[TOP.index()] = top.cast_unsigned().into();
    context.homes[ADDRESS.index()] = ip.cast_unsigned().into();
    (context.fuel, context.suspended_stack) = (given as i64, 0);
    let mut visitor = Visitor { state, surroundings };
    context.visitor = (&raw mut visitor).expose_provenance();
    // SAFETY: the caller answers for the code. A strip checks the depth of a stack before it reads from
    // it, and the fuel keeps both within their limits. The context points at the arrays of `state`.
    unsafe { executable.run(offset) };

    let context = &*executable.context;
    let Storage { data, address, .. } = state.plain.storage();
    [data.depth, address.depth] = [Data, Address].map(|stack| context.depth_of(stack) as usize);
    data.cells[data.depth] = context.homes[TOP.index()] as Cell;
    state.plain.ip = context.homes[ADDRESS.index()] as Cell;
    state.plain.fuel = (fuel - given).wrapping_add_signed(context.fuel);
    Some(Exit::numbered(context.exit))
}

/// Carries out an `ii` for a strip, if a shortcut serves, and tells whether one did.
///
/// # Safety
///
/// Only a strip may call it, within [`visit`], with all of the data stack in memory.
pub unsafe extern "C" fn take_shortcut(context: &mut Context) -> u32 {
    // SAFETY: `visit` has put the address of its visitor there, and waits for the strip.
    let Visitor { state, surroundings } =
        unsafe { &mut *ptr::with_exposed_provenance_mut::<Visitor>(context.visitor) };
    let data = &mut state.plain.storage().data;
    let depth = context.depth_of(Data) as usize;
    let Some(&(_version, kind)) = surroundings.slots.get(data.cells[depth] as usize) else {
        return 0;
    };
    data.depth = depth - 1;
    if !state.take_shortcut(kind, surroundings.shortcuts) {
        return 0;
    }
    state.interpreted_bundles += SHORTCUT_TIME;
    let bytes = state.plain.storage().data.depth * size_of::<Cell>();
    context.pointers[Data as usize] = context.bottoms[Data as usize] + bytes;
    1
}
