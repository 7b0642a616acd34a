//! `retro-image`. It stands alone, so that a build needs no other file.

fn main() -> std::process::ExitCode {
    retro_selfhost::stack::with_enough(retro_selfhost::commands::image::main)
}
