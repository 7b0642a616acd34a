//! Holds the exact instruction counts under the committed ceilings, and within their targets.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use retro_bootstrap::cli::streams;
use retro_bootstrap::records::output;

use crate::targets;
use crate::workloads::Suite;

const FILE: &str = "xtask/bench/ceilings.txt";
const HEADROOM_PERCENT: u64 = 3;

pub fn check(suite: &Suite) -> Result<()> {
    let text = fs::read_to_string(FILE).context(FILE)?;
    let mut faults = missed_targets(suite);
    for workload in suite.workloads() {
        let (name, count) = (&workload.name, workload.bundles());
        let entry = text.lines().find_map(|line| line.strip_prefix(&format!("{name}: ")));
        let cause = match entry.and_then(|ceiling| ceiling.parse::<u64>().ok()) {
            Some(ceiling) if count <= ceiling => continue,
            Some(ceiling) => format!("runs {count} instructions, over its ceiling of {ceiling}"),
            None => "has no ceiling".into(),
        };
        faults.push(format!("{FILE}: {name} {cause}; `cargo xtask bench --accept` allows that"));
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("every instruction count is within its ceiling and its target");
    Ok(())
}

/// No ceiling excuses a missed target, which [`check`] looks for by itself.
pub fn accept(suite: &Suite) -> Result<()> {
    let ceiling = |count: u64| count + count * HEADROOM_PERCENT / 100;
    let lines = suite.workloads().map(|it| format!("{}: {}\n", it.name, ceiling(it.bundles())));
    output::write_file(Path::new(FILE), lines.collect::<String>().as_bytes())?;
    println!("{FILE}: each ceiling is {HEADROOM_PERCENT}% above its count");
    missed_targets(suite).iter().for_each(streams::report);
    Ok(())
}

fn missed_targets(suite: &Suite) -> Vec<String> {
    let missed = targets::counted(suite).into_iter().filter(|it| !it.reaches(it.must));
    missed
        .map(|it| format!("{}: {:.2}, but must reach {}", it.name, it.measured, it.must))
        .collect()
}
