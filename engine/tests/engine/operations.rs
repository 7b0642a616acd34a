//! Each operation of native code by itself, on the edge cases that random programs seldom reach.

use nga_engine::{Engine, Machine};
use nga_host::{Cell, Image, Limits, MemoryDevices};

use crate::programs::bundle;

/// A word lies at address 0, and its data from here to the end of memory.
const DATA: Cell = 32;
/// A bundle that only returns lies here.
const RETURN: Cell = DATA - 1;
const MEMORY: Cell = 160;
const EDGES: [Cell; 17] = [
    Cell::MIN,
    Cell::MIN + 1,
    -1000,
    -33,
    -32,
    -31,
    -2,
    -1,
    0,
    1,
    2,
    7,
    31,
    32,
    33,
    4096,
    Cell::MAX,
];

/// A machine for each tier, which uses it at once, and a plain one. All have the same word.
struct Tiers([Machine; 4]);

impl Tiers {
    fn new(code: &str) -> Self {
        let cell = |text: &str| text.parse().unwrap_or_else(|_| bundle(text));
        let mut cells: Vec<_> = code.split(' ').map(cell).collect();
        cells.resize(RETURN as usize, 0);
        cells.push(bundle("re"));
        let image = Image::new(cells);
        let limits = Limits { memory: MEMORY as usize, data: 128, address: 128 };
        let plain = || nga_host::Machine::new(&image, limits).unwrap();
        Self(
            [Engine::Eager, Engine::Strips, Engine::Fused, Engine::Plain]
                .map(|engine| Machine::new(plain(), engine)),
        )
    }

    #[track_caller]
    fn call(&mut self, arguments: &[Cell], fuel: u64) {
        let [units, strips, fused, plain] = self.0.each_mut().map(|machine| {
            while machine.pop().is_ok() {}
            arguments.iter().for_each(|&n| machine.push(n).unwrap());
            // A strip leaves the last return to the interpreter, so the word has a caller.
            machine.set_address_stack(&[0, RETURN - 1]);
            machine.set_ip(0);
            machine.set_fuel(fuel);
            let result = machine.run(&mut MemoryDevices::default());
            (result, machine.ip, machine.fuel, machine.data_stack(), machine.memory())
        });
        assert_eq!(units, plain, "in units, on {arguments:?}");
        assert_eq!(strips, plain, "in strips, on {arguments:?}");
        assert_eq!(fused, plain, "in the interpreter, on {arguments:?}");
    }

    #[track_caller]
    fn assert_was_compiled(&self) {
        assert!(self.0[0].native_bundles() > 0 && self.0[1].strip_bundles() > 0);
    }
}

#[test]
fn arithmetic_agrees_whichever_operands_are_constants() {
    for opcode in ["ad", "su", "mu", "di", "an", "or", "xo", "sh", "eq", "ne", "lt", "gt"] {
        let mut of_two = Tiers::new(&format!("{opcode}re"));
        for constant in EDGES {
            for code in [format!("li{opcode}re {constant}"), format!("lisw{opcode}re {constant}")] {
                let mut of_one = Tiers::new(&code);
                // The first calls are interpreted.
                EDGES.iter().chain(&EDGES[..8]).for_each(|&n| of_one.call(&[n], 100));
            }
            EDGES.into_iter().for_each(|n| of_two.call(&[n, constant], 100));
        }
        of_two.assert_was_compiled();
    }
}

#[test]
fn what_follows_a_device_finds_the_stack_as_shallow_as_that_has_left_it() {
    // Each starts with a sequence that is fused. Its device prints the value under the slot.
    for code in ["iidupusw podrre", "ii swstdufe re"] {
        let mut tiers = Tiers::new(code);
        for depth in [3, 3, 3, 3, 3, 3, 3, 3, 2, 1, 0] {
            tiers.call(&[DATA, DATA, DATA, 65, 0][3 - depth..], 100);
        }
        tiers.assert_was_compiled();
    }
}

#[test]
fn loops_that_run_many_turns_at_once_agree() {
    // A stride comes before the head of a loop, so each word starts with an empty bundle.
    let scan = ".. dufezr pupudupo swpoxozr drliadli 1 1 ju";
    let mismatch = ".. dufezr puswdufe poeqzr drliadsw 1 liadliju 1 1";
    let copy = ".. zr lisupupu 1 dufepodu pustliad 1 poliadpo 1 liju 1";
    let clear = ".. zr lisupudu 1 liswstli 0 1 adpoliju 1";
    let mut random = fastrand::Rng::with_seed(1);
    for code in [scan, mismatch, copy, clear] {
        let mut tiers = Tiers::new(code);
        for _ in 0..400 {
            let period = random.i32(1..4);
            for address in DATA..MEMORY {
                let n = if random.u8(..40) == 0 { random.i32(0..6) } else { 1 + address % period };
                tiers.0.iter_mut().for_each(|machine| machine.store(address, n).unwrap());
            }
            let (x, count) = (random.i32(DATA + 8..MEMORY), random.i32(0..60));
            let y = x + if random.bool() { random.i32(-8..8) } else { random.i32(8..50) };
            let arguments = match code {
                _ if code == scan => vec![random.i32(4..6), x],
                _ if code == mismatch => vec![x, y],
                _ if code == copy => vec![x, y, count],
                _ => vec![x, count],
            };
            tiers.call(&arguments, random.u64(50..600));
        }
        tiers.assert_was_compiled();
    }
    // These write over their own code.
    for (code, arguments) in [(copy, &[DATA, 0, 20][..]), (clear, &[2, 20])] {
        let mut tiers = Tiers::new(code);
        (0..10).for_each(|_| tiers.call(&[DATA, DATA + 50, 30][3 - arguments.len()..], 1000));
        tiers.call(arguments, 1000);
    }
}
