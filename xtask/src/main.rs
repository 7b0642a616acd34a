//! The driver for work in the checkout.

mod ci;
mod launch;
mod pypi;
mod seeds;
mod version;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::cli::{self, Project, Verdict};
use xtask::web;

/// Build and check the RETRO image in this checkout
#[derive(Parser)]
#[command(bin_name = "cargo xtask", version)]
enum Task {
    #[command(flatten)]
    Shared(cli::Command),
    /// Check that every release, and the image in PyPI's retroforth 2021.1, builds the golden images
    Seeds,
    /// Measure instruction counts, speed and memory against their targets
    Bench(launch::Options),
    /// Build the page that runs RETRO in a browser, and nga.mjs, in target/web/
    Web(web::Options),
    /// Make a reproducible archive of the commands, their manuals and the image, in target/dist/
    Dist(launch::Options),
    /// Check every way to install the commands, and that the archive is reproducible
    Installs(launch::Options),
    /// Run every check that a change must pass
    Ci,
}

fn main() -> ExitCode {
    let root = checkout();
    let project = Project::checkout(&root);
    cli::exit_status(match Task::parse() {
        Task::Shared(command) => command.run(&project),
        Task::Seeds => seeds::check(&root).map(|()| Verdict::Equal),
        Task::Bench(options) => launch::bench(&root, &options).and_then(launch::run),
        Task::Web(options) => web::run(&root, &options).map(|()| Verdict::Equal),
        Task::Dist(options) => launch::run(launch::packaging(&root, "dist", &options)),
        Task::Installs(options) => launch::run(launch::packaging(&root, "installs", &options)),
        Task::Ci => ci::run(&root).map(|()| Verdict::Equal),
    })
}

/// Cargo says where the checkout is now, which may not be where this program was compiled.
fn checkout() -> PathBuf {
    let here = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    let mut root = PathBuf::from(here);
    root.pop();
    root
}
