//! Follows every path through one word, an opcode at a time.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use nga_host::Cell;
use nga_host::internal::Opcode;
use retro_source::regions::KERNEL_END;

use super::Effects;
use super::behaviour::{Behaviour, Obstacle, Store};
use super::devices::{self, FAILING_SLOT, Operation};
use super::effect::Effect;
use super::loops::{Patience, Turn};
use super::memory::DIRECTORY;
use super::stacks::{Depths, Stacks};
use super::value::{Id, Ids, Origin, Value};

/// A walk gives up after so many opcodes.
const MOST_STEPS: usize = 200_000;
/// A word of so few opcodes is followed at each call, which keeps track of its numbers.
const TINY: usize = 16;
/// The queries for the depth of the data stack and of the address stack.
const DEPTH_QUERIES: [Cell; 2] = [-1, -2];

/// One way through the word, up to some opcode.
#[derive(Clone, Default)]
pub(super) struct Path {
    /// The last cell that was read, as on the machine.
    pub ip: Cell,
    /// What is left of the bundle, with the next opcode in the lowest byte.
    pub opcodes: u32,
    pub stacks: Stacks,
    /// The loops that it is in.
    pub turns: Vec<Turn>,
    /// The last site in the word's own code that it passed.
    pub latest_site: Cell,
    /// The site at which it left an earlier path.
    pub branch: Option<Cell>,
    /// Whether it has gone past an obstacle, only to find out if that is in a loop.
    pub is_guess: bool,
}

/// Why a path goes no further.
pub(super) enum End {
    /// It has left the word, or stopped the machine, or another path has shown all that it could.
    Done,
    Blocked(Obstacle),
}

pub(super) type Step = Result<(), End>;

/// Paths that agree in all this go on as one.
#[derive(PartialEq, Eq, Hash)]
struct Junction {
    ip: Cell,
    opcodes: u32,
    context: u64,
    depths: Depths,
    callers: usize,
    is_guess: bool,
}

pub(super) struct Walk<'w, 'a> {
    pub effects: &'w mut Effects<'a>,
    /// The word's own code.
    pub extent: Range<Cell>,
    pub patience: Patience,
    pub ids: Ids,
    pub found: Behaviour,
    /// The quotations that are handed a line which the next one overwrites.
    pub borrowers: Vec<Cell>,
    pub pending: Vec<Path>,
    junctions: HashMap<Junction, Stacks>,
    steps: usize,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(effects: &'w mut Effects<'a>, xt: Cell, patience: Patience) -> Self {
        Self {
            extent: effects.extent(xt),
            effects,
            patience,
            ids: Ids::new(),
            found: Behaviour::default(),
            borrowers: Vec::new(),
            pending: vec![Path { ip: xt.wrapping_sub(1), latest_site: xt, ..Path::default() }],
            junctions: HashMap::new(),
            steps: 0,
        }
    }

    pub fn run(mut self) -> Behaviour {
        while let Some(mut path) = self.pending.pop() {
            if let Err(End::Blocked(obstacle)) = self.follow(&mut path) {
                self.note_obstacle(&path, obstacle);
            }
        }
        self.found.is_tiny = self.steps <= TINY && self.junctions.is_empty();
        self.found
    }

    pub fn note_obstacle(&mut self, path: &Path, obstacle: Obstacle) {
        if !path.is_guess {
            self.found.obstacle = self.found.obstacle.max(Some(obstacle));
        }
    }

    /// Where a path is in the word's own code: at an instruction, or within a call.
    pub fn site(&self, path: &Path) -> Cell {
        let mut places = [path.ip].into_iter().chain(path.stacks.calls().map(|call| call.0));
        places.find(|it| self.extent.contains(it)).unwrap_or(path.latest_site)
    }

    fn follow(&mut self, path: &mut Path) -> Step {
        loop {
            self.steps += 1;
            if self.steps > MOST_STEPS {
                (self.found.is_doubtful, path.is_guess) = (true, false);
                self.pending.clear();
                return Err(End::Blocked(Obstacle::Code));
            }
            while path.opcodes == 0 {
                self.read_bundle(path)?;
            }
            let opcode =
                Opcode::numbered(path.opcodes as u8).ok_or(End::Blocked(Obstacle::Code))?;
            if open_question(&mut path.stacks, opcode).is_some() {
                self.fork(path, opcode)?;
            } else {
                path.opcodes >>= 8;
                self.execute(path, opcode)?;
            }
        }
    }

    fn read_bundle(&mut self, path: &mut Path) -> Step {
        let bundle = self.next_cell(path)?;
        // Zeros in a row are free memory, and no code.
        if bundle == 0 && self.effects.memory.at(path.ip.wrapping_add(1)) == Some(0) {
            return Err(End::Blocked(Obstacle::Code));
        }
        path.opcodes = bundle as u32;
        if self.extent.contains(&path.ip) && !path.is_guess {
            path.latest_site = path.ip;
            let depth = Some(path.stacks.depths().data);
            let noted = self.found.depths.entry(path.ip).or_insert(depth);
            *noted = depth.filter(|_| *noted == depth);
        }
        Ok(())
    }

    fn next_cell(&self, path: &mut Path) -> Result<Cell, End> {
        path.ip = path.ip.wrapping_add(1);
        self.effects.memory.at(path.ip).ok_or(End::Blocked(Obstacle::Code))
    }

    /// Goes on with one answer to what the opcode needs to know, and leaves the other for later.
    fn fork(&mut self, path: &mut Path, opcode: Opcode) -> Step {
        self.join(path)?;
        let Some(test) = open_question(&mut path.stacks, opcode) else { return Ok(()) };
        let mut other = Path { branch: Some(self.site(path)), ..path.clone() };
        other.stacks.assume(test, false);
        path.stacks.assume(test, true);
        self.pending.push(other);
        Ok(())
    }

    /// Ends a path that brings nothing new to a place, and else makes it stand for all that came there.
    pub fn join(&mut self, path: &mut Path) -> Step {
        let Path { ip, opcodes, is_guess, ref mut stacks, .. } = *path;
        let (context, depths, callers) = (stacks.context(), stacks.depths(), stacks.callers);
        match self.junctions.entry(Junction { ip, opcodes, context, depths, callers, is_guess }) {
            Entry::Vacant(entry) => _ = entry.insert(stacks.clone()),
            Entry::Occupied(mut entry) => {
                if !entry.get_mut().cover(std::mem::take(stacks), &mut self.ids) {
                    return Err(End::Done);
                }
                *stacks = entry.get().clone();
            }
        }
        Ok(())
    }

    fn execute(&mut self, path: &mut Path, opcode: Opcode) -> Step {
        let stacks = &mut path.stacks;
        match opcode {
            Opcode::Nop => {}
            Opcode::Literal => {
                let literal = self.next_cell(path)?;
                path.stacks.push(Value::Number(literal));
            }
            Opcode::Dup => {
                let top = stacks.peek(0);
                stacks.push(top);
            }
            Opcode::Drop => _ = stacks.pop(),
            Opcode::Swap => {
                let (y, x) = (stacks.pop(), stacks.pop());
                stacks.data.extend([y, x]);
            }
            Opcode::Push => {
                let held = (stacks.pop(), self.site(path));
                path.stacks.address.push(held);
            }
            Opcode::Pop => {
                let (value, _) = stacks.pop_address();
                stacks.push(value);
            }
            Opcode::Jump
            | Opcode::Call
            | Opcode::CallIf
            | Opcode::Return
            | Opcode::ReturnIfZero => {
                return self.transfer(path, opcode);
            }
            Opcode::Fetch => self.fetch(stacks),
            Opcode::Store => {
                let (address, value) = (stacks.pop(), stacks.pop());
                if let Some(variable) = address.number() {
                    self.store(path, value, Some(variable));
                }
            }
            Opcode::Divide => self.divide(stacks),
            Opcode::Halt => return Err(End::Done),
            Opcode::CountDevices => self.change(stacks, Effect::of_data(0, 1)),
            Opcode::QueryDevice => self.change(stacks, Effect::of_data(1, 2)),
            Opcode::InvokeDevice => return self.invoke(stacks),
            _ => {
                let (y, x) = (stacks.pop(), stacks.pop());
                stacks.push(Value::combine(opcode, x, y, &mut self.ids));
            }
        }
        Ok(())
    }

    /// Takes values away, and leaves unknown ones.
    pub fn change(&mut self, stacks: &mut Stacks, effect: Effect) {
        for _ in 0..effect.data.takes {
            stacks.pop();
        }
        stacks.data.extend((0..effect.data.leaves).map(|_| self.ids.unknown(Origin::Other)));
        stacks.float = stacks.float.then(effect.float);
    }

    fn divide(&mut self, stacks: &mut Stacks) {
        let (y, x) = (stacks.pop(), stacks.pop());
        match x.number().zip(y.number()).filter(|&(_, y)| y != 0) {
            Some((x, y)) => {
                stacks.data.extend([x.wrapping_rem(y), x.wrapping_div(y)].map(Value::Number))
            }
            None => self.change(stacks, Effect::of_data(0, 2)),
        }
    }

    /// A word is taken to run while nothing is being compiled.
    fn fetch(&mut self, stacks: &mut Stacks) {
        let address = stacks.pop();
        if let Some(value) = self.recall(stacks, address) {
            return stacks.push(value);
        }
        let memory = &self.effects.memory;
        let present = |address| memory.at(address).map_or(Origin::Other, Origin::Directory);
        let origin = match (address.number(), address.origin()) {
            (Some(address), _) if Some(address) == memory.compiler => {
                return stacks.push(Value::Number(0));
            }
            (Some(query), _) if DEPTH_QUERIES.contains(&query) => {
                self.found.measures = true;
                Origin::Other
            }
            (Some(address), _) if DIRECTORY.contains(&address) => present(address),
            (Some(address), _) => {
                stacks.device = memory.device_of_variable(address).or(stacks.device);
                Origin::Other
            }
            (None, Origin::Directory(address)) => present(address),
            (None, _) => Origin::Other,
        };
        stacks.push(self.ids.unknown(origin));
    }

    /// What this path has stored at an address, if that may be a quotation. Some kernels choose
    /// between two by fetching from one of two cells.
    fn recall(&mut self, stacks: &Stacks, address: Value) -> Option<Value> {
        let [first, second] = address.choices()?.map(|it| stacks.variable(it));
        match (first?, second?, address.test()) {
            (Value::Number(unless_zero), Value::Number(if_zero), Some(test)) => {
                Some(Value::either(test, unless_zero, if_zero))
            }
            (value @ Value::Number(n), _, None) => self.effects.starts_code(n).then_some(value),
            _ => Some(self.ids.unknown(Origin::FromInput)),
        }
    }

    /// Notes what is put in a variable, or in a new word if there is none.
    pub fn store(&mut self, path: &mut Path, value: Value, variable: Option<Cell>) {
        let store = Store { site: self.site(path), variable };
        let Behaviour { temporaries, stored_inputs, .. } = &mut self.found;
        match value.origin() {
            _ if path.is_guess => {}
            Origin::Temporary if !temporaries.contains(&store) => temporaries.push(store),
            Origin::Input(index) if !stored_inputs.contains(&(index, store)) => {
                stored_inputs.push((index, store));
            }
            _ => {}
        }
        let Some(variable) = variable else { return };
        path.stacks.variables.retain(|it| it.0 != variable);
        match value {
            Value::Number(n) if variable < KERNEL_END as Cell || self.effects.starts_code(n) => {
                path.stacks.variables.push((variable, value));
            }
            Value::Unknown { origin: Origin::Input(index), .. } => {
                path.stacks.variables.push((variable, Value::input(index)));
            }
            _ => {}
        }
    }

    fn invoke(&mut self, stacks: &mut Stacks) -> Step {
        let (slot, memory) = (stacks.pop(), &self.effects.memory);
        let device = match (slot.number(), slot.origin()) {
            (Some(FAILING_SLOT), _) => return Err(End::Done),
            (Some(slot), _) => memory.device_in_slot(slot),
            (None, Origin::Slot(kind)) => memory.device_of_type(kind),
            (None, Origin::Input(_)) => return Err(End::Blocked(Obstacle::Operation)),
            (None, _) => stacks.device.take(),
        };
        let device = device.ok_or(End::Blocked(Obstacle::Device))?;
        let operation = match devices::only_operation(device) {
            Some(operation) => Some(operation),
            None => {
                let number = stacks.pop().number().ok_or(End::Blocked(Obstacle::Operation))?;
                devices::operation(device, number)
            }
        };
        match operation.ok_or(End::Blocked(Obstacle::Device))? {
            Operation::Plain(effect) => self.change(stacks, effect),
            Operation::Test(effect) => {
                self.change(stacks, effect);
                stacks.pop();
                stacks.push(self.ids.flag());
            }
            Operation::Measure => {
                self.found.measures = true;
                self.change(stacks, Effect::of_data(0, 1));
            }
            Operation::Stop => return Err(End::Done),
        }
        Ok(())
    }
}

/// The value that must be known to be 0 or not, before an opcode can be followed.
fn open_question(stacks: &mut Stacks, opcode: Opcode) -> Option<Id> {
    let of_flag = |flag: Value| flag.test().filter(|_| flag.is_zero().is_none());
    let of_target = |target: Value| target.test().filter(|_| target.choices().is_some());
    match opcode {
        Opcode::ReturnIfZero => of_flag(stacks.peek(0)),
        Opcode::Jump | Opcode::Call => of_target(stacks.peek(0)),
        Opcode::CallIf => of_flag(stacks.peek(1)).or(of_target(stacks.peek(0))),
        _ => None,
    }
}
