//! Works out what each token means, and where each definition starts, ends and can be seen.

use std::collections::HashMap;
use std::ops::Range;

use nga_host::Cell;
use retro_source::headers::Header;

use super::claim::Claim;
use super::model::{Definition, Kind, Role, Span};
use super::steps::Steps;
use super::syntax::{self, Syntax};

/// The string that names a new word lies at most this many tokens before the one that makes it.
const NAME_DISTANCE: usize = 8;

pub struct Index {
    pub steps: Steps,
    pub definitions: Vec<Definition>,
    /// The header of each definition.
    pub headers: Vec<Header>,
    /// The definitions that start with a colon, in order.
    pub bodies: Vec<Body>,
    /// The word that each step uses. A file that is read twice may mean another each time.
    pub uses: Vec<Option<usize>>,
    /// The steps that open a scope which nothing closes, and those that close none.
    pub unclosed_scopes: Vec<usize>,
    pub unopened_scopes: Vec<usize>,
}

/// The source of a definition that has code.
#[derive(Clone, Debug)]
pub struct Body {
    pub definition: usize,
    /// The step of its name, and those after that through its `;`.
    pub name: usize,
    pub steps: Range<usize>,
    /// The steps of the comments that come before its code.
    pub comments: Vec<usize>,
    pub claim: Claim,
    pub is_hook: bool,
    pub is_closed: bool,
}

/// The definitions of each name that can be seen, oldest first, and the scopes that are open.
#[derive(Default)]
struct Names {
    visible: HashMap<Vec<u8>, Vec<usize>>,
    /// Which first characters have had a word to handle them.
    sigils: Vec<u8>,
    scopes: Vec<Scope>,
}

struct Scope {
    step: usize,
    /// The first definition in it, and the first that stays visible.
    first: usize,
    revealed: Option<usize>,
}

impl Index {
    /// `heap` is where the program's own data may lie, as the language counts addresses.
    pub fn new(mut steps: Steps, built_in: &[Header], heap: Range<Cell>) -> Self {
        let made = std::mem::take(&mut steps.made);
        let all = || built_in.iter().chain(made.iter().map(|it| &it.1));
        let is_plain =
            |it: &&Header| steps.syntax.plain_classes.iter().any(|name| name.as_bytes() == it.name);
        let plain_classes: Vec<_> = all().filter(is_plain).map(|it| it.xt).collect();
        let kind = |header: &Header| match header.is_data {
            true if heap.contains(&header.xt) && !is_upper_case(&header.name) => Kind::Variable,
            true => Kind::Constant,
            false if plain_classes.contains(&header.class) => Kind::Word,
            false => Kind::Macro,
        };
        let mut index = Self {
            uses: vec![None; steps.all.len()],
            steps,
            definitions: Vec::new(),
            headers: Vec::new(),
            bodies: Vec::new(),
            unclosed_scopes: Vec::new(),
            unopened_scopes: Vec::new(),
        };
        let mut names = Names::default();
        for header in built_in.iter().filter(|it| !it.hidden) {
            index.define(header, kind(header), None, &mut names);
        }
        let mut made = made.iter().peekable();
        for step in 0..index.steps.all.len() {
            index.read(step, &mut names);
            while let Some((_, header)) = made.next_if(|it| it.0 == step) {
                index.define(header, kind(header), Some(step), &mut names);
            }
        }
        index.unclosed_scopes = names.scopes.iter().map(|it| it.step).collect();
        index.finish_bodies();
        index.mark_line_comments();
        index
    }

    pub fn syntax(&self) -> &'static Syntax {
        self.steps.syntax
    }

    pub fn body_of(&self, definition: usize) -> Option<&Body> {
        let found = self.bodies.binary_search_by_key(&definition, |it| it.definition);
        found.ok().map(|index| &self.bodies[index])
    }

    /// The step of a body that laid a cell down, or else its name.
    pub fn step_at(&self, body: &Body, site: Cell) -> usize {
        let holds = |&step: &usize| {
            self.steps.piece(step).cells.contains(&site) && !self.steps.is_comment(step)
        };
        body.steps.clone().find(holds).unwrap_or(body.name)
    }

    /// The source of that cell: a token, or as much of a line as belongs to the body.
    pub fn span_at(&self, body: &Body, site: Cell) -> Span {
        let first = self.step_at(body, site);
        let last = (first..body.steps.end).find(|&step| self.steps.ends_piece(step));
        self.steps.span(first).through(self.steps.span(last.unwrap_or(body.steps.end - 1)))
    }

    fn read(&mut self, step: usize, names: &mut Names) {
        let (text, syntax) = (self.steps.text(step), self.syntax());
        let (role, sigil, definition) = match self.steps.token(step).role {
            role @ (Role::Comment | Role::String) => (role, 0, None),
            _ => names.meaning(text, syntax),
        };
        if role == Role::Use && !self.steps.piece(step).was_compiling {
            if text == syntax.open_scope {
                names.scopes.push(Scope { step, first: self.definitions.len(), revealed: None });
            } else if let Some(scope) =
                names.scopes.last_mut().filter(|_| Some(text) == syntax.reveal)
            {
                scope.revealed = Some(self.definitions.len());
            } else if text == syntax.close_scope {
                self.close_scope(step, names);
            }
        }
        self.uses[step] = definition;
        let token = self.steps.token_mut(step);
        (token.role, token.sigil, token.definition) = (role, sigil, definition);
    }

    fn close_scope(&mut self, step: usize, names: &mut Names) {
        let Some(scope) = names.scopes.pop() else { return self.unopened_scopes.push(step) };
        for id in scope.first..scope.revealed.unwrap_or(self.definitions.len()) {
            let definition = &mut self.definitions[id];
            if !definition.is_private {
                (definition.is_private, definition.visible.end) = (true, step + 1);
                names
                    .visible
                    .entry(self.headers[id].name.clone())
                    .or_default()
                    .retain(|&it| it != id);
            }
        }
    }

    fn define(&mut self, header: &Header, kind: Kind, maker: Option<usize>, names: &mut Names) {
        let id = self.definitions.len();
        let naming = maker.map(|maker| self.naming(header, id, maker));
        let token = naming.map(|step| self.steps.span(step));
        self.definitions.push(Definition {
            name: String::from_utf8_lossy(&header.name).into_owned(),
            kind,
            is_built_in: maker.is_none(),
            is_private: false,
            token,
            extent: token.zip(maker).map(|(token, maker)| token.through(self.steps.span(maker))),
            comment: None,
            effect: None,
            visible: maker.map_or(0, |it| it + 1)..usize::MAX,
        });
        self.headers.push(header.clone());
        names.add(&header.name, id, self.syntax());
    }

    /// Finds and marks the token that names a new word, and starts its body if it has one.
    fn naming(&mut self, header: &Header, definition: usize, maker: usize) -> usize {
        let sigil_of = |step| self.steps.text(step).strip_suffix(&header.name[..]).map(<[u8]>::len);
        let is_name = |&step: &usize| match sigil_of(step) {
            Some(0) => step == maker && !self.syntax().feeds_tokens,
            Some(1) => step == maker || self.steps.token(step).role == Role::String,
            _ => false,
        };
        let Some(step) = (maker.saturating_sub(NAME_DISTANCE)..=maker).rev().find(is_name) else {
            return maker;
        };
        let has_colon = match self.syntax().colon {
            Some(colon) => step > 0 && self.steps.text(step - 1) == colon,
            None => step == maker && self.steps.piece(step).is_compiling,
        };
        let sigil = sigil_of(step).unwrap_or_default();
        let token = self.steps.token_mut(step);
        (token.role, token.sigil, token.definition) = (Role::Definition, sigil, Some(definition));
        self.uses[step] = None;
        if has_colon {
            let (steps, comments) = (step + 1..step + 1, Vec::new());
            self.bodies.push(Body {
                definition,
                name: step,
                steps,
                comments,
                claim: Claim::default(),
                is_hook: false,
                is_closed: true,
            });
        }
        step
    }

    /// Gives each body its end and its comments.
    fn finish_bodies(&mut self) {
        let (steps, syntax) = (&self.steps, self.steps.syntax);
        let limits: Vec<_> =
            self.bodies.iter().skip(1).map(|it| it.name).chain([steps.all.len()]).collect();
        for (body, limit) in self.bodies.iter_mut().zip(limits) {
            let file = steps.span(body.name).file;
            let within = (body.name + 1..limit).take_while(|&step| steps.span(step).file == file);
            let semicolon = within.clone().find(|&step| steps.text(step) == b";");
            let compiled = within
                .filter(|&step| steps.piece(step).was_compiling || steps.piece(step).is_compiling);
            let last = semicolon.or(compiled.last()).unwrap_or(body.name);
            body.steps.end = last + 1;
            // In classic Forth a colon within a definition adds a second way in.
            let runs_on =
                syntax.colon.is_some() && limit < steps.all.len() && steps.span(limit).file == file;
            body.is_closed = semicolon.is_some() || runs_on || !steps.piece(last).is_compiling;

            let is_hook = |step: usize| steps.text(step) == syntax.hook;
            let opening =
                body.steps.clone().take_while(|&step| steps.is_comment(step) || is_hook(step));
            body.is_hook = opening.clone().any(is_hook);
            body.comments = opening.filter(|&step| steps.text(step).starts_with(b"(")).collect();
            let comments: Vec<_> =
                body.comments.iter().map(|&it| String::from_utf8_lossy(steps.text(it))).collect();
            body.claim = Claim::of(comments.iter().map(|it| &**it));
            let definition = &mut self.definitions[body.definition];
            definition.comment = (!comments.is_empty()).then(|| comments.join(" "));
            definition.extent = Some(steps.span(body.name).through(steps.span(last)));
        }
    }

    /// The tokens that the image was never given are the rest of a line that it asked to skip.
    fn mark_line_comments(&mut self) {
        for token in self.steps.files.iter_mut().flat_map(|file| &mut file.tokens) {
            if token.step.is_none() {
                token.role = Role::Comment;
            }
        }
    }
}

impl Names {
    fn add(&mut self, name: &[u8], definition: usize, syntax: &Syntax) {
        self.visible.entry(name.to_vec()).or_default().push(definition);
        if let Some((&sigil, start)) = name.split_last()
            && syntax.sigil_words.iter().any(|it| it.as_bytes() == start)
        {
            self.sigils.push(sigil);
        }
    }

    fn find(&self, name: &[u8]) -> Option<usize> {
        self.visible.get(name)?.last().copied()
    }

    /// The word that handles the tokens which start with a character.
    fn handler(&self, sigil: u8, syntax: &Syntax) -> Option<usize> {
        let handlers = syntax.sigil_words.iter().filter(|_| self.sigils.contains(&sigil));
        handlers.filter_map(|start| self.find(&[start.as_bytes(), &[sigil]].concat())).max()
    }

    /// A token's role, the length of its sigil, and the word that it uses.
    fn meaning(&self, text: &[u8], syntax: &Syntax) -> (Role, usize, Option<usize>) {
        let use_of =
            |sigil: usize| self.find(&text[sigil..]).map(|it| (Role::Use, sigil, Some(it)));
        let meaning = match text {
            [sigil, _, ..] if self.handler(*sigil, syntax).is_some() => {
                syntax::role_of_sigil(*sigil).map(|role| (role, 1, None)).or_else(|| use_of(1))
            }
            [first, rest @ ..] => use_of(0)
                .or_else(|| {
                    let is_number = !syntax.feeds_tokens && syntax::looks_like_number(text);
                    is_number.then_some((Role::Number, 0, None))
                })
                .or_else(|| {
                    use_of(1).filter(|_| !rest.is_empty() && syntax.prefixes.contains(first))
                }),
            [] => None,
        };
        meaning.unwrap_or((Role::Other, 0, None))
    }
}

/// The name of a constant is in capitals, by custom.
fn is_upper_case(name: &[u8]) -> bool {
    let own = name.rsplit(|&it| it == b':').next().unwrap_or(name);
    own.len() > 1 && !own.iter().any(u8::is_ascii_lowercase)
}
