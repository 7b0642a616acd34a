//! A profile as a flame graph, which `inferno` draws.

use anyhow::Result;
use inferno::flamegraph::{self, Options};

use super::attribution::{Account, Profile};

/// The characters that mean something in the lines that `inferno` reads, each with one of private
/// use that stands in for it there: `;` parts two names, and `_[k]` would choose a colour.
const STAND_INS: [(char, char); 2] = [(';', '\u{F0000}'), ('[', '\u{F0001}')];
/// No picture shows a deeper chain of calls than this. What lies below counts toward the last.
const DEEPEST: usize = 200;

pub fn svg(profile: &Profile) -> Result<String> {
    let labels: Vec<_> = profile.accounts.iter().map(label).collect();
    let line = |(chain, instructions): (&Vec<usize>, &u64)| {
        let names: Vec<_> = chain.iter().take(DEEPEST).map(|&index| &*labels[index]).collect();
        format!("{} {instructions}", names.join(";"))
    };
    let mut lines: Vec<_> = profile.chains.iter().map(line).collect();
    if lines.is_empty() {
        lines.push(format!("{} 1", Account::top_level().name));
    }
    let mut options = Options::default();
    options.title = "Where the instructions went".into();
    options.count_name = "instructions".into();
    options.name_type = "Word:".into();
    options.deterministic = true;
    let mut svg = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)?;
    Ok(String::from_utf8(svg)?.chars().map(restored).collect())
}

fn label(Account { name, place, .. }: &Account) -> String {
    let label = if place.is_empty() { name.clone() } else { format!("{name} ({place})") };
    label.chars().map(disguised).collect()
}

fn disguised(character: char) -> char {
    // XML cannot spell the first two at all.
    if matches!(character, '\u{FFFE}' | '\u{FFFF}') || restored(character) != character {
        return char::REPLACEMENT_CHARACTER;
    }
    STAND_INS
        .iter()
        .find(|(real, _)| *real == character)
        .map_or(character, |&(_, stand_in)| stand_in)
}

fn restored(character: char) -> char {
    STAND_INS
        .iter()
        .find(|(_, stand_in)| *stand_in == character)
        .map_or(character, |&(real, _)| real)
}
