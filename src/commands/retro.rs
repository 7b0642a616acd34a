//! `retro`: runs programs and the listener.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::options::Job;
use crate::options::Options;
use crate::profile::Profiler;
use crate::{choice, worlds};
use anyhow::{Error, Result};
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::files::disk;
use retro_runtime::internal::{Blueprint, Ended, Session};
use retro_source::Dialect;

fn run_image(path: &Path, options: &Options) -> Result<ExitCode> {
    let blueprint = Blueprint::of_any(disk::cells(path)?, options.dialect)?;
    let session = Session::start(&blueprint, options.setup(options.image_arguments()))?;
    let profiler =
        options.profile.as_ref().map(|output| Profiler::new(output, [path])).transpose()?;
    profiler.iter().try_for_each(Profiler::survive_signals)?;
    finish(session, profiler, |session| session.run_from_start(&blueprint.file.name))
}

fn run(given: &[OsString]) -> Result<ExitCode> {
    let options = Options::read_in_any_manner(given).unwrap_or_else(|error| error.exit());
    if let Some(path) = &options.run {
        return run_image(path, &options);
    }
    let image = options.image().map(|path| disk::image(path)).transpose()?;
    let marked = image.as_ref().map(|it| Dialect::of(it.image.cells()));
    let requested = choice::requested(options.dialect.or(marked))?;
    let (options, dialect, job) = options.settle(given, requested)?;

    let own = image.map(|image| Blueprint::of(image, Some(dialect))).transpose()?;
    let blueprint = own.as_ref().map_or_else(|| Blueprint::built_in(dialect), Ok)?;
    if let Some(limits) = options.memory {
        blueprint.check_fit(limits.memory).map_err(Error::msg)?;
    }
    let session = Session::start(blueprint, options.setup(job.arguments.clone()))?;
    let programs = job.programs.iter().map(|it| Path::new(OsStr::from_bytes(&it.path)));
    let inputs = programs.chain(options.image().map(PathBuf::as_path));
    let profiler =
        options.profile.as_ref().map(|output| Profiler::new(output, inputs)).transpose()?;
    if options.listener(&job).is_none() {
        profiler.iter().try_for_each(Profiler::survive_signals)?;
    }
    finish(session, profiler, |session| run_job(session, &job, &options))
}

/// Does the session's `work`, and gives the status. However the work ends, a profile is written.
fn finish(
    mut session: Session,
    profiler: Option<Profiler>,
    work: impl FnOnce(&mut Session) -> Result<(), Ended>,
) -> Result<ExitCode> {
    profiler.iter().for_each(|it| it.attach(&mut session));
    let outcome = work(&mut session);
    let written = profiler.iter().try_for_each(|it| it.write(&mut session));
    let status = worlds::leave(session, outcome);
    written?;
    profiler.iter().for_each(Profiler::pass_signal_on);
    Ok(status)
}

/// The listener starts even after a file has failed, so that the user can look into it.
fn run_job(session: &mut Session, job: &Job, options: &Options) -> Result<(), Ended> {
    let outcome = job.programs.iter().try_for_each(|program| session.run_program(program));
    match (outcome, options.listener(job)) {
        (Ok(()), Some(listener)) => session.listen(listener),
        (Err(Ended::Failed), Some(listener)) => {
            session.recover();
            session.listen(listener)
        }
        (Ok(()), None) if options.resume.is_some() => session.run_entry(),
        (Ok(()), None) => {
            session.report_leftovers(job.programs.last().map_or("retro", |it| &it.source.name));
            Ok(())
        }
        (Err(ended), _) => Err(ended),
    }
}

pub fn main() -> ExitCode {
    exit_status(run(&std::env::args_os().collect::<Vec<_>>()))
}
