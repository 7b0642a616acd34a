//! The benchmark. `cargo xtask bench` runs it in the checkout; `docs/performance.md` explains it.

mod ceilings;
mod fuse;
mod job;
mod markdown;
mod outside;
mod programs;
mod table;
mod targets;
mod workloads;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use retro_bootstrap::cli::{self, Verdict};

use workloads::Suite;

fn main() -> ExitCode {
    cli::exit_status(run().map(|()| Verdict::Equal))
}

fn run() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let suite = |foreign: &str| Suite::new(Path::new(foreign));
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["table", foreign] => table::print(&suite(foreign)?, Path::new(foreign)),
        ["check", foreign] => ceilings::check(&suite(foreign)?),
        ["accept", foreign] => ceilings::accept(&suite(foreign)?),
        ["fuse", foreign] => fuse::rewrite(&suite(foreign)?),
        [outside::PEAK, program, ref rest @ ..] => outside::print_peak(program, rest),
        _ => bail!("run this through `cargo xtask bench`"),
    }
}
