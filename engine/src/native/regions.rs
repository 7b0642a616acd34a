//! All the regions of one machine: their graphs, their code, and what that code relies on.

use std::mem;

use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::executable::{Functions, Sizes};
use super::lower::{Lowered, World};
use super::pace::Pace;
use super::profile::graph::{Graph, Root};
use super::profile::grow::{Cursor, Grower};
use super::profile::order::Order;
use super::profile::trace::Trace;
use crate::code_map::{CodeMap, Pin};
use crate::shortcuts::Shortcuts;
use crate::state::EngineState;

/// With this many regions, or this many bytes of code, all are discarded to make room.
const MOST_REGIONS: usize = 2048;
const MOST_CODE: usize = 8 << 20;

/// What belongs with a region's code.
pub struct Code {
    pub lowered: Lowered,
    /// How often each exit has been taken.
    pub counts: Vec<u32>,
    /// What compiling it took, in Cranelift's instructions.
    pub instructions: u64,
    /// The time that has gone on its exits, and on the interpreting that followed them.
    pub blame: u64,
    /// How often it has been entered from the interpreter, and the bundles that it then ran.
    pub entries: u64,
    pub bundles: u64,
}

pub struct Regions {
    pub graphs: Vec<Graph>,
    pub codes: Vec<Option<Code>>,
    pub functions: Functions,
    /// The region of each subroutine, by its address.
    pub subroutines: FxHashMap<Cell, usize>,
    /// The regions that the interpreter may enter at each address.
    pub entries: FxHashMap<Cell, Vec<usize>>,
    /// The devices that the code was compiled for.
    pub slots: Vec<(Cell, Cell)>,
    pub shortcuts: Shortcuts,
    /// Whether the system has refused executable memory.
    pub is_refused: bool,
    /// How often each cell has broken its pin.
    breaks: FxHashMap<usize, u32>,
    compiler: Compiler,
}

impl Regions {
    /// Gives nothing for a processor that has no native tier.
    pub fn new(parts: &mut EngineState, verifies: bool) -> Option<Self> {
        Some(Self {
            graphs: Vec::new(),
            codes: Vec::new(),
            functions: Functions::new(Sizes::of(parts), MOST_REGIONS),
            subroutines: FxHashMap::default(),
            entries: FxHashMap::default(),
            slots: Vec::new(),
            shortcuts: Shortcuts::default(),
            breaks: FxHashMap::default(),
            compiler: Compiler::new(verifies)?,
            is_refused: false,
        })
    }

    /// Discards all regions.
    pub fn clear(&mut self, code: &mut CodeMap) {
        (0..self.graphs.len()).for_each(|region| self.functions.remove(region));
        self.graphs.clear();
        self.codes.clear();
        self.subroutines.clear();
        self.entries.clear();
        code.unpin_all();
    }

    /// Makes sure that many more regions fit. Nothing may be holding a region's number.
    pub fn make_room(&mut self, code: &mut CodeMap) {
        if self.graphs.len() > MOST_REGIONS / 2 || self.functions.size() > MOST_CODE {
            self.clear(code);
        }
    }

    /// The region that has this root, which is made if there is none and there is room.
    pub fn with_root(&mut self, root: Root) -> Option<usize> {
        if let Some(region) = self.graphs.iter().position(|graph| graph.root == root) {
            return Some(region);
        }
        if self.graphs.len() == MOST_REGIONS {
            return None;
        }
        self.graphs.push(Graph::new(root));
        self.codes.push(None);
        Some(self.graphs.len() - 1)
    }

    /// Makes a word a subroutine, and starts the regions that have inlined it afresh.
    pub fn outline(&mut self, word: Cell, code: &mut CodeMap) {
        let root = Root { ip: word, frames: Vec::new(), is_subroutine: true };
        let Some(subroutine) = self.with_root(root) else { return };
        self.subroutines.insert(word, subroutine);
        for region in 0..self.graphs.len() {
            if self.graphs[region].nodes.iter().any(|node| node.place.ip == word) {
                self.discard(region, code);
            }
        }
    }

    /// Forgets a region's graph and code, but keeps its number and root.
    pub fn discard(&mut self, region: usize, code: &mut CodeMap) {
        self.close(region, code);
        self.functions.remove(region);
        self.codes[region] = None;
        self.graphs[region] = Graph::new(self.graphs[region].root.clone());
    }

    /// Stops the interpreter from entering a region.
    pub fn close(&mut self, region: usize, code: &mut CodeMap) {
        let ip = self.graphs[region].root.ip;
        let Some(regions) = self.entries.get_mut(&ip) else { return };
        regions.retain(|&other| other != region);
        if regions.is_empty() {
            self.entries.remove(&ip);
            code.set_entry(ip as usize, false);
        }
    }

    /// Discards the regions whose pins are broken.
    pub fn repair(&mut self, code: &mut CodeMap) {
        for address in mem::take(&mut code.pins.broken) {
            let relies = |it: &Code| {
                it.lowered.copied.contains(&address) || it.lowered.written.contains(&address)
            };
            let mut is_first = true;
            for region in 0..self.codes.len() {
                if self.codes[region].as_ref().is_some_and(relies) {
                    self.discard(region, code);
                    *self.breaks.entry(address).or_default() += u32::from(mem::take(&mut is_first));
                }
            }
        }
    }

    pub fn grow(
        &mut self,
        trace: &Trace,
        start: (Option<usize>, Option<Cursor>),
        memory: &[Cell],
        most_bundles: u32,
    ) {
        let (graphs, subroutines) = (&mut self.graphs[..], &self.subroutines);
        Grower { graphs, subroutines, memory, most_bundles }.follow(trace, start.0, start.1);
    }

    /// Compiles a region, unless it has no use or cannot be afforded yet.
    pub fn compile(&mut self, region: usize, parts: &mut EngineState, pace: &mut Pace) {
        self.graphs[region].has_grown = false;
        let (graph, watch) = (&self.graphs[region], parts.plain.storage().watch);
        let order = Order::of(graph, pace.tuning.is_eager);
        let world = World {
            memory: parts.plain.memory(),
            code: &parts.code,
            watch,
            sizes: self.functions.sizes(),
            slots: &self.slots,
            shortcuts: self.shortcuts,
            breaks: &self.breaks,
        };
        if order.nodes.is_empty() {
            return;
        }
        let (lowered, instructions) = self.compiler.lower(&world, (region, graph, &order));
        if !pace.pay_for_compiling(instructions, parts.native_bundles) {
            self.graphs[region].has_grown = true;
            return;
        }
        let Some(code) = self.compiler.compile() else { return };
        if self.functions.install(region, code).is_err() {
            self.is_refused = true;
            return;
        }

        for &address in &lowered.copied {
            parts.code.pin(address, Pin { is_copied: true, ..Pin::default() });
        }
        for &address in &lowered.written {
            parts.code.pin(address, Pin { is_written: true, ..Pin::default() });
        }
        parts.code.set_entry(graph.root.ip as usize, true);
        let regions = self.entries.entry(graph.root.ip).or_default();
        regions.retain(|&other| other != region);
        regions.insert(0, region);
        let counts = vec![0; lowered.exits.len()];
        self.codes[region] =
            Some(Code { lowered, counts, instructions, blame: 0, entries: 0, bundles: 0 });
    }
}
