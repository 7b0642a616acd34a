//! Which lines are fences, and which only look like one.

use crate::diagnostic::cite;
use crate::file::BYTE_ORDER_MARK;

/// What an editor does not show, and so may lie around a fence: blanks, a form feed, Ctrl-Z, a
/// no-break space in UTF-8 or Latin-1, and the byte-order mark of a file joined to another.
const UNSEEN: [&[u8]; 8] =
    [b" ", b"\t", b"\r", b"\x0C", b"\x1A", b"\xC2\xA0", b"\xA0", BYTE_ORDER_MARK];

/// The fewest tildes or backticks that make a fence.
const SHORTEST: usize = 3;

/// The labels that say that a block holds a program of ours.
const PROGRAM_LABELS: [&[u8]; 3] = [b"retro", b"forth", b"retroforth"];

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

/// What a block holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Code that always runs.
    Code,
    /// A test.
    Test,
}

/// The lines that open and close blocks. Only a start opens one, and any fence closes it.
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

    /// The kind of block that a line opens, if it stands outside one.
    pub(super) fn opens(&self, line: &[u8]) -> Option<Kind> {
        let starts = [(Fence::CodeStart, Kind::Code), (Fence::TestStart, Kind::Test)];
        starts.into_iter().find(|&(fence, _)| self.is(fence, line)).map(|(_, kind)| kind)
    }

    /// Whether a line is any of the fences, and so closes a block.
    pub(super) fn include(&self, line: &[u8]) -> bool {
        Fence::ALL.into_iter().any(|fence| self.is(fence, line))
    }

    /// Whether any fence that counts starts with a backtick.
    pub(super) fn has_backticks(&self) -> bool {
        let has_one = |fence: Fence| match &self.replacements[fence as usize] {
            Some(text) => text.starts_with(b"`"),
            None => fence.is_for_tests(),
        };
        Fence::ALL.into_iter().any(|fence| self.counts(fence) && has_one(fence))
    }

    fn counts(&self, fence: Fence) -> bool {
        self.tests || !fence.is_for_tests()
    }

    fn is(&self, fence: Fence, line: &[u8]) -> bool {
        self.counts(fence) && self.after(fence, skip_unseen(line)).is_some_and(is_unseen)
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

    /// Whether a line would open a block but for a label: `~~~retro`, or `~~~ retro`.
    pub(super) fn has_label(&self, line: &[u8]) -> bool {
        let is_usual = self.replacements[Fence::CodeStart as usize].is_none();
        let label = after_tildes(skip_unseen(line)).and_then(|rest| label(rest, b'~'));
        is_usual && label.is_some_and(|label| label[0].is_ascii_graphic())
    }
}

/// For a line that opens a labelled block, as Markdown has them: how many backticks it starts
/// with, and the label.
pub(super) fn labelled(line: &[u8]) -> Option<(usize, &[u8])> {
    let (width, rest) = marks(skip_unseen(line), b'`');
    (width >= SHORTEST).then(|| Some((width, label(rest, b'`')?)))?
}

/// Whether a line ends a labelled block that was opened by so many backticks.
pub(super) fn closes_labelled(line: &[u8], width: usize) -> bool {
    let (count, rest) = marks(skip_unseen(line), b'`');
    count >= width && is_unseen(rest)
}

/// Whether a line opens a block with a label such as `retro`, `Forth` or `{.retro .numbered}`.
pub(super) fn labels_a_program(line: &[u8]) -> bool {
    let Some((_, label)) = labelled(line) else { return false };
    let from_name = label.iter().skip_while(|byte| b"{.".contains(byte));
    let name = from_name.take_while(|byte| byte.is_ascii_alphabetic());
    PROGRAM_LABELS.contains(&name.map(u8::to_ascii_lowercase).collect::<Vec<_>>().as_slice())
}

/// The label in what follows a row of marks. It touches them or is one word, so that a sentence
/// which starts with a fence is just prose.
fn label(rest: &[u8], mark: u8) -> Option<&[u8]> {
    let label = skip_unseen(rest);
    let word = label.iter().take_while(|byte| byte.is_ascii_graphic()).count();
    let is_attached = label.len() == rest.len();
    let is_label = !label.contains(&mark) && (is_attached || is_unseen(&label[word..]));
    (is_label && !label.is_empty()).then_some(label)
}

/// The line from its first mark, if it starts with two tildes or two backticks.
pub(super) fn near_fence(line: &[u8]) -> Option<&[u8]> {
    Some(skip_unseen(line)).filter(|it| it.starts_with(b"~~") || it.starts_with(b"``"))
}

/// The rest of a line that starts with three or more tildes.
fn after_tildes(line: &[u8]) -> Option<&[u8]> {
    let (tildes, rest) = marks(line, b'~');
    (tildes >= SHORTEST).then_some(rest)
}

/// How often a line starts with a mark, and the rest of it.
fn marks(line: &[u8], mark: u8) -> (usize, &[u8]) {
    let count = line.iter().take_while(|&&byte| byte == mark).count();
    (count, &line[count..])
}

fn is_unseen(text: &[u8]) -> bool {
    skip_unseen(text).is_empty()
}

fn skip_unseen(mut text: &[u8]) -> &[u8] {
    while !text.first().is_some_and(u8::is_ascii_graphic)
        && let Some(rest) = UNSEEN.iter().find_map(|unseen| text.strip_prefix(*unseen))
    {
        text = rest;
    }
    text
}
