//! What a sequence needs before it can run unchecked. All of it is worked out while compiling.

use nga_host::internal::Opcode;
use nga_host::{Cell, OPCODES};

#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The least depth of the data stack.
    pub depth: usize,
    /// The same for what follows a device, whose effect is not known beforehand.
    pub depth_after_device: usize,
    /// The least depth of the address stack.
    pub nesting: usize,
    /// The cells of the bundles and their literals.
    pub cells: usize,
}

/// How many values an opcode takes from the data stack, and how many it gives back.
struct Effect {
    takes: isize,
    gives: isize,
}

/// A taken `zr` drops its 0, but that ends the sequence.
const fn effect(opcode: Opcode) -> Effect {
    use Opcode::*;
    let (takes, gives) = match opcode {
        Nop | Return => (0, 0),
        Literal | Pop => (0, 1),
        Drop | Push | Jump | Call | InvokeDevice => (1, 0),
        Fetch | ReturnIfZero => (1, 1),
        Dup => (1, 2),
        CallIf | Store => (2, 0),
        Equal | NotEqual | Less | Greater => (2, 1),
        Add | Subtract | Multiply | And | Or | Xor | Shift => (2, 1),
        Swap | Divide => (2, 2),
        Halt | CountDevices | QueryDevice => panic!("these are never fused"),
    };
    Effect { takes, gives }
}

pub const fn needs(bundles: &[Cell]) -> Needs {
    let mut needs = Needs { depth: 0, depth_after_device: 0, nesting: 0, cells: bundles.len() };
    // How far each stack has grown since the start of the sequence.
    let (mut depth, mut nesting) = (0, 0);
    let (mut index, mut has_invoked) = (0, false);
    while index < 4 * bundles.len() {
        let opcode = Opcode::numbered(bundles[index / 4].to_le_bytes()[index % 4]).unwrap();
        let Effect { takes, gives } = effect(opcode);
        let need = if has_invoked { &mut needs.depth_after_device } else { &mut needs.depth };
        *need = at_least(*need, takes - depth);
        depth += gives - takes;
        if matches!(opcode, Opcode::Pop | Opcode::Return | Opcode::ReturnIfZero) {
            // One more address than is popped, since emptying that stack ends a token.
            needs.nesting = at_least(needs.nesting, 2 - nesting);
        }
        match opcode {
            Opcode::Literal => needs.cells += 1,
            Opcode::InvokeDevice if has_invoked => panic!("a sequence invokes one device at most"),
            Opcode::InvokeDevice => (depth, has_invoked) = (0, true),
            Opcode::Push | Opcode::Call => nesting += 1,
            Opcode::Pop | Opcode::Return => nesting -= 1,
            _ => {}
        }
        index += 1;
    }
    needs
}

const fn at_least(need: usize, other: isize) -> usize {
    if other > need as isize { other as usize } else { need }
}

/// Packs the numbers of some opcodes into a bundle.
pub const fn pack(opcodes: &[Cell]) -> Cell {
    let [first, rest @ ..] = opcodes else { return 0 };
    *first | pack(rest) << 8
}

/// The number of the opcode that has this name. The no-op is named `no`.
pub const fn number(name: &str) -> Cell {
    let mut number = OPCODES.len() - 1;
    while number > 0 && !OPCODES[number].eq_ignore_ascii_case(name) {
        number -= 1;
    }
    number as Cell
}
