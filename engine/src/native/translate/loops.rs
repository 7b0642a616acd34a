//! The heads of loops.
//!
//! The first pass starts a loop with everything in memory but the xts and return addresses, and sees
//! what a turn has at hand when it ends. The next pass keeps that in registers from turn to turn, and
//! checks the depths of the stacks once, before the loop.

use super::path::{Path, Slot, Value, Variable};
use super::translator::{Ended, Flow, JoinKey, LoopPlan, Translator};
use crate::native::ir::Stack;

/// The most values of one stack that a loop keeps in registers.
const MOST_CARRIED: usize = 6;
/// Variables get registers only while the loop keeps fewer cells than this in them.
const REGISTERS: usize = 6;
/// A loop whose address stack keeps changing is left after so many different depths.
const MOST_LEVELS: usize = 2;

impl Translator<'_> {
    /// Starts a loop at the current position, or ends a turn of the one that starts there.
    pub fn reach_loop_head(&mut self) -> Flow {
        let key = self.join_key();
        if let Some(head) = self.heads.remove(&key) {
            self.end_turn(&key, &head);
            self.heads.insert(key, head);
            return Err(Ended);
        }
        let levels = self.heads.range((key.0.clone(), i32::MIN)..=(key.0.clone(), i32::MAX));
        if levels.count() >= MOST_LEVELS {
            return Err(self.jump_to_unit());
        }
        if self.path.unchecked > self.source.tuning.fuel_reserve / 4 {
            self.check_fuel(0);
        }
        // A loop that has no plan gets one from this pass.
        self.needs_another_pass |= !self.plans.contains_key(&key);
        let plan = self.plans.remove(&key).unwrap_or_default();
        let head = self.plan_head(&plan);
        self.enter_head(&head);
        self.path = head.clone();
        self.add_door();
        self.plans.insert(key.clone(), plan);
        self.heads.insert(key, head);
        Ok(())
    }

    /// The state in which each turn starts.
    fn plan_head(&mut self, plan: &LoopPlan) -> Path {
        let mut head = self.path.clone();
        head.start_tree(self.output.graph.new_block());
        head.loops += 1;
        head.loop_level = head.loop_level.or(Some(head[Stack::Address].top));
        for stack in Stack::ALL {
            let entry_depth = head[stack].least_depth;
            let reach = match self.source.request.is_cautious {
                true => entry_depth,
                false => entry_depth.max(plan.reach[stack as usize]),
            };
            if plan.pass.is_some() {
                head[stack].least_depth = plan.least_depths[stack as usize].min(reach);
            }
            let carried = plan.carried[stack as usize];
            let count = head[stack].slots.len().max((u8::BITS - carried.leading_zeros()) as usize);
            for above in 0..count {
                let slot = head[stack].slot_mut(above);
                if self.is_worth_knowing(*slot) && !plan.varying.contains(&(stack, above)) {
                    slot.is_stored |= plan.stores_constants && stack == Stack::Address;
                } else if above < MOST_CARRIED && carried >> above & 1 == 1 && reach > above as i32
                {
                    let id = self.output.graph.new_parameter(head.block, stack.holds_floats());
                    *head[stack].slot_mut(above) =
                        Slot { value: Some(Value::Held(id)), is_stored: false };
                } else {
                    *slot = Slot::IN_MEMORY;
                    continue;
                }
                head[stack].least_depth = head[stack].least_depth.max(above as i32 + 1);
            }
        }
        let slots = head[Stack::Data].slots.iter().chain(&head[Stack::Address].slots);
        let carried = slots.filter(|slot| matches!(slot.value, Some(Value::Held(_)))).count();
        let usable = |address: &&_| {
            !self.lessons.is_aliased(**address) && !self.lessons.steady.contains(address)
        };
        let variables = plan.variables.iter().filter(usable);
        for &address in variables.take(REGISTERS.saturating_sub(carried)) {
            let value = Value::Held(self.output.graph.new_parameter(head.block, false));
            head.variables.push(Variable { address, value, was_loaded: true, was_stored: false });
        }
        head
    }

    fn is_worth_knowing(&self, slot: Slot) -> bool {
        match slot.value {
            Some(Value::Return(..)) => true,
            Some(Value::Known(n)) => self.source.code.is_xt(n),
            _ => false,
        }
    }

    fn end_turn(&mut self, key: &JoinKey, head: &Path) {
        let mut plan = self.plans.remove(key).unwrap_or_default();
        for stack in Stack::ALL {
            for (above, slot) in head[stack].slots.iter().rev().enumerate() {
                let constant = self.path[stack].slot(above).constant();
                if slot.constant().is_some_and(|expected| constant != Some(expected)) {
                    plan.varying.push((stack, above));
                    self.needs_another_pass = true;
                }
            }
        }
        if plan.pass.is_none_or(|pass| pass == self.pass) {
            self.learn_from_turn(&mut plan, head);
            self.needs_another_pass = true;
        }
        self.plans.insert(key.clone(), plan);
        self.check_fuel(head.debt);
        self.enter_head(head);
    }

    fn learn_from_turn(&self, plan: &mut LoopPlan, head: &Path) {
        let is_first = plan.pass.replace(self.pass).is_none();
        let has_call = self.path.calls > head.calls;
        for stack in Stack::ALL {
            let (now, index) = (&self.path[stack], stack as usize);
            // What a turn leaves on a stack is not there before the first.
            let depth = now.least_depth - (now.top - head[stack].top).max(0);

            plan.reach[index] = if is_first { depth } else { depth.min(plan.reach[index]) };
            for above in 0..MOST_CARRIED {
                plan.carried[index] |= u8::from(now.slot(above).value.is_some()) << above;
            }
            let depth = if has_call && stack != Stack::Address { 0 } else { depth };
            let least = &mut plan.least_depths[index];
            *least = if is_first { depth } else { depth.min(*least) };
        }
        plan.stores_constants |= has_call;
        if !has_call && self.path.loops == head.loops {
            let read = self.path.variables.iter().filter(|variable| variable.was_loaded);
            for variable in read {
                // One that each turn changes gains most, so it goes first.
                let place = if variable.was_stored { 0 } else { plan.variables.len() };
                if !plan.variables.contains(&variable.address) {
                    plan.variables.insert(place, variable.address);
                }
            }
        }
    }

    /// Brings the path into the state of a head, and jumps there.
    fn enter_head(&mut self, head: &Path) {
        for stack in Stack::ALL {
            self.need(stack, head[stack].least_depth);
        }
        for stack in Stack::OF_VALUES {
            self.check_room(stack, head[stack].top);
        }
        let mut arguments = Vec::new();
        for stack in Stack::ALL {
            for (above, slot) in head[stack].slots.iter().rev().enumerate() {
                if let Some(Value::Held(_)) = slot.value {
                    arguments.push(self.load_slot(stack, above));
                }
            }
        }
        arguments.extend(head.variables.iter().map(|it| self.read_variable(it.address)));
        self.conform_to(head);
        self.jump_to_block(head.block, &arguments);
    }
}
