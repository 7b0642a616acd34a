//! `retro-test`. Its code is in `src/commands/test.rs`, and runs inside `retro`.

#[path = "../launcher.rs"]
mod launcher;

fn main() -> std::process::ExitCode {
    launcher::run()
}
