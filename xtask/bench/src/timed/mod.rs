//! What is measured by the clock, in other processes: our commands, and their rivals.

mod bench;
mod embedded;
mod engines;
mod races;
mod sizes;

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use crate::markdown::{grouped, table};
use crate::programs::{HELD_OUT_APPLICATIONS, HELD_OUT_KERNELS, TUNED_APPLICATIONS, TUNED_KERNELS};
use crate::report::Report;
use crate::targets;
use crate::twins::Rival;
use crate::workloads::Suite;
use bench::Bench;
pub use bench::Options;
use races::Races;

/// Takes every measurement, and prints the tables.
pub fn run(options: &Options, foreign: &Path) -> Result<()> {
    let bench = Bench::new(options)?;
    let (start, mut report) = (Instant::now(), Report::default());
    report.section("machine", machine(&bench)?);

    let applications = Races::run(&bench, &HELD_OUT_APPLICATIONS, &TUNED_APPLICATIONS)?;
    applications.report_applications(&mut report);
    let kernels = Races::run(&bench, &HELD_OUT_KERNELS, &TUNED_KERNELS)?;
    kernels.report_kernels(&mut report);
    races::report_memory([&applications, &kernels], &mut report);
    engines::measure(&bench, foreign, &mut report)?;
    sizes::measure(&bench, &mut report)?;
    embedded::measure(&bench, &mut report)?;

    let suite = Suite::new(foreign)?;
    targets::counted(&suite).into_iter().for_each(|target| report.judged_figure(target));
    println!("{}", counts(&suite));
    report.finish();
    println!("the run took {} s", start.elapsed().as_secs());
    if options.publish { report.publish() } else { Ok(()) }
}

/// What the figures were measured on, and beside.
fn machine(bench: &Bench) -> Result<String> {
    let about = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = about.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism()?;
    let mut rows = vec![
        vec!["the machine".into(), format!("{cores} cores of {model}, {}", std::env::consts::OS)],
        vec!["`retro`".into(), bench.version(&bench.ours)?],
    ];
    if let Some(earlier) = &bench.earlier {
        rows.push(vec!["the earlier build".into(), bench.version(earlier)?]);
    }
    let version = |rival: Rival| Some(vec![rival.title().into(), rival.version()?]);
    rows.extend(Rival::ALL.into_iter().filter_map(version));
    Ok(table(&["in this run", "was"], rows))
}

fn counts(suite: &Suite) -> String {
    let rows = suite.workloads().map(|workload| {
        vec![workload.name.clone(), grouped(workload.tokens() as u64), grouped(workload.bundles())]
    });
    table(&["workload", "tokens", "instructions"], rows.collect())
}
