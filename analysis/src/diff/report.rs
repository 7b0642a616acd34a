//! An explanation as text: the causes, then what is left, within a screen or two.

use std::fmt;

use super::cause::{Cause, CauseKind};
use super::effects::{self, AlteredEffect};
use super::entry::{Change, Entry, HunkLine, Status};
use super::outcome::Diff;
use super::wording;
use crate::word::{Kind, short_name};

/// How many lines a report aims to stay within.
const ROOM: usize = 44;
/// How many of them the details of the causes may take.
const ROOM_FOR_DETAILS: usize = 20;
/// The details of a cause that do not all fit are cut to so many lines.
const SAMPLE: usize = 4;
/// What is left always gets this many lines.
const LEAST_ROOM: usize = 18;
/// A list of names is filled to this width, and cut after a few lines.
const WIDTH: usize = 78;
const LIST_LINES: usize = 3;
/// A longer line of a listing is cut.
const LONGEST_LINE: usize = 200;

/// How much is shown of each entry.
#[derive(Clone, Copy)]
struct Detail {
    /// The lines on each side of a change.
    context: usize,
    /// The lines in all.
    most: usize,
}

impl Detail {
    const ALL: Self = Self { context: usize::MAX, most: usize::MAX };
    const LEAST: Self = Self { context: 0, most: 6 };
    /// A report takes the first of these with which every entry fits.
    const CHOICES: [Self; 3] =
        [Self { context: 2, most: 30 }, Self { context: 1, most: 12 }, Self::LEAST];
}

/// The text of a difference. Its first line is the weightiest cause, or else the counts.
pub struct Report<'a> {
    /// What differs.
    pub diff: &'a Diff,
    /// Whether to show everything, however long.
    pub full: bool,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer { full: self.full, lines: Vec::new(), is_cut: false };
        writer.report(self.diff);
        writer.lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

/// The sentence that counts what the causes leave, if they leave anything.
pub(super) fn counts(diff: &Diff) -> Option<String> {
    let explanation = &diff.explanation;
    let counts = wording::counts(&explanation.left, explanation.only_moved);
    let lead_in = match explanation.causes.first() {
        _ if counts.is_empty() => return None,
        _ if explanation.left_is_effect => "as a result: ",
        Some(cause) if cause.kind > CauseKind::BrokenDictionary && !cause.is_minor() => {
            "beyond that: "
        }
        _ => "",
    };
    Some(format!("{lead_in}{counts}"))
}

/// An entry's name, and what it lies near or was called.
pub(super) fn title(entry: &Entry) -> String {
    let was = entry.was.as_ref().filter(|_| entry.kind != Kind::Outside);
    let note = match (entry.kind, &entry.near, was) {
        (_, _, Some(name)) => format!(" (was {name})"),
        (Kind::Label, Some(word), _) => format!(" (a label in or after {word})"),
        (_, Some(label), _) => format!(" (at label {label})"),
        (Kind::Outside, ..) => " (outside any word)".into(),
        _ => String::new(),
    };
    format!("{}{note}", entry.name)
}

/// Where an entry is defined, or else where it lies.
pub(super) fn whereabouts(entry: &Entry) -> String {
    let address =
        entry.b.as_ref().or(entry.a.as_ref()).map(|it| format!("at cell {}", it.cells.start));
    entry.place().map(ToString::to_string).or(address).unwrap_or_default()
}

#[derive(Clone)]
struct Writer {
    full: bool,
    lines: Vec<String>,
    /// Whether something is left out that `--full` would show.
    is_cut: bool,
}

impl Writer {
    fn report(&mut self, diff: &Diff) {
        let explanation = &diff.explanation;
        let (minor, major): (Vec<_>, Vec<_>) =
            explanation.causes.iter().partition(|it| it.is_minor());
        let is_summary = explanation.is_unrelated() && !self.full;
        let mut room = if is_summary { 0 } else { ROOM_FOR_DETAILS };
        major.iter().for_each(|cause| self.cause(cause, &mut room));
        self.lines.extend(counts(diff));
        self.effects(&diff.effects);
        let has_marks = !explanation.left.is_empty()
            || major.iter().any(|cause| cause.kind == CauseKind::RepeatedChange);
        if is_summary {
            self.lines.push(format!(
                "a removed word is only in {}, and an added one only in {}",
                diff.a.name, diff.b.name
            ));
            self.names(&explanation.left);
        } else if has_marks {
            self.lines.push(format!("- is {}, + is {}", diff.a.name, diff.b.name));
            self.left(&explanation.left);
        }
        minor.iter().for_each(|cause| self.cause(cause, &mut 0));
        if self.is_cut {
            self.lines.push("--full shows everything".into());
        }
    }

    fn cause(&mut self, cause: &Cause, room: &mut usize) {
        let Cause { kind, text, details, words } = cause;
        self.lines.push(if self.lines.is_empty() { text.clone() } else { format!("also, {text}") });
        let shown = match kind {
            _ if self.full || details.len() <= *room => details.len(),
            CauseKind::RepeatedChange => details.len(),
            CauseKind::RenamedFamily | CauseKind::Leftovers => 0,
            CauseKind::HeaderField => 1,
            _ => SAMPLE.min(details.len()),
        };
        details[..shown].iter().for_each(|line| self.indented(line));
        *room = room.saturating_sub(shown);
        if shown > 0 && shown < details.len() {
            self.lines.push(format!("    ... and {} more", details.len() - shown));
        }
        self.is_cut |= shown < details.len() && !cause.is_minor();
        if self.full && !words.is_empty() {
            self.list("    in:", words.iter().map(String::as_str).collect());
        }
    }

    fn effects(&mut self, altered: &[AlteredEffect]) {
        if altered.is_empty() {
            return;
        }
        self.lines.push(effects::heading(altered));
        let shown = if self.full { altered.len() } else { altered.len().min(SAMPLE) };
        altered[..shown].iter().for_each(|it| self.indented(&it.to_string()));
        if shown < altered.len() {
            self.lines.push(format!("    ... and {} more", altered.len() - shown));
            self.is_cut = true;
        }
    }

    fn indented(&mut self, text: &str) {
        let end = if self.full { text.len() } else { text.floor_char_boundary(LONGEST_LINE) };
        self.is_cut |= end < text.len();
        self.lines.push(format!(
            "    {}{}",
            &text[..end],
            if end < text.len() { "..." } else { "" }
        ));
    }

    /// Shows every entry, in as much detail as fits. If too many, the first few stand for the rest.
    fn left(&mut self, entries: &[Entry]) {
        if self.full {
            return entries.iter().for_each(|entry| self.entry(entry, Detail::ALL));
        }
        let end = ROOM.max(self.lines.len() + LEAST_ROOM);
        for detail in Detail::CHOICES {
            let mut trial = self.clone();
            if trial.entries_within(entries, detail, end) == entries.len() {
                return *self = trial;
            }
        }
        // A word that changed says more than one that came or went.
        let mut entries = entries.to_vec();
        entries.sort_by_key(|entry| entry.status != Status::Changed);
        let shown = self.entries_within(&entries, Detail::LEAST, end - 3 * LIST_LINES);
        self.lines.push(String::new());
        self.names(&entries[shown..]);
    }

    /// Shows as many entries as fit before line `end`, and tells how many that is.
    fn entries_within(&mut self, entries: &[Entry], detail: Detail, end: usize) -> usize {
        let fits = |entry: &&Entry| {
            let before = self.lines.len();
            self.entry(entry, detail);
            let fits = self.lines.len() <= end;
            self.lines.truncate(if fits { end } else { before });
            fits
        };
        entries.iter().take_while(fits).count()
    }

    fn entry(&mut self, entry: &Entry, detail: Detail) {
        let status = match entry.status {
            Status::Added | Status::Removed => format!("   {}", entry.status.name()),
            Status::Changed | Status::Moved => String::new(),
        };
        self.lines.push(String::new());
        self.lines.push(format!("  {}{status}   {}", title(entry), whereabouts(entry)));
        let mut lines = near_changes(entry, detail.context);
        lines.retain(|line| self.full || line.is_none_or(|line| !goes_without_saying(entry, line)));
        for line in lines.iter().take(detail.most) {
            self.indented(&line.map_or("  ...".into(), |line| with_address(entry, line)));
        }
        if let more @ 1.. = lines.len().saturating_sub(detail.most) {
            self.lines.push(format!("      ... and {}", wording::count(more, "more line")));
            self.is_cut = true;
        }
    }

    /// The entries by name alone.
    fn names(&mut self, entries: &[Entry]) {
        for status in Status::ALL {
            let names = entries.iter().filter(|it| it.status == status).map(|it| it.name.as_str());
            self.list(&format!("  {}:", status.name()), names.collect());
        }
        self.is_cut = true;
    }

    fn list(&mut self, heading: &str, names: Vec<&str>) {
        let (mut line, mut lines) = (heading.to_owned(), 1);
        for (index, name) in names.iter().enumerate() {
            let name = if self.full { (*name).into() } else { short_name(name) };
            if index > 0 && line.len() + name.len() >= WIDTH {
                self.lines.push(std::mem::replace(&mut line, "     ".into()));
                lines += 1;
                if lines == LIST_LINES && !self.full {
                    line += &format!(" ... and {} more", names.len() - index);
                    break;
                }
            }
            line += &format!(" {name}");
        }
        self.lines.extend((!names.is_empty()).then_some(line));
    }
}

/// The lines that differ and those within `context` of them. `None` stands for a gap.
fn near_changes(entry: &Entry, context: usize) -> Vec<Option<&HunkLine>> {
    let mut shown = Vec::new();
    for lines in entry.hunks.iter().map(|hunk| &hunk.lines) {
        let mut follows_gap = true;
        for (index, line) in lines.iter().enumerate() {
            let after = index.saturating_add(context).min(lines.len() - 1);
            let around = &lines[index.saturating_sub(context)..=after];
            let is_near = around.iter().any(|it| it.change != Change::Same);
            if is_near {
                shown.extend((follows_gap && !shown.is_empty()).then_some(None));
                shown.push(Some(line));
            }
            follows_gap = !is_near;
        }
    }
    shown
}

/// Of the header of a word that came or went, only the class is news, and a constant's value.
fn goes_without_saying(entry: &Entry, line: &HunkLine) -> bool {
    let (side, address) = match entry.status {
        Status::Added => (&entry.b, line.b),
        Status::Removed => (&entry.a, line.a),
        Status::Changed | Status::Moved => return false,
    };
    let Some((side, address)) = side.as_ref().zip(address) else { return false };
    let Some(header) = side.header.filter(|it| it.cells().contains(&address)) else { return false };
    match line.text.split(' ').next() {
        Some("class") => false,
        Some("xt") => side.cells != header,
        _ => true,
    }
}

/// Outside any word, only its address tells where a line is.
fn with_address(entry: &Entry, line: &HunkLine) -> String {
    match line.b.or(line.a) {
        Some(at) if entry.kind == Kind::Outside && !line.text.starts_with("cell ") => {
            format!("{}   (cell {at})", line.marked())
        }
        _ => line.marked(),
    }
}
