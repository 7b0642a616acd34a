//! Joining the paths that have come to one place.

use std::mem;

use super::path::{Path, Slot, Value, Variable};
use super::translator::Translator;
use crate::native::ir::{BlockId, Instruction, Stack};

/// The block in which paths meet, and for each of its parameters the value on each path.
struct Join {
    block: BlockId,
    parameters: Vec<(Vec<Value>, Value)>,
}

impl Translator<'_> {
    /// Makes one path of several, and goes on with it.
    pub fn join(&mut self, mut paths: Vec<Path>) {
        if let [only] = &mut paths[..] {
            self.path = mem::take(only);
            return;
        }
        let mut join = Join { block: self.output.graph.new_block(), parameters: Vec::new() };
        let mut joined = common_ground(&paths);
        joined.block = join.block;
        for stack in Stack::ALL {
            let count = paths.iter().map(|path| path[stack].slots.len()).max().unwrap_or(0);
            for above in (0..count).rev() {
                let slots = || paths.iter().map(|path| path[stack].slot(above));
                let value = self.join_values(&mut join, slots().map(|slot| slot.value));
                let is_stored = value.is_none() || slots().all(|slot| slot.is_stored);
                joined[stack].slots.push(Slot { value, is_stored });
            }
        }
        for &Variable { address, .. } in &paths[0].variables {
            let each =
                || paths.iter().map(|path| path.variables.iter().find(|it| it.address == address));
            if let Some(value) = self.join_values(&mut join, each().map(|it| Some(it?.value))) {
                let was_loaded = each().flatten().any(|it| it.was_loaded);
                let was_stored = each().flatten().any(|it| it.was_stored);
                joined.variables.push(Variable { address, value, was_loaded, was_stored });
            }
        }
        for (index, path) in paths.into_iter().enumerate() {
            self.path = path;
            self.conform_to(&joined);
            if self.path.debt > joined.debt {
                self.emit(Instruction::Spend(self.path.debt - joined.debt));
            }
            let arguments: Vec<_> = join.parameters.iter().map(|(each, _)| each[index]).collect();
            self.jump_to_block(join.block, &arguments);
        }
        self.path = joined;
    }

    /// The constant that all paths have, or a parameter. It is none if some path has no value.
    fn join_values(
        &mut self,
        join: &mut Join,
        values: impl Iterator<Item = Option<Value>> + Clone,
    ) -> Option<Value> {
        let first = values.clone().next()??;
        if first.constant().is_some()
            && values.clone().all(|it| it.map(Value::plain) == Some(first.plain()))
        {
            return Some(first);
        }
        let values: Vec<Value> = values.collect::<Option<_>>()?;
        if let Some(&(_, same)) = join.parameters.iter().find(|(each, _)| *each == values) {
            return Some(same);
        }
        let graph = &mut self.output.graph;
        let is_float = matches!(first, Value::Held(id) if graph.values[id.index()].is_float);
        let parameter = Value::Held(graph.new_parameter(join.block, is_float));
        join.parameters.push((values, parameter));
        Some(parameter)
    }

    /// Stores what `other` expects in memory, and moves the pointers to where it has them.
    pub fn conform_to(&mut self, other: &Path) {
        for stack in Stack::ALL {
            for above in 0..self.path[stack].slots.len() {
                if other[stack].slot(above).is_stored {
                    self.store_slot(stack, above);
                }
            }
            self.move_pointer(stack, other[stack].top);
        }
    }
}

/// What holds on all the paths, but for their values.
fn common_ground(paths: &[Path]) -> Path {
    let Path { ip, debt, loop_level, .. } = paths[0];
    let mut joined = Path { ip, debt, loop_level, ..Path::default() };
    for stack in Stack::ALL {
        // With the highest top, each pointer can only move down, and so keeps its margin.
        joined[stack].top = paths.iter().map(|path| path[stack].top).max().unwrap_or(0);
        joined[stack].least_depth = paths.iter().map(|it| it[stack].least_depth).min().unwrap_or(0);
    }
    for path in paths {
        joined.debt = joined.debt.min(path.debt);
        joined.unchecked = joined.unchecked.max(path.unchecked);
        joined.calls = joined.calls.max(path.calls);
        joined.loops = joined.loops.max(path.loops);
    }
    joined
}
