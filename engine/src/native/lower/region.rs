//! Lowering a whole region: the passes, the function's first and last blocks, and each node.

use std::mem::{self, offset_of};

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder};
use cranelift_codegen::isa::CallConv;
use nga_host::Cell;
use nga_host::internal::Opcode;

use super::emitter::{Emitter, PARAMETERS, RESULTS, signature};
use super::pass::{Common, Flow, Hints, Lowered, Pass, PathEnded, World, end_field};
use super::state::{Slot, State};
use super::value::Test;
use super::value::Value::Known;
use crate::native::bundle::Bundle;
use crate::native::context::{Context, EXITED};
use crate::native::exit::{Resume, Turn};
use crate::native::profile::graph::{Graph, ROOT};
use crate::native::profile::order::Order;
use crate::native::stacks::{self, ADDRESS, DATA, FLOAT, SECOND_FLOAT};

/// Fills `function` with the code of the region that has this number.
pub fn lower(
    function: &mut ir::Function,
    convention: CallConv,
    world: &World,
    (region, graph, order): (usize, &Graph, &Order),
) -> Lowered {
    let changes = graph.nodes.iter().filter_map(|node| Some(node.device?.change));
    let mut depths = order.edges.iter().flatten().map(|edge| edge.depths).chain(changes);
    let uses_floats = depths.any(|depths| depths[FLOAT] != 0 || depths[SECOND_FLOAT] != 0);
    let mut hints = Hints { uses_floats, ..Hints::default() };
    loop {
        function.clear();
        function.signature = signature(convention, &PARAMETERS, &RESULTS);
        let mut emit = Emitter { cursor: FuncCursor::new(function) };
        let (common, fuel) = open_function(&mut emit, hints.uses_floats);
        let mut pass = Pass {
            world,
            graph,
            order,
            hints: &mut hints,
            emit,
            common,
            lowered: Lowered::default(),
            least: [0; _],
            greatest: [0; _],
            arrivals: vec![Vec::new(); graph.nodes.len()],
            loop_heads: Default::default(),
            node: ROOT,
            state: State::new(fuel),
            resume: Resume::At(graph.root.ip),
        };
        pass.region(region);
        let lowered = pass.lowered;
        for &address in lowered.copied.intersection(&lowered.written) {
            hints.are_new |= hints.clashes.insert(address);
        }
        if !mem::take(&mut hints.are_new) {
            return lowered;
        }
    }
}

/// Emits the entry, and leaves the block `start` open. Gives the register that holds the fuel.
fn open_function(emit: &mut Emitter, uses_floats: bool) -> (Common, ir::Value) {
    let (entry, start) = (emit.block(false), emit.block(false));
    let [context, arguments @ ..] = PARAMETERS.map(|kind| emit.parameter(entry, kind));
    emit.switch(entry);
    let memory = emit.load(I64, context, offset_of!(Context, places.memory) as i32);
    let kinds = emit.load(I64, context, offset_of!(Context, places.kinds) as i32);
    emit.jump(start, &arguments);

    emit.switch(start);
    let [data, address, fuel] = arguments.map(|_| emit.parameter(start, I64));
    // A pass that finds a use for bases which it lacks is thrown away.
    let mut bases = [data, address, data, data];
    for stack in [FLOAT, SECOND_FLOAT].into_iter().filter(|_| uses_floats) {
        bases[stack] = emit.load(I64, context, end_field(stack) as i32);
    }
    let (leave, report) = (emit.block(true), emit.block(true));
    (Common { context, memory, kinds, bases, start, leave, report }, fuel)
}

impl Pass<'_> {
    fn region(&mut self, region: usize) {
        let (refused, body) = (self.emit.block(true), self.emit.block(false));
        let fuel = self.state.fuel.register;
        self.emit.switch(refused);
        self.exit(self.resume, None);

        self.emit.switch(body);
        self.expect_frames(refused);
        self.arrivals[ROOT].push((self.emit.current(), self.state.clone()));
        for &node in &self.order.nodes {
            let arrivals = mem::take(&mut self.arrivals[node]);
            if !arrivals.is_empty() {
                self.node = node;
                self.join(arrivals);
                let (Ok(()) | Err(PathEnded)) = self.node();
            }
        }
        // These lead back to a node that no earlier path has reached.
        for (node, arrivals) in mem::take(&mut self.arrivals).into_iter().enumerate() {
            if !arrivals.is_empty() {
                self.join(arrivals);
                self.exit(Resume::At(self.graph.nodes[node].place.ip), None);
            }
        }

        self.emit.switch(self.common.start);
        self.admit(fuel, refused);
        self.emit.jump(body, &[]);
        self.close_function(region);
    }

    fn expect_frames(&mut self, refused: Block) {
        for frame in &self.graph.root.frames {
            let found = self.load_slot(ADDRESS, frame.slot);
            let is_expected = self.emit.test(Test::Constant(IntCC::Equal, found, frame.site));
            self.emit.continue_if(is_expected, refused);
            let site = Some(Known(frame.site));
            *self.state.stacks[ADDRESS].slot(frame.slot) = Slot { value: site, stored: site };
        }
    }

    /// The one test of the stacks that a region makes, for the least and the most that it needs.
    fn admit(&mut self, fuel: ir::Value, refused: Block) {
        // A bundle that empties the address stack ends the run, which the interpreter must see.
        self.least[ADDRESS] -= 1;
        for stack in self.stacks() {
            let (least, greatest) = (self.least[stack], self.greatest[stack]);
            if least == greatest {
                continue;
            }
            let places = self.world.sizes.limits[stack] - (greatest - least) + 1;
            let (lowest, start) = (self.end_at(stack, least), self.start_of(stack));
            let below = self.emit.ins().isub(lowest, start);
            let bound = self.emit.word((places.max(0) * stacks::width(stack)).into());
            let fits = self.emit.compare(IntCC::UnsignedLessThan, below, bound);
            self.emit.continue_if(fits, refused);
        }
        let needed = self.emit.word(self.order.ahead[ROOT].into());
        let suffices = self.emit.compare(IntCC::UnsignedGreaterThanOrEqual, fuel, needed);
        self.emit.continue_if(suffices, refused);
    }

    fn close_function(&mut self, region: usize) {
        let Common { leave, report, bases, .. } = self.common;
        self.emit.switch(leave);
        let arguments = [I32, I64].map(|kind| self.emit.parameter(leave, kind));
        for stack in self.stacks() {
            self.set_field(end_field(stack), bases[stack]);
        }
        self.emit.jump(report, &arguments);

        self.emit.switch(report);
        let [exit, fuel] = [I32, I64].map(|kind| self.emit.parameter(report, kind));
        let (region, exited) = (self.emit.cell(region as Cell), self.emit.word(EXITED as i64));
        self.set_field(offset_of!(Context, region), region);
        self.set_field(offset_of!(Context, exit), exit);
        self.emit.ins().return_(&[exited, fuel]);
    }

    fn node(&mut self) -> Flow {
        let node = &self.graph.nodes[self.node];
        let mut ip = node.place.ip;
        self.resume = Resume::At(ip);
        if self.order.is_loop_head[self.node] {
            self.open_loop();
        }
        if let Some(callee) = node.place.callee {
            return self.call_subroutine(callee);
        }
        let mut turn = Turn {
            node: self.node,
            least_nesting: self.state.stacks[ADDRESS].depth,
            is_return: false,
            call_site: None,
            is_direct: false,
            is_conditional: false,
        };
        for _ in 0..node.bundles {
            self.resume = Resume::At(ip);
            // Code that was replaced once, as by a new definition, is likely to stay.
            let is_fixed = self.world.watch != Some(ip) && self.copy(ip, 1).is_some();
            let Some(bundle) = Bundle::at(self.world.memory, ip).filter(|_| is_fixed) else {
                return self.give_up();
            };
            self.state.fuel.spent += 1;
            for (index, opcode) in bundle.opcodes.into_iter().enumerate() {
                self.resume = Resume::Within { ip, rest: bundle.rest(index) };
                self.opcode(opcode, &mut ip, (bundle, index), &mut turn)?;
            }
            ip = ip.wrapping_add(1);
        }
        self.go(Known(ip), 0, turn)
    }

    /// Lowers the opcode at an index of a bundle. `ip` is the last cell consumed.
    fn opcode(
        &mut self,
        opcode: Opcode,
        ip: &mut Cell,
        (bundle, index): (Bundle, usize),
        turn: &mut Turn,
    ) -> Flow {
        use Opcode::*;
        let nesting = self.state.stacks[ADDRESS].depth;
        // A subroutine's callers count on all that lies below its return address.
        let is_out_of_reach = self.graph.root.is_subroutine && nesting < 0;
        match opcode {
            Nop => {}
            Pop | Return | ReturnIfZero if is_out_of_reach => return self.give_up(),
            Halt => return self.give_up(),
            Literal => {
                *ip = ip.wrapping_add(1);
                self.literal(*ip)?;
            }
            Dup => {
                let value = self.peek(DATA, 0);
                self.push(DATA, value);
            }
            Drop => self.discard(DATA, 1),
            Swap => self.swap(DATA),
            Push => {
                let value = self.pop(DATA);
                self.push(ADDRESS, value);
            }
            Pop => {
                let value = self.pop(ADDRESS);
                self.push(DATA, value);
                turn.least_nesting = turn.least_nesting.min(nesting - 1);
            }
            Jump | Call | CallIf | Return | ReturnIfZero => {
                turn.is_direct = bundle.is_direct;
                turn.is_conditional = matches!(opcode, CallIf | ReturnIfZero);
                return self.transfer(opcode, *ip, *turn);
            }
            Fetch => self.fetch()?,
            Store => self.store()?,
            Divide => self.divide()?,
            Equal | NotEqual | Less | Greater => self.combine(opcode),
            Add | Subtract | Multiply | And | Or | Xor | Shift => self.combine(opcode),
            CountDevices => self.push(DATA, Known(self.world.slots.len() as Cell)),
            QueryDevice => self.query_device()?,
            InvokeDevice => self.invoke_device(*ip, bundle.rest(index + 1))?,
        }
        Ok(())
    }
}
