//! Gives each token the depth of the data stack after it.

use std::rc::Rc;

use nga_host::Cell;
use retro_analysis::effects::Behaviour;

use super::index::{Body, Index};
use super::recorder::{self, Piece};

/// `cells` are the program's words, and `behaviours` what each body does.
pub fn annotate(index: &mut Index, behaviours: &[Option<Rc<Behaviour>>], cells: &[Cell]) {
    let steps = &index.steps;
    let as_it_ran = |step| at_top_level(steps.piece(step)).filter(|_| steps.ends_piece(step));
    let mut depths: Vec<_> = (0..steps.all.len()).map(as_it_ran).collect();
    for (body, behaviour) in index.bodies.iter().zip(behaviours) {
        for (step, noted) in (body.name..).zip(&mut depths[body.name..body.steps.end]) {
            let depth =
                |it: &Rc<_>| Some(inputs(body, it)? + growth(index, body, it, step, cells)?);
            *noted = behaviour.as_ref().and_then(depth);
        }
    }
    for (step, depth) in depths.into_iter().enumerate() {
        index.steps.token_mut(step).depth = depth;
    }
}

fn at_top_level(piece: &Piece) -> Option<isize> {
    let is_sound = !piece.has_stand_ins && piece.failure.is_none();
    (is_sound && !piece.is_compiling).then_some(piece.depths[1] as isize)
}

/// How many values a word starts with: as many as its comment says, or else as it takes.
fn inputs(body: &Body, behaviour: &Behaviour) -> Option<isize> {
    let effect = behaviour.exits.first().map(|it| it.effect());
    let claimed = body.claim.is_definite().then(|| body.claim.nearest(effect.unwrap_or_default()));
    Some(claimed.or(effect)?.data.takes as isize)
}

/// By how much the stack has grown from the start of a word to the end of a step.
fn growth(
    index: &Index,
    body: &Body,
    behaviour: &Behaviour,
    step: usize,
    cells: &[Cell],
) -> Option<isize> {
    let piece = index.steps.piece(step);
    let ends_bundle = || piece.last_cells == recorder::last_cells(cells, piece.cells.end);
    match &behaviour.exits[..] {
        [exit] if step + 1 == body.steps.end => Some(exit.effect().data.net()),
        _ if step + 1 == body.steps.end => None,
        _ if index.syntax().feeds_tokens || index.steps.ends_piece(step) && ends_bundle() => {
            *behaviour.depths.get(&piece.cells.end)?
        }
        _ => None,
    }
}
