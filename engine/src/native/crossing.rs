//! Carrying the machine's state into native code through a door, and back out through an exit.

use nga_host::Cell;
use nga_host::internal::Storage;

use super::context::{Context, Home};
use super::generate;
use super::ir::{Door, Operand, SlotValue, Snapshot, Stack};
use crate::floats::{self, Floats};
use crate::state::EngineState;

/// Native code is given at most this much fuel, so that its counter cannot overflow.
const MOST_FUEL: u64 = 1 << 62;

/// The depth of each stack, and the highest depth that its pointer may stand for.
pub struct Extents {
    depths: [i32; 4],
    ceilings: [i32; 4],
}

impl Extents {
    pub fn of(state: &mut EngineState) -> Self {
        state.floats.main.allocate();
        state.floats.second.allocate();
        let (Storage { data, address, .. }, floats) = (state.plain.storage(), &state.floats);
        let depths = [data.depth, address.depth, floats.main.depth, floats.second.depth];
        let for_floats = floats::DEEPEST as i32 - Stack::MARGIN;
        let ceilings =
            [data.limit as i32 - Stack::MARGIN, address.limit as i32, for_floats, for_floats];
        Self { depths: depths.map(|depth| depth as i32), ceilings }
    }

    /// The depth at which a stack has this position, if its top has that which a snapshot gives.
    fn depth_at(&self, snapshot: &Snapshot<Home>, stack: Stack, position: i32) -> i32 {
        self.depths[stack as usize] - snapshot.tops[stack as usize] + position
    }
}

/// Whether the stacks are as a door demands. Its unit takes the address stack up to `nesting`.
pub fn is_open(door: &Door<Home>, nesting: i32, extents: &Extents, storage: &Storage) -> bool {
    let holds = |slot: &SlotValue<Home>| {
        let Operand::Constant(n) = slot.value else { return true };
        let stack = if slot.stack == Stack::Data { &storage.data } else { &storage.address };
        let depth = extents.depth_at(&door.snapshot, slot.stack, slot.position);
        depth > 0 && stack.cells[depth as usize] == n
    };
    door.snapshot.slots.iter().all(holds) && fits(door, nesting, extents)
}

/// Whether each stack is as deep as a door demands, and has the room.
pub fn fits(door: &Door<Home>, nesting: i32, extents: &Extents) -> bool {
    Stack::ALL.into_iter().all(|stack| {
        let (index, highest) = (stack as usize, if stack == Stack::Address { nesting } else { 0 });
        extents.depths[index] >= door.least_depths[index]
            && extents.depth_at(&door.snapshot, stack, highest) <= extents.ceilings[index]
    })
}

/// Fills the context for a door that is open, and takes from the machine the fuel that it passes on.
pub fn enter(
    door: &Door<Home>,
    extents: &Extents,
    reserve: i32,
    context: &mut Context,
    state: &mut EngineState,
) {
    for &SlotValue { stack, position, value } in &door.snapshot.slots {
        if let Operand::Value(home) = value {
            let depth = extents.depth_at(&door.snapshot, stack, position);
            context.homes[home.index()] = read(state, stack, depth as usize);
        }
    }
    for &(address, home) in &door.variables {
        context.homes[home.index()] = state.plain.memory()[address as usize].cast_unsigned().into();
    }
    point_at_arrays(context, state);
    for stack in Stack::ALL {
        let (index, bottom) = (stack as usize, context.bottoms[stack as usize]);
        let at = |depth: i32| bottom.wrapping_add_signed((depth * stack.width()) as isize);
        context.pointers[index] = at(extents.depth_at(&door.snapshot, stack, 0));
        context.ceilings[index] = at(extents.ceilings[index]);
    }
    let fuel = (state.plain.fuel - reserve as u64).min(MOST_FUEL);
    state.plain.fuel -= fuel;
    context.fuel = fuel as i64 + i64::from(door.snapshot.debt);
}

pub fn point_at_arrays(context: &mut Context, state: &mut EngineState) {
    fn address<T>(array: &mut [T]) -> usize {
        array.as_mut_ptr().expose_provenance()
    }
    let (Storage { memory, data, address: addresses, .. }, floats) =
        (state.plain.storage(), &mut state.floats);
    context.memory = address(memory);
    context.kinds = address(&mut state.code.kinds);
    context.windows = address(&mut state.buffers.windows);
    context.bytes = address(&mut state.buffers.bytes);
    // A stack of floats has no spare element below its bottom.
    let [main, second] =
        [&mut floats.main, &mut floats.second].map(|it| address(&mut it.floats) - size_of::<f64>());
    context.bottoms = [address(&mut data.cells), address(&mut addresses.cells), main, second];
}

/// Brings the machine up to date after an exit.
pub fn leave(snapshot: &Snapshot<Home>, context: &Context, state: &mut EngineState) {
    let at_pointers = set_depths(snapshot.tops, context, state);
    for &SlotValue { stack, position, value } in &snapshot.slots {
        let bits = match value {
            Operand::Value(home) => context.homes[home.index()],
            Operand::Constant(n) => n.cast_unsigned().into(),
        };
        write(state, stack, (at_pointers[stack as usize] + position) as usize, bits);
    }
    state.plain.ip = snapshot.ip;
    state.plain.fuel =
        state.plain.fuel.wrapping_add_signed(context.fuel - i64::from(snapshot.debt));
}

/// Does the same when native code has stopped between two units.
pub fn leave_between_units(context: &Context, state: &mut EngineState) {
    let [depth, ..] = set_depths([0; 4], context, state);
    write(state, Stack::Data, depth as usize, context.homes[generate::TOP.index()]);
    state.plain.ip = context.homes[generate::ADDRESS.index()] as Cell;
    state.plain.fuel = state.plain.fuel.wrapping_add_signed(context.fuel);
}

/// Sets the depths for tops at these positions, and gives the depths at the pointers.
fn set_depths(tops: [i32; 4], context: &Context, state: &mut EngineState) -> [i32; 4] {
    let at_pointers = Stack::ALL.map(|stack| context.depth_of(stack));
    let (Storage { data, address, .. }, Floats { main, second }) =
        (state.plain.storage(), &mut state.floats);
    [data.depth, address.depth, main.depth, second.depth] =
        std::array::from_fn(|index| (at_pointers[index] + tops[index]) as usize);
    at_pointers
}

fn read(state: &mut EngineState, stack: Stack, depth: usize) -> u64 {
    match stack {
        Stack::Data => state.plain.storage().data.cells[depth].cast_unsigned().into(),
        Stack::Address => state.plain.storage().address.cells[depth].cast_unsigned().into(),
        Stack::Float => state.floats.main.floats[depth - 1].to_bits(),
        Stack::SecondFloat => state.floats.second.floats[depth - 1].to_bits(),
    }
}

fn write(state: &mut EngineState, stack: Stack, depth: usize, bits: u64) {
    match stack {
        Stack::Data => state.plain.storage().data.cells[depth] = bits as Cell,
        Stack::Address => state.plain.storage().address.cells[depth] = bits as Cell,
        Stack::Float => state.floats.main.floats[depth - 1] = f64::from_bits(bits),
        Stack::SecondFloat => state.floats.second.floats[depth - 1] = f64::from_bits(bits),
    }
}
