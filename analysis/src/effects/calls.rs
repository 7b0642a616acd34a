//! Follows a jump, a call or a return.

use std::rc::Rc;

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::behaviour::{Behaviour, Exit, Obstacle, Verdict};
use super::effect::Effect;
use super::path::{End, Path, Step};
use super::roles::{self, Role};
use super::value::{Origin, Value};
use super::walk::Walk;

/// A path is given up if its address stack gets higher than this.
const HIGHEST: usize = 120;
/// A combinator that calls itself is followed so many levels deep.
const LEVELS: usize = 2;

/// What a call of a word comes to.
#[derive(PartialEq)]
enum Called {
    /// Its effect has been applied.
    Over,
    /// Its code has to be followed.
    Entered,
}

impl Walk<'_, '_> {
    pub fn transfer(&mut self, path: &mut Path, opcode: Opcode) -> Step {
        // The machine would run the rest of the bundle on the way.
        if path.opcodes != 0 || path.stacks.address.len() > HIGHEST {
            return Err(End::Blocked(Obstacle::Code));
        }
        let decide = |flag: Value| flag.is_zero().ok_or(End::Blocked(Obstacle::Code));
        match opcode {
            Opcode::Return => self.go_back(path),
            Opcode::ReturnIfZero if decide(path.stacks.peek(0))? => {
                path.stacks.pop();
                self.go_back(path)
            }
            Opcode::ReturnIfZero => Ok(()),
            _ => {
                let target = path.stacks.pop();
                if opcode == Opcode::CallIf && decide(path.stacks.pop())? {
                    return Ok(());
                }
                self.go_to(path, target, opcode == Opcode::Jump)
            }
        }
    }

    fn go_to(&mut self, path: &mut Path, target: Value, is_jump: bool) -> Step {
        // A vector that is called only if it is set is taken to stay empty.
        if target.origin() == Origin::Vector(0) && target.is_zero() == Some(false) {
            return Err(End::Done);
        }
        let called = match address_of(target) {
            Ok(xt) if self.effects.entries.contains(&xt) => {
                (xt, self.call_word(path, xt, is_jump)?)
            }
            Ok(address) => (address, Called::Entered),
            Err(obstacle) => {
                self.note_unknown_call(path, target);
                (0, self.guess_past(path, obstacle)?)
            }
        };
        let (target, Called::Entered) = called else {
            return if is_jump { self.go_back(path) } else { Ok(()) };
        };
        if self.borrowers.contains(&target) {
            self.mark_temporary(path);
        }
        let from = std::mem::replace(&mut path.ip, target.wrapping_sub(1));
        if !is_jump {
            path.stacks.address.push((Value::Return { site: from, callee: target }, from));
        }
        // With no conditional jump on the machine, a loop may also go round by a call.
        let may_loop = is_jump || !self.effects.entries.contains(&target);
        if may_loop && target <= from { self.go_round(path, from) } else { Ok(()) }
    }

    fn note_unknown_call(&mut self, path: &Path, target: Value) {
        self.found.fetches_calls = true;
        let is_own_quotation = |value: &Value| {
            value
                .number()
                .is_some_and(|it| self.extent.contains(&it) && self.effects.memory.is_quotation(it))
        };
        let mut waiting = path.stacks.data.iter().chain(path.stacks.address.iter().map(|it| &it.0));
        let site = Some(self.site(path)).filter(|_| path.passed.is_none());
        match target.origin() {
            Origin::Mangled => self.found.mangled_call = self.found.mangled_call.or(site),
            origin if origin.is_from_input() && waiting.any(is_own_quotation) => {
                self.found.crossed_call = self.found.crossed_call.or(site);
            }
            _ => {}
        }
    }

    /// Goes on as if unknown code had done nothing. If the path then stops the machine, what that
    /// code does is of no concern to a caller.
    fn guess_past(&mut self, path: &mut Path, obstacle: Obstacle) -> Result<Called, End> {
        if obstacle >= Obstacle::Operation {
            return Err(End::Blocked(obstacle));
        }
        self.note_dead_end(path, false);
        path.passed = path.passed.max(Some(obstacle));
        path.guesses += 1;
        Ok(Called::Over)
    }

    fn call_word(&mut self, path: &mut Path, xt: Cell, is_jump: bool) -> Result<Called, End> {
        if self.borrowers.contains(&xt) {
            self.mark_temporary(path);
        }
        let role = self.effects.roles.get(&xt).copied();
        if let Some(called) = role.and_then(|role| self.play(path, role)) {
            return called;
        }
        let Some(callee) = self.behaviour_of(xt, is_jump)? else { return Ok(Called::Entered) };
        let is_own_call = self.extent.start == xt;
        self.found.fetches_calls |= callee.fetches_calls;
        let is_even = callee.exits.len() == 1 && callee.exits[0].is_plain();
        let called = match callee.verdict() {
            Verdict::NeverReturns => return Err(End::Stopped),
            _ if self.skips_string(path, &callee, is_jump) => Called::Over,
            _ if self.needs_context(&callee, path) && !is_own_call => {
                let levels = path.stacks.calls().filter(|call| call.1 == xt).count();
                if callee.is_recursive && levels >= LEVELS {
                    return Err(End::Done);
                }
                let plain_exits = callee.exits.iter().filter(|it| it.is_plain()).count();
                self.found.calls_uneven_word |= plain_exits > 1;
                return Ok(Called::Entered);
            }
            _ if is_even && !callee.is_doubtful => {
                self.apply(path, &callee);
                if let Some(obstacle) = callee.obstacle {
                    let mut guess = path.clone();
                    self.guess_past(&mut guess, obstacle.min(Obstacle::Call))?;
                    self.note_obstacle(obstacle);
                    self.pending.extend((!is_jump).then_some(guess));
                }
                Called::Over
            }
            _ => self
                .guess_past(path, callee.obstacle.unwrap_or(Obstacle::Call).min(Obstacle::Call))?,
        };
        if role == Some(Role::MakesTemporary) {
            self.mark_temporary(path);
        }
        Ok(called)
    }

    /// Whether following a word's code with this path's stacks tells more than its behaviour does.
    fn needs_context(&self, callee: &Behaviour, path: &Path) -> bool {
        let is_code = |it: &Value| it.number().is_some_and(|it| self.effects.starts_code(it));
        match callee.obstacle {
            Some(Obstacle::Quotation | Obstacle::Operation) => true,
            // It may get at a quotation by way of a variable, or by some other detour.
            Some(Obstacle::Call) if callee.fetches_calls => {
                !path.stacks.variables.is_empty() || path.stacks.data.last().is_some_and(is_code)
            }
            Some(_) => false,
            None if callee.stray_push.is_some() || !callee.drifts.is_empty() => false,
            None => {
                callee.is_tiny || callee.exits.len() > 1 || !callee.exits.iter().all(Exit::is_plain)
            }
        }
    }

    /// What a call goes by. None for a word that is being walked, and has to be followed instead.
    fn behaviour_of(&mut self, xt: Cell, is_jump: bool) -> Result<Option<Rc<Behaviour>>, End> {
        let is_promised = self.effects.is_promised_outright(xt);
        let open = self.effects.open.iter().rposition(|it| it.0 == xt).filter(|_| !is_promised);
        match open {
            None => Ok(Some(self.effects.of(xt))),
            Some(_) if is_jump => Ok(None),
            Some(index) if index + 1 == self.effects.open.len() => {
                self.found.is_recursive = true;
                self.effects.open[index].1.clone().map(Some).ok_or(End::Done)
            }
            Some(_) => Err(End::Blocked(Obstacle::Call)),
        }
    }

    /// Some compilers lay a string behind a call of a word that returns to the end of it.
    fn skips_string(&self, path: &mut Path, callee: &Behaviour, is_jump: bool) -> bool {
        let may_skip =
            !is_jump && callee.exits.is_empty() && callee.obstacle == Some(Obstacle::Code);
        let after = may_skip.then(|| self.effects.memory.after_inline_string(path.ip + 1));
        after.flatten().map(|after| path.ip = after - 1).is_some()
    }

    /// Does what a word's role says. None if its code is still to be looked at.
    fn play(&mut self, path: &mut Path, role: Role) -> Option<Result<Called, End>> {
        let (stacks, memory) = (&mut path.stacks, &self.effects.memory);
        let mut literal = |below| memory.string(stacks.peek(below).number()?);
        let effect = match role {
            Role::Evaluates => None,
            Role::Formats => literal(0).map(|it| Effect::of_data(roles::fields(it) + 1, 1)),
            Role::Reorders => literal(1)
                .zip(literal(0))
                .map(|(from, to)| Effect::of_data(from.len() + 2, to.len())),
            Role::Collects => Some(Effect::of_data(1, 1)),
            Role::FindsDevice => {
                let origin = stacks.pop().number().map_or(Origin::Other, Origin::Slot);
                stacks.push(self.ids.unknown(origin));
                return Some(Ok(Called::Over));
            }

            Role::LendsLines => {
                self.borrowers.extend(stacks.peek(0).number());
                return None;
            }
            Role::Names => {
                let value = stacks.peek(1);
                self.store(path, value, None);
                return None;
            }
            Role::MakesTemporary => return None,
        };
        let Some(effect) = effect else {
            // A caller may know the string.
            let is_given = matches!(path.stacks.peek(0).origin(), Origin::Input(_));
            let is_template = role != Role::Evaluates && is_given;
            return Some(
                self.guess_past(
                    path,
                    if is_template { Obstacle::Operation } else { Obstacle::Call },
                ),
            );
        };
        self.change(&mut path.stacks, effect);
        if role == Role::Formats {
            self.mark_temporary(path);
        }
        Some(Ok(Called::Over))
    }

    fn mark_temporary(&mut self, path: &mut Path) {
        path.stacks.pop();
        path.stacks.push(self.ids.unknown(Origin::Temporary));
    }

    /// Does to the stacks what a word with one exit does.
    fn apply(&mut self, path: &mut Path, callee: &Behaviour) {
        let exit = &callee.exits[0].stacks;
        let arguments: Vec<_> = (0..exit.inputs).map(|_| path.stacks.pop()).collect();
        for &(index, store) in &callee.stored_inputs {
            if let Some(&argument) = arguments.get(index) {
                self.store(path, argument, store.variable);
            }
        }
        for &output in &exit.data {
            path.stacks.push(match output {
                Value::Unknown { origin: Origin::Input(index), .. } => arguments[index],
                Value::Number(_) => output,
                Value::Either { unless_zero, if_zero, .. } => {
                    Value::either(self.ids.next(), unless_zero, if_zero)
                }
                _ => self.ids.unknown(match output.origin() {
                    origin @ (Origin::Temporary
                    | Origin::Slot(_)
                    | Origin::Directory(_)
                    | Origin::Vector(_)) => origin,
                    _ => Origin::Other,
                }),
            });
        }
        path.stacks.float = path.stacks.float.then(exit.float);
        self.found.measures |= callee.measures && exit.data.len() + exit.inputs > 0;
        self.found.measures_nesting |= callee.measures_nesting && exit.data.len() > exit.inputs;
    }

    fn go_back(&mut self, path: &mut Path) -> Step {
        match path.stacks.pop_address() {
            (Value::Return { site, callee }, _) => {
                path.ip = site;
                if !path.turns.is_empty() {
                    let calls = path.stacks.calls().count();
                    path.turns.retain(|turn| !turn.ends_within(calls));
                }
                if self.effects.roles.get(&callee) == Some(&Role::MakesTemporary) {
                    self.mark_temporary(path);
                }
                Ok(())
            }
            (Value::Caller(index), _) => Err(self.leave(path, index == 0)),
            // The cell before a word or a quotation, as a return address, makes a jump to it.
            (Value::Number(before), _) if self.effects.starts_code(before.wrapping_add(1)) => {
                self.go_to(path, Value::Number(before.wrapping_add(1)), true)
            }
            (value, _)
                if matches!(value.origin(), Origin::Route | Origin::Decremented { .. })
                    || path.passed.is_some() =>
            {
                Err(End::Blocked(Obstacle::Code))
            }
            (_, site) => {
                self.found.stray_push.get_or_insert(site);
                Err(End::Done)
            }
        }
    }

    fn leave(&mut self, path: &Path, returns: bool) -> End {
        if let Some(obstacle) = path.passed {
            return End::Blocked(obstacle);
        }
        let stacks = path.stacks.clone();
        let is_same = |exit: &&mut Exit| {
            (exit.returns, exit.stacks.callers, exit.stacks.depths())
                == (returns, stacks.callers, stacks.depths())
        };
        match self.found.exits.iter_mut().find(is_same) {
            Some(exit) => _ = exit.stacks.cover(stacks, &mut self.ids),
            None => self.found.exits.push(Exit { returns, branch: path.branch, stacks }),
        }
        End::Done
    }
}

/// Where a call leads, or why that is not known.
fn address_of(target: Value) -> Result<Cell, Obstacle> {
    match (target.number(), target.origin()) {
        (Some(address @ 1..), _)
        | (None, Origin::Directory(address @ 1..) | Origin::Vector(address @ 1..)) => Ok(address),
        (None, origin) if origin.is_from_input() => Err(Obstacle::Quotation),
        _ => Err(Obstacle::Call),
    }
}
