//! Chooses the sequences that the engine fuses, from a histogram of what the workloads run.
//!
//! This is byte-pair encoding. Each straight-line run is split into the sequences chosen so far,
//! and the new bundles or joined neighbours that would save the most dispatches are added.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use nga_engine::internal::{FIRST_SEQUENCE, MOST_BUNDLES, MOST_CELLS};
use nga_host::internal::Opcode;
use nga_host::{Cell, OPCODES};
use retro_bootstrap::records::output;

use crate::workloads::Suite;

const FILE: &str = "engine/src/fused/sequences.in";
/// More would gain little, and the engine would take longer to compile.
const MOST_SEQUENCES: usize = 480;
/// These halt the machine or ask about its devices, and are never fused.
const UNFUSED: Range<u8> = Opcode::Halt as u8..INVOKE;
const INVOKE: u8 = Opcode::InvokeDevice as u8;
const LITERAL: u8 = Opcode::Literal as u8;
/// How many of the heaviest runs are considered, and how many sequences a round adds.
const RUNS: usize = 4000;
const A_ROUND: usize = 3;
/// The stages are the main job, and run the most varied code.
const STAGE_WEIGHT: f64 = 2.5;

type Bundles = Vec<Cell>;

pub fn rewrite(suite: &Suite) -> Result<()> {
    let chosen = choose(&histogram(suite)?);
    output::write_file(Path::new(FILE), render(&chosen).as_bytes())?;
    println!("{FILE}: {} sequences", chosen.len());
    Ok(())
}

/// The heaviest runs. A workload's weight does not depend on its length.
fn histogram(suite: &Suite) -> Result<Vec<(Bundles, f64)>> {
    let mut weights = BTreeMap::new();
    for workload in suite.workloads() {
        let mut counts: HashMap<Bundles, u64> = HashMap::new();
        let (mut run, mut next) = (Vec::new(), 0);
        for (job, _) in &workload.jobs {
            job.survey(|address, bundle| {
                if address != next {
                    match counts.get_mut(&run) {
                        Some(count) => *count += 1,
                        None => _ = counts.insert(run.clone(), 1),
                    }
                    run.clear();
                }
                run.push(bundle);
                next = address + cells(&[bundle]) as Cell;
            })?;
        }
        let weight = if workload.name.starts_with("stage") { STAGE_WEIGHT } else { 1.0 };
        let total: u64 = counts.iter().map(|(run, count)| run.len() as u64 * count).sum();
        for (run, count) in counts {
            *weights.entry(run).or_default() += weight * count as f64 / total as f64;
        }
    }
    Ok(heaviest(weights, RUNS))
}

fn heaviest<T>(weights: BTreeMap<T, f64>, count: usize) -> Vec<(T, f64)> {
    let mut entries: Vec<_> = weights.into_iter().collect();
    entries.sort_by(|a, b| b.1.total_cmp(&a.1));
    entries.truncate(count);
    entries
}

/// Every single opcode, then the other sequences in the order of their choice.
fn choose(runs: &[(Bundles, f64)]) -> Vec<Bundles> {
    let singles = (0..=INVOKE).map(|opcode| vec![opcode.into()]);
    let mut chosen: Vec<Bundles> = singles.filter(|it| can_fuse(it)).collect();
    loop {
        let known = chosen.iter().map(Vec::as_slice).collect();
        let mut gains = BTreeMap::new();
        for (run, weight) in runs {
            for (sequence, saving) in candidates(run, &known) {
                *gains.entry(sequence).or_default() += weight * saving as f64;
            }
        }
        let best = heaviest(gains, A_ROUND.min(MOST_SEQUENCES - chosen.len()));
        if best.is_empty() {
            return chosen;
        }
        chosen.extend(best.into_iter().map(|(sequence, _)| sequence.to_vec()));
    }
}

/// Splits a run as the machine would, and gives what might be added, with the dispatches saved.
fn candidates<'a>(run: &'a [Cell], known: &HashSet<&[Cell]>) -> Vec<(&'a [Cell], usize)> {
    let (mut found, mut at, mut neighbour) = (Vec::new(), 0, None);
    while at < run.len() {
        let ends = at + 1..=run.len().min(at + MOST_BUNDLES);
        if let Some(end) = ends.rev().find(|&end| known.contains(&run[at..end])) {
            let joined = neighbour.replace(at).map(|start| &run[start..end]);
            found.extend(joined.filter(|it| can_fuse(it)).map(|it| (it, 1)));
            at = end;
        } else {
            if can_fuse(&run[at..=at]) {
                // An unlisted bundle costs about one more dispatch for each opcode.
                found.push((&run[at..=at], opcodes(run[at]).count()));
            }
            (at, neighbour) = (at + 1, None);
        }
    }
    found
}

fn can_fuse(bundles: &[Cell]) -> bool {
    let all = || bundles.iter().flat_map(|&bundle| opcodes(bundle));
    bundles.len() <= MOST_BUNDLES
        && cells(bundles) <= MOST_CELLS
        && !all().any(|opcode| UNFUSED.contains(&opcode))
        && all().filter(|&opcode| opcode == INVOKE).count() <= 1
}

/// A bundle's opcodes, without the no-ops that trail the first.
fn opcodes(bundle: Cell) -> impl Iterator<Item = u8> {
    bundle.to_le_bytes().into_iter().take(4 - (bundle | 1).leading_zeros() as usize / 8)
}

fn cells(bundles: &[Cell]) -> usize {
    let literals = bundles.iter().flat_map(|it| it.to_le_bytes()).filter(|&it| it == LITERAL);
    bundles.len() + literals.count()
}

/// The machine searches by first cell and takes the last match, so they are sorted by their cells.
fn render(sequences: &[Bundles]) -> String {
    let name = |opcode: u8| if opcode == 0 { "no" } else { OPCODES[usize::from(opcode)] };
    let bundle = |&bundle: &Cell| opcodes(bundle).map(name).collect::<Vec<_>>().join(" ");
    let entry = |sequence: &Bundles| sequence.iter().map(bundle).collect::<Vec<_>>().join(", ");
    let entries = BTreeSet::from_iter(sequences).into_iter().map(entry).zip(FIRST_SEQUENCE..);
    let lines: String = entries.map(|(entry, kind)| format!("    {kind} => [{entry}]\n")).collect();
    let title =
        "// Written by `cargo xtask bench --fuse`: each kind and its bundles, between commas.";
    format!("{title}\nfuse! {{\n{lines}}}\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_is_fused_up_to_a_query_and_listed_after_its_prefix() {
        let [du_fe, zr, li_iq, re] = [0x0f02, 25, 0x1c01, 10];
        let chosen = choose(&[(vec![du_fe, zr, li_iq, re], 1.0)]);
        assert_eq!(chosen[27..], [vec![du_fe], vec![du_fe, zr]]);
        assert!(render(&chosen).contains("30 => [ii]\n    31 => [du fe]\n    32 => [du fe, zr]\n"));
    }

    #[test]
    fn a_sequence_invokes_at_most_one_device() {
        let li_ii = 0x1d01;
        assert_eq!(choose(&[(vec![li_ii, li_ii], 1.0)])[27..], [vec![li_ii]]);
    }
}
