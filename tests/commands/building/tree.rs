//! A maintainer's tree in a style that is not ours: two plans of one dialect, on a kernel that
//! cannot run our tools.

use crate::auditing::foreign::Release;
use crate::scratch::{Ran, Scratch};

pub const FULL: &str = "--plan stages/full.toml";

pub fn foreign_tree() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("image/rx.muri", Release { words: Vec::new(), ..Release::of(4) }.muri());
    scratch.write("image/lib.forth", "~~~\r\none , memory ,\r\n~~~\r\n");
    scratch.write("stages/plan.toml", "kernel = ['../image/rx.muri']\n");
    let full =
        "kernel = ['../image']\nextend = ['../image/lib.forth']\ngolden = '../golden/full'\n";
    scratch.write("stages/full.toml", full);
    scratch
}

/// Runs `retro-image` with each of these lines, and gives what a terminal would show.
pub fn transcript(scratch: &Scratch, lines: &[&str]) -> String {
    let step = |line: &&str| {
        let line = format!("retro-image {line}");
        format!("$ {line}\n{}", steady(&scratch.run(&line)))
    };
    lines.iter().map(step).collect::<Vec<_>>().join("\n")
}

/// What a command did, without what depends on the clock or on our own sources.
pub fn steady(ran: &Ran) -> String {
    let steady_line = |line: &str| match line.split_once(" ms") {
        _ if line.starts_with("  retro-src/tools/") => "  (the tool's complaint)\n".to_owned(),
        Some((before, after)) => {
            let before = before.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end();
            format!("{before} (time){after}\n")
        }
        None => format!("{line}\n"),
    };
    ran.to_string().lines().filter(|line| !is_frame(line)).map(steady_line).collect()
}

/// A backtrace leads through the words of our library.
fn is_frame(line: &str) -> bool {
    line.starts_with("  in ") || line.starts_with("  ... ")
}
