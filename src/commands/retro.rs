//! `retro`: runs programs and the listener.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use crate::options::Job;
use crate::options::Options;
use crate::session::{Ended, Session};
use crate::{choice, embedded, memory};
use anyhow::Result;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::files::disk;
use retro_source::Dialect;

fn run_image(path: &Path, options: &Options) -> Result<ExitCode> {
    let image = disk::cells(path)?;
    let setup = options.setup(options.dialect, options.image_arguments());
    Ok(Session::start_any(&image, setup)?.run_from_start(&image.name))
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

    let setup = options.setup(Some(dialect), job.arguments.clone());
    if let Some(limits) = options.memory {
        memory::check_fit(&image.clone().map_or_else(|| embedded::image_of(dialect), Ok)?, limits)?;
    }
    let mut session = match &image {
        Some(image) => Session::start(image, setup)?,
        None => Session::start_built_in(dialect, setup)?,
    };
    let outcome = run_job(&mut session, &job, &options);
    Ok(session.finish(outcome))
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
