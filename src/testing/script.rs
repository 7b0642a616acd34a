//! The tests in one file, and the code that has to run around them.

use std::collections::BTreeSet;

use retro_source::unu::{self, Code, Kind, Line};
use retro_source::{Diagnostic, Dialect, Source};
use serde::{Deserialize, Serialize};

/// What may stand before an example in a file that has no prose, to make a comment of its line.
const COMMENTS: [&str; 2] = ["|", "\\"];

/// A part of a file that runs as one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    /// The line at which it starts.
    pub line: usize,
    pub purpose: Purpose,
    /// Each of its lines, with its number in the file.
    pub code: Vec<(usize, Vec<u8>)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Purpose {
    /// It is the program itself.
    Code,
    /// It is a test block, which passes unless something goes wrong.
    Block,
    /// It is an example, which must print this, and then leave the rest of it on the stack.
    Example(String),
}

impl Step {
    pub fn is_test(&self) -> bool {
        self.purpose != Purpose::Code
    }

    /// Its code as a file of its own, in which each line keeps its number.
    pub fn source(&self, name: &str) -> Source {
        let (mut text, mut last) = (Vec::new(), 1);
        for (number, line) in &self.code {
            text.resize(text.len() + number - last, b'\n');
            text.extend(line);
            last = *number;
        }
        Source::new(name, text)
    }
}

/// The blocks of a file in their order, and then its examples, which may speak of any of its words.
pub fn steps(
    source: &Source,
    dialect: &Dialect,
) -> Result<(Vec<Step>, Vec<Diagnostic>), Diagnostic> {
    let literate = unu::extract_script(source, true)?;
    let is_plain = !dialect.has_fences && literate.blocks().is_empty();
    let code = if is_plain { unu::extract_plain(source)? } else { literate };
    let mut steps = blocks(&code);
    let code_lines: BTreeSet<_> = code.lines().map(|line| line.number).collect();
    for line in unu::extract_plain(source)?.lines() {
        let text = String::from_utf8_lossy(line.text);
        let prose = match is_plain {
            true => COMMENTS.iter().find_map(|it| text.trim_start().strip_prefix(it)),
            false => Some(&*text).filter(|_| !code_lines.contains(&line.number)),
        };
        steps.extend(prose.and_then(|prose| example(prose, line.number)));
    }
    // A file of examples alone is no oddity.
    let warnings = if code_lines.is_empty() { Vec::new() } else { code.warnings };
    Ok((steps, warnings))
}

/// Blocks of code that follow one another are one step, since prose may interrupt a definition.
fn blocks(code: &Code) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for block in code.blocks() {
        let code = block.code.lines().map(|Line { number, text }| (number, text.to_vec()));
        let purpose = if block.kind == Kind::Test { Purpose::Block } else { Purpose::Code };
        match steps.last_mut() {
            Some(last) if !last.is_test() && purpose == Purpose::Code => last.code.extend(code),
            _ => steps.push(Step { line: block.line.max(1), purpose, code: code.collect() }),
        }
    }
    steps
}

/// Reads `> CODE => RESULT`, in which the result may be empty.
fn example(prose: &str, line: usize) -> Option<Step> {
    let text =
        prose.trim().strip_prefix('>').filter(|it| it.starts_with([' ', '\t']))?.replace('\t', " ");
    let (code, result) =
        text.split_once(" => ").or_else(|| Some((text.strip_suffix(" =>")?, "")))?;
    let purpose = Purpose::Example(result.trim().into());
    Some(Step { line, purpose, code: vec![(line, code.trim().into())] })
}
