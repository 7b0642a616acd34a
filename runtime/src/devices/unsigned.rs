//! The unsigned device, which marks the next piece of arithmetic as unsigned.
//!
//! Our own `unsigned:` words are plain RETRO, but those of other images need this. The machine
//! knows no such mark. So while it is set, the host looks at each bundle before it runs, and hands
//! the signed opcode the operands that make it give the unsigned result.

use nga_engine::Machine;
use nga_host::{Cell, Trap};
use retro_source::bundle::Bundle;

use super::call::Call;
use crate::fault::Fault;

/// `-`
const MARK: Cell = 0;
/// `x y z - remainder quotient`, of x times y divided by z.
const SCALE: Cell = 1;

/// The opcodes that give the same bits either way, and those that do not.
const ALIKE: [&str; 5] = ["eq", "ne", "ad", "su", "mu"];
const UNLIKE: [&str; 4] = ["lt", "gt", "di", "sh"];

#[derive(Default)]
pub struct Unsigned {
    pub is_marked: bool,
}

impl Unsigned {
    pub fn invoke(&mut self, call: &mut Call) -> Result<(), Fault> {
        match call.pop()? {
            MARK => {
                self.is_marked = true;
                call.pause();
                Ok(())
            }
            SCALE => {
                let is_unsigned = std::mem::take(&mut self.is_marked);
                let widen = |n: Cell| if is_unsigned { i128::from(n as u32) } else { n.into() };
                let [z, y, x] = [call.pop()?, call.pop()?, call.pop()?].map(widen);
                Ok(push_division(call.machine, x * y, z)?)
            }
            other => Err(Fault::unknown_operation(other)),
        }
    }

    /// Spends the mark on the next bundle, if that does arithmetic.
    pub fn prepare(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let bundle = machine.memory().get(machine.ip as usize).copied().and_then(Bundle::decode);
        let opcodes: Vec<_> = bundle.into_iter().flat_map(Bundle::opcodes).collect();
        let is_arithmetic = |name: &&str| ALIKE.contains(name) || UNLIKE.contains(name);
        let Some(position) = opcodes.iter().position(is_arithmetic) else { return Ok(()) };
        self.is_marked = false;
        match opcodes[..] {
            _ if ALIKE.contains(&opcodes[position]) => {}
            ["lt" | "gt", ..] => replace_operands(machine, |x, y| [x ^ Cell::MIN, y ^ Cell::MIN])?,
            ["sh", ..] => replace_operands(machine, |x, y| match u32::try_from(y) {
                Ok(right) => [(x as u32).unbounded_shr(right) as Cell, 0],
                Err(_) => [x, y],
            })?,
            // No operands would do for this one, so it is carried out here.
            ["di"] => {
                let [y, x] = [machine.pop()?, machine.pop()?].map(|n| i128::from(n as u32));
                push_division(machine, x, y)?;
                machine.set_ip(machine.ip.wrapping_add(1));
            }
            _ => {
                let opcode = opcodes[position];
                return Err(Fault::Cause(format!(
                    "an unsigned `{opcode}` needs a bundle to itself"
                )));
            }
        }
        Ok(())
    }
}

fn replace_operands(
    machine: &mut Machine,
    replace: impl Fn(Cell, Cell) -> [Cell; 2],
) -> Result<(), Trap> {
    let (y, x) = (machine.pop()?, machine.pop()?);
    replace(x, y).into_iter().try_for_each(|n| machine.push(n))
}

fn push_division(machine: &mut Machine, x: i128, y: i128) -> Result<(), Trap> {
    machine.push(x.checked_rem(y).ok_or(Trap::DivisionByZero)? as Cell)?;
    machine.push((x / y) as Cell)
}
