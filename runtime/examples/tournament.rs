//! A tournament of the prisoner's dilemma, between programs that nobody has vetted.
//!
//! Each entry defines `cooperate?` (a-f), which gets an array of what the other side has done so
//! far. Every match has a thread and two sessions of its own. An entry that loops, traps or reaches
//! for a file is out, and harms nothing else. `tournament FILE...` adds entries.

use std::{env, fs, io, thread};

use retro_runtime::{Result, Retro};

const ROUNDS: usize = 50;
const FUEL_FOR_A_MOVE: u64 = 100_000;
const MEMORY: usize = 100_000;

const HOUSE: [(&str, &str); 5] = [
    (
        "tit for tat",
        ":cooperate? (a-f) dup a:length n:zero? [ drop TRUE ] if; dup a:length + fetch ;",
    ),
    ("grudger", ":cooperate? (a-f) TRUE &and a:reduce ;"),
    ("traitor", ":cooperate? (a-f) drop FALSE ;"),
    ("ditherer", ":cooperate? (a-f) [ TRUE ] while ;"),
    ("burglar", ":cooperate? (a-f) 'scores file:delete ;"),
];

struct Entry {
    name: String,
    source: String,
}

impl Entry {
    fn start(&self) -> Result<Retro> {
        let mut retro = Retro::builder()
            .memory(MEMORY)
            .fuel(100 * FUEL_FOR_A_MOVE)
            .output(io::sink())
            .build()?;
        retro.eval_source::<()>(&self.name, &self.source)?;
        retro.set_fuel(Some(FUEL_FOR_A_MOVE));
        Ok(retro)
    }
}

/// The points of `entry` against `other`. An opponent that has failed is taken to cooperate.
fn play(entry: &Entry, other: &Entry) -> Result<u32> {
    let (mut ours, mut theirs) = (entry.start()?, other.start().ok());
    let (mut our_moves, mut their_moves, mut points) = (Vec::new(), Vec::new(), 0);
    for _ in 0..ROUNDS {
        let we_cooperate: bool = ours.call("cooperate?", &their_moves)?;
        let answer = theirs.as_mut().and_then(|it| it.call("cooperate?", &our_moves).ok());
        let they_cooperate = answer.unwrap_or(true);
        points += match (we_cooperate, they_cooperate) {
            (false, true) => 5,
            (true, true) => 3,
            (false, false) => 1,
            (true, false) => 0,
        };
        our_moves.push(we_cooperate);
        their_moves.push(they_cooperate);
    }
    Ok(points)
}

/// A line for each entry: its points against them all, or its first mistake.
fn standings(entries: &[Entry]) -> Vec<String> {
    let line = |entry: &Entry| {
        let points: Result<u32> = thread::scope(|scope| {
            let matches: Vec<_> =
                entries.iter().map(|other| scope.spawn(|| play(entry, other))).collect();
            matches.into_iter().map(|it| it.join().expect("a match does not panic")).sum()
        });
        match points {
            Ok(points) => format!("{}: {points} points", entry.name),
            Err(error) => format!("{}: {}", entry.name, error.message()),
        }
    };
    entries.iter().map(line).collect()
}

fn house() -> Vec<Entry> {
    let entry = |(name, code): (&str, &str)| Entry {
        name: name.into(),
        source: format!("~~~\n{code}\n~~~\n"),
    };
    HOUSE.map(entry).into()
}

fn main() -> io::Result<()> {
    let mut entries = house();
    for name in env::args().skip(1) {
        entries.push(Entry { source: fs::read_to_string(&name)?, name });
    }
    println!("{}", standings(&entries).join("\n"));
    Ok(())
}

#[test]
fn the_faulty_entries_lose_and_the_others_play() {
    let expected = [
        "tit for tat: 649 points",
        "grudger: 649 points",
        "traitor: 658 points",
        "ditherer: out of fuel",
        "burglar: the host program allows no files",
    ];
    assert_eq!(standings(&house()), expected);
}
