//! `help WORD` and `see WORD`, the listener's own commands.

use std::path::Path;

use nga_host::Image;
use retro_analysis::{Disassembly, Listing};
use retro_bootstrap::files::disk;
use retro_runtime::internal::{Listening, name_in, nearest};
use retro_source::diagnostic::{escape, quote};
use retro_source::headers::Header;
use retro_source::{Dialect, Source, dialect};

use super::excerpt::{self, Transcript};
use crate::check::built_in_source;
use crate::{embedded, glossary};

pub enum Inquiry<'a> {
    Usage,
    Help(&'a str),
    See(&'a str),
}

/// The definition of a word as it was written, and where that was.
struct Written {
    text: String,
    place: String,
}

impl<'a> Inquiry<'a> {
    /// What a line asks, if it is one of the commands and no word has taken that name.
    pub fn of(line: &'a str, Listening { words, machine, .. }: Listening) -> Option<Self> {
        let tokens: Vec<_> = line.split_whitespace().collect();
        let inquiry = match tokens[..] {
            ["help" | "see"] => Self::Usage,
            ["help", word] => Self::Help(word),
            ["see", word] => Self::See(word),
            _ => return None,
        };
        words.find(machine, tokens[0].as_bytes()).is_none().then_some(inquiry)
    }

    pub fn answer(&self, listening: Listening, transcript: &Transcript) -> String {
        let Listening { words, machine, .. } = listening;
        let (Self::Help(name) | Self::See(name)) = *self else {
            let lister = words.dialect.lister;
            return format!(
                "`help WORD` explains a word, `see WORD` shows its definition, `{lister}` lists the words, and `bye` leaves"
            );
        };
        let bare = name_in(name.as_bytes());
        let Some(word) =
            words.header(machine, name.as_bytes()).or_else(|| words.header(machine, bare))
        else {
            let names = words.names(machine);
            let near = nearest(name, names.iter().map(String::as_str));
            let hint = near.first().map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
            return format!("there is no word {}{hint}", quote(name.as_bytes()));
        };
        let is_standard = is_standard(&word, words.dialect);
        let written = match is_standard {
            true => written_for_us(&word, words.dialect),
            false => written_by_user(&word, listening, transcript),
        };
        match (self, written) {
            (Self::See(_), Some(Written { text, place })) => format!("{text}({place})"),
            (Self::See(_), None) => listing(&word, listening),
            (_, written) => is_standard
                .then(|| entry(&word, words.dialect))
                .flatten()
                .unwrap_or_else(|| summary(&word, written)),
        }
    }
}

/// Whether the dialect's own image has this very word, so that the glossary and its sources apply.
fn is_standard(word: &Header, dialect: &Dialect) -> bool {
    let is_same = |it: &Header| it.name == word.name && it.address == word.address;
    embedded::image_of(dialect)
        .is_ok_and(|it| dialect::headers(it.image.cells()).iter().any(is_same))
}

fn entry(word: &Header, dialect: &'static Dialect) -> Option<String> {
    let entries = glossary::entries(dialect).ok()?;
    entries.iter().find(|entry| entry.name.as_bytes() == word.name).map(ToString::to_string)
}

fn summary(word: &Header, written: Option<Written>) -> String {
    let name = escape(&word.name);
    let Some(Written { text, place }) = written else {
        return format!("{name}\nnothing is known of where it comes from");
    };
    let comment = excerpt::comment(&text, &name).map(|it| format!(" {it}")).unwrap_or_default();
    format!("{name}{comment}\n{place}")
}

/// A word of the kernel is assembly, which its listing shows better.
fn written_for_us(word: &Header, dialect: &'static Dialect) -> Option<Written> {
    let found = built_in_source(dialect, str::from_utf8(&word.name).ok()?)?;
    Dialect::by_extension(Path::new(&found.file))?;
    let line = 1 + found.text[..found.start].iter().filter(|&&byte| byte == b'\n').count();
    let name = found.text[found.start..].split(u8::is_ascii_whitespace).next()?;
    let text = excerpt::definition(&Source::new("", found.text.clone()), line, name)?;
    Some(Written { text, place: format!("built in, from {}:{line}", found.file) })
}

fn written_by_user(
    word: &Header,
    Listening { words, .. }: Listening,
    transcript: &Transcript,
) -> Option<Written> {
    // A constant has no code, and in some dialects a header lies apart from it.
    let address =
        if words.dialect.style.keeps_headers_apart() { word.xt } else { word.address as i32 };
    let in_file = || {
        let place = words.origin(address).filter(|it| Path::new(&*it.file).is_file())?;
        let text = excerpt::definition(&disk::source(&*place.file).ok()?, place.line, &word.name)?;
        Some(Written { text, place: format!("defined at {place}") })
    };
    let typed = || {
        Some(Written {
            text: transcript.definition(&word.name, address)?,
            place: "defined at this listener".into(),
        })
    };
    in_file().or_else(typed)
}

fn listing(word: &Header, Listening { machine, .. }: Listening) -> String {
    let disassembly = || {
        let image = Image::saved_from(machine.memory()).ok()?;
        let listing = Listing::of(&image, None);
        let found = listing
            .words()
            .iter()
            .find(|it| it.header.is_some_and(|it| it.cells().contains(&word.address)))?;
        Some(Disassembly(&listing, found).to_string())
    };
    disassembly()
        .unwrap_or_else(|| format!("the definition of {} cannot be found", quote(&word.name)))
}
