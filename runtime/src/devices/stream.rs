//! One open file or pipe, buffered. It holds bytes read ahead or bytes to write, never both.

use std::io::{self, ErrorKind, SeekFrom, Write};

use crate::world::file_system::{Identity, Node, OpenFile};
use crate::world::streams::Patient;

const BUFFER: usize = 8192;

#[derive(Default)]
pub struct Stream {
    /// Without one, there is only what `ahead` holds, and what is written is dropped.
    file: Option<Box<dyn OpenFile>>,
    /// Present for a regular file, the only kind that has a size and can seek.
    pub identity: Option<Identity>,
    /// Whether a person sees each byte as it is written.
    pub is_watched: bool,
    /// As the program sees it. In a pipe, the number of bytes so far.
    pub position: u64,
    ahead: Vec<u8>,
    /// How much of `ahead` the program has had.
    taken: usize,
    unwritten: Vec<u8>,
}

impl Stream {
    pub fn new(file: Box<dyn OpenFile>) -> io::Result<Self> {
        let node = file.node()?;
        Ok(Self {
            identity: if let Node::File { identity, .. } = node { Some(identity) } else { None },
            is_watched: node == Node::Terminal,
            file: (node != Node::Folder).then_some(file),
            ..Self::default()
        })
    }

    pub fn of_bytes(ahead: Vec<u8>) -> Self {
        Self { ahead, ..Self::default() }
    }

    /// The next byte, if it has been read ahead.
    #[inline]
    pub fn take(&mut self) -> Option<u8> {
        let byte = *self.ahead.get(self.taken)?;
        self.taken += 1;
        self.position += 1;
        Some(byte)
    }

    /// What has been read ahead, and not yet taken.
    pub fn unread(&self) -> &[u8] {
        &self.ahead[self.taken..]
    }

    pub fn consume(&mut self, count: usize) {
        let count = count.min(self.unread().len());
        self.taken += count;
        self.position += count as u64;
    }

    /// How many bytes [`Self::write`] would do nothing with but buffer them.
    pub fn room(&self) -> usize {
        if self.is_watched || !self.ahead.is_empty() {
            return 0;
        }
        (BUFFER - 1).saturating_sub(self.unwritten.len())
    }

    /// Buffers bytes for which there is [`Self::room`].
    pub fn append(&mut self, bytes: &[u8]) {
        self.unwritten.extend(bytes);
        self.position += bytes.len() as u64;
    }

    /// Reads further ahead. At the end, that adds nothing.
    pub fn fill(&mut self) -> io::Result<()> {
        self.flush()?;
        let Some(file) = &mut self.file else { return Ok(()) };
        self.ahead.drain(..std::mem::take(&mut self.taken));
        let kept = self.ahead.len();
        self.ahead.resize(kept + BUFFER, 0);
        let count = file.read(&mut self.ahead[kept..]);
        self.ahead.truncate(kept + count.as_ref().unwrap_or(&0));
        count.map(drop)
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.ahead.is_empty() {
            self.settle()?;
        }
        self.append(bytes);
        if self.is_watched || self.unwritten.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    /// Bytes that cannot be written are dropped, so that each failure is reported once.
    pub fn flush(&mut self) -> io::Result<()> {
        let Some(file) = self.file.as_mut().filter(|_| !self.unwritten.is_empty()) else {
            self.unwritten.clear();
            return Ok(());
        };
        let written = write_out(Patient(&mut *file), &self.unwritten);
        self.unwritten.clear();
        if self.identity.is_some() {
            self.position = file.stream_position()?;
        }
        match written {
            // The reader has had enough, as `head` does.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            other => other,
        }
    }

    /// Flushes, and forgets what was read ahead of a regular file, which others may then change.
    pub fn settle(&mut self) -> io::Result<()> {
        if self.identity.is_some() && !self.ahead.is_empty() {
            let unread = self.ahead.len() - self.taken;
            self.ahead.clear();
            self.taken = 0;
            self.move_to(SeekFrom::Current(-(unread as i64)))?;
        }
        self.flush()
    }

    pub fn seek(&mut self, to: SeekFrom) -> io::Result<()> {
        match self.identity {
            Some(_) => self.settle().and_then(|()| self.move_to(to)),
            None if to == SeekFrom::Start(self.position) => Ok(()),
            None => Err(io::Error::other("it is not a regular file")),
        }
    }

    fn move_to(&mut self, to: SeekFrom) -> io::Result<()> {
        if let Some(file) = &mut self.file {
            self.position = file.seek(to)?;
        }
        Ok(())
    }

    pub fn size(&mut self) -> io::Result<u64> {
        self.flush()?;
        let regular = self.file.as_ref().filter(|_| self.identity.is_some());
        match regular.map(|file| file.node()).transpose()? {
            Some(Node::File { size, .. }) => Ok(size),
            _ => Ok(0),
        }
    }
}

/// As `write_all`, but a signal ends the wait for a pipe that nobody empties.
fn write_out(mut file: impl Write, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match file.write(bytes)? {
            0 => return Err(ErrorKind::WriteZero.into()),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
}
