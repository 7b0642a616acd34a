//! Nga-in-RETRO against the host machine, on random programs.

#[path = "../../host-vm/tests/support/programs.rs"]
mod programs;
#[allow(dead_code)]
mod twins;

use std::cell::RefCell;

use nga_host::{Cell, Image, Interpreter, Limits, Machine, OPCODES, Sandbox, Stop};
use programs::{Program, bundle, programs, seeded};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use retro_bootstrap::internal::unu;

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
struct Retro {
    interpreter: Interpreter,
    machine: Machine,
    sandbox: Sandbox,
}

impl Retro {
    fn new(parts: &[&str], guest_memory: usize) -> Self {
        // Shallow stacks show that the guest's depth does not depend on the host's.
        let limits = Limits { data: 1024, address: 1024, ..Limits::RETRO };
        let (interpreter, machine) = twins::SEED.load(limits).unwrap();
        let mut retro = Self { interpreter, machine, sandbox: Sandbox::default() };
        retro.sandbox.arguments.push(b"test".to_vec());
        for part in ["host", "opcodes", "image-file"].iter().chain(parts) {
            let source = twins::checkout().read(format!("retro-src/tools/{part}.retro")).unwrap();
            unu::extract(&source, false).unwrap().tokens().for_each(|it| retro.feed(it.text));
        }
        retro.eval(&format!("#{guest_memory} nga:allocate"));
        retro
    }

    fn feed(&mut self, token: &[u8]) {
        self.machine.fuel = 500_000_000;
        let stop = self.interpreter.feed(&mut self.machine, token, &mut self.sandbox);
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
        let status = self.sandbox.files.remove(&b"/dev/stderr"[..]).unwrap();
        State {
            status: String::from_utf8(status).unwrap().trim_end().into(),
            ip: self.eval("@nga:Ip")[0],
            fuel: self.eval("@nga:Fuel")[0] as u64,
            data: self.get("nga:DATA @nga:Depth"),
            address: self.get("nga:RETURNS @nga:Nesting"),
            output: std::mem::take(&mut self.sandbox.output),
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
    let mut sandbox = Sandbox::default();
    let status = match machine.run(&mut sandbox) {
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
        output: sandbox.output,
        memory: machine.memory().to_vec(),
    }
}

fn agrees_with_the_host(parts: &[&str], memory: usize, cases: u32) {
    let retro = RefCell::new(Retro::new(parts, memory));
    let after_literal = OPCODES.iter().map(|name| bundle(&format!("li{name}")));
    let alone = OPCODES.iter().map(|name| bundle(name));
    let idioms = alone.chain(after_literal).map(|cell| vec![cell]).collect();
    let check = |program: Program| {
        prop_assert_eq!(retro.borrow_mut().run(&program), on_the_host(&program, memory));
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&programs(idioms), check).unwrap();
}

#[test]
fn the_rules_alone_agree_with_the_host() {
    agrees_with_the_host(&["nga"], 128, 1000);
}

#[test]
fn translated_code_agrees_with_the_host() {
    agrees_with_the_host(&["nga", "nga-translator"], 128, 3000);
}

#[test]
fn translated_code_agrees_in_a_memory_of_any_size() {
    agrees_with_the_host(&["nga", "nga-translator"], 111, 1000);
}
