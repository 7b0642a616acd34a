//! Starts the listener of a RETRO image, or stands in for it.
//!
//! Our own listener is written in RETRO, and `retro-src/devices/` has it.

use nga_engine::Machine;
use nga_host::Cell;

use super::host::Host;
use crate::devices::keyboard::{BACKSPACE, DELETE};
use crate::fault::{Ended, Fault};
use crate::report::{Report, Topic};

/// How the listener presents itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Listener {
    /// Whether it was asked for, rather than started for want of a file.
    pub is_requested: bool,
    /// No banner, prompt or echo.
    pub silent: bool,
    /// Each token acts as soon as it is typed.
    pub by_character: bool,
    pub full_screen: bool,
}

impl Listener {
    pub(super) fn start(self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        if self.by_character {
            host.state.devices.keyboard.use_keys(!self.silent);
        }
        let words = &host.state.words;
        let [quiet, banner, listen, full_screen] =
            ["NoEcho", "banner", "listen", "listen:fullscreen"]
                .map(|name| words.find(machine, name.as_bytes()));
        let listen = full_screen.filter(|_| self.full_screen).or(listen);
        let has_banner = words.dialect.listen_has_banner;
        let can_be_used = words.has_our_listener && (quiet.is_some() || !self.silent);
        let Some(listen) = listen.filter(|_| can_be_used) else {
            if let Some(banner) = banner.filter(|_| has_banner && !self.silent) {
                host.call(machine, banner)?;
            }
            return host.keep_alive(machine, |host, machine| self.stand_in(host, machine));
        };
        if let Some(quiet) = quiet.filter(|_| self.silent) {
            machine.store(quiet, -1).ok();
        }
        if let Some(banner) = banner.filter(|_| !has_banner && !self.full_screen) {
            host.call(machine, banner)?;
        }
        host.call(machine, listen)
    }

    /// Reads tokens and feeds them, for an image whose listener is not ours.
    fn stand_in(self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        // This variable is how `//` tells a listener to skip the rest of the line.
        let ignoring = host.state.words.find(machine, b"Ignoring");
        turn_off(ignoring, machine);
        let mut ending = Some(b'\n');
        while ending.is_some() {
            let token;
            (token, ending) = match self.read_token(host, machine, ending == Some(b'\n')) {
                Ok(read) => read,
                Err(Fault::Ended(ended)) => return Err(ended),
                Err(fault) => return Err(fail(host, &fault)),
            };
            match &token[..] {
                b"" => {}
                b"bye" => break,
                token => host.feed(machine, token)?,
            }
            if turn_off(ignoring, machine) {
                let devices = &mut host.state.devices;
                devices.keyboard.skip_to_line_end(&mut devices.console).ok();
            }
        }
        Ok(())
    }

    /// Gives the token, and the byte that ended it unless the end of the input did.
    fn read_token(
        self,
        host: &mut Host,
        machine: &mut Machine,
        begins_line: bool,
    ) -> Result<(Vec<u8>, Option<u8>), Fault> {
        let state = &mut host.state;
        if begins_line {
            state.begin_line(machine)?;
            if !self.silent && !state.words.is_compiling(machine) {
                state.devices.console.write(state.words.dialect.prompt.as_bytes())?;
            }
        }
        state.devices.files.flush()?;
        state.await_code(machine)?;
        let mut token = Vec::new();
        loop {
            match state.devices.keyboard.read(&mut state.devices.console)? {
                Some(BACKSPACE | DELETE) => _ = token.pop(),
                Some(byte) if !byte.is_ascii_whitespace() => token.push(byte),
                ending => return Ok((token, ending)),
            }
        }
    }
}

/// Clears a variable, and tells whether it was on.
fn turn_off(variable: Option<Cell>, machine: &mut Machine) -> bool {
    let is_on = |&at: &Cell| machine.memory().get(at as usize).is_some_and(|&value| value != 0);
    variable.filter(is_on).is_some_and(|at| machine.store(at, 0).is_ok())
}

fn fail(host: &mut Host, fault: &Fault) -> Ended {
    host.state.devices.console.report(Report::error(Topic::Failure, None, fault.to_string()));
    Ended::Failed
}
