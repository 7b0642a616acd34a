//! From a word to its definition and to its uses, which may lie in other files.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::{env, ops};

use anyhow::{Context, Result, bail, ensure};
use lsp_types::{Location, Position, Range, TextEdit, WorkspaceEdit};
use retro_bootstrap::records::output;
use retro_runtime::internal::sigil_takes;

use super::text::Text;
use super::uri;
use super::view::{View, name_in};
use super::workspace::Workspace;
use crate::check::{BuiltIn, Definition, Span, built_in_source};

/// A token that uses a word or makes it.
struct Mention {
    /// The bytes of its name.
    name: ops::Range<usize>,
    is_definition: bool,
}

/// For each file, a view of it and its mentions of some word, by their places.
type Mentions = BTreeMap<PathBuf, (View, BTreeMap<usize, Mention>)>;

pub fn definition(
    workspace: &Workspace,
    view: &View,
    position: Position,
) -> Result<Option<Location>> {
    let Some((_, word)) = view.word_at(position) else { return Ok(None) };
    if let Some(span) = word.token {
        let home = workspace.sibling(&view.program, span.file);
        let name = view.program.token_at(span.file, span.end).map_or(span.bytes(), name_in);
        return Ok(Some(Location::new(
            workspace.uri_of(&home.file().path)?,
            home.text().range(name),
        )));
    }
    let Some(source) = built_in_source(view.program.dialect, &word.name) else { return Ok(None) };
    let range = Text::new(&source.text, 0, view.unit).range(source.start..source.end);
    Ok(Some(Location::new(workspace.uri_of(&write_out(&source)?)?, range)))
}

/// The folder that gets copies of the built-in sources, for the editor to open.
pub fn built_in_folder() -> Option<PathBuf> {
    let named = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let cache = named.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(uri::identity(&cache).join("retro-selfhost").join(env!("CARGO_PKG_VERSION")))
}

/// The copy is read-only, since to change it would change nothing.
fn write_out(source: &BuiltIn) -> Result<PathBuf> {
    let path = built_in_folder()
        .context("there is no home folder to keep the built-in sources in")?
        .join(&source.file);
    if !fs::read(&path).is_ok_and(|bytes| bytes == source.text) {
        fs::create_dir_all(path.with_file_name(""))?;
        fs::remove_file(&path).ok();
        output::write_file(&path, &source.text)?;
        fs::set_permissions(&path, Permissions::from_mode(0o444))?;
    }
    Ok(path)
}

pub fn references(
    workspace: &mut Workspace,
    view: &View,
    position: Position,
    with_definition: bool,
) -> Result<Vec<Location>> {
    let Some((_, word)) = view.word_at(position) else { return Ok(Vec::new()) };
    let mut locations = Vec::new();
    for (path, (view, mentions)) in mentions(workspace, view, word) {
        let (uri, text) = (workspace.uri_of(&path)?, view.text());
        let wanted = mentions.into_values().filter(|it| with_definition || !it.is_definition);
        locations.extend(wanted.map(|it| Location::new(uri.clone(), text.range(it.name))));
    }
    Ok(locations)
}

/// The name at a place, if it can be changed.
pub fn renamable(view: &View, position: Position) -> Result<(&Definition, Range)> {
    let (token, word) = view.word_at(position).context("there is no word here")?;
    ensure!(!word.is_built_in, "`{}` is built in, and cannot be renamed", word.name);
    let spelling = word.token.and_then(|it| {
        Some(&view.program.files[it.file].text[name_in(view.program.token_at(it.file, it.end)?)])
    });
    ensure!(
        spelling == Some(word.name.as_bytes()),
        "the program works the name `{}` out as it runs",
        word.name
    );
    Ok((word, view.text().range(name_in(token))))
}

pub fn rename(
    workspace: &mut Workspace,
    view: &View,
    position: Position,
    name: &str,
) -> Result<WorkspaceEdit> {
    let (word, _) = renamable(view, position)?;
    ensure!(
        !name.is_empty() && !name.contains(|it: char| it.is_whitespace() || it.is_control()),
        "a name is one token, with no blank in it"
    );
    let mut changes = Vec::new();
    for (path, (view, mentions)) in mentions(workspace, view, word) {
        check_free(&view, name, word)?;
        let text = view.text();
        let edits =
            mentions.into_values().map(|it| TextEdit::new(text.range(it.name), name.into()));
        changes.push((workspace.uri_of(&path)?, edits.collect()));
    }
    Ok(WorkspaceEdit::new(changes.into_iter().collect()))
}

/// Refuses a new name by which some token of the program would come to mean something else.
fn check_free(view: &View, name: &str, renamed: &Definition) -> Result<()> {
    let program = &view.program;
    let tokens = || program.files.iter().flat_map(|file| &file.tokens);
    for (index, word) in program.definitions.iter().enumerate() {
        if program.dialect.has_sigils && sigil_takes(word.name.as_bytes(), name.as_bytes()) {
            bail!("`{name}` starts with a sigil, so `{}` would get it", word.name);
        } else if word.name == name
            && name != renamed.name
            && tokens().any(|it| it.definition == Some(index))
        {
            bail!("the program has another word `{name}` already");
        }
    }
    Ok(())
}

/// Every mention of a word, in all the programs that load its definition.
fn mentions(workspace: &mut Workspace, view: &View, word: &Definition) -> Mentions {
    let home = word.token.map_or(view.file(), |span| &view.program.files[span.file]);
    let mut homes = workspace.programs_with(&uri::identity(&home.path));
    homes.push(workspace.sibling(&view.program, word.token.map_or(view.index, |span| span.file)));
    let mut found = Mentions::new();
    for View { program, index: home, .. } in homes {
        let token = word.token.map(|span| Span { file: home, ..span });
        let is_word = |index: usize| {
            let other = &program.definitions[index];
            other.token == token && other.name == word.name
        };
        for (index, file) in program.files.iter().enumerate() {
            let tokens = file.tokens.iter().filter(|it| it.definition.is_some_and(is_word));
            let mut tokens =
                tokens.filter(|it| file.text[name_in(it)] == *word.name.as_bytes()).peekable();
            if tokens.peek().is_some() {
                let fresh = || (workspace.sibling(&program, index), BTreeMap::new());
                let (_, mentions) = found.entry(uri::identity(&file.path)).or_insert_with(fresh);
                mentions.extend(tokens.map(|it| {
                    (
                        it.span.start,
                        Mention { name: name_in(it), is_definition: Some(it.span) == token },
                    )
                }));
            }
        }
    }
    found
}
