//! The bytes that the shortcuts read and write, in place of invoking a device for each.

use std::mem;

use nga_host::Cell;

use crate::shortcuts::Unread;

/// The most bytes that a window covers.
pub const WINDOW_SIZE: usize = 8192;
/// How many files can be read in turns, each through its own window. These come first.
pub const READERS: usize = 4;
/// The window for one file that is being written.
pub const WRITER: usize = READERS;
/// The window for what is printed.
pub const PRINTER: usize = WRITER + 1;
const WINDOWS: usize = PRINTER + 1;
/// The engine reads at least this far ahead in a file.
const LEAST_INPUT: usize = 256;

pub struct Buffers {
    pub windows: [Window; WINDOWS],
    /// Each window has its own stretch of these. There are none until one is opened.
    pub bytes: Vec<u8>,
    /// How many bytes each window had served before it was last opened or rewound.
    served_before: [u64; WINDOWS],
    /// How many bytes each window had served when it was last closed after any.
    last_used: [usize; WINDOWS],
}

/// A stretch of [`Buffers::bytes`] that is used in order. It is closed while it is all zeros.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub struct Window {
    pub start: u32,
    pub position: u32,
    pub end: u32,
    /// The file that the bytes belong to.
    pub handle: Cell,
    /// What to add to `position` to get the position in that file.
    pub origin: Cell,
    /// The same as `end` if the positions in the file fit a cell, and otherwise 0.
    pub end_for_telling: u32,
}

impl Window {
    /// The file, if any of its bytes have been used.
    pub fn handle_in_use(&self) -> Option<Cell> {
        (self.position > self.start).then_some(self.handle)
    }
}

/// The window through which the file of this handle is read.
pub fn reader_of(handle: Cell) -> usize {
    handle as usize % READERS
}

impl Buffers {
    pub fn new() -> Self {
        Self {
            windows: Default::default(),
            bytes: Vec::new(),
            served_before: [0; _],
            last_used: [0; _],
        }
    }

    /// Opens a window for a file, with room for as many of `wanted` bytes as fit.
    pub fn open(&mut self, window: usize, handle: Cell, wanted: usize) {
        if self.bytes.is_empty() {
            self.bytes = vec![0; WINDOWS * WINDOW_SIZE];
        }
        let start = (window * WINDOW_SIZE) as u32;
        let end = start + wanted.min(WINDOW_SIZE) as u32;
        self.windows[window] = Window { start, position: start, end, handle, ..Window::default() };
    }

    /// Opens a file's window on its next bytes. It gets more of them than it used the last time.
    pub fn fill(&mut self, handle: Cell, Unread { bytes, position }: Unread) {
        let used = self.last_used[reader_of(handle)];
        self.open(reader_of(handle), handle, bytes.len().min(LEAST_INPUT.max(4 * used)));
        let window = &mut self.windows[reader_of(handle)];
        let copy = &mut self.bytes[window.start as usize..window.end as usize];
        copy.copy_from_slice(&bytes[..copy.len()]);
        if position <= (Cell::MAX as usize - WINDOW_SIZE) as u64 {
            window.origin = position as Cell - window.start as Cell;
            window.end_for_telling = window.end;
        }
    }

    /// Closes a window, and gives its file and the bytes that have been used, if there are any.
    #[inline]
    pub fn close(&mut self, window: usize) -> Option<(Cell, &[u8])> {
        let Window { start, position, handle, .. } = mem::take(&mut self.windows[window]);
        (position > start).then(|| {
            self.served_before[window] += u64::from(position - start);
            self.last_used[window] = (position - start) as usize;
            (handle, &self.bytes[start as usize..position as usize])
        })
    }

    /// Goes back to the start of a window, and gives the bytes that had been used.
    #[inline]
    pub fn rewind(&mut self, window: usize) -> &[u8] {
        let Window { start, position, .. } = &mut self.windows[window];
        self.served_before[window] += u64::from(*position - *start);
        &self.bytes[*start as usize..mem::replace(position, *start) as usize]
    }

    /// How many bytes a window has served in all.
    pub fn served(&self, window: usize) -> u64 {
        let Window { start, position, .. } = self.windows[window];
        self.served_before[window] + u64::from(position - start)
    }

    /// Moves past a window's next byte, if it has one for this file.
    pub fn next(&mut self, window: usize, handle: Cell) -> Option<&mut u8> {
        let window = &mut self.windows[window];
        (window.handle == handle && window.position < window.end).then(|| {
            window.position += 1;
            &mut self.bytes[window.position as usize - 1]
        })
    }

    /// The position in a file that is being read, if its window knows that.
    pub fn tell(&self, handle: Cell) -> Option<Cell> {
        let window = &self.windows[reader_of(handle)];
        let is_known = window.handle == handle && window.position < window.end_for_telling;
        is_known.then(|| window.origin + window.position as Cell)
    }
}
