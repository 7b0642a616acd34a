//! Holds what one definition does against its comment, and its paths against each other.

use retro_analysis::effects::{Behaviour, Change, Depths, Effect, Exit};
use retro_source::diagnostic::quote;

use super::claim::Claim;
use super::index::{Body, Index};
use super::model::{Finding, Problem, Span};

/// A loop with a fixed count may leave so many values in a word that has no comment to say so.
const FEW: isize = 8;

pub struct Case<'a> {
    pub index: &'a Index,
    pub body: &'a Body,
    pub claim: &'a Claim,
    pub behaviour: &'a Behaviour,
    /// Whether the program uses the word between `{` and `}`.
    pub is_collected: bool,
}

impl Case<'_> {
    pub fn judge(&self) -> Option<Finding> {
        let Self { behaviour, claim, .. } = *self;
        if let Some(site) = behaviour.stray_push {
            return (!claim.mentions_address_stack).then(|| self.stray_push(site));
        }
        if let Some(finding) = self.wrong_call() {
            return Some(finding);
        }
        if claim.is_open || behaviour.unwinds {
            return None;
        }
        let of_exits = if behaviour.is_doubtful { None } else { self.judge_exits() };
        of_exits.or_else(|| self.overreach_at_dead_end())
    }

    fn judge_exits(&self) -> Option<Finding> {
        let Self { behaviour, claim, .. } = *self;
        let exits = self.exits();
        let has_drift = !behaviour.drifts.is_empty();
        if has_drift && (behaviour.is_cut_short || exits.len() != 1) {
            return self.uneven_loop();
        }
        match exits[..] {
            [] => None,
            [exit] if has_drift && !claim.is_definite() => {
                self.uneven_loop().filter(|_| exit.effect().data.net().abs() > FEW)
            }
            [exit] if has_drift && !claim.admits(exit.effect()) => self.uneven_loop(),
            [exit] => self.contradiction(exit),
            _ => self.uneven_branches(&exits),
        }
    }

    /// The ways out that a comment speaks of: those that return, or else those that leave the caller.
    fn exits(&self) -> Vec<&Exit> {
        let exits = &self.behaviour.exits;
        let leaves_caller = |it: &Exit| !it.returns && it.effect().address.leaves == 0;
        match self.behaviour.obstacle.is_none() && exits.iter().all(leaves_caller) {
            true => exits.iter().collect(),
            false => exits.iter().filter(|it| it.is_plain()).collect(),
        }
    }

    /// Whether the word is meant to leave more values on one path than on another.
    fn may_vary(&self) -> bool {
        let Behaviour { measures, calls_uneven_word, .. } = *self.behaviour;
        measures || calls_uneven_word || self.is_collected || self.claim.has_alternatives
    }

    fn name(&self) -> String {
        quote(self.index.definitions[self.body.definition].name.as_bytes())
    }

    /// Its comments, or else its name.
    fn heading(&self) -> Span {
        let span = |step: Option<&usize>| self.index.steps.span(*step.unwrap_or(&self.body.name));
        span(self.body.comments.first()).through(span(self.body.comments.last()))
    }

    fn stray_push(&self, site: i32) -> Finding {
        let push = self.index.syntax().push;
        let message =
            format!("{} returns while a value from `{push}` is on the address stack", self.name());
        let span = self.index.span_at(self.body, site);
        Finding::new(Problem::Unclosed, span, message, "this value is never taken off again")
    }

    /// A value too many or too few before a combinator makes it run something that is no code.
    fn wrong_call(&self) -> Option<Finding> {
        let (site, what) = match (self.behaviour.mangled_call, self.behaviour.crossed_call) {
            (Some(site), _) => (site, "the result of arithmetic on a quotation"),
            (None, Some(site)) if self.claim.takes_no_code() => {
                (site, "an input in place of a quotation")
            }
            _ => return None,
        };
        let (message, span) =
            (format!("{} runs {what}", self.name()), self.index.span_at(self.body, site));
        Some(Finding::new(Problem::NotCode, span, message, "this is given a value that is no code"))
    }

    fn uneven_loop(&self) -> Option<Finding> {
        let behaviour = self.behaviour;
        if self.may_vary() || behaviour.has_opposite_drifts() || behaviour.obstacle.is_some() {
            return None;
        }
        let drift = behaviour.drifts.first().filter(|it| !self.counts_on_turns(it.turn.data))?;
        let Depths { data, address, float } = drift.turn;
        let (growth, unit) =
            [(address, "value of the address stack"), (data, "value"), (float, "float")]
                .into_iter()
                .find(|it| it.0 != 0)?;
        let change = format!(
            "{} {}",
            if growth > 0 { "gains" } else { "loses" },
            count(growth.unsigned_abs(), unit)
        );
        let message = format!("a loop in {} {change} on each turn", self.name());
        let span = self.index.span_at(self.body, drift.site);
        let finding =
            Finding::new(Problem::UnevenLoop, span, message, &format!("a turn of this {change}"));
        Some(finding.with_help("if that is meant, put `...` in the word's stack comment"))
    }

    /// Whether the comment claims what the loop does in a number of turns that only the program
    /// knows, as `(a-xyz)` does of one that leaves each element of an array.
    fn counts_on_turns(&self, turn: isize) -> bool {
        let gain = |effect: Effect| effect.data.net() * turn.signum();
        let fewest = self.exits().into_iter().map(Exit::effect).min_by_key(|&it| gain(it));
        let is_beyond = |fewest| gain(self.claim.nearest(fewest)) > gain(fewest) + turn.abs();
        self.claim.is_definite() && self.behaviour.is_cut_short && fewest.is_some_and(is_beyond)
    }

    fn uneven_branches(&self, exits: &[&Exit]) -> Option<Finding> {
        let admitted = exits.iter().find(|it| self.claim.admits(it.effect()));
        if self.may_vary() || self.may_cancel(exits) || self.is_told_by_flag(exits) {
            let is_contradicted =
                admitted.is_none() && !self.behaviour.measures && !self.is_collected;
            return self.contradiction(exits[0]).filter(|_| is_contradicted);
        }
        let [first, second] = [exits[0], exits[1]].map(Exit::effect);
        let (difference, unit) = match first.data.net().abs_diff(second.data.net()) {
            0 => (first.float.net().abs_diff(second.float.net()), "float"),
            difference => (difference, "value"),
        };
        let message = format!("the branches of {} leave different depths", self.name());
        let label = format!("one way leaves {} more than the other", count(difference, unit));
        let site = exits[1].branch.or(exits[0].branch);
        let span = site.map_or(self.heading(), |site| self.index.span_at(self.body, site));
        let takes = first.data.takes.max(second.data.takes);
        let [first, second] =
            [first, second].map(|it| Effect { data: it.data.reaching(takes), ..it });
        let finding = Finding::new(Problem::UnevenBranches, span, message, &label);
        let finding = finding.with_related(
            self.heading(),
            format!("the word is {first} one way, and {second} the other"),
        );
        Some(finding.with_help("if that is meant, put `...` in the word's stack comment"))
    }

    /// One branch may push what a later one takes, under conditions that only the program knows to
    /// be the same. Then the depth that it means lies between two that never occur.
    fn may_cancel(&self, exits: &[&Exit]) -> bool {
        let net = |exit: &Exit| exit.effect().data.net() + exit.effect().float.net();
        let is_between = |it: &Exit| {
            exits.iter().any(|other| net(other) < net(it))
                && exits.iter().any(|other| net(other) > net(it))
        };
        exits.iter().any(|it| {
            is_between(it) && (!self.claim.is_definite() || self.claim.admits(it.effect()))
        })
    }

    /// Whether the word leaves results under a true flag, and on failure only a false one.
    fn is_told_by_flag(&self, exits: &[&Exit]) -> bool {
        let &[first, second] = exits else { return false };
        let is_first_longer = first.effect().data.net() > second.effect().data.net();
        let (longer, shorter) = if is_first_longer { (first, second) } else { (second, first) };
        let leaves_results = match self.claim.reading_with(longer.effect().data.net()) {
            Some(reading) => reading.leaves > 1,
            None => !self.claim.is_definite(),
        };
        leaves_results && longer.top_is_zero() == Some(false) && shorter.top_is_zero() == Some(true)
    }

    fn contradiction(&self, exit: &Exit) -> Option<Finding> {
        let (effect, claim) = (exit.effect(), self.claim);
        if !claim.is_definite() {
            return None;
        }
        let claimed = claim.nearest(effect);
        let fault = if claim.admits(effect) {
            self.overreach(exit)?
        } else {
            let (excess, unit) = match effect.data.net() - claimed.data.net() {
                0 => (effect.float.net() - claimed.float.net(), "float"),
                excess => (excess, "value"),
            };
            format!(
                "leaves {} {}",
                count(excess.unsigned_abs(), unit),
                if excess > 0 { "more" } else { "fewer" }
            )
        };
        let message = format!("{} {fault} than its comment says", self.name());
        let actual = Effect {
            data: effect.data.reaching(claimed.data.takes),
            address: Change::default(),
            ..effect
        };
        Some(Finding::new(
            Problem::StackComment,
            self.heading(),
            message,
            &format!("the code is {actual}"),
        ))
    }

    /// A word may look under its inputs. One that leaves nothing may also work on what lies there,
    /// as the body of a loop does on a running total.
    fn overreach(&self, exit: &Exit) -> Option<String> {
        let reading = self.claim.reading_with(exit.effect().data.net())?;
        let excess = exit.disturbs().saturating_sub(reading.takes);
        (excess > 0 && reading.leaves > 0 && self.is_sure())
            .then(|| format!("takes {} more", count(excess, "value")))
    }

    /// Whether a count of the inputs that the word disturbs can be held against its comment.
    fn is_sure(&self) -> bool {
        !self.behaviour.is_recursive && !self.behaviour.measures && !self.claim.has_alternatives
    }

    /// What a path leaves is of no account if it stops the program, and is not known if it calls
    /// unknown code. What it has taken until then can still be too much.
    fn overreach_at_dead_end(&self) -> Option<Finding> {
        let Self { behaviour, claim, .. } = *self;
        let (end, reading) = (behaviour.deepest_dead_end?, claim.greediest()?);
        let excess = end.disturbs.checked_sub(reading.takes).filter(|&it| it > 0)?;
        let may_be_a_total =
            !end.stops && reading.leaves == 0 && end.depth >= -reading.takes.cast_signed();
        let is_the_words_way = behaviour.exits.iter().any(|it| it.disturbs() > reading.takes);
        if may_be_a_total || is_the_words_way || !behaviour.drifts.is_empty() || !self.is_sure() {
            return None;
        }
        let message =
            format!("{} takes {} more than its comment says", self.name(), count(excess, "value"));
        let label = format!("the code has taken {}", count(end.disturbs, "value"));
        let finding = Finding::new(Problem::StackComment, self.heading(), message, &label);
        Some(
            finding.with_related(self.index.span_at(self.body, end.site), "by the time it is here"),
        )
    }
}

fn count(number: usize, unit: &str) -> String {
    let (noun, rest) = unit.split_at(unit.find(' ').unwrap_or(unit.len()));
    format!("{number} {noun}{}{rest}", if number == 1 { "" } else { "s" })
}
