//! Semantic tokens: what each token of the code is, and which lines are prose.

use std::ops::Range;

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend,
};

use super::view::View;
use crate::check::{Kind, Role, Token};

/// These are numbered as [`legend`] lists them.
#[derive(Clone, Copy)]
enum Colour {
    Comment,
    Function,
    Macro,
    Variable,
    Number,
    String,
}

/// The bits of the modifiers, likewise.
const PROSE: u32 = 1;
const DEFINITION: u32 = 2;
const CONSTANT: u32 = 4;
const BUILT_IN: u32 = 8;

pub fn legend() -> SemanticTokensLegend {
    use {SemanticTokenModifier as Modifier, SemanticTokenType as Type};
    SemanticTokensLegend {
        token_types: vec![
            Type::COMMENT,
            Type::FUNCTION,
            Type::MACRO,
            Type::VARIABLE,
            Type::NUMBER,
            Type::STRING,
        ],
        token_modifiers: vec![
            Modifier::DOCUMENTATION,
            Modifier::DEFINITION,
            Modifier::READONLY,
            Modifier::DEFAULT_LIBRARY,
        ],
    }
}

/// Each is placed relative to the one before, as the protocol has it.
pub fn tokens(view: &View) -> Vec<SemanticToken> {
    let (text, mut last) = (view.text(), Position::default());
    let encode = |(bytes, colour, modifiers): (Range<usize>, Colour, u32)| {
        let lsp_types::Range { start, end } = text.range(bytes);
        let before = std::mem::replace(&mut last, start);
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: end.character.saturating_sub(start.character),
            token_type: colour as u32,
            token_modifiers_bitset: modifiers,
        }
    };
    stretches(view).into_iter().map(encode).collect()
}

/// A line with text on it and no token is prose.
fn stretches(view: &View) -> Vec<(Range<usize>, Colour, u32)> {
    let (file, mut stretches) = (view.file(), Vec::new());
    let mut tokens = file.tokens.iter().peekable();
    for line in view.text().lines() {
        let mut is_prose = !file.text[line.clone()].trim_ascii().is_empty();
        while let Some(token) = tokens.next_if(|token| token.span.start < line.end) {
            is_prose = false;
            stretches.extend(
                colour(view, token)
                    .map(|(colour, modifiers)| (token.span.bytes(), colour, modifiers)),
            );
        }
        stretches.extend(is_prose.then_some((line, Colour::Comment, PROSE)));
    }
    stretches
}

fn colour(view: &View, token: &Token) -> Option<(Colour, u32)> {
    let word = match token.role {
        Role::Comment => return Some((Colour::Comment, 0)),
        Role::Number => return Some((Colour::Number, 0)),
        Role::String => return Some((Colour::String, 0)),
        Role::Other => return None,
        Role::Definition | Role::Use => &view.program.definitions[token.definition?],
    };
    let (colour, constant) = match word.kind {
        Kind::Word => (Colour::Function, 0),
        Kind::Macro => (Colour::Macro, 0),
        Kind::Variable => (Colour::Variable, 0),
        Kind::Constant => (Colour::Variable, CONSTANT),
    };
    let definition = if token.role == Role::Definition { DEFINITION } else { 0 };
    Some((colour, constant | definition | if word.is_built_in { BUILT_IN } else { 0 }))
}
