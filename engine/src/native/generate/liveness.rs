//! Finding out which values are used, and where each is used for the last time.

use crate::native::ir::{BlockId, Ending, ExitId, Graph, Id, Instruction, Operand, Operation};

pub struct Liveness {
    pub is_used: Vec<bool>,
    /// By block: the values that it or its branches need, of those that it starts with.
    pub needed: Vec<Vec<Id>>,
    /// By block: each value that an instruction is the last to use, after that instruction's place.
    /// The block's first instruction comes last.
    pub last_uses: Vec<Vec<(usize, Id)>>,
}

impl Liveness {
    pub fn of(graph: &Graph) -> Self {
        let is_used = used_values(graph);
        let (mut needed, mut last_uses) = (Vec::new(), Vec::new());
        needed.resize(graph.blocks.len(), Vec::new());
        last_uses.resize(graph.blocks.len(), Vec::new());
        for &index in graph.order.iter().rev() {
            let (block, mut live) = (&graph.blocks[index], Vec::new());
            let mut add = |id| _ = insert(&mut live, id);
            ending_uses(graph, &block.ending, &mut add);
            match &block.ending {
                Ending::Branch(_, sides) => {
                    sides.iter().flat_map(|&side| &needed[side]).copied().for_each(add);
                }
                Ending::Jump(target, arguments) => {
                    for (_, argument) in used_arguments(graph, &is_used, *target, arguments) {
                        argument.rename(&mut add);
                    }
                }
                _ => {}
            }
            for (place, &instruction) in block.instructions.iter().enumerate().rev() {
                if let Instruction::Define(id, _) = instruction {
                    if !is_used[id.index()] {
                        continue;
                    }
                    live.retain(|&other| other != id);
                }
                instruction_uses(graph, instruction, |id| {
                    if insert(&mut live, id) {
                        last_uses[index].push((place, id));
                    }
                });
            }
            needed[index] = live;
        }
        Self { is_used, needed, last_uses }
    }
}

/// Each parameter of a block that is used, with its argument.
pub fn used_arguments<'a>(
    graph: &'a Graph,
    is_used: &'a [bool],
    target: BlockId,
    arguments: &'a [Operand],
) -> impl Iterator<Item = (Id, Operand)> + Clone + 'a {
    let pairs = graph.blocks[target].parameters.iter().copied().zip(arguments.iter().copied());
    pairs.filter(|(parameter, _)| is_used[parameter.index()])
}

fn insert(set: &mut Vec<Id>, id: Id) -> bool {
    let is_new = !set.contains(&id);
    set.extend(is_new.then_some(id));
    is_new
}

/// The values that some effect depends on.
fn used_values(graph: &Graph) -> Vec<bool> {
    let mut is_used = vec![false; graph.values.len()];
    let mut found = Vec::new();
    // By parameter, the values that are passed for it.
    let mut passed: Vec<(Id, Id)> = Vec::new();
    for block in &graph.blocks {
        for &instruction in &block.instructions {
            match instruction {
                Instruction::Define(id, Operation::Stride(_)) => found.push(id),
                Instruction::Define(..) => {}
                _ => instruction_uses(graph, instruction, |id| found.push(id)),
            }
        }
        ending_uses(graph, &block.ending, |id| found.push(id));
        if let Ending::Jump(target, arguments) = &block.ending {
            for (&parameter, argument) in graph.blocks[*target].parameters.iter().zip(arguments) {
                argument.rename(|id| passed.push((parameter, id)));
            }
        }
    }
    passed.sort_unstable_by_key(|(parameter, _)| parameter.0);
    while let Some(id) = found.pop() {
        if std::mem::replace(&mut is_used[id.index()], true) {
            continue;
        }
        if let Operation::Parameter = graph.operation(id).rename(|operand| found.push(operand)) {
            let from_first = &passed[passed.partition_point(|(parameter, _)| parameter.0 < id.0)..];
            found.extend(from_first.iter().take_while(|it| it.0 == id).map(|it| it.1));
        }
    }
    is_used
}

/// Visits the values that an instruction needs in registers.
pub fn operands(instruction: Instruction, mut visit: impl FnMut(Id)) {
    match instruction {
        Instruction::Define(_, operation) => _ = operation.rename(visit),
        Instruction::Store(place, value) => _ = (place.rename(&mut visit), value.rename(visit)),
        Instruction::Guard(check, _) => _ = check.rename(visit),
        Instruction::MovePointer(..) | Instruction::Spend(_) | Instruction::Cut => {}
    }
}

fn instruction_uses(graph: &Graph, instruction: Instruction, mut visit: impl FnMut(Id)) {
    operands(instruction, &mut visit);
    if let Instruction::Guard(_, exit) = instruction {
        exit_uses(graph, exit, visit);
    }
}

/// Visits the values that an ending uses, but for the arguments of a jump.
fn ending_uses(graph: &Graph, ending: &Ending, mut visit: impl FnMut(Id)) {
    match *ending {
        Ending::Open | Ending::Jump(..) => {}
        Ending::Branch(test, _) => _ = test.rename(visit),
        Ending::Exit(exit) => exit_uses(graph, exit, visit),
        Ending::Call { target, top, .. } | Ending::Leave { target, top } => {
            _ = (target.rename(&mut visit), top.rename(visit));
        }
        Ending::Return { top } => _ = top.rename(visit),
    }
}

fn exit_uses(graph: &Graph, exit: ExitId, mut visit: impl FnMut(Id)) {
    for slot in &graph.exits[exit].snapshot.slots {
        slot.value.rename(&mut visit);
    }
}
