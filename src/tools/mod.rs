//! Runs a tool written in RETRO on the embedded image, on behalf of a command.

pub mod flags;
pub mod symbols;

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget};
use nga_engine::Engine;
use retro_bootstrap::cli::{exit_status, streams};
use retro_bootstrap::files::disk;
use retro_bootstrap::records::output;
use retro_bootstrap::stages::script::{Argument, Outcome, Progress};
use retro_bootstrap::stages::tool::Tool;
use retro_runtime::internal::{Session, Setup};
use retro_source::Dialect;
use retro_source::Source;

use crate::{embedded, worlds};

/// A run shows its progress once it has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// One argument of a tool. The files among them are the only ones that it can reach.
pub enum Operand {
    /// A flag, or its value.
    Text(String),
    /// A file to read, which the output may not overwrite.
    Source(PathBuf),
    /// The image that extend loads into a guest of so many cells. The output may replace it.
    Guest { image: PathBuf, memory: usize },
    /// The file to write, once the tool has succeeded.
    Output(PathBuf),
}

/// One use of a tool that works on files, in a machine that holds copies of them.
pub struct Invocation {
    pub tool: Tool,
    pub engine: Engine,
    pub operands: Vec<Operand>,
}

impl Invocation {
    /// Runs the tool, passes on what it says, and gives its status.
    pub fn run(&self) -> ExitCode {
        exit_status(self.try_run())
    }

    fn try_run(&self) -> Result<ExitCode> {
        if let Some(path) = self.output() {
            output::refuse_to_overwrite(path, self.sources())?;
        }
        let inputs: Vec<_> = self.operands.iter().map(read).collect::<Result<_>>()?;
        let outcome = self.run_script(&inputs)?;
        streams::print(&outcome.output)?;
        outcome.errors.lines().for_each(streams::report);
        if let (0, Some(path)) = (outcome.status, self.output()) {
            let name = self.tool.file_name();
            let product = outcome.product.with_context(|| format!("{name} wrote nothing"))?;
            output::write_file(path, &product)?;
        }
        Ok(ExitCode::from(u8::try_from(outcome.status).unwrap_or(2)))
    }

    /// `inputs` has what [`read`] gave for each operand.
    fn run_script(&self, inputs: &[Option<Source>]) -> Result<Outcome> {
        let mut script = self.tool.script(&embedded::TREE)?;
        script.engine = self.engine;
        let (mut arguments, mut guest_bundles) = (Vec::new(), 0);
        for (operand, input) in self.operands.iter().zip(inputs) {
            arguments.push(match (operand, input) {
                (_, Some(source)) => Argument::Input(source),
                (Operand::Text(text), _) => Argument::Text(text),
                _ => Argument::Output,
            });
            if let Operand::Guest { memory, .. } = operand {
                // Extend holds its guest's memory twice over, and bounds the guest's fuel itself.
                script.limits.memory += 2 * memory;
                guest_bundles = u64::MAX;
            }
        }
        let bar = ProgressBar::hidden();
        bar.set_length(inputs.iter().flatten().map(|source| source.bytes.len() as u64).sum());
        let start = Instant::now();
        let watcher = &mut |progress: Progress| show(progress, &bar, start);
        let outcome = script.run_watched(&embedded::image()?, &arguments, guest_bundles, watcher);
        bar.finish_and_clear();
        Ok(outcome?)
    }

    fn output(&self) -> Option<&Path> {
        self.operands.iter().find_map(|operand| match operand {
            Operand::Output(path) => Some(path.as_path()),
            _ => None,
        })
    }

    fn sources(&self) -> impl Iterator<Item = &PathBuf> {
        self.operands.iter().filter_map(|operand| match operand {
            Operand::Source(path) => Some(path),
            _ => None,
        })
    }
}

/// The contents of an operand that is an input.
fn read(operand: &Operand) -> Result<Option<Source>> {
    Ok(match operand {
        Operand::Source(path) => Some(disk::source(path)?),
        Operand::Guest { image, memory } => Some(disk::image_bytes(image, *memory)?),
        Operand::Text(_) | Operand::Output(_) => None,
    })
}

/// Passes on what a running tool has printed, and moves the bar of one that is taking long.
fn show(progress: Progress, bar: &ProgressBar, start: Instant) {
    if start.elapsed() > PATIENCE && bar.is_hidden() {
        // This draws nothing unless standard error is a terminal.
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.set_position(progress.read);
    // A failure to write shows again when the rest is printed.
    if !progress.output.is_empty() && bar.suspend(|| streams::print(&progress.output)).is_ok() {
        progress.output.clear();
    }
}

/// Runs a tool that talks to its user, and so needs the real devices.
pub fn run_live(tool: Tool, engine: Engine, arguments: Vec<OsString>) -> Result<ExitCode> {
    let script = Source::new(tool.file_name(), tool.script(&embedded::TREE)?.text());
    let arguments = [tool.file_name().into()].into_iter().chain(arguments).map(OsString::into_vec);
    let setup = Setup { engine, ..Setup::new(worlds::real(arguments.collect(), None)) };
    let mut session = Session::start_built_in(Dialect::DEFAULT, setup)?;
    let outcome = session.run(&script, false);
    Ok(worlds::leave(session, outcome))
}
