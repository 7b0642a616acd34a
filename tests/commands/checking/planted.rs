//! Plants mistakes in right programs, and counts how many are found.
//!
//! A mistake is one stack word or operator, added to or taken from a definition that has a comment.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;
use retro_selfhost::check::{self, Checked, Request, Role};

use super::corpus;

const SEED: u64 = 3;
/// The words that are added and taken: those that change the depth, and those that only reorder.
const CHANGING: &str = "dup drop over nip tuck + - * / and or";
const REORDERING: &str = "swap rot";
/// These are taken too. They are spelt differently in each dialect.
const ALSO_TAKEN: &str = "dup-pair drop-pair 2dup 2drop mod xor eq? -eq? lt? gt? = <> < >";

/// A definition in which a mistake can be planted.
struct Target<'a> {
    request: &'a Request,
    /// The tokens of its code, through the `;`.
    code: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Default)]
struct Score {
    found: usize,
    planted: usize,
}

impl Score {
    fn add(&mut self, is_found: bool) {
        *self = Self { found: self.found + usize::from(is_found), planted: self.planted + 1 };
    }

    fn percent(self) -> f64 {
        100.0 * self.found as f64 / self.planted as f64
    }
}

fn text_of(request: &Request) -> &[u8] {
    &request.unsaved[&request.files[0]]
}

fn is_among(word: &[u8], lists: &[&str]) -> bool {
    lists.iter().flat_map(|it| it.split(' ')).any(|it| it.as_bytes() == word)
}

/// The definitions with a comment. One that several programs share is taken from the first.
fn targets(requests: &[Request]) -> Vec<Target<'_>> {
    let (mut targets, mut seen) = (Vec::new(), HashSet::new());
    for request in requests {
        let Checked { files, definitions, findings, .. } = check::check(request).unwrap();
        assert_eq!(findings, [], "{:?}", request.files);
        for definition in definitions.iter().filter(|it| it.comment.is_some()) {
            let extent = definition.extent.unwrap().bytes();
            let within = files[0].tokens.iter().filter(|it| extent.contains(&it.span.start));
            let code =
                within.skip(1).filter(|it| it.role != Role::Comment).map(|it| it.span.bytes());
            if seen.insert(&text_of(request)[extent.clone()]) {
                targets.push(Target { request, code: code.collect() });
            }
        }
    }
    targets
}

/// Some bytes of a definition and what replaces them, and whether that only reorders values.
fn mistake(target: &Target, is_added: bool, rng: &mut Rng) -> Option<(Range<usize>, String, bool)> {
    let text = text_of(target.request);
    if is_added {
        let words: Vec<_> = CHANGING.split(' ').chain(REORDERING.split(' ')).collect();
        let (word, at) = (*rng.choice(&words)?, rng.choice(&target.code)?.start);
        return Some((at..at, format!("{word} "), is_among(word.as_bytes(), &[REORDERING])));
    }
    let lists = [CHANGING, REORDERING, ALSO_TAKEN];
    let takeable: Vec<_> =
        target.code.iter().filter(|&it| is_among(&text[it.clone()], &lists)).collect();
    let bytes = (*rng.choice(&takeable)?).clone();
    Some((bytes.clone(), String::new(), is_among(&text[bytes], &[REORDERING])))
}

/// Adds and takes a word in turns. Gives the score of all the mistakes, and of those that change a depth.
fn plant(requests: &[Request], count: usize, mut on_miss: impl FnMut(String)) -> [Score; 2] {
    let (targets, mut rng) = (targets(requests), Rng::with_seed(SEED));
    let [mut all, mut changing] = [Score::default(); 2];
    while all.planted < count {
        let target = rng.choice(&targets).unwrap();
        let Some((bytes, new, only_reorders)) = mistake(target, all.planted % 2 == 0, &mut rng)
        else {
            continue;
        };
        let (text, name) = (text_of(target.request), &target.request.files[0]);
        let planted = [&text[..bytes.start], new.as_bytes(), &text[bytes.end..]].concat();
        let request = corpus::request(target.request.dialect.name, name, planted);
        // A check that is given up has found nothing.
        let checked = check::check(&request).ok();
        let is_found = checked.as_ref().is_some_and(|it| !it.findings.is_empty());
        all.add(is_found);
        if !only_reorders {
            changing.add(is_found);
        }
        if let Some(checked) = checked.filter(|_| !is_found && !only_reorders) {
            let (line, column) = checked.files[0].line_and_column(bytes.start);
            let (old, whole) = (&text[bytes], &text[checked.files[0].line(line).start..]);
            let whole = whole.split(|&it| it == b'\n').next().unwrap();
            on_miss(format!(
                "{}:{line}:{column}: -{} +{new} in {}",
                name.display(),
                old.escape_ascii(),
                whole.escape_ascii()
            ));
        }
    }
    [all, changing]
}

#[test]
fn planted_mistakes_are_found() {
    let mut missed = Vec::new();
    let [_, changing] = plant(&corpus::examples(), 40, |it| missed.push(it));
    assert!(changing.percent() >= 80.0, "{missed:#?}");
}

#[test]
#[ignore = "it measures the figures of docs/checking.md, and takes some minutes"]
fn the_figures_of_the_manual() {
    let groups = [
        ("examples", corpus::examples()),
        ("benchmark", corpus::benchmark()),
        ("tools", corpus::tools()),
    ];
    for (name, requests) in groups {
        let [all, changing] = plant(&requests, 600, |it| println!("missed: {it}"));
        let definitions = targets(&requests).len();
        let (all, changing) = (all.percent(), changing.percent());
        println!(
            "{name}: {definitions} definitions; found {all:.1}% of all, and {changing:.1}% of those that change a depth"
        );
    }
}
