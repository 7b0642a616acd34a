//! What a host relies on, apart from the results of programs.

use nga_engine::{Devices, Engine, Machine, Printing, Shortcuts, Stacks};
use nga_host::{Cell, Image, Limits, MemoryDevices, Stop, Trap, device};

use crate::programs::bundle;

fn machine(cells: Vec<Cell>, engine: Engine) -> Machine {
    let plain = nga_host::Machine::new(&Image::new(cells), Limits::GUEST).unwrap();
    let mut machine = Machine::new(plain, engine);
    machine.set_address_stack(&[0]);
    machine
}

/// An output device that tells which way each byte came.
#[derive(Default)]
struct Output {
    invoked: Vec<u8>,
    collected: Vec<u8>,
}

impl Devices for Output {
    fn slots(&self) -> &[(Cell, Cell)] {
        &[(0, device::OUTPUT)]
    }

    fn invoke(&mut self, _: Cell, machine: &mut Machine) -> Result<(), Trap> {
        machine.pop().map(|c| self.invoked.push(c as u8))
    }

    fn shortcuts(&self) -> Shortcuts {
        Shortcuts { printing: Printing::Bytes, ..Shortcuts::default() }
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.collected.extend(bytes);
        Ok(())
    }
}

#[test]
fn only_the_plain_engine_takes_no_shortcut() {
    for &engine in Engine::ALL {
        let mut output = Output::default();
        let stop = machine(vec![bundle("liliiire"), 65, 0], engine).run(&mut output);
        assert_eq!(stop, Ok(Stop::Returned));
        let expected: [&[u8]; 2] = if engine == Engine::Plain { [b"A", b""] } else { [b"", b"A"] };
        assert_eq!([output.invoked, output.collected], expected, "{engine}");
    }
}

#[test]
fn stacks_that_are_set_aside_come_back_whole() {
    for &engine in Engine::ALL {
        let (mut machine, mut other) =
            (machine(vec![bundle("lire"), 7], engine), Stacks::default());
        machine.push(1).unwrap();
        machine.swap_stacks(&mut other);
        machine.set_address_stack(&[5]);
        assert_eq!(machine.run(&mut Output::default()), Ok(Stop::Returned));
        assert_eq!(machine.data_stack(), [7]);
        machine.swap_stacks(&mut other);
        assert_eq!([machine.data_stack(), machine.address_stack()], [[1], [0]]);
    }
}

#[test]
fn a_machine_may_move_to_another_thread() {
    let mut machine = machine(vec![bundle("re")], Engine::default());
    let thread = std::thread::spawn(move || machine.run(&mut Output::default()));
    assert_eq!(thread.join().unwrap(), Ok(Stop::Returned));
}

#[test]
fn deep_recursion_needs_little_of_the_threads_stack() {
    // A word that counts down by calling itself, 12,000 deep, and a loop that calls it for ever.
    let [down, again] = [0, 6];
    let word = [bundle("zr"), bundle("lisulica"), 1, down, bundle("re"), 0];
    let cells = [&word[..], &[bundle("lilica"), 12_000, down, bundle("liju"), again]].concat();
    for &engine in Engine::ALL {
        let mut machine = machine(cells.clone(), engine);
        machine.set_ip(again);
        machine.set_fuel(10_000_000);
        let run = move || (machine.run(&mut Output::default()), machine.native_bundles());
        let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap();
        let (stop, native_bundles) = thread.join().unwrap();
        assert_eq!(stop, Err(Trap::OutOfFuel));
        assert_eq!(native_bundles > 0, engine == Engine::Native && cfg!(target_os = "linux"));
    }
}

#[test]
fn files_in_memory_take_writes_only_if_they_are_open_for_that() {
    // It opens the file whose name is in the last cells, in the mode that is on the stack.
    // It writes a byte twice, and closes the file.
    let open = [bundle("liswlili"), 0, device::file::OPEN, 1, bundle("ii")];
    let write = [bundle("duliswli"), 65, device::file::WRITE, bundle("liii"), 1];
    let close = [bundle("liliiire"), device::file::CLOSE, 1];
    let mut cells = [&open[..], &write, &write, &close, &[b'f'.into(), 0]].concat();
    cells[1] = cells.len() as Cell - 2;
    for &engine in Engine::ALL {
        for (mode, result, bytes) in [
            (device::mode::APPEND, Ok(Stop::Returned), "oldAA"),
            (device::mode::UPDATE, Ok(Stop::Returned), "AAd"),
            (device::mode::READ, Err(Trap::BadHandle(1)), "old"),
        ] {
            let (mut machine, mut devices) =
                (machine(cells.clone(), engine), MemoryDevices::default());
            devices.arguments.push(Vec::new());
            devices.files.insert("f".into(), "old".into());
            machine.push(mode).unwrap();
            assert_eq!(machine.run(&mut devices), result, "{engine}");
            assert_eq!(devices.files[&b"f"[..]], bytes.as_bytes(), "{engine}");
        }
    }
}
