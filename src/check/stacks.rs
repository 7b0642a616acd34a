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
    let claims: Vec<_> = index.bodies.iter().map(|body| claim_of(index, body)).collect();
    let collected = collected(index);
    let mut stacks = Stacks { findings: Vec::new(), behaviours: Vec::new() };
    // A hook may be pointed at a later word, so its promise comes before any code is looked at.
    for (body, claim) in index.bodies.iter().zip(&claims).filter(|it| it.0.is_hook) {
        let promise = claim.only_reading().map_or(Promise::Nothing, Promise::Always);
        effects.promise(index.headers[body.definition].xt, promise);
    }
    for (body, claim) in index.bodies.iter().zip(&claims) {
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
        let case = Case { index, body, claim, behaviour: &behaviour, is_collected };
        let finding = case.judge().filter(|_| !is_bare_hook(index, body));
        if let Some(promise) = promise_of(&case, finding.is_some()) {
            effects.promise(header.xt, promise);
        }
        stacks.findings.extend(finding);
        stacks.behaviours.push(Some(behaviour));
    }
    annotate(index, &stacks, &claims, effects);
    stacks
}

fn claim_of(index: &Index, body: &Body) -> Claim {
    let texts = body.comments.iter().map(|&step| str::from_utf8(index.steps.text(step)));
    Claim::of(texts.flatten())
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
        Verdict::Combinator if claim.is_open || body.is_hook => Some(Promise::Nothing),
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

/// Gives each definition its effect, and each token the depth of the stack after it.
fn annotate(index: &mut Index, stacks: &Stacks, claims: &[Claim], effects: &mut Effects) {
    let mut depths: Vec<_> = (0..index.steps.all.len())
        .map(|step| index.steps.piece(step))
        .map(|piece| {
            (!piece.is_compiling
                && !piece.was_compiling
                && !piece.has_stand_ins
                && piece.failure.is_none())
            .then_some(piece.depths[1] as isize)
        })
        .collect();
    for ((body, behaviour), claim) in index.bodies.iter().zip(&stacks.behaviours).zip(claims) {
        depths[body.name..body.steps.end].fill(None);
        let Some(behaviour) = behaviour else { continue };
        let is_bare = is_bare_hook(index, body);
        let promised = is_bare.then(|| effects.of(index.headers[body.definition].xt).verdict());
        index.definitions[body.definition].effect = Some(promised.unwrap_or(behaviour.verdict()));
        let effect = behaviour.exits.first().map(|it| it.effect());
        let claimed = claim.is_definite().then(|| claim.nearest(effect.unwrap_or_default()));
        let Some(inputs) = claimed.or(effect).map(|it| it.data.takes as isize) else { continue };
        for step in body.name..body.steps.end {
            let growth = match (step + 1 == body.steps.end, &behaviour.exits[..]) {
                (true, [exit]) => Some(exit.effect().data.net()),
                (true, _) => None,
                (false, _) => {
                    behaviour.depths.get(&index.steps.piece(step).cells.end).copied().flatten()
                }
            };
            depths[step] = growth.map(|it| inputs + it);
        }
    }
    for (step, depth) in depths.into_iter().enumerate() {
        index.steps.token_mut(step).depth = depth.filter(|_| index.steps.ends_piece(step));
    }
    let made_otherwise = |it: &super::model::Definition| {
        !it.is_built_in && it.kind == Kind::Word && it.effect.is_none()
    };
    for (definition, header) in
        index.definitions.iter_mut().zip(&index.headers).filter(|it| made_otherwise(it.0))
    {
        definition.effect = Some(effects.of(header.xt).verdict());
    }
}
