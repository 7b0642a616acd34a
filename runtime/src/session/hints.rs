//! What to try in place of an unknown word. Each hint goes on from the report, after a semicolon.

use std::cell::OnceCell;

use retro_source::Dialect;
use retro_source::diagnostic::{cite, impostor};

use crate::suggest;
use crate::vocabulary::{self, Vocabulary};

/// What a newcomer types at a prompt, for want of anything better.
const CRIES_FOR_HELP: [&str; 7] = ["help", "?", "quit", "q", "exit", "words", "man"];

pub struct Hints {
    dialect: &'static Dialect,
    /// What this dialect and the others have built in.
    vocabularies: OnceCell<(Option<Vocabulary>, Vec<Vocabulary>)>,
}

impl Hints {
    pub fn new(dialect: &'static Dialect) -> Self {
        Self { dialect, vocabularies: OnceCell::new() }
    }

    /// `names` are those that the image has, and `is_typed` tells a listener from a file.
    pub fn of(&self, token: &[u8], names: &[String], is_typed: bool) -> Option<String> {
        if impostor(token).is_some() {
            return None;
        }
        let token = &*String::from_utf8_lossy(token);
        let bare = token.trim_end_matches("()").trim_start_matches(['.', '/', '-']);
        if is_typed && CRIES_FOR_HELP.iter().any(|it| it.eq_ignore_ascii_case(bare)) {
            return Some(first_steps(self.dialect));
        }
        if !self.dialect.has_sigils {
            if token.is_empty() {
                return Some("a name is missing, or starts with a zero byte".into());
            }
            return nearest("", token, names);
        }
        self.other_dialect(token, names)
            .or_else(|| lookalike(token, names))
            .or_else(|| malformed(token, names))
            .or_else(|| {
                let (sigil, name) = split_sigil(token);
                nearest(sigil, name, names)
            })
    }

    fn other_dialect(&self, token: &str, names: &[String]) -> Option<String> {
        let ours = self.dialect;
        let load = || (Vocabulary::of(ours), Vocabulary::of_others(ours).collect());
        let (own, others) = self.vocabularies.get_or_init(load);
        if own.as_ref()?.knows(token.as_bytes()) {
            return None;
        }
        // The word may also need a sigil that the program has defined in the other dialect's way.
        let (sigil, name) = split_sigil(token);
        let is_misnamed = |name: &[u8]| {
            vocabulary::sigil_takes(name, token.as_bytes())
                && own.as_ref().is_some_and(|own| !own.takes_sigil(name))
        };
        let misnamed = names.iter().find(|it| is_misnamed(it.as_bytes()));
        let (other, renamed) = others.iter().find_map(|other| match misnamed {
            _ if other.knows(token.as_bytes()) => {
                Some((other.dialect, vocabulary::translate(name, other.dialect, ours)))
            }
            Some(word) if other.takes_sigil(word.as_bytes()) => Some((other.dialect, None)),
            _ => None,
        })?;
        let here = match renamed.filter(|it| names.contains(it)) {
            Some(name) => format!("in {ours} write `{sigil}{name}`, or "),
            None => String::new(),
        };
        Some(format!("it belongs to the {other} dialect: {here}run with `--dialect {other}`"))
    }
}

/// How to list the words, read about one, and leave.
pub fn first_steps(dialect: &Dialect) -> String {
    let list = dialect.lister;
    let describe = format!("retro-describe{} WORD", dialect.flag());
    format!("`{list}` lists the words, `{describe}` in a shell explains one, and `bye` leaves")
}

fn split_sigil(token: &str) -> (&str, &str) {
    token.split_at(token.len() - vocabulary::name_in(token.as_bytes()).len())
}

/// A word has been defined whose name only looks like this one.
fn lookalike(token: &str, names: &[String]) -> Option<String> {
    let joined = format!("{token}\u{a0}");
    if let Some(name) = names.iter().find(|name| name.starts_with(&joined)) {
        return Some(format!("the word defined is {}", cite(name.as_bytes())));
    }
    let spaced = split_sigil(token).1.replace('_', " ");
    (token.contains('_') && names.contains(&spaced)).then(|| {
        "its name was given as a string, in which `_` stands for a space; use `-` instead".into()
    })
}

fn malformed(token: &str, names: &[String]) -> Option<String> {
    let is_integer = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    Some(match token.split_at_checked(1)? {
        _ if is_integer(token) => format!("a number starts with `#`, as in `#{token}`"),
        ("#", _)
            if names.iter().any(|it| it == "sigil:#") && names.iter().any(|it| it == "Base") =>
        {
            "after `#` comes a 32-bit number in `Base`, with any digits above 9 in upper case"
                .into()
        }
        ("#", rest) if is_integer(rest) => {
            "a number must lie between -2147483648 and 2147483647".into()
        }
        ("#", _) => "after `#` comes a decimal number".into(),
        (".", "") => "`n:put` prints a number".into(),
        (".", _) => "after `.` comes a floating-point number".into(),
        (":", _) => "the name follows `:` with no space, as in `:square`".into(),
        _ => return None,
    })
}

/// Only a name that can be typed is offered: it has no blank, and no sigil would take it.
fn nearest(sigil: &str, name: &str, names: &[String]) -> Option<String> {
    let sigils: Vec<_> =
        names.iter().map(String::as_bytes).filter(|it| vocabulary::is_sigil(it)).collect();
    let is_taken =
        |name: &str| sigils.iter().any(|it| vocabulary::sigil_takes(it, name.as_bytes()));
    let can_be_typed =
        |name: &&str| !(name.contains(char::is_whitespace) || sigil.is_empty() && is_taken(name));
    let nearest = suggest::nearest(name, names.iter().map(String::as_str).filter(can_be_typed));
    Some(format!("did you mean `{sigil}{}`?", nearest.first()?))
}
