//! Guesses about code from its shape. They steer the compiler, and nothing relies on their truth.

use nga_host::Cell;
use nga_host::internal::Opcode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bundle;
use crate::code_map::{Kind, UNSEEN};

/// The size that is given for a word which is too large to inline, or keeps being rewritten.
pub const HUGE: u32 = 1000;
/// A word of this many bundles costs less inlined than called.
pub const TINY: u32 = 16;
/// A callee up to this size is counted in full, since it will probably be inlined.
const COUNTED_CALLEE: u32 = 120;
/// What a call counts for that is not inlined.
const CALL_SIZE: u32 = 6;
/// The most bundles of a word that does nothing but invoke a device.
const DEVICE_WORD: u32 = 5;
/// How many calls deep a size is worked out.
const DEEPEST_SURVEY: u32 = 24;
/// A cell that has been rewritten this often is expected to change again.
const RESTLESS: u8 = 2;
/// Once so many variables have proved to be aliased, all are taken to be.
const MOST_ALIASED: usize = 100;

/// Memory, with what the interpreter has noted about it.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub memory: &'a [Cell],
    pub kinds: &'a [Kind],
}

impl Code<'_> {
    pub fn cell(self, address: Cell) -> Option<Cell> {
        self.memory.get(address as usize).copied()
    }

    pub fn has_run(self, address: Cell) -> bool {
        self.kinds.get(address as usize).is_some_and(|&kind| kind > UNSEEN)
    }

    /// Whether the cells before an address jump over it, as they do over a quotation or a string.
    pub fn is_skipped(self, address: Cell) -> bool {
        self.cell(address.wrapping_sub(1)).is_some_and(|end| end > address)
            && self.ends_with(address.wrapping_sub(2), Opcode::Jump)
    }

    /// Whether a number is probably the address of a word or a quotation.
    pub fn is_xt(self, n: Cell) -> bool {
        let before = n.wrapping_sub(1);
        let follows_end = || self.cell(before) == Some(0) || self.ends_with(before, Opcode::Return);
        let is_placed_like_code = match self.has_run(n) {
            true => self.is_skipped(n) || follows_end(),
            false => self.is_skipped(n) && self.has_run(n - 2),
        };
        // The text of a float is skipped too, and counts as run once a unit has copied it.
        is_placed_like_code && self.cell(n).is_some_and(bundle::is_translatable)
    }

    /// Whether code starts by dropping its return address. Nga has no conditional jump, so a
    /// conditional call of such code stands in for one.
    pub fn is_branch_target(self, address: Cell) -> bool {
        let cells = [address, address.wrapping_add(1)].map(|at| self.cell(at).unwrap_or(0));
        cells.into_iter().flat_map(bundle::opcodes).take(2).eq([Opcode::Pop, Opcode::Drop])
    }

    fn ends_with(self, address: Cell, opcode: Opcode) -> bool {
        self.cell(address).and_then(bundle::last_opcode) == Some(opcode)
    }
}

/// What the tier has found out about a program, and heeds in all that it compiles.
#[derive(Default)]
pub struct Lessons {
    pub loop_heads: FxHashSet<Cell>,
    /// The variables that are compiled as constants, such as the one that holds a device's slot.
    pub steady: FxHashSet<Cell>,
    /// The variables that are also stored into by a computed address, or are code too.
    aliased: FxHashSet<Cell>,
    rewrites: FxHashMap<Cell, u8>,
}

impl Lessons {
    pub fn note_rewrite(&mut self, address: Cell) {
        let count = self.rewrites.entry(address).or_default();
        *count = RESTLESS.min(*count + 1);
    }

    pub fn note_restless(&mut self, address: Cell) {
        self.rewrites.insert(address, RESTLESS);
    }

    pub fn is_restless(&self, address: Cell) -> bool {
        self.rewrites.get(&address) == Some(&RESTLESS)
    }

    pub fn note_alias(&mut self, address: Cell) {
        self.aliased.insert(address);
    }

    /// The neighbours of an aliased cell are probably in the same array.
    pub fn is_aliased(&self, address: Cell) -> bool {
        self.aliased.len() >= MOST_ALIASED
            || (address - 3..=address + 3).any(|near| self.aliased.contains(&near))
    }
}

/// How many bundles each word would come to, with its quotations and its small callees inlined.
#[derive(Default)]
pub struct Sizes(FxHashMap<Cell, u32>);

impl Sizes {
    pub fn of(&mut self, word: Cell, code: Code, lessons: &Lessons) -> u32 {
        self.measure(word, code, lessons, DEEPEST_SURVEY)
    }

    fn measure(&mut self, word: Cell, code: Code, lessons: &Lessons, depth: u32) -> u32 {
        if let Some(&size) = self.0.get(&word) {
            return size;
        }
        let Some(depth) = depth.checked_sub(1) else { return HUGE };
        // A word that calls itself finds this.
        self.0.insert(word, HUGE);
        let (mut size, mut bundles, mut next) = (0, 0, Some(word));
        let mut invokes_device = false;
        while let Some(start) = next.filter(|&ip| size < HUGE && code.has_run(ip)) {
            let (mut ip, mut literal, mut jump) = (start, None, None);
            for opcode in bundle::opcodes(code.memory[start as usize]) {
                match opcode {
                    Opcode::Literal => {
                        ip += 1;
                        literal = code.cell(ip);
                    }
                    Opcode::Jump => jump = Some(literal.take()),
                    Opcode::Return => jump = Some(None),
                    Opcode::InvokeDevice => invokes_device = true,
                    _ => {}
                }
            }
            // A jump to before the word is a call, and one back into it closes a loop.
            let literals = (start + 1..=ip).filter_map(|at| code.cell(at));
            for callee in literals.filter(|&n| code.is_xt(n)) {
                if jump != Some(Some(callee)) || callee < word {
                    let inlined = self.measure(callee, code, lessons, depth);
                    let counts = inlined <= COUNTED_CALLEE || code.is_skipped(callee);
                    size += if counts { inlined } else { CALL_SIZE };
                }
            }
            size += if (start..=ip).any(|at| lessons.is_restless(at)) { HUGE } else { 1 };
            bundles += 1;
            next = jump.unwrap_or(Some(ip + 1)).filter(|&target| target > ip);
        }
        // Such a word mostly comes to one operation, once the search for its device is folded away.
        let is_device_word = invokes_device && bundles <= DEVICE_WORD && size < HUGE;
        let size = if is_device_word { 1 } else { size.min(HUGE) };
        self.0.insert(word, size);
        size
    }
}
