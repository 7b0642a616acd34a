//! The environment as a program sees it. The process's own stays as it is.

use std::collections::BTreeMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

#[derive(Clone, Default)]
pub struct Environment {
    /// The variables that the program has set or removed.
    changes: BTreeMap<OsString, Option<OsString>>,
    /// Whether the program is kept from reading the process's own variables.
    is_sealed: bool,
}

impl Environment {
    /// One that has only what is put in it. It is for a world that starts no processes.
    pub fn empty() -> Self {
        Self { is_sealed: true, ..Self::default() }
    }

    pub fn get(&self, name: &OsStr) -> Option<OsString> {
        let inherited = || env::var_os(name).filter(|_| !self.is_sealed);
        self.changes.get(name).cloned().unwrap_or_else(inherited)
    }

    /// `NAME=value` sets a variable, and `NAME` alone removes it.
    pub fn put(&mut self, setting: &[u8]) {
        let parts = setting.splitn(2, |&byte| byte == b'=');
        let mut parts = parts.map(|part| OsStr::from_bytes(part).to_owned());
        self.changes.insert(parts.next().unwrap_or_default(), parts.next());
    }

    /// What the program has done to a variable: `Some(None)` if it has removed it.
    pub fn change_to(&self, name: &str) -> Option<Option<&OsStr>> {
        self.changes.get(OsStr::new(name)).map(Option::as_deref)
    }

    /// A command that will have this environment.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        for (name, value) in &self.changes {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }

    pub fn shell(&self, line: &OsStr) -> Command {
        let mut command = self.command("/bin/sh");
        command.arg("-c").arg(line);
        command
    }
}
