//! An engine beside the plain machine, on a program, a size and interruptions that an input chooses.

use std::sync::LazyLock;

use nga_engine::{Engine, Machine, internal};
use nga_host::{Cell, Image, Limits, MemoryDevices, Stop, Trap};

use super::programs::{Dice, SIZE};

/// Every sequence that the engine fuses, so that programs exercise each.
static FUSED: LazyLock<Vec<Vec<Cell>>> =
    LazyLock::new(|| internal::sequences().iter().map(|bundles| bundles.to_vec()).collect());

/// Runs a program several times over on both. In between, the host stores into its code.
pub fn check(input: &[u8]) {
    let mut dice = Dice(input);
    let [data, address] = [(); 2].map(|()| dice.pick(&[60, 61, 90, 120, 160, 163, 1000, 16_383]));
    let limits = Limits { memory: dice.roll(SIZE..SIZE + 64) as usize, data, address };
    let watch = dice.roll(0..SIZE);
    let program = dice.program(&FUSED);
    let [fast, mut plain] = [(); 2].map(|()| {
        let mut machine =
            nga_host::Machine::new(&Image::new(program.cells.clone()), limits).unwrap();
        program.data.iter().for_each(|&n| machine.push(n).unwrap());
        machine.set_watch(Some(watch));
        machine
    });
    let mut fast = Machine::new(fast, Engine::Fused);
    for _ in 0..3 {
        fast.set_address_stack(&program.address);
        plain.set_address_stack(&program.address);
        fast.set_fuel(program.fuel);
        plain.fuel = program.fuel;
        if run_both(&mut fast, &mut plain) != Err(Trap::OutOfFuel) {
            fast.set_ip(0);
            plain.ip = 0;
        }
        let (at, n) = (dice.roll(0..SIZE), dice.pick(&FUSED)[0]);
        fast.store(at, n).unwrap();
        plain.store(at, n).unwrap();
    }
}

fn run_both(fast: &mut Machine, plain: &mut nga_host::Machine) -> Result<Stop, Trap> {
    loop {
        let (mut ours, mut theirs) = (MemoryDevices::default(), MemoryDevices::default());
        let result = fast.run(&mut ours);
        assert_eq!(result, plain.run(&mut theirs));
        assert_eq!((fast.ip, fast.fuel), (plain.ip, plain.fuel));
        assert_eq!(fast.data_stack(), plain.data_stack());
        assert_eq!(fast.address_stack(), plain.address_stack());
        assert_eq!(fast.memory(), plain.memory());
        assert_eq!(ours.output, theirs.output);
        if result != Ok(Stop::Arrived) {
            return result;
        }
    }
}
