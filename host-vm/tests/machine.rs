//! The machine: tables of programs and their results.

use nga_host::{Cell, Image, Limits, Machine, MemoryDevices, OPCODES, Stop, Trap};

const SMALL: Limits = Limits { memory: 128, data: 160, address: 120 };

fn bundle(text: &str) -> Cell {
    let number = |name: &[u8]| OPCODES.iter().position(|it| it.as_bytes() == name).unwrap();
    text.as_bytes().chunks(2).rfold(0, |cell, name| cell << 8 | number(name) as Cell)
}

/// Runs bundles and numbers, such as `liliad 1 2`, followed by `en`.
fn run(text: &str) -> (Result<Stop, Trap>, Vec<Cell>) {
    let cell = |word: &str| word.parse().unwrap_or_else(|_| bundle(word));
    let cells = text.split(' ').chain(["en"]).map(cell).collect();
    let mut machine = Machine::new(&Image::new(cells), SMALL).unwrap();
    machine.set_address_stack(&[0]);
    machine.fuel = 1000;
    (machine.run(&mut MemoryDevices::default()), machine.data_stack().to_vec())
}

#[test]
fn opcodes_leave_what_the_rules_say() {
    let table: &[(&str, &[Cell])] = &[
        ("lilisw 1 2", &[2, 1]),
        ("liliad 2147483647 1", &[Cell::MIN]),
        ("lilidi -17 5", &[-2, -3]),
        ("lilidi -2147483648 -1", &[0, Cell::MIN]),
        ("lilish -16 2 lilish 3 -4", &[-4, 48]),
        ("lilish -5 32 lilish 5 32 lilish 5 -32 lilish 5 -2147483648", &[-1, 0, 0, 0]),
        ("lililt 1 2 liligt 1 2", &[-1, 0]),
        ("life -1 life -1 life -2 life -3", &[0, 1, 1, 128]),
        ("life -4 life -5", &[-2_147_483_647, 2_147_483_646]),
        ("lica 2 po", &[1]),
        ("lilicc 0 99 lilicc 7 6 po", &[5]),
        ("lijuli 3 8 9", &[9]),
        ("ieliiq 0", &[1, 0, 0]),
        // The second pass finds `li 5` replaced by `en`.
        ("li 5 lilist 26 0 liju 0", &[5]),
        // The store changes the very next bundle from `re` to `du`.
        ("lilili 7 2 5 st re", &[7, 7]),
    ];
    for &(program, stack) in table {
        assert_eq!(run(program), (Ok(Stop::Halted), stack.to_vec()), "{program}");
    }
}

#[test]
fn faults_trap_by_name() {
    let table = [
        ("dr", Trap::DataUnderflow),
        ("liliju 1 0", Trap::DataOverflow),
        ("popo", Trap::AddressUnderflow),
        ("lica 0", Trap::AddressOverflow),
        ("life -6", Trap::BadAddress(-6)),
        ("lilist 0 -1", Trap::BadAddress(-1)),
        ("lilist 0 128", Trap::BadAddress(128)),
        ("liju 128", Trap::BadAddress(128)),
        ("7680", Trap::BadOpcode(7680)),
        ("lilidi 1 0", Trap::DivisionByZero),
        ("liii 1", Trap::UnknownDevice(1)),
        ("liju 0", Trap::OutOfFuel),
    ];
    for (program, trap) in table {
        assert_eq!(run(program).0, Err(trap), "{program}");
    }
}

#[test]
fn an_opcode_that_traps_leaves_its_operands() {
    let table: &[(&str, &[Cell])] = &[
        ("liad 7", &[7]),
        ("lisw 7", &[7]),
        ("licc 7", &[7]),
        ("lilidi 7 0", &[7, 0]),
        ("lilist 7 -1", &[7, -1]),
        ("life -6", &[-6]),
        ("liiq 1", &[1]),
        ("liii 1", &[1]),
        ("podrlizr 0", &[0]),
    ];
    for &(program, stack) in table {
        let (result, left) = run(program);
        assert!(result.is_err(), "{program}");
        assert_eq!(left, stack, "{program}");
    }
}
