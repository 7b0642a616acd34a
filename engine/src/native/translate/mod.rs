//! From bundles to the intermediate form.
//!
//! The translator runs the code in the abstract. Along each *path* it keeps stacks of values that are
//! either known or stand for a register. So `dup`, `swap`, `push` and literals take no instruction,
//! and neither does a call or a return whose address is known, which is all that inlining is.
//! A quotation is just a known address, and a combinator dissolves around it.
//!
//! A path splits at a test, and paths that come to the same place are joined. Code that has never run
//! is not translated: the path ends there with an exit.
//!
//! Some things are only seen too late, such as what a loop changes. They are noted, and the unit is
//! translated again. Two passes are usual.

mod arithmetic;
mod comparisons;
mod control;
mod devices;
mod floats;
mod inlining;
mod joins;
mod loops;
mod memory;
mod opcodes;
mod path;
mod stacks;
mod strides;
mod translator;

use rustc_hash::FxHashMap;

use super::ir::{Check, Instruction, Reason, Stack};
use super::survey::{Lessons, Sizes};
use path::{Path, Value};
use translator::Translator;
pub use translator::{Argument, Request, Source, Surroundings, Translation};

/// A unit that has not settled after this many passes is not compiled.
const MOST_PASSES: u32 = 12;

/// Translates a unit. Also gives the number of bundles that all the passes went through.
pub fn translate(source: Source, lessons: &mut Lessons) -> (Option<Translation>, u32) {
    let (mut sizes, mut plans, mut work) = (Sizes::default(), FxHashMap::default(), 0);
    for pass in 0..MOST_PASSES {
        let mut translator = Translator {
            source,
            lessons,
            sizes: &mut sizes,
            plans: &mut plans,
            pass,
            needs_another_pass: false,
            output: Translation::default(),
            path: Path::default(),
            waiting: Default::default(),
            heads: Default::default(),
            inlined: Vec::new(),
            reads: Vec::new(),
            bounds: Vec::new(),
        };
        translator.run();
        work += translator.output.bundles;
        if !translator.needs_another_pass {
            strides::add_strides(&mut translator.output.graph, source.code);
            return (Some(translator.output), work);
        }
    }
    (None, work)
}

impl Translator<'_> {
    fn run(&mut self) {
        self.begin();
        self.wait();
        while let Some((_, paths)) = self.waiting.pop_first() {
            self.join(paths);
            _ = self.follow();
        }
        if let Instruction::Guard(check, _) = &mut self.output.graph.blocks[0].instructions[0] {
            *check = Check::Room(Stack::Address, self.output.nesting);
        }
        self.settle_cells();
    }

    /// Starts the first block, with a guard on the address stack's room that `run` completes.
    fn begin(&mut self) {
        let request = self.source.request;
        self.path.block = self.output.graph.new_block();
        self.path.ip = request.entry;
        self.path[Stack::Address].least_depth = 1;
        if request.arguments.is_empty() {
            self.receive_top();
        }
        for &Argument { stack, above, xt } in &request.arguments {
            let stack = &mut self.path[stack];
            stack.slot_mut(above).value = Some(Value::Known(xt));
            stack.least_depth = stack.least_depth.max(above as i32 + 1);
        }
        self.add_door();
        self.guard(Check::Room(Stack::Address, 0), Reason::Unusual);
    }

    /// Sorts the cells that the unit relies on. None may be both copied and a variable.
    fn settle_cells(&mut self) {
        let Translation { copied, variables, .. } = &mut self.output;
        for cells in [&mut *copied, variables] {
            cells.sort_unstable();
            cells.dedup();
        }
        for &address in variables.iter().filter(|address| copied.binary_search(address).is_ok()) {
            // A variable that this pass has found to be steady was read before that.
            if !self.needs_another_pass {
                self.lessons.note_restless(address);
                self.lessons.note_alias(address);
            }
            self.needs_another_pass = true;
        }
    }
}
