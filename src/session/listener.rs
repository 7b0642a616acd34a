//! What the listener needs of its host. The listener itself is `retro-src/devices/90-listener.retro`.

use std::rc::Rc;

use nga_host::{Cell, Machine, Trap};

use super::host::Host;
use super::report::Place;
use crate::fault::Fault;
use crate::interrupt;
use crate::keyboard::Mode;

/// The type of the device that keeps a listener alive.
pub const LISTENER: Cell = 2002;
/// What messages call the listener's input.
pub const STDIN: &str = "<stdin>";
/// A listener that fails this often in a row without reading anything is itself broken.
const MOST_IDLE_FAILURES: usize = 3;
/// A listener may start another, but each costs the host's own stack and multiplies the retries.
const MOST_LISTENERS: usize = 4;

/// How the listener presents itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Listener {
    /// No banner, prompt or echo.
    pub silent: bool,
    /// Each token acts as soon as it is typed.
    pub by_character: bool,
    pub full_screen: bool,
}

impl Host {
    pub fn start_listener(
        &mut self,
        machine: &mut Machine,
        listener: Listener,
    ) -> Result<(), Trap> {
        if listener.by_character {
            self.keyboard.mode = Mode::Keys { echo: !listener.silent };
        }
        let knows = |name: &str| self.find(machine, name.as_bytes());
        let word = if listener.full_screen { "listen:fullscreen" } else { "listen" };
        // Only our own listener comes with `err:fail`, and knows how to survive a trap.
        let [Some(_), Some(quiet), Some(banner), Some(listen)] =
            ["err:fail", "NoEcho", "banner", word].map(knows)
        else {
            let round = |host: &mut Self, machine: &mut Machine| host.listen_for(machine, listener);
            return self.keep_alive(machine, round);
        };
        if listener.silent {
            machine.store(quiet, -1)?;
        }
        if !listener.full_screen {
            self.call(machine, banner)?;
        }
        self.call(machine, listen)
    }

    /// Operation 0 (`q -`) runs a listener's loop, again after each error. Operation 1 (`-`) comes
    /// before each line that it reads. Operation 2 (`- f`) is for a program that minds Ctrl-C itself.
    /// Operation 3 (`h -`) has a file closed if an error cuts the running word short.
    pub fn serve_listener(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        match machine.pop()? {
            0 => {
                let xt = machine.pop()?;
                if self.places.iter().filter(|it| it.token.is_empty()).count() >= MOST_LISTENERS {
                    return Err(Fault::Cause(format!(
                        "listeners nest more than {MOST_LISTENERS} deep"
                    )));
                }
                self.keep_alive(machine, |host, machine| host.call(machine, xt))?;
            }
            1 => self.begin_line(machine),
            2 => machine.push(-Cell::from(interrupt::was_typed()))?,
            3 => self.system.files.guard(machine.pop()?, machine.address_stack().len()),
            operation => return Err(Trap::UnknownOperation(operation).into()),
        }
        Ok(())
    }

    fn call(&mut self, machine: &mut Machine, xt: Cell) -> Result<(), Trap> {
        self.run_within(machine, |machine| {
            machine.ip = xt;
            Ok(())
        })
    }

    fn keep_alive(
        &mut self,
        machine: &mut Machine,
        round: impl Fn(&mut Self, &mut Machine) -> Result<(), Trap>,
    ) -> Result<(), Trap> {
        interrupt::catch().ok();
        self.keyboard.attach(&self.console).map_err(|fault| self.trap_for(fault))?;
        self.places.push(Place { file: STDIN.into(), line: 0, token: Rc::default() });
        self.met_unknown_word = false;
        let mut idle_failures = 0;
        let result = loop {
            let before = self.keyboard.events;
            match round(self, machine) {
                Err(Trap::Device) if idle_failures < MOST_IDLE_FAILURES => self.recover(machine),
                result => break result,
            }
            idle_failures = if self.keyboard.events == before { idle_failures + 1 } else { 0 };
            self.keyboard.skip_line(&mut self.console).ok();
        };
        self.places.pop();
        self.met_unknown_word = false;
        result
    }

    /// A line goes on after an unknown word, but what it leaves is not to be trusted.
    fn begin_line(&mut self, machine: &mut Machine) {
        if self.met_unknown_word && !self.is_compiling(machine) {
            self.recover(machine);
        }
        if self.keyboard.can_edit() {
            self.keyboard.edit_next_line(self.names(machine));
        }
    }

    /// Stands in for the listener of an image that has none of ours.
    fn listen_for(&mut self, machine: &mut Machine, listener: Listener) -> Result<(), Trap> {
        let (mut token, mut ended) = (Vec::new(), Some(b'\n'));
        while ended.is_some() {
            if ended == Some(b'\n') {
                self.begin_line(machine);
                if !listener.silent && !self.is_compiling(machine) {
                    self.console.write(b"\nOk ").map_err(|fault| self.trap_for(fault))?;
                }
            }
            ended = self.keyboard.read(&mut self.console).map_err(|fault| self.trap_for(fault))?;
            match ended {
                Some(byte) if !byte.is_ascii_whitespace() => token.push(byte),
                _ if token == b"bye" => break,
                _ if token.is_empty() => {}
                _ => {
                    let (line, token) = (self.keyboard.line, std::mem::take(&mut token).into());
                    self.feed(machine, Place { file: STDIN.into(), line, token })?;
                }
            }
        }
        Ok(())
    }
}
