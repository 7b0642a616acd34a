//! Runs the steps of one file on a fresh machine, and records how each one went.
//!
//! The worker has a folder, in which it finds its orders and leaves its results. Its standard
//! output and standard error are files there too, so they also get what its commands print.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};

use anyhow::{Context, Error, Result};
use nga_engine::Engine;
use retro_bootstrap::files::disk;
use retro_runtime::internal::{
    Blueprint, Ended, Form, Program, Report, Session, Setup, Topic, World,
};
use retro_source::Dialect;
use retro_source::diagnostic::file_name;
use serde::{Deserialize, Serialize};

use super::script::{Purpose, Step};
use crate::{interrupt, worlds};

pub const ORDERS: &str = "orders";
pub const RESULTS: &str = "results";
pub const STDOUT: &str = "stdout";
pub const STDERR: &str = "stderr";
/// The most bytes of a step's output that are looked at.
const MOST_OUTPUT: u64 = 1 << 20;

/// What a worker is to do.
#[derive(Clone, Serialize, Deserialize)]
pub struct Orders {
    /// The file, as bytes, since a path need not be text.
    pub path: Vec<u8>,
    pub dialect: String,
    pub steps: Vec<Step>,
    pub settings: Settings,
}

/// What holds for every file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Settings {
    pub image: Option<PathBuf>,
    pub engine: String,
    pub is_sandboxed: bool,
    /// Whether each step gets a fresh machine.
    pub isolates_steps: bool,
    pub seconds: u32,
}

/// How a step went. The results hold one on each line, in the order of the steps.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    /// What went wrong, as the session or the worker puts it.
    pub errors: Vec<String>,
    /// What it printed. For an example, the values that it left follow.
    pub output: String,
    /// What it wrote to standard error, and the warnings about it.
    pub remarks: String,
}

impl Orders {
    pub fn file(&self) -> &Path {
        OsStr::from_bytes(&self.path).as_ref()
    }
}

pub fn main(folder: &Path) -> Result<ExitCode> {
    let orders: Orders = serde_json::from_slice(&fs::read(folder.join(ORDERS))?)?;
    // The supervisor interrupts a worker whose time is up. If it has died, this ends the worker.
    nix::unistd::alarm::set(orders.settings.seconds.saturating_add(10));
    interrupt::catch();
    let mut worker = Worker {
        stdout: File::open(folder.join(STDOUT))?,
        stderr: File::open(folder.join(STDERR))?,
        session: start(&orders)?,
    };
    let (mut results, this_process) = (File::create(folder.join(RESULTS))?, process::id());
    for (index, step) in orders.steps.iter().enumerate() {
        if orders.settings.isolates_steps && index > 0 {
            worker.session = start(&orders)?;
        }
        let ended = worker.run(step, orders.file());
        if process::id() != this_process {
            // This is a child that the test has forked, and its part ends with the step.
            return Ok(worlds::leave(worker.session, ended));
        }
        let (outcome, can_go_on) = worker.judge(step, ended)?;
        writeln!(results, "{}", serde_json::to_string(&outcome)?)?;
        if !can_go_on {
            break;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn start(orders @ Orders { path, settings, .. }: &Orders) -> Result<Session> {
    let dialect = Dialect::named(&orders.dialect).map_err(Error::msg)?;
    let world = match settings.is_sandboxed {
        true => worlds::sandbox(vec![path.clone()]),
        false => worlds::real(vec![path.clone()], None),
    };
    let engine = settings.engine.parse::<Engine>()?;
    let setup = Setup { engine, ..Setup::new(World { reporter: None, ..world }) };
    Ok(match &settings.image {
        Some(image) => Session::start(&Blueprint::of(disk::image(image)?, Some(dialect))?, setup)?,
        None => Session::start_built_in(dialect, setup)?,
    })
}

struct Worker {
    session: Session,
    /// The files behind this process's own streams, read as far as the last step wrote.
    stdout: File,
    stderr: File,
}

impl Worker {
    fn run(&mut self, step: &Step, file: &Path) -> Result<(), Ended> {
        if let Purpose::Example(_) = step.purpose {
            self.session.recover();
        }
        self.session.run_program(&Program::at(file, step.source(&file_name(file)), Form::Plain))
    }

    /// Tells how a step went, and whether the steps after it can run.
    fn judge(&mut self, step: &Step, ended: Result<(), Ended>) -> Result<(Outcome, bool)> {
        self.session.finish(Ok(()));
        let reports = self.session.take_reports();
        let is_out_of_time = reports.iter().any(|it| it.topic == Topic::Interrupt);
        let is_left_open = std::mem::take(&mut self.session.host.state.met_open_definition);
        let (warnings, errors): (Vec<_>, _) =
            reports.iter().partition(|it| it.is_warning() && !is_left_open);
        let mut outcome = Outcome {
            errors: errors.into_iter().map(Report::to_string).collect(),
            output: read_on(&mut self.stdout)?,
            remarks: read_on(&mut self.stderr)?,
        };
        outcome.remarks.extend(warnings.iter().map(|warning| format!("{warning}\n")));
        match ended {
            Err(Ended::Exit(0)) if step.is_test() => {}
            Err(Ended::Exit(status)) => {
                outcome.errors.push(format!("it exits with status {status}"))
            }
            _ => {}
        }
        if let (Purpose::Example(_), Ok(())) = (&step.purpose, ended) {
            outcome
                .output
                .extend(self.session.machine.data_stack().iter().map(|n| format!(" {n}")));
        }
        if ended.is_err() || !outcome.errors.is_empty() {
            self.session.recover();
        }
        Ok((outcome, !is_out_of_time && (ended.is_ok() || step.is_test())))
    }
}

/// What has been added to a file since it was last read, or the start of that if it is very long.
fn read_on(file: &mut File) -> Result<String> {
    let mut bytes = Vec::new();
    file.take(MOST_OUTPUT).read_to_end(&mut bytes).context("cannot read what the test printed")?;
    file.seek(SeekFrom::End(0))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
