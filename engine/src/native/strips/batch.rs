//! Writing several strips at once, since it takes the system long to make any code executable.

use dynasmrt::DynamicLabel;
use nga_host::Cell;
use rustc_hash::FxHashSet;

use super::cache::{Cache, Value};
use super::visit::Exit;
use crate::native::context::Home;
use crate::native::executable::Executable;
use crate::native::generate::{self, ADDRESS, Assembler, TOP};
use crate::native::ir::Operand::{self, Constant};
use crate::native::ir::{Check, Operation, Place, Stack};
use crate::native::survey::Code;

/// No opcode needs more registers than this for its operands and its results.
const REGISTERS_OF_AN_OPCODE: u32 = 5;

/// All that strips are made from.
#[derive(Clone, Copy)]
pub struct Material<'a> {
    pub code: Code<'a>,
    pub watch: Option<Cell>,
    /// The cells that have changed under a strip. A literal there is read each time it runs.
    pub rewritten: &'a FxHashSet<Cell>,
    /// The most bundles of a strip.
    pub longest: i32,
    /// It holds the strips of earlier batches.
    pub executable: &'a Executable,
}

/// The machine at some point of a strip.
#[derive(Clone, Copy)]
pub struct Point {
    pub ip: Cell,
    /// The opcodes of the bundle that have yet to run.
    pub rest: Cell,
    /// How many bundles have begun since the head.
    pub bundles: i32,
    pub data: Cache,
    pub addresses: Cache,
}

/// What happens at a point that a strip branches off to.
#[derive(Clone, Copy)]
pub enum Sideline {
    /// The machine is handed back, between two bundles or before the point's `rest`.
    Exit(Exit),
    /// A `zr` finds a 0.
    Return,
    /// A `cc` finds a true flag.
    Call,
}

/// A strip has been written to its end.
pub struct Ended;
pub type Flow<T = ()> = Result<T, Ended>;

pub struct Batch<'a> {
    pub material: Material<'a>,
    pub assembler: Assembler,
    pub point: Point,
    /// Whether the point lies on the main line of a strip.
    pub is_on_main_line: bool,
    /// The registers that the present opcode has taken, a bit each.
    taken: u32,
    heads: FxHashSet<Cell>,
    sidelines: Vec<(DynamicLabel, Point, Sideline)>,
    /// The cells that the last strip was made from.
    pub copied: Vec<Cell>,
    /// The addresses that the strips so far are known to go on at.
    pub successors: Vec<Cell>,
    pub bundles: usize,
    /// Where a strip goes that finds no fuel at its head.
    out_of_fuel: DynamicLabel,
}

impl Point {
    fn at_head(ip: Cell) -> Self {
        let (mut data, addresses) = (Cache::new(Stack::Data, 0), Cache::new(Stack::Address, 1));
        data.add_below(TOP);
        Self { ip, rest: 0, bundles: 0, data, addresses }
    }

    pub fn cache(&mut self, stack: Stack) -> &mut Cache {
        if stack == Stack::Data { &mut self.data } else { &mut self.addresses }
    }
}

impl<'a> Batch<'a> {
    pub fn new(material: Material<'a>) -> Self {
        let mut assembler = Assembler::new();
        Self {
            material,
            out_of_fuel: assembler.new_label(),
            assembler,
            point: Point::at_head(0),
            is_on_main_line: true,
            taken: 0,
            heads: Default::default(),
            sidelines: Vec::with_capacity(256),
            copied: Vec::new(),
            successors: Vec::new(),
            bundles: 0,
        }
    }

    /// Whether a strip starts at an address, in this batch or an earlier one.
    pub fn is_head(&self, address: Cell) -> bool {
        self.material.executable.published(address).is_some() || self.heads.contains(&address)
    }

    /// Adds the strip that starts at an address, and gives its offset. Its exits wait for the end of
    /// the batch, where they are out of the processor's way.
    pub fn add(&mut self, head: Cell) -> usize {
        let (offset, mut next) = (self.assembler.offset(), self.sidelines.len());
        self.copied.clear();
        self.heads.insert(head);
        self.assembler.guard(Check::Fuel(0), self.out_of_fuel);
        (self.point, self.is_on_main_line) = (Point::at_head(head), true);
        let Err(Ended) = self.follow();
        self.is_on_main_line = false;
        while let Some(&(label, point, sideline)) = self.sidelines.get(next) {
            if matches!(sideline, Sideline::Exit(_)) {
                next += 1;
            } else {
                self.sidelines.swap_remove(next);
                self.write_sideline(label, point, sideline);
            }
        }
        offset
    }

    pub fn finish(mut self) -> Option<Vec<u8>> {
        while let Some((label, point, sideline)) = self.sidelines.pop() {
            self.write_sideline(label, point, sideline);
        }
        self.assembler.bind(self.out_of_fuel);
        self.assembler.exit(Exit::AtHead.number());
        self.assembler.finish()
    }

    fn write_sideline(&mut self, label: DynamicLabel, point: Point, sideline: Sideline) {
        self.assembler.bind(label);
        self.point = point;
        self.begin_opcode();
        match sideline {
            Sideline::Exit(exit) => _ = self.exit(exit),
            Sideline::Return => _ = self.return_for_zero(),
            Sideline::Call => _ = self.call_for_flag(),
        }
    }

    /// The label of a sideline that starts from the present point.
    pub fn sideline(&mut self, sideline: Sideline) -> DynamicLabel {
        let label = self.assembler.new_label();
        self.sidelines.push((label, self.point, sideline));
        label
    }

    /// Exits before the present opcode unless a check passes.
    pub fn guard(&mut self, check: Check<Home>) {
        let label = self.sideline(Sideline::Exit(Exit::Within(self.point.rest)));
        self.assembler.guard(check, label);
    }

    pub fn exit(&mut self, exit: Exit) -> Ended {
        self.settle(Constant(self.point.ip));
        self.assembler.exit(exit.number());
        Ended
    }

    /// Goes on with the strip at an address, which lies in memory.
    pub fn jump_to_strip(&mut self, address: Value) -> Ended {
        if let Constant(address) = address {
            self.successors.push(address);
        }
        self.settle(address);
        self.assembler.go_to_unit(None, false);
        Ended
    }

    /// Leaves the stacks as they are between strips, pays the fuel, and sets where the machine is.
    fn settle(&mut self, address: Value) {
        let top = self.point.data.get(0);
        self.point.addresses.settle(0, &mut self.assembler);
        self.point.data.settle(1, &mut self.assembler);
        if self.point.bundles != 0 {
            self.assembler.spend(self.point.bundles);
        }
        // Either value may be in the register that the other is to get.
        match top {
            Some(top) if top != Operand::Value(ADDRESS) => {
                self.assembler.copy(ADDRESS, address);
                self.assembler.copy(TOP, top);
            }
            Some(top) if address != Operand::Value(TOP) => {
                self.assembler.copy(TOP, top);
                self.assembler.copy(ADDRESS, address);
            }
            Some(top) => {
                self.assembler.copy(Home::TEMPORARY, top);
                self.assembler.copy(ADDRESS, address);
                self.assembler.copy(TOP, Operand::Value(Home::TEMPORARY));
            }
            None => {
                self.assembler.copy(ADDRESS, address);
                self.assembler.define(TOP, Operation::Load(Place::on(Stack::Data, 0)));
            }
        }
    }
}

/// The registers, and the values in them.
impl Batch<'_> {
    /// Stores the lowest values until any opcode has registers enough.
    pub fn begin_opcode(&mut self) {
        let Point { data, addresses, .. } = &mut self.point;
        loop {
            self.taken = data.registers() | addresses.registers();
            if self.taken.count_ones() + REGISTERS_OF_AN_OPCODE <= generate::GENERAL.len() as u32 {
                return;
            }
            let fuller =
                if addresses.count() > data.count() { &mut *addresses } else { &mut *data };
            fuller.store_lowest(&mut self.assembler);
        }
    }

    fn free_register(&mut self) -> Home {
        let mut free = generate::GENERAL.iter().filter(|&&number| self.taken >> number & 1 == 0);
        let &number = free.next().expect("`begin_opcode` has freed enough");
        self.taken |= 1 << number;
        Home(number)
    }

    /// Carries out an operation into a register of its own.
    pub fn define(&mut self, operation: Operation<Home>) -> Home {
        let home = self.free_register();
        self.assembler.define(home, operation);
        home
    }

    pub fn in_register(&mut self, value: Value) -> Home {
        match value {
            Operand::Value(home) => home,
            Constant(n) => self.define(Operation::Constant(n)),
        }
    }

    /// The top value of a stack if none is `above` it, or the second if one is.
    pub fn peek(&mut self, stack: Stack, above: usize) -> Value {
        loop {
            if let Some(value) = self.point.cache(stack).get(above) {
                return value;
            }
            let place = self.point.cache(stack).place_below();
            let home = self.define(Operation::Load(place));
            self.point.cache(stack).add_below(home);
        }
    }

    pub fn pop(&mut self, stack: Stack) -> Value {
        let value = self.peek(stack, 0);
        self.point.cache(stack).discard(1);
        value
    }

    pub fn push(&mut self, stack: Stack, value: Value) {
        self.point.cache(stack).push(value, &mut self.assembler);
    }
}
