//! Runs a command on a real pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::{Winsize, openpty};
use nix::sys::signal::{SigHandler, Signal, kill, killpg, signal};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;

use crate::scratch::{Scratch, executable};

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
    /// Starts a command whose history goes to a folder of the build, and not to the user's own.
    pub fn start(words: &[&str]) -> Self {
        Self::spawn(
            Command::new(executable(words[0]))
                .args(&words[1..])
                .env("XDG_STATE_HOME", env!("CARGO_TARGET_TMPDIR")),
        )
    }

    /// Starts a command in a scratch folder, in which `state` is the user's state folder.
    pub fn start_in(scratch: &Scratch, words: &[&str]) -> Self {
        Self::spawn(scratch.command(&words.join(" ")).env("XDG_STATE_HOME", scratch.path("state")))
    }

    fn spawn(command: &mut Command) -> Self {
        let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = openpty(&size, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        command.env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end());
        let child = heeding_signals(command.process_group(0)).spawn().unwrap();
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

    /// Signals the command and all that it has started, as a key of the terminal does.
    pub fn signal_all(&mut self, signal: Signal) -> &mut Self {
        killpg(Pid::from_raw(self.child.id() as i32), signal).unwrap();
        self
    }

    /// Waits until the command waits, where the system tells.
    pub fn until_asleep(&mut self) -> &mut Self {
        let state = format!("/proc/{}/stat", self.child.id());
        while std::fs::read_to_string(&state).is_ok_and(|it| it.contains(") R ")) {
            thread::sleep(Duration::from_millis(5));
        }
        self
    }

    pub fn is_cooked(&self) -> bool {
        let flags = tcgetattr(&self.terminal).unwrap().local_flags;
        flags.contains(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG)
    }

    /// Waits for the end, at which the terminal must be as it was.
    pub fn ends(&mut self) -> ExitStatus {
        let deadline = Instant::now() + Duration::from_millis(PATIENCE_MS.into());
        while self.child.try_wait().unwrap().is_none() {
            assert!(Instant::now() < deadline, "the command does not end");
            thread::sleep(Duration::from_millis(5));
        }
        assert!(self.is_cooked());
        self.child.wait().unwrap()
    }
}

/// Under `nohup`, or in the background of a script, a command would inherit these as ignored.
#[expect(unsafe_code, reason = "a signal's action has no safe setter")]
fn heeding_signals(command: &mut Command) -> &mut Command {
    let restore = || {
        for ignored in [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT] {
            // SAFETY: the default action runs no code of ours.
            unsafe { signal(ignored, SigHandler::SigDfl) }?;
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { command.pre_exec(restore) }
}

impl Drop for OnTerminal {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}
