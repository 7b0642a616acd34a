//! What helps with reading and writing one file: hover, completion, the outline and the stack's depth.

use std::collections::{BTreeMap, HashMap};

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, DocumentSymbol, Documentation, Hover,
    HoverContents, InlayHint, InlayHintLabel, InlayHintTooltip, MarkupContent, MarkupKind,
    Position, Range, SymbolKind, TextEdit,
};
use retro_runtime::internal::name_in;
use retro_source::Source;
use retro_source::unu;

use super::view::{self, View};
use crate::check::{Definition, Kind, Token};
use crate::glossary::Entry;

/// The glossary of the view's dialect.
pub type Glossary<'a> = &'a HashMap<String, Entry>;

pub fn hover(view: &View, position: Position, glossary: Glossary) -> Option<Hover> {
    let (token, word) = view.word_at(position)?;
    let value = match entry(word, glossary) {
        Some(entry) => {
            let examples =
                entry.examples.iter().map(|it| format!("{} => {}", it.source, it.result));
            let examples = examples.collect::<Vec<_>>().join("\n");
            let examples = if examples.is_empty() { examples } else { fenced(&examples) };
            format!(
                "{}{}\n{examples}",
                fenced(&format!("{} {}", word.name, entry.effects())),
                entry.description
            )
        }
        None => fenced(&summary(view, word)),
    };
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(view.text().range(view::name_in(token))) })
}

fn entry<'a>(word: &Definition, glossary: Glossary<'a>) -> Option<&'a Entry> {
    glossary.get(&word.name).filter(|_| word.is_built_in)
}

/// A word of the program's own: its comment, what its code does, and where it is.
fn summary(view: &View, word: &Definition) -> String {
    let mut lines = vec![
        format!("{} {}", word.name, word.comment.as_deref().unwrap_or_default()).trim_end().into(),
    ];
    lines.extend(word.effect.iter().map(|effect| format!("its code: {effect}")));
    lines.extend(word.token.map(|token| {
        let file = &view.program.files[token.file];
        let name = file.path.file_name().unwrap_or_default().display();
        format!("{} at {name}:{}", noun(word.kind), file.line_and_column(token.start).0)
    }));
    lines.join("\n")
}

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Word => "a word",
        Kind::Macro => "a macro",
        Kind::Variable => "a variable",
        Kind::Constant => "a constant",
    }
}

/// Text as a block of Markdown, in which nothing that it holds has any effect.
fn fenced(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}\n{text}\n{fence}\n")
}

/// The words that can be used at a place in the code. Each replaces the name that is being typed.
pub fn completions(view: &View, position: Position, glossary: Glossary) -> Vec<CompletionItem> {
    let (text, bytes) = (view.text(), &view.file().text);
    let end = text.offset(position);
    if !is_in_code(view, end) {
        return Vec::new();
    }
    let typed = bytes[..end].rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
    let name = match typed {
        _ if !view.program.dialect.has_sigils => typed,
        [b'&' | b'@' | b'!' | b'|'] => &[],
        [b'\'' | b'#' | b'(' | b':' | b'$', ..] => return Vec::new(),
        _ => name_in(typed),
    };
    let range = text.range(end - name.len()..end);
    let can_be_typed = |word: &&Definition| !word.name.contains(char::is_whitespace);
    let words = view.program.visible_at(view.index, end).into_iter().filter(can_be_typed);
    words.map(|word| completion(word, range, glossary)).collect()
}

fn completion(word: &Definition, range: Range, glossary: Glossary) -> CompletionItem {
    let entry = entry(word, glossary);
    let description = |entry: &Entry| MarkupContent {
        kind: MarkupKind::Markdown,
        value: entry.description.clone(),
    };
    CompletionItem {
        label: word.name.clone(),
        kind: Some(match word.kind {
            Kind::Word => CompletionItemKind::FUNCTION,
            Kind::Macro => CompletionItemKind::KEYWORD,
            Kind::Variable => CompletionItemKind::VARIABLE,
            Kind::Constant => CompletionItemKind::CONSTANT,
        }),
        detail: entry.map(Entry::effects).or_else(|| effect(word)),
        documentation: entry.map(|it| Documentation::MarkupContent(description(it))),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, word.name.clone()))),
        ..CompletionItem::default()
    }
}

fn effect(word: &Definition) -> Option<String> {
    word.comment.clone().or_else(|| word.effect.as_ref().map(ToString::to_string))
}

fn is_in_code(view: &View, offset: usize) -> bool {
    let source = Source::new("", view.file().text.clone());
    let (line, _) = view.file().line_and_column(offset);
    let is_fenced = || {
        unu::extract_script(&source, true).is_ok_and(|it| it.lines().any(|it| it.number == line))
    };
    !view.program.dialect.has_fences || is_fenced()
}

/// The words that the file defines, in order.
pub fn outline(view: &View) -> Vec<DocumentSymbol> {
    let text = view.text();
    let symbol = |token: &Token| {
        let word = &view.program.definitions[token.definition?];
        let extent = word
            .extent
            .filter(|_| word.token == Some(token.span) && !word.name.trim().is_empty())?;
        #[expect(deprecated, reason = "the struct cannot be made without that field")]
        Some(DocumentSymbol {
            name: word.name.clone(),
            detail: effect(word),
            kind: match word.kind {
                Kind::Word | Kind::Macro => SymbolKind::FUNCTION,
                Kind::Variable => SymbolKind::VARIABLE,
                Kind::Constant => SymbolKind::CONSTANT,
            },
            range: text.range(extent.start.min(token.span.start)..extent.end.max(token.span.end)),
            selection_range: text.range(view::name_in(token)),
            tags: None,
            deprecated: None,
            children: None,
        })
    };
    view.file().tokens.iter().filter_map(symbol).collect()
}

/// The depth of the stack at the end of each line in a range, where it is known. Between definitions
/// an empty stack goes without saying.
pub fn depths(view: &View, range: Range) -> Vec<InlayHint> {
    let text = view.text();
    let code =
        view.program.definitions.iter().filter(|it| matches!(it.kind, Kind::Word | Kind::Macro));
    let extents = code.filter_map(|it| it.extent).filter(|it| it.file == view.index);
    let extents: BTreeMap<_, _> = extents.map(|it| (it.start, it.end)).collect();
    let is_in_definition =
        |at: usize| extents.range(..=at).next_back().is_some_and(|(_, &end)| at < end);
    let shown =
        |token: &Token| token.depth.filter(|&it| it != 0 || is_in_definition(token.span.start));
    let tokens: Vec<_> =
        view.file().tokens.iter().map(|it| (text.position(it.span.end), shown(it))).collect();
    let hint = |line: &[(Position, Option<isize>)]| {
        let &(position, depth) = line.last()?;
        let depth = depth?;
        (range.start..=range.end).contains(&position).then(|| InlayHint {
            position,
            label: InlayHintLabel::String(format!("depth {depth}")),
            tooltip: Some(InlayHintTooltip::String(
                "how many values the data stack holds here".into(),
            )),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            data: None,
        })
    };
    tokens.chunk_by(|a, b| a.0.line == b.0.line).filter_map(hint).collect()
}
