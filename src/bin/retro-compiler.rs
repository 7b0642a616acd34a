//! `retro-compiler`. Its code is in `src/commands/compiler.rs`, and runs inside `retro`.

#[path = "../launcher.rs"]
mod launcher;

fn main() -> std::process::ExitCode {
    launcher::run()
}
