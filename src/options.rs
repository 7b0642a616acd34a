//! The command line of `retro`.
//!
//! The dialects read a few flags differently, and several are beyond clap. So the flags are first
//! respelled for it, in one dialect's manner.

use std::ffi::OsString;
use std::net::Ipv4Addr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches, Parser};
use nga_engine::Engine;
use nga_host::Limits;
use retro_bootstrap::cli::arguments;
use retro_bootstrap::files::disk;
use retro_runtime::internal::{Form, Listener, Program, Setup};
use retro_source::Dialect;
use retro_source::dialect::habits::Flags;
use retro_source::unu::{Fence, Fences};

use crate::choice::Circumstances;
use crate::{choice, memory, worlds};

const STATUSES: &str = "The exit status is 0, or 1 after an unknown word, or 2 after any other \
    error, unless the program exits with a status of its own.";

/// Run a RETRO 12 or RetroForth 9.2 program, or with no file the listener
#[derive(Parser)]
#[command(name = "retro", version, args_override_self = true, after_help = STATUSES)]
pub struct Options {
    /// The language [default: RETRO_DIALECT, or else what the program's #! line or its words call for]
    #[arg(long, value_parser = arguments::dialect())]
    pub dialect: Option<&'static Dialect>,
    /// Start the listener, after any files
    #[arg(short, long)]
    interactive: bool,
    /// Start the listener, which takes each token as soon as it is typed (also -i,c)
    #[arg(short, long)]
    character: bool,
    /// Start the listener with a status row (also -i,fs)
    #[arg(long)]
    full_screen: bool,
    /// Start the listener with no banner, prompt or echo
    #[arg(short, long)]
    silent: bool,
    /// Run this file first; may be repeated
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// Also run the test blocks, which ``` lines fence; in 2026, only those of the next file
    #[arg(short, long)]
    tests: bool,
    /// Run this file with its test blocks
    #[arg(long, value_name = "FILE")]
    test_file: Vec<PathBuf>,
    /// Run this file, which is all code and has no fences
    #[arg(short, long, value_name = "FILE")]
    plain: Vec<PathBuf>,
    /// The line that opens a block of code, in the files that follow (also -cs)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    code_start: Vec<OsString>,
    /// The line that closes one (also -ce)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    code_end: Vec<OsString>,
    /// The line that opens a block of tests (also -ts)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    test_start: Vec<OsString>,
    /// The line that closes one (also -te)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    test_end: Vec<OsString>,
    /// Use this image in place of the built-in one
    #[arg(short = 'u', long)]
    image: Option<PathBuf>,
    /// Use this image, and after any files start it at cell 0
    #[arg(short, long, value_name = "IMAGE", conflicts_with = "image")]
    pub resume: Option<PathBuf>,
    /// Start this image at cell 0, with or without a dictionary; all that follows is its arguments
    #[arg(long, value_name = "IMAGE")]
    #[arg(conflicts_with_all = ["image", "resume", "file", "test_file", "plain"])]
    pub run: Option<PathBuf>,
    /// Cells of memory, or a preset with small stacks: 96K, 128K, 192K, 256K, 512K or 1024K
    #[arg(long, value_name = "SIZE", value_parser = memory::parse)]
    pub memory: Option<Limits>,
    /// The machine that runs the program [default: the fastest]
    #[arg(long, value_parser = arguments::engine())]
    engine: Option<Engine>,
    /// Write a profile of the run to this file: a table, or a flame graph if it ends in .svg
    #[arg(long, value_name = "OUTPUT")]
    pub profile: Option<PathBuf>,
    /// Allow the program no files, processes, environment or network
    #[arg(long)]
    pub sandbox: bool,
    /// Let the program's sockets listen on this address [default: 127.0.0.1]
    #[arg(long, value_name = "ADDRESS")]
    bind: Option<Ipv4Addr>,
    /// Do nothing; other releases of RETRO take this flag
    #[arg(short)]
    verbose: bool,
    /// A file with code between ~~~ lines, then the program's own arguments
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., trailing_var_arg = true)]
    rest: Vec<OsString>,
    /// The flags that name a file or a fence, from left to right.
    #[arg(skip)]
    steps: Vec<Step>,
    #[arg(skip = Flags::Anywhere)]
    manner: Flags,
}

#[derive(Clone)]
enum Step {
    File(PathBuf),
    TestFile(PathBuf),
    Plain(PathBuf),
    Fence(Fence, OsString),
}

/// The files that a command line runs, and what it tells them.
pub struct Job {
    pub programs: Vec<Program>,
    /// The script's name, and then its arguments.
    pub arguments: Vec<Vec<u8>>,
}

impl Options {
    /// Reads a command line before its dialect is known: in the default dialect's manner if that
    /// makes sense of it. `-ts FILE` is `-t -s FILE` there, but only if there is such a file.
    pub fn read_in_any_manner(given: &[OsString]) -> Result<Self, clap::Error> {
        let usual = Self::read(given, Flags::Anywhere);
        let has_fence = given.iter().any(|word| word.to_str().and_then(Fence::of_flag).is_some());
        let makes_sense = |it: &Self| it.rest.first().is_none_or(|file| Path::new(file).exists());
        if !has_fence || usual.as_ref().is_ok_and(makes_sense) {
            return usual;
        }
        match Self::read(given, Flags::InOrder) {
            Ok(options) if options.steps.len() + options.rest.len() == 1 => usual,
            in_order => in_order,
        }
    }

    fn read(given: &[OsString], manner: Flags) -> Result<Self, clap::Error> {
        let command = Self::command();
        let words = respell(given, manner, &command);
        let matches = command.try_get_matches_from(words)?;
        Ok(Self { steps: steps(&matches), manner, ..Self::from_arg_matches(&matches)? })
    }

    /// Chooses the dialect unless one is `requested`, and reads the command line and its files as
    /// that dialect does.
    pub fn settle(
        self,
        given: &[OsString],
        requested: Option<&'static Dialect>,
    ) -> Result<(Self, &'static Dialect, Job)> {
        let (dialect, surveyed) = match requested {
            Some(dialect) => (dialect, None),
            None => {
                let job = self.job(Dialect::DEFAULT, &[])?;
                let circumstances = Circumstances { is_sandboxed: self.sandbox, entry: None };
                (choice::of(&job.programs, circumstances)?, Some(job))
            }
        };
        let options = match dialect.flags == Flags::InOrder && self.manner != Flags::InOrder {
            true => Self::read(given, Flags::InOrder).unwrap_or_else(|error| error.exit()),
            false => self,
        };
        let job = options.job(dialect, &surveyed.map_or(Vec::new(), |it| it.programs))?;
        Ok((options, dialect, job))
    }

    pub fn image(&self) -> Option<&PathBuf> {
        self.image.as_ref().or(self.resume.as_ref())
    }

    /// Reads the files. After `-p FILE` or `--test-file FILE`, what is left is that file's
    /// arguments. A dialect that has no arguments takes every word for a file.
    /// The files that are `known` are not read again, since a pipe can only be read once.
    fn job(&self, dialect: &Dialect, known: &[Program]) -> Result<Job> {
        let has_script = matches!(self.steps.last(), Some(Step::TestFile(_) | Step::Plain(_)));
        let (files, arguments) = self.rest.split_at(match dialect.has_arguments {
            false => self.rest.len(),
            true if has_script => 0,
            true => self.rest.len().min(1),
        });
        let steps = self.steps.iter().cloned().chain(files.iter().map(|it| Step::File(it.into())));
        let (mut fences, mut programs) = (Fences::usual(self.tests), Vec::new());
        for step in steps {
            let mut with_tests = fences.clone();
            with_tests.tests = true;
            let (path, form) = match step {
                Step::Fence(fence, text) => {
                    let replaced = fences.replace(fence, text.as_bytes());
                    replaced.map_err(|cause| anyhow!("{}: {cause}", fence.flags()[1]))?;
                    continue;
                }
                Step::File(path) => (path, Form::of(dialect, fences.clone())),
                Step::TestFile(path) => (path, Form::Literate(with_tests)),
                Step::Plain(path) => (path, Form::Plain),
            };
            programs.push(match known.iter().find(|it| it.path == path.as_os_str().as_bytes()) {
                Some(program) => Program { form, ..program.clone() },
                None => Program::at(&path, disk::source(&path)?, form),
            });
        }
        let name = programs.last().map_or(b"retro".into(), |it| it.path.clone());
        let arguments = [name].into_iter().chain(arguments.iter().cloned().map(OsString::into_vec));
        Ok(Job { programs, arguments: arguments.collect() })
    }

    /// What `--run` tells its image.
    pub fn image_arguments(&self) -> Vec<Vec<u8>> {
        let words = self.run.iter().map(OsString::from).chain(self.rest.iter().cloned());
        words.map(OsString::into_vec).collect()
    }

    pub fn setup(&self, arguments: Vec<Vec<u8>>) -> Setup {
        let (world, usual_engine) = match self.sandbox {
            // A stranger's program does not get to choose the machine code that runs.
            true => (worlds::sandbox(arguments), Engine::Fused),
            // A profile stops the machine too often for native code to pay.
            false if self.profile.is_some() => (worlds::real(arguments, self.bind), Engine::Fused),
            false => (worlds::real(arguments, self.bind), Engine::default()),
        };
        Setup {
            engine: self.engine.unwrap_or(usual_engine),
            limits: self.memory.unwrap_or(Limits::RETRO),
            ..Setup::new(world)
        }
    }

    /// The listener that a flag asks for, or that is started if there is nothing else to do.
    pub fn listener(&self, job: &Job) -> Option<Listener> {
        let (silent, by_character, full_screen) = (self.silent, self.character, self.full_screen);
        let is_requested = self.interactive || silent || by_character || full_screen;
        let is_idle = job.programs.is_empty() && self.resume.is_none();
        let listener = Listener { is_requested, silent, by_character, full_screen };
        (is_requested || is_idle).then_some(listener)
    }
}

fn steps(matches: &ArgMatches) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut gather = |id: &str, step: &dyn Fn(OsString) -> Step| {
        let values = matches.get_raw(id).into_iter().flatten().map(|value| step(value.into()));
        steps.extend(matches.indices_of(id).into_iter().flatten().zip(values));
    };
    gather("file", &|path| Step::File(path.into()));
    gather("test_file", &|path| Step::TestFile(path.into()));
    gather("plain", &|path| Step::Plain(path.into()));
    for (id, fence) in ["code_start", "code_end", "test_start", "test_end"].iter().zip(Fence::ALL) {
        gather(id, &|text| Step::Fence(fence, text));
    }
    steps.sort_by_key(|&(index, _)| index);
    steps.into_iter().map(|(_, step)| step).collect()
}

/// Gives each flag a spelling that clap knows, and puts `--` before what belongs to the program.
fn respell(given: &[OsString], flags: Flags, command: &Command) -> Vec<OsString> {
    let is_flag = |word: &OsString| word.len() > 1 && word.as_bytes().starts_with(b"-");
    let mut rest = given.iter().peekable();
    let (mut words, mut has_image) = (Vec::from_iter(rest.next().cloned()), false);
    while let Some(word) = rest.next_if(|word| is_flag(word) && (!has_image || limits_image(word)))
    {
        let Some(flag) = word.to_str().filter(|&flag| flag != "--") else {
            words.push(word.clone());
            match word == "--" {
                true => return words.into_iter().chain(rest.cloned()).collect(),
                false => continue,
            }
        };
        let file_follows = rest.peek().is_some_and(|next| !is_flag(next));
        let flag = match (flag, Fence::of_flag(flag), flags) {
            ("-i,c", ..) => "--character",
            ("-i,fs", ..) => "--full-screen",
            ("-t", _, Flags::InOrder) if file_follows => "--test-file",
            (_, Some(fence), Flags::InOrder) => fence.flags()[1],
            _ => flag,
        };
        words.push(flag.into());
        words.extend(rest.next_if(|_| awaits_value(flag, command)).cloned());
        has_image |= flag == "--run" || flag.starts_with("--run=");
    }
    words.extend(rest.peek().is_some().then(|| "--".into()));
    words.into_iter().chain(rest.cloned()).collect()
}

/// The flags that still count after `--run IMAGE`. To pass them on would lift a limit silently.
fn limits_image(word: &OsString) -> bool {
    ["--", "--sandbox", "--memory"].iter().any(|it| word == it)
        || word.as_bytes().starts_with(b"--memory=")
}

/// Whether the next word is this flag's value. Short flags can be joined, as in `-tf FILE`.
fn awaits_value(flag: &str, command: &Command) -> bool {
    let with_values = || command.get_arguments().filter(|it| it.get_action().takes_values());
    match flag.strip_prefix("--") {
        Some(long) => with_values().any(|it| it.get_long() == Some(long)),
        None => {
            let takes_value = |letter| with_values().any(|it| it.get_short() == Some(letter));
            flag.find(takes_value) == Some(flag.len() - 1)
        }
    }
}
