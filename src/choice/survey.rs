//! What a program uses and what it defines, as far as that can be told without running it.

use std::collections::{HashMap, HashSet};
use std::env;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use retro_bootstrap::files::disk;
use retro_runtime::internal::{Form, Program, is_sigil, name_in, sigil_takes};
use retro_source::unu::Code;

/// The words that take a name as a string, and make a word of it.
const DEFINERS: [&str; 12] = [
    "var",
    "var<n>",
    "var-n",
    "var-s",
    "const",
    "s:const",
    "double:var",
    "double:const",
    "d:create",
    "d:add-header",
    "d:name",
    "prefix::",
];
/// How the words start by which a program of the default dialect can get text from outside.
const INPUTS: [&str; 9] =
    ["file:", "unix:", "sys:", "gopher:", "io:", "s:get", "c:get", "parse-until", "unu"];
/// The words that take the xt on top of the stack, and have no use for a 0 there.
const XT_TAKERS: &str = "call dip sip bi bi* bi@ tri tri* tri@ if -if if; -if; choose times while \
                         until curry does a:for-each a:map a:filter a:reduce s:for-each \
                         s:map s:filter d:for-each file:for-each-line";
/// The words that can leave the word that they are in before its end.
const EARLY_RETURNS: [&[u8]; 3] = [b"0;", b"if;", b"-if;"];
const EXITS: [&[u8]; 2] = [b"bye", b"unix:exit"];
/// A longer chain of includes is in doubt.
const MOST_FILES: usize = 256;

/// How the words start that can end a run, and those that can change what a later token means.
const ENDERS: [&str; 4] = ["bye", "unix:ex", "unix:kill", "io:"];
const MEDDLERS: [&str; 5] = ["d:", "Dictionary", "interpret", "listen", "unu"];

pub type Names = HashSet<Vec<u8>>;

/// How sure it is that a run comes to a token, and has by then defined only what the survey saw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Doubtful,
    UnlessItExits,
    #[default]
    Sure,
}

#[derive(Default)]
pub struct Survey {
    may_read_files: bool,
    files: HashSet<PathBuf>,
    /// Every token that is interpreted, but for comments, definitions and `'` strings.
    used: HashMap<Vec<u8>, Reach>,
    /// That of the next token in the program's own files.
    reach: Reach,
    /// Those that the program's own files use before anything doubtful can have run.
    used_early: Names,
    /// Each `&name` that, at least once, may only be asking whether there is such a word.
    probes: Names,
    /// Whether the present token is compiled, and so may never run.
    is_compiling: bool,
    /// How many includes deep the survey is.
    depth: usize,
    defined: Names,
    /// The names of the sigils that it defines.
    sigils: Vec<Vec<u8>>,
    /// The pieces of the program's strings, between blanks and `%` formats.
    pieces: Names,
    /// Whether it makes words whose names are worked out as it runs.
    computes_names: bool,
    /// Whether it runs strings that are worked out as it runs.
    computes_code: bool,
    /// Whether it includes a file that cannot be seen, or deals with unknown words itself.
    is_in_doubt: bool,
    /// Its words that always end the run, and whether one of them has been reached.
    exits: Names,
    has_ended: bool,
}

/// Where the tokens of one file have got to.
#[derive(Default)]
struct Position<'a> {
    /// The word that is being defined.
    word: Option<&'a [u8]>,
    open_quotations: usize,
    may_have_returned: bool,
}

impl Survey {
    pub fn of(programs: &[Program], may_read_files: bool) -> Self {
        let mut survey = Self { may_read_files, ..Self::default() };
        programs.iter().for_each(|program| survey.add_file(program));
        survey
    }

    /// The tokens that the program uses, and that it is not known to define.
    pub fn possibly_needed(&self) -> impl Iterator<Item = &[u8]> {
        self.used.keys().map(Vec::as_slice).filter(|token| !self.defined.contains(name_in(token)))
    }

    /// The tokens without which it cannot run. `&name` just gives 0, so it is one only if it is
    /// always handed straight to a word that needs an xt.
    pub fn certainly_needed(&self) -> impl Iterator<Item = &[u8]> {
        let takes_input = |token: &Vec<u8>| {
            INPUTS.iter().any(|start| name_in(token).starts_with(start.as_bytes()))
        };
        let is_in_doubt =
            self.is_in_doubt || self.computes_code && self.used.keys().any(takes_input);
        self.possibly_needed().filter(move |token| {
            let is_certain = !is_in_doubt || self.used_early.contains(*token);
            is_certain && !self.probes.contains(*token) && !self.may_compute(name_in(token))
        })
    }

    pub fn reach(&self, token: &[u8]) -> Reach {
        self.used.get(token).copied().unwrap_or(Reach::Doubtful)
    }

    pub fn is_probe(&self, token: &[u8]) -> bool {
        self.probes.contains(token)
    }

    /// The names of the program's own sigils that would take this token.
    pub fn sigils_for(&self, token: &[u8]) -> impl Iterator<Item = &[u8]> {
        self.sigils.iter().map(Vec::as_slice).filter(move |name| sigil_takes(name, token))
    }

    fn may_compute(&self, name: &[u8]) -> bool {
        let is_part = |piece: &[u8]| piece.len() > 1 && self.pieces.contains(piece);
        let mut halves = (0..name.len()).map(|at| name.split_at(at));
        self.computes_names && halves.any(|(front, back)| is_part(front) || is_part(back))
    }

    fn add_file(&mut self, program: &Program) {
        let Ok(code) = program.code() else { return };
        let (mut position, mut literal) = (Position::default(), None);
        let mut tokens = tokens(&code).peekable();
        while let Some(token) = tokens.next().filter(|_| !self.has_ended) {
            self.is_compiling = position.word.is_some() || position.open_quotations > 0;
            self.add_token(token, literal, tokens.peek().copied(), program);
            self.follow(token, &mut position);
            literal = token.strip_prefix(b"'").or(token.strip_prefix(b"\""));
        }
    }

    /// `literal` is the text of the string just before the token, if there is one.
    fn add_token(
        &mut self,
        token: &[u8],
        literal: Option<&[u8]>,
        next: Option<&[u8]>,
        program: &Program,
    ) {
        match token {
            [b':', name @ ..] if !name.is_empty() => return self.define(name),
            [b'\'', text @ ..] => return self.add_pieces(text),
            [b'"', text @ ..] => self.add_pieces(text),
            // A sigil of its own may make a word of the rest.
            [_, rest @ ..] if self.sigils_for(token).next().is_some() => self.add_pieces(rest),
            _ => {}
        }
        if !self.used.contains_key(token) {
            self.note_first_use(token);
            if self.depth == 0 && !self.is_in_doubt && !self.computes_code {
                self.used_early.insert(token.into());
            }
        }
        if token.starts_with(b"&") && !next.is_some_and(takes_xt) {
            self.probes.insert(token.into());
        }
        let name = name_in(token);
        let literal = literal.filter(|_| name == token);
        match (name, literal) {
            (b"include", Some(path)) => self.include(path_of(path), program),
            (b"library:load", Some(name)) => {
                _ = self.add_first(&library_paths(name, program), program)
            }
            (b"s:evaluate" | b"interpret", Some(_)) => self.computes_names = true,
            // These use its hook, or the code two cells on, behind the hook.
            (b"interpret", None) if matches!(next, Some(b"set-hook" | b"unhook")) => {}
            _ if token == b"&interpret" && next == Some(b"#2") => {}
            (b"s:evaluate" | b"interpret", None) => {
                (self.computes_names, self.computes_code) = (true, true);
            }
            (b"include" | b"err:notfound", _) => self.is_in_doubt = true,
            // The files that it includes from here on are not the ones that would be read.
            (b"unix:chdir", _) => self.may_read_files = false,
            _ if !DEFINERS.iter().any(|it| it.as_bytes() == name) => {}
            (_, Some(name)) => self.define(name),
            (_, None) => self.computes_names = true,
        }
    }

    fn note_first_use(&mut self, token: &[u8]) {
        let is_among =
            |starts: &[&str]| starts.iter().any(|it| name_in(token).starts_with(it.as_bytes()));
        if self.computes_names || self.is_in_doubt {
            self.reach = Reach::Doubtful;
        }
        self.used.insert(token.into(), if self.depth == 0 { self.reach } else { Reach::Doubtful });
        if is_among(&MEDDLERS) && name_in(token) != b"d:create" {
            self.reach = Reach::Doubtful;
        } else if is_among(&ENDERS) {
            self.reach = self.reach.min(Reach::UnlessItExits);
        }
    }

    fn define(&mut self, name: &[u8]) {
        // The survey passes over what follows `//`, and cannot tell what a sigil does.
        if name == b"//" || is_sigil(name) {
            self.reach = Reach::Doubtful;
        }
        self.is_in_doubt |= name == b"interpret";
        self.sigils.extend(is_sigil(name).then(|| name.into()));
        self.defined.insert(name.into());
    }

    fn add_pieces(&mut self, text: &[u8]) {
        self.is_in_doubt |= text == b"err:notfound";
        for piece in text.split(|byte| b"_%".contains(byte)) {
            // Its first character may be a sigil, or the letter of a format.
            self.pieces.extend([piece, piece.get(1..).unwrap_or_default()].map(Vec::from));
        }
    }

    fn include(&mut self, path: PathBuf, outer: &Program) {
        let beside = beside(outer, &path);
        if !self.add_first(&[path], outer) {
            // A word that is never called may name any file, and one beside it is weak evidence.
            self.is_in_doubt |= self.is_compiling;
            // The file may also be made later, as the program runs.
            let is_missing = !self.add_first(&[beside], outer);
            self.is_in_doubt |= is_missing;
        }
    }

    /// Adds the first of these files that exists, and tells if any does. To read a pipe would use it up.
    fn add_first(&mut self, paths: &[PathBuf], outer: &Program) -> bool {
        let may_read = self.may_read_files && self.files.len() < MOST_FILES;
        let Some(path) = paths.iter().find(|path| may_read && path.is_file()) else { return false };
        if self.files.insert(path.clone()) {
            let has_ended = self.has_ended;
            self.depth += 1;
            match disk::source(path) {
                Ok(source) => {
                    self.add_file(&Program::at(path, source, Form::Plain).included_by(&outer.form))
                }
                Err(_) => self.is_in_doubt = true,
            }
            self.depth -= 1;
            // The file may never be included, so an exit in it proves nothing of what follows.
            self.is_in_doubt |= std::mem::replace(&mut self.has_ended, has_ended);
        }
        true
    }

    /// Notes where the run is sure to end, since nothing after that is ever interpreted.
    fn follow<'a>(&mut self, token: &'a [u8], position: &mut Position<'a>) {
        match token {
            [b':', name @ ..] if !name.is_empty() => {
                *position = Position { word: Some(name), ..Position::default() };
            }
            b";" => *position = Position::default(),
            b"[" => position.open_quotations += 1,
            b"]" => position.open_quotations = position.open_quotations.saturating_sub(1),
            _ if position.open_quotations > 0 || position.may_have_returned => {}
            _ if EARLY_RETURNS.contains(&token) => {
                position.may_have_returned = position.word.is_some();
            }
            _ if EXITS.contains(&token) || self.exits.contains(token) => match position.word {
                Some(word) => drop(self.exits.insert(word.into())),
                None => self.has_ended = true,
            },
            _ => {}
        }
    }
}

/// The tokens that are no comments. `//` itself is kept, since only one dialect has it.
fn tokens<'a>(code: &Code<'a>) -> impl Iterator<Item = &'a [u8]> {
    code.lines().flat_map(|line| {
        let mut is_skipped = false;
        let tokens = line.tokens().map(|token| token.text);
        tokens
            .take_while(move |&token| !std::mem::replace(&mut is_skipped, token == b"//"))
            .filter(|token| !token.starts_with(b"("))
    })
}

fn takes_xt(token: &[u8]) -> bool {
    XT_TAKERS.split(' ').any(|word| word.as_bytes() == token)
}

/// In a string, an underscore stands for a space.
fn path_of(literal: &[u8]) -> PathBuf {
    let text: Vec<u8> = literal.iter().map(|&it| if it == b'_' { b' ' } else { it }).collect();
    OsStr::from_bytes(&text).into()
}

fn beside(program: &Program, path: &Path) -> PathBuf {
    Path::new(OsStr::from_bytes(&program.path)).with_file_name(path)
}

fn library_paths(name: &[u8], outer: &Program) -> [PathBuf; 3] {
    let file = Path::new("library").join(path_of(&[name, b".retro"].concat()));
    let home = env::home_dir().unwrap_or_default().join(".config/retroforth").join(&file);
    let beside = beside(outer, &file);
    [file, home, beside]
}
