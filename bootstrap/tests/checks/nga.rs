//! Nga-in-RETRO beside the host machine.

use std::sync::LazyLock;

use nga_host::{Cell, Image, Interpreter, Limits, Machine, MemoryDevices, OPCODES, Stop};
use retro_source::unu;

use super::programs::{Dice, Program, bundle};
use super::twins;

/// Each opcode alone, and after a literal.
static IDIOMS: LazyLock<Vec<Vec<Cell>>> = LazyLock::new(|| {
    let both = |name| [vec![bundle(name)], vec![bundle(&format!("li{name}"))]];
    OPCODES.into_iter().flat_map(both).collect()
});

/// All that can be seen of a machine after a run.
#[derive(Debug, PartialEq)]
struct State {
    status: String,
    ip: Cell,
    fuel: u64,
    data: Vec<Cell>,
    address: Vec<Cell>,
    output: Vec<u8>,
    memory: Vec<Cell>,
}

/// A RETRO with Nga-in-RETRO loaded.
pub struct Retro {
    interpreter: Interpreter,
    machine: Machine,
    devices: MemoryDevices,
    guest_memory: usize,
}

impl Retro {
    pub fn new(parts: &[&str], guest_memory: usize) -> Self {
        // Shallow stacks show that the guest's depth does not depend on the host's.
        let limits = Limits { data: 1024, address: 1024, ..Limits::RETRO };
        let (interpreter, machine) = twins::SEED.load(limits).unwrap();
        let mut retro =
            Self { interpreter, machine, devices: MemoryDevices::default(), guest_memory };
        retro.devices.arguments.push(b"test".to_vec());
        for part in ["host", "opcodes", "image-file"].iter().chain(parts) {
            let source = twins::checkout().read(format!("retro-src/tools/{part}.retro")).unwrap();
            unu::extract(&source, false).unwrap().tokens().for_each(|it| retro.feed(it.text));
        }
        retro.eval(&format!("#{guest_memory} nga:allocate"));
        retro
    }

    /// Runs the program that the input chooses, here and on the host.
    pub fn check(&mut self, input: &[u8]) {
        let program = Dice(input).program(&IDIOMS);
        assert_eq!(self.run(&program), on_the_host(&program, self.guest_memory));
    }

    fn feed(&mut self, token: &[u8]) {
        self.machine.fuel = 500_000_000;
        let stop = self.interpreter.feed(&mut self.machine, token, &mut self.devices);
        assert_eq!(stop, Ok(Stop::Returned), "{}", token.escape_ascii());
    }

    /// Runs `source`, and takes what it leaves.
    fn eval(&mut self, source: &str) -> Vec<Cell> {
        source.split(' ').for_each(|token| self.feed(token.as_bytes()));
        let results = self.machine.data_stack().to_vec();
        while self.machine.pop().is_ok() {}
        results
    }

    fn put(&mut self, array: &str, cells: &[Cell]) {
        let start = self.eval(array)[0];
        cells.iter().zip(start..).for_each(|(&n, at)| self.machine.store(at, n).unwrap());
    }

    fn get(&mut self, array_and_length: &str) -> Vec<Cell> {
        let place = self.eval(array_and_length);
        self.machine.memory()[place[0] as usize..][..place[1] as usize].to_vec()
    }

    fn run(&mut self, program: &Program) -> State {
        let Program { cells, data, address, fuel } = program;
        self.eval("nga:reset");
        self.put("@nga:Memory", cells);
        self.put("nga:DATA", data);
        self.put("nga:RETURNS", address);
        self.eval(&format!("#{} !nga:Depth #{} !nga:Nesting", data.len(), address.len()));
        let left = self.eval(&format!("#{fuel} !nga:Fuel nga:run nga:say-status say:end"));
        assert!(left.is_empty(), "the host's stack is left with {left:?}");
        let status = self.devices.files.remove(&b"/dev/stderr"[..]).unwrap();
        State {
            status: String::from_utf8(status).unwrap().trim_end().into(),
            ip: self.eval("@nga:Ip")[0],
            fuel: self.eval("@nga:Fuel")[0] as u64,
            data: self.get("nga:DATA @nga:Depth"),
            address: self.get("nga:RETURNS @nga:Nesting"),
            output: std::mem::take(&mut self.devices.output),
            memory: self.get("@nga:Memory @nga:Size"),
        }
    }
}

fn on_the_host(program: &Program, memory: usize) -> State {
    let image = Image::new(program.cells.clone());
    let mut machine = Machine::new(&image, Limits { memory, ..Limits::GUEST }).unwrap();
    program.data.iter().for_each(|&n| machine.push(n).unwrap());
    machine.set_address_stack(&program.address);
    machine.fuel = program.fuel;
    let mut devices = MemoryDevices::default();
    let status = match machine.run(&mut devices) {
        Ok(Stop::Halted) => "the machine halted".into(),
        Ok(stop) => format!("{stop:?}").to_lowercase(),
        Err(trap) => trap.to_string(),
    };
    State {
        status,
        ip: machine.ip,
        fuel: machine.fuel,
        data: machine.data_stack().to_vec(),
        address: machine.address_stack().to_vec(),
        output: devices.output,
        memory: machine.memory().to_vec(),
    }
}
