//! Where the built-in sources define a standard word.

use retro_runtime::internal::Renames;
use retro_source::plan::Plan;
use retro_source::{Dialect, Source, unu};

use crate::embedded;

/// The name of a word, where it is defined.
#[derive(Clone, Debug)]
pub struct BuiltIn {
    /// The file, as a tree of the sources names it.
    pub file: String,
    pub text: Vec<u8>,
    /// The bytes of the name.
    pub start: usize,
    pub end: usize,
}

/// The last definition of a name, which in a shared chapter may be the default dialect's for it.
pub fn built_in_source(dialect: &'static Dialect, name: &str) -> Option<BuiltIn> {
    let (plan, renames) = (Plan::of_dialect(&embedded::TREE, dialect).ok()?, Renames::of(dialect));
    let sources: Vec<_> = plan.sources().collect();
    let last = |name: &str| {
        // The kernel's label for a word is a poorer answer than a definition in the library.
        sources.iter().rev().find_map(|source| {
            let start = definition_in(source, name.as_bytes())?;
            Some(BuiltIn {
                file: source.name.clone(),
                text: source.bytes.clone(),
                start,
                end: start + name.len(),
            })
        })
    };
    last(name).or_else(|| last(renames.old_name(name)))
}

/// The offset of a name after a colon or a defining word, or as the string that names a new word.
fn definition_in(source: &Source, name: &[u8]) -> Option<usize> {
    const BEFORE: [&[u8]; 7] =
        [b":", b"variable", b"variable:", b"constant", b"create", b"define", b"alias"];
    const AFTER: [&[u8]; 6] = [b"const", b"var", b"var<n>", b"var-n", b"d:create", b"s:const"];
    let tokens: Vec<_> = unu::extract(source, false).ok()?.tokens().map(|it| it.text).collect();
    let is_among = |list: &[&[u8]], at: usize| tokens.get(at).is_some_and(|it| list.contains(it));
    let found = tokens.iter().enumerate().rev().find_map(|(at, &token)| match token {
        _ if token == name && is_among(&BEFORE, at.wrapping_sub(1)) => Some(token),
        [b':', rest @ ..] if rest == name => Some(rest),
        [b'\'', rest @ ..] if rest == name && is_among(&AFTER, at + 1) => Some(rest),
        _ => None,
    })?;
    Some(found.as_ptr().addr() - source.bytes.as_ptr().addr())
}
