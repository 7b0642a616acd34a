//! What each opcode does to the stacks of a path.

use nga_host::Cell;
use nga_host::internal::Opcode;
use retro_source::regions::KERNEL_END;

use super::behaviour::{Behaviour, Obstacle, Store};
use super::devices::{self, FAILING_SLOT, Operation};
use super::effect::Effect;
use super::memory::DIRECTORY;
use super::path::{End, Path, Step};
use super::stacks::Stacks;
use super::value::{Origin, Value};
use super::walk::Walk;

/// The queries for the depth of the data stack and of the address stack.
const DEPTH: Cell = -1;
const NESTING: Cell = -2;

impl Walk<'_, '_> {
    pub fn execute(&mut self, path: &mut Path, opcode: Opcode) -> Step {
        let stacks = &mut path.stacks;
        match opcode {
            Opcode::Nop => {}
            Opcode::Literal => {
                let literal = self.next_cell(path)?;
                path.stacks.push(Value::Number(literal));
            }
            Opcode::Dup => {
                let top = stacks.peek(0);
                stacks.push(top);
            }
            Opcode::Drop => _ = stacks.pop(),
            Opcode::Swap => {
                let (y, x) = (stacks.pop(), stacks.pop());
                stacks.data.extend([y, x]);
            }
            Opcode::Push => {
                let held = (stacks.pop(), self.site(path));
                path.stacks.address.push(held);
            }
            Opcode::Pop => {
                let (value, _) = stacks.pop_address();
                stacks.push(value);
            }
            Opcode::Jump
            | Opcode::Call
            | Opcode::CallIf
            | Opcode::Return
            | Opcode::ReturnIfZero => {
                return self.transfer(path, opcode);
            }
            Opcode::Fetch => self.fetch(stacks),
            Opcode::Store => {
                let (address, value) = (stacks.pop(), stacks.pop());
                if let Some(variable) = address.number() {
                    self.store(path, value, Some(variable));
                }
            }
            Opcode::Divide => self.divide(stacks),
            Opcode::Halt => return Err(End::Stopped),
            Opcode::CountDevices => self.change(stacks, Effect::of_data(0, 1)),
            Opcode::QueryDevice => self.change(stacks, Effect::of_data(1, 2)),
            Opcode::InvokeDevice => return self.invoke(stacks),
            _ => {
                let (y, x) = (stacks.pop(), stacks.pop());
                let is_own = self.extent.contains(&path.ip);
                stacks.push(match is_own && self.mangles_code(opcode, x, y) {
                    true => self.ids.unknown(Origin::Mangled),
                    false => Value::combine(opcode, x, y, &mut self.ids),
                });
            }
        }
        Ok(())
    }

    /// Takes values away, and leaves unknown ones.
    pub fn change(&mut self, stacks: &mut Stacks, effect: Effect) {
        for _ in 0..effect.data.takes {
            stacks.pop();
        }
        stacks.data.extend((0..effect.data.leaves).map(|_| self.ids.unknown(Origin::Other)));
        stacks.float = stacks.float.then(effect.float);
    }

    /// Whether an opcode makes nonsense of the address of some code. Adding to one may lead into
    /// it, and masking one with a flag may choose it.
    fn mangles_code(&self, opcode: Opcode, x: Value, y: Value) -> bool {
        let [first, second] = [x, y].map(|it| {
            it.number().is_some_and(|n| n >= KERNEL_END as Cell && self.effects.starts_code(n))
        });
        match opcode {
            Opcode::Multiply | Opcode::Divide => first || second,
            Opcode::Subtract => second,
            Opcode::Add | Opcode::And | Opcode::Or => first && second,
            _ => false,
        }
    }

    fn divide(&mut self, stacks: &mut Stacks) {
        let (y, x) = (stacks.pop(), stacks.pop());
        if self.mangles_code(Opcode::Divide, x, y) {
            return stacks.data.extend([(); 2].map(|()| self.ids.unknown(Origin::Mangled)));
        }
        match x.number().zip(y.number()).filter(|&(_, y)| y != 0) {
            Some((x, y)) => {
                stacks.data.extend([x.wrapping_rem(y), x.wrapping_div(y)].map(Value::Number))
            }
            None => self.change(stacks, Effect::of_data(0, 2)),
        }
    }

    /// A word is taken to run while nothing is being compiled.
    fn fetch(&mut self, stacks: &mut Stacks) {
        let address = stacks.pop();
        if let Some(value) = self.recall(stacks, address) {
            return stacks.push(value);
        }
        let memory = &self.effects.memory;
        let present = |address| memory.at(address).map_or(Origin::Other, Origin::Directory);
        let origin = match (address.number(), address.origin()) {
            (Some(address), _) if Some(address) == memory.compiler => {
                return stacks.push(Value::Number(0));
            }
            (Some(query @ (DEPTH | NESTING)), _) => {
                self.found.measures |= query == DEPTH;
                self.found.measures_nesting |= query == NESTING;
                Origin::Other
            }
            (Some(address), _) if DIRECTORY.contains(&address) => present(address),
            (Some(address), _) => {
                stacks.device = memory.device_of_variable(address).or(stacks.device);
                memory
                    .at(address)
                    .filter(|_| address < memory.standard_end)
                    .map_or(Origin::Other, Origin::Vector)
            }
            (None, Origin::Directory(address)) => present(address),
            (None, _) => Origin::Other,
        };
        stacks.push(self.ids.unknown(origin));
    }

    /// What this path has stored at an address, if that may be a quotation. Some kernels choose
    /// between two by fetching from one of two cells.
    fn recall(&mut self, stacks: &Stacks, address: Value) -> Option<Value> {
        let [first, second] = address.choices()?.map(|it| stacks.variable(it));
        match (first?, second?, address.test()) {
            (Value::Number(unless_zero), Value::Number(if_zero), Some(test)) => {
                Some(Value::either(test, unless_zero, if_zero))
            }
            (value @ Value::Number(n), _, None) => self.effects.starts_code(n).then_some(value),
            _ => Some(self.ids.unknown(Origin::FromInput)),
        }
    }

    /// Notes what is put in a variable, or in a new word if there is none.
    pub fn store(&mut self, path: &mut Path, value: Value, variable: Option<Cell>) {
        let store = Store { site: self.site(path), variable };
        let Behaviour { temporaries, stored_inputs, .. } = &mut self.found;
        match value.origin() {
            _ if path.passed.is_some() => {}
            Origin::Temporary if !temporaries.contains(&store) => temporaries.push(store),
            Origin::Input(index) if !stored_inputs.contains(&(index, store)) => {
                stored_inputs.push((index, store));
            }
            _ => {}
        }
        let Some(variable) = variable else { return };
        path.stacks.variables.retain(|it| it.0 != variable);
        match value {
            Value::Number(n) if variable < KERNEL_END as Cell || self.effects.starts_code(n) => {
                path.stacks.variables.push((variable, value));
            }
            Value::Unknown { origin: Origin::Input(index), .. } => {
                path.stacks.variables.push((variable, Value::input(index)));
            }
            _ => {}
        }
    }

    fn invoke(&mut self, stacks: &mut Stacks) -> Step {
        let (slot, memory) = (stacks.pop(), &self.effects.memory);
        let device = match (slot.number(), slot.origin()) {
            (Some(FAILING_SLOT), _) => return Err(End::Stopped),
            (Some(slot), _) => memory.device_in_slot(slot),
            (None, Origin::Slot(kind)) => memory.device_of_type(kind),
            (None, Origin::Input(_)) => return Err(End::Blocked(Obstacle::Operation)),
            (None, _) => stacks.device.take(),
        };
        let device = device.ok_or(End::Blocked(Obstacle::Device))?;
        let operation = match devices::only_operation(device) {
            Some(operation) => Some(operation),
            None => {
                let number = stacks.pop().number().ok_or(End::Blocked(Obstacle::Operation))?;
                devices::operation(device, number)
            }
        };
        match operation.ok_or(End::Blocked(Obstacle::Device))? {
            Operation::Plain(effect) => self.change(stacks, effect),
            Operation::Test(effect) => {
                self.change(stacks, effect);
                stacks.pop();
                stacks.push(self.ids.flag());
            }
            Operation::Measure => {
                self.found.measures = true;
                self.change(stacks, Effect::of_data(0, 1));
            }
            Operation::Stop => return Err(End::Stopped),
        }
        Ok(())
    }
}
