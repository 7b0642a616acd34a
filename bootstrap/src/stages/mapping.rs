//! Makes the map of an image out of what stage0 saw while it built it.

use std::ops::Range;

use nga_engine::Engine;
use nga_host::{Cell, Image};
use retro_analysis::{Facts, Known, Listing, Map, MappedLabel, MappedLine};
use retro_source::dialect::{self, Dialect};
use retro_source::extend::{Growth, Quirks};
use retro_source::headers::Header;
use retro_source::muri::{Assembly, CellKind};
use retro_source::plan::Plan;

use super::shifted;
use super::stage::Built;

/// What stage0 saw while it built an image.
#[derive(Debug)]
pub struct BuildTrace {
    pub assembly: Assembly,
    /// Which line laid which cells down after the kernel, by rising address.
    pub growth: Vec<Growth>,
    /// Likewise, the newest header after each piece of source that made any.
    pub headers: Vec<Growth>,
    pub quirks: Quirks,
}

impl BuildTrace {
    /// Adds what was made by some more files, which follow so many `earlier` ones.
    pub fn add(&mut self, earlier: usize, growth: Vec<Growth>, headers: Vec<Growth>) {
        for (known, new) in [(&mut self.growth, growth), (&mut self.headers, headers)] {
            // The later files may have taken the heap back, and used it again.
            known.retain(|old| new.first().is_none_or(|first| old.from < first.from));
            known.extend(new.into_iter().map(|it| Growth { file: earlier + it.file, ..it }));
        }
    }
}

/// All that is known about an image, but for the names of its sources.
pub struct MapDraft {
    kernel: Image,
    image: Image,
    labels: Vec<MappedLabel>,
    lines: Vec<MappedLine>,
    kinds: Vec<Known>,
    /// The addresses at which headers were made.
    headers: Vec<usize>,
}

impl MapDraft {
    /// Surveys what stage0 built from a plan. That takes a second build, which runs on `engine`.
    pub fn of(plan: &Plan, built: &Built, trace: &BuildTrace, engine: Engine) -> Self {
        let assembly = &trace.assembly;
        let labels = assembly.labels.iter().map(|it| MappedLabel {
            name: it.name.clone(),
            address: it.address,
            file: it.file,
            line: it.line,
        });
        Self {
            kernel: built.kernel.clone(),
            image: built.image.clone(),
            labels: labels.collect(),
            lines: lines(built, trace),
            kinds: kinds(plan, built, trace, engine),
            headers: trace.headers.iter().map(|it| it.from).collect(),
        }
    }

    /// The map that calls the sources by these names.
    pub fn map(&self, files: Vec<String>) -> Map {
        let Self { kernel, image, labels, lines, kinds, headers } = self;
        let (labels, lines, kinds) = (labels.clone(), lines.clone(), kinds.clone());
        let map = Map::new(kernel, image, Facts { files, labels, lines, kinds });
        map.with_words(&Listing::outline(image, &map, headers))
    }
}

fn lines(built: &Built, trace: &BuildTrace) -> Vec<MappedLine> {
    let origins = trace.assembly.origins.iter();
    let mut kernel: Vec<_> = origins.map(|origin| origin.map(|it| (it.file, it.line))).collect();
    for (cells, line) in lines_of_headers(built.image.cells(), &trace.headers) {
        kernel.get_mut(cells).unwrap_or_default().fill(Some(line));
    }
    let mut lines: Vec<_> = kernel
        .into_iter()
        .chain([None])
        .enumerate()
        .map(|(at, line)| MappedLine(at, line))
        .collect();
    if built.image != built.kernel {
        lines.extend(trace.growth.iter().map(|it| MappedLine(it.from, Some((it.file, it.line)))));
        lines.push(MappedLine(built.image.cells().len() - 1, None));
    }
    lines.sort_by_key(|line| line.0);
    lines.dedup_by_key(|line| line.1);
    lines
}

/// The cells of each header that lies apart from its code, with the file and line that made it.
fn lines_of_headers(cells: &[Cell], made: &[Growth]) -> Vec<(Range<usize>, (usize, usize))> {
    let Dialect { headers: layout, style, .. } = Dialect::of(cells);
    let with_line = |header: Header| {
        let by = made.get(made.partition_point(|it| it.from < header.address))?;
        Some((header.address - layout.link..header.end, (by.file, by.line)))
    };
    let headers = if style.keeps_headers_apart() { dialect::headers(cells) } else { Vec::new() };
    headers.into_iter().filter_map(with_line).collect()
}

fn kinds(plan: &Plan, built: &Built, trace: &BuildTrace, engine: Engine) -> Vec<Known> {
    let assembly = &trace.assembly;
    let assembled = |at: usize| match assembly.origins.get(at).copied()??.kind {
        CellKind::Bundle => Some(Known::Bundle),
        CellKind::Number => Some(Known::Number),
        CellKind::Reference => Some(Known::Address),
        CellKind::String => Some(Known::Text),
    };
    let probed = shifted::probe(plan, assembly, built, trace.quirks, engine);
    let kind = |(at, cell)| {
        let untouched = assembled(at).filter(|_| assembly.cells.get(at) == Some(cell));
        untouched.or_else(|| probed.as_ref()?.get(at).copied()).unwrap_or(Known::Nothing)
    };
    built.image.cells().iter().enumerate().map(kind).collect()
}
