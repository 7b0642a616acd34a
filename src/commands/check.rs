//! `retro-check`: finds stack mistakes in programs without letting them touch anything.

use std::collections::HashSet;
use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use retro_bootstrap::cli::{exit_status, streams};
use retro_bootstrap::files::disk;
use retro_source::{Dialect, ImageFile};

use crate::check::{self, Checked, Problem, Request, show};
use crate::tools::flags::DialectFlag;

/// Find unknown words and stack mistakes in RETRO programs
#[derive(Parser)]
#[command(name = "retro-check", version)]
pub struct Options {
    #[command(flatten)]
    language: DialectFlag,
    /// List the stack effect of each definition
    #[arg(long)]
    effects: bool,
    /// Write the findings and the effects as JSON
    #[arg(long)]
    json: bool,
    /// Load the files as the parts of one program
    #[arg(long)]
    together: bool,
    /// Check the blocks of tests too
    #[arg(short, long)]
    tests: bool,
    /// Load into this image, and not the dialect's own
    #[arg(short = 'u', long, value_name = "IMAGE")]
    image: Option<PathBuf>,
    /// How many bundles the top-level code of a program may run
    #[arg(long, value_name = "N", default_value_t = check::FUEL)]
    fuel: u64,
    /// The programs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn main() -> ExitCode {
    exit_status(run(&Options::parse()))
}

fn run(options: &Options) -> Result<ExitCode> {
    let image = options.image.as_deref().map(disk::image).transpose()?;
    let mut checks = match options.together {
        true => vec![options.check(&options.files, image.as_ref())?],
        false => options.check_each(image.as_ref())?,
    };
    drop_repeats(&mut checks);
    checks.iter().flat_map(|it| &it.warnings).for_each(streams::report);
    streams::print(if options.json {
        format!("{:#}\n", show::json(&checks))
    } else {
        options.text(&checks)
    })?;
    Ok(u8::from(checks.iter().any(|it| !it.findings.is_empty())).into())
}

impl Options {
    fn check(&self, files: &[PathBuf], image: Option<&ImageFile>) -> Result<Checked> {
        // A file is read only once, so that it may be a pipe.
        let sources = files.iter().map(disk::source).collect::<Result<Vec<_>, _>>()?;
        let unsaved =
            files.iter().cloned().zip(sources.iter().map(|it| it.bytes.clone())).collect();
        let dialect = match image {
            Some(file) => self.language.dialect.unwrap_or(Dialect::of(file.image.cells())),
            None => self.language.chosen(sources)?,
        };
        let (image, request) = (image.cloned(), Request::new(dialect, files.to_vec()));
        check::check(&Request { unsaved, image, tests: self.tests, fuel: self.fuel, ..request })
    }

    /// Each file is a program of its own, unless it lacks a word that the files before it define.
    fn check_each(&self, image: Option<&ImageFile>) -> Result<Vec<Checked>> {
        // Each check, with the position of its first file.
        let mut checks: Vec<(usize, Checked)> = Vec::new();
        for last in 0..self.files.len() {
            let (mut first, mut checked) = (last, self.check(&self.files[last..=last], image)?);
            if let Some(provider) = checks.iter().position(|it| provides(&it.1, &checked)) {
                first = checks[provider].0;
                checks.truncate(provider);
                checked = self.check(&self.files[first..=last], image)?;
            }
            checks.push((first, checked));
        }
        Ok(checks.into_iter().map(|it| it.1).collect())
    }

    fn text(&self, checks: &[Checked]) -> String {
        let is_styled =
            io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
        let mut text: String = checks.iter().filter(|_| self.effects).map(show::effects).collect();
        for checked in checks {
            for finding in &checked.findings {
                text += if text.is_empty() { "" } else { "\n" };
                text += &(show::finding(checked, finding, is_styled) + "\n");
            }
        }
        text
    }
}

/// Whether one program defines a word that another does not know.
fn provides(earlier: &Checked, later: &Checked) -> bool {
    let own = earlier.definitions.iter().filter(|it| !it.is_built_in && !it.is_private);
    let names: HashSet<_> = own.map(|it| it.name.as_bytes()).collect();
    let unknown = later.findings.iter().filter(|it| it.problem == Problem::UnknownWord);
    let mut tokens = unknown.map(|it| &later.files[it.span.file].text[it.span.bytes()]);
    tokens.any(|it| names.contains(it) || it[0].is_ascii_punctuation() && names.contains(&it[1..]))
}

/// A file that several programs include has its findings shown once.
fn drop_repeats(checks: &mut [Checked]) {
    let mut seen = HashSet::new();
    for Checked { files, findings, .. } in checks {
        findings.retain(|it| {
            seen.insert((files[it.span.file].path.clone(), it.span.start, it.message.clone()))
        });
    }
}
