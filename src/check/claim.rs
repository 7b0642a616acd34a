//! Reads what a stack comment claims, in any of the spellings that people use.
//!
//! A comment may have several readings: `(row-n)` takes one value or three. Code contradicts it only
//! if it fits none of them.

use std::collections::HashSet;

use retro_analysis::effects::{Change, Effect};

/// Between what a word takes and what it leaves. A longer one comes before those that it holds.
const ARROWS: [&str; 6] = ["-->", "--", "->", "=>", "→", "-"];
const SEPARATORS: [char; 5] = [',', '_', '|', ' ', ';'];
/// These letters each stand for a value so often that a run of them is no name...
const LETTERS: &str = "acfnqsxyz";
/// ...unless it is one of these.
const NAMES_OF_LETTERS: &str = "acc ans any can fn fs say scan sync xs ys";
/// A comment with one of these between blanks, or beside its hyphen, is a remark.
const PROSE: &str = "and are based by for free helper if in is non of only place post pre re \
                     recursive safe see self tail the when well";
/// In classic Forth these may stand for an address and a length.
const PAIRS: &str = "$ s s1 s2 s' str string name text";

/// What the comments of a definition say together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Claim {
    /// The readings for each stack that is mentioned, the likeliest first.
    data: Vec<Change>,
    float: Vec<Change>,
    /// Whether one of the values that it takes may be a quotation.
    may_take_code: bool,
    pub mentions_address_stack: bool,
    /// Whether it has alternatives, as `( a -- n true | false )` has.
    pub has_alternatives: bool,
    /// Whether it says that the number of values is not fixed.
    pub is_open: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Stack {
    Data,
    Address,
    Float,
}

impl Claim {
    /// From the text of each comment, with or without its parentheses.
    pub fn of<'a>(comments: impl IntoIterator<Item = &'a str>) -> Self {
        let mut claim = Self::default();
        for comment in comments {
            let inner = comment.strip_prefix('(').unwrap_or(comment);
            let inner = inner.strip_suffix(')').unwrap_or(inner);
            inner.split(")(").for_each(|part| claim.add(part.strip_prefix(':').unwrap_or(part)));
        }
        claim
    }

    /// Whether there is anything to contradict.
    pub fn is_definite(&self) -> bool {
        !self.is_open && self.data.len() + self.float.len() > 0
    }

    /// Whether it names all that the word takes, and none of that as a quotation or an xt.
    pub fn takes_no_code(&self) -> bool {
        self.is_definite() && !self.may_take_code
    }

    /// Whether an effect changes the depths as claimed. People also write floats among the other
    /// values, and a flag among the floats, so the sum of the two stacks may fit instead.
    pub fn admits(&self, effect: Effect) -> bool {
        let (data, float) = (effect.data.net(), effect.float.net());
        let has = |readings: &[Change], net| readings.iter().any(|it| it.net() == net);
        match (&self.data[..], &self.float[..]) {
            (readings, []) => has(readings, data) || has(readings, data + float),
            ([], readings) => has(readings, data + float) && (data == 0 || effect.data.takes == 0),
            (of_data, of_float) => has(of_data, data) && has(of_float, float),
        }
    }

    /// The reading of the data stack that takes most among those which change its depth so.
    pub fn reading_with(&self, net: isize) -> Option<Change> {
        self.data.iter().copied().filter(|it| it.net() == net).max_by_key(|it| it.takes)
    }

    /// The reading of the data stack that takes most.
    pub fn greediest(&self) -> Option<Change> {
        self.data.iter().copied().max_by_key(|it| it.takes)
    }

    /// The reading that comes closest to an effect.
    pub fn nearest(&self, effect: Effect) -> Effect {
        let nearest = |readings: &[Change], actual: Change| {
            let distance =
                |it: &Change| (it.net().abs_diff(actual.net()), it.takes.abs_diff(actual.takes));
            readings.iter().copied().min_by_key(distance).unwrap_or_default()
        };
        let (data, float) = (nearest(&self.data, effect.data), nearest(&self.float, effect.float));
        Effect { data, float, address: Change::default() }
    }

    pub fn likeliest(&self) -> Option<Effect> {
        let first = |readings: &[Change]| readings.first().copied().unwrap_or_default();
        let effect =
            Effect { data: first(&self.data), float: first(&self.float), ..Effect::default() };
        (self.is_definite() && !self.has_alternatives && !self.mentions_address_stack)
            .then_some(effect)
    }

    /// The effect, if the comments can be read in only one way.
    pub fn only_reading(&self) -> Option<Effect> {
        self.likeliest().filter(|_| self.data.len() <= 1 && self.float.len() <= 1)
    }

    fn add(&mut self, text: &str) {
        if text.contains("..") || text.contains('…') {
            self.is_open = true;
            return;
        }
        for (stack, section) in sections(text) {
            let effects = split_effects(section);
            for (position, effect) in effects.iter().enumerate() {
                // In `(f:ab-,-f)` the second effect is that on the data stack.
                let stack = if position == 0 { stack } else { Stack::Data };
                self.add_effect(stack, effect);
            }
            self.has_alternatives |= stack == Stack::Data && effects.len() > 1;
        }
    }

    fn add_effect(&mut self, stack: Stack, text: &str) {
        let Some((arrow, (before, after))) =
            ARROWS.iter().find_map(|&it| Some((it, text.split_once(it)?)))
        else {
            return;
        };
        let has_gaps = before.ends_with([' ', '_']) || after.starts_with([' ', '_']);
        let is_spaced = has_gaps || arrow == "--" && text.contains(' ');
        let after = if is_spaced { after.split(';').next().unwrap_or(after) } else { after };
        if is_remark(before, after, arrow, is_spaced) {
            return;
        }
        let sides = [before, after].map(|side| counts(side, is_spaced));
        let [Some(takes), Some(leaves)] = sides else { return self.is_open = true };
        self.has_alternatives |=
            [before, after].iter().any(|side| has_alternatives(side, is_spaced));
        let is_value = |item: &str| item.len() <= 1 || are_letters(item);
        self.may_take_code |= before.contains(['q', 'Q', 'f'])
            || before.is_empty()
            || !before.split(SEPARATORS).all(is_value);
        let readings =
            takes.iter().flat_map(|&takes| leaves.iter().map(move |&it| Change::new(takes, it)));
        match stack {
            Stack::Data => self.data.extend(readings),
            Stack::Float => self.float.extend(readings),
            Stack::Address => self.mentions_address_stack = true,
        }
    }
}

/// Cuts a comment at tags such as `f:`.
fn sections(text: &str) -> Vec<(Stack, &str)> {
    let (mut sections, mut stack, mut start) = (Vec::new(), Stack::Data, 0);
    for (colon, _) in text.match_indices(':') {
        let tag = text[start..colon].rsplit(SEPARATORS).next().unwrap_or_default();
        let next = match &*tag.to_lowercase() {
            "f" | "fp" | "float" => Stack::Float,
            "r" | "a" | "address" => Stack::Address,
            "d" | "data" => Stack::Data,
            _ => continue,
        };
        sections.push((stack, text[start..colon - tag.len()].trim_end_matches(SEPARATORS)));
        (stack, start) = (next, colon + 1);
    }
    sections.push((stack, &text[start..]));
    sections
}

/// Cuts a section that has two hyphens between its two effects, as `n-nn|n-n` or `a-,-f`.
fn split_effects(section: &str) -> Vec<&str> {
    let hyphens: Vec<_> = section.match_indices('-').map(|it| it.0).collect();
    let &[first, second] = &hyphens[..] else { return vec![section] };
    let between = &section[first..second];
    let is_beside = between.ends_with([',', '_']) || between[1..].starts_with([',', '_']);
    let cut = between.find('|').or(between.rfind([',', '_']).filter(|_| is_beside));
    match cut.filter(|_| !section.contains(' ')).map(|at| section.split_at(first + at)) {
        Some((one, other)) => {
            vec![one.trim_end_matches(SEPARATORS), other.trim_start_matches(SEPARATORS)]
        }
        None => vec![section],
    }
}

fn is_remark(before: &str, after: &str, arrow: &str, is_spaced: bool) -> bool {
    let words = || [before, after].into_iter().flat_map(|side| side.split([' ', '_']));
    let has_prose = words().any(|word| is_among(word, PROSE));
    let is_number = |side: &str| side.starts_with(|it: char| it.is_ascii_digit());
    let is_plain = |side: &str| side.len() > 1 && !side.contains(',');
    if before.contains(':') || after.contains(':') {
        true
    } else if arrow != "-" {
        has_prose && is_spaced && words().filter(|it| !it.is_empty()).count() > 4
    } else if is_spaced {
        after.contains('-') || has_prose || words().filter(|it| it.len() > 3).count() > 2
    } else {
        after.contains('-')
            || has_prose && is_plain(before) && is_plain(after)
            || is_number(before) && !before.contains(',')
            || is_number(after) && before.len() > 2 && !are_letters(before)
    }
}

fn has_alternatives(side: &str, is_spaced: bool) -> bool {
    let mut alternatives = side.split('|').map(|it| count(it, is_spaced));
    let first = alternatives.next();
    alternatives.any(|it| Some(it) != first)
}

/// The numbers of values that one side may stand for. None if it may be any number.
fn counts(side: &str, is_spaced: bool) -> Option<Vec<usize>> {
    let is_wild = |item: &str| {
        item == "?"
            || item.contains('*') && item.len() <= 3 && !is_spaced
            || matches!(item, "*" | "i*x" | "j*x")
    };
    if side.split(SEPARATORS).any(is_wild) {
        return None;
    }
    let mut counts: Vec<_> = side.split('|').flat_map(|it| count(it, is_spaced)).collect();
    if side.contains('|') && (is_spaced || side.contains(',')) {
        counts.extend(count(side, is_spaced));
    }
    let mut seen = HashSet::new();
    counts.retain(|&it| seen.insert(it));
    Some(counts)
}

/// The numbers of values that one alternative may stand for.
fn count(text: &str, is_spaced: bool) -> Vec<usize> {
    let items: Vec<_> = text.split([' ', '_', ',']).filter(|it| !it.is_empty()).collect();
    let (least, most) = match items[..] {
        [] => (0, 0),
        [word] if !is_spaced && !text.contains(',') => return count_word(word),
        _ if is_spaced => items
            .iter()
            .map(|it| count_item(it))
            .fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1)),
        _ if items.iter().all(|it| it.len() == 1) => (items.len(), items.len()),
        // An underscore may join the parts of one name.
        _ => (
            text.split(',').filter(|it| !it.is_empty()).count(),
            items.iter().map(|it| most_in_name(it)).sum(),
        ),
    };
    (least..=most).collect()
}

/// The least and the most values that an item between blanks may stand for.
fn count_item(item: &str) -> (usize, usize) {
    match item {
        _ if item.starts_with('"') || item.ends_with('"') => (0, 0),
        _ if item.starts_with('<') => (0, 1),
        "name" | "text" => (0, 2),
        _ if is_among(item, PAIRS) => (1, 2),
        _ => (1, most_in_name(item)),
    }
}

/// Among names, a run of the usual letters may still be several values.
fn most_in_name(name: &str) -> usize {
    let is_run = name.bytes().all(|it| it.is_ascii_alphabetic()) && are_letters(name);
    if is_run { name.len() } else { 1 }
}

/// A side without separators is a letter for each value, or else one name.
fn count_word(word: &str) -> Vec<usize> {
    let letters = word.chars().filter(|it| it.is_alphabetic()).count();
    let is_marked = |it: char| !it.is_alphabetic() && it != '\'';
    let is_numbered = word.chars().all(|it| it.is_alphanumeric() || it == '\'');
    let capitals = word.chars().filter(|it| it.is_uppercase()).count();
    let names_flag = word.strip_suffix('?').is_some_and(|name| !are_letters(name));
    if word.chars().count() == 1 || letters == 0 || names_flag {
        vec![1]
    } else if word.contains(is_marked) {
        // In `n1n2` a digit marks a letter, in `n0` it may be a value, and `a+1` is one.
        let digits = word.chars().filter(char::is_ascii_digit).count();
        let may_be_value = word.contains('0') && !word.contains('1') && is_numbered;
        let most = letters + if may_be_value { digits } else { 0 };
        (1..=most).rev().collect()
    } else if letters == 1 || are_letters(word) {
        vec![letters]
    } else {
        [letters, 1]
            .into_iter()
            .chain((1 < capitals && capitals < letters).then_some(capitals))
            .collect()
    }
}

fn are_letters(word: &str) -> bool {
    let word = word.to_lowercase().replace('\'', "");
    let is_run = |step: u8| word.as_bytes().windows(2).all(|it| it[0].wrapping_add(step) == it[1]);
    let is_usual =
        word.chars().all(|it| LETTERS.contains(it)) && !is_among(&word, NAMES_OF_LETTERS);
    let is_shuffled_start = word.chars().all(|it| ('a'..='c').contains(&it)) && word != "acc";
    is_usual || is_shuffled_start || is_run(0) || is_run(1) && !is_among(&word, "hi no op st def")
}

fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|it| it == word)
}
