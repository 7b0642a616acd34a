//! A difference as one self-contained HTML page: both memories as maps, then the words side by side.

use std::fmt::{self, Display, Formatter};

use html_escape::encode_text as safe;

use super::entry::{Change, Entry, Hunk, HunkLine, Location, Status};
use super::{Diff, Side};
use crate::image::listing::Listing;
use crate::image::place::Span;
use crate::image::word::Kind;
use crate::source::diagnostic::escape;

/// A difference, with the name and the listing of each image.
pub struct Page<'a> {
    /// What differs.
    pub diff: &'a Diff,
    /// The first image, then the second.
    pub images: [(&'a str, &'a Listing<'a>); 2],
}

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let summary = match self.diff.equal {
            true => "The images are identical".into(),
            false => format!("The images differ: {}", self.diff.summary()),
        };
        writeln!(f, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(f, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(f, "<title>{summary}</title>\n<style>\n{}</style>", include_str!("page.css"))?;
        writeln!(f, "<h1>{summary}</h1>\n<h2>Memory</h2>")?;
        self.memory(f, 0, &self.diff.a)?;
        self.memory(f, 1, &self.diff.b)?;
        for class in ["changed", "added", "removed", "moved", "same"] {
            write!(f, "<span class=\"tag {class}\">{class}</span>")?;
        }
        let entries = self.diff.entries.iter().enumerate();
        let (moved, shown): (Vec<_>, Vec<_>) =
            entries.partition(|(_, it)| it.status == Status::Moved);
        if !shown.is_empty() {
            writeln!(f, "\n<h2>Differences</h2>")?;
        }
        shown.iter().try_for_each(|&(number, entry)| section(f, number, entry))?;
        if !moved.is_empty() {
            writeln!(f, "<details><summary>{} only moved</summary>", moved.len())?;
            moved.iter().try_for_each(|(_, it)| writeln!(f, "<code>{}</code>", safe(&it.name)))?;
            writeln!(f, "</details>")?;
        }
        writeln!(f, "</html>")
    }
}

impl Page<'_> {
    /// One image as a bar, to the scale of the larger. Marks come last, so that they lie on top.
    fn memory(&self, f: &mut Formatter<'_>, which: usize, side: &Side) -> fmt::Result {
        let ((name, listing), Side { sha256, cells, fault }) = (self.images[which], side);
        let note = fault.as_ref().map_or(String::new(), |fault| format!(", {}", safe(fault)));
        let width = self.diff.a.cells.max(self.diff.b.cells).max(1);
        writeln!(f, "<figure><figcaption><code>{}</code>", safe(&escape(name.as_bytes())))?;
        writeln!(f, "<small>{cells} cells, SHA-256 {sha256:.8}{note}</small></figcaption>")?;
        writeln!(
            f,
            "<svg viewBox=\"0 0 {width} 1\" preserveAspectRatio=\"none\" shape-rendering=\"crispEdges\">"
        )?;
        for word in listing.words().iter().filter(|word| word.kind != Kind::Outside) {
            for span in word.header.into_iter().chain([word.body]) {
                block(f, "same", span, &word.name)?;
            }
        }
        let located = self.diff.entries.iter().enumerate().filter_map(|(number, entry)| {
            Some((number, entry, [&entry.a, &entry.b][which].as_ref()?.cells))
        });
        let (moved, marked): (Vec<_>, Vec<_>) =
            located.partition(|it| it.1.status == Status::Moved);
        moved.iter().try_for_each(|&(_, entry, span)| block(f, "moved", span, &entry.name))?;
        for (number, entry, span) in marked {
            write!(f, "<a href=\"#w{number}\">")?;
            block(f, class(entry.status), span, &entry.name)?;
            write!(f, "</a>")?;
        }
        writeln!(f, "</svg></figure>")
    }
}

fn class(status: Status) -> &'static str {
    match status {
        Status::Changed => "changed",
        Status::Added => "added",
        Status::Removed => "removed",
        Status::Moved => "moved",
    }
}

fn block(f: &mut Formatter<'_>, class: &str, span: Span, name: &str) -> fmt::Result {
    let (start, width) = (span.start, span.cells().len());
    write!(f, "<rect class=\"{class}\" x=\"{start}\" width=\"{width}\" height=\"1\">")?;
    writeln!(f, "<title>{} at {start}</title></rect>", safe(name))
}

fn section(f: &mut Formatter<'_>, number: usize, entry: &Entry) -> fmt::Result {
    let (class, name) = (class(entry.status), safe(&entry.name));
    let start =
        |side: &Option<Location>| side.as_ref().map(|it| format!("cell {}", it.cells.start));
    let place = entry.place().map(ToString::to_string).or(start(&entry.b)).or(start(&entry.a));
    writeln!(f, "<section id=\"w{number}\"><h3><span class=\"tag {class}\">{class}</span>")?;
    writeln!(f, "<code>{name}</code> <small>{}</small></h3>", safe(&place.unwrap_or_default()))?;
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
