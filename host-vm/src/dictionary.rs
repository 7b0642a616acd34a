//! The dictionary: a chain of headers, each a link, an xt, a class and, further on, a name.

use crate::address::DICTIONARY;
use crate::cell::Cell;
use crate::image::ImageError;

/// How far a header's xt lies from its start, where its link is.
const XT_OFFSET: usize = 1;
/// The places at which the releases of RETRO 12 start a header's name.
const NAME_OFFSETS: [usize; 5] = [3, 4, 5, 6, 9];

/// How to read the headers of one image. It holds no cells, so it also serves a running machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dictionary {
    /// How far a header's name lies from its start.
    pub name_offset: usize,
}

impl Dictionary {
    /// Checks the chain, and finds the layout: the one in which some header is named `interpret`.
    pub fn of(cells: &[Cell]) -> Result<Self, ImageError> {
        let last_link = Self::headers(cells).last().unwrap_or(DICTIONARY);
        match cells.get(last_link).copied().unwrap_or(0) {
            0 => {}
            link if is_header(cells, link) => return Err(ImageError::ChainLoops),
            link => return Err(ImageError::ChainEscapes(link)),
        }
        let mut layouts = NAME_OFFSETS.into_iter().map(|name_offset| Self { name_offset });
        layouts.find(|it| it.find(cells, b"interpret").is_some()).ok_or(ImageError::NoInterpret)
    }

    /// The address of each header, newest first. The walk ends even where the chain is broken.
    pub fn headers(cells: &[Cell]) -> impl Iterator<Item = usize> {
        let follow = |link: usize| {
            let header = *cells.get(link)?;
            is_header(cells, header).then_some(header as usize)
        };
        let chain = std::iter::successors(follow(DICTIONARY), move |&header| follow(header));
        // The first, second, fourth, eighth... header is marked in turn. A loop comes back to a mark.
        let (mut count, mut mark) = (0_usize, None);
        chain.take_while(move |&header| {
            let has_looped = mark == Some(header);
            count += 1;
            if count.is_power_of_two() {
                mark = Some(header);
            }
            !has_looped
        })
    }

    /// The cells of a header's name, without the 0.
    pub fn name(self, cells: &[Cell], header: usize) -> impl Iterator<Item = Cell> {
        cells.iter().skip(header + self.name_offset).copied().take_while(|&c| c != 0)
    }

    /// The xt of the newest word with this name.
    pub fn find(self, cells: &[Cell], name: &[u8]) -> Option<Cell> {
        let wanted = || name.iter().map(|&byte| Cell::from(byte));
        let header = Self::headers(cells).find(|&header| self.name(cells, header).eq(wanted()))?;
        Some(cells[header + XT_OFFSET])
    }
}

/// Whether the smallest header fits at this address.
fn is_header(cells: &[Cell], address: Cell) -> bool {
    address > 0 && address as usize + NAME_OFFSETS[0] < cells.len()
}
