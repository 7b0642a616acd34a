//! A profile as a table, with the word that runs the most instructions itself first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::attribution::{Account, Profile};

const HEADS: [&str; 5] = ["own", "total", "word", "place", "called by"];

#[derive(Default)]
struct Row<'a> {
    own: u64,
    /// With all that it calls.
    total: u64,
    /// How much of that total each caller has asked for. In a recursion, the outermost call counts.
    callers: BTreeMap<&'a Account, u64>,
}

pub fn text(profile: &Profile) -> String {
    let (all, mut rows) = (profile.instructions(), Vec::from_iter(rows(profile)));
    rows.sort_by_key(|(_, row)| Reverse((row.own, row.total)));
    let cells = |(account, row): &(&Account, Row)| {
        let Account { name, place, .. } = (*account).clone();
        [share(row.own, all), share(row.total, all), name, place, callers(row)]
    };
    let lines: Vec<_> =
        [HEADS.map(String::from)].into_iter().chain(rows.iter().map(cells)).collect();
    let width =
        |column: usize| lines.iter().map(|it| it[column].chars().count()).max().unwrap_or(0);
    let (names, places) = (width(2).min(40), width(3).min(60));
    let line = |[own, total, name, place, callers]: &[String; 5]| {
        let line = format!("{own:>6} {total:>6}  {name:names$}  {place:places$}  {callers}");
        format!("{}\n", line.trim_end())
    };
    format!("{all} instructions\n\n{}", lines.iter().map(line).collect::<String>())
}

fn rows(profile: &Profile) -> BTreeMap<&Account, Row<'_>> {
    let mut rows = BTreeMap::<_, Row>::new();
    for (chain, &instructions) in &profile.chains {
        let (mut seen, mut caller) = (BTreeSet::new(), None);
        for account in chain.iter().map(|&index| &profile.accounts[index]) {
            let row = rows.entry(account).or_default();
            if seen.insert(account) {
                row.total += instructions;
                caller
                    .into_iter()
                    .for_each(|it| *row.callers.entry(it).or_default() += instructions);
            }
            caller = Some(account);
        }
        caller.into_iter().for_each(|last| rows.entry(last).or_default().own += instructions);
    }
    rows
}

/// The callers, the busiest first. Where there are several, each has its share of the word's total.
fn callers(row: &Row) -> String {
    let mut callers = Vec::from_iter(&row.callers);
    callers.sort_by_key(|&(_, instructions)| Reverse(instructions));
    let describe = |&(caller, &instructions): &(&&Account, &u64)| match callers.len() {
        1 => caller.name.clone(),
        _ => format!("{} {}", caller.name, share(instructions, row.total)),
    };
    callers.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole as f64)
}
