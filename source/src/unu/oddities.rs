//! The warnings about a file whose fences are not what its author may think.

use super::fences::{self, Fences};
use super::line::Line;
use super::walk::Role;
use crate::diagnostic::{Diagnostic, quote};

const UNCLOSED: &str = "this block is never closed; it runs to the end of the file";
const LABEL: &str = "opens no block: a fence is a line of three or more tildes, with no label";
const HIDDEN: &str = "this fence opens no block: it lies in the labelled block of line";
const NOT_RUN: &str = "a block with a label is prose, so this one is not run; \
                       --code-start and --code-end can make its first and last lines the fences";

/// What the fences of a file have shown so far.
#[derive(Default)]
pub struct Oddities<'a> {
    /// The line of the fence that opened the present block.
    opened_at: Option<usize>,
    has_fence: bool,
    /// The first line of prose that looks like a fence.
    near_fence: Option<Line<'a>>,
    /// Whether tildes with a label have been blamed. Any later oddity follows from those.
    has_label: bool,
    /// The first line of the present labelled block.
    labelled: Option<Line<'a>>,
    has_hidden_fence: bool,
    /// The line of the first block that is labelled as a program of ours.
    program_at: Option<usize>,
}

impl<'a> Oddities<'a> {
    /// Takes in the next line, and gives the warning that it deserves.
    pub fn follow(
        &mut self,
        file: &str,
        fences: &Fences,
        line: Line<'a>,
        role: Role,
    ) -> Option<Diagnostic> {
        let mut message = None;
        match role {
            Role::Opens(_) => {
                (self.has_fence, self.opened_at, self.labelled) = (true, Some(line.number), None);
            }
            Role::Closes => self.opened_at = None,
            Role::Prose if self.labelled.is_none() => message = self.follow_prose(fences, line),
            Role::Prose | Role::Code => {}
            Role::OpensLabelled => {
                message = self.follow_prose(fences, line);
                self.labelled = Some(line);
            }
            Role::HiddenFence if self.has_hidden_fence => {}
            Role::HiddenFence => {
                self.has_hidden_fence = true;
                message = self.labelled.map(|first| format!("{HIDDEN} {}", first.number));
            }
            Role::ClosesLabelled => {
                let program = self.labelled.take().filter(|it| fences::labels_a_program(it.text));
                self.program_at = self.program_at.or(program.map(|first| first.number));
            }
        }
        message.map(|message| Diagnostic::at(file, line.number, message).warning())
    }

    fn follow_prose(&mut self, fences: &Fences, line: Line<'a>) -> Option<String> {
        let text = fences::near_fence(line.text)?;
        self.near_fence.get_or_insert(Line { text, ..line });
        if self.has_label || !fences.has_label(text) {
            return None;
        }
        self.has_label = true;
        Some(format!("{} {LABEL}", quote(text)))
    }

    /// The warnings that only the end of the file can settle.
    pub fn finish(self, file: &str, fences: &Fences) -> impl Iterator<Item = Diagnostic> {
        let not_run = self.program_at.filter(|_| self.has_fence);
        let not_run = not_run.map(|line| Diagnostic::at(file, line, NOT_RUN));
        not_run.into_iter().chain(self.lack(file, fences)).map(Diagnostic::warning)
    }

    /// Tells of a block that is still open, or of a file that had none.
    fn lack(&self, file: &str, fences: &Fences) -> Option<Diagnostic> {
        let no_code = format!("no code found; code goes between {} lines", fences.opening());
        Some(match (self.opened_at, self.near_fence) {
            _ if self.has_label => return None,
            (Some(line), _) => Diagnostic::at(file, line, UNCLOSED),
            _ if self.has_fence => return None,
            (None, Some(Line { number, text })) => {
                Diagnostic::at(file, number, format!("{no_code}, and {} is not one", quote(text)))
            }
            (None, None) => Diagnostic::new(file, no_code),
        })
    }
}
