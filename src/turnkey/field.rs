//! The little-endian numbers in the headers of an executable.

/// Where a number lies in its header, in bytes.
#[derive(Clone, Copy)]
pub struct Field {
    offset: usize,
    size: usize,
}

impl Field {
    pub const fn u16(offset: usize) -> Self {
        Self { offset, size: 2 }
    }

    pub const fn u32(offset: usize) -> Self {
        Self { offset, size: 4 }
    }

    pub const fn u64(offset: usize) -> Self {
        Self { offset, size: 8 }
    }

    pub fn get(self, header: &[u8]) -> usize {
        let bytes = header.iter().skip(self.offset).take(self.size);
        bytes.rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    pub fn set(self, header: &mut [u8], value: usize) {
        let bytes = header.iter_mut().skip(self.offset).take(self.size);
        bytes.zip((value as u64).to_le_bytes()).for_each(|(byte, new)| *byte = new);
    }

    pub fn add(self, header: &mut [u8], amount: usize) {
        self.set(header, self.get(header) + amount);
    }
}
