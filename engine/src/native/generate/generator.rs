//! Going through a unit's blocks in order, giving each value a register as it is defined.

use dynasmrt::DynamicLabel;
use nga_host::Cell;

#[cfg(target_arch = "aarch64")]
use super::aarch64::{self as processor, Assembler};
use super::allocation::{self, Allocation, Move};
use super::liveness::{self, Liveness};
#[cfg(not(target_arch = "aarch64"))]
use super::x86_64::{self as processor, Assembler};
use crate::native::context::Home;
use crate::native::ir::{BlockId, Check, Door, Ending, Exit, ExitId, Graph, Id, Instruction};
use crate::native::ir::{Operand, Operation, Stack, Target};

/// How many instructions ahead are searched for the value that is needed last.
const HORIZON: usize = 24;

/// A unit's machine code, which runs at any address, with its ways in and out.
pub struct Generated {
    pub code: Vec<u8>,
    pub exits: Vec<Exit<Home>>,
    pub doors: Vec<PlacedDoor>,
}

pub struct PlacedDoor {
    pub block: BlockId,
    /// Where in the code it leads.
    pub offset: usize,
    pub door: Door<Home>,
}

pub struct Generator<'a> {
    graph: &'a Graph,
    liveness: Liveness,
    assembler: Assembler,
    /// The number of the link for a unit at an address, if it can have one.
    link_of: &'a mut dyn FnMut(Cell) -> Option<usize>,
    labels: Vec<DynamicLabel>,
    /// Where each block finds its values. The first way to it decides that.
    starts: Vec<Option<Allocation>>,
    /// The blocks that need no code, since a branch goes straight to where they lead.
    is_bypassed: Vec<bool>,
    /// By value, a parameter that it is passed for, and by parameter, its home.
    passed_for: Vec<Option<Id>>,
    parameter_homes: Vec<Option<Home>>,
    current: Allocation,
    /// The instructions from the current one to the end of its block.
    ahead: &'a [Instruction],
    /// A jump that is left out if its block comes next.
    pending_jump: Option<BlockId>,
    exits: Vec<(DynamicLabel, Exit<Home>)>,
    doors: Vec<PlacedDoor>,
}

impl<'a> Generator<'a> {
    pub fn new(graph: &'a Graph, link_of: &'a mut dyn FnMut(Cell) -> Option<usize>) -> Self {
        let mut assembler = Assembler::new();
        let mut passed_for = vec![None; graph.values.len()];
        for block in &graph.blocks {
            if let Ending::Jump(target, arguments) = &block.ending {
                for (&parameter, argument) in graph.blocks[*target].parameters.iter().zip(arguments)
                {
                    argument.rename(|id| passed_for[id.index()] = Some(parameter));
                }
            }
        }
        Self {
            graph,
            liveness: Liveness::of(graph),
            labels: graph.blocks.iter().map(|_| assembler.new_label()).collect(),
            assembler,
            link_of,
            starts: vec![None; graph.blocks.len()],
            is_bypassed: vec![false; graph.blocks.len()],
            passed_for,
            parameter_homes: vec![None; graph.values.len()],
            current: Allocation::default(),
            ahead: &[],
            pending_jump: None,
            exits: Vec::new(),
            doors: Vec::new(),
        }
    }

    /// The exits get numbers from `first_exit` on. It fails if there are too few spill slots.
    pub fn generate(mut self, first_exit: u32) -> Option<Generated> {
        let order = &self.graph.order;
        for (index, &block) in order.iter().enumerate() {
            if !self.is_bypassed[block] {
                self.start_block(block);
                self.instructions(block)?;
                self.ending(block, &order[index + 1..])?;
            }
        }
        if let Some(block) = self.pending_jump {
            self.assembler.jump(self.labels[block]);
        }
        for (&(label, _), number) in self.exits.iter().zip(first_exit..) {
            self.assembler.bind(label);
            self.assembler.exit(number);
        }
        let exits = self.exits.into_iter().map(|(_, exit)| exit).collect();
        Some(Generated { code: self.assembler.finish()?, exits, doors: self.doors })
    }

    fn start_block(&mut self, index: BlockId) {
        if let Some(other) = self.pending_jump.take().filter(|&other| other != index) {
            self.assembler.jump(self.labels[other]);
        }
        self.assembler.bind(self.labels[index]);
        let block = &self.graph.blocks[index];
        self.current = self.starts[index].take().unwrap_or_default();
        if block.receives_top {
            self.current.add(block.parameters[0], processor::TOP);
        }
        self.current.retain(|id| self.liveness.needed[index].contains(&id));
        if let Some(Door { snapshot, least_depths, variables }) = &block.door {
            let home = |id| self.current.home_of(id);
            let variables =
                variables.iter().filter_map(|&(address, id)| Some((address, home(id)?)));
            let (variables, least_depths) = (variables.collect(), *least_depths);
            let door = Door { snapshot: snapshot.rename(home), least_depths, variables };
            self.doors.push(PlacedDoor { block: index, offset: self.assembler.offset(), door });
        }
    }

    fn instructions(&mut self, block: BlockId) -> Option<()> {
        let instructions = &self.graph.blocks[block].instructions;
        for (place, &instruction) in instructions.iter().enumerate() {
            if matches!(instruction, Instruction::Define(id, _) if !self.liveness.is_used[id.index()])
            {
                continue;
            }
            self.ahead = &instructions[place..];
            let mut operands = Vec::new();
            liveness::operands(instruction, |id| operands.push(id));
            self.bring_into_registers(&operands)?;
            let home = |id| self.home(id);
            let definition = match instruction {
                Instruction::Define(id, operation) => Some((id, operation.rename(home))),
                other => {
                    self.effect(other);
                    None
                }
            };
            let first_operand = operands.first().map(|&id| self.home(id));
            while let Some((_, id)) = self.liveness.last_uses[block].pop_if(|it| it.0 == place) {
                self.current.retain(|other| other != id);
            }
            if let Some((id, operation)) = definition {
                self.define(id, operation, first_operand)?;
            }
        }
        self.ahead = &[];
        Some(())
    }

    fn effect(&mut self, instruction: Instruction) {
        let home = |id| self.home(id);
        match instruction {
            Instruction::Define(..) | Instruction::Guard(Check::Room(_, 0), _) => {}
            Instruction::Store(place, value) => {
                let (place, value) = (place.rename(home), value.rename(home));
                self.assembler.store(place, value);
            }
            Instruction::MovePointer(stack, distance) => {
                self.assembler.move_pointer(stack, distance)
            }
            Instruction::Spend(bundles) => self.assembler.spend(bundles),
            Instruction::Cut => self.assembler.cut(),
            Instruction::Guard(check, exit) => {
                let (check, exit) = (check.rename(home), self.exit_label(exit));
                self.assembler.guard(check, exit);
            }
        }
    }

    fn define(&mut self, id: Id, operation: Operation<Home>, operand: Option<Home>) -> Option<()> {
        if matches!(operation, Operation::FloatCall(..) | Operation::Stride(_)) {
            // Rust may use any register.
            for (other, home) in self.current.in_registers().collect::<Vec<_>>() {
                self.spill(other, home)?;
            }
        }
        let destination =
            self.passed_for[id.index()].and_then(|it| self.parameter_homes[it.index()]);
        let registers = self.registers_for(id);
        let is_usable = |home: &Home| registers.contains(&home.0) && self.current.is_free(*home);
        let home = match destination.filter(is_usable).or(operand.filter(is_usable)) {
            Some(home) => home,
            None => self.free_register(id, &[])?,
        };
        self.assembler.define(home, operation);
        self.current.add(id, home);
        Some(())
    }

    /// Every value that is still needed has a home.
    fn home(&self, id: Id) -> Home {
        debug_assert!(self.current.home_of(id).is_some(), "{id:?} has no home");
        self.current.home_of(id).unwrap_or(Home::TEMPORARY)
    }

    fn registers_for(&self, id: Id) -> &'static [u8] {
        if self.graph.values[id.index()].is_float { processor::FLOATS } else { processor::GENERAL }
    }

    fn bring_into_registers(&mut self, values: &[Id]) -> Option<()> {
        for &id in values {
            let home = self.current.home_of(id)?;
            if !home.is_register() {
                let register = self.free_register(id, values)?;
                self.assembler.copy(register, Operand::Value(home));
                self.current.add(id, register);
            }
        }
        Some(())
    }

    /// A register for a value. If none is free, the value that is needed last is spilled.
    fn free_register(&mut self, id: Id, spared: &[Id]) -> Option<Home> {
        let registers = self.registers_for(id);
        if let Some(home) = self.current.first_free(registers) {
            return Some(home);
        }
        let next_use = |id| {
            let uses = |&instruction: &Instruction| {
                let mut is_used = false;
                liveness::operands(instruction, |other| is_used |= other == id);
                is_used
            };
            self.ahead.iter().skip(1).take(HORIZON).position(uses).unwrap_or(HORIZON)
        };
        let candidates = self.current.in_registers();
        let candidates =
            candidates.filter(|(id, home)| registers.contains(&home.0) && !spared.contains(id));
        let (victim, home) = candidates.max_by_key(|&(id, _)| (next_use(id), !id.0))?;
        self.spill(victim, home).and(Some(home))
    }

    fn spill(&mut self, id: Id, register: Home) -> Option<()> {
        if !self.current.is_spilled(id) {
            let slot = self.current.free_spill_slot()?;
            self.assembler.copy(slot, Operand::Value(register));
            self.current.add(id, slot);
        }
        self.current.vacate(register);
        Some(())
    }

    fn exit_label(&mut self, exit: ExitId) -> DynamicLabel {
        let Exit { reason, snapshot } = &self.graph.exits[exit];
        let snapshot = snapshot.rename(|id| Some(self.home(id)));
        let label = self.assembler.new_label();
        self.exits.push((label, Exit { reason: *reason, snapshot }));
        label
    }

    fn ending(&mut self, block: BlockId, later: &[BlockId]) -> Option<()> {
        match self.graph.blocks[block].ending {
            Ending::Open => return None,
            Ending::Jump(target, ref arguments) => {
                let moves = self.moves_for(target, arguments)?;
                self.make_moves(moves);
                self.pending_jump = Some(target);
            }
            Ending::Branch(test, sides) => {
                let mut operands = Vec::new();
                test.rename(|id| operands.push(id));
                self.bring_into_registers(&operands)?;
                let test = test.rename(|id| self.home(id));
                let labels = [self.side_label(sides[0])?, self.side_label(sides[1])?];
                // The side that comes first, if it has any code, is reached without a jump.
                let first = later.iter().find(|&&it| sides.contains(&it) && !self.is_bypassed[it]);
                let near = usize::from(first == Some(&sides[1]));
                self.assembler.jump_if(test, near == 1, labels[1 - near]);
                match first {
                    Some(&side) => self.pending_jump = Some(side),
                    None => self.assembler.jump(labels[near]),
                }
            }
            Ending::Exit(exit) => {
                let label = self.exit_label(exit);
                self.assembler.jump(label);
            }
            Ending::Call { target, top, nesting, next } => {
                self.assembler.move_pointer(Stack::Address, nesting);
                self.go_to_unit(target, top, true);
                self.assembler.move_pointer(Stack::Address, -nesting);
                self.pending_jump = Some(next);
            }
            Ending::Leave { target, top } => self.go_to_unit(target, top, false),
            Ending::Return { top } => {
                self.make_moves(vec![Move {
                    to: processor::TOP,
                    from: top.rename(|id| self.home(id)),
                }]);
                self.assembler.leave();
            }
        }
        Some(())
    }

    /// Where a branch goes for one of its sides.
    fn side_label(&mut self, side: BlockId) -> Option<DynamicLabel> {
        let block = &self.graph.blocks[side];
        let is_idle = |instruction: &Instruction| matches!(instruction, Instruction::Define(id, _) if !self.liveness.is_used[id.index()]);
        let label = match &block.ending {
            _ if !block.instructions.iter().all(is_idle) => None,
            Ending::Exit(exit) => Some(self.exit_label(*exit)),
            Ending::Jump(target, arguments) => {
                let moves = self.moves_for(*target, arguments)?;
                moves
                    .iter()
                    .all(|it| it.from == Operand::Value(it.to))
                    .then(|| self.labels[*target])
            }
            _ => None,
        };
        self.is_bypassed[side] = label.is_some();
        self.starts[side] = label.is_none().then(|| self.current.clone());
        Some(label.unwrap_or(self.labels[side]))
    }

    /// The moves that pass arguments to a block. The first jump there leaves them where they are.
    fn moves_for(&mut self, target: BlockId, arguments: &[Operand]) -> Option<Vec<Move>> {
        let pairs = liveness::used_arguments(self.graph, &self.liveness.is_used, target, arguments);
        let pairs: Vec<_> = pairs.map(|(id, it)| (id, it.rename(|id| self.home(id)))).collect();
        if pairs.first().is_some_and(|(id, _)| self.parameter_homes[id.index()].is_none()) {
            let (mut start, is_loop) =
                (Allocation::default(), self.graph.blocks[target].door.is_some());
            for &(parameter, argument) in &pairs {
                if let Operand::Value(home) = argument
                    && (home.is_register() || !is_loop)
                    && start.is_free(home)
                {
                    start.add(parameter, home);
                }
            }
            for &(parameter, _) in &pairs {
                if start.home_of(parameter).is_none() {
                    let register = start.first_free(self.registers_for(parameter));
                    start.add(parameter, register.or_else(|| start.free_spill_slot())?);
                }
                self.parameter_homes[parameter.index()] = start.home_of(parameter);
            }
            self.starts[target] = Some(start);
        }
        let as_move =
            |(id, from): (Id, _)| Some(Move { to: self.parameter_homes[id.index()]?, from });
        pairs.into_iter().map(as_move).collect()
    }

    fn make_moves(&mut self, moves: Vec<Move>) {
        allocation::in_order(moves, |Move { to, from }| self.assembler.copy(to, from));
    }

    fn go_to_unit(&mut self, target: Target, top: Operand, is_call: bool) {
        let mut moves = vec![Move { to: processor::TOP, from: top.rename(|id| self.home(id)) }];
        if let Target::At(from) = target.rename(|id| self.home(id)) {
            moves.push(Move { to: processor::ADDRESS, from });
        }
        self.make_moves(moves);
        match target {
            Target::Own if is_call => self.assembler.call(self.labels[0]),
            Target::Own => self.assembler.jump(self.labels[0]),
            Target::At(Operand::Constant(address)) => {
                self.assembler.go_to_unit((self.link_of)(address), is_call);
            }
            Target::At(_) => self.assembler.go_to_unit(None, is_call),
        }
    }
}
