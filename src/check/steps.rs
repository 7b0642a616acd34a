//! The program as the image read it: its tokens in order, each with what it did.

use std::ops::Range;

use retro_source::headers::Header;

use super::model::{File, Role, Span, Token};
use super::recorder::{Piece, Recorder};
use super::syntax::Syntax;

/// One reading of one token.
#[derive(Clone, Copy)]
pub struct Step {
    pub span: Span,
    /// Its index among the tokens of its file.
    pub token: usize,
    /// The piece that it was, or was part of.
    pub piece: usize,
}

pub struct Steps {
    pub syntax: &'static Syntax,
    pub files: Vec<File>,
    pub pieces: Vec<Piece>,
    pub all: Vec<Step>,
    /// The headers that the program made, each with the step that did, in order.
    pub made: Vec<(usize, Header)>,
}

impl Steps {
    pub fn new(recorder: Recorder, headers: &[Header], syntax: &'static Syntax) -> Self {
        let Recorder { programs, pieces, marks, .. } = recorder;
        let mut files = Vec::new();
        for (path, program) in programs {
            let mut file =
                File::new(program.source.name.clone(), path, program.source.bytes.clone());
            for line in program.code().iter().flat_map(|code| code.lines()) {
                let offset = file.line(line.number).start;
                file.tokens.extend((syntax.split)(line).into_iter().map(|(bytes, role)| Token {
                    span: Span {
                        file: files.len(),
                        start: offset + bytes.start,
                        end: offset + bytes.end,
                    },
                    role,
                    sigil: 0,
                    definition: None,
                    depth: None,
                    step: None,
                }));
            }
            files.push(file);
        }
        let mut steps = Self { syntax, files, pieces, all: Vec::new(), made: Vec::new() };
        let of_pieces = steps.number_tokens();
        for header in headers {
            let mark = marks.get(marks.partition_point(|mark| mark.0 < header.address));
            let step = mark.and_then(|mark| steps.maker_of(header, of_pieces[mark.1].clone()));
            steps.made.extend(step.map(|step| (step, header.clone())));
        }
        steps.made.sort_by_key(|it| it.0);
        steps
    }

    /// Makes a step of each token of each piece, and gives the steps of each piece.
    fn number_tokens(&mut self) -> Vec<Range<usize>> {
        let mut of_pieces = Vec::new();
        // The tokens of a line are fed in order, so each file needs only its place.
        let mut places = vec![(0, 0, 0); self.files.len()];
        for (index, piece) in self.pieces.iter().enumerate() {
            let (file, (line, column, next)) =
                (&mut self.files[piece.file], &mut places[piece.file]);
            let bytes = file.line(piece.line);
            if piece.line != *line || piece.column <= *column {
                *next = file.tokens.partition_point(|it| it.span.start < bytes.start);
            }
            (*line, *column) = (piece.line, piece.column);
            let (first, most) =
                (self.all.len(), if self.syntax.feeds_tokens { 1 } else { usize::MAX });
            for token in file.tokens[*next..]
                .iter_mut()
                .take(most)
                .take_while(|it| it.span.start < bytes.end)
            {
                token.step = Some(self.all.len());
                self.all.push(Step { span: token.span, token: *next, piece: index });
                *next += 1;
            }
            of_pieces.push(first..self.all.len());
        }
        of_pieces
    }

    /// Among the steps of the piece that made a header: its name, if that is there, or else the last.
    fn maker_of(&self, header: &Header, steps: Range<usize>) -> Option<usize> {
        let taken = self.made.last().map_or(0, |it| it.0).max(steps.start);
        let named = (taken + 1..steps.end).find(|&step| self.text(step) == header.name);
        named.or(steps.last())
    }

    pub fn text(&self, step: usize) -> &[u8] {
        let span = self.all[step].span;
        &self.files[span.file].text[span.bytes()]
    }

    pub fn span(&self, step: usize) -> Span {
        self.all[step].span
    }

    pub fn piece(&self, step: usize) -> &Piece {
        &self.pieces[self.all[step].piece]
    }

    pub fn token(&self, step: usize) -> &Token {
        let Step { span, token, .. } = self.all[step];
        &self.files[span.file].tokens[token]
    }

    pub fn token_mut(&mut self, step: usize) -> &mut Token {
        let Step { span, token, .. } = self.all[step];
        &mut self.files[span.file].tokens[token]
    }

    /// Whether a step is the last of its piece.
    pub fn ends_piece(&self, step: usize) -> bool {
        self.all.get(step + 1).is_none_or(|next| next.piece != self.all[step].piece)
    }

    pub fn is_comment(&self, step: usize) -> bool {
        self.token(step).role == Role::Comment
    }
}
