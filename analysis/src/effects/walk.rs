//! Follows every path through one word, an opcode at a time.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::behaviour::{Behaviour, DeadEnd, Obstacle};
use super::path::{End, Path, Patience, Step};
use super::stacks::{Depths, Stacks};
use super::value::{Id, Ids, Value};
use super::words::Effects;

/// A walk gives up after so many opcodes.
const MOST_STEPS: usize = 200_000;
/// A word of so few opcodes is followed at each call, which keeps track of its numbers.
const TINY: usize = 16;
/// Paths that agree in all this go on as one.
#[derive(PartialEq, Eq, Hash)]
struct Junction {
    ip: Cell,
    opcodes: u32,
    context: u64,
    depths: Depths,
    callers: usize,
    passed: Option<Obstacle>,
}

pub(super) struct Walk<'w, 'a> {
    pub effects: &'w mut Effects<'a>,
    /// The word's own code.
    pub extent: Range<Cell>,
    pub patience: Patience,
    pub ids: Ids,
    pub found: Behaviour,
    /// The quotations that are handed a line which the next one overwrites.
    pub borrowers: Vec<Cell>,
    pub pending: Vec<Path>,
    junctions: HashMap<Junction, Stacks>,
    steps: usize,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(effects: &'w mut Effects<'a>, xt: Cell, patience: Patience) -> Self {
        Self {
            extent: effects.extent(xt),
            effects,
            patience,
            ids: Ids::new(),
            found: Behaviour::default(),
            borrowers: Vec::new(),
            pending: vec![Path { ip: xt.wrapping_sub(1), latest_site: xt, ..Path::default() }],
            junctions: HashMap::new(),
            steps: 0,
        }
    }

    pub fn run(mut self) -> Behaviour {
        while let Some(mut path) = self.pending.pop() {
            match self.follow(&mut path) {
                Err(End::Blocked(obstacle)) => self.note_obstacle(path.passed.unwrap_or(obstacle)),
                Err(End::Stopped) => self.note_dead_end(&path, true),
                _ => {}
            }
        }
        self.found.is_tiny = self.steps <= TINY && self.junctions.is_empty();
        self.found
    }

    pub fn note_obstacle(&mut self, obstacle: Obstacle) {
        self.found.obstacle = self.found.obstacle.max(Some(obstacle));
    }

    /// A path that has gone past an obstacle, or round a loop that changes a depth, shows nothing.
    pub fn note_dead_end(&mut self, path: &Path, stops: bool) {
        let disturbs = path.stacks.disturbed_inputs();
        let is_deepest = self.found.deepest_dead_end.is_none_or(|it| disturbs > it.disturbs);
        if is_deepest && path.passed.is_none() && path.turns.iter().all(|it| it.drifted == 0) {
            let (site, depth) = (self.site(path), path.stacks.depths().data);
            self.found.deepest_dead_end = Some(DeadEnd { site, stops, disturbs, depth });
        }
    }

    /// Where a path is in the word's own code: at an instruction, or within a call.
    pub fn site(&self, path: &Path) -> Cell {
        let mut places = [path.ip].into_iter().chain(path.stacks.calls().map(|call| call.0));
        places.find(|it| self.extent.contains(it)).unwrap_or(path.latest_site)
    }

    fn follow(&mut self, path: &mut Path) -> Step {
        loop {
            self.steps += 1;
            if self.steps > MOST_STEPS {
                (self.found.is_doubtful, path.passed) = (true, None);
                self.pending.clear();
                return Err(End::Blocked(Obstacle::Code));
            }
            while path.opcodes == 0 {
                self.read_bundle(path)?;
            }
            let opcode =
                Opcode::numbered(path.opcodes as u8).ok_or(End::Blocked(Obstacle::Code))?;
            if open_question(&mut path.stacks, opcode).is_some() {
                self.fork(path, opcode)?;
            } else {
                path.opcodes >>= 8;
                self.execute(path, opcode)?;
            }
        }
    }

    fn read_bundle(&mut self, path: &mut Path) -> Step {
        let bundle = self.next_cell(path)?;
        // Zeros in a row are free memory, and no code.
        if bundle == 0 && self.effects.memory.at(path.ip.wrapping_add(1)) == Some(0) {
            return Err(End::Blocked(Obstacle::Code));
        }
        path.opcodes = bundle as u32;
        if self.extent.contains(&path.ip) && path.passed.is_none() {
            path.latest_site = path.ip;
            let depth = Some(path.stacks.depths().data);
            let noted = self.found.depths.entry(path.ip).or_insert(depth);
            *noted = depth.filter(|_| *noted == depth);
        }
        Ok(())
    }

    pub fn next_cell(&self, path: &mut Path) -> Result<Cell, End> {
        path.ip = path.ip.wrapping_add(1);
        self.effects.memory.at(path.ip).ok_or(End::Blocked(Obstacle::Code))
    }

    /// Goes on with one answer to what the opcode needs to know, and leaves the other for later.
    fn fork(&mut self, path: &mut Path, opcode: Opcode) -> Step {
        self.join(path)?;
        let Some(test) = open_question(&mut path.stacks, opcode) else { return Ok(()) };
        let mut other = Path { branch: Some(self.site(path)), ..path.clone() };
        other.stacks.assume(test, false);
        path.stacks.assume(test, true);
        self.pending.push(other);
        Ok(())
    }

    /// Ends a path that brings nothing new to a place, and else makes it stand for all that came there.
    pub fn join(&mut self, path: &mut Path) -> Step {
        let Path { ip, opcodes, passed, ref mut stacks, .. } = *path;
        let (context, depths, callers) = (stacks.context(), stacks.depths(), stacks.callers);
        match self.junctions.entry(Junction { ip, opcodes, context, depths, callers, passed }) {
            Entry::Vacant(entry) => _ = entry.insert(stacks.clone()),
            Entry::Occupied(mut entry) => {
                if !entry.get_mut().cover(std::mem::take(stacks), &mut self.ids) {
                    return Err(End::Done);
                }
                *stacks = entry.get().clone();
            }
        }
        Ok(())
    }
}

/// The value that must be known to be 0 or not, before an opcode can be followed.
fn open_question(stacks: &mut Stacks, opcode: Opcode) -> Option<Id> {
    let of_flag = |flag: Value| flag.test().filter(|_| flag.is_zero().is_none());
    let of_target = |target: Value| target.test().filter(|_| target.choices().is_some());
    match opcode {
        Opcode::ReturnIfZero => of_flag(stacks.peek(0)),
        Opcode::Jump | Opcode::Call => of_target(stacks.peek(0)),
        Opcode::CallIf => of_flag(stacks.peek(1)).or(of_target(stacks.peek(0))),
        _ => None,
    }
}
