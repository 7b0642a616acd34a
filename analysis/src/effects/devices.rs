//! The stack effects of the devices' operations, as `docs/machine.md` lists them.

use nga_host::Cell;
use retro_source::dialect::devices::Device;

use super::effect::Effect;

/// An image reports an error by invoking this slot, which no machine has.
pub(super) const FAILING_SLOT: Cell = 2000;

/// What an operation does.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Plain(Effect),
    /// It leaves a flag on top.
    Test(Effect),
    /// It tells how deep the float stack is.
    Measure,
    /// It ends the run, or empties the stacks.
    Stop,
}

/// The operation of a device that has only one, and so takes no number.
pub(super) fn only_operation(device: Device) -> Option<Operation> {
    match device {
        Device::Output | Device::Image => plain(1, 0),
        Device::Keyboard { .. } | Device::Random => plain(0, 1),
        _ => None,
    }
}

/// An operation of any other device, by its number.
pub(super) fn operation(device: Device, number: Cell) -> Option<Operation> {
    match device {
        Device::Floats { .. } => floats(number),
        Device::Files { .. } => files(number),
        Device::Scripting => scripting(number),
        Device::Unix { .. } => unix(number),
        Device::Sockets => sockets(number),
        Device::Clock => plain(0, 1),
        Device::Gopher => plain(4, 1),
        Device::Notices => plain(1, 0),
        Device::Glossary => plain(3, 0),
        Device::ErrorHandlers => plain(2, 0),
        Device::Blocks => nth(number, &[(2, 0), (2, 0), (1, 0)]),
        Device::Folders => nth(number, &[(1, 0), (0, 1), (4, 1), (1, 1)]),
        Device::Listener => nth(number, &[(1, 0), (0, 0), (0, 1), (1, 0), (0, 0)]),
        Device::Terminal => nth(number, &[(0, 2), (0, 0), (0, 0), (0, 0), (0, 0)]),
        Device::Cores => nth(number, &[(1, 0), (2, 0), (1, 0), (0, 0), (1, 0), (1, 1), (2, 0)]),
        Device::Unsigned => nth(number, &[(0, 0), (3, 2)]),
        _ => None,
    }
}

fn plain(takes: usize, leaves: usize) -> Option<Operation> {
    Some(Operation::Plain(Effect::of_data(takes, leaves)))
}

/// From what each operation takes and leaves, in the order of their numbers.
fn nth(number: Cell, operations: &[(usize, usize)]) -> Option<Operation> {
    let &(takes, leaves) = operations.get(usize::try_from(number).ok()?)?;
    plain(takes, leaves)
}

fn floats(number: Cell) -> Option<Operation> {
    let (data, (takes, leaves)) = match number {
        0 | 1 => (Effect::of_data(1, 0), (0, 1)),
        2 => (Effect::of_data(0, 1), (1, 0)),
        3 => (Effect::of_data(1, 0), (1, 0)),
        4..=7 | 19 | 20 => (Effect::default(), (2, 1)),
        8..=10 | 21..=26 => (Effect::default(), (1, 1)),
        11..=14 => return Some(Operation::Test(Effect::of_data(0, 1).with_floats(2, 0))),
        15 | 29 => return Some(Operation::Measure),
        16 => (Effect::default(), (1, 2)),
        17 | 27 => (Effect::default(), (1, 0)),
        18 => (Effect::default(), (2, 2)),
        28 => (Effect::default(), (0, 1)),
        _ => return None,
    };
    Some(Operation::Plain(data.with_floats(takes, leaves)))
}

fn files(number: Cell) -> Option<Operation> {
    match number {
        0 => plain(2, 1),
        1 | 7 | 8 => plain(1, 0),
        2 | 4 | 6 | 11 => plain(1, 1),
        3 | 5 | 12 | 13 => plain(2, 0),
        9 | 10 => plain(3, 1),
        14 => plain(0, 0),
        _ => None,
    }
}

fn scripting(number: Cell) -> Option<Operation> {
    match number {
        0 | 5 => plain(0, 1),
        1 => plain(2, 1),
        2 | 9 | 10 => plain(1, 0),
        3 | 4 => plain(1, 1),
        6 | 7 => plain(0, 0),
        8 => Some(Operation::Stop),
        _ => None,
    }
}

fn unix(number: Cell) -> Option<Operation> {
    match number {
        0 | 11 | 13 | 15..=18 => plain(1, 0),
        1 | 7 | 8 | 19..=25 => plain(0, 1),
        2..=5 => plain(number as usize - 1, 1),
        6 => Some(Operation::Stop),
        9 | 14 => plain(2, 0),
        10 => plain(2, 1),
        12 => plain(3, 0),
        _ => None,
    }
}

fn sockets(number: Cell) -> Option<Operation> {
    match number {
        0 | 9 => plain(2, 0),
        1 => plain(0, 1),
        2 | 3 | 6 => plain(2, 2),
        4 | 5 => plain(1, 2),
        7 => plain(3, 2),
        8 => plain(1, 0),
        _ => None,
    }
}
