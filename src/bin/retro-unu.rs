//! `retro-unu`. Its code is in `src/commands/unu.rs`, and runs inside `retro`.

#[path = "../launcher.rs"]
mod launcher;

fn main() -> std::process::ExitCode {
    launcher::run()
}
