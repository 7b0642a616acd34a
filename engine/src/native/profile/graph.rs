//! A region's graph: the blocks that have been seen to run, and the ways between them.
//!
//! A block has one node for each chain of calls that reaches it, and for each depth of the stacks.
//! That is what inlines every call, and what gives each use of a combinator its own copy.

use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::trace::DeviceUse;
use crate::native::stacks::Depths;

/// The node at which a region is entered.
pub const ROOT: usize = 0;

/// Where a region is entered, and when.
#[derive(Clone, PartialEq)]
pub struct Root {
    pub ip: Cell,
    /// The return addresses that must be on the address stack, outermost first.
    pub frames: Vec<Frame>,
    /// A subroutine is called by other regions, in place of being inlined, and ends as it returns.
    pub is_subroutine: bool,
}

/// A return address, and its slot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame {
    pub slot: i32,
    pub site: Cell,
}

/// A call that a region inlines.
pub struct Inlined {
    pub frame: Frame,
    pub within: Option<usize>,
    /// The word that is called, if the call is direct.
    pub word: Option<Cell>,
}

/// What tells one node from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub ip: Cell,
    /// The innermost inlined call.
    pub within: Option<usize>,
    pub depths: Depths,
    /// A node with this region is no block, but a call of that subroutine.
    pub callee: Option<usize>,
}

pub struct Node {
    pub place: Place,
    pub bundles: u32,
    pub device: Option<DeviceUse>,
    pub edges: Vec<Edge>,
    /// Whether it has been seen to return from the subroutine.
    pub returns: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: usize,
    /// The stacks' depths on this edge. Only for the root may they differ from the node's own, and
    /// the region then starts again from the new depths.
    pub depths: Depths,
    pub count: u32,
}

pub struct Graph {
    pub root: Root,
    pub nodes: Vec<Node>,
    pub inlined: Vec<Inlined>,
    /// The bundles of all the nodes.
    pub size: u32,
    /// Whether there is more to it than when it was last compiled.
    pub has_grown: bool,
    /// Whether it has been refused a node for its size.
    pub is_full: bool,
    root_within: Option<usize>,
    node_index: FxHashMap<(Cell, Option<usize>), Vec<usize>>,
    inlined_index: FxHashMap<(Option<usize>, Frame), usize>,
}

impl Graph {
    pub fn new(root: Root) -> Self {
        let frames = root.frames.clone();
        let mut graph = Self {
            root,
            nodes: Vec::new(),
            inlined: Vec::new(),
            size: 0,
            has_grown: false,
            is_full: false,
            root_within: None,
            node_index: FxHashMap::default(),
            inlined_index: FxHashMap::default(),
        };
        for frame in frames {
            graph.root_within = Some(graph.inline(graph.root_within, frame, None));
        }
        graph
    }

    pub fn root_place(&self) -> Place {
        Place { ip: self.root.ip, within: self.root_within, depths: [0; _], callee: None }
    }

    pub fn inline(&mut self, within: Option<usize>, frame: Frame, word: Option<Cell>) -> usize {
        *self.inlined_index.entry((within, frame)).or_insert_with(|| {
            self.inlined.push(Inlined { frame, within, word });
            self.inlined.len() - 1
        })
    }

    /// The innermost of the calls whose return addresses outlast this depth of the address stack.
    pub fn unwind(&self, mut within: Option<usize>, nesting: i32) -> Option<usize> {
        while let Some(call) = within.filter(|&call| self.inlined[call].frame.slot >= nesting) {
            within = self.inlined[call].within;
        }
        within
    }

    /// The nodes that differ from this place in their depths at most.
    pub fn variants(&self, place: Place) -> &[usize] {
        self.node_index.get(&(place.ip, place.within)).map_or(&[], |nodes| nodes)
    }

    pub fn add_node(&mut self, place: Place, bundles: u32, device: Option<DeviceUse>) -> usize {
        self.node_index.entry((place.ip, place.within)).or_default().push(self.nodes.len());
        self.nodes.push(Node { place, bundles, device, edges: Vec::new(), returns: false });
        self.size += bundles;
        self.has_grown = true;
        self.nodes.len() - 1
    }

    /// Counts one more passage along an edge, which may be new.
    pub fn pass(&mut self, from: usize, to: usize, depths: Depths) {
        let edges = &mut self.nodes[from].edges;
        match edges.iter_mut().find(|edge| edge.to == to && edge.depths == depths) {
            Some(edge) => edge.count += 1,
            None => {
                edges.push(Edge { to, depths, count: 1 });
                self.has_grown = true;
            }
        }
    }

    pub fn restarts(&self, edge: &Edge) -> bool {
        edge.depths != self.nodes[edge.to].place.depths
    }

    /// The word whose inlined copies take the most room, for a graph that has become too large.
    pub fn bulkiest_word(&self) -> Option<Cell> {
        /// A word that runs code from further on than this was handed that code, as a combinator is,
        /// and would be slow as a subroutine.
        const LONGEST_WORD: Cell = 1024;
        // For each inlined call, its bundles and the highest address among them.
        let mut extents = vec![(0, 0); self.inlined.len()];
        for node in &self.nodes {
            for call in std::iter::successors(node.place.within, |&call| self.inlined[call].within)
            {
                let (size, highest) = extents[call];
                extents[call] = (size + node.bundles, node.place.ip.max(highest));
            }
        }
        let mut sizes = FxHashMap::<Cell, u32>::default();
        for (call, (size, highest)) in self.inlined.iter().zip(extents) {
            let is_apt = |word: &Cell| highest - word < LONGEST_WORD && size < self.size / 4 * 3;
            if let Some(word) = call.word.filter(is_apt) {
                // A call costs about as much as this many inlined bundles, so small words stay.
                *sizes.entry(word).or_default() += size.saturating_sub(24);
            }
        }
        let bulkiest = sizes.into_iter().max_by_key(|&(word, size)| (size, word));
        bulkiest.filter(|&(_, size)| size > self.size / 16).map(|(word, _)| word)
    }
}
