//! Prints what it costs to embed RETRO in each dialect: its name, the microseconds to start a
//! session, and those to call a word. The benchmark builds this as it does the commands.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use retro_runtime::{Dialect, Retro};

/// Each dialect, and the definition of `add` in it.
const DIALECTS: [(&str, Dialect, &str); 3] = [
    ("2019", Dialect::RETRO_2019, ":add (nn-n) + ;"),
    ("2026", Dialect::RETRO_2026, ":add (nn-n) + ;"),
    ("9.2", Dialect::FORTH_9_2, ": add ( x y -- z ) + ;"),
];
const TURNS: usize = 5;
const STARTS: i32 = 200;
const CALLS: i32 = 200_000;

fn main() -> Result<()> {
    for (name, dialect, definition) in DIALECTS {
        let start = microseconds(STARTS, |_| {
            black_box(Retro::new(dialect)?);
            Ok(())
        })?;
        let mut retro = Retro::new(dialect)?;
        retro.eval::<()>(definition)?;
        let call = microseconds(CALLS, |n| {
            ensure!(retro.call::<i32>("add", (n, 1))? == n + 1, "`add` gives a wrong sum");
            Ok(())
        })?;
        println!("{name} {start} {call}");
    }
    Ok(())
}

/// The mean time of some work that is done `count` times, in the best of a few turns.
fn microseconds(count: i32, mut work: impl FnMut(i32) -> Result<()>) -> Result<f64> {
    let mut best = f64::MAX;
    for _ in 0..TURNS {
        let start = Instant::now();
        (0..count).try_for_each(&mut work)?;
        best = best.min(start.elapsed().as_secs_f64() * 1e6 / f64::from(count));
    }
    Ok(best)
}
