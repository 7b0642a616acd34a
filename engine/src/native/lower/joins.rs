//! Where paths meet: several edges into one node, and the heads of loops.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block};

use super::emitter::type_of;
use super::pass::{Carried, LoopHead, Parameters, Pass};
use super::state::{Fuel, Slot, State};
use super::value::Value;
use crate::native::stacks::STACKS;

impl Pass<'_> {
    /// Goes on from all of these blocks at once, knowing what they all know.
    pub fn join(&mut self, mut arrivals: Vec<(Block, State)>) {
        if let [_] = arrivals[..] {
            let (block, state) = arrivals.remove(0);
            self.state = state;
            return self.emit.switch(block);
        }
        let states: Vec<_> = arrivals.iter().map(|(_, state)| state).collect();
        let (mut joined, parameters) = common_knowledge(&states);
        let block = self.emit.block(joined.is_cold);
        // The path that has spent least need not touch the fuel.
        let spent = states.iter().map(|state| state.fuel.spent).min().unwrap_or(0);
        self.take_parameters(block, &mut joined, &parameters, spent);
        for (from, state) in arrivals {
            self.state = state;
            self.emit.switch(from);
            self.pass_parameters(block, &parameters, spent);
        }
        self.state = joined;
        self.emit.switch(block);
    }

    fn take_parameters(&mut self, block: Block, state: &mut State, slots: &Parameters, spent: u32) {
        state.fuel = Fuel { register: self.emit.parameter(block, I64), spent };
        for &(stack, slot) in slots {
            let value = Value::Held(self.emit.parameter(block, type_of(stack)));
            *state.stacks[stack].slot(slot) = Slot { value: Some(value), stored: None };
        }
    }

    fn pass_parameters(&mut self, block: Block, slots: &Parameters, spent: u32) {
        self.state.fuel.spent -= spent;
        let mut arguments: Vec<ir::Value> = vec![self.fuel()];
        for &(stack, slot) in slots {
            let value = self.value_in(stack, slot);
            arguments.push(self.emit.register(value));
        }
        self.emit.jump(block, &arguments);
    }

    fn carried(&self, node: usize, stack: usize, slot: i32) -> Carried {
        self.hints.carried.get(&(node, stack, slot)).copied().unwrap_or(Carried::AsConstant)
    }

    fn loop_parameters(&self, node: usize) -> Parameters {
        let in_registers = self.hints.carried.iter().filter(|hint| *hint.1 == Carried::InRegister);
        let of_node = in_registers.map(|(&key, _)| key).filter(|key| key.0 == node);
        let mut parameters: Vec<_> = of_node.map(|(_, stack, slot)| (stack, slot)).collect();
        parameters.sort_unstable();
        parameters
    }

    /// Starts a loop at the current node. Only what the loop changes stays in registers, which
    /// keeps both the loop and its exits short.
    pub fn open_loop(&mut self) {
        let parameters = self.loop_parameters(self.node);
        let mut head = self.state.clone();
        for stack in 0..STACKS {
            for slot in head.stacks[stack].known() {
                let is_constant =
                    head.stacks[stack].get(slot).value.is_some_and(Value::is_constant);
                match self.carried(self.node, stack, slot) {
                    Carried::AsConstant if is_constant => {
                        head.stacks[stack].slot(slot).stored = None
                    }
                    Carried::InRegister => {}
                    _ => {
                        self.save(stack, slot);
                        *head.stacks[stack].slot(slot) = Slot::default();
                    }
                }
            }
            head.stacks[stack].keep_constants();
        }
        head.forget_memory();
        head.checked.clear();
        head.is_cold = false;
        let block = self.emit.block(false);
        self.take_parameters(block, &mut head, &parameters, 0);
        self.pass_parameters(block, &parameters, 0);
        self.emit.switch(block);
        self.state = head.clone();
        self.loop_heads.insert(self.node, LoopHead { block, state: head, parameters });
        self.guard_fuel(self.node);
    }

    /// Jumps back to the head of a loop, and notes each slot that is not as the head assumes.
    pub fn close_loop(&mut self, node: usize) {
        let head = &self.loop_heads[&node];
        for (number, (assumed, stack)) in
            head.state.stacks.iter().zip(&self.state.stacks).enumerate()
        {
            for slot in assumed.known().start.min(stack.known().start)..stack.depth {
                let (assumed, actual) = (assumed.get(slot).value, stack.get(slot));
                let needed = match assumed {
                    Some(Value::Held(_)) => continue,
                    Some(_) if assumed == actual.value => continue,
                    _ if actual.unsaved().is_some() => Carried::InRegister,
                    Some(_) => Carried::InMemory,
                    None => continue,
                };
                let hint = self.hints.carried.entry((node, number, slot)).or_insert(needed);
                *hint = needed.max(*hint);
                self.hints.are_new = true;
            }
        }
        let (block, parameters) = (head.block, head.parameters.clone());
        self.pass_parameters(block, &parameters, 0);
    }
}

/// What holds on all of several paths, and the slots whose values must be passed along.
fn common_knowledge(states: &[&State]) -> (State, Parameters) {
    let (mut joined, mut parameters) = (states[0].clone(), Vec::new());
    for (number, stack) in joined.stacks.iter_mut().enumerate() {
        let stacks = || states.iter().map(|state| &state.stacks[number]);
        let first = stacks().map(|stack| stack.known().start).min().unwrap_or(0);
        for slot in first..stack.depth {
            let (ours, slots) = (stack.get(slot), || stacks().map(|stack| stack.get(slot)));
            if slots().all(|theirs| theirs.value == ours.value) {
                if slots().any(|theirs| theirs.stored != ours.stored) {
                    stack.slot(slot).stored = None;
                }
            } else if slots().all(|theirs| theirs.unsaved().is_none()) {
                *stack.slot(slot) = Slot::default();
            } else {
                parameters.push((number, slot));
            }
        }
        stacks().for_each(|other| stack.agree_above(other));
    }
    joined.variables.retain(|it| states.iter().all(|state| state.variables.contains(it)));
    joined.checked.retain(|it| states.iter().all(|state| state.checked.contains(it)));
    joined.checkpoint = None;
    joined.is_cold = states.iter().all(|state| state.is_cold);
    (joined, parameters)
}
