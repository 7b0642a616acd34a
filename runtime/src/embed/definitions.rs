//! The words whose code the host lays down: those of closures, and those that an error cut short.
//!
//! Such a word hands the host a number. That comes from the word's name, so a saved image finds its
//! closures again when they are defined anew.

use std::sync::Arc;

use nga_engine::Machine;
use nga_host::{Cell, Trap};
use retro_source::Source;

use crate::devices::meter::Meter;
use crate::fault::Fault;
use crate::program::{Form, Program};
use crate::report::Report;
use crate::session::host::{CLOSURE_SLOT, Host};

/// `liliii..`, which hands a number to a slot, and `re......`.
const INVOKE: Cell = Cell::from_le_bytes([1, 1, 29, 0]);
const RETURN: Cell = 10;
/// The number that stands for each definition that was cut short.
const UNFINISHED: Cell = 0;
/// The host's own few tokens do not spend the program's fuel. This much is plenty for them.
const FUEL: u64 = 10_000_000;

/// Gives a new session the one closure that it always has.
pub fn equip(host: &mut Host) {
    let cause = "this word's definition was cut short by an error; define it again";
    host.closures.insert(UNFINISHED, Arc::new(|_, _| Err(Fault::Cause(cause.into()))));
}

/// Makes a word of this name that calls a closure, and gives the number that the closure must have.
pub fn define(host: &mut Host, machine: &mut Machine, name: &str) -> Option<Cell> {
    if name.is_empty() || name.contains(|it: char| it.is_whitespace() || it.is_control()) {
        return None;
    }
    let [start, ending] = host.state.words.dialect.blank_definition;
    let heap = host.state.words.frontier(machine).heap;
    let is_fed = feed(host, machine, &format!("{start}{name}{ending}"));
    let xt = host.state.words.find(machine, name.as_bytes()).filter(|&xt| is_fed && xt >= heap)?;
    let number = number_of(host, name);
    aim(machine, xt, number).ok().and(Some(number))
}

/// A definition that an error has cut short would run off its end. This makes it say what is wrong.
pub fn abandon(host: &mut Host, machine: &mut Machine) {
    let (dialect, now) = (host.state.words.dialect, host.state.words.frontier(machine));
    let Some(opening) = host.state.opening.take().filter(|_| now.is_compiling) else { return };
    let xt = machine.memory().get(now.newest + 1).copied();
    if let Some(xt) = xt.filter(|_| now.newest != opening.before.newest) {
        let [_, ending] = dialect.blank_definition;
        feed(host, machine, ending);
        aim(machine, dialect.style.cell_of(xt), UNFINISHED).ok();
    }
    host.state.words.stop_compiling(machine);
}

/// Feeds code of the host's own, and tells whether the image took it.
fn feed(host: &mut Host, machine: &mut Machine, code: &str) -> bool {
    let fuel = host.state.devices.meter.left(machine);
    host.state.devices.meter = Meter::new(FUEL, machine);
    let outcome = host.feed_file(machine, &Program::new(Source::new("<Rust>", code), Form::Plain));
    host.state.devices.meter = Meter::new(fuel, machine);
    host.state.devices.console.reports.retain(Report::is_warning);
    outcome.is_ok()
}

/// Overwrites the code at an address with a call to the closure that has this number.
fn aim(machine: &mut Machine, address: Cell, number: Cell) -> Result<(), Trap> {
    let mut code = (0..).zip([INVOKE, number, CLOSURE_SLOT, RETURN]);
    code.try_for_each(|(offset, cell)| machine.store(address.wrapping_add(offset), cell))
}

/// The name's hash, by FNV-1a, or else the next number that no other name has taken.
fn number_of(host: &mut Host, name: &str) -> Cell {
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let mut number = name.bytes().fold(0x811c_9dc5, mix) as Cell;
    while number == UNFINISHED
        || **host.bridge.names.entry(number).or_insert_with(|| name.into()) != *name
    {
        number = number.wrapping_add(1);
    }
    number
}
