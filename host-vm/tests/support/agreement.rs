//! The machine beside the reference, on a program, a size and interruptions that an input chooses.

use std::sync::LazyLock;

use nga_host::{Cell, Image, Interpreter, Limits, Machine, Sandbox, Stop, Trap};

use super::programs::{Dice, SIZE, bundle};
use super::reference::Reference;

/// Every sequence that the machine fuses, so that programs exercise each.
static FUSED: LazyLock<Vec<Vec<Cell>>> = LazyLock::new(|| {
    let list = include_str!("../../src/sequences.in").split('[').skip(1);
    let bundles = |entry: &str| -> Vec<Cell> {
        let text = entry.split(']').next().unwrap().replace("no", "..").replace(' ', "");
        text.split(',').map(bundle).collect()
    };
    list.map(bundles).collect()
});

/// Runs a program several times over on both. In between, the host stores into its code.
pub fn check(input: &[u8]) {
    let mut dice = Dice(input);
    let [data, address] = [(); 2].map(|()| dice.pick(&[60, 61, 90, 120, 160, 163, 1000, 16_383]));
    let limits = Limits { memory: dice.roll(SIZE..SIZE + 64) as usize, data, address };
    let watch = dice.roll(0..SIZE);
    let program = dice.program(&FUSED);

    let (mut fast, mut plain) = (watching(watch, limits), Reference::new(&program.cells, limits));
    program.cells.iter().zip(0..).for_each(|(&n, at)| fast.store(at, n).unwrap());
    program.data.iter().for_each(|&n| fast.push(n).unwrap());
    plain.data.set(&program.data);
    for _ in 0..3 {
        fast.set_address_stack(&program.address);
        plain.address.set(&program.address);
        (fast.fuel, plain.fuel) = (program.fuel, program.fuel);
        if run_both(&mut fast, &mut plain, watch) != Err(Trap::OutOfFuel) {
            (fast.ip, plain.ip) = (0, 0);
        }
        let (at, n) = (dice.roll(0..SIZE), dice.pick(&FUSED)[0]);
        fast.store(at, n).unwrap();
        plain.memory[at as usize] = n;
    }
}

/// A machine that stops at `watch`, which it takes for `err:notfound`.
fn watching(watch: Cell, limits: Limits) -> Machine {
    let mut cells = vec![1793, 0, 0, 0, 0];
    for name in ["interpret", "err:notfound"] {
        let header = cells.len() as Cell;
        cells.extend([cells[2], watch, 0]);
        cells.extend(name.bytes().chain([0]).map(Cell::from));
        cells[2] = header;
    }
    Interpreter::load(&Image::new(cells), limits).unwrap().1
}

fn run_both(fast: &mut Machine, plain: &mut Reference, watch: Cell) -> Result<Stop, Trap> {
    let (mut sandbox, mut arrivals) = (Sandbox::default(), 0);
    let result = loop {
        match fast.run(&mut sandbox) {
            Ok(Stop::Arrived) => arrivals += 1,
            result => break result,
        }
    };
    let (mut output, mut visits) = (Vec::new(), 0);
    assert_eq!(result, plain.run(&mut output, |at, _| visits += u64::from(at == watch)));
    // The reference shows no bundle that it refuses.
    visits += u64::from(matches!(result, Err(Trap::BadOpcode(_))) && plain.ip == watch);
    assert_eq!((fast.ip, fast.fuel, arrivals), (plain.ip, plain.fuel, visits));
    assert_eq!(fast.data_stack(), plain.data.values());
    assert_eq!(fast.address_stack(), plain.address.values());
    assert_eq!(fast.memory(), plain.memory);
    assert_eq!(sandbox.output, output);
    result
}
