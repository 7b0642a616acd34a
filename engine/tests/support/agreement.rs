//! An engine beside the plain machine, on a program, a size and interruptions that an input chooses.

use std::sync::LazyLock;

use nga_engine::{Engine, Machine, Printing, internal};
use nga_host::{Cell, Image, Limits, Stop, Trap};

use super::devices::TestDevices;
use super::programs::{Dice, Program};
use super::words;

/// Every sequence that the engine fuses, so that programs exercise each.
static FUSED: LazyLock<Vec<Vec<Cell>>> =
    LazyLock::new(|| internal::sequences().iter().map(|bundles| bundles.to_vec()).collect());

/// A machine with its devices.
struct Side(Machine, TestDevices);

/// How many bundles ran as native code, of each kind.
#[derive(Clone, Copy, Debug, Default)]
pub struct NativeBundles {
    pub units: u64,
    pub strips: u64,
}

impl NativeBundles {
    fn of(machine: &Machine) -> Self {
        Self { units: machine.native_bundles(), strips: machine.strip_bundles() }
    }
}

/// Runs a program several times over on both. In between, the host stores into its code.
pub fn check(engine: Engine, input: &[u8]) -> NativeBundles {
    let mut dice = Dice(input);
    let [data, address] = [(); 2].map(|()| dice.pick(&[60, 61, 90, 120, 160, 163, 1000, 16_383]));
    let (spare, watch) = (dice.roll(0..64), dice.roll(0..1000));
    let printing = dice.pick(&[Printing::Bytes, Printing::Ascii, Printing::Nothing]);
    let changes = [(); 3].map(|()| (dice.roll(0..1000), dice.pick(&FUSED)[0]));
    let program = match dice.roll(0..2) {
        0 => dice.program(&FUSED),
        _ => words::program(&mut dice, words::SMALL),
    };
    let size = program.cells.len() as Cell;
    let limits = Limits { memory: (size + spare) as usize, data, address };
    let machine = |engine| load(&program, limits, watch % (2 * size), engine);
    let mut sides = [
        Side(machine(engine), TestDevices::with_shortcuts(printing)),
        Side(machine(Engine::Plain), TestDevices::default()),
    ];
    for (at, n) in changes {
        for Side(machine, _) in &mut sides {
            machine.set_fuel(program.fuel);
        }
        let was_paused = run_both(&mut sides) == Err(Trap::OutOfFuel);
        for Side(machine, _) in &mut sides {
            if !was_paused {
                machine.set_address_stack(&program.address);
                machine.set_ip(0);
            }
            machine.store(at % size, n).unwrap();
        }
    }
    NativeBundles::of(&sides[0].0)
}

/// Runs a large program on the native engine, with its usual thresholds, until well after the warm-up.
/// It starts afresh whenever it ends.
pub fn check_at_length(seed: u64) -> NativeBundles {
    const BUNDLES: u64 = 10_000_000;
    /// Each run counts for at least this many, so that a program which keeps trapping soon ends.
    const LEAST_RUN: u64 = 100;
    let mut random = fastrand::Rng::with_seed(seed);
    let input: Vec<u8> = (0..1 << 14).map(|_| random.u8(..)).collect();
    let program = words::program(&mut Dice(&input), words::LARGE);
    let limits = Limits { memory: program.cells.len() + 64, ..Limits::RETRO };
    let machine = |engine| load(&program, limits, -1, engine);
    let mut sides = [
        Side(machine(Engine::Native), TestDevices::with_shortcuts(Printing::Bytes)),
        Side(machine(Engine::Plain), TestDevices::default()),
    ];
    let mut bundles = 0;
    while bundles < BUNDLES {
        let fuel = random.u64(..100_000);
        sides.iter_mut().for_each(|Side(machine, _)| machine.set_fuel(fuel));
        if run_both(&mut sides) != Err(Trap::OutOfFuel) {
            sides.iter_mut().for_each(|Side(machine, _)| restart(machine, &program));
        }
        bundles += LEAST_RUN.max(fuel - sides[0].0.fuel);
        sides.iter_mut().for_each(|Side(_, devices)| devices.forget_output());
    }
    NativeBundles::of(&sides[0].0)
}

fn restart(machine: &mut Machine, program: &Program) {
    while machine.pop().is_ok() {}
    machine.floats().clear();
    program.data.iter().for_each(|&n| machine.push(n).unwrap());
    [0.25, -7.5, 3.0].into_iter().for_each(|x| machine.floats().main.push(x).unwrap());
    machine.set_address_stack(&program.address);
    machine.set_ip(0);
}

fn load(program: &Program, limits: Limits, watch: Cell, engine: Engine) -> Machine {
    let plain = nga_host::Machine::new(&Image::new(program.cells.clone()), limits).unwrap();
    let mut machine = Machine::new(plain, engine);
    restart(&mut machine, program);
    machine.set_watch(Some(watch));
    machine
}

fn run_both([Side(fast, ours), Side(plain, theirs)]: &mut [Side; 2]) -> Result<Stop, Trap> {
    loop {
        let result = fast.run(ours);
        assert_eq!(result, plain.run(theirs));
        assert_eq!((fast.ip, fast.fuel), (plain.ip, plain.fuel));
        assert_eq!(fast.data_stack(), plain.data_stack());
        assert_eq!(fast.address_stack(), plain.address_stack());
        assert_eq!(fast.memory(), plain.memory());
        assert_eq!(floats(fast), floats(plain));
        assert_eq!(ours.seen, theirs.seen);
        if result != Ok(Stop::Arrived) {
            return result;
        }
    }
}

/// The bits of each float. No program can tell one NaN from another.
fn floats(machine: &mut Machine) -> [Vec<Option<u64>>; 2] {
    let floats = machine.floats();
    let bits = |x: &f64| (!x.is_nan()).then_some(x.to_bits());
    [&floats.main, &floats.second].map(|stack| stack.values().iter().map(bits).collect())
}
