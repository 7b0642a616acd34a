//! The machine: tables of programs and results, and random programs against the reference.

mod support {
    pub mod programs;
    pub mod reference;
}

use nga_host::{Cell, Image, Limits, Machine, Sandbox, Stop, Trap};
use proptest::prelude::*;
use support::programs::{Program, bundle, programs, seeded};
use support::reference::Reference;

const SMALL: Limits = Limits { memory: 128, data: 160, address: 120 };

/// Runs bundles and numbers, such as `liliad 1 2`, followed by `en`.
fn run(text: &str) -> (Result<Stop, Trap>, Vec<Cell>) {
    let cell = |word: &str| word.parse().unwrap_or_else(|_| bundle(word));
    let cells = text.split(' ').chain(["en"]).map(cell).collect();
    let mut machine = Machine::new(&Image::new(cells), SMALL).unwrap();
    machine.set_address_stack(&[0]);
    machine.fuel = 1000;
    (machine.run(&mut Sandbox::default()), machine.data_stack().to_vec())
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

/// Every sequence that the machine fuses, so that random programs exercise each.
fn fused_sequences() -> Vec<Vec<Cell>> {
    let list = include_str!("../src/sequences.in").split('[').skip(1);
    let bundles = |entry: &str| -> Vec<Cell> {
        let text = entry.split(']').next().unwrap().replace("no", "..").replace(' ', "");
        text.split(',').map(bundle).collect()
    };
    list.map(bundles).collect()
}

fn agree(program: &Program) -> Result<(), TestCaseError> {
    let mut fast = Machine::new(&Image::new(program.cells.clone()), SMALL).unwrap();
    let mut plain = Reference::new(&program.cells, SMALL);
    program.data.iter().for_each(|&n| fast.push(n).unwrap());
    fast.set_address_stack(&program.address);
    plain.data.set(&program.data);
    plain.address.set(&program.address);
    (fast.fuel, plain.fuel) = (program.fuel, program.fuel);

    let (mut sandbox, mut output) = (Sandbox::default(), Vec::new());
    prop_assert_eq!(fast.run(&mut sandbox), plain.run(&mut output, |_, _| {}));
    prop_assert_eq!((fast.ip, fast.fuel), (plain.ip, plain.fuel));
    prop_assert_eq!(fast.data_stack(), plain.data.values());
    prop_assert_eq!(fast.address_stack(), plain.address.values());
    prop_assert_eq!(fast.memory(), plain.memory);
    prop_assert_eq!(sandbox.output, output);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn the_machine_agrees_with_the_reference(program in programs(fused_sequences())) {
        agree(&program)?;
    }
}
