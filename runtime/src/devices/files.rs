//! The table of open files, whose buffers never show.
//!
//! Of several handles on one file, only the one used last holds bytes. All are flushed before
//! anything that may wait, and settled before another process gets its turn.

use std::ffi::OsStr;
use std::io::{self, SeekFrom};
use std::process::Child;

use nga_engine::Unread;
use nga_host::device::mode::{APPEND, READ, UPDATE, WRITE};
use nga_host::{Cell, Trap};

use super::call::{Call, given};
use super::console::Console;
use super::stream::Stream;
use crate::fault::Fault;
use crate::world::file_system::{Access, FileSystem, Identity, OpenFile, Refusal};

const MOST_OPEN: usize = 512;

pub struct OpenFiles {
    file_system: Option<Box<dyn FileSystem>>,
    /// By handle, from 1.
    open: Vec<Option<Open>>,
    /// Why the latest attempt to open something gave handle 0.
    failure: Option<String>,
    /// How many times a file has been guarded.
    guards: u64,
}

pub struct Open {
    name: String,
    mode: Cell,
    stream: Stream,
    route: Route,
    /// Whether another handle has been open on the same file, and one of the two can write.
    is_shared: bool,
    has_met_end: bool,
    /// The command at the other end of a pipe.
    child: Option<Child>,
    /// If a word has said that it is to close the file, how many guards came before that one.
    guard: Option<u64>,
}

/// Standard input and output have buffers already, which keep their bytes in order.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    Own,
    Keyboard,
    Console,
}

impl Open {
    pub fn new(name: &OsStr, mode: Cell, stream: Stream, child: Option<Child>) -> Self {
        let name = name.display().to_string();
        Self {
            name,
            mode,
            stream,
            route: Route::Own,
            is_shared: false,
            has_met_end: false,
            child,
            guard: None,
        }
    }

    /// Opens a file, or one of the standard streams by the name that Unix has for it.
    pub fn file(
        name: &OsStr,
        mode: Cell,
        files: &mut dyn FileSystem,
        call: &Call,
    ) -> io::Result<Self> {
        let access = match mode {
            READ => Access::Read,
            WRITE => Access::Write,
            APPEND => Access::Append,
            UPDATE => Access::Update,
            _ => return Err(io::Error::other(format!("there is no mode {mode}"))),
        };
        let standard =
            |file: Option<Box<dyn OpenFile>>| file.map_or(Ok(Stream::default()), Stream::new);
        let (route, mut stream) = match (name.to_str(), mode) {
            (Some("/dev/stdin" | "/dev/fd/0"), READ) => {
                (Route::Keyboard, standard(call.keyboard.input.as_file()?)?)
            }
            (Some("/dev/stdout" | "/dev/fd/1"), WRITE..) => (Route::Console, Stream::default()),
            (Some("/dev/stderr" | "/dev/fd/2"), WRITE..) => {
                let mut stream = standard(call.console.output().errors()?)?;
                (stream.identity, stream.is_watched) = (None, true);
                (Route::Own, stream)
            }
            _ => (Route::Own, Stream::new(files.open(name.as_ref(), access)?)?),
        };
        if mode == APPEND && stream.identity.is_some() {
            stream.seek(SeekFrom::End(0))?;
        }
        Ok(Self { route, ..Self::new(name, mode, stream, None) })
    }

    /// Runs an operation on the stream, and names the file if it fails.
    #[inline]
    fn attempt<T>(
        &mut self,
        verb: &str,
        operation: impl FnOnce(&mut Stream) -> io::Result<T>,
    ) -> Result<T, Fault> {
        operation(&mut self.stream)
            .map_err(|error| Fault::cannot(format!("{verb} {}", self.name), error))
    }
}

impl OpenFiles {
    pub fn new(file_system: Option<Box<dyn FileSystem>>) -> Self {
        Self { file_system, open: Vec::new(), failure: None, guards: 0 }
    }

    pub fn has_file_system(&self) -> bool {
        self.file_system.is_some()
    }

    /// The world's files, for a call whose needs have been looked up.
    pub fn file_system(&mut self) -> Result<&mut dyn FileSystem, Fault> {
        Ok(&mut **given(self.file_system.as_mut())?)
    }

    /// Gives a handle for what `open` opens, or 0.
    pub fn add(
        &mut self,
        name: &OsStr,
        open: impl FnOnce(&mut dyn FileSystem) -> io::Result<Open>,
    ) -> Result<Cell, Fault> {
        let index = self.open.iter().position(Option::is_none).unwrap_or(self.open.len());
        let opened = match index {
            MOST_OPEN => Err(io::Error::other(format!("the limit is {MOST_OPEN} open files"))),
            _ => open(self.file_system()?),
        };
        self.failure =
            opened.as_ref().err().map(|it| format!("cannot open {}: {it}", name.display()));
        let mut new = match opened {
            Ok(new) => new,
            Err(error) if Refusal::is_in(&error) => {
                return Err(Fault::of_files(format!("open {}", name.display()), error));
            }
            Err(_) => return Ok(0),
        };
        for old in self.open.iter_mut().flatten() {
            let is_same =
                new.stream.identity.is_some() && old.stream.identity == new.stream.identity;
            if is_same && (old.mode != READ || new.mode != READ) {
                (old.is_shared, new.is_shared) = (true, true);
            }
        }
        self.open.resize_with(self.open.len().max(index + 1), || None);
        self.open[index] = Some(new);
        Ok(index as Cell + 1)
    }

    #[inline]
    fn get(&mut self, handle: Cell) -> Result<&mut Open, Fault> {
        let index = (handle as usize).wrapping_sub(1);
        if let Some(Some(Open { is_shared: true, stream, .. })) = self.open.get(index) {
            self.settle_others(index, stream.identity)?;
        }
        match (self.open.get_mut(index), &self.failure) {
            (Some(Some(open)), _) => Ok(open),
            (_, Some(why)) if handle == 0 => {
                Err(Fault::Cause(format!("{why}, so {}", Trap::BadHandle(0))))
            }
            _ => Err(Trap::BadHandle(handle).into()),
        }
    }

    fn settle_others(&mut self, index: usize, identity: Option<Identity>) -> Result<(), Fault> {
        (self.open.iter_mut().enumerate())
            .filter_map(|(at, open)| open.as_mut().filter(|_| at != index))
            .filter(|open| open.stream.identity == identity)
            .try_for_each(|open| open.attempt("write", Stream::settle))
    }

    /// The next byte, or `None` at the end.
    #[inline]
    pub fn read(&mut self, handle: Cell, call: &mut Call) -> Result<Option<u8>, Fault> {
        if let Some(byte) = self.get(handle)?.stream.take() {
            return Ok(Some(byte));
        }
        self.peek(handle, 0, call)?;
        let open = self.get(handle)?;
        if open.route != Route::Keyboard {
            return Ok(open.stream.take());
        }
        let byte = call.keyboard.take();
        open.stream.position += u64::from(byte.is_some());
        Ok(byte)
    }

    /// The byte that lies so many `ahead`, once the ones before it have been peeked at.
    pub fn peek(
        &mut self,
        handle: Cell,
        ahead: usize,
        call: &mut Call,
    ) -> Result<Option<u8>, Fault> {
        let open = self.get(handle)?;
        if let Some(&byte) = open.stream.unread().get(ahead) {
            return Ok(Some(byte));
        }
        if matches!(open.mode, WRITE | APPEND) {
            let action = format!("read {}", open.name);
            return Err(Fault::cannot(action, "it is open for writing only"));
        }
        let is_keyboard = open.route == Route::Keyboard;
        let may_wait = open.stream.identity.is_none();
        if may_wait && !(is_keyboard && call.keyboard.is_ready()) {
            call.console.flush()?;
            self.flush()?;
        }
        if is_keyboard {
            return call.keyboard.peek(ahead, call.console);
        }
        let open = self.get(handle)?;
        open.attempt("read", Stream::fill)?;
        Ok(open.stream.unread().get(ahead).copied())
    }

    /// An engine may take shortcuts only in a file that no other handle has to be kept in step with.
    fn unshared(&self, handle: Cell) -> Option<&Open> {
        self.open.get((handle as usize).wrapping_sub(1))?.as_ref().filter(|open| !open.is_shared)
    }

    /// The bytes that have been read ahead, for an engine to take by itself.
    pub fn unread(&mut self, handle: Cell) -> Unread<'_> {
        let Some(Open { stream, .. }) = self.unshared(handle) else { return Unread::default() };
        Unread { bytes: stream.unread(), position: stream.position }
    }

    /// Moves past some of the bytes that [`Self::unread`] gave.
    pub fn consume(&mut self, handle: Cell, count: usize) {
        if let Ok(open) = self.get(handle) {
            open.stream.consume(count);
        }
    }

    /// How many bytes an engine may collect for [`Self::append`], in place of writing each.
    pub fn room(&mut self, handle: Cell) -> usize {
        match self.unshared(handle) {
            Some(open) if open.mode != READ && open.route != Route::Console => open.stream.room(),
            _ => 0,
        }
    }

    pub fn append(&mut self, handle: Cell, bytes: &[u8]) {
        if let Ok(open) = self.get(handle) {
            open.stream.append(bytes);
        }
    }

    /// Notes a read past the end, and tells whether it is the first since the last seek.
    pub fn meet_end(&mut self, handle: Cell) -> Result<bool, Fault> {
        Ok(!std::mem::replace(&mut self.get(handle)?.has_met_end, true))
    }

    #[inline]
    pub fn write(
        &mut self,
        handle: Cell,
        bytes: &[u8],
        console: &mut Console,
    ) -> Result<(), Fault> {
        let open = self.get(handle)?;
        if open.mode == READ {
            let action = format!("write {}", open.name);
            return Err(Fault::cannot(action, "it is open for reading only"));
        }
        if open.route == Route::Console {
            return console.write(bytes);
        }
        if open.stream.is_watched {
            console.flush()?;
        }
        open.attempt("write", |stream| stream.write(bytes))
    }

    /// Writes the low byte of each of `count` cells.
    pub fn write_cells(
        &mut self,
        handle: Cell,
        start: Cell,
        count: usize,
        call: &mut Call,
    ) -> Result<(), Fault> {
        let bytes: Vec<u8> = call.cells(start, count)?.iter().map(|&cell| cell as u8).collect();
        self.write(handle, &bytes, call.console)
    }

    pub fn measure(
        &mut self,
        handle: Cell,
        how: impl FnOnce(&mut Stream) -> io::Result<u64>,
    ) -> Result<Cell, Fault> {
        let too_large = |bytes| io::Error::other(format!("{bytes} bytes do not fit a cell"));
        self.get(handle)?.attempt("measure", |stream| {
            how(stream).and_then(|bytes| Cell::try_from(bytes).map_err(|_| too_large(bytes)))
        })
    }

    pub fn seek(&mut self, handle: Cell, to: Cell) -> Result<(), Fault> {
        let open = self.get(handle)?;
        let route = open.route;
        open.has_met_end = false;
        open.attempt("seek in", |stream| match u64::try_from(to) {
            Err(_) => Err(io::Error::other(format!("position {to} is negative"))),
            Ok(to) if route == Route::Own => stream.seek(SeekFrom::Start(to)),
            Ok(to) if to == stream.position => Ok(()),
            Ok(_) => Err(io::Error::other("it is a standard stream")),
        })
    }

    pub fn flush_one(&mut self, handle: Cell, console: &mut Console) -> Result<(), Fault> {
        let open = self.get(handle)?;
        if open.stream.identity.is_none() {
            console.flush()?;
        }
        open.attempt("write", Stream::settle)
    }

    /// Closing a pipe waits for its command to end.
    pub fn close(&mut self, handle: Cell, console: &mut Console) -> Result<(), Fault> {
        let child = self.get(handle)?.child.take();
        let flushed = match child {
            Some(_) => self.hand_over(console),
            None => self.flush_one(handle, console),
        };
        self.open[handle as usize - 1] = None;
        // `unix:wait` may have collected it already.
        child.and_then(|mut child| child.wait().ok());
        flushed
    }

    /// Notes that the word now running is to close `handle`, if that is open.
    pub fn guard(&mut self, handle: Cell) {
        let earlier = self.guards;
        if let Ok(open) = self.get(handle) {
            open.guard = Some(earlier);
            self.guards += 1;
        }
    }

    /// Marks the start of a run, for [`Self::close_abandoned`].
    pub fn guards(&self) -> u64 {
        self.guards
    }

    /// Closes the files that have been guarded since the `start` of a run that was cut short.
    pub fn close_abandoned(&mut self, start: u64) {
        for slot in &mut self.open {
            if let Some(mut open) = slot.take_if(|it| it.guard >= Some(start)) {
                // The error that ended the word has been reported, and may well be this one.
                open.stream.settle().ok();
            }
        }
    }

    pub fn flush(&mut self) -> Result<(), Fault> {
        self.write_all(Stream::flush)
    }

    /// Empties every buffer, so that another process sees all output and may change any file.
    pub fn hand_over(&mut self, console: &mut Console) -> Result<(), Fault> {
        console.flush().and(self.settle())
    }

    /// Empties the buffers of the files alone.
    pub fn settle(&mut self) -> Result<(), Fault> {
        self.write_all(Stream::settle)
    }

    /// One file's failure does not cost the others their bytes.
    fn write_all(&mut self, how: fn(&mut Stream) -> io::Result<()>) -> Result<(), Fault> {
        let mut result = Ok(());
        for open in self.open.iter_mut().flatten() {
            result = result.and(open.attempt("write", how));
        }
        result
    }
}
