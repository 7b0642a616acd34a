//! A difference as one self-contained HTML page: its causes, both memories as maps, and then the
//! words side by side.

use std::fmt::{self, Display, Formatter};

use html_escape::encode_text as safe;

use super::cause::Cause;

use super::entry::{Change, Entry, Hunk, HunkLine, Status};
use super::outcome::{Diff, Side};
use super::{report, wording};
use crate::listing::Listing;
use crate::place::Span;
use crate::word::Kind;

/// Longer details of a cause are folded away.
const OPEN_DETAILS: usize = 20;

/// A difference, with the listing of each image.
pub struct Page<'a> {
    /// What differs.
    pub diff: &'a Diff,
    /// The first image, then the second.
    pub listings: [&'a Listing<'a>; 2],
}

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let outcome = if self.diff.equal { self.diff.how_equal() } else { "differ".into() };
        let title = format!("The images {}", safe(&outcome));
        writeln!(f, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(f, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(f, "<title>{title}</title>\n<style>\n{}</style>", include_str!("page.css"))?;
        writeln!(f, "<h1>{title}</h1>\n<ul>")?;
        let causes = &self.diff.explanation.causes;
        causes.iter().filter(|it| !it.is_minor()).try_for_each(|it| cause(f, it))?;
        report::counts(self.diff).iter().try_for_each(|it| writeln!(f, "<li>{it}</li>"))?;
        causes.iter().filter(|it| it.is_minor()).try_for_each(|it| cause(f, it))?;
        writeln!(f, "</ul>\n<h2>Memory</h2>")?;
        self.memory(f, 0, &self.diff.a)?;
        self.memory(f, 1, &self.diff.b)?;
        for class in Status::ALL.map(Status::name).into_iter().chain(["explained", "same"]) {
            write!(f, "<span class=\"tag {class}\">{class}</span> ")?;
        }
        self.words(f)?;
        writeln!(f, "</html>")
    }
}

fn cause(f: &mut Formatter<'_>, cause: &Cause) -> fmt::Result {
    write!(f, "<li>")?;
    for (index, part) in cause.text.split('`').enumerate() {
        match index % 2 {
            0 => write!(f, "{}", safe(part))?,
            _ => write!(f, "<code>{}</code>", safe(part))?,
        }
    }
    let details = safe(&cause.details.join("\n")).into_owned();
    match cause.details.len() {
        0 => {}
        1..=OPEN_DETAILS if !cause.is_minor() => write!(f, "<pre>{details}</pre>")?,
        lines => {
            write!(f, "<details><summary>{lines} lines</summary><pre>{details}</pre></details>")?
        }
    }
    names(f, "where", &cause.words.iter().collect::<Vec<_>>())?;
    writeln!(f, "</li>")
}

/// A list of words that is folded away.
fn names(f: &mut Formatter<'_>, heading: &str, names: &[&String]) -> fmt::Result {
    if names.is_empty() {
        return Ok(());
    }
    writeln!(f, "<details><summary>{heading}: {}</summary>", wording::count(names.len(), "word"))?;
    names.iter().try_for_each(|name| writeln!(f, "<code>{}</code>", safe(name)))?;
    writeln!(f, "</details>")
}

impl Page<'_> {
    fn words(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Diff { a, b, entries, explanation, effects: altered, .. } = self.diff;
        if !altered.is_empty() {
            writeln!(f, "\n<h2>Altered stack effects</h2>\n<pre>")?;
            altered.iter().try_for_each(|it| writeln!(f, "{}", safe(&it.to_string())))?;
            writeln!(f, "</pre>")?;
        }
        if !explanation.left.is_empty() {
            writeln!(f, "\n<h2>Differences</h2>\n<table class=\"legend\"><tr>")?;
            writeln!(f, "<td>&minus;</td><td class=\"removed\">{}</td>", safe(&a.name))?;
            writeln!(f, "<td>+</td><td class=\"added\">{}</td></tr></table>", safe(&b.name))?;
        }
        if explanation.is_unrelated() {
            writeln!(f, "<details><summary>every difference</summary>")?;
        }
        explanation.left.iter().enumerate().try_for_each(|(number, it)| section(f, number, it))?;
        if explanation.is_unrelated() {
            writeln!(f, "</details>")?;
        }
        let moved = entries.iter().filter(|it| it.status == Status::Moved);
        names(f, "moved, and otherwise identical", &moved.map(|it| &it.name).collect::<Vec<_>>())
    }

    /// One image as a bar, to the scale of the larger. Marks come last, so that they lie on top.
    fn memory(&self, f: &mut Formatter<'_>, which: usize, side: &Side) -> fmt::Result {
        let (listing, Side { name, sha256, cells, cell_bits, fault }) =
            (self.listings[which], side);
        let note = fault.as_ref().map_or(String::new(), |fault| format!(", {}", safe(fault)));
        let width = self.diff.a.cells.max(self.diff.b.cells).max(1);
        writeln!(f, "<figure><figcaption><code>{}</code>", safe(name))?;
        writeln!(
            f,
            "<small>{cells} cells of {cell_bits} bits, SHA-256 {sha256:.8}{note}</small></figcaption>"
        )?;
        writeln!(
            f,
            "<svg viewBox=\"0 0 {width} 1\" preserveAspectRatio=\"none\" shape-rendering=\"crispEdges\">"
        )?;
        for word in listing.words().iter().filter(|word| word.kind != Kind::Outside) {
            for span in word.header.into_iter().chain([word.body]) {
                block(f, "same", span, &word.name)?;
            }
        }
        let span_of = |entry: &Entry| Some([&entry.a, &entry.b][which].as_ref()?.cells);
        for (entry, span) in self.diff.entries.iter().filter_map(|it| Some((it, span_of(it)?))) {
            let class = if entry.status == Status::Moved { "moved" } else { "explained" };
            block(f, class, span, &entry.name)?;
        }
        for (number, entry) in self.diff.explanation.left.iter().enumerate() {
            let Some(span) = span_of(entry) else { continue };
            write!(f, "<a href=\"#w{number}\">")?;
            block(f, entry.status.name(), span, &entry.name)?;
            write!(f, "</a>")?;
        }
        writeln!(f, "</svg></figure>")
    }
}

fn block(f: &mut Formatter<'_>, class: &str, span: Span, name: &str) -> fmt::Result {
    let (start, width) = (span.start, span.cells().len());
    write!(f, "<rect class=\"{class}\" x=\"{start}\" width=\"{width}\" height=\"1\">")?;
    writeln!(f, "<title>{} at {start}</title></rect>", safe(name))
}

fn section(f: &mut Formatter<'_>, number: usize, entry: &Entry) -> fmt::Result {
    let (class, name, place) =
        (entry.status.name(), report::title(entry), report::whereabouts(entry));
    writeln!(f, "<section id=\"w{number}\"><h3><span class=\"tag {class}\">{class}</span>")?;
    writeln!(f, "<code>{}</code> <small>{}</small></h3>", safe(&name), safe(&place))?;
    writeln!(f, "<table>")?;
    entry.hunks.iter().try_for_each(|hunk| rows(f, hunk))?;
    writeln!(f, "</table></section>")
}

/// Sets each run of removed lines beside the added ones that follow it.
fn rows(f: &mut Formatter<'_>, hunk: &Hunk) -> fmt::Result {
    writeln!(f, "<tbody>")?;
    for run in hunk.lines.chunk_by(|x, y| x.change != Change::Same && y.change != Change::Same) {
        let without = |change| -> Vec<_> { run.iter().filter(|it| it.change != change).collect() };
        let (left, right) = (without(Change::Added), without(Change::Removed));
        for row in 0..left.len().max(right.len()) {
            write!(f, "<tr>")?;
            half(f, left.get(row).map(|&line| (line.a, line)))?;
            half(f, right.get(row).map(|&line| (line.b, line)))?;
            writeln!(f, "</tr>")?;
        }
    }
    writeln!(f, "</tbody>")
}

fn half(f: &mut Formatter<'_>, side: Option<(Option<usize>, &HunkLine)>) -> fmt::Result {
    let Some((address, line)) = side else { return write!(f, "<td></td><td></td>") };
    let class = match line.change {
        Change::Same => "same",
        Change::Removed => "removed",
        Change::Added => "added",
    };
    let address = address.map_or(String::new(), |address| address.to_string());
    write!(f, "<td>{address}</td><td class=\"{class}\">{}</td>", safe(&line.text))
}
