//! Times the workloads, and prints them and the targets as Markdown.

use std::time::Duration;

use anyhow::{Result, ensure};

use crate::outside::Outside;
use crate::targets::{self, Target};
use crate::workloads::{PROGRAMS, Suite, Workload};

const REPEATS: u32 = 7;
const START_UPS: u32 = 50;
const WORKLOAD_COLUMNS: [&str; 10] = [
    "workload",
    "tokens",
    "instructions",
    "opcodes",
    "plain ms",
    "plain ns each",
    "host ms",
    "speed-up",
    "gforth ms",
    "Python ms",
];

struct Timing {
    opcodes: u64,
    plain: Duration,
    host: Duration,
}

pub fn print(suite: &Suite) -> Result<()> {
    let outside = Outside::new()?;
    let (mut rows, mut notes, mut least) = (Vec::new(), Vec::new(), f64::MAX);
    let (has_gforth, has_python) = (outside.has_gforth(), outside.has_python_machine());
    notes.extend((!has_gforth).then(|| "gforth is not installed.".into()));
    notes.push(match has_python {
        true => {
            "Python's times are those of one round, multiplied by the rounds, and so are rough."
                .into()
        }
        false => "PyPI's machine is not installed: `pip install retroforth==2021.1`.".into(),
    });
    for workload in suite.workloads() {
        let Timing { opcodes, plain, host } = measure(workload)?;
        let (name, bundles) = (&workload.name, workload.bundles());
        let (each, speed_up) = (ms(plain) * 1e6 / bundles as f64, plain.div_duration_f64(host));
        least = least.min(speed_up);
        let tokens = grouped(workload.tokens() as u64);
        let mut row = vec![name.clone(), tokens, grouped(bundles), grouped(opcodes)];
        row.extend([ms(plain), each, ms(host), speed_up].map(figure));
        if let Some(&(name, rounds)) = PROGRAMS.iter().find(|program| program.0 == name) {
            let gforth = has_gforth.then(|| outside.gforth(&suite.image, name, rounds));
            let python = has_python.then(|| outside.python(&suite.image, name, rounds));
            let failure = python.as_ref().and_then(|time| time.as_ref().err());
            notes.extend(failure.map(|error| format!("PyPI's machine cannot run {name}: {error}")));
            let marks = [gforth.transpose()?, python.and_then(Result::ok)];
            row.extend(marks.map(|time| time.map(ms).map(figure).unwrap_or_default()));
        }
        rows.push(row);
    }
    let (start_up, resident) = outside.ours("retro", "empty.retro", START_UPS)?;
    let (bootstrap, peak) = outside.ours("retro-image", "bootstrap", REPEATS)?;
    for (name, time) in [("`retro` starting up", start_up), ("`retro-image bootstrap`", bootstrap)]
    {
        rows.push([name, "", "", "", "", "", &figure(ms(time))].map(String::from).into());
    }
    print_table(&WORKLOAD_COLUMNS, rows);

    let mut targets = vec![Target::new("speed-up, on the worst workload", least, 2.0, Some(4.0))];
    targets.extend(targets::counted(suite));
    targets.extend([
        Target::new("`retro` on an empty script, ms", ms(start_up), 5.0, Some(1.0)),
        Target::new("`retro` on an empty script, MB resident", resident, 10.0, None),
        Target::new("peak memory of the bootstrap, MB", peak, 100.0, Some(30.0)),
    ]);
    let columns = ["target", "measured", "must", "goal", "reaches"];
    print_table(&columns, targets.iter().map(target_row).collect());
    notes.iter().for_each(|note: &String| println!("- {note}"));
    Ok(())
}

/// The best of a few runs on each machine, in turns. Opcodes are counted in a run of their own.
fn measure(workload: &Workload) -> Result<Timing> {
    let mut total = Timing { opcodes: 0, plain: Duration::ZERO, host: Duration::ZERO };
    for (job, expected) in &workload.jobs {
        job.on_reference(|_, bundle| {
            total.opcodes += bundle.to_le_bytes().iter().filter(|&&it| it != 0).count() as u64;
        })?;
        let (mut plain, mut host) = (Duration::MAX, Duration::MAX);
        for _ in 0..REPEATS {
            let (outcome, time) = job.on_reference(|_, _| {})?;
            ensure!(outcome == *expected, "{}: the two machines disagree", workload.name);
            (plain, host) = (plain.min(time), host.min(job.on_host()?.1));
        }
        total.plain += plain;
        total.host += host;
    }
    Ok(total)
}

fn target_row(target: &Target) -> Vec<String> {
    let verdict = match target.goal {
        Some(goal) if target.reaches(goal) => "goal",
        _ if target.reaches(target.must) => "must",
        _ => "NEITHER",
    };
    let goal = target.goal.map(|goal| goal.to_string()).unwrap_or_default();
    vec![
        target.name.clone(),
        figure(target.measured),
        target.must.to_string(),
        goal,
        verdict.into(),
    ]
}

/// The first column is aligned left and the others right. A short row ends in empty cells.
fn print_table(columns: &[&str], mut rows: Vec<Vec<String>>) {
    rows.insert(0, columns.iter().map(ToString::to_string).collect());
    rows.iter_mut().for_each(|row| row.resize(columns.len(), String::new()));
    let widest = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns.len()).map(widest).collect();
    let mut rule: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);
    rows.insert(1, rule);
    for row in rows {
        let rest =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |"));
        println!("| {:width$} |{}", row[0], rest.collect::<String>(), width = widths[0]);
    }
    println!();
}

fn ms(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn figure(value: f64) -> String {
    match value {
        ..20.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => grouped(value.round() as u64),
    }
}

fn grouped(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", grouped(n / 1000), n % 1000) }
}
