//! Works out the effect of each definition in turn, and settles what its callers may assume.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use retro_analysis::effects::{Behaviour, Effects, Promise, Verdict};
use retro_source::Dialect;

use super::claim::Claim;
use super::index::{Body, Index};
use super::judge::Case;
use super::model::{Finding, Kind, Role};
use crate::glossary;

/// The jump of a hook takes this many cells.
const HOOK: i32 = 2;

pub struct Stacks {
    pub findings: Vec<Finding>,
    /// What each body does, unless its code is not to be trusted.
    pub behaviours: Vec<Option<Rc<Behaviour>>>,
}

/// `spoiled` are the steps, in order, whose code is not what was meant.
pub fn check(
    index: &mut Index,
    effects: &mut Effects,
    spoiled: &[usize],
    dialect: &'static Dialect,
) -> Stacks {
    promise_glossary(index, effects, dialect);

    let collected = collected(index);
    let mut stacks = Stacks { findings: Vec::new(), behaviours: Vec::new() };
    // A hook may be pointed at a later word, so its promise comes before any code is looked at.
    for body in index.bodies.iter().filter(|it| it.is_hook) {
        let promise = body.claim.only_reading().map_or(Promise::Nothing, Promise::Always);
        effects.promise(index.headers[body.definition].xt, promise);
    }
    for body in &index.bodies {
        let header = &index.headers[body.definition];
        let next_spoiled = spoiled.get(spoiled.partition_point(|&it| it < body.name));
        if next_spoiled.is_some_and(|&it| it < body.steps.end) || !has_plain_code(index, body) {
            if !header.is_data && is_own_code(index, body) {
                effects.promise(header.xt, Promise::Nothing);
            }
            stacks.behaviours.push(None);
            continue;
        }
        let behaviour = effects.of_code(header.xt + if body.is_hook { HOOK } else { 0 });
        let is_collected = collected.contains(&body.definition);
        let case = Case { index, body, claim: &body.claim, behaviour: &behaviour, is_collected };
        let finding = case.judge().filter(|_| !is_bare_hook(index, body));
        if let Some(promise) = promise_of(&case, finding.is_some()) {
            effects.promise(header.xt, promise);
        }
        stacks.findings.extend(finding);
        stacks.behaviours.push(Some(behaviour));
    }
    note_effects(index, &stacks.behaviours, effects);
    stacks
}

/// The glossary speaks for the standard words whose code does not tell.
fn promise_glossary(index: &Index, effects: &mut Effects, dialect: &'static Dialect) {
    let is_standard =
        |&id: &usize| index.definitions[id].is_built_in && index.definitions[id].kind == Kind::Word;
    let used: BTreeSet<_> = index.uses.iter().flatten().copied().filter(is_standard).collect();
    let mut entries = None;
    for id in used {
        let xt = index.headers[id].xt;
        if !effects.of(xt).needs_documentation() {
            continue;
        }
        let entries = entries.get_or_insert_with(|| glossary::entries(dialect).unwrap_or_default());
        let entry = entries.iter().find(|it| it.name == index.definitions[id].name);
        if let Some(effect) = entry.and_then(|it| claim_of_entry(it).likeliest()) {
            effects.promise(xt, Promise::Documented(effect));
        }
    }
}

/// What the glossary claims of a word.
pub fn claim_of_entry(entry: &glossary::Entry) -> Claim {
    let tagged =
        |tag: &str, effect: &Option<String>| effect.as_ref().map(|it| format!("{tag}:{it}"));
    let parts = [Some(entry.data.clone()), tagged("r", &entry.address), tagged("f", &entry.float)];
    Claim::of(parts.iter().flatten().map(String::as_str))
}

/// Whether a word is still the code that its body compiled to. `does` gives it other code.
fn is_own_code(index: &Index, body: &Body) -> bool {
    let (first, last) = (index.steps.piece(body.name), index.steps.piece(body.steps.end - 1));
    (first.cells.start..=last.cells.end).contains(&index.headers[body.definition].xt)
}

/// The comment of a macro may speak of the code that it lays down, and so may that of its helpers.
fn has_plain_code(index: &Index, body: &Body) -> bool {
    let compiles = |step: usize| {
        let (token, used) =
            (index.steps.token(step), index.uses[step].map(|it| &index.definitions[it]));
        let is_put_off =
            token.role == Role::Use && token.sigil > 0 && index.steps.text(step)[0] == b'|';
        is_put_off
            || used.is_some_and(|it| {
                index.syntax().compiler_words.contains(&&*it.name)
                    && index.steps.text(step)[0] != b'&'
            })
    };
    index.definitions[body.definition].kind == Kind::Word
        && is_own_code(index, body)
        && !body.steps.clone().any(compiles)
}

/// Whether a word is nothing but a hook, for code that comes later.
fn is_bare_hook(index: &Index, body: &Body) -> bool {
    body.is_hook && body.steps.clone().filter(|&step| !index.steps.is_comment(step)).count() <= 2
}

/// After a finding it is not known whether the code or the comment is right, so callers assume
/// nothing, and one mistake is reported once.
fn promise_of(case: &Case, has_finding: bool) -> Option<Promise> {
    let Case { index, body, claim, behaviour, .. } = *case;
    let verdict = behaviour.verdict();
    match verdict {
        _ if has_finding => Some(Promise::Nothing),
        Verdict::Combinator | Verdict::Known(_) | Verdict::Varies if claim.is_open => {
            Some(Promise::Nothing)
        }
        Verdict::Combinator if body.is_hook => Some(Promise::Nothing),
        Verdict::Known(effect) if body.is_hook && !is_bare_hook(index, body) => {
            Some(Promise::Always(effect))
        }
        _ if body.is_hook => None,
        Verdict::Unknown => claim.only_reading().map(Promise::ForDevice),
        _ => None,
    }
}

/// The program's words that stand between a `{` and its `}`.
fn collected(index: &Index) -> HashSet<usize> {
    let (mut found, mut open) = (HashSet::new(), 0_usize);
    for (step, &used) in index.uses.iter().enumerate() {
        match index.steps.text(step) {
            b"{" => open += 1,
            b"}" => open = open.saturating_sub(1),
            b";" => open = 0,
            _ if open > 0 => found.extend(used),
            _ => {}
        }
    }
    found
}

/// Gives each of the program's words its effect. That of a bare hook is what has been promised.
fn note_effects(index: &mut Index, behaviours: &[Option<Rc<Behaviour>>], effects: &mut Effects) {
    for (body, behaviour) in index.bodies.iter().zip(behaviours) {
        let behaviour = behaviour.as_ref().filter(|_| !is_bare_hook(index, body));
        index.definitions[body.definition].effect = behaviour.map(|it| it.verdict());
    }
    for (definition, header) in index.definitions.iter_mut().zip(&index.headers) {
        if !definition.is_built_in && definition.kind == Kind::Word {
            definition.effect.get_or_insert_with(|| effects.of(header.xt).verdict());
        }
    }
}
