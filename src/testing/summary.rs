//! Judges the outcomes of a file's steps, and puts the failures and the count into words.

use std::fmt::{self, Write};
use std::ops::AddAssign;

use retro_source::diagnostic::escape;

use super::script::{Purpose, Step};
use super::worker::Outcome;

/// The most lines of a test's output that a failure shows. They are the last ones.
const MOST_LINES: usize = 40;
/// The most characters of any one line.
const LONGEST_LINE: usize = 1000;

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub passed: usize,
    /// A file's own code counts here too, if it fails.
    pub failed: usize,
    /// The tests that a failure before them kept from running.
    pub not_run: usize,
}

/// The count of one file, and a paragraph for each of its failures.
pub fn of_file(name: &str, steps: &[Step], outcomes: &[Outcome]) -> (Count, String) {
    let not_run = steps.iter().skip(outcomes.len()).filter(|step| step.is_test()).count();
    let (mut count, mut text) = (Count { not_run, ..Count::default() }, String::new());
    for (step, outcome) in steps.iter().zip(outcomes) {
        match failure(step, outcome) {
            Some(failure) => {
                count.failed += 1;
                text += &format!("{name}:{}: {failure}\n", step.line);
            }
            None => count.passed += usize::from(step.is_test()),
        }
    }
    (count, text)
}

fn failure(step: &Step, Outcome { errors, output, remarks }: &Outcome) -> Option<String> {
    let mut text = String::new();
    match &step.purpose {
        Purpose::Example(expected) => {
            let came = output.split_whitespace().collect::<Vec<_>>();
            if errors.is_empty() && expected.split_whitespace().eq(came.iter().copied()) {
                return None;
            }
            let code = step.code.iter().map(|(_, line)| String::from_utf8_lossy(line));
            text += "this example fails\n";
            show(&mut text, "code", &code.collect::<String>());
            show(&mut text, "expected", or_nothing(expected));
            show(&mut text, "got", or_nothing(&came.join(" ")));
        }
        _ if errors.is_empty() => return None,
        purpose => {
            text += if *purpose == Purpose::Block {
                "this test fails\n"
            } else {
                "the file's own code fails\n"
            };
            show(&mut text, "output", output);
        }
    }
    show(&mut text, "stderr", remarks);
    errors.iter().take(MOST_LINES).for_each(|error| show(&mut text, "error", error));
    Some(text)
}

fn or_nothing(text: &str) -> &str {
    if text.is_empty() { "(nothing)" } else { text }
}

/// Adds some lines, fit for a terminal, with a label before the first.
fn show(text: &mut String, label: &str, lines: &str) {
    let lines: Vec<_> = lines.lines().collect();
    let left_out = lines.len().saturating_sub(MOST_LINES);
    let mut label = format!("{label}:");
    for line in (left_out > 0).then_some(&"...").into_iter().chain(&lines[left_out..]) {
        let (start, rest) = line.split_at(line.floor_char_boundary(LONGEST_LINE));
        let more = if rest.is_empty() { "" } else { "..." };
        writeln!(text, "  {label:9} {}{more}", escape(start.as_bytes())).ok();
        label.clear();
    }
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.passed += other.passed;
        self.failed += other.failed;
        self.not_run += other.not_run;
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} passed, {} failed", self.passed, self.failed)?;
        if self.not_run > 0 {
            write!(f, ", {} not run", self.not_run)?;
        }
        Ok(())
    }
}
