//! `retro-unu`: runs `unu.retro`.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::tools::flags::EngineFlag;
use crate::tools::{Invocation, Operand};
use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use retro_bootstrap::stages::tool::Tool;
use retro_source::unu::Fence;

/// Print the code lines of literate source files
///
/// A flag that replaces a fence holds for the files that follow it.
#[derive(Parser)]
#[command(name = "retro-unu", version, args_override_self = true)]
pub struct Options {
    /// Print the test blocks too
    #[arg(short = 't', long)]
    include_tests: bool,
    /// The line that starts code, in place of ~~~; also -cs
    #[arg(id = "code-start", long, value_name = "TEXT", allow_hyphen_values = true)]
    code_start: Vec<String>,
    /// The line that ends code, in place of ~~~; also -ce
    #[arg(id = "code-end", long, value_name = "TEXT", allow_hyphen_values = true)]
    code_end: Vec<String>,
    /// The line that starts a test, in place of three backticks; also -ts
    #[arg(id = "test-start", long, value_name = "TEXT", allow_hyphen_values = true)]
    test_start: Vec<String>,
    /// The line that ends a test, in place of three backticks; also -te
    #[arg(id = "test-end", long, value_name = "TEXT", allow_hyphen_values = true)]
    test_end: Vec<String>,
    #[command(flatten)]
    machine: EngineFlag,
    /// Files with code between ~~~ lines
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

/// The command line with each fence flag in its long form, since clap takes `-cs` for `-c -s`.
fn command_line() -> Vec<OsString> {
    let (mut words, mut given) = (Vec::new(), env::args_os());
    while let Some(word) = given.next() {
        match word.to_str().and_then(Fence::of_flag) {
            Some(fence) => words.extend([fence.flags()[1].into()].into_iter().chain(given.next())),
            None if word == "--" => words.extend([word].into_iter().chain(&mut given)),
            None => words.push(word),
        }
    }
    words
}

/// The files, and the fence flags with their texts, in the order in which they were given.
fn in_order(matches: &ArgMatches, files: Vec<PathBuf>) -> Vec<Operand> {
    let positions = |id: &str| matches.indices_of(id).into_iter().flatten();
    let mut operands: Vec<_> =
        positions("files").zip(files.into_iter().map(Operand::Source)).collect();
    for [_, flag] in Fence::ALL.map(Fence::flags) {
        let id = flag.trim_start_matches('-');
        for (position, text) in
            positions(id).zip(matches.get_many::<String>(id).into_iter().flatten())
        {
            operands.extend([flag, text].map(|word| (position, Operand::Text(word.into()))));
        }
    }
    operands.sort_by_key(|(position, _)| *position);
    operands.into_iter().map(|(_, operand)| operand).collect()
}

pub fn main() -> ExitCode {
    let matches = Options::command().get_matches_from(command_line());
    let Options { include_tests, machine, files, .. } =
        Options::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut operands = in_order(&matches, files);
    if let Some(Operand::Text(_)) = operands.last() {
        let message = "a fence flag holds for the files that follow it, and none does";
        Options::command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    if include_tests {
        operands.insert(0, Operand::Text("-t".into()));
    }
    Invocation { tool: Tool::Unu, engine: machine.engine, operands }.run()
}
