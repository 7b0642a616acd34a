//! Which nodes of a graph are compiled, and in what order.

use std::cmp::Reverse;

use super::graph::{Edge, Graph, ROOT};

pub struct Order {
    /// Each node comes after all that lead to it, but for those that close a loop.
    pub nodes: Vec<usize>,
    /// For each node, its edges to nodes that are compiled, with the most used first.
    pub edges: Vec<Vec<Edge>>,
    /// For each node, whether an edge leads back to it.
    pub is_loop_head: Vec<bool>,
    /// For each node, the most bundles that can run from there before the fuel is next tested.
    pub ahead: Vec<u32>,
}

impl Order {
    /// A trace ends somewhere, often in code that runs only once. Unless `keeps_all`, the nodes
    /// that lead to no loop and no return are left to the interpreter.
    pub fn of(graph: &Graph, keeps_all: bool) -> Self {
        let mut edges: Vec<_> = graph.nodes.iter().map(|node| node.edges.clone()).collect();
        edges.iter_mut().for_each(|edges| edges.sort_by_key(|edge| Reverse(edge.count)));
        let finished = post_order(graph, &edges);
        let mut rank = vec![0; edges.len()];
        finished.iter().enumerate().for_each(|(index, &node)| rank[node] = index);

        let mut is_loop_head = vec![false; edges.len()];
        let mut is_kept = vec![false; edges.len()];
        let mut ahead = vec![0; edges.len()];
        for &node in &finished {
            let goes_back = |edge: &Edge| rank[edge.to] >= rank[node];
            edges[node].retain(|edge| goes_back(edge) || is_kept[edge.to]);
            let is_useful = !edges[node].is_empty() || graph.nodes[node].returns;
            is_kept[node] = is_useful || keeps_all;
            for edge in &edges[node] {
                if !goes_back(edge) {
                    ahead[node] = ahead[node].max(ahead[edge.to]);
                } else if !graph.restarts(edge) {
                    is_loop_head[edge.to] = true;
                }
            }
            ahead[node] += graph.nodes[node].bundles;
        }
        let nodes = finished.into_iter().rev().filter(|&node| is_kept[node]).collect();
        Self { nodes, edges, is_loop_head, ahead }
    }
}

/// The nodes in the order in which a depth-first search from the root is done with them.
fn post_order(graph: &Graph, edges: &[Vec<Edge>]) -> Vec<usize> {
    let (mut finished, mut path) = (Vec::new(), Vec::new());
    let mut is_seen = vec![false; edges.len()];
    if !graph.nodes.is_empty() {
        is_seen[ROOT] = true;
        path.push((ROOT, edges[ROOT].iter().rev()));
    }
    while let Some((node, rest)) = path.last_mut() {
        match rest.find(|edge| !is_seen[edge.to]) {
            Some(edge) => {
                is_seen[edge.to] = true;
                path.push((edge.to, edges[edge.to].iter().rev()));
            }
            None => {
                finished.push(*node);
                path.pop();
            }
        }
    }
    finished
}
