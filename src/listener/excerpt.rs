//! Cuts the definition of one word out of a source file, or out of the lines that were typed.

use nga_host::Cell;
use retro_source::Source;
use retro_source::diagnostic::escape;
use retro_source::unu::{self, Line};

/// A definition that has not ended after so many lines is cut there.
const MOST_LINES: usize = 60;

/// The lines that were typed, each with the end of the heap before it ran.
#[derive(Default)]
pub struct Transcript(Vec<(Cell, String)>);

impl Transcript {
    pub fn add(&mut self, heap: Cell, lines: &str) {
        self.0.push((heap, lines.into()));
    }

    /// The definition of the word whose header lies at an address, or whose code does.
    pub fn definition(&self, name: &[u8], address: Cell) -> Option<String> {
        let first = self.0.iter().rposition(|&(heap, _)| heap <= address)?;
        let typed: String = self.0[first..].iter().map(|(_, lines)| &**lines).collect();
        let pasted = self.0[first].1.lines().count();
        let source = Source::new("", typed);
        (1..=pasted).rev().find_map(|line| definition(&source, line, name))
    }
}

/// The definition of a name that starts on this line of a source. If the line does not hold one,
/// as when the file has changed since, there is none.
pub fn definition(source: &Source, line: usize, name: &[u8]) -> Option<String> {
    let starts_there = |code: &unu::Code| code.lines().any(|it| it.number == line);
    let fenced = unu::extract_script(source, true).ok().filter(starts_there);
    let code = fenced.or_else(|| unu::extract_plain(source).ok())?;
    let mut lines = code.lines().skip_while(|it| it.number < line).take(MOST_LINES);
    let first = lines.next()?;
    let tokens: Vec<_> = first.tokens().map(|token| token.text).collect();
    let after_colon = |at: usize| match tokens[at].strip_prefix(b":") {
        Some(b"") => tokens.get(at + 1).copied(),
        rest => rest,
    };
    let Some(colon) = (0..tokens.len()).rfind(|&at| after_colon(at) == Some(name)) else {
        // A variable or a constant is made within one line.
        let is_named = |pair: &[&[u8]]| {
            pair[0].strip_prefix(b"'") == Some(name) || pair[1] == name && is_definer(pair[0])
        };
        return tokens.windows(2).any(is_named).then(|| shown(&[first]));
    };
    let (mut excerpt, mut has_ended) = (vec![first], tokens[colon..].iter().any(|it| *it == b";"));
    while !has_ended && let Some(line) = lines.next() {
        has_ended = line.tokens().any(|token| token.text == b";");
        excerpt.push(line);
    }
    Some(shown(&excerpt))
}

/// The stack comments that follow a name in its definition.
pub fn comment(definition: &str, name: &str) -> Option<String> {
    let mut tokens = definition
        .split_whitespace()
        .skip_while(|it| it.strip_prefix(':').unwrap_or(it) != name)
        .skip(1);
    let (mut comment, mut is_open) = (Vec::new(), false);
    while let Some(token) = tokens.next().filter(|it| is_open || it.starts_with('(')) {
        // Classic Forth has blanks within its comments.
        is_open = token == "(" || is_open && token != ")";
        comment.push(token);
    }
    (!comment.is_empty()).then(|| comment.join(" "))
}

fn is_definer(token: &[u8]) -> bool {
    [&b"variable"[..], b"variable:", b"constant", b"create"].contains(&token)
}

/// Fit for a terminal, and without the indentation of the first line.
fn shown(lines: &[Line]) -> String {
    let indentation = lines[0].text.len() - lines[0].text.trim_ascii_start().len();
    let line = |line: &Line| {
        let blanks = line.text.len() - line.text.trim_ascii_start().len();
        let text =
            String::from_utf8_lossy(&line.text[blanks.min(indentation)..]).replace('\t', "  ");
        escape(text.trim_end().as_bytes()) + "\n"
    };
    lines.iter().map(line).collect()
}
