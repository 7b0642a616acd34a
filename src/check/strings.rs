//! Finds temporary strings that are stored to last.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use nga_host::Cell;
use retro_analysis::effects::{Behaviour, Store};
use retro_source::diagnostic::quote;

use super::index::{Body, Index};
use super::model::{Finding, Problem, Span};

/// The standard words that store a value, each with how far below the top that is.
const STORERS: [(&str, usize); 6] =
    [("const", 1), ("var<n>", 1), ("var-n", 1), ("store", 1), (",", 0), ("comma", 0)];

struct Search<'a> {
    index: &'a Index,
    behaviours: &'a [Option<Rc<Behaviour>>],
    /// The program's own variables, by address.
    variables: HashMap<Cell, usize>,
}

pub fn check(index: &Index, behaviours: &[Option<Rc<Behaviour>>]) -> Vec<Finding> {
    let is_own_data = |&id: &usize| index.headers[id].is_data && !index.definitions[id].is_built_in;
    let own = (0..index.headers.len()).rev().filter(is_own_data);
    let search =
        Search { index, behaviours, variables: own.map(|id| (index.headers[id].xt, id)).collect() };
    let mut findings = Vec::new();
    for (body, behaviour) in index.bodies.iter().zip(behaviours) {
        for &store in behaviour.iter().flat_map(|it| &it.temporaries) {
            findings.extend(
                search.holder(body, store).map(|it| finding(index.span_at(body, store.site), &it)),
            );
        }
    }
    let is_given_one = |&step: &usize| {
        index.steps.piece(step).temporaries != 0 && !index.steps.piece(step).was_compiling
    };
    for step in (0..index.steps.all.len()).filter(is_given_one) {
        findings.extend(
            search.holder_at_top_level(step).map(|it| finding(index.steps.span(step), &it)),
        );
    }
    findings
}

impl Search<'_> {
    /// What a store in a body puts a string in, unless the body only keeps it there while it works.
    fn holder(&self, body: &Body, store: Store) -> Option<String> {
        let Some(address) = store.variable else { return Some("a new word".into()) };
        let variable = *self.variables.get(&address)?;
        let from = self.index.step_at(body, store.site);
        (!self.reads(from..body.steps.end, variable)).then(|| self.name(variable))
    }

    fn holder_at_top_level(&self, step: usize) -> Option<String> {
        let (index, used) = (self.index, self.index.uses[step]?);
        let is_temporary =
            |below: usize| below < 8 && index.steps.piece(step).temporaries >> below & 1 == 1;
        let definition = &index.definitions[used];
        if index.steps.token(step).sigil > 0 {
            let is_store = index.steps.text(step)[0] == b'!' && !definition.is_built_in;
            return (is_store && is_temporary(0)).then(|| self.name(used));
        }
        if definition.is_built_in {
            let &(_, below) = STORERS.iter().find(|it| it.0 == definition.name)?;
            let named = index.steps.token(step.checked_sub(1)?).definition.filter(|_| below == 1);
            return is_temporary(below).then(|| named.map_or("memory".into(), |it| self.name(it)));
        }
        let position = index.bodies.binary_search_by_key(&used, |it| it.definition).ok()?;
        let stores = self.behaviours[position].iter().flat_map(|it| &it.stored_inputs);
        stores
            .filter(|it| is_temporary(it.0))
            .find_map(|it| self.holder(&index.bodies[position], it.1))
    }

    /// Whether some steps read a variable, themselves or through the words that they use.
    fn reads(&self, steps: std::ops::Range<usize>, variable: usize) -> bool {
        let index = self.index;
        let (mut pending, mut seen) = (vec![steps], HashSet::new());
        while let Some(steps) = pending.pop() {
            for (step, used) in steps.filter_map(|step| Some((step, index.uses[step]?))) {
                let is_next_store =
                    step + 1 < index.uses.len() && index.steps.text(step + 1) == b"store";
                if used == variable && index.steps.text(step)[0] != b'!' && !is_next_store {
                    return true;
                }
                pending.extend(
                    index.body_of(used).filter(|_| seen.insert(used)).map(|it| it.steps.clone()),
                );
            }
        }
        false
    }

    fn name(&self, definition: usize) -> String {
        quote(self.index.definitions[definition].name.as_bytes())
    }
}

fn finding(span: Span, holder: &str) -> Finding {
    let message = format!("a temporary string is stored in {holder}");
    let finding =
        Finding::new(Problem::TemporaryString, span, message, "later strings will overwrite it");
    finding.with_help("copy it with `s:keep` first")
}
