//! Adds data to what the system loads of a 64-bit Mach-O executable, as Apple's systems use.
//!
//! The linker is asked for a segment with one section, and puts it before the segment of its own
//! tables, which must be last. That section grows, and the tables move.
//!
//! ```text
//! before   | commands, code, variables | ours | tables, signature |
//! after    | commands, code, variables | ours, the data | tables, signature |
//! ```

use super::field::Field;
use super::signature::{self, Signed};

/// The file's header, which the *commands* follow.
mod file {
    use super::Field;

    pub const MAGIC: &[u8] = b"\xCF\xFA\xED\xFE";
    pub const HEADER_SIZE: usize = 32;
    pub const COMMAND_COUNT: Field = Field::u32(16);
}

/// An order to the system's loader.
mod command {
    use super::Field;

    pub const KIND: Field = Field::u32(0);
    pub const SIZE: Field = Field::u32(4);
    /// Where the table of a command that has only one lies, and how long it is.
    pub const TABLE_OFFSET: Field = Field::u32(8);
    pub const TABLE_SIZE: Field = Field::u32(12);

    pub const SEGMENT: usize = 0x19;
    pub const SIGNATURE: usize = 0x1D;

    /// Where a command of this kind holds the offsets of tables.
    pub fn table_offsets(kind: usize) -> &'static [usize] {
        const SYMBOLS: usize = 0x02;
        const DYNAMIC_SYMBOLS: usize = 0x0B;
        const SPLIT_SEGMENTS: usize = 0x1E;
        const BINDINGS: usize = 0x22;
        const FUNCTION_STARTS: usize = 0x26;
        const DATA_IN_CODE: usize = 0x29;
        const LIBRARY_SIGNERS: usize = 0x2B;
        const LINKER_HINTS: usize = 0x2E;
        const EXPORTS: usize = 0x33;
        const CHAINED_FIXUPS: usize = 0x34;
        /// Marks a command that the loader may not pass over.
        const REQUIRED: usize = 0x8000_0000;

        match kind & !REQUIRED {
            SYMBOLS => &[8, 16],
            DYNAMIC_SYMBOLS => &[32, 40, 48, 56, 64, 72],
            BINDINGS => &[8, 16, 24, 32, 40],
            SIGNATURE | SPLIT_SEGMENTS | FUNCTION_STARTS | DATA_IN_CODE | LIBRARY_SIGNERS
            | LINKER_HINTS | EXPORTS | CHAINED_FIXUPS => &[8],
            _ => &[],
        }
    }
}

/// The command that loads a segment, which the entry of its first section follows.
mod segment {
    use super::Field;

    pub const NAME_OFFSET: usize = 8;
    pub const ADDRESS: Field = Field::u64(24);
    pub const MEMORY_SIZE: Field = Field::u64(32);
    pub const OFFSET: Field = Field::u64(40);
    pub const FILE_SIZE: Field = Field::u64(48);
    pub const SECTION_SIZE: Field = Field::u64(72 + 40);

    pub const CODE: &[u8] = b"__TEXT\0";
    pub const OURS: &[u8] = b"__RETRO\0";
    pub const TABLES: &[u8] = b"__LINKEDIT\0";
}

/// The larger of the two sizes that a page has on these systems.
const PAGE: usize = 0x4000;

/// An executable. Each number is where a command lies in it.
pub struct MachO {
    bytes: Vec<u8>,
    commands: Vec<usize>,
    code: usize,
    ours: usize,
    tables: usize,
}

impl MachO {
    /// Whether the file is for Apple's systems, be it for one processor or for several.
    pub fn is_one(bytes: &[u8]) -> bool {
        bytes.starts_with(file::MAGIC) || bytes.starts_with(b"\xCA\xFE\xBA")
    }

    /// None unless the file is for one processor, and has our segment just before the tables.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        bytes.strip_prefix(file::MAGIC)?;
        let (mut commands, mut next) = (Vec::new(), file::HEADER_SIZE);
        for _ in 0..file::COMMAND_COUNT.get(bytes) {
            commands.push(next);
            next += command::SIZE.get(bytes.get(next..)?);
        }
        let named = |name: &[u8]| {
            commands.iter().copied().find(|&at| {
                command::KIND.get(&bytes[at..]) == command::SEGMENT
                    && bytes.get(at + segment::NAME_OFFSET..).is_some_and(|it| it.starts_with(name))
            })
        };
        let (code, ours) = (named(segment::CODE)?, named(segment::OURS)?);
        let tables = named(segment::TABLES)?;
        let end = segment::OFFSET.get(&bytes[ours..]) + segment::FILE_SIZE.get(&bytes[ours..]);
        let is_last = end == segment::OFFSET.get(&bytes[tables..]) && end <= bytes.len();
        is_last.then(|| Self { bytes: bytes.to_vec(), commands, code, ours, tables })
    }

    /// The offset at which added data starts. It is as far from the rest of our segment in memory.
    pub fn end_of_ours(&self) -> usize {
        self.get(self.ours, segment::OFFSET) + self.get(self.ours, segment::SECTION_SIZE)
    }

    /// Adds `data` to our section, by as many pages as it fills.
    pub fn append(&mut self, data: &[u8]) {
        let (start, growth) = (self.end_of_ours(), data.len().next_multiple_of(PAGE));
        let mut added = data.to_vec();
        added.resize(growth, 0);
        self.bytes.splice(start..start, added);

        segment::SECTION_SIZE.add(&mut self.bytes[self.ours..], data.len());
        segment::MEMORY_SIZE.add(&mut self.bytes[self.ours..], growth);
        segment::FILE_SIZE.add(&mut self.bytes[self.ours..], growth);
        segment::ADDRESS.add(&mut self.bytes[self.tables..], growth);
        segment::OFFSET.add(&mut self.bytes[self.tables..], growth);
        for &at in &self.commands {
            let command = &mut self.bytes[at..];
            for &offset in command::table_offsets(command::KIND.get(command)) {
                // The offset of a table that is absent stays 0.
                if Field::u32(offset).get(command) != 0 {
                    Field::u32(offset).add(command, growth);
                }
            }
        }
    }

    /// The file, with a new signature in place of its old one. One that had none needs none.
    pub fn signed(mut self) -> Vec<u8> {
        let is_signature = |&at: &usize| self.get(at, command::KIND) == command::SIGNATURE;
        let Some(at) = self.commands.iter().copied().find(is_signature) else { return self.bytes };
        let start = self.get(at, command::TABLE_OFFSET);
        self.bytes.resize(start, 0);

        // The commands are signed too, so they must tell the signature's size before it is made.
        let size = signature::size_for(start);
        let tables_size = start + size - self.get(self.tables, segment::OFFSET);
        command::TABLE_SIZE.set(&mut self.bytes[at..], size);
        segment::FILE_SIZE.set(&mut self.bytes[self.tables..], tables_size);
        segment::MEMORY_SIZE
            .set(&mut self.bytes[self.tables..], tables_size.next_multiple_of(PAGE));
        let signature = signature::of(&Signed {
            bytes: &self.bytes,
            code_offset: self.get(self.code, segment::OFFSET),
            code_size: self.get(self.code, segment::FILE_SIZE),
        });
        [self.bytes, signature].concat()
    }

    fn get(&self, command: usize, field: Field) -> usize {
        field.get(&self.bytes[command..])
    }
}
