//! An entry of the glossary: how a source writes it, and how it is shown.
//!
//! An entry is a bullet: the name in backticks, the stack effects, and a description. Its further
//! lines are indented by two spaces, and those that start with `>` are examples.
//!
//! ```text
//! * `push` (n-) address (-n) Moves a value to the address stack.
//! * `f:+` (-) float (FF-F) Adds two floats.
//!   > .1 .2 f:+ f:put => 3.000000
//! * `swap` ( x y -- y x ) Exchanges two values.
//! ```

use std::fmt;

use anyhow::{Context, Result, bail};

/// Descriptions are filled to this many columns.
const WIDTH: usize = 72;

/// What the glossary says of one word. It displays in the handbook's format.
#[derive(Debug, Default)]
pub struct Entry {
    pub name: String,
    /// The effect on the data stack, without parentheses.
    pub data: String,
    /// The effect on the address stack, if there is one.
    pub address: Option<String>,
    /// The effect on the float stack, if there is one.
    pub float: Option<String>,
    pub description: String,
    pub examples: Vec<Example>,
    /// The name of the word's class in the image.
    pub class: String,
    /// Whether its dialect sorts words into namespaces, and into layers.
    pub has_namespace: bool,
    /// The source file that defines the word.
    pub file: String,
}

/// Source text, and what it prints when the stack is printed after it.
#[derive(Clone, Debug)]
pub struct Example {
    pub source: String,
    pub result: String,
}

/// The entries in one file's prose, without their classes.
pub fn parse(file: &str, text: &str) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut in_code = false;
    let mut lines = text.lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        in_code ^= line.trim_end() == "~~~";
        let Some(bullet) = line.strip_prefix("* ").filter(|_| !in_code) else { continue };
        let mut entry = Entry::start(bullet).with_context(|| {
            format!("{file}:{number}: an entry starts with a `name` and a (stack-effect)")
        })?;
        while let Some((line, number)) = lines.next_if(|(line, _)| line.starts_with("  ")) {
            entry.continue_with(line.trim()).with_context(|| format!("{file}:{number}"))?;
        }
        if entry.description.is_empty() {
            bail!("{file}:{number}: `{}` has no description", entry.name);
        }
        entries.push(Entry { file: file.into(), ..entry });
    }
    Ok(entries)
}

impl Entry {
    /// The part of the name before its first colon, or `global`.
    pub fn namespace(&self) -> &str {
        self.name.split_once(':').map_or("global", |(namespace, _)| namespace)
    }

    /// `rre` for a word that needs the devices of `retro`, and `all` for one that needs only output.
    pub fn layer(&self) -> &'static str {
        if self.file.contains("/devices/") { "rre" } else { "all" }
    }

    /// Its effects on one line, as a source spells them.
    pub fn effects(&self) -> String {
        let others = [("address", &self.address), ("float", &self.float)].into_iter();
        let others =
            others.filter_map(|(stack, effect)| Some(format!(" {stack} ({})", effect.as_ref()?)));
        let blank = if self.data.contains("--") { " " } else { "" };
        format!("({blank}{}{blank}){}", self.data, others.collect::<String>())
    }

    fn start(bullet: &str) -> Option<Self> {
        let (name, mut rest) = match bullet.strip_prefix("`` ") {
            Some(doubled) => doubled.split_once(" ``")?,
            None => bullet.strip_prefix('`')?.split_once('`')?,
        };
        Some(Self {
            name: name.into(),
            data: take_effect(&mut rest, "(")?,
            address: take_effect(&mut rest, "address ("),
            float: take_effect(&mut rest, "float ("),
            description: rest.trim().into(),
            ..Self::default()
        })
    }

    fn continue_with(&mut self, line: &str) -> Result<()> {
        if let Some(example) = line.strip_prefix("> ") {
            let (source, result) =
                example.split_once(" => ").context("an example needs ` => ` and its result")?;
            self.examples.push(Example { source: source.into(), result: result.into() });
        } else {
            self.description = format!("{} {line}", self.description).trim_start().into();
        }
        Ok(())
    }
}

/// Takes a stack effect off the front of `text`, if that starts with `opening`. An effect with
/// spaces inside its parentheses may hold a `)` of its own.
fn take_effect(text: &mut &str, opening: &str) -> Option<String> {
    let inside = text.trim_start().strip_prefix(opening)?;
    let (effect, rest) = inside.split_once(if inside.starts_with(' ') { " )" } else { ")" })?;
    *text = rest;
    Some(effect.trim().into())
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { name, data, class, file, .. } = self;
        writeln!(f, "{name}\n\n  Data:  {data}")?;
        for (label, effect) in [("Addr: ", &self.address), ("Float:", &self.float)] {
            if effect.is_some() || self.has_namespace {
                writeln!(f, "  {label} {}", effect.as_deref().unwrap_or("-"))?;
            }
        }
        let lines =
            textwrap::Options::new(WIDTH).word_splitter(textwrap::WordSplitter::NoHyphenation);
        write!(f, "\n{}\n\nClass: {class} | ", textwrap::fill(&self.description, lines))?;
        if self.has_namespace {
            writeln!(f, "Namespace: {} | Interface Layer: {}", self.namespace(), self.layer())?;
        } else {
            writeln!(f, "Source: {file}")?;
        }
        for (Example { source, result }, number) in self.examples.iter().zip(1..) {
            writeln!(f, "\nExample #{number}:\n\n    {source}\n\n  Result: {result}")?;
        }
        Ok(())
    }
}
