//! The pages that hold machine code, and the call into them.

#![allow(unsafe_code)]

use std::{mem, ptr};

use dynasmrt::cache_control;
use memmap2::MmapMut;
use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::context::{Context, LINKS};
use super::generate::{self, Assembler};
use crate::zeroed::Zeroed;

/// The bytes of all code together. When they are used up, all units are discarded.
const CODE_SIZE: usize = 4 << 20;
/// Each unit starts at a multiple of this.
const ALIGNMENT: usize = 32;
/// Native code has a stack of its own, so the thread's may be small. A native call takes at most 16
/// bytes of it, and at least one cell of the address stack, which holds fewer than 16,384. The rest
/// is for the Rust functions that native code calls, and for the handlers of signals.
const STACK_SIZE: usize = 16 * 16_384 + (256 << 10);
/// The byte offset of any cell must fit an instruction.
const LARGEST_MEMORY: usize = 1 << 28;

/// The code of one machine's units, with all that it needs to run.
pub struct Executable {
    pub context: Box<Context>,
    /// No page is writable and executable at once.
    code: MmapMut,
    used: usize,
    /// Where the routines that all units share end, and where the one starts that Rust calls.
    routines_end: usize,
    entry_routine: usize,
    table: Zeroed<u32>,
    /// The number of the link for each address that has one.
    links: FxHashMap<Cell, usize>,
    _stack: MmapMut,
}

impl Executable {
    /// Gives nothing where native code is not known to run, or the system refuses the memory.
    pub fn new(memory_size: usize) -> Option<Self> {
        if !generate::is_supported() || memory_size > LARGEST_MEMORY {
            return None;
        }
        let mut routines = Assembler::new();
        routines.no_unit_routine();
        let exit_routine = routines.offset();
        routines.exit_routine();
        let entry_routine = routines.offset();
        routines.entry_routine();

        let (mut code, mut stack) =
            (MmapMut::map_anon(CODE_SIZE).ok()?, MmapMut::map_anon(STACK_SIZE).ok()?);
        let (mut table, mut context) = (Zeroed::<u32>::new(memory_size)?, Box::new(Context::EMPTY));
        context.code = code.as_mut_ptr().expose_provenance();
        context.exit_routine = context.code + exit_routine;
        context.table = table.as_mut_ptr().expose_provenance();
        context.native_stack = stack.as_mut_ptr().expose_provenance() + STACK_SIZE;
        context.memory_size = memory_size;
        let links = FxHashMap::default();
        let mut this = Self {
            context,
            code,
            used: 0,
            routines_end: 0,
            entry_routine,
            table,
            links,
            _stack: stack,
        };
        this.append(&routines.finish()?)?;
        this.routines_end = this.used;
        Some(this)
    }

    pub fn has_room_for(&self, code: &[u8]) -> bool {
        self.used + code.len() <= CODE_SIZE
    }

    /// Adds code, and gives its offset. If the system refuses, no code may be run any more.
    pub fn append(&mut self, code: &[u8]) -> Option<usize> {
        let (start, end) = (self.used, self.used + code.len());
        self.protect(start, end, true)?;
        self.code.get_mut(start..end)?.copy_from_slice(code);
        self.protect(start, end, false)?;
        cache_control::synchronize_icache(&self.code[start..end]);
        self.used = end.next_multiple_of(ALIGNMENT);
        Some(start)
    }

    /// Makes the pages that hold a range of the code either writable or executable.
    #[cfg(unix)]
    fn protect(&mut self, start: usize, end: usize, is_writable: bool) -> Option<()> {
        let access = libc::PROT_READ | if is_writable { libc::PROT_WRITE } else { libc::PROT_EXEC };
        // SAFETY: `sysconf` only reads a setting.
        let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
        let pages = self.code.get_mut(start / page * page..end)?;
        // SAFETY: the pages are this mapping's own, stay readable, and are written only by `append`.
        (unsafe { libc::mprotect(pages.as_mut_ptr().cast(), pages.len(), access) } == 0)
            .then_some(())
    }

    #[cfg(not(unix))]
    fn protect(&mut self, _: usize, _: usize, _: bool) -> Option<()> {
        None
    }

    /// Lets all code be overwritten. No unit may still be published.
    pub fn clear(&mut self) {
        self.used = self.routines_end;
        self.links.clear();
    }

    /// Makes calls of an address go to the code at an offset, or to no unit if that is 0.
    pub fn publish(&mut self, address: Cell, offset: usize) {
        self.table[address as usize] = offset as u32;
        if let Some(&link) = self.links.get(&address) {
            self.context.links[link] = self.context.code + offset;
        }
    }

    /// The offset of the code that calls of an address go to.
    pub fn published(&self, address: Cell) -> Option<usize> {
        self.table.get(address as usize).filter(|&&offset| offset != 0).map(|&it| it as usize)
    }

    /// The number of the link for an address, unless all are taken.
    pub fn link_of(&mut self, address: Cell) -> Option<usize> {
        let next = self.links.len();
        if next < LINKS && !self.links.contains_key(&address) {
            self.context.links[next] = self.context.code + self.published(address).unwrap_or(0);
            self.links.insert(address, next);
        }
        self.links.get(&address).copied()
    }

    /// Runs the code at an offset until it takes an exit.
    ///
    /// # Safety
    ///
    /// This runs whatever bytes were appended. It relies on all of these:
    ///
    /// - They are what `translate` and `generate` made for a memory of this size. That code tests each
    ///   computed address against the size, each stack's pointer against its bottom and its ceiling,
    ///   and each window's position against its end, before it uses them.
    /// - The offset is that of a door whose conditions hold, or of a unit for which the last exit
    ///   was looking. A `suspended_stack` that is not 0 is that of the last exit, and no code has been
    ///   overwritten since.
    /// - The context points to the machine's arrays, which nothing else uses during the call.
    pub unsafe fn run(&mut self, offset: usize) {
        self.context.target = self.context.code + offset;
        self.context.table = self.table.as_mut_ptr().expose_provenance();
        cache_control::prepare_for_execution(&self.code[..self.used]);
        let routine = ptr::with_exposed_provenance::<()>(self.context.code + self.entry_routine);
        // SAFETY: `new` put a function of this type there, and the caller answers for what it calls.
        unsafe {
            let enter = mem::transmute::<*const (), unsafe extern "C" fn(*mut Context)>(routine);
            enter(&raw mut *self.context);
        }
    }
}
