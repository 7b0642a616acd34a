//! The commands, one in each file.
//!
//! All but `retro-image` are one executable, `retro`, which acts as the command whose name it is
//! started under. That is what a launcher in `src/bin/` does, and a link does it too.

mod check;
mod compiler;
mod debug;
mod describe;
mod edit;
mod embedimage;
mod extend;
pub mod image;
mod lsp;
mod muri;
mod naje;
mod retro;
mod test;
mod unu;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;
use retro_bootstrap::cli::exit_status;

use crate::turnkey::Turnkey;

/// A command that lives inside `retro`.
struct Command {
    name: &'static str,
    main: fn() -> ExitCode,
    options: fn() -> clap::Command,
}

const INSIDE_RETRO: &[Command] = &[
    Command { name: "retro-check", main: check::main, options: check::Options::command },
    Command { name: "retro-compiler", main: compiler::main, options: compiler::Options::command },
    Command { name: "retro-debug", main: debug::main, options: debug::Options::command },
    Command { name: "retro-describe", main: describe::main, options: describe::Options::command },
    Command { name: "retro-edit", main: edit::main, options: edit::Options::command },
    Command {
        name: "retro-embedimage",
        main: embedimage::main,
        options: embedimage::Options::command,
    },
    Command { name: "retro-extend", main: extend::main, options: extend::Options::command },
    Command { name: "retro-lsp", main: lsp::main, options: lsp::Options::command },
    Command { name: "retro-muri", main: muri::main, options: muri::Options::command },
    Command { name: "retro-naje", main: naje::main, options: naje::Options::command },
    Command { name: "retro-test", main: test::main, options: test::Options::command },
    Command { name: "retro-unu", main: unu::main, options: unu::Options::command },
];

/// Runs the program that this executable carries, or else the command that it is named after.
pub fn main() -> ExitCode {
    if let Some(carried) = Turnkey::of_this_program().transpose() {
        return exit_status(carried.and_then(compiler::run));
    }
    let started_as = env::args_os().next().unwrap_or_default();
    let name = Path::new(&started_as).file_name().unwrap_or_default();
    match INSIDE_RETRO.iter().find(|command| name == command.name) {
        Some(command) => (command.main)(),
        None => retro::main(),
    }
}

/// The options of every command, from which its man page and completions are made.
pub fn options() -> Vec<clap::Command> {
    let alone = [crate::options::Options::command(), image::Options::command()];
    alone.into_iter().chain(INSIDE_RETRO.iter().map(|command| (command.options)())).collect()
}
