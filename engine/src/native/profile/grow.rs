//! Adding what a trace shows to the graphs of the regions that it passes through.

use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::graph::{Frame, Graph, Place, ROOT};
use super::trace::{End, Step, Trace};
use crate::native::stacks::{self, ADDRESS, Depths};

/// A block gets nodes for at most this many depths of the stacks, in one chain of calls.
const MOST_VARIANTS: usize = 4;
/// A node gets at most this many edges.
const MOST_EDGES: usize = 64;

/// A position in a graph.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub region: usize,
    pub node: usize,
    /// The stacks' depths when the region was entered.
    pub base: Depths,
}

pub struct Grower<'a> {
    pub graphs: &'a mut [Graph],
    /// The region of each subroutine, by its address.
    pub subroutines: &'a FxHashMap<Cell, usize>,
    pub memory: &'a [Cell],
    /// No graph grows beyond this many bundles.
    pub most_bundles: u32,
}

impl Grower<'_> {
    /// Follows a trace through `region` whenever it meets the root, and through every subroutine
    /// that it calls. `cursor` is the position of the trace's first step, if that is known.
    pub fn follow(&mut self, trace: &Trace, region: Option<usize>, mut cursor: Option<Cursor>) {
        // The calls of subroutines that are under way, each with the slot of its return address.
        let mut callers: Vec<(Option<Cursor>, i32)> = Vec::new();
        for pair in trace.steps.windows(2) {
            let (step, next) = (&pair[0], &pair[1]);
            if cursor.is_none() && callers.is_empty() {
                cursor = region.and_then(|region| self.enter_loop(region, trace, step));
            }
            let callee = self.subroutines.get(&next.ip).copied();
            let callee = callee.filter(|_| matches!(step.end, End::Call(_)));
            cursor = cursor.and_then(|cursor| self.advance(cursor, trace, step, next, callee));
            if let Some(callee) = callee {
                callers.push((cursor, next.depths[ADDRESS] - 1));
                cursor = self.enter(callee, next);
            }
            while let Some((caller, slot)) = callers.pop_if(|it| it.1 >= next.depths[ADDRESS]) {
                let has_returned = step.end == End::Return && slot == next.depths[ADDRESS];
                cursor = caller.filter(|_| has_returned).and_then(|it| self.resume(it, next));
            }
        }
    }

    fn enter_loop(&mut self, region: usize, trace: &Trace, step: &Step) -> Option<Cursor> {
        let root = &self.graphs[region].root;
        let frames = trace
            .chain(step.within)
            .map(|call| Frame { slot: call.slot - step.depths[ADDRESS], site: call.site });
        let fits = root.ip == step.ip
            && frames.take(root.frames.len()).eq(root.frames.iter().rev().copied());
        if fits { self.enter(region, step) } else { None }
    }

    fn enter(&mut self, region: usize, step: &Step) -> Option<Cursor> {
        let graph = &mut self.graphs[region];
        if graph.nodes.is_empty() && step.bundles > 0 {
            graph.add_node(graph.root_place(), step.bundles, step.device);
        }
        (!graph.nodes.is_empty()).then_some(Cursor { region, node: ROOT, base: step.depths })
    }

    /// Moves on from the call of a subroutine, once that has returned.
    fn resume(&mut self, cursor: Cursor, next: &Step) -> Option<Cursor> {
        let graph = &mut self.graphs[cursor.region];
        let node = &graph.nodes[cursor.node];
        let nesting = next.depths[ADDRESS] - cursor.base[ADDRESS];
        let within = graph.unwind(node.place.within, nesting);
        self.arrive(cursor, within, next, None)
    }

    /// Moves from the node of `step` to that of `next`.
    fn advance(
        &mut self,
        cursor: Cursor,
        trace: &Trace,
        step: &Step,
        next: &Step,
        callee: Option<usize>,
    ) -> Option<Cursor> {
        let graph = &mut self.graphs[cursor.region];
        let least_nesting = step.least_nesting - cursor.base[ADDRESS];
        let node = &mut graph.nodes[cursor.node];
        if let (Some(known), Some(seen)) = (&mut node.device, step.device) {
            let before = (known.operation, known.served > 0);
            known.operation = known.operation.filter(|_| known.operation == seen.operation);
            known.served = known.served.saturating_add(seen.served);
            graph.has_grown |= before != (known.operation, known.served > 0);
        }
        if graph.root.is_subroutine && least_nesting < 0 {
            graph.has_grown |= !node.returns;
            node.returns = true;
            return None;
        }
        // What follows a subroutine's return belongs to its callers.
        let called = self.memory.get(next.ip.wrapping_sub(1) as usize);
        let within = node.place.within;
        let leaves_root = step.end == End::Return && within.is_none();
        if leaves_root && called.is_some_and(|word| self.subroutines.contains_key(word)) {
            return None;
        }
        let mut within = graph.unwind(within, least_nesting);
        if let End::Call(call) = step.end {
            let call = &trace.calls[call];
            let frame = Frame { slot: call.slot - cursor.base[ADDRESS], site: call.site };
            let word = (call.is_direct && callee.is_none()).then_some(call.target);
            within = Some(graph.inline(within, frame, word));
        }
        self.arrive(cursor, within, next, callee)
    }

    fn arrive(
        &mut self,
        cursor: Cursor,
        within: Option<usize>,
        next: &Step,
        callee: Option<usize>,
    ) -> Option<Cursor> {
        let graph = &mut self.graphs[cursor.region];
        let depths = stacks::difference(next.depths, cursor.base);
        let place = Place { ip: next.ip, within, depths, callee };
        if graph.nodes[cursor.node].edges.len() >= MOST_EDGES {
            return None;
        }
        if (Place { depths: [0; _], ..place }) == graph.root_place() && depths[ADDRESS] == 0 {
            graph.pass(cursor.node, ROOT, depths);
            return Some(Cursor { node: ROOT, base: next.depths, ..cursor });
        }
        let variants = graph.variants(place);
        let node = match variants.iter().find(|&&node| graph.nodes[node].place == place) {
            Some(&node) => node,
            None if variants.len() >= MOST_VARIANTS || next.bundles == 0 => return None,
            None if graph.size >= self.most_bundles => {
                graph.is_full = true;
                return None;
            }
            None if callee.is_some() => graph.add_node(place, 0, None),
            None => graph.add_node(place, next.bundles, next.device),
        };
        graph.pass(cursor.node, node, depths);
        Some(Cursor { node, ..cursor })
    }
}
