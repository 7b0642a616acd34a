//! What happens at a landmark: native code is entered, or the place gets hotter and is compiled.

use nga_host::Cell;
use nga_host::internal::{Opcode, Storage};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::context::{NO_UNIT, RETURNED};
use super::crossing::{self, Extents};
use super::ir::{Operand, Reason, Stack, Transfer};
use super::survey::{Code, Sizes, TINY};
use super::translate::{Argument, Request, Surroundings};
use super::tuning::Tuning;
use super::units::{DoorId, FutileExits, Unit, UnitId, Units};
use crate::buffers::{PRINTER, READERS, WRITER};
use crate::runner::Rest;
use crate::shortcuts::Shortcuts;
use crate::state::EngineState;

/// How near the top of a stack an xt must be for a loop to be compiled for it.
const ARGUMENTS: usize = 4;
/// With this many doors at one address, no more units are compiled there for particular xts.
const MOST_DOORS: usize = 200;
/// A tiny word or a combinator must get this many times as hot as other code.
const PATIENCE: u32 = 6;
/// What an exit costs, with the steps until native code is entered again.
const EXIT_COST: i64 = 1000;

/// How the machine has come to a place where a unit may start, or have a door.
#[derive(Clone, Copy, PartialEq)]
pub enum Landmark {
    /// Any other jump or return. Only a door is looked for.
    Passing,
    /// A call, or the start of a run.
    Call,
    /// A jump backward.
    Loop,
    /// Native code has returned to here.
    Return,
    /// Native code has called or jumped to here.
    Demand,
}

impl Landmark {
    /// A loop gets hot before the words that it calls, so that they are inlined and not compiled.
    fn heat(self) -> u32 {
        match self {
            Self::Passing => 0,
            Self::Call | Self::Return => 1,
            Self::Loop => 4,
            Self::Demand => 32,
        }
    }
}

/// Where native code has left the machine.
pub enum Pause {
    /// At a landmark, in which native code is to be tried again.
    At(Landmark),
    /// Before a bundle that is for the interpreter.
    Between,
    /// Before these opcodes of a bundle.
    Within(Rest),
    /// The same, but native code can go on at a door once the first of them has run.
    Device(Rest, DoorId),
    /// The address stack is empty.
    Returned,
}

/// All of the tier that a short run does without.
pub struct Compiler {
    pub units: Units,
    pub budget: Budget,
    tuning: Tuning,
    heat: FxHashMap<Cell, u32>,
    /// The devices that the units were compiled for.
    slots: Vec<(Cell, Cell)>,
    shortcuts: Shortcuts,
}

impl Compiler {
    pub fn new(memory_size: usize, tuning: Tuning) -> Option<Self> {
        let budget = if tuning.is_eager { Budget::unlimited() } else { Budget::default() };
        let (heat, slots, shortcuts) = Default::default();
        Some(Self { units: Units::new(memory_size)?, budget, tuning, heat, slots, shortcuts })
    }

    /// Discards all units if they were compiled for other devices.
    pub fn adopt_devices(&mut self, state: &mut EngineState, surroundings: Surroundings) {
        if self.slots != surroundings.slots || self.shortcuts != *surroundings.shortcuts {
            self.units.clear(&mut state.code);
            (self.slots, self.shortcuts) = (surroundings.slots.to_vec(), *surroundings.shortcuts);
        }
    }

    /// Runs native code from `ip`, if there is any or the place has become hot enough for it.
    pub fn arrive(&mut self, landmark: Landmark, state: &mut EngineState) -> Option<Pause> {
        let storage = state.plain.storage();
        if storage.arrived || storage.address.depth == 0 || !self.has_fuel(state) {
            return None;
        }
        self.units.discard_outdated(&mut state.code);
        self.budget.pay_for_trying(self.units.doors_at(state.plain.ip).len());
        // Native code cannot use a door, so it needs a unit even where one is open.
        let door = match (landmark != Landmark::Demand).then(|| self.open_door(state)).flatten() {
            Some(door) => door,
            None if self.heat_up(landmark, state).is_none() && landmark != Landmark::Demand => {
                return None;
            }
            None => self.open_door(state)?,
        };
        self.units.executable.context.suspended_stack = 0;
        self.visit(door, state)
    }

    /// Goes on after a device, with the native callers that were waiting, if all is as they expect
    /// and such visits pay.
    pub fn resume(&mut self, door: DoorId, state: &mut EngineState) -> Option<Pause> {
        let unit = self.units.get(door.unit)?;
        let is_undisturbed = !state.is_redirected && state.code.pins.hold() && self.has_fuel(state);
        let fits =
            crossing::fits(&unit.doors.get(door.door)?.door, unit.nesting, &Extents::of(state));
        if is_undisturbed && fits && self.budget.may_scout() {
            self.visit(door, state)
        } else {
            None
        }
    }

    /// The last bundles that there is fuel for are left to the interpreter.
    #[inline]
    pub fn has_fuel(&self, state: &EngineState) -> bool {
        state.plain.fuel >= 2 * self.tuning.fuel_reserve as u64
    }

    /// Of the open doors at `ip`, the one that knows most about the stacks.
    fn open_door(&self, state: &mut EngineState) -> Option<DoorId> {
        let doors = self.units.doors_at(state.plain.ip);
        if doors.is_empty() || self.units.is_refused {
            return None;
        }
        let (extents, storage) = (Extents::of(state), &*state.plain.storage());
        let code = Code { memory: &storage.memory, kinds: &state.code.kinds };
        let candidates = doors.iter().filter_map(|&id| {
            let unit = self.units.get(id.unit)?;
            let door = &unit.doors[id.door].door;
            let constants =
                || door.snapshot.slots.iter().filter(|it| matches!(it.value, Operand::Constant(_)));
            // A loop that would call its quotation by a computed call is better compiled for it.
            let is_too_general = || {
                let knows =
                    |xt: Argument| constants().any(|it| it.value == Operand::Constant(xt.xt));
                unit.has_computed_calls
                    && doors.len() < MOST_DOORS
                    && self.units.lessons.loop_heads.contains(&door.snapshot.ip)
                    && !xts_on_stacks(storage, code).all(knows)
            };
            let is_open = crossing::is_open(door, unit.nesting, &extents, storage);
            (is_open && !is_too_general()).then(|| (constants().count(), id))
        });
        candidates.max_by_key(|&(constants, _)| constants).map(|(_, id)| id)
    }

    fn heat_up(&mut self, landmark: Landmark, state: &mut EngineState) -> Option<UnitId> {
        let entry = state.plain.ip;
        if landmark == Landmark::Passing || entry as usize >= state.plain.memory().len() {
            return None;
        }
        let heat = self.heat.entry(entry).or_default();
        *heat = heat.saturating_add(landmark.heat());
        if *heat < self.tuning.hot || !self.budget.may_compile() {
            return None;
        }
        let storage = &*state.plain.storage();
        let code = Code { memory: &storage.memory, kinds: &state.code.kinds };
        let mut arguments: Vec<_> = xts_on_stacks(storage, code).collect();
        let is_combinator = arguments.iter().any(|it| it.stack == Stack::Data && it.above == 0);
        let is_tiny = || Sizes::default().of(entry, code, &self.units.lessons) <= TINY;
        // These are best inlined into their callers, which get some time to become hot.
        let is_minor = match landmark {
            Landmark::Call => is_combinator || is_tiny(),
            Landmark::Return => is_tiny(),
            _ => false,
        };
        if is_minor && *heat < PATIENCE * self.tuning.hot && !self.tuning.is_eager {
            return None;
        }
        *heat = 0;
        if landmark == Landmark::Demand
            || landmark == Landmark::Call && !is_combinator
            || self.units.doors_at(entry).len() >= MOST_DOORS
        {
            arguments.clear();
        }
        if arguments.is_empty() && self.units.executable.published(entry).is_some() {
            return None;
        }
        self.compile(Request { entry, arguments, ..Request::default() }, state)
    }

    fn compile(&mut self, request: Request, state: &mut EngineState) -> Option<UnitId> {
        let surroundings = Surroundings { slots: &self.slots, shortcuts: &self.shortcuts };
        self.units.compile(request, (state, surroundings), (&self.tuning, &mut self.budget))
    }

    /// Runs native code from a door that is open.
    #[allow(unsafe_code)]
    fn visit(&mut self, id: DoorId, state: &mut EngineState) -> Option<Pause> {
        let (fuel, extents) = (state.plain.fuel, Extents::of(state));
        let (executable, unit) = self.units.with_executable(id.unit)?;
        let placed = &unit.doors[id.door];
        crossing::enter(
            &placed.door,
            &extents,
            self.tuning.fuel_reserve,
            &mut executable.context,
            state,
        );
        // SAFETY: the executable holds only what `Units::compile` made for this machine. The caller has
        // checked the door, and `resume` that nothing has run since the exit whose stack it goes on
        // with. `enter` has just pointed the context at the arrays of `state`, which is borrowed.
        unsafe { executable.run(unit.offset + placed.offset) };
        state.is_redirected = false;

        let context = &self.units.executable.context;
        let exit = self.units.exit(context.exit);
        match exit {
            Some((_, exit)) => crossing::leave(&exit.snapshot, context, state),
            None => crossing::leave_between_units(context, state),
        }
        let bundles = fuel - state.plain.fuel;
        state.native_bundles += bundles;
        self.budget.note_visit(bundles);
        let Some((unit, exit)) = exit else {
            debug_assert!(matches!(context.exit, NO_UNIT | RETURNED));
            return Some(match context.exit {
                NO_UNIT => Pause::At(Landmark::Demand),
                _ if state.plain.address_stack().is_empty() => Pause::Returned,
                _ => Pause::At(Landmark::Return),
            });
        };
        let (reason, rest) =
            (exit.reason, exit.snapshot.rest.and_then(|it| Opcode::unpack(it).ok()));
        if let (Reason::Device(block), Some(rest)) = (reason, rest) {
            let door = self.units.get(unit)?.doors.iter().position(|door| door.block == block)?;
            return Some(Pause::Device(rest, DoorId { unit, door }));
        }
        self.learn_from_exit(unit, reason, state);
        Some(rest.map_or(Pause::Between, Pause::Within))
    }

    /// Compiles a unit again if it keeps taking exits that this would do away with.
    fn learn_from_exit(&mut self, id: UnitId, reason: Reason, state: &mut EngineState) {
        let Some(unit) = self.units.get_mut(id) else { return };
        let is_due = match reason {
            Reason::Unexplored | Reason::Shallow => {
                unit.waste += EXIT_COST;
                unit.waste > unit.cost / 8 || self.tuning.is_eager
            }
            Reason::Window(transfer) => {
                let windows = match transfer {
                    Transfer::Read => 0..=READERS - 1,
                    Transfer::Write => WRITER..=WRITER,
                    Transfer::Print => PRINTER..=PRINTER,
                };
                let served = windows.map(|window| state.buffers.served(window)).sum();
                let futile = &mut unit.futile_exits[transfer as usize];
                let count = if served == futile.served { futile.count + 1 } else { 0 };
                *futile = FutileExits { served, count };
                count > self.tuning.hot
            }
            Reason::MarkedCell => {
                let address = state.plain.data_stack().last().copied().unwrap_or(-1);
                return self.units.note_marked_store(address, &mut state.code);
            }
            Reason::Unusual | Reason::Device(_) => false,
        };
        if is_due
            && self.budget.may_compile()
            && let Some(Unit { mut request, .. }) = self.units.discard(id)
        {
            match reason {
                Reason::Shallow => request.is_cautious = true,
                Reason::Window(transfer) => request.shunned.push(transfer),
                _ => {}
            }
            self.compile(request, state);
        }
    }
}

/// The values near the tops of the stacks that look like xts.
fn xts_on_stacks(storage: &Storage, code: Code) -> impl Iterator<Item = Argument> {
    let stacks = [(Stack::Data, &storage.data), (Stack::Address, &storage.address)];
    stacks.into_iter().flat_map(move |(stack, cells)| {
        let near_top = cells.cells[1..=cells.depth].iter().rev().take(ARGUMENTS).zip(0..);
        let xts = near_top.filter(move |&(&n, _)| code.is_xt(n));
        xts.map(move |(&xt, above)| Argument { stack, above, xt })
    })
}
