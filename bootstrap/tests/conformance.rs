//! The conformance image passes on our machines, and names the opcode in which a fault is planted.

use std::sync::LazyLock;

use nga_engine::Engine;
use nga_host::internal::Opcode;
use nga_host::{Cell, Image, Limits, Machine, MemoryDevices, OPCODES, Stop, Trap};
use retro_bootstrap::stages::conformance;
use retro_bootstrap::stages::script::{Argument, Script};
use retro_source::Source;

use crate::checks::twins::{checkout, run_script};
use Fault::{Binary, Division, Instead, Quirk};

/// The least that the image asks for.
const SMALL: Limits = Limits { memory: 65_536, data: 256, address: 256 };
const FUEL: u64 = 500_000;
/// The opcodes without which no character can be printed.
const TRUSTED: [&str; 3] = ["..", "li", "ii"];

static IMAGE: LazyLock<Image> = LazyLock::new(|| conformance::image(&checkout()).unwrap());

type Step = Result<(), Trap>;

/// What a faulty machine does for one opcode.
#[derive(Clone, Copy)]
enum Fault {
    /// It combines two values in this way.
    Binary(fn(Cell, Cell) -> Cell),
    /// It leaves these two values for a division.
    Division(fn(Cell, Cell) -> [Cell; 2]),
    /// It runs these opcodes. `**` is the right one, and `+1` and `-1` change the top value.
    Instead(&'static str),
    /// It does something more, and may call on the right opcode.
    Quirk(fn(&mut Port) -> Step),
}

/// The plain machine, with one opcode replaced.
struct Port {
    machine: Machine,
    devices: MemoryDevices,
    opcode: Opcode,
}

impl Port {
    fn new(name: &str) -> Self {
        let mut machine = Machine::new(&IMAGE, SMALL).unwrap();
        machine.set_address_stack(&[0]);
        // A script's arguments bring further devices, for `ie` and `iq` to tell apart.
        let mut devices = MemoryDevices::default();
        devices.arguments.push(b"script".to_vec());
        Self { machine, devices, opcode: opcode(name) }
    }

    fn right(&mut self) -> Step {
        self.machine.execute(self.opcode, &mut self.devices)
    }

    /// The value that has so many above it, or 0.
    fn peek(&self, depth: usize) -> Cell {
        self.machine.data_stack().iter().rev().nth(depth).copied().unwrap_or(0)
    }

    fn change_top(&mut self, change: fn(Cell) -> Cell) -> Step {
        let top = self.machine.pop()?;
        self.machine.push(change(top))
    }

    /// Runs the right opcode on a top value that is changed first.
    fn given(&mut self, change: fn(Cell) -> Cell) -> Step {
        self.change_top(change)?;
        self.right()
    }

    /// Runs the right opcode, and changes its result.
    fn giving(&mut self, change: fn(Cell) -> Cell) -> Step {
        self.right()?;
        self.change_top(change)
    }

    /// Runs the right opcode where the condition fails, and else these others.
    fn when(&mut self, condition: bool, opcodes: &'static str) -> Step {
        self.perform(Instead(if condition { opcodes } else { "**" }))
    }

    fn perform(&mut self, fault: Fault) -> Step {
        match fault {
            Binary(combine) => {
                let (y, x) = (self.machine.pop()?, self.machine.pop()?);
                self.machine.push(combine(x, y))
            }
            Division(divide) => {
                let (y, x) = (self.machine.pop()?, self.machine.pop()?);
                divide(x, y).into_iter().try_for_each(|n| self.machine.push(n))
            }
            Instead(names) => names.split(' ').try_for_each(|name| match name {
                "**" => self.right(),
                "+1" => self.change_top(|n| n.wrapping_add(1)),
                "-1" => self.change_top(|n| n.wrapping_sub(1)),
                "crash" => Err(Trap::OutOfFuel),
                _ => self.machine.execute(opcode(name), &mut self.devices),
            }),
            Quirk(quirk) => quirk(self),
        }
    }

    /// What the image prints before it halts, traps or runs out of fuel.
    fn output(mut self, fault: Fault) -> String {
        let _ = (0..FUEL).try_for_each(|_| self.bundle(fault));
        String::from_utf8_lossy(&self.devices.output).into_owned()
    }

    fn bundle(&mut self, fault: Fault) -> Option<()> {
        let bundle = *self.machine.memory().get(self.machine.ip as usize)?;
        for opcode in Opcode::unpack(bundle).ok()? {
            match opcode {
                _ if opcode == self.opcode => self.perform(fault).ok()?,
                Opcode::Halt => return None,
                _ => self.machine.execute(opcode, &mut self.devices).ok()?,
            }
        }
        self.machine.ip = self.machine.ip.wrapping_add(1);
        Some(())
    }
}

fn opcode(name: &str) -> Opcode {
    Opcode::numbered(OPCODES.iter().position(|&it| it == name).unwrap() as u8).unwrap()
}

/// The opcode of the first failing line, or else of the last line of a run that ended early.
fn culprit(output: &str) -> Option<&str> {
    let last = output.lines().last().filter(|line| !line.starts_with("1.."));
    let line = output.lines().find(|line| line.starts_with("not ok")).or(last)?;
    let before_colon = line.split(':').next()?;
    before_colon.split(' ').next_back()
}

/// Asserts that the image blames each opcode when it has that fault.
fn assert_blamed(faults: impl IntoIterator<Item = (&'static str, Fault)>) {
    let mut misses = Vec::new();
    for (index, (name, fault)) in faults.into_iter().enumerate() {
        let output = Port::new(name).output(fault);
        if culprit(&output) != Some(name) {
            misses.push(format!("fault {index}, in {name}: blamed {:?}", culprit(&output)));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

fn plain_output() -> String {
    let (mut machine, mut devices) =
        (Machine::new(&IMAGE, SMALL).unwrap(), MemoryDevices::default());
    machine.set_address_stack(&[0]);
    machine.fuel = FUEL;
    assert_eq!((machine.run(&mut devices), machine.data_stack()), (Ok(Stop::Halted), &[][..]));
    String::from_utf8(devices.output).unwrap()
}

#[test]
fn the_plain_machine_passes_a_numbered_test_of_each_opcode() {
    let output = plain_output();
    let lines: Vec<_> = output.lines().filter(|line| !line.starts_with('#')).collect();
    let (plan, tests) = lines.split_last().unwrap();
    assert_eq!(*plan, format!("1..{}", tests.len()));
    for (number, line) in (1..).zip(tests) {
        assert!(line.starts_with(&format!("ok {number} ")), "{line}");
    }
    for name in OPCODES {
        assert!(output.contains(&format!(" {name}: ")), "no test of {name}");
    }
    assert_eq!(output.matches("# SKIP").count(), 2);
}

#[test]
fn every_engine_prints_the_same() {
    for engine in Engine::ALL {
        let plain = Machine::new(&IMAGE, SMALL).unwrap();
        let (mut machine, mut devices) =
            (nga_engine::Machine::new(plain, *engine), MemoryDevices::default());
        machine.set_address_stack(&[0]);
        assert_eq!(machine.run(&mut devices), Ok(Stop::Halted));
        assert_eq!(String::from_utf8_lossy(&devices.output), plain_output(), "{engine:?}");
    }
}

#[test]
fn so_does_nga_in_retro() {
    let program = "~~~\n#65536 nga:allocate #0 host:argument nga:load drop
        #0 nga:call #500000 !nga:Fuel nga:run\n~~~";
    let parts = ["host", "opcodes", "image-file", "nga", "nga-translator"];
    for count in [4, 5] {
        let part = |name| checkout().read(format!("retro-src/tools/{name}.retro")).unwrap();
        let parts = parts[..count].iter().map(part).chain([Source::new("test", program)]);
        let script = Script::new("test", parts.collect()).unwrap();
        let image = Source::new("image", IMAGE.to_bytes());
        let outcome = run_script(&script, &[Argument::Input(&image)]);
        assert_eq!(String::from_utf8_lossy(&outcome.output), plain_output());
    }
}

#[test]
fn a_blunder_in_any_opcode_is_named() {
    let tested = || OPCODES.into_iter().filter(|name| !TRUSTED.contains(name));
    let with = |opcodes| move |name| (name, Instead(opcodes));
    assert_blamed(tested().map(with("..")));
    // The image starts with a `ju` on an empty stack, and after `en` the stack does not matter.
    let going_on = || tested().filter(|name| !["ju", "en"].contains(name));
    assert_blamed(going_on().map(with("** du")));
    assert_blamed(going_on().map(with("** dr")));
    assert_blamed(going_on().filter(|name| !["ie", "cc", "ne"].contains(name)).map(with("** +1")));
}

#[test]
fn a_slip_in_the_flow_of_control_is_named() {
    assert_blamed([
        ("ju", Instead("+1 **")),
        ("ju", Instead("-1 **")),
        ("ju", Quirk(|port| port.given(|address| (address as i16).into()))),
        ("ca", Instead("+1 **")),
        ("ca", Instead("-1 **")),
        ("ca", Instead("ju")),
        ("ca", Instead("** po +1 pu")),
        ("ca", Instead("** po -1 pu")),
        ("cc", Instead("+1 **")),
        ("cc", Instead("-1 **")),
        ("cc", Instead("sw **")),
        ("cc", Quirk(|port| port.when(port.peek(1) != -1, "dr dr"))),
        ("cc", Quirk(|port| port.when(port.peek(1) <= 0, "dr dr"))),
        ("cc", Quirk(|port| port.when(port.peek(1) > 0, "dr dr"))),
        ("cc", Quirk(|port| port.when(port.peek(1) as u8 == 0, "dr dr"))),
        ("cc", Quirk(|port| port.when(port.peek(1) == 0, "dr"))),
        ("cc", Quirk(|port| port.when(port.peek(1) != 0, "sw dr ju"))),
        ("cc", Quirk(|port| port.when(port.peek(1) != 0, "** po +1 pu"))),
        ("re", Instead("po ju")),
        ("re", Instead("po +1 pu **")),
        ("re", Instead("po du pu pu **")),
        ("zr", Quirk(|port| port.when(port.peek(0) == 0, "re"))),
        ("zr", Quirk(|port| port.when(port.peek(0) == 0, "dr"))),
        ("zr", Quirk(|port| port.when(port.peek(0) == 0, "dr po ju"))),
        ("zr", Quirk(|port| port.when(port.peek(0) != 0, "dr"))),
        ("zr", Quirk(|port| port.when(port.peek(0) <= 0, "dr re"))),
        ("zr", Quirk(|port| port.when(port.peek(0) as u16 == 0, "dr re"))),
    ]);
}

#[test]
fn a_slip_in_moving_values_is_named() {
    let short: fn(&mut Port) -> Step = |port| port.giving(|n| (n as i16).into());
    let unsigned: fn(&mut Port) -> Step = |port| port.giving(|n| n & Cell::MAX);
    assert_blamed([
        ("li", Quirk(short)),
        ("li", Quirk(unsigned)),
        ("du", Quirk(short)),
        ("du", Quirk(|port| port.machine.push(port.peek(1)))),
        ("dr", Instead("sw dr")),
        ("sw", Instead("pu dr po du")),
        ("sw", Quirk(short)),
        ("pu", Instead("du **")),
        ("pu", Instead("-1 **")),
        ("pu", Quirk(|port| port.given(|n| n & 0xFFFF))),
        ("po", Instead("** du pu")),
        ("po", Instead("** -1")),
        ("fe", Instead("+1 **")),
        ("fe", Quirk(short)),
        ("fe", Quirk(unsigned)),
        ("fe", Quirk(|port| port.when(port.peek(0) == -1, "** +1"))),
        ("fe", Quirk(|port| port.when(port.peek(0) == -2, "+1 **"))),
        ("fe", Quirk(|port| port.when(port.peek(0) == -3, "** +1"))),
        ("fe", Quirk(|port| port.when(port.peek(0) == -4, "-1 **"))),
        ("fe", Quirk(|port| port.when(port.peek(0) < 0, "crash"))),
        ("fe", Quirk(|port| port.when(port.peek(0) == 0, ".."))),
        ("st", Instead("sw **")),
        ("st", Instead("-1 **")),
        ("st", Quirk(|port| port.given(|address| address & 0x7FFF))),
        ("st", Quirk(|port| port.when(port.peek(0) == 0, "dr dr"))),
        ("st", Quirk(|port| port.when(port.peek(1) < 0, "dr dr"))),
        ("ie", Quirk(|port| port.machine.push(0))),
        ("ie", Instead("** +1")),
        ("iq", Instead("** sw dr")),
        ("iq", Instead("** sw")),
    ]);
}

#[test]
fn a_slip_in_arithmetic_is_named() {
    fn flag(holds: bool) -> Cell {
        -Cell::from(holds)
    }
    assert_blamed([
        ("eq", Binary(|x, y| (x == y).into())),
        ("eq", Binary(|x, y| flag(x as f32 == y as f32))),
        ("eq", Binary(|x, y| flag(x as i16 == y as i16))),
        ("ne", Binary(|x, y| (x != y).into())),
        ("ne", Binary(|x, y| x ^ y)),
        ("ne", Binary(|x, y| flag(x < y))),
        ("ne", Binary(|x, y| flag(x as i16 != y as i16))),
        ("lt", Instead("gt")),
        ("lt", Binary(|x, y| flag(x <= y))),
        ("lt", Binary(|x, y| flag((x as u32) < y as u32))),
        ("lt", Binary(|x, y| x.wrapping_sub(y) >> 31)),
        ("gt", Binary(|x, y| (x > y).into())),
        ("gt", Binary(|x, y| flag(x >= y))),
        ("gt", Binary(|x, y| flag(x as u32 > y as u32))),
        ("gt", Binary(|x, y| flag(x.wrapping_sub(y) > 0))),
        ("ad", Instead("su")),
        ("ad", Binary(Cell::saturating_add)),
        ("ad", Binary(|x, y| (x as f32 + y as f32) as Cell)),
        ("ad", Quirk(|port| port.when(port.peek(0).checked_add(port.peek(1)).is_none(), "crash"))),
        ("su", Instead("sw **")),
        ("su", Binary(Cell::saturating_sub)),
        ("mu", Binary(Cell::saturating_mul)),
        ("mu", Binary(|x, y| (f64::from(x) * f64::from(y)) as i64 as Cell)),
        ("mu", Binary(|x, y| Cell::from(x as i16) * Cell::from(y as i16))),
        ("di", Instead("** sw")),
        ("di", Instead("sw **")),
        ("di", Division(|x, y| [x.rem_euclid(y), x.div_euclid(y)])),
        ("di", Division(|x, y| [x.rem_euclid(y), x / y])),
        ("di", Division(|x, y| [x % y, (f64::from(x) / f64::from(y)).floor() as Cell])),
        ("di", Division(|x, y| [x % y, (x as f32 / y as f32) as Cell])),
        ("di", Division(|x, y| [x as u32 % y as u32, x as u32 / y as u32].map(|n| n as Cell))),
        ("an", Binary(|x, y| flag(x != 0 && y != 0))),
        ("an", Binary(|x, y| x & y & Cell::MAX)),
        ("or", Instead("xo")),
        ("or", Binary(|x, y| if x != 0 { x } else { y })),
        ("xo", Instead("or")),
        ("xo", Instead("ne")),
        ("sh", Quirk(|port| port.given(|by| -by))),
        ("sh", Binary(|x, by| x.wrapping_shr(by as u32))),
        ("sh", Binary(|x, by| if by < 0 { x << -by } else { (x as u32 >> by) as Cell })),
        ("sh", Binary(|x, by| if by < 0 { x << -by } else { (i64::from(x) / (1 << by)) as Cell })),
        ("sh", Binary(|x, by| if by < 0 { (x << -by) & Cell::MAX } else { x >> by })),
    ]);
}

#[test]
fn what_no_image_relies_on_is_no_failure() {
    for (name, difference) in [
        ("sh", Quirk(|port| port.when(port.peek(0).unsigned_abs() > 31, "crash"))),
        ("di", Quirk(|port| port.when(port.peek(1).checked_div(port.peek(0)).is_none(), "crash"))),
        ("fe", Quirk(|port| port.when(port.peek(0) == -5, "** +1"))),
        ("iq", Instead("** sw +1 sw")),
    ] {
        let output = Port::new(name).output(difference);
        assert!(culprit(&output).is_none() && output.ends_with(plain_output().as_str()), "{name}");
    }
}
