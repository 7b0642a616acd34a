//! `retro-test`: runs the tests in files and folders.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Parser, value_parser};
use nga_engine::Engine;
use rayon::prelude::*;
use retro_bootstrap::cli::{arguments, exit_status, streams};
use retro_bootstrap::files::disk;
use retro_bootstrap::files::tree::Tree;
use retro_source::diagnostic::file_name;
use retro_source::{Dialect, Source};

use crate::choice::{self, Circumstances};
use crate::interrupt;
use crate::testing::script::{self, Purpose, Step};
use crate::testing::summary::{self, Count};
use crate::testing::supervisor;
use crate::testing::worker::{self, Orders, Settings};
use crate::tools::flags::DialectFlag;

const STATUSES: &str = "The exit status is 0, or 1 if a test fails, or 2 if there is no test or \
    a file cannot be read.";

/// Run the tests in files and folders, each file on a fresh machine
///
/// A test is a block between ``` lines, or an example in the prose: > #3 double => 6
#[derive(Parser)]
#[command(name = "retro-test", version, after_help = STATUSES)]
pub struct Options {
    #[command(flatten)]
    language: DialectFlag,
    /// Use this image in place of the built-in one
    #[arg(short = 'u', long)]
    image: Option<PathBuf>,
    /// Run only the examples, each on a fresh machine, for files whose words the image has already
    #[arg(long)]
    examples_only: bool,
    /// How long the tests of one file may take
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
    /// How many files run at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Allow the tests no files, processes, environment or network
    #[arg(long)]
    sandbox: bool,
    /// The machine that runs the tests [default: the fastest]
    #[arg(long, value_parser = arguments::engine())]
    engine: Option<Engine>,
    /// Act as the process that runs one file, with the orders in this folder
    #[arg(long, hide = true, exclusive = true)]
    worker: Option<PathBuf>,
    /// Source files, and folders to search for .retro and .forth files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

pub fn main() -> ExitCode {
    let options = Options::parse();
    exit_status(options.worker.as_deref().map_or_else(|| run(&options), worker::main))
}

fn run(options: &Options) -> Result<ExitCode> {
    let image = options.image.as_deref().map(disk::image).transpose()?;
    let marked = image.map(|it| Dialect::of(it.image.cells()));
    let requested = choice::requested(options.language.dialect.or(marked))?;
    let files = files_in(&options.paths)?;
    let orders = files.iter().map(|file| options.orders_for(file, requested));
    let orders: Vec<Orders> = orders.filter_map(Result::transpose).collect::<Result<_>>()?;
    ensure!(
        !orders.is_empty(),
        "no test was found; a test is a block between ``` lines, or an example in the prose, \
         such as: > #3 double => 6"
    );

    interrupt::catch();
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(options.jobs.map_or(0, usize::from)).build()?;
    let outcomes = pool.install(|| {
        orders.par_iter().with_max_len(1).map(supervisor::run).collect::<Result<Vec<_>>>()
    })?;
    let mut all = Count::default();
    for (orders, outcomes) in orders.iter().zip(outcomes) {
        let (count, failures) =
            summary::of_file(&file_name(orders.file()), &orders.steps, &outcomes);
        streams::print(failures)?;
        all += count;
    }
    streams::print(format!("{all}\n"))?;
    Ok(ExitCode::from(u8::from(all.failed > 0)))
}

/// The files that are named, and the sources in the folders that are, each once.
fn files_in(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        match path.is_dir() {
            true => files.extend(
                Tree::HERE
                    .files_in(path)?
                    .into_iter()
                    .filter(|it| Dialect::by_extension(it).is_some()),
            ),
            false => files.push(path.clone()),
        }
    }
    let mut files: Vec<_> =
        files.iter().map(|file| file.strip_prefix(".").unwrap_or(file).to_owned()).collect();
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    Ok(files)
}

impl Options {
    /// What a worker is to do with a file. One that has no test is not run at all.
    fn orders_for(
        &self,
        file: &Path,
        requested: Option<&'static Dialect>,
    ) -> Result<Option<Orders>> {
        let source = disk::source(file)?;
        let known = requested.or(Dialect::by_extension(file).filter(|&it| it != Dialect::DEFAULT));
        let (mut steps, warnings) = script::steps(&source, known.unwrap_or(Dialect::DEFAULT))?;
        steps.retain(|step| !self.examples_only || matches!(step.purpose, Purpose::Example(_)));
        if !steps.iter().any(Step::is_test) {
            return Ok(None);
        }
        warnings.iter().for_each(streams::report);
        let dialect = known.map_or_else(|| self.dialect_of(&source, &steps), Ok)?;
        let path = file.as_os_str().as_encoded_bytes().into();
        Ok(Some(Orders { path, dialect: dialect.name.into(), steps, settings: self.settings()? }))
    }

    /// The dialect that `retro` would choose for all these steps, after the file's `#!` line.
    fn dialect_of(&self, source: &Source, steps: &[Step]) -> Result<&'static Dialect> {
        let first =
            source.text().split(|&byte| byte == b'\n').next().filter(|it| it.starts_with(b"#!"));
        let code = steps.iter().flat_map(|step| &step.code).map(|(_, line)| &line[..]);
        let lines: Vec<_> = first.into_iter().chain([&b"~~~"[..]]).chain(code).collect();
        let circumstances =
            Circumstances { is_sandboxed: self.sandbox, ..Circumstances::default() };
        self.language.chosen_in(circumstances, [Source::new(&source.name, lines.join(&b'\n'))])
    }

    fn settings(&self) -> Result<Settings> {
        let usual = if self.sandbox { Engine::Fused } else { Engine::default() };
        Ok(Settings {
            image: self
                .image
                .as_ref()
                .map(path::absolute)
                .transpose()
                .context("cannot find the image")?,
            engine: self.engine.unwrap_or(usual).to_string(),
            is_sandboxed: self.sandbox,
            isolates_steps: self.examples_only,
            seconds: self.timeout,
        })
    }
}
