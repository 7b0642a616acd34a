//! Runs a tool written in RETRO on the embedded image, on behalf of a command.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget};
use nga_host::Limits;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::cli::streams;
use retro_bootstrap::image::file::ImageFile;
use retro_bootstrap::records::output;
use retro_bootstrap::source::file::Source;
use retro_bootstrap::stages::script::{Argument, Progress};
use retro_bootstrap::stages::tool::Tool;

use crate::embedded;
use crate::session::Session;

/// A run shows its progress once it has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// One use of a tool. Its arguments are the flags, the output if it has one, then the inputs.
pub struct Invocation<'a> {
    pub tool: Tool,
    pub flags: &'a [&'a str],
    /// Written once the tool has succeeded.
    pub output: Option<&'a Path>,
    /// The only files that the tool can read.
    pub inputs: &'a [PathBuf],
    /// The size of extend's guest, in cells, and 0 for any other tool.
    pub guest_memory: usize,
}

impl Invocation<'_> {
    /// Runs the tool, passes on what it says, and gives its status.
    pub fn run(&self) -> ExitCode {
        exit_status(self.try_run())
    }

    /// Extend's first input is an image, whose limit is the guest's memory and not a source's size.
    fn read_inputs(&self) -> Result<Vec<Source>> {
        let read = |(index, path): (usize, &PathBuf)| match (self.tool, index) {
            (Tool::Extend, 0) => ImageFile::read_bytes(path, self.guest_memory),
            _ => Ok(Source::read(path)?),
        };
        self.inputs.iter().enumerate().map(read).collect()
    }

    fn try_run(&self) -> Result<ExitCode> {
        let inputs = self.read_inputs()?;
        let arguments: Vec<_> = (self.flags.iter().copied().map(Argument::Text))
            .chain(self.output.map(|_| Argument::Output))
            .chain(inputs.iter().map(Argument::Input))
            .collect();
        // Extend bounds each token of its guest itself, so the host must not stop it sooner.
        let guest_bundles = if self.tool == Tool::Extend { u64::MAX } else { 0 };
        let mut script = self.tool.script(&embedded::TREE)?;
        // The tool holds its guest's memory twice over.
        script.limits.memory += 2 * self.guest_memory;
        let (start, bar) = (Instant::now(), ProgressBar::hidden());
        bar.set_length(inputs.iter().map(|source| source.bytes.len() as u64).sum());
        let watcher = &mut |progress: Progress| {
            if start.elapsed() > PATIENCE && bar.is_hidden() {
                // This draws nothing unless standard error is a terminal.
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_position(progress.read);
            // A failure to write shows again when the rest is printed.
            if !progress.output.is_empty()
                && bar.suspend(|| streams::print(&progress.output)).is_ok()
            {
                progress.output.clear();
            }
        };
        let outcome = script.run_watched(&embedded::image()?, &arguments, guest_bundles, watcher);
        bar.finish_and_clear();
        let outcome = outcome?;
        streams::print(&outcome.output)?;
        outcome.errors.lines().for_each(streams::report);
        if let (0, Some(path)) = (outcome.status, self.output) {
            let product =
                outcome.product.with_context(|| format!("{} wrote nothing", script.name()));
            output::write_file(path, &product?)?;
        }
        Ok(ExitCode::from(u8::try_from(outcome.status).unwrap_or(2)))
    }
}

/// Runs a tool that talks to its user, and so needs the real devices.
pub fn run_live(tool: Tool, arguments: Vec<OsString>) -> ExitCode {
    let run = || {
        let script = Source::new(tool.file_name(), tool.script(&embedded::TREE)?.text());
        let arguments =
            [tool.file_name().into()].into_iter().chain(arguments).map(OsString::into_vec);
        let mut session = Session::new(&embedded::image()?, Limits::RETRO, arguments.collect())?;
        let outcome = session.run(&script, false);
        Ok(session.finish(outcome))
    };
    exit_status(run())
}
