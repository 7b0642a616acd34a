//! A folder to run commands in.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, fs, process};

use assert_cmd::Command;
use retro_selfhost::embedded;
use tempfile::TempDir;

/// Only a command that hangs comes near this.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Scratch(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with a copy of the sources, the plan and the golden hashes.
    pub fn with_sources() -> Self {
        let scratch = Self::new();
        for file in embedded::TREE.files_in("").unwrap() {
            scratch.write(&file, embedded::TREE.read(&file).unwrap().bytes);
        }
        scratch
    }

    pub fn path(&self, file: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn read(&self, file: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(file)).unwrap()
    }

    pub fn write(&self, file: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Writes a source file whose code starts on line 2.
    pub fn code(&self, file: &str, code: &str) {
        self.write(file, format!("~~~\n{code}\n~~~\n"));
    }

    /// Replaces text that occurs exactly once.
    #[track_caller]
    pub fn edit(&self, file: &str, old: &str, new: &str) {
        let text = String::from_utf8(self.read(file)).unwrap();
        assert_eq!(text.matches(old).count(), 1, "{file} must hold `{old}` once");
        self.write(file, text.replace(old, new));
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs a command line whose words are separated by spaces.
    pub fn run(&self, line: &str) -> Ran {
        self.run_words(&line.split(' ').collect::<Vec<_>>())
    }

    pub fn run_words(&self, words: &[&str]) -> Ran {
        self.run_with_input(words, "")
    }

    pub fn run_with_input(&self, words: &[&str], input: &str) -> Ran {
        self.finish(Command::new(executable(words[0])).args(&words[1..]).write_stdin(input))
    }

    /// A command line whose words are separated by spaces, for `assert_cmd_snapshot!` to run.
    pub fn command(&self, line: &str) -> process::Command {
        let mut words = line.split(' ');
        let mut command = process::Command::new(executable(words.next().unwrap()));
        command.args(words).current_dir(&self.0);
        command
    }

    /// Runs a line of `sh`, with the commands on its path.
    pub fn shell(&self, line: &str) -> Ran {
        let script = format!("PATH=$1:$PATH; {line}");
        self.finish(Command::new("sh").args(["-c", &script, "sh"]).arg(executable("")))
    }

    fn finish(&self, command: &mut Command) -> Ran {
        let output = command.current_dir(&self.0).timeout(PATIENCE).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().expect("the command must not end by a signal");
        Ran { status, out: text(&output.stdout), err: text(&output.stderr) }
    }
}

pub fn executable(name: &str) -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_retro")).with_file_name(name)
}

/// The embedded image, as a file.
pub fn image() -> Vec<u8> {
    embedded::image().unwrap().image.to_bytes()
}

/// All that a command did, for `assert_snapshot!`. A stream that is empty is left out.
impl fmt::Display for Ran {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "status {}", self.status)?;
        let streams = [("stdout", &self.out), ("stderr", &self.err)].into_iter();
        let mut shown = streams.filter(|(_, text)| !text.is_empty());
        shown
            .try_for_each(|(name, text)| writeln!(f, "--- {name}\n{}", text.trim_end_matches('\n')))
    }
}

impl Ran {
    /// The first line of standard error, which is a report without its backtrace.
    pub fn headline(&self) -> &str {
        self.err.lines().next().unwrap_or_default()
    }

    /// Asserts success without a diagnostic, and gives the output.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!((self.status, &*self.err), (0, ""), "{self:?}");
        self.out
    }

    /// Asserts status 2, and a diagnostic that holds `message`.
    #[track_caller]
    pub fn is_refused(&self, message: &str) {
        assert!(self.status == 2 && self.err.contains(message), "wanted {message:?} in {self:?}");
    }

    /// Asserts status 1, and a report that holds `message`.
    #[track_caller]
    pub fn differs(&self, message: &str) {
        assert!(self.status == 1 && self.out.contains(message), "wanted {message:?} in {self:?}");
    }
}
