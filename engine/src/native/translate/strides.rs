//! Finding the loops that a [`Stride`] can run, and putting one before each.

use std::mem::offset_of;

use nga_host::Cell;

use crate::native::ir::Operand::{self, Constant};
use crate::native::ir::{Area, Binary, BlockId, Check, Ending, Graph, Id, Instruction, Operation};
use crate::native::ir::{Place, Relation, Test};
use crate::native::stride::{Arguments, Stride, Work};
use crate::native::survey::Code;

/// A loop reads so many characters in the time that it takes to start a stride.
const SHORT_STRING: Cell = 8;

/// A value in terms of the loop's parameters: one of them plus a constant, or a constant alone.
#[derive(Clone, Copy, PartialEq)]
struct Term {
    parameter: Option<usize>,
    offset: Cell,
}

/// All that one turn of a loop does.
#[derive(Default)]
struct Turn {
    /// What it adds to each parameter.
    steps: Vec<Cell>,
    bundles: Option<i32>,
    /// The addresses that it checks to be in memory, or to be unseen.
    checked: Vec<Term>,
    /// It ends the loop if the cell at the first term is the second.
    stops: Vec<[Term; 2]>,
    /// It ends the loop if the cells at these differ.
    compared: Option<[Term; 2]>,
    /// The first of these, less the second, is the number of turns that are left.
    count: Option<[Term; 2]>,
    /// An address, and what is stored there.
    store: Option<(Term, Operand)>,
}

pub fn add_strides(graph: &mut Graph, code: Code) {
    let memory_size = code.memory.len() as Cell;
    let mut parents = vec![None; graph.blocks.len()];
    for (parent, block) in graph.blocks.iter().enumerate() {
        if let Ending::Branch(_, children) = block.ending {
            children.into_iter().for_each(|child| parents[child] = Some(parent));
        }
    }
    for last in 0..parents.len() {
        let Ending::Jump(head, _) = graph.blocks[last].ending else { continue };
        let mut body: Vec<_> = std::iter::successors(Some(last), |&block| parents[block]).collect();
        body.reverse();
        let reader = TurnReader { graph, head, memory_size };
        if body[0] == head
            && let Some(turn) = reader.read(&body)
            && let Some((work, arguments)) = reader.plan(&turn)
            && let Some(entrance) = entrance(graph, head)
            && !reads_short_literal(&graph.blocks[entrance].ending, work, arguments, code)
        {
            insert(graph, entrance, &turn, work, arguments);
        }
    }
}

struct TurnReader<'a> {
    graph: &'a Graph,
    head: BlockId,
    memory_size: Cell,
}

/// The addresses `first` and `second`, and the two `values`.
type StrideArguments = [Term; 4];

impl TurnReader<'_> {
    /// Gives nothing if the blocks, from the head to the jump back, do anything else.
    fn read(&self, body: &[BlockId]) -> Option<Turn> {
        let Ending::Jump(_, arguments) = &self.graph.blocks[*body.last()?].ending else {
            return None;
        };
        let step =
            |(index, &argument)| self.term(argument).filter(|it| it.parameter == Some(index));
        let steps = arguments.iter().enumerate().map(step).map(|term| Some(term?.offset));
        let mut turn = Turn { steps: steps.collect::<Option<_>>()?, ..Turn::default() };
        for (index, &block) in body.iter().enumerate() {
            for &instruction in &self.graph.blocks[block].instructions {
                match instruction {
                    Instruction::Define(..) => {}
                    Instruction::Guard(Check::Outcome(test, outcome), _) => {
                        self.note_test(&mut turn, test, outcome)?;
                    }
                    Instruction::Guard(Check::Fuel(bundles @ 1..), _) => {
                        set_once(&mut turn.bundles, bundles)?;
                    }
                    Instruction::Store(Place { area: Area::Memory, index, .. }, value) => {
                        let address = self.cursor(&turn, index?)?;
                        set_once(&mut turn.store, (address, value))?;
                    }
                    _ => return None,
                }
            }
            if let Ending::Branch(test, [if_so, _]) = self.graph.blocks[block].ending {
                self.note_test(&mut turn, test, body[index + 1] == if_so)?;
            }
        }
        Some(turn)
    }

    /// Notes that the loop goes on only if a test has this outcome.
    fn note_test(&self, turn: &mut Turn, test: Test, outcome: bool) -> Option<()> {
        let (x, y) = (Operand::Value(test.x), test.y);
        let [x_cell, y_cell] = [x, y].map(|it| self.loaded_from(turn, Area::Memory, it));
        match (test.relation, outcome, x_cell, y_cell) {
            (Relation::Below, true, ..) if y == Constant(self.memory_size) => {
                turn.checked.push(self.cursor(turn, test.x)?);
            }
            (Relation::Equal, true, Some(x), Some(y)) => set_once(&mut turn.compared, [x, y])?,
            (Relation::Equal, true, ..) if y == Constant(0) => {
                turn.checked.push(self.loaded_from(turn, Area::Kinds, x)?);
            }
            (Relation::Equal, false, Some(at), _) => turn.stops.push([at, self.fixed(turn, y)?]),
            (Relation::Equal, false, _, Some(at)) => turn.stops.push([at, self.fixed(turn, x)?]),
            (Relation::Equal, false, ..) => {
                let (x, y) = (self.term(x)?, self.term(y)?);
                match step(turn, x).wrapping_sub(step(turn, y)) {
                    -1 => set_once(&mut turn.count, [x, y])?,
                    1 => set_once(&mut turn.count, [y, x])?,
                    _ => return None,
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn plan(&self, turn: &Turn) -> Option<(Work, StrideArguments)> {
        let (work, first, second, values) = match (turn.store, turn.compared, &turn.stops[..]) {
            (Some((to, value)), None, []) => match self.loaded_from(turn, Area::Memory, value) {
                Some(from) => (Work::Copy, to, from, [to; 2]),
                None => (Work::Fill, to, to, [self.fixed(turn, value)?; 2]),
            },
            (None, compared, stops @ ([_] | [_, _])) => {
                let ([at, a], [_, b]) = (stops[0], stops[stops.len() - 1]);
                let [first, second] = compared.unwrap_or([at; 2]);
                let work = if compared.is_some() { Work::Compare } else { Work::Search };
                (work, first, second, [a, b])
            }
            _ => return None,
        };
        let mut addresses = turn.checked.iter().chain(turn.stops.iter().map(|[at, _]| at));
        let is_bounded = turn.store.is_none() || turn.count.is_some();
        let is_whole = addresses.all(|&at| at == first || at == second) && turn.bundles.is_some();
        (is_bounded && is_whole).then_some((work, [first, second, values[0], values[1]]))
    }

    fn term(&self, operand: Operand) -> Option<Term> {
        let id = match operand {
            Constant(offset) => return Some(Term { parameter: None, offset }),
            Operand::Value(id) => id,
        };
        let (id, offset) = match self.graph.operation(id) {
            Operation::Binary(Binary::Add, id, Constant(offset)) => (id, offset),
            _ => (id, 0),
        };
        let parameter = self.graph.blocks[self.head].parameters.iter().position(|&it| it == id)?;
        Some(Term { parameter: Some(parameter), offset })
    }

    /// A term that is the same in every turn.
    fn fixed(&self, turn: &Turn, operand: Operand) -> Option<Term> {
        self.term(operand).filter(|&term| step(turn, term) == 0)
    }

    /// A term that moves on by one cell in every turn.
    fn cursor(&self, turn: &Turn, id: Id) -> Option<Term> {
        self.term(Operand::Value(id)).filter(|&term| step(turn, term) == 1)
    }

    fn loaded_from(&self, turn: &Turn, area: Area, operand: Operand) -> Option<Term> {
        let Operand::Value(id) = operand else { return None };
        match self.graph.operation(id) {
            Operation::Load(place) if place.area == area => self.cursor(turn, place.index?),
            _ => None,
        }
    }
}

fn step(turn: &Turn, term: Term) -> Cell {
    term.parameter.map_or(0, |parameter| turn.steps[parameter])
}

fn set_once<T>(place: &mut Option<T>, value: T) -> Option<()> {
    place.replace(value).is_none().then_some(())
}

/// The block that enters a loop.
fn entrance(graph: &Graph, head: BlockId) -> Option<BlockId> {
    let enters =
        |&block: &BlockId| matches!(graph.blocks[block].ending, Ending::Jump(to, _) if to == head);
    graph.order.iter().copied().find(enters)
}

/// Whether a search starts at a literal string which the loop itself gets through sooner.
fn reads_short_literal(entry: &Ending, work: Work, arguments: StrideArguments, code: Code) -> bool {
    let (Ending::Jump(_, starts), Work::Search | Work::Compare) = (entry, work) else {
        return false;
    };
    let is_short =
        |start: Cell| (0..=SHORT_STRING).any(|length| code.cell(start + length) == Some(0));
    arguments[..2].iter().filter_map(|term| term.parameter).any(|parameter| {
        matches!(starts[parameter], Constant(start) if code.is_skipped(start) && is_short(start))
    })
}

/// Puts the stride at the end of the block that enters the loop.
fn insert(graph: &mut Graph, block: BlockId, turn: &Turn, work: Work, arguments: StrideArguments) {
    let Ending::Jump(head, mut starts) = std::mem::take(&mut graph.blocks[block].ending) else {
        return;
    };
    let mut writer = Writer { graph, block };
    let count = turn.count.map_or(Constant(-1), |terms| {
        let [x, y] = terms.map(|term| writer.at_start(term, &starts));
        writer.combine(Binary::Subtract, x, y)
    });
    writer.pass(offset_of!(Arguments, count), count);
    let values = offset_of!(Arguments, values);
    let offsets = [offset_of!(Arguments, first), offset_of!(Arguments, second)];
    let offsets = offsets.into_iter().chain([values, values + size_of::<Cell>()]);
    for (offset, term) in offsets.zip(arguments) {
        let value = writer.at_start(term, &starts);
        writer.pass(offset, value);
    }
    let stride = Stride { work, bundles: turn.bundles.unwrap_or(1) };
    let turns = Operand::Value(writer.graph.define(block, Operation::Stride(stride)));
    for (start, &step) in starts.iter_mut().zip(&turn.steps) {
        *start = match step {
            0 => *start,
            1 => writer.combine(Binary::Add, turns, *start),
            _ => {
                let distance = writer.combine(Binary::Multiply, turns, Constant(step));
                writer.combine(Binary::Add, distance, *start)
            }
        };
    }
    graph.blocks[block].ending = Ending::Jump(head, starts);
}

struct Writer<'a> {
    graph: &'a mut Graph,
    block: BlockId,
}

impl Writer<'_> {
    fn combine(&mut self, operator: Binary, x: Operand, y: Operand) -> Operand {
        let x = match (x, y) {
            (_, Constant(0)) => return x,
            (Operand::Value(id), _) => id,
            (Constant(n), _) => self.graph.define(self.block, Operation::Constant(n)),
        };
        Operand::Value(self.graph.define(self.block, Operation::Binary(operator, x, y)))
    }

    /// The value of a term in the first turn.
    fn at_start(&mut self, term: Term, starts: &[Operand]) -> Operand {
        let offset = Constant(term.offset);
        term.parameter.map_or(offset, |index| self.combine(Binary::Add, starts[index], offset))
    }

    fn pass(&mut self, offset: usize, value: Operand) {
        let place = Place::new(Area::Arguments, Constant((offset / size_of::<Cell>()) as Cell));
        self.graph.blocks[self.block].instructions.push(Instruction::Store(place, value));
    }
}
