//! Adds a segment of read-only data to a 64-bit, little-endian ELF executable.
//!
//! The system goes by the table of *segments*, and tools such as `strip` by the table of
//! *sections*, so the data gets an entry in each. The first table cannot grow where it lies: the
//! new segment takes the place of one that only points at notes. The second is written anew at the
//! end of the file, with the sections' names.

/// A number in a header: its offset and its size, in bytes.
#[derive(Clone, Copy)]
struct Field(usize, usize);

/// The file's header.
mod file {
    use super::Field;

    pub const MAGIC: &[u8] = b"\x7FELF\x02\x01";
    pub const SEGMENTS: Field = Field(32, 8);
    pub const SECTIONS: Field = Field(40, 8);
    pub const SEGMENT_COUNT: Field = Field(56, 2);
    pub const SECTION_COUNT: Field = Field(60, 2);
    /// The index of the section that holds the sections' names.
    pub const NAMES: Field = Field(62, 2);
}

/// An entry in the table of segments.
mod segment {
    use super::Field;

    pub const ENTRY_SIZE: usize = 56;
    pub const KIND: Field = Field(0, 4);
    pub const FLAGS: Field = Field(4, 4);
    pub const OFFSET: Field = Field(8, 8);
    pub const ADDRESS: Field = Field(16, 8);
    pub const PHYSICAL_ADDRESS: Field = Field(24, 8);
    pub const FILE_SIZE: Field = Field(32, 8);
    pub const MEMORY_SIZE: Field = Field(40, 8);
    pub const ALIGNMENT: Field = Field(48, 8);

    pub const LOADED: usize = 1;
    pub const NOTES: usize = 4;
    pub const READABLE: usize = 4;
}

/// An entry in the table of sections.
mod section {
    use super::Field;

    pub const ENTRY_SIZE: usize = 64;
    pub const NAME: Field = Field(0, 4);
    pub const KIND: Field = Field(4, 4);
    pub const FLAGS: Field = Field(8, 8);
    pub const ADDRESS: Field = Field(16, 8);
    pub const OFFSET: Field = Field(24, 8);
    pub const SIZE: Field = Field(32, 8);
    pub const ALIGNMENT: Field = Field(48, 8);

    pub const DATA: usize = 1;
    pub const IN_MEMORY: usize = 2;
    pub const NEW_NAME: &[u8] = b".retro\0";
}

impl Field {
    fn get(self, header: &[u8]) -> usize {
        let bytes = header.iter().skip(self.0).take(self.1);
        bytes.rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    fn set(self, header: &mut [u8], value: usize) {
        header[self.0..][..self.1].copy_from_slice(&(value as u64).to_le_bytes()[..self.1]);
    }
}

fn entry(size: usize, values: &[(Field, usize)]) -> Vec<u8> {
    let mut entry = vec![0; size];
    values.iter().for_each(|&(field, value)| field.set(&mut entry, value));
    entry
}

/// Where the new data lies in the file and in memory, and how long it is.
struct Placement {
    offset: usize,
    address: usize,
    size: usize,
    /// What both the offset and the address are multiples of.
    page: usize,
}

/// An executable, and the entries of its two tables.
pub struct Elf<'a> {
    bytes: &'a [u8],
    segments: Vec<&'a [u8]>,
    sections: Vec<&'a [u8]>,
}

impl<'a> Elf<'a> {
    /// None if the file is of another kind.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        bytes.strip_prefix(file::MAGIC)?;
        let table = |start: Field, count: Field, size: usize| {
            Some(
                bytes
                    .get(start.get(bytes)..)?
                    .get(..count.get(bytes) * size)?
                    .chunks(size)
                    .collect(),
            )
        };
        let segments = table(file::SEGMENTS, file::SEGMENT_COUNT, segment::ENTRY_SIZE)?;
        let sections = table(file::SECTIONS, file::SECTION_COUNT, section::ENTRY_SIZE)?;
        Some(Self { bytes, segments, sections })
    }

    /// The file with `data` added, and how far in memory that lies beyond the byte at the offset
    /// `origin`. None if the file has no segment to spare, or no sections.
    pub fn with_segment(&self, data: &[u8], origin: usize) -> Option<(Vec<u8>, usize)> {
        let place = self.place(data.len())?;
        let mut bytes = self.bytes.to_vec();
        bytes.resize(place.offset, 0);
        bytes.extend(data);
        self.list_segment(&mut bytes, &place)?;
        self.list_section(&mut bytes, &place)?;
        Some((bytes, place.address - self.address_of(origin)?))
    }

    fn loaded(&self) -> impl Iterator<Item = &'a [u8]> {
        self.segments.iter().copied().filter(|it| segment::KIND.get(it) == segment::LOADED)
    }

    fn address_of(&self, offset: usize) -> Option<usize> {
        self.loaded().find_map(|it| {
            let within = offset.checked_sub(segment::OFFSET.get(it))?;
            (within < segment::FILE_SIZE.get(it)).then(|| segment::ADDRESS.get(it) + within)
        })
    }

    /// The first free page of the file, and of memory.
    fn place(&self, size: usize) -> Option<Placement> {
        let page = self.loaded().map(|it| segment::ALIGNMENT.get(it)).max()?;
        let ends = self.loaded().map(|it| segment::ADDRESS.get(it) + segment::MEMORY_SIZE.get(it));
        let address = ends.max()?.checked_next_multiple_of(page)?;
        Some(Placement { offset: self.bytes.len().next_multiple_of(page), address, size, page })
    }

    /// Loaded segments must be listed by rising address, so the new one goes last.
    fn list_segment(&self, bytes: &mut [u8], place: &Placement) -> Option<()> {
        let new = entry(
            segment::ENTRY_SIZE,
            &[
                (segment::KIND, segment::LOADED),
                (segment::FLAGS, segment::READABLE),
                (segment::OFFSET, place.offset),
                (segment::ADDRESS, place.address),
                (segment::PHYSICAL_ADDRESS, place.address),
                (segment::FILE_SIZE, place.size),
                (segment::MEMORY_SIZE, place.size),
                (segment::ALIGNMENT, place.page),
            ],
        );
        let mut segments = self.segments.clone();
        segments.remove(segments.iter().rposition(|it| segment::KIND.get(it) == segment::NOTES)?);
        segments.push(&new);
        let table = segments.concat();
        bytes[file::SEGMENTS.get(self.bytes)..][..table.len()].copy_from_slice(&table);
        Some(())
    }

    fn list_section(&self, bytes: &mut Vec<u8>, place: &Placement) -> Option<()> {
        let index = file::NAMES.get(self.bytes);
        let mut names_entry = self.sections.get(index)?.to_vec();
        let names = self.bytes.get(section::OFFSET.get(&names_entry)..)?;
        let names = names.get(..section::SIZE.get(&names_entry))?;
        section::OFFSET.set(&mut names_entry, bytes.len());
        section::SIZE.set(&mut names_entry, names.len() + section::NEW_NAME.len());
        bytes.extend([names, section::NEW_NAME].concat());

        let new = entry(
            section::ENTRY_SIZE,
            &[
                (section::NAME, names.len()),
                (section::KIND, section::DATA),
                (section::FLAGS, section::IN_MEMORY),
                (section::ADDRESS, place.address),
                (section::OFFSET, place.offset),
                (section::SIZE, place.size),
                (section::ALIGNMENT, 1),
            ],
        );
        let mut sections = self.sections.clone();
        sections[index] = &names_entry;
        sections.push(&new);
        let start = bytes.len().next_multiple_of(size_of::<u64>());
        bytes.resize(start, 0);
        bytes.extend(sections.concat());
        file::SECTIONS.set(bytes, start);
        file::SECTION_COUNT.set(bytes, sections.len());
        Some(())
    }
}
