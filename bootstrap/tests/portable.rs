//! The RETRO tools use only their own words and those that every RETRO 12 shares.

use std::collections::HashMap;

use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::stages::tool::Tool;
use retro_source::Source;
use retro_source::unu;

/// The words in every public image since February 2019.
const SHARED: &str = include_str!("portable-words.txt");
/// Shared words that do not act alike in all of them.
const UNEVEN: [&str; 12] = [
    "?dup",
    "d:name",
    "dump-stack",
    "n:MAX",
    "n:MIN",
    "n:put",
    "n:to-string",
    "s:DIGITS",
    "s:format",
    "s:replace",
    "s:temp",
    "s:to-number",
];
/// Tokens that mean something else in 2026 start so: a kept comment, a line comment, two sigils.
const CHANGED_STARTS: [&str; 4] = ["(:", "//", "\\", "^"];
/// Tokens stay shorter than this, so that a small token buffer holds them.
const TOKEN_LIMIT: usize = 120;

fn is_portable(word: &str) -> bool {
    let classifies = word.starts_with("c:") && word.ends_with('?');
    let uneven = UNEVEN.contains(&word) || classifies || word.starts_with("s:trim");
    !uneven && !word.starts_with("prefix:") && SHARED.lines().any(|shared| shared == word)
}

/// The words that a script has defined and not hidden again.
#[derive(Default)]
struct Scope<'a> {
    words: Vec<String>,
    /// Those that define a word, named by the string before them, each with what it appends.
    definers: Vec<(&'a str, &'a str)>,
    /// The word being compiled.
    current: Option<&'a str>,
    last_string: &'a str,
    opened: usize,
    revealed: Option<usize>,
}

impl<'a> Scope<'a> {
    /// Takes in a token, and tells whether it may be used.
    fn accepts(&mut self, token: &'a str) -> bool {
        if CHANGED_STARTS.iter().any(|start| token.starts_with(start)) {
            return false;
        }
        match token.split_at_checked(1).filter(|(_, rest)| !rest.is_empty()) {
            Some(("#" | "$" | "(" | "`", _)) => {}
            Some(("'", text)) => self.last_string = text,
            Some(("&" | "@" | "!" | "|", name)) => return self.knows(name),
            Some((":", name)) => {
                self.words.push(name.into());
                (self.current, self.last_string) = (Some(name), "");
                return !name.starts_with("prefix:") && !name.starts_with("sigil:");
            }
            _ => {
                self.follow(token);
                return self.knows(token);
            }
        }
        true
    }

    fn follow(&mut self, word: &'a str) {
        let built_in = ["var", "const", "s:const", "d:create"].map(|name| (name, ""));
        let definer = built_in.iter().chain(&self.definers).find(|(name, _)| *name == word);
        match word {
            ";" => self.current = None,
            "{{" => (self.opened, self.revealed) = (self.words.len(), None),
            "---reveal---" => self.revealed = Some(self.words.len()),
            "}}" => drop(self.words.drain(self.opened..self.revealed.unwrap_or(self.words.len()))),
            _ => match (definer, self.current) {
                (Some(_), Some(name)) => self.definers.push((name, self.last_string)),
                (Some((_, suffix)), None) => self.words.push([self.last_string, suffix].concat()),
                (None, _) => {}
            },
        }
    }

    fn knows(&self, word: &str) -> bool {
        // Releases differ in whether a name from a string keeps its underscores.
        !word.contains('_') && self.words.iter().any(|own| own == word) || is_portable(word)
    }
}

fn strangers(script: impl Into<Vec<u8>>) -> Vec<String> {
    let source = Source::new("script", script);
    let code = unu::extract(&source, false).unwrap();
    let mut scope = Scope::default();
    let tokens = code.tokens().map(|token| std::str::from_utf8(token.text).unwrap());
    let strange = tokens.filter(|token| !scope.accepts(token) || token.len() >= TOKEN_LIMIT);
    strange.map(String::from).collect()
}

#[test]
fn the_scripts_use_only_portable_words() {
    let checkout = Tree::Folder(concat!(env!("CARGO_MANIFEST_DIR"), "/..").into());
    for tool in Tool::ALL {
        assert_eq!(strangers(tool.script(&checkout).unwrap().text()), [""; 0], "in {tool:?}");
    }
}

#[test]
fn the_check_finds_words_that_are_foreign_uneven_or_hidden() {
    let script = "~~~\n{{ :a ; ---reveal--- 'B var }} @B a &a:length n:put .5 :prefix:% ; / (:n) 'a_b var @a_b\n~~~";
    assert_eq!(
        strangers(script),
        ["a", "&a:length", "n:put", ".5", ":prefix:%", "/", "(:n)", "@a_b"]
    );
}

/// The first two names with the same `s:hash`, among the shared words and all that a script's
/// tokens could name.
fn collision(script: Vec<u8>) -> Option<(String, String)> {
    let source = Source::new("script", script);
    let code = unu::extract(&source, false).unwrap();
    let tokens = code.tokens().map(|token| std::str::from_utf8(token.text).unwrap());
    let names = tokens.filter(|token| !token.starts_with(['#', '$', '('])).map(|token| {
        token.strip_prefix([':', '&', '@', '!', '\'']).filter(|it| !it.is_empty()).unwrap_or(token)
    });
    let hash =
        |name: &str| name.bytes().fold(5381_u32, |n, c| n.wrapping_mul(33).wrapping_add(c.into()));
    let mut seen = HashMap::new();
    SHARED.lines().chain(names).find_map(|name| {
        let other = seen.insert(hash(name), name).filter(|&other| other != name)?;
        Some((other.into(), name.into()))
    })
}

#[test]
fn no_two_names_are_one_to_an_image_that_compares_hashes() {
    let checkout = Tree::Folder(concat!(env!("CARGO_MANIFEST_DIR"), "/..").into());
    for tool in Tool::ALL {
        assert_eq!(collision(tool.script(&checkout).unwrap().text()), None, "in {tool:?}");
    }
    assert_eq!(collision("~~~\n'aB var :b! ;\n~~~".into()), Some(("aB".into(), "b!".into())));
}
