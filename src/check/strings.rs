//! Finds temporary strings that are stored to last.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use nga_host::Cell;
use retro_analysis::effects::{Behaviour, Store};
use retro_source::diagnostic::quote;

use super::index::{Body, Index};
use super::model::{Finding, Problem, Span};

/// The standard words that store a value, each with how far below the top that is.
const STORERS: [(&str, usize); 6] =
    [("const", 1), ("var<n>", 1), ("var-n", 1), ("store", 1), (",", 0), ("comma", 0)];

/// The standard word that hands a quotation one line after another, in the same place.
const LENDER: &str = "file:for-each-line";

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
    for step in (0..index.steps.all.len()).filter(|&it| !index.steps.piece(it).was_compiling) {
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
        // A combinator that makes the store has been handed its words just before.
        let site = self.index.step_at(body, store.site);
        let from = (body.name + 1..site)
            .rev()
            .take_while(|&it| self.is_handed_on(it))
            .last()
            .unwrap_or(site);
        (!self.reads(from..body.steps.end, variable)).then(|| self.name(variable))
    }

    fn is_handed_on(&self, step: usize) -> bool {
        self.index.uses[step].is_some() && self.index.steps.text(step)[0] == b'&'
    }

    fn holder_at_top_level(&self, step: usize) -> Option<String> {
        let (index, used) = (self.index, self.index.uses[step]?);
        let is_temporary =
            |below: usize| index.steps.piece(step).temporaries.unbounded_shr(below as u32) & 1 == 1;
        let definition = &index.definitions[used];
        if index.steps.token(step).sigil > 0 {
            let is_store = index.steps.text(step)[0] == b'!' && !definition.is_built_in;
            return (is_store && is_temporary(0)).then(|| self.name(used));
        }
        if definition.is_built_in && definition.name == LENDER {
            let handed = step.checked_sub(1).filter(|&it| self.is_handed_on(it))?;
            return self.holder_of_input(index.uses[handed]?, |below| below == 0);
        }
        if definition.is_built_in {
            let &(_, below) = STORERS.iter().find(|it| it.0 == definition.name)?;
            let named = index.steps.token(step.checked_sub(1)?).definition.filter(|_| below == 1);
            return is_temporary(below).then(|| named.map_or("memory".into(), |it| self.name(it)));
        }
        self.holder_of_input(used, is_temporary)
    }

    /// What one of the program's words puts a temporary string in, if some of its inputs are such.
    fn holder_of_input(&self, word: usize, is_temporary: impl Fn(usize) -> bool) -> Option<String> {
        let bodies = &self.index.bodies;
        let position = bodies.binary_search_by_key(&word, |it| it.definition).ok()?;
        let stores = self.behaviours[position].iter().flat_map(|it| &it.stored_inputs);
        stores.filter(|it| is_temporary(it.0)).find_map(|it| self.holder(&bodies[position], it.1))
    }

    /// Whether some steps read a variable, themselves or through the words that they use.
    fn reads(&self, steps: Range<usize>, variable: usize) -> bool {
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
