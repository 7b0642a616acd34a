//! Which lines are fences, and which only look like one.

use crate::diagnostic::cite;
use crate::file::BYTE_ORDER_MARK;

/// What an editor does not show, and so may lie around a fence: blanks, a form feed, Ctrl-Z, a
/// no-break space in UTF-8 or Latin-1, and the byte-order mark of a file joined to another.
const UNSEEN: [&[u8]; 8] =
    [b" ", b"\t", b"\r", b"\x0C", b"\x1A", b"\xC2\xA0", b"\xA0", BYTE_ORDER_MARK];

/// One of the four fences that a command line can replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fence {
    /// Three or more tildes, unless it is replaced.
    CodeStart,
    /// Likewise.
    CodeEnd,
    /// Three backticks, unless it is replaced.
    TestStart,
    /// Likewise.
    TestEnd,
}

impl Fence {
    /// Every fence.
    pub const ALL: [Self; 4] = [Self::CodeStart, Self::CodeEnd, Self::TestStart, Self::TestEnd];

    /// The short and the long flag that replace it.
    pub fn flags(self) -> [&'static str; 2] {
        match self {
            Self::CodeStart => ["-cs", "--code-start"],
            Self::CodeEnd => ["-ce", "--code-end"],
            Self::TestStart => ["-ts", "--test-start"],
            Self::TestEnd => ["-te", "--test-end"],
        }
    }

    /// The fence that this flag replaces.
    pub fn of_flag(flag: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|fence| fence.flags().contains(&flag))
    }

    fn is_for_tests(self) -> bool {
        matches!(self, Self::TestStart | Self::TestEnd)
    }
}

/// The lines that open and close blocks. Any fence does both.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fences {
    /// Whether the fences of test blocks count. If not, they are prose.
    pub tests: bool,
    /// What stands in for each of [`Fence::ALL`], if anything.
    replacements: [Option<Vec<u8>>; 4],
}

impl Fences {
    /// Tildes, and with `tests` backticks too.
    pub fn usual(tests: bool) -> Self {
        Self { tests, ..Self::default() }
    }

    /// Makes a line that holds only `text` the fence, in place of the usual one.
    ///
    /// # Errors
    ///
    /// The text is blank, or has more than one line.
    pub fn replace(&mut self, fence: Fence, text: &[u8]) -> Result<(), String> {
        let text = skip_unseen(text);
        if text.is_empty() || text.contains(&b'\n') {
            return Err("a fence must be one line of text, and not a blank one".into());
        }
        self.replacements[fence as usize] = Some(text.to_vec());
        Ok(())
    }

    /// Whether a line opens or closes a block.
    pub(super) fn include(&self, line: &[u8]) -> bool {
        let line = skip_unseen(line);
        let mut active = Fence::ALL.into_iter().filter(|it| self.tests || !it.is_for_tests());
        active.any(|fence| self.after(fence, line).is_some_and(|it| skip_unseen(it).is_empty()))
    }

    /// The rest of a line that starts with the fence.
    fn after<'a>(&self, fence: Fence, line: &'a [u8]) -> Option<&'a [u8]> {
        match &self.replacements[fence as usize] {
            Some(text) => line.strip_prefix(text.as_slice()),
            None if fence.is_for_tests() => line.strip_prefix(b"```"),
            None => after_tildes(line),
        }
    }

    /// What a message calls the line that opens a block of code.
    pub(super) fn opening(&self) -> String {
        self.replacements[Fence::CodeStart as usize].as_deref().map_or("~~~".into(), cite)
    }

    /// Whether a line would open a block but for a label, as Markdown has them: `~~~retro`, or
    /// `~~~ retro`. A sentence that starts with tildes and a blank is just prose.
    pub(super) fn has_label(&self, line: &[u8]) -> bool {
        let is_usual = self.replacements[Fence::CodeStart as usize].is_none();
        let Some(rest) = after_tildes(skip_unseen(line)).filter(|_| is_usual) else { return false };
        let label = skip_unseen(rest);
        let word = label.iter().take_while(|byte| byte.is_ascii_graphic()).count();
        let is_attached = label.len() == rest.len();
        let is_one_word = skip_unseen(&label[word..]).is_empty();
        word > 0 && !label.contains(&b'~') && (is_attached || is_one_word)
    }
}

/// The line from its first mark, if it starts with two tildes or two backticks.
pub(super) fn near_fence(line: &[u8]) -> Option<&[u8]> {
    Some(skip_unseen(line)).filter(|it| it.starts_with(b"~~") || it.starts_with(b"``"))
}

/// The rest of a line that starts with three or more tildes.
fn after_tildes(line: &[u8]) -> Option<&[u8]> {
    let tildes = line.iter().take_while(|&&byte| byte == b'~').count();
    (tildes >= 3).then(|| &line[tildes..])
}

fn skip_unseen(mut text: &[u8]) -> &[u8] {
    while !text.first().is_some_and(u8::is_ascii_graphic)
        && let Some(rest) = UNSEEN.iter().find_map(|unseen| text.strip_prefix(*unseen))
    {
        text = rest;
    }
    text
}
