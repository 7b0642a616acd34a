//! The way that a strip takes through the code: its bundles, jumps, calls and returns.

use std::convert::Infallible;

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::batch::{Batch, Ended, Flow, Material, Sideline};
use super::cache::Value;
use super::visit::Exit;
use crate::fused::needs;
use crate::native::bundle;
use crate::native::ir::Operand::{self, Constant};
use crate::native::ir::Stack::{self, Address, Data};
use crate::native::ir::{Binary, Check, Relation, Test};

/// The most bundles whose needs are checked at once.
const LONGEST_STRETCH: usize = 12;
/// A strip runs through a call only if the word returns within so many bundles.
const SHORT_WORD: usize = 10;

impl Material<'_> {
    /// The bundle at an address, if a strip can stand for it.
    pub fn bundle(&self, address: Cell) -> Option<Cell> {
        let is_ready = self.code.has_run(address) && self.watch != Some(address);
        let bundle = self.code.cell(address).filter(|_| is_ready)?;
        let (mut literals, mut devices) = (0, 0);
        for opcode in bundle::opcodes(bundle) {
            match opcode {
                Opcode::Literal => literals += 1,
                Opcode::InvokeDevice => devices += 1,
                Opcode::CountDevices | Opcode::QueryDevice => return None,
                _ => {}
            }
        }
        let is_whole = self.code.cell(address + literals).is_some();
        (is_whole && devices <= 1 && bundle::is_translatable(bundle)).then_some(bundle)
    }

    /// The bundles that lie one after another from an address.
    fn bundles_from(&self, mut address: Cell) -> impl Iterator<Item = Cell> {
        std::iter::from_fn(move || {
            let bundle = self.bundle(address)?;
            address += bundle::cells(bundle);
            Some(bundle)
        })
    }

    fn is_short_word(&self, address: Cell) -> bool {
        let mut endings = self.bundles_from(address).take(SHORT_WORD).map(bundle::last_opcode);
        let ending = endings.find(|it| matches!(it, Some(Opcode::Jump | Opcode::Return)));
        ending == Some(Some(Opcode::Return))
    }
}

impl Batch<'_> {
    /// Writes the code from the point on, which lies between two bundles.
    pub fn follow(&mut self) -> Flow<Infallible> {
        loop {
            let mut buffer = [0; LONGEST_STRETCH];
            let stretch = self.stretch(&mut buffer);
            let is_shared = self.point.bundles > 0
                && self.point.addresses.top <= 0
                && self.is_head(self.point.ip);
            if stretch.is_empty() || is_shared {
                return Err(self.stop_short());
            }
            let needs = needs(stretch);
            for (stack, depth) in [(Data, needs.depth), (Address, needs.nesting)] {
                self.require_depth(stack, depth, Exit::Before);
            }
            for &bundle in stretch {
                self.bundle(bundle, needs.depth_after_device)?;
            }
        }
    }

    /// The next bundles that are sure to run together: up to one that may jump or invoke a device.
    fn stretch<'b>(&self, buffer: &'b mut [Cell]) -> &'b [Cell] {
        let room = buffer.len().min((self.material.longest - self.point.bundles) as usize);
        let mut count = 0;
        for bundle in self.material.bundles_from(self.point.ip).take(room) {
            (buffer[count], count) = (bundle, count + 1);
            if bundle::opcodes(bundle).any(|it| bundle::may_jump(it) || it == Opcode::InvokeDevice)
            {
                break;
            }
        }
        &buffer[..count]
    }

    /// Ends the strip before a bundle that it has no room for, or cannot stand for yet.
    fn stop_short(&mut self) -> Ended {
        match self.material.code.cell(self.point.ip) {
            Some(_) => self.jump_to_strip(Constant(self.point.ip)),
            None => self.exit(Exit::Before),
        }
    }

    /// Exits unless a stack is so deep.
    pub fn require_depth(&mut self, stack: Stack, depth: usize, exit: Exit) {
        let cache = *self.point.cache(stack);
        let at_pointer = depth as i32 - cache.top;
        if at_pointer > cache.least_depth {
            let label = self.sideline(Sideline::Exit(exit));
            self.assembler.guard(Check::Depth(stack, at_pointer), label);
            self.point.cache(stack).least_depth = at_pointer;
        }
    }

    fn bundle(&mut self, bundle: Cell, depth_after_device: usize) -> Flow {
        self.copied.push(self.point.ip);
        (self.point.rest, self.point.bundles) = (bundle, self.point.bundles + 1);
        self.bundles += 1;
        for opcode in bundle::opcodes(bundle) {
            self.begin_opcode();
            self.opcode(opcode)?;
            self.point.rest >>= 8;
            if opcode == Opcode::InvokeDevice {
                self.require_depth(Data, depth_after_device, Exit::Within(self.point.rest));
            }
        }
        self.point.ip += 1;
        Ok(())
    }

    /// Goes on at an address that lies in memory, in this strip if `is_worth_following` it.
    fn go_to(&mut self, address: Value, is_worth_following: impl Fn(&Self, Cell) -> bool) -> Flow {
        match address {
            Constant(address) if self.is_on_main_line && is_worth_following(self, address) => {
                self.point.ip = address - 1;
                Ok(())
            }
            _ => Err(self.jump_to_strip(address)),
        }
    }

    /// `ju`. A jump back mostly closes a loop, whose head has a strip of its own.
    pub fn jump(&mut self) -> Flow {
        let address = self.peek(Data, 0);
        self.require_in_memory(address)?;
        self.point.data.discard(1);
        self.go_to(address, |this, address| address > this.point.ip)
    }

    /// `ca`
    pub fn call(&mut self) -> Flow {
        let address = self.peek(Data, 0);
        self.require_in_memory(address)?;
        self.point.data.discard(1);
        self.push(Address, Constant(self.point.ip));
        let result = self.go_to(address, |this, word| this.material.is_short_word(word));
        // A word that a `cc` calls may never be called, and need not return.
        if result.is_err() && self.is_on_main_line {
            self.successors.push(self.point.ip + 1);
        }
        result
    }

    /// `re`
    pub fn leave(&mut self) -> Flow {
        let caller = self.peek(Address, 0);
        let address = self.calculate(Binary::Add, caller, Constant(1));
        self.require_in_memory(address)?;
        self.point.addresses.discard(1);
        self.go_to(address, |_, _| true)
    }

    /// `cc`
    pub fn call_if(&mut self) -> Flow {
        match self.peek(Data, 1) {
            Constant(0) => {}
            Constant(_) => return self.call_for_flag(),
            Operand::Value(x) => {
                let label = self.sideline(Sideline::Call);
                let is_false = Test { relation: Relation::Equal, x, y: Constant(0) };
                self.assembler.jump_if(is_false, false, label);
            }
        }
        self.point.data.discard(2);
        Ok(())
    }

    /// With a true flag, a `cc` becomes a `ca`.
    pub fn call_for_flag(&mut self) -> Flow {
        let address = self.peek(Data, 0);
        self.point.data.discard(2);
        self.push(Data, address);
        self.point.rest = Opcode::Call as Cell;
        self.call()
    }

    /// `zr`
    pub fn return_if_zero(&mut self) -> Flow {
        match self.peek(Data, 0) {
            Constant(0) => return self.return_for_zero(),
            Constant(_) => {}
            Operand::Value(x) => {
                let label = self.sideline(Sideline::Return);
                let is_zero = Test { relation: Relation::Equal, x, y: Constant(0) };
                self.assembler.jump_if(is_zero, true, label);
            }
        }
        Ok(())
    }

    /// With a 0, a `zr` becomes a `re`.
    pub fn return_for_zero(&mut self) -> Flow {
        self.point.data.discard(1);
        self.point.rest = Opcode::Return as Cell;
        self.leave()
    }
}
