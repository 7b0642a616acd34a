//! Runs a RETRO program on the embedded image.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use nga_host::{Cell, Devices, Interpreter, Limits, Machine, Stop, Trap};
use retro_bootstrap::internal::source::Source;
use retro_bootstrap::internal::unu::{self, Token};
use retro_bootstrap::internal::{explain, output};

use crate::embedded;

/// The address of the variable `Dictionary`.
const DICTIONARY: usize = 2;

/// Runs the code blocks of a file. An unknown word is reported and passed over, and makes the
/// status 1; a trap ends the program.
pub fn run(path: &Path) -> Result<ExitCode> {
    let source = Source::read(path)?;
    let code = unu::extract_script(&source, false)?;
    code.warnings.iter().for_each(output::report);
    let mut session = Session::new()?;
    let mut result = Ok(Stop::Returned);
    for token in code.tokens() {
        result = session.feed(&source.name, token);
        if !matches!(result, Ok(Stop::Returned)) {
            break;
        }
    }
    match session.console.finish() {
        // The reader has had enough, as `head` does.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {}
        written => written.context("cannot write to standard output").and(result.map(drop))?,
    }
    Ok(ExitCode::from(u8::from(session.met_unknown_word)))
}

struct Session {
    interpreter: Interpreter,
    machine: Machine,
    console: Console,
    /// The address of the variable `Compiler`.
    compiler: Option<Cell>,
    /// The newest header when `interpret` was last looked up.
    newest: Cell,
    met_unknown_word: bool,
}

impl Session {
    fn new() -> Result<Self> {
        let (interpreter, machine) = embedded::image()?.load(Limits::RETRO)?;
        Ok(Self {
            compiler: interpreter.dictionary.find(machine.memory(), b"Compiler"),
            newest: machine.memory()[DICTIONARY],
            interpreter,
            machine,
            console: Console::new(),
            met_unknown_word: false,
        })
    }

    fn feed(&mut self, file: &str, token: Token) -> Result<Stop> {
        self.follow_interpret();
        let mut result = self.interpreter.feed(&mut self.machine, token.text, &mut self.console);
        while result == Ok(Stop::Arrived) {
            result = self.not_found(file, token.line);
        }
        result.map_err(|trap| {
            explain::at_token(file, token, &explain::cause(trap, &self.machine)).into()
        })
    }

    /// A program may replace `interpret`, which takes effect once the new one is complete.
    fn follow_interpret(&mut self) {
        let memory = self.machine.memory();
        let compiling =
            self.compiler.and_then(|at| memory.get(at as usize)).is_some_and(|&on| on != 0);
        if !compiling && memory[DICTIONARY] != self.newest {
            self.newest = memory[DICTIONARY];
            let found = self.interpreter.dictionary.find(memory, b"interpret");
            self.interpreter.xt = found.unwrap_or(self.interpreter.xt);
        }
    }

    /// Goes on from the start of `err:notfound`. Unless the program has hooked that word, the
    /// report is made here, where file and line are known, in place of running it.
    fn not_found(&mut self, file: &str, line: usize) -> Result<Stop, Trap> {
        let xt = self.machine.ip;
        if self.machine.memory().get(xt as usize + 1) == Some(&(xt + 2)) {
            let text = &self.machine.string(self.interpreter.tib)?;
            self.console.flush()?;
            output::report(explain::unknown_word(file, Token { line, text }));
            self.met_unknown_word = true;
            let mut callers = self.machine.address_stack().to_vec();
            let Some(caller) = callers.pop().filter(|_| !callers.is_empty()) else {
                return Ok(Stop::Returned);
            };
            self.machine.set_address_stack(&callers);
            self.machine.ip = caller.wrapping_add(1);
        }
        self.machine.run(&mut self.console)
    }
}

/// The output device. It is buffered: by lines on a terminal, and by blocks elsewhere.
struct Console {
    out: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
    failure: Option<io::Error>,
}

impl Console {
    fn new() -> Self {
        let out = io::stdout().lock();
        Self { is_terminal: out.is_terminal(), out: BufWriter::new(out), failure: None }
    }

    fn flush(&mut self) -> Result<(), Trap> {
        self.out.flush().map_err(|error| self.fail(error))
    }

    fn fail(&mut self, error: io::Error) -> Trap {
        self.failure = Some(error);
        Trap::Device
    }

    fn finish(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.out.flush(), Err)
    }
}

impl Devices for Console {
    fn slots(&self) -> &[(Cell, Cell)] {
        &[(0, 0)]
    }

    fn invoke(&mut self, _: Cell, machine: &mut Machine) -> Result<(), Trap> {
        let byte = machine.pop()? as u8;
        self.out.write_all(&[byte]).map_err(|error| self.fail(error))?;
        if self.is_terminal && byte == b'\n' { self.flush() } else { Ok(()) }
    }
}
