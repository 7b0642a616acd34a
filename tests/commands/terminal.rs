//! Runs a command on a real pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::process::{Child, Command, ExitStatus};

use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;

use crate::scratch::executable;

/// Only a command that hangs comes near this.
const PATIENCE_MS: u16 = 30_000;

/// A command on a pseudo-terminal.
pub struct OnTerminal {
    child: Child,
    user: File,
    terminal: OwnedFd,
    unread: String,
}

impl OnTerminal {
    pub fn start(words: &[&str]) -> Self {
        let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = openpty(&size, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        let mut command = Command::new(executable(words[0]));
        command.args(&words[1..]).env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end());
        let child = command.spawn().unwrap();
        Self { child, user: pty.master.into(), terminal: pty.slave, unread: String::new() }
    }

    /// Types `keys`, and reads the screen up to `expected`.
    #[track_caller]
    pub fn keys(&mut self, keys: &str, expected: &str) -> &mut Self {
        self.user.write_all(keys.as_bytes()).unwrap();
        while !self.unread.contains(expected) {
            let ready = poll(&mut [PollFd::new(self.user.as_fd(), PollFlags::POLLIN)], PATIENCE_MS);
            assert_eq!(ready, Ok(1), "waited for {expected:?}, and saw {:?}", self.unread);
            let mut bytes = [0; 4096];
            let count = self.user.read(&mut bytes).unwrap();
            self.unread += &String::from_utf8_lossy(&bytes[..count]);
        }
        self.unread.drain(..self.unread.find(expected).unwrap() + expected.len());
        self
    }

    pub fn prompt(&mut self) -> &mut Self {
        self.keys("", "Ok ")
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
        self
    }

    pub fn is_cooked(&self) -> bool {
        let flags = tcgetattr(&self.terminal).unwrap().local_flags;
        flags.contains(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG)
    }

    /// Waits for the end, at which the terminal must be as it was.
    pub fn ends(&mut self) -> ExitStatus {
        let status = self.child.wait().unwrap();
        assert!(self.is_cooked());
        status
    }
}

impl Drop for OnTerminal {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}
