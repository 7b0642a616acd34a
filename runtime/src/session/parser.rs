//! What an image that parses its own input tells the host of where it has got to.

use nga_engine::Machine;
use nga_host::Cell;

use super::words::Words;
use crate::report::BlockLine;

const BLOCK_BYTES: usize = 512;
const LINE_BYTES: usize = 32;
/// A token may be of any length, but a report shows only its start.
const LONGEST_TOKEN: usize = 1024;

/// The token that such an image is interpreting.
pub fn token(words: &Words, machine: &Machine) -> Option<Vec<u8>> {
    let [start, length, _] = record(words, machine)?;
    let byte = |address: usize| {
        let cell = machine.memory().get(address / size_of::<Cell>())?;
        Some(cell.to_le_bytes()[address % size_of::<Cell>()])
    };
    let (start, length) = (usize::try_from(start).ok()?, usize::try_from(length).ok()?);
    let token: Vec<u8> = (start..).take(length.min(LONGEST_TOKEN)).map_while(byte).collect();
    (!token.is_empty()).then_some(token)
}

/// The line of its editor's blocks that it is running.
pub fn block_line(words: &Words, machine: &Machine) -> Option<BlockLine> {
    let [_, _, offset] = record(words, machine)?;
    let offset = usize::try_from(offset).ok()?;
    Some(BlockLine { block: offset / BLOCK_BYTES, line: offset % BLOCK_BYTES / LINE_BYTES })
}

/// Tells it that a person is typing, who would want to know what the end of the input loses.
pub fn attend(words: &Words, machine: &mut Machine) {
    if let Some(flag) = variable(words, machine, b"Attended") {
        machine.store(flag, -1).ok();
    }
}

/// The token's address in bytes, its length, and its offset in the blocks or -1.
fn record(words: &Words, machine: &Machine) -> Option<[Cell; 3]> {
    let address = usize::try_from(variable(words, machine, b"Token")?).ok()?;
    machine.memory().get(address..)?.first_chunk().copied()
}

/// The address of a variable that the image keeps for its host. An older image has none.
fn variable(words: &Words, machine: &Machine, name: &[u8]) -> Option<Cell> {
    let feeder = words.feeder.as_ref().filter(|_| words.dialect.own_reader.is_some())?;
    feeder.dictionary().find(machine.memory(), name)
}
