//! Tells addresses from numbers by building the image once more, one cell further on.
//!
//! RETRO compiles both as the same literal. But when everything moves by a cell, the addresses
//! grow by one, or by four if they count bytes, and the numbers stay as they were. No image comes of
//! this build, so it may run on an engine.

use nga_engine::Engine;
use nga_host::address::HEAP;
use nga_host::{Cell, Dictionary, Image};
use retro_analysis::Known;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::extend::{Guest, Quirks, extend_with};
use retro_source::muri::{Assembly, CellKind};
use retro_source::plan::Plan;
use retro_source::regions::IMAGE_HEADER;

use super::fast_guest;
use super::finish::Finisher;
use super::stage::{Built, MemorySizes};

/// The kernel with its code one cell further on, and the address of the cell that was put in.
pub fn kernel(kernel: &Assembly) -> Option<(Image, usize)> {
    let kind = |at: usize| Some(kernel.origins.get(at).copied()??.kind);
    // The cells before the first code word stay, since sources may know them by number.
    let xts = Dictionary::headers(&kernel.cells).map(|header| kernel.cells[header + 1] as usize);
    let is_code = |&at: &usize| at >= IMAGE_HEADER && kind(at) == Some(CellKind::Bundle);
    let gap = match Dialect::of(&kernel.cells).style.keeps_headers_apart() {
        // Such a kernel has not made the headers of its words yet.
        true => (0..kernel.cells.len()).find(is_code)?,
        false => xts.filter(is_code).min()?,
    };
    let mut cells = kernel.cells.clone();
    for (at, cell) in cells.iter_mut().enumerate() {
        if at == HEAP || kind(at) == Some(CellKind::Reference) && *cell >= gap as Cell {
            *cell = cell.checked_add(1)?;
        }
    }
    cells.insert(gap, 0);
    Some((Image::new(cells), gap))
}

/// What each cell of an image is, unless it is a bare kernel or its sources depend on where they lie.
pub(crate) fn probe(
    plan: &Plan,
    assembly: &Assembly,
    built: &Built,
    quirks: Quirks,
    engine: Engine,
) -> Option<Vec<Known>> {
    let (mut shifted, gap) = kernel(assembly).filter(|_| built.image != built.kernel)?;
    if !plan.extend.is_empty() {
        let base = ImageFile { name: String::new(), image: shifted };
        let guest = Guest { fuel: Guest::DEFAULT.fuel.min(2 * built.bundles), ..Guest::DEFAULT };
        let runner = fast_guest::on(engine);
        shifted = extend_with(&base, &plan.extend, guest, quirks, &runner).ok()?.image;
    }
    let finisher =
        Finisher { engine, memory: MemorySizes::DEFAULT.host, keep_going: quirks.keep_going };
    let shifted = finisher.run(plan, &shifted).ok()?.map_or(shifted, |it| it.image);
    let (before, after) = (built.image.cells(), shifted.cells());
    let addresses_per_cell = Dialect::of(before).style.addresses_per_cell();
    let known =
        |(at, &cell): (usize, &Cell)| match after[at + usize::from(at >= gap)].wrapping_sub(cell) {
            1 if cell >= gap as Cell => Known::Address,
            step @ 2.. if step == addresses_per_cell => Known::ByteAddress,
            0 if !(1..gap as Cell).contains(&cell) => Known::Fixed,
            _ => Known::Nothing,
        };
    (after.len() == before.len() + 1).then(|| before.iter().enumerate().map(known).collect())
}
