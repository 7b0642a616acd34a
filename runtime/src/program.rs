//! A file to run, and which of its lines are code.

use std::path::Path;

use retro_source::diagnostic::Diagnostic;
use retro_source::unu::{self, Code, Fences, Line};
use retro_source::{Dialect, Source};

#[derive(Clone, Debug)]
pub struct Program {
    /// The file, exactly as it was named.
    pub path: Vec<u8>,
    pub source: Source,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// Code lies between these fences, and the rest is prose.
    Literate(Fences),
    /// Every line is code.
    Plain,
}

impl Form {
    /// The form that the source files of a dialect have.
    pub fn of(dialect: &Dialect, fences: Fences) -> Self {
        if dialect.has_fences { Self::Literate(fences) } else { Self::Plain }
    }
}

impl Program {
    pub fn new(source: Source, form: Form) -> Self {
        Self { path: source.name.clone().into(), source, form }
    }

    /// A source that has been read from this path.
    pub fn at(path: &Path, source: Source, form: Form) -> Self {
        Self { path: path.as_os_str().as_encoded_bytes().into(), source, form }
    }

    /// The same file, as one of the form `outer` includes it. Its tests never run. It has the same
    /// fences, unless they mark no code in it: a library knows nothing of the command line.
    pub fn included_by(self, outer: &Form) -> Self {
        let mut form = Form::Literate(Fences::default());
        if let Form::Literate(mut fences) = outer.clone() {
            fences.tests = false;
            let has_code = |it: Code| it.lines().next().is_some();
            if fences != Fences::default()
                && unu::extract_fenced(&self.source, &fences).is_ok_and(has_code)
            {
                form = Form::Literate(fences);
            }
        }
        Self { form, ..self }
    }

    /// Whether the file is read as prose, though a line starts as a definition of classic Forth.
    pub fn looks_like_classic_forth(&self) -> bool {
        let mut lines = self.source.text().split(|&byte| byte == b'\n');
        matches!(self.form, Form::Literate(_)) && lines.any(|line| line.starts_with(b": "))
    }

    pub fn code(&self) -> Result<Code<'_>, Diagnostic> {
        match &self.form {
            Form::Literate(fences) => unu::extract_fenced(&self.source, fences),
            Form::Plain => unu::extract_plain(&self.source),
        }
    }
}

/// Whether this is the `#!` line by which the system starts a script. It is no code.
pub fn is_for_the_system(line: Line) -> bool {
    line.number == 1 && line.text.starts_with(b"#!")
}
