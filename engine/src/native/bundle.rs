//! Taking a bundle apart.

use nga_host::Cell;
use nga_host::internal::Opcode;

/// The opcodes of a valid bundle, without the no-ops that trail them.
pub fn opcodes(bundle: Cell) -> impl Iterator<Item = Opcode> {
    let count = 4 - bundle.leading_zeros() as usize / 8;
    bundle.to_le_bytes().into_iter().take(count).filter_map(Opcode::numbered)
}

/// The last opcode of a bundle that is not a no-op.
pub fn last_opcode(bundle: Cell) -> Option<Opcode> {
    Opcode::numbered((bundle >> ((bundle | 1).cast_unsigned().ilog2() / 8 * 8)) as u8)
}

/// How many cells a bundle takes, with its literals.
pub fn cells(bundle: Cell) -> Cell {
    1 + opcodes(bundle).filter(|&opcode| opcode == Opcode::Literal).count() as Cell
}

pub fn may_jump(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Jump | Call | CallIf | Return | ReturnIfZero)
}

/// Whether native code can stand for a cell: it is valid, does not halt, and may jump only last.
pub fn is_translatable(bundle: Cell) -> bool {
    use Opcode::*;
    let mut may_have_jumped = false;
    bundle.to_le_bytes().into_iter().all(|number| match Opcode::numbered(number) {
        Some(Nop) => true,
        None | Some(Halt) => false,
        Some(opcode) => !std::mem::replace(&mut may_have_jumped, may_jump(opcode)),
    })
}
