//! Makes the map of an image out of what stage0 saw while it built it.

use std::ops::Range;

use nga_engine::Engine;
use nga_host::Image;

use super::shifted;
use retro_analysis::listing::Listing;
use retro_analysis::map::{Facts, Known, Map, MappedLabel, MappedLine};
use retro_source::dialect::{self, Dialect};
use retro_source::extend::{Extended, Quirks};
use retro_source::headers::Header;
use retro_source::muri::{Assembly, CellKind};
use retro_source::plan::Plan;

/// All that is known about an image, but for the names of its sources.
pub struct Survey {
    kernel: Image,
    image: Image,
    labels: Vec<MappedLabel>,
    lines: Vec<MappedLine>,
    kinds: Vec<Known>,
    /// The addresses at which headers were made.
    headers: Vec<usize>,
}

impl Survey {
    /// Surveys what stage0 built from a plan. That takes a second build, which runs on `engine`.
    pub fn of(
        plan: &Plan,
        assembly: &Assembly,
        extended: Option<&Extended>,
        quirks: Quirks,
        engine: Engine,
    ) -> Self {
        let kernel = Image::new(assembly.cells.clone());
        let labels = assembly.labels.iter().map(|it| MappedLabel {
            name: it.name.clone(),
            address: it.address,
            file: it.file,
            line: it.line,
        });
        Self {
            image: extended.map_or(&kernel, |it| &it.image).clone(),
            kernel,
            labels: labels.collect(),
            lines: lines(plan, assembly, extended),
            kinds: kinds(plan, assembly, extended, quirks, engine),
            headers: extended.iter().flat_map(|it| &it.headers).map(|it| it.from).collect(),
        }
    }

    /// The map that calls the sources by these names.
    pub fn map(&self, files: Vec<String>) -> Map {
        let Self { kernel, image, labels, lines, kinds, headers } = self;
        let (labels, lines, kinds) = (labels.clone(), lines.clone(), kinds.clone());
        let map = Map::new(kernel, image, Facts { files, labels, lines, kinds });
        map.with_words(Listing::with_headers(image, Some(&map), headers).words())
    }
}

fn lines(plan: &Plan, assembly: &Assembly, extended: Option<&Extended>) -> Vec<MappedLine> {
    let mut kernel: Vec<_> =
        assembly.origins.iter().map(|origin| origin.map(|it| (it.file, it.line))).collect();
    for (cells, line) in extended.map(|it| lines_of_headers(plan, it)).unwrap_or_default() {
        kernel.get_mut(cells).unwrap_or_default().fill(Some(line));
    }
    let mut lines: Vec<_> = kernel
        .into_iter()
        .chain([None])
        .enumerate()
        .map(|(at, line)| MappedLine(at, line))
        .collect();
    if let Some(Extended { growth, image, .. }) = extended {
        let first = plan.kernel.len();
        lines.extend(growth.iter().map(|it| MappedLine(it.from, Some((first + it.file, it.line)))));
        lines.push(MappedLine(image.cells().len() - 1, None));
    }
    lines.sort_by_key(|line| line.0);
    lines.dedup_by_key(|line| line.1);
    lines
}

/// The cells of each header that lies apart from its code, with the file and line that made it.
fn lines_of_headers(plan: &Plan, extended: &Extended) -> Vec<(Range<usize>, (usize, usize))> {
    let (cells, made) = (extended.image.cells(), &extended.headers);
    let Dialect { headers: layout, style, .. } = Dialect::of(cells);
    let with_line = |header: Header| {
        let by = made.get(made.partition_point(|it| it.from < header.address))?;
        Some((header.address - layout.link..header.end, (plan.kernel.len() + by.file, by.line)))
    };
    let headers = if style.keeps_headers_apart() { dialect::headers(cells) } else { Vec::new() };
    headers.into_iter().filter_map(with_line).collect()
}

fn kinds(
    plan: &Plan,
    assembly: &Assembly,
    extended: Option<&Extended>,
    quirks: Quirks,
    engine: Engine,
) -> Vec<Known> {
    let assembled = |at: usize| match assembly.origins.get(at).copied()??.kind {
        CellKind::Bundle => Some(Known::Bundle),
        CellKind::Number => Some(Known::Number),
        CellKind::Reference => Some(Known::Address),
        CellKind::String => Some(Known::Text),
    };
    let cells = extended.map_or(&assembly.cells[..], |it| it.image.cells());
    let probed = extended.and_then(|it| shifted::probe(assembly, &plan.extend, it, quirks, engine));
    let kind = |(at, cell)| {
        let untouched = assembled(at).filter(|_| assembly.cells.get(at) == Some(cell));
        untouched.or_else(|| probed.as_ref()?.get(at).copied()).unwrap_or(Known::Nothing)
    };
    cells.iter().enumerate().map(kind).collect()
}
