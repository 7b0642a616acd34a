//! Looking at what the interpreter is doing, and choosing what to compile.

use super::bundle::{Bundle, Pause};
use super::exit::Turn;
use super::pace::COMPILING_COST;
use super::profile::graph::{Edge, Root};
use super::profile::grow::Cursor;
use super::profile::order::Order;
use super::profile::roots::{self, Loop};
use super::profile::trace::{Call, End, LONGEST_BLOCK, Step, Trace};
use super::stacks::{self, ADDRESS, Depths};
use super::visit::Visit;
use crate::runner::Runner;

impl<H: Runner> Visit<'_, H> {
    /// Records on from `trace`, and makes a subroutine of each word that is seen to recurse.
    fn record(&mut self, trace: &mut Trace, length: u64) -> (Pause, bool) {
        let pause = trace.record(self.host, length);
        self.pace.pay_for_recording(trace.bundles);
        let code = &mut self.host.state().code;
        let is_sound = code.pins.broken.is_empty();
        self.regions.repair(code);
        let subroutines = &self.regions.subroutines;
        let words = roots::recursive_words(trace, |word| subroutines.contains_key(&word));
        words.iter().for_each(|&word| self.regions.outline(word, code));
        (pause, is_sound && words.is_empty())
    }

    fn grow(&mut self, trace: &Trace, region: Option<usize>, cursor: Option<Cursor>) {
        let memory = self.host.state().plain.memory();
        self.regions.grow(trace, (region, cursor), memory, self.pace.tuning.largest_region);
    }

    /// Adds to a region's graph the way beyond an exit that has just been taken, unless that is
    /// known already, and only waits to be compiled.
    pub fn extend(&mut self, region: usize, turn: Turn, base: Depths, length: u64) -> Pause {
        let parts = self.host.state();
        let (target, depths) = (parts.plain.ip, stacks::depths(parts));
        let graph = &self.regions.graphs[region];
        let leads_there = |edge: &Edge| graph.nodes[edge.to].place.ip == target;
        if graph.has_grown && Order::of(graph, false).edges[turn.node].iter().any(leads_there) {
            return Pause::Between;
        }
        let (slot, is_direct) = (depths[ADDRESS] - 1, turn.is_direct);
        let call = turn.call_site.map(|site| Call { within: None, site, slot, target, is_direct });
        let end = match call {
            Some(_) => End::Call(0),
            None if turn.is_return => End::Return,
            None => End::Other,
        };
        let least_nesting = base[ADDRESS] + turn.least_nesting;
        let step =
            Step { ip: -1, depths, within: None, bundles: 0, device: None, least_nesting, end };
        let mut trace = Trace::after(step, call);
        let (pause, are_graphs_kept) = self.record(&mut trace, length);
        if are_graphs_kept {
            self.grow(&trace, Some(region), Some(Cursor { region, node: turn.node, base }));
            if self.pace.tuning.is_eager && self.regions.graphs[region].has_grown {
                self.compile(region);
            }
        }
        pause
    }

    /// The interpreter has had much of the time. Mends the region at fault, or makes new ones.
    pub fn look(&mut self) -> Pause {
        self.regions.make_room(&mut self.host.state().code);
        if let Some(region) = self.most_blamed() {
            self.compile(region);
            self.compile_subroutines();
            return Pause::Between;
        }
        let mut trace = Trace::default();
        let (pause, _) = self.record(&mut trace, self.pace.trace);
        let subroutines = &self.regions.subroutines;
        let loops =
            roots::loops(&trace, 0..trace.steps.len(), |word| subroutines.contains_key(&word));
        let in_loops: usize = loops.iter().map(Loop::span).sum();
        let has_recursion = trace.calls.iter().any(|call| subroutines.contains_key(&call.target));
        let is_whole = trace.bundles >= self.pace.trace;
        // Short loops far apart are parts of a larger one, which a longer trace may show whole.
        if in_loops < trace.steps.len() / 3
            && !has_recursion
            && is_whole
            && self.pace.lengthen_trace()
        {
            return pause;
        }
        if has_recursion {
            self.grow_within_bounds(&trace, None);
        }
        self.compile_loops(&trace, &loops, trace.steps.len());
        self.compile_subroutines();
        pause
    }

    /// Compiles those of some loops that have a fair share of so many steps. Where that adds
    /// nothing, the time goes to something that the loop's region cannot hold, so its inner loops
    /// get regions of their own.
    fn compile_loops(&mut self, trace: &Trace, loops: &[Loop], steps: usize) {
        for hot in loops.iter().filter(|it| it.span() > steps / 10) {
            let Some(region) = self.regions.with_root(hot.root(trace)) else { continue };
            self.grow_within_bounds(trace, Some(region));
            let has_grown = self.regions.graphs[region].has_grown;
            if has_grown {
                self.compile(region);
            }
            let is_waiting = self.regions.graphs[region].has_grown;
            if !has_grown || self.regions.codes[region].is_none() && !is_waiting {
                let (turn, subroutines) = (hot.first_turn(), &self.regions.subroutines);
                let inner = roots::loops(trace, turn.clone(), |it| subroutines.contains_key(&it));
                self.compile_loops(trace, &inner, turn.len());
            }
        }
    }

    /// Grows a region and the subroutines. While one is too large, its bulkiest word becomes a subroutine.
    fn grow_within_bounds(&mut self, trace: &Trace, region: Option<usize>) {
        loop {
            self.grow(trace, region, None);
            let mut full = self.regions.graphs.iter().filter(|graph| graph.is_full);
            let word = full.find_map(|graph| graph.bulkiest_word());
            let subroutines = self.regions.subroutines.len();
            if let Some(word) = word {
                self.regions.outline(word, &mut self.host.state().code);
            }
            if self.regions.subroutines.len() == subroutines {
                return;
            }
        }
    }

    /// The region that has the most to gain from being compiled again, if that is worth its cost.
    fn most_blamed(&self) -> Option<usize> {
        let gain = |region: usize| {
            let code = self.regions.codes[region].as_ref()?;
            let cost = code.instructions * COMPILING_COST;
            let is_due = self.regions.graphs[region].has_grown && code.blame >= cost / 4;
            is_due.then_some((code.blame, region))
        };
        (0..self.regions.codes.len()).filter_map(gain).max().map(|(_, region)| region)
    }

    /// Compiles the subroutines that have a graph but no code.
    fn compile_subroutines(&mut self) {
        for region in 0..self.regions.graphs.len() {
            let graph = &self.regions.graphs[region];
            if graph.root.is_subroutine && graph.has_grown && self.regions.codes[region].is_none() {
                self.compile(region);
            }
        }
    }

    fn compile(&mut self, region: usize) {
        self.regions.compile(region, self.host.state(), self.pace);
    }

    /// For the eager engine: makes a region of the block at `ip`, unless one starts there.
    pub fn compile_block(&mut self) {
        let parts = self.host.state();
        let ip = parts.plain.ip;
        let (mut next, mut bundles) = (ip, 0);
        if self.regions.entries.contains_key(&ip) {
            return;
        }
        while let Some(bundle) = Bundle::at(parts.plain.memory(), next) {
            (next, bundles) = (next.wrapping_add(bundle.cells()), bundles + 1);
            if bundle.ends_block() || bundles == LONGEST_BLOCK {
                break;
            }
        }
        self.regions.make_room(&mut parts.code);
        let root = Root { ip, frames: Vec::new(), is_subroutine: false };
        let Some(region) = self.regions.with_root(root).filter(|_| bundles > 0) else {
            return;
        };
        let graph = &mut self.regions.graphs[region];
        if graph.nodes.is_empty() {
            graph.add_node(graph.root_place(), bundles, None);
            self.compile(region);
        }
    }
}
