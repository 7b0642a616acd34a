//! Finds unknown words, missing files, and brackets that do not pair up.

use std::collections::HashSet;

use retro_source::diagnostic::{cite, quote};

use super::index::Index;
use super::model::{Finding, Problem, Role, Skipped};

/// The words that load a file whose name is on the stack.
const LOADERS: [&[u8]; 2] = [b"include", b"library:load"];

/// What has been found, and the steps at which the compiled code is not what was meant.
#[derive(Default)]
pub struct Spelling {
    pub findings: Vec<Finding>,
    pub skipped: Vec<Skipped>,
    pub warnings: Vec<String>,
    pub spoiled: Vec<usize>,
}

pub fn check(index: &Index) -> Spelling {
    let mut spelling = Spelling::default();
    spelling.words(index);
    spelling.brackets(index);
    for body in index.bodies.iter().filter(|it| !it.is_closed) {
        let name = quote(index.definitions[body.definition].name.as_bytes());
        let message = format!("the definition of {name} is never closed");
        spelling.add(
            body.name,
            Finding::new(
                Problem::Unclosed,
                index.steps.span(body.name),
                message,
                "this has no `;`",
            ),
        );
    }
    let (open, close) = (index.syntax().open_scope, index.syntax().close_scope);
    index.unclosed_scopes.iter().for_each(|&step| spelling.unclosed(index, step, close));
    index.unopened_scopes.iter().for_each(|&step| spelling.unopened(index, step, open));

    spelling
}

impl Spelling {
    fn add(&mut self, step: usize, finding: Finding) {
        self.spoiled.push(step);
        self.findings.push(finding);
    }

    /// Code that could not run may have been about to define a word. So after that, a name is not
    /// unknown if the program has spelt it as a string, and no name is if a file is lacking.
    fn words(&mut self, index: &Index) {
        let steps = &index.steps;
        let (mut strings, mut lacks_file) = (HashSet::new(), false);
        let mut first = 0;
        for last in (0..steps.all.len()).filter(|&step| steps.ends_piece(step)) {
            let piece = steps.piece(last);
            if steps.token(last).role == Role::String {
                strings.insert(&steps.text(last)[1..]);
            }
            let mut from = first;
            for report in &piece.unknown {
                self.spoiled.extend((first..=last).filter(|_| first == last));
                let Some(step) = culprit(index, report, from..=last) else { continue };
                from = (step + 1).min(last);
                let text = steps.text(step);
                let may_be_unmade =
                    piece.has_stand_ins && (strings.contains(text) || strings.contains(&text[1..]));
                match lacks_file || may_be_unmade {
                    true => self.spoiled.push(step),
                    false => self.add(step, unknown_word(index, step, report)),
                }
            }
            if let Some(cause) = &piece.failure {
                let span = steps.span(first).through(steps.span(last));
                self.spoiled.extend(first..=last);
                self.skipped.push(Skipped { span, cause: cause.clone() });
                if LOADERS.contains(&steps.text(last)) && !lacks_file {
                    lacks_file = true;
                    self.missing_file(index, last, cause);
                }
            }
            first = last + 1;
        }
    }

    fn missing_file(&mut self, index: &Index, step: usize, cause: &str) {
        let (steps, span) = (&index.steps, index.steps.span(step));
        let consequence = "unknown words are not reported from here on";
        if step > 0 && steps.token(step - 1).role == Role::String {
            let span = steps.span(step - 1).through(span);
            let finding =
                Finding::new(Problem::MissingFile, span, cause.into(), "this cannot be loaded");
            self.findings.push(finding.with_help(consequence));
        } else {
            let file = &steps.files[span.file];
            let (line, _) = file.line_and_column(span.start);
            self.warnings.push(format!("{}:{line}: warning: {cause}, so {consequence}", file.name));
        }
    }

    /// An open quotation keeps values on the stack. So the depth tells when it is closed, even if
    /// that is by a macro of the program's own. Such a macro may also open one.
    fn brackets(&mut self, index: &Index) {
        let (steps, pairs) = (&index.steps, index.syntax().brackets);
        // The steps whose values are waiting, each with its closing word if it is a bracket.
        let mut open: Vec<(usize, Option<&[u8]>)> = Vec::new();
        for step in 0..steps.all.len() {
            let (text, piece) = (steps.text(step), steps.piece(step));
            let [before, after] = piece.depths;
            let closed =
                pairs.iter().find(|it| it.1 == text && steps.token(step).role == Role::Use);
            let is_closed = |it: &mut (usize, _)| {
                after < steps.piece(it.0).depths[1] || piece.failure.is_some() && closed.is_some()
            };
            if after > before && piece.is_compiling && closed.is_none() {
                open.push((step, pairs.iter().find(|it| it.0 == text).map(|it| it.1)));
            } else if let Some(innermost) = open.pop_if(is_closed) {
                let is_mismatched = closed.is_some() && innermost.1 != Some(text);
                self.close_all(index, is_mismatched.then_some(innermost));
            } else if let Some(pair) =
                closed.filter(|_| open.is_empty() && is_built_in(index, step))
            {
                self.unopened(index, step, pair.0);
            } else if text == b";" || steps.token(step).role == Role::Definition && text[0] == b':'
            {
                self.close_all(index, open.drain(..));
            }
        }
        self.close_all(index, open);
    }

    fn close_all<'a>(
        &mut self,
        index: &Index,
        open: impl IntoIterator<Item = (usize, Option<&'a [u8]>)>,
    ) {
        for (step, closer) in open {
            closer.into_iter().for_each(|closer| self.unclosed(index, step, closer));
        }
    }

    fn unclosed(&mut self, index: &Index, step: usize, closer: &[u8]) {
        let message = format!("this {} is never closed", quote(index.steps.text(step)));
        let label = format!("it has no {}", quote(closer));
        self.add(step, Finding::new(Problem::Unclosed, index.steps.span(step), message, &label));
    }

    fn unopened(&mut self, index: &Index, step: usize, opener: &[u8]) {
        let message = format!("this {} closes nothing", quote(index.steps.text(step)));
        let label = format!("it has no {}", quote(opener));
        self.add(step, Finding::new(Problem::Unopened, index.steps.span(step), message, &label));
    }
}

fn is_built_in(index: &Index, step: usize) -> bool {
    index.uses[step].is_some_and(|it| index.definitions[it].is_built_in)
}

/// The token that a report is about: one of the piece, or a string just before it. There is none if
/// the program has evaluated text that it got elsewhere.
fn culprit(index: &Index, report: &str, steps: std::ops::RangeInclusive<usize>) -> Option<usize> {
    let is_cited = |text: &[u8]| {
        report.strip_prefix("unknown word ").is_some_and(|it| it.starts_with(&cite(text)))
    };
    let is_meant = |&step: &usize| {
        let text = index.steps.text(step);
        !index.steps.is_comment(step) && (is_cited(text) || is_cited(&text[1..]))
    };
    let before =
        steps.start().checked_sub(1).filter(|&it| index.steps.token(it).role == Role::String);
    steps.chain(before).find(is_meant)
}

fn unknown_word(index: &Index, step: usize, report: &str) -> Finding {
    let (message, hint) = match report.split_once("`; ") {
        Some((message, hint)) => (format!("{message}`"), Some(hint.to_owned())),
        None => (report.to_owned(), None),
    };
    let text = index.steps.text(step);
    let name = String::from_utf8_lossy(text.strip_prefix(b"&").unwrap_or(text));
    let namesake = index.definitions.iter().find(|it| it.name == name && it.token.is_some());
    let span = index.steps.span(step);
    let finding = Finding::new(Problem::UnknownWord, span, message, "no word has this name here");
    match namesake.and_then(|it| Some((it.token?, it.visible.start > step))) {
        Some((token, true)) => finding
            .with_related(token, "it is defined only here")
            .with_help("move the definition above its first use"),
        Some((token, false)) => finding.with_related(token, "this one is private to its scope"),
        None => Finding { help: hint, ..finding },
    }
}
