//! The units that have been compiled for a machine, and discarding those that go stale.

use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::context::Home;
use super::executable::Executable;
use super::generate::{Generated, Generator, PlacedDoor};
use super::ir::Exit;
use super::survey::{Code, Lessons};
use super::translate::{self, Request, Source, Surroundings, Translation};
use super::tuning::Tuning;
use crate::code_map::{self, CodeMap, Pins, UNSEEN, VARIABLE};
use crate::state::EngineState;

/// An exit's number holds that of its unit above this many bits.
const EXIT_BITS: u32 = 16;
const MOST_UNITS: usize = 8192;

/// The place of a unit in the list. It is not used again until all units are discarded.
pub type UnitId = usize;

pub struct Unit {
    pub request: Request,
    /// Where its code starts in the executable.
    pub offset: usize,
    pub exits: Vec<Exit<Home>>,
    pub doors: Vec<PlacedDoor>,
    pub nesting: i32,
    pub has_computed_calls: bool,
    /// What it cost to compile, and what its exits have cost that compiling it again would avoid.
    pub cost: i64,
    pub waste: i64,
    /// For each kind of transfer.
    pub futile_exits: [FutileExits; 3],
    /// Both are sorted.
    copied: Vec<Cell>,
    variables: Vec<Cell>,
}

/// How many exits a unit has taken for some windows, since those last served a byte.
#[derive(Default)]
pub struct FutileExits {
    pub count: u32,
    /// All that those windows have served.
    pub served: u64,
}

#[derive(Clone, Copy)]
pub struct DoorId {
    pub unit: UnitId,
    /// Its place among that unit's doors.
    pub door: usize,
}

pub struct Units {
    pub executable: Executable,
    pub lessons: Lessons,
    /// Whether the system has refused to make code executable, so that none may run.
    pub is_refused: bool,
    list: Vec<Option<Unit>>,
    /// The doors between two bundles, by address, the newest last.
    doors: FxHashMap<Cell, Vec<DoorId>>,
}

impl Units {
    pub fn new(memory_size: usize) -> Option<Self> {
        let (executable, lessons) = (Executable::new(memory_size)?, Lessons::default());
        Some(Self {
            executable,
            lessons,
            is_refused: false,
            list: Vec::new(),
            doors: Default::default(),
        })
    }

    pub fn get(&self, unit: UnitId) -> Option<&Unit> {
        self.list.get(unit)?.as_ref()
    }

    pub fn get_mut(&mut self, unit: UnitId) -> Option<&mut Unit> {
        self.list.get_mut(unit)?.as_mut()
    }

    pub fn with_executable(&mut self, unit: UnitId) -> Option<(&mut Executable, &Unit)> {
        Some((&mut self.executable, self.list.get(unit)?.as_ref()?))
    }

    pub fn doors_at(&self, address: Cell) -> &[DoorId] {
        self.doors.get(&address).map_or(&[], Vec::as_slice)
    }

    /// The exit that has this number, and its unit.
    pub fn exit(&self, number: u32) -> Option<(UnitId, &Exit<Home>)> {
        let unit = (number >> EXIT_BITS) as usize;
        Some((unit, self.get(unit)?.exits.get(number as usize % (1 << EXIT_BITS))?))
    }

    /// Compiles a unit, unless that fails. Others may be discarded for it.
    pub fn compile(
        &mut self,
        mut request: Request,
        (state, surroundings): (&mut EngineState, Surroundings),
        (tuning, budget): (&Tuning, &mut Budget),
    ) -> Option<UnitId> {
        let watch = state.plain.storage().watch;
        let code = Code { memory: state.plain.memory(), kinds: &state.code.kinds };
        let source = Source { request: &request, code, watch, surroundings, tuning };
        let (mut translation, mut work) = translate::translate(source, &mut self.lessons);
        if !request.arguments.is_empty()
            && translation.as_ref().is_some_and(|it| !it.needs_arguments && !it.has_computed_calls)
        {
            let general = Request { arguments: Vec::new(), ..request.clone() };
            let (other, more) =
                translate::translate(Source { request: &general, ..source }, &mut self.lessons);
            (translation, work, request) = (other, work + more, general);
        }
        let generated = translation.as_ref().and_then(|it| self.generate(it));
        let cost = budget.pay_for_unit(work, generated.as_ref().map_or(0, |it| it.code.len()));
        let (translation, Generated { code, exits, doors }) = (translation?, generated?);
        if self.list.len() == MOST_UNITS || !self.executable.has_room_for(&code) {
            self.clear(&mut state.code);
            return None;
        }
        let offset = self.executable.append(&code);
        self.is_refused |= offset.is_none();
        let Translation { copied, variables, nesting, has_computed_calls, .. } = translation;
        let (offset, waste) = (offset?, 0);
        let unit = Unit {
            request,
            offset,
            exits,
            doors,
            nesting,
            has_computed_calls,
            cost,
            waste,
            futile_exits: Default::default(),
            copied,
            variables,
        };
        Some(self.install(unit, &mut state.code))
    }

    fn generate(&mut self, translation: &Translation) -> Option<Generated> {
        let first_exit = (self.list.len() as u32) << EXIT_BITS;
        let mut link_of = |address| self.executable.link_of(address);
        let generated = Generator::new(&translation.graph, &mut link_of).generate(first_exit)?;
        (generated.exits.len() < 1 << EXIT_BITS).then_some(generated)
    }

    fn install(&mut self, unit: Unit, map: &mut CodeMap) -> UnitId {
        let (id, kinds) = (self.list.len(), &mut *map.kinds);
        for &address in &unit.copied {
            code_map::cover(kinds, &mut map.pins, address as usize);
            map.pins.copied.insert(address as usize);
        }
        for &address in &unit.variables {
            kinds[address as usize] = VARIABLE;
        }
        self.discard_outdated(map);
        for (door, PlacedDoor { door: placed, .. }) in unit.doors.iter().enumerate() {
            if placed.snapshot.rest.is_none() {
                self.doors.entry(placed.snapshot.ip).or_default().push(DoorId { unit: id, door });
            }
        }
        if unit.request.arguments.is_empty() {
            self.executable.publish(unit.request.entry, unit.offset);
        }
        self.list.push(Some(unit));
        id
    }

    /// Calls of the unit then find none, so its callers can stay.
    pub fn discard(&mut self, id: UnitId) -> Option<Unit> {
        let unit = self.list.get_mut(id)?.take()?;
        if self.executable.published(unit.request.entry) == Some(unit.offset) {
            self.executable.publish(unit.request.entry, 0);
        }
        for placed in &unit.doors {
            if let Some(doors) = self.doors.get_mut(&placed.door.snapshot.ip) {
                doors.retain(|door| door.unit != id);
            }
        }
        Some(unit)
    }

    /// Discards the units that rely on a cell which has changed, or has stopped being a variable.
    pub fn discard_outdated(&mut self, map: &mut CodeMap) {
        let pins = &mut map.pins;
        if pins.hold() {
            return;
        }
        let has_any = |cells: &[Cell], changed: &[usize]| {
            changed.iter().any(|&address| cells.binary_search(&(address as Cell)).is_ok())
        };
        for id in 0..self.list.len() {
            if let Some(Unit { copied, variables, .. }) = self.get(id)
                && (has_any(copied, &pins.rewritten) || has_any(variables, &pins.released))
            {
                self.discard(id);
            }
        }
        pins.rewritten.drain(..).for_each(|address| self.lessons.note_rewrite(address as Cell));
        pins.released.clear();
    }

    /// Native code has left a store to the interpreter, because of the cell's kind. A variable stops
    /// being one. A steady cell counts as rewritten, even if it is to get the same value.
    pub fn note_marked_store(&mut self, address: Cell, map: &mut CodeMap) {
        if self.lessons.steady.contains(&address) {
            map.forget(address as usize, 1);
        }
        if let Some(kind @ &mut VARIABLE) = map.kinds.get_mut(address as usize) {
            *kind = UNSEEN;
            map.pins.released.push(address as usize);
            self.lessons.note_alias(address);
        }
    }

    pub fn clear(&mut self, map: &mut CodeMap) {
        for id in 0..self.list.len() {
            self.discard(id);
        }
        self.list.clear();
        self.executable.clear();
        map.pins = Pins { forgotten: map.pins.forgotten.take(), ..Pins::default() };
    }
}
