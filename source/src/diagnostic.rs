//! A message about a place in a file, in the form every tool prints.

use std::fmt;
use std::path::Path;

/// How many bytes of offending text a message shows. `say:quoted` shows as many.
const QUOTE_LIMIT: usize = 60;

/// What a word processor, a web page or DOS leaves in source text, where it is hard to see.
const IMPOSTORS: [(&str, &str); 11] = [
    ("\u{c}", "a form feed"),
    ("\u{1a}", "a Ctrl-Z"),
    ("\u{a0}", "a no-break space"),
    ("\u{200b}", "a zero-width space"),
    ("\u{2013}", "a long dash"),
    ("\u{2014}", "a long dash"),
    ("\u{2018}", "a curly quote"),
    ("\u{2019}", "a curly quote"),
    ("\u{201c}", "a curly quote"),
    ("\u{201d}", "a curly quote"),
    ("\u{feff}", "a byte-order mark"),
];

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Something is odd, but the work goes on and succeeds.
    Warning,
    /// The work has failed.
    Error,
}

/// An error, printed as `file:line: message`, or a warning, as `file:line: warning: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The file, as the user named it.
    pub file: String,
    /// The line, counted from 1, unless the message is about the whole file.
    pub line: Option<usize>,
    /// The character of that line, counted from 1, if the message is about one token.
    pub column: Option<usize>,
    /// How bad it is.
    pub severity: Severity,
    /// What happened.
    pub message: String,
}

impl Diagnostic {
    /// A message about a whole file.
    pub fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        let (file, message) = (file.into(), message.into());
        Self { file, line: None, column: None, severity: Severity::Error, message }
    }

    /// A message about one line.
    pub fn at(file: impl Into<String>, line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(file, message) }
    }

    /// The same message as a warning.
    #[must_use]
    pub fn warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: ", self.file)?,
            None => write!(f, "{}: ", self.file)?,
        }
        match self.severity {
            Severity::Warning => write!(f, "warning: {}", self.message),
            Severity::Error => write!(f, "{}", self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// Puts source text between backticks, fit for a terminal. Long text is clipped.
pub fn quote(text: &[u8]) -> String {
    let shown = &text[..text.len().min(QUOTE_LIMIT)];
    format!("`{}{}`", escape(shown), if shown.len() < text.len() { "..." } else { "" })
}

/// As [`quote`], for text that is at fault: it also names a character that may be the cause.
pub fn cite(text: &[u8]) -> String {
    match impostor(text) {
        Some(name) => format!("{} (with {name})", quote(text)),
        None => quote(text),
    }
}

/// The name of the first character in `text` that is not what it seems.
pub fn impostor(text: &[u8]) -> Option<&'static str> {
    let starts = |at: usize| IMPOSTORS.iter().find(|it| text[at..].starts_with(it.0.as_bytes()));
    (0..text.len()).find_map(starts).map(|&(_, name)| name)
}

/// What messages call the file at `path`.
pub fn file_name(path: &Path) -> String {
    escape(path.as_os_str().as_encoded_bytes())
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
