//! What a finishing script prints.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use retro_source::diagnostic::escape;

use crate::stages::threads::lock;

/// What a script prints beyond this many bytes is dropped, so that a loop cannot fill memory.
const LIMIT: usize = 1 << 20;
/// How many lines are shown after an error.
const LAST_LINES: usize = 10;

/// Collects output. Its clones share it.
#[derive(Clone, Default)]
pub struct Printed(Arc<Mutex<Vec<u8>>>);

impl Printed {
    /// The lines, fit for a terminal.
    pub fn lines(&self) -> Vec<String> {
        let bytes = lock(&self.0);
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let shown = |line: &[u8]| {
            let fields = line.trim_ascii_end().split(|&byte| byte == b'\t');
            fields.map(escape).collect::<Vec<_>>().join("\t")
        };
        lines.map(shown).collect()
    }

    /// The last lines, to follow an error. They often tell how far the script got.
    pub fn postscript(&self) -> String {
        let lines = self.lines();
        match &lines[lines.len().saturating_sub(LAST_LINES)..] {
            [] => String::new(),
            last => format!("\nthe last that the script printed:\n  {}", last.join("\n  ")),
        }
    }
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = lock(&self.0);
        let room = LIMIT.saturating_sub(kept.len());
        kept.extend(bytes.iter().take(room));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
