//! A file to run, and which of its lines are code.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use retro_bootstrap::files::disk;
use retro_source::Source;
use retro_source::diagnostic::Diagnostic;
use retro_source::unu::{self, Code, Fences};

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

impl Program {
    pub fn new(source: Source, form: Form) -> Self {
        Self { path: source.name.clone().into(), source, form }
    }

    pub fn read(path: &Path, form: Form) -> Result<Self, Diagnostic> {
        Ok(Self { path: path.as_os_str().as_bytes().into(), source: disk::source(path)?, form })
    }

    /// Reads a file that one of the form `outer` includes. Its tests never run. It has the same
    /// fences, unless they mark no code in it: a library knows nothing of the command line.
    pub fn included(path: &Path, outer: &Form) -> Result<Self, Diagnostic> {
        let mut program = Self::read(path, Form::Literate(Fences::default()))?;
        if let Form::Literate(mut fences) = outer.clone() {
            fences.tests = false;
            let has_code = |it: Code| it.lines().next().is_some();
            if fences != Fences::default()
                && unu::extract_fenced(&program.source, &fences).is_ok_and(has_code)
            {
                program.form = Form::Literate(fences);
            }
        }
        Ok(program)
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
