//! A message about a place in a file, in the form every tool prints.

use std::fmt;

/// How many bytes of offending text a message shows. `say:quoted` shows as many.
const QUOTE_LIMIT: usize = 60;

/// An error or a warning, printed as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The file, as the user named it.
    pub file: String,
    /// The line, counted from 1, unless the message is about the whole file.
    pub line: Option<usize>,
    /// What happened. A warning's starts with `warning: `.
    pub message: String,
}

impl Diagnostic {
    /// A message about a whole file.
    pub fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self { file: file.into(), line: None, message: message.into() }
    }

    /// A message about one line.
    pub fn at(file: impl Into<String>, line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(file, message) }
    }

    /// The same message as a warning.
    #[must_use]
    pub fn warning(mut self) -> Self {
        self.message.insert_str(0, "warning: ");
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// Puts source text between backticks, fit for a terminal. Long text is clipped.
pub fn quote(text: &[u8]) -> String {
    let shown = &text[..text.len().min(QUOTE_LIMIT)];
    format!("`{}{}`", escape(shown), if shown.len() < text.len() { "..." } else { "" })
}

/// Makes text fit for a terminal: control characters and bytes that are not UTF-8 appear as `\xNN`.
pub fn escape(text: &[u8]) -> String {
    let in_hex = |bytes: &[u8]| -> Vec<String> {
        bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect()
    };
    let mut escaped = String::new();
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() {
                escaped.extend(in_hex(character.to_string().as_bytes()));
            } else {
                escaped.push(character);
            }
        }
        escaped.extend(in_hex(chunk.invalid()));
    }
    escaped
}
