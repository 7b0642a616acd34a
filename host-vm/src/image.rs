//! The image file: cells, little-endian, and the ways in which a file can fail to be one.

use crate::address::{DICTIONARY, HEAP, HEAP_START, VERSION};
use crate::cell::Cell;
use std::fmt;

/// `liju....`, the first cell of every RETRO image.
const JUMP: Cell = 1793;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image(Vec<Cell>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageError {
    Empty,
    Text,
    /// The length in bytes.
    RaggedLength(usize),
    BigEndian,
    WideCells,
    CutShort,
    /// The cells of the image, and of memory.
    TooLarge(usize, usize),
    ChainLoops,
    /// The link that points outside.
    ChainEscapes(Cell),
    NoInterpret,
    /// The value of `Heap`.
    BadHeap(Cell),
    /// The system refused a memory of this many cells.
    NoMemory(usize),
}

impl Image {
    pub fn new(cells: Vec<Cell>) -> Self {
        Self(cells)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ImageError> {
        let (words, extra) = bytes.as_chunks();
        let cells: Vec<Cell> = words.iter().map(|&word| Cell::from_le_bytes(word)).collect();
        match cells[..] {
            _ if bytes.is_empty() => Err(ImageError::Empty),
            _ if !bytes.contains(&0) && bytes[0] >= b'\t' => Err(ImageError::Text),
            _ if !extra.is_empty() => Err(ImageError::RaggedLength(bytes.len())),
            [first, ..] if first == JUMP.swap_bytes() => Err(ImageError::BigEndian),
            [JUMP, 0, ..] => Err(ImageError::WideCells),
            _ => Ok(Self(cells)),
        }
    }

    /// What is saved of a machine's memory: the first `Heap + 1` cells.
    pub fn saved_from(memory: &[Cell]) -> Result<Self, ImageError> {
        let heap = memory.get(HEAP).copied().unwrap_or(0);
        if heap <= VERSION as Cell || heap as usize >= memory.len() {
            return Err(ImageError::BadHeap(heap));
        }
        Ok(Self(memory[..=heap as usize].to_vec()))
    }

    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.iter().flat_map(|cell| cell.to_le_bytes()).collect()
    }

    /// Whether the file lacks cells below `Heap`. The cell at `Heap` is unused, and may be missing.
    ///
    /// A bare kernel also ends before `Heap`, but its newest header lies within it and was not laid
    /// down by `:`, which puts the code after the header.
    pub(crate) fn is_cut_short(&self) -> bool {
        if self.0.len() <= VERSION {
            return true;
        }
        let (newest, heap) = (self.0[DICTIONARY], self.0[HEAP]);
        let xt = self.0.get(newest as u32 as usize + 1);
        let compiled = xt.is_none_or(|&xt| newest >= HEAP_START as Cell && xt > newest);
        heap as i64 > self.0.len() as i64 && (0..heap).contains(&newest) && compiled
    }
}

impl fmt::Display for ImageError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "the image is empty"),
            Self::Text => write!(f, "this is text, not an image"),
            Self::RaggedLength(n) => {
                write!(f, "the image's length, {n} bytes, is no multiple of 4")
            }
            Self::BigEndian => write!(f, "the image is big-endian; it must be little-endian"),
            Self::WideCells => write!(f, "the image has 64-bit cells; they must be 32-bit"),
            Self::CutShort => write!(f, "the image is cut short"),
            Self::TooLarge(n, most) => {
                write!(f, "the image is larger than memory: {n} cells, of {most}")
            }
            Self::ChainLoops => write!(f, "the dictionary chain loops"),
            Self::ChainEscapes(a) => {
                write!(f, "the dictionary chain points outside the image, to {a}")
            }
            Self::NoInterpret => write!(f, "the dictionary has no `interpret`"),
            Self::BadHeap(n) => write!(f, "Heap is {n}, which is outside memory"),
            Self::NoMemory(n) => write!(f, "the system cannot spare {n} cells of memory"),
        }
    }
}

impl std::error::Error for ImageError {}
