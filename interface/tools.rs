//! Runs a tool written in RETRO on the embedded image, on behalf of a command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use retro_bootstrap::internal::cli::exit_status;
use retro_bootstrap::internal::output;
use retro_bootstrap::internal::source::Source;
use retro_bootstrap::internal::tool::{Argument, Tool};

use crate::embedded;

/// One use of a tool. Its arguments are the flags, the output if it has one, then the inputs.
pub struct Invocation<'a> {
    pub tool: Tool,
    pub flags: &'a [&'a str],
    /// Written once the tool has succeeded.
    pub output: Option<&'a Path>,
    /// The only files that the tool can read.
    pub inputs: &'a [PathBuf],
}

impl Invocation<'_> {
    /// Runs the tool, passes on what it says, and gives its status.
    pub fn run(&self) -> ExitCode {
        exit_status(self.try_run())
    }

    fn try_run(&self) -> Result<ExitCode> {
        let inputs = self.inputs.iter().map(Source::read).collect::<Result<Vec<_>, _>>()?;
        let arguments: Vec<_> = (self.flags.iter().copied().map(Argument::Text))
            .chain(self.output.map(|_| Argument::Output))
            .chain(inputs.iter().map(Argument::Input))
            .collect();
        // Extend bounds each token of its guest itself, so the host must not stop it sooner.
        let guest_bundles = if self.tool == Tool::Extend { u64::MAX } else { 0 };
        let script = self.tool.script(&embedded::TREE)?;
        let outcome = script.run(&embedded::image()?, &arguments, guest_bundles)?;
        output::print(&outcome.output)?;
        outcome.errors.lines().for_each(output::report);
        if let (0, Some(path)) = (outcome.status, self.output) {
            let product =
                outcome.product.with_context(|| format!("{} wrote nothing", script.name()));
            output::write_file(path, &product?)?;
        }
        Ok(ExitCode::from(u8::try_from(outcome.status).unwrap_or(2)))
    }
}
