//! All that reading an image needs to know of how its dialect lays words out.

use std::fmt::Debug;

use nga_host::{Cell, Dictionary};
use retro_source::headers::HeaderLayout;

use super::starts::Outline;
use crate::map::Map;
use crate::place::Span;
use crate::word::Word;

/// How names and literal strings lie in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextForm {
    /// A character in each cell, and then a 0.
    Terminated,
    /// Four bytes in each cell, with a count elsewhere.
    Counted,
}

/// What is known of an image before it is divided.
#[derive(Clone, Copy)]
pub(super) struct Survey<'a> {
    pub cells: &'a [Cell],
    pub dictionary: Dictionary,
    pub tib: Span,
    pub map: Option<&'a Map>,
    /// The addresses of headers that are known to exist.
    pub defined: &'a [usize],
}

/// One way of laying words out. [`Layout`](super::Layout) chooses it, and nothing else asks which it is.
pub(crate) trait Arrangement: Debug + Sync {
    fn text_form(&self) -> TextForm;

    /// Whether the addresses that the language hands out count bytes, as those in a header then do.
    fn counts_bytes(&self) -> bool;

    /// The cell whose source line is where a word is defined.
    fn defining_cell(&self, word: &Word) -> usize;

    /// Where the free cells before the library start, given where that does.
    fn gap_start(&self, words: &[Word], library: usize) -> usize;

    /// The headers that belong to no word, and only show the host its way.
    fn headers_for_host(&self, cells: &[Cell]) -> Vec<usize>;

    /// What an overview says of the layout.
    fn legend(&self, headers: HeaderLayout) -> String;

    /// What an overview calls the cells of the headers, if they have a region of their own.
    fn region_of_headers(&self) -> Option<&'static str>;
}

/// Divides an image that has some arrangement.
pub(super) type Divide = fn(Survey) -> Outline;
