//! Adds data to what the system loads of a 64-bit, little-endian ELF executable.
//!
//! The system goes by the table of *segments*. That table cannot grow where it lies, and none of
//! its entries can be spared: OpenBSD and NetBSD know their programs by a note. So the last
//! segment grows. It ends in zeros that the file leaves out, and these have to be written.
//!
//! ```text
//! before   | ... variables | names, symbols |
//! after    | ... variables | zeros | the data | names, symbols |
//! ```
//!
//! Tools such as `strip` go by the table of *sections*, so the data gets an entry there.

use super::field::Field;

/// The file's header.
mod file {
    use super::Field;

    pub const MAGIC: &[u8] = b"\x7FELF\x02\x01";
    pub const SEGMENTS: Field = Field::u64(32);
    pub const SECTIONS: Field = Field::u64(40);
    pub const SEGMENT_COUNT: Field = Field::u16(56);
    pub const SECTION_COUNT: Field = Field::u16(60);
    /// The index of the section that holds the sections' names.
    pub const NAMES: Field = Field::u16(62);
}

/// An entry in the table of segments.
mod segment {
    use super::Field;

    pub const ENTRY_SIZE: usize = 56;
    pub const KIND: Field = Field::u32(0);
    pub const OFFSET: Field = Field::u64(8);
    pub const ADDRESS: Field = Field::u64(16);
    pub const FILE_SIZE: Field = Field::u64(32);
    pub const MEMORY_SIZE: Field = Field::u64(40);

    pub const LOADED: usize = 1;
}

/// An entry in the table of sections.
mod section {
    use super::Field;

    pub const ENTRY_SIZE: usize = 64;
    pub const NAME: Field = Field::u32(0);
    pub const KIND: Field = Field::u32(4);
    pub const FLAGS: Field = Field::u64(8);
    pub const ADDRESS: Field = Field::u64(16);
    pub const OFFSET: Field = Field::u64(24);
    pub const SIZE: Field = Field::u64(32);
    pub const ALIGNMENT: Field = Field::u64(48);

    pub const DATA: usize = 1;
    pub const ZEROS: usize = 8;
    pub const WRITABLE: usize = 1;
    pub const IN_MEMORY: usize = 2;
    pub const PER_THREAD: usize = 0x400;
    pub const NEW_NAME: &[u8] = b".retro\0";
}

/// What follows the data in the file moves by a multiple of this, and so stays aligned.
const ALIGNMENT: usize = 64;

/// A segment that the system loads.
#[derive(Clone, Copy)]
struct Segment {
    /// Where its entry lies in the file.
    entry: usize,
    offset: usize,
    address: usize,
    file_size: usize,
    memory_size: usize,
}

/// An executable, and what its two tables say.
pub struct Elf<'a> {
    bytes: &'a [u8],
    loaded: Vec<Segment>,
    sections: Vec<&'a [u8]>,
}

impl<'a> Elf<'a> {
    /// None if the file is of another kind.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        bytes.strip_prefix(file::MAGIC)?;
        let table = |start: Field, count: Field, size: usize| {
            Some(bytes.get(start.get(bytes)..)?.get(..count.get(bytes) * size)?.chunks(size))
        };
        let loaded = table(file::SEGMENTS, file::SEGMENT_COUNT, segment::ENTRY_SIZE)?
            .enumerate()
            .filter(|(_, entry)| segment::KIND.get(entry) == segment::LOADED)
            .map(|(index, entry)| Segment {
                entry: file::SEGMENTS.get(bytes) + index * segment::ENTRY_SIZE,
                offset: segment::OFFSET.get(entry),
                address: segment::ADDRESS.get(entry),
                file_size: segment::FILE_SIZE.get(entry),
                memory_size: segment::MEMORY_SIZE.get(entry),
            });
        let sections = table(file::SECTIONS, file::SECTION_COUNT, section::ENTRY_SIZE)?;
        Some(Self { bytes, loaded: loaded.collect(), sections: sections.collect() })
    }

    /// The file with `data` added, and how far in memory that lies beyond the byte at the offset
    /// `origin`. None if the segment that is last in memory is not also last in the file.
    pub fn with_data(&self, data: &[u8], origin: usize) -> Option<(Vec<u8>, usize)> {
        let last = *self.loaded.iter().max_by_key(|it| it.address)?;
        if self.loaded.iter().any(|it| it.offset > last.offset) {
            return None;
        }
        let (front, back) = self.bytes.split_at_checked(last.offset + last.file_size)?;
        let mut added = vec![0; last.memory_size.checked_sub(last.file_size)?];
        added.extend(data);
        added.resize(added.len().next_multiple_of(ALIGNMENT), 0);

        let mut bytes = [front, &added, back].concat();
        for size in [segment::FILE_SIZE, segment::MEMORY_SIZE] {
            size.set(&mut bytes[last.entry..], last.memory_size + data.len());
        }
        if !self.sections.is_empty() {
            let moved = self.sections.iter().map(|entry| moved(entry, last, added.len()));
            write_sections(&mut bytes, moved.collect(), new_section(last, data.len()))?;
        }
        Some((bytes, last.address + last.memory_size - self.address_of(origin)?))
    }

    fn address_of(&self, offset: usize) -> Option<usize> {
        self.loaded.iter().find_map(|it| {
            let within = offset.checked_sub(it.offset)?;
            (within < it.file_size).then(|| it.address + within)
        })
    }
}

/// A section's entry, once the file has `growth` more bytes at the end of the segment `last`.
fn moved(entry: &[u8], last: Segment, growth: usize) -> Vec<u8> {
    let (flags, address) = (section::FLAGS.get(entry), section::ADDRESS.get(entry));
    let is_zeros = section::KIND.get(entry) == section::ZEROS && flags & section::PER_THREAD == 0;
    let mut entry = entry.to_vec();
    if flags & section::IN_MEMORY == 0 {
        if section::OFFSET.get(&entry) >= last.offset + last.file_size {
            section::OFFSET.add(&mut entry, growth);
        }
    } else if is_zeros && address >= last.address {
        section::KIND.set(&mut entry, section::DATA);
        section::OFFSET.set(&mut entry, last.offset + address - last.address);
    }
    entry
}

/// The entry of `size` bytes that follow what the segment `last` held.
fn new_section(last: Segment, size: usize) -> Vec<u8> {
    let mut entry = vec![0; section::ENTRY_SIZE];
    section::KIND.set(&mut entry, section::DATA);
    section::FLAGS.set(&mut entry, section::IN_MEMORY | section::WRITABLE);
    section::ADDRESS.set(&mut entry, last.address + last.memory_size);
    section::OFFSET.set(&mut entry, last.offset + last.memory_size);
    section::SIZE.set(&mut entry, size);
    section::ALIGNMENT.set(&mut entry, 1);
    entry
}

/// Ends the file with the sections' names and their table, each with one more than before.
fn write_sections(bytes: &mut Vec<u8>, mut entries: Vec<Vec<u8>>, mut new: Vec<u8>) -> Option<()> {
    let names_entry = entries.get_mut(file::NAMES.get(bytes))?;
    let names = bytes.get(section::OFFSET.get(names_entry)..)?;
    let names = names.get(..section::SIZE.get(names_entry))?;
    section::NAME.set(&mut new, names.len());
    let names = [names, section::NEW_NAME].concat();
    section::OFFSET.set(names_entry, bytes.len());
    section::SIZE.set(names_entry, names.len());
    bytes.extend(names);

    entries.push(new);
    let start = bytes.len().next_multiple_of(size_of::<u64>());
    bytes.resize(start, 0);
    bytes.extend(entries.concat());
    file::SECTIONS.set(bytes, start);
    file::SECTION_COUNT.set(bytes, entries.len());
    Some(())
}
