//! `retro`, which also holds most of the other commands.

fn main() -> std::process::ExitCode {
    retro_selfhost::stack::with_enough(retro_selfhost::commands::main)
}
