//! Words that only go by another name.
//!
//! Words of the same shape, at the same place among their neighbours, are taken for one. Where
//! several of them follow one rule, as `prefix:X` to `sigil:X`, the rule pairs the rest of that
//! family too, whatever else became of them. So do callers that went from one word to the other.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use nga_host::Cell;

use crate::diff::align::Budget;
use crate::diff::cause::{Cause, CauseKind};
use crate::diff::matching::{A, B, Matching};
use crate::diff::pairing::Pairing;
use crate::diff::wording::count;
use crate::listing::Listing;
use crate::listing::reading::{Role, Value};
use crate::word::{Kind, Word, short_name};

/// How many renames have to follow a rule to make a family.
const SMALLEST_FAMILY: usize = 3;
/// How many words have to call a new word in place of an old one to show that it is the same.
const FEWEST_CALLERS: usize = 2;
/// The rules of at most this many families are tried and told, the largest first.
const MOST_FAMILIES: usize = 4;
/// A body of so many cells is distinctive enough to be known again anywhere in the image.
const DISTINCTIVE: usize = 8;

/// A replacement at the start or at the end of a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rule<'a> {
    from: &'a str,
    to: &'a str,
    at_start: bool,
}

impl<'a> Rule<'a> {
    /// The rule that keeps the most of a name, if it keeps anything.
    fn between(old: &'a str, new: &'a str) -> Option<Self> {
        let length = |(x, y): (char, char)| (x == y).then_some(x.len_utf8());
        let head: usize = old.chars().zip(new.chars()).map_while(length).sum();
        let tail: usize = old.chars().rev().zip(new.chars().rev()).map_while(length).sum();
        if head > tail {
            return Some(Self { from: &old[head..], to: &new[head..], at_start: false });
        }
        // A namespace is replaced as a whole, with its colon.
        let colon = old.find(':').map(|at| old.len() - at - 1);
        let kept = colon.filter(|&rest| rest < tail).unwrap_or(tail);
        let (from, to) = (&old[..old.len() - kept], &new[..new.len() - kept]);
        (tail > 0).then_some(Self { from, to, at_start: true })
    }

    fn apply(self, name: &str) -> Option<String> {
        Some(match self.at_start {
            true => self.to.to_owned() + name.strip_prefix(self.from)?,
            false => name.strip_suffix(self.from)?.to_owned() + self.to,
        })
    }

    fn describe(self) -> String {
        let [from, to] = [self.from, self.to].map(short_name);
        match self.at_start {
            true => format!("from `{from}X` to `{to}X`"),
            false => format!("from `X{from}` to `X{to}`"),
        }
    }
}

/// The rules that enough of these renames follow, the most followed first.
fn families<'a>(renames: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<Rule<'a>> {
    let mut followers: BTreeMap<Rule, usize> = BTreeMap::new();
    for rule in renames.filter_map(|(old, new)| Rule::between(old, new)) {
        *followers.entry(rule).or_default() += 1;
    }
    let mut rules: Vec<_> = followers.into_iter().filter(|it| it.1 >= SMALLEST_FAMILY).collect();
    rules.sort_by_key(|&(_, followers)| Reverse(followers));
    rules.into_iter().take(MOST_FAMILIES).map(|(rule, _)| rule).collect()
}

/// Pairs the words that seem renamed. It gives those pairs that belong to no family: they are
/// guesses, which hold only if the two words turn out to be alike.
pub fn pair(a: &Listing, b: &Listing, pairing: &mut Pairing) -> Vec<(usize, usize)> {
    let mut guesses = of_same_shape(a, b, pairing);
    let names = guesses.iter().map(|&(old, new)| (&*a.words()[old].name, &*b.words()[new].name));
    let mut waiting: HashMap<(Kind, String), VecDeque<usize>> = HashMap::new();
    for new in pairing.only_in_b() {
        let word = &b.words()[new];
        waiting.entry((word.kind, word.name.clone())).or_default().push_back(new);
    }
    for rule in families(names) {
        for old in pairing.only_in_a() {
            let word = &a.words()[old];
            let namesakes = rule.apply(&word.name).and_then(|it| waiting.get_mut(&(word.kind, it)));
            if let Some(new) = namesakes.and_then(VecDeque::pop_front) {
                pairing.join(old, new);
            }
        }
    }
    guesses.retain(|&(old, new)| pairing.join(old, new));
    pair_stretches(a, b, pairing);
    guesses
}

/// The pairing without the guesses that turned out wrong.
pub fn without_wrong(matching: &Matching, guesses: &[(usize, usize)]) -> Pairing {
    let mut pairing = matching.pairing.clone();
    for &(old, new) in guesses {
        if !matching.are_alike(&matching.a.words()[old], &matching.b.words()[new]) {
            pairing.part(old, new);
        }
    }
    pairing
}

/// The pairing with each word that went joined to the new one that its callers call in its place.
pub fn by_callers(matching: &Matching) -> Pairing {
    let callee = |listing: &Listing, at: usize| {
        let (word, target) = listing.layout.target(listing.cells()[at])?;
        let is_call =
            listing.readings[at].value == Value::Address && listing.layout.is_entry(target);
        is_call.then(|| (word, listing.words()[word].kind))
    };
    let mut callers: BTreeMap<(usize, usize), BTreeSet<usize>> = BTreeMap::new();
    for (x, y) in matching.disagreements() {
        if let (Some((old, was)), Some((new, is))) = (callee(matching.a, x), callee(matching.b, y))
            && was == is
        {
            callers.entry((old, new)).or_default().insert(matching.a.layout.owners[x]);
        }
    }
    let mut switches: Vec<_> =
        callers.into_iter().filter(|it| it.1.len() >= FEWEST_CALLERS).collect();
    switches.sort_by_key(|(_, callers)| Reverse(callers.len()));
    let mut pairing = matching.pairing.clone();
    for ((old, new), _) in switches {
        pairing.join(old, new);
    }
    pairing
}

/// A stretch outside any word may be named after the header before it, and follows that header.
fn pair_stretches(a: &Listing, b: &Listing, pairing: &mut Pairing) {
    let stretch_after = |listing: &Listing, word: usize| {
        let index = *listing.layout.owners.get(listing.words()[word].header?.end)?;
        (listing.words()[index].kind == Kind::Outside).then_some(index)
    };
    for (old, new) in pairing.pairs().collect::<Vec<_>>() {
        if let Some((old, new)) = stretch_after(a, old).zip(stretch_after(b, new)) {
            pairing.join(old, new);
        }
    }
}

/// What stands for a word when the words of two images are lined up.
#[derive(Clone, Copy, Hash, PartialEq, Eq, PartialOrd, Ord)]
enum Token {
    /// The index in `b` of a word that has a partner.
    Paired(usize),
    Shape(u64),
}

/// Pairs of words without partners that have one shape: in order, or else unique and distinctive.
fn of_same_shape(a: &Listing, b: &Listing, pairing: &Pairing) -> Vec<(usize, usize)> {
    let token = |listing: &Listing, word: usize, paired: Option<usize>| {
        paired.map_or_else(|| Token::Shape(shape(listing, &listing.words()[word])), Token::Paired)
    };
    let old: Vec<_> = (0..a.words().len()).map(|it| token(a, it, pairing.in_b[it])).collect();
    let new: Vec<_> =
        (0..b.words().len()).map(|it| token(b, it, pairing.in_a[it].map(|_| it))).collect();
    let mut budget = Budget::FULL;
    let mut pairs = budget.common(&old, &new);
    let mut alike: BTreeMap<Token, [Vec<usize>; 2]> = BTreeMap::new();
    pairing.only_in_a().into_iter().for_each(|it| alike.entry(old[it]).or_default()[A].push(it));
    pairing.only_in_b().into_iter().for_each(|it| alike.entry(new[it]).or_default()[B].push(it));
    pairs.extend(alike.values().filter_map(|[olds, news]| match (&olds[..], &news[..]) {
        (&[old], &[new]) if a.words()[old].body.cells().len() >= DISTINCTIVE => Some((old, new)),
        _ => None,
    }));
    pairs.retain(|&(old, _)| pairing.in_b[old].is_none() && a.words()[old].kind != Kind::Outside);
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// A digest of a word's instructions, which leaves out all that may be an address.
fn shape(listing: &Listing, word: &Word) -> u64 {
    let is_bundle = |at: usize| listing.readings[at].role == Role::Bundle;
    let mut hasher = DefaultHasher::new();
    word.kind.hash(&mut hasher);
    word.body.cells().for_each(|at| is_bundle(at).then(|| listing.cells()[at]).hash(&mut hasher));
    hasher.finish()
}

/// Excuses the names of renamed words, and the hashes of those names.
pub fn excuse(matching: &mut Matching) {
    let renamed: Vec<_> = matching.partners().filter(|(old, new)| old.name != new.name).collect();
    for (side, word) in renamed.into_iter().flat_map(|(old, new)| [(A, old), (B, new)]) {
        let (layout, Some(header)) = (&matching.side(side).layout, word.header) else { continue };
        let hash = layout.name_hash(header).filter(|&(at, hash)| layout.cells[at] == hash as Cell);
        matching.excuse(side, layout.name_in(header).cells().chain(hash.map(|(at, _)| at)));
    }
}

/// A cause for each family, and one for all other renames.
pub fn describe(matching: &Matching) -> Vec<Cause> {
    let partners = matching.partners().filter(|(old, _)| old.kind != Kind::Outside);
    let mut renames: Vec<_> = partners
        .map(|(old, new)| (&*old.name, &*new.name))
        .filter(|(old, new)| old != new)
        .collect();
    let cause = |kind, text, renames: &[(&str, &str)]| Cause {
        details: renames.iter().map(|(old, new)| format!("{old} -> {new}")).collect(),
        ..Cause::new(kind, text)
    };
    let mut causes = Vec::new();
    for rule in families(renames.iter().copied()) {
        let follows = |(old, new): &mut (&str, &str)| rule.apply(old).as_deref() == Some(new);
        let family: Vec<_> = renames.extract_if(.., follows).collect();
        if !family.is_empty() {
            let text = format!("{} renamed {}", count(family.len(), "word"), rule.describe());
            causes.push(cause(CauseKind::RenamedFamily, text, &family));
        }
    }
    match renames[..] {
        [] => {}
        [(old, new)] => {
            let text = format!("`{}` is renamed to `{}`", short_name(old), short_name(new));
            causes.push(Cause::new(CauseKind::Renamed, text));
        }
        _ => causes.push(cause(
            CauseKind::Renamed,
            format!("{} words renamed", renames.len()),
            &renames,
        )),
    }
    causes
}
