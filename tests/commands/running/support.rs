//! What the tests of `retro` share.

use crate::scratch::{Ran, Scratch};
use crate::terminal::OnTerminal;

/// Runs code in the dialect of 2026, as the file `a`.
pub fn run_2026(scratch: &Scratch, code: &str) -> Ran {
    scratch.code("a", code);
    scratch.run("retro --dialect 2026 a")
}

/// What code prints in the dialect of 2026, which must succeed.
#[track_caller]
pub fn output_2026(code: &str) -> String {
    run_2026(&Scratch::new(), code).succeeds()
}

/// Runs code on a pseudo-terminal, in the dialect that it calls for.
pub fn on_terminal(scratch: &Scratch, code: &str) -> OnTerminal {
    scratch.code("a", code);
    OnTerminal::start(&["retro", scratch.path("a").to_str().unwrap()])
}

/// What `retro` does with each piece of code as the file `a`, as one text for a snapshot.
pub fn transcript(flags: &str, pieces: &[&str]) -> String {
    let scratch = Scratch::new();
    let show = |code: &&str| {
        scratch.code("a", code);
        format!("=== {code}\n{}", scratch.run(&format!("retro {flags}a")))
    };
    pieces.iter().map(show).collect::<Vec<_>>().join("\n")
}
