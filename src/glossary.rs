//! The glossary, read from the prose beside each word's code.
//!
//! An entry is a bullet: the name in backticks, the stack effects, and a description. Its further
//! lines are indented by two spaces, and those that start with `>` are examples.
//!
//! ```text
//! * `push` (n-) address (-n) Moves a value to the address stack.
//! * `f:+` (-) float (FF-F) Adds two floats.
//!   > .1 .2 f:+ f:put => 3.000000
//! ```

use std::collections::HashMap;
use std::fmt;

use anyhow::{Context, Result, bail};
use nga_host::{Cell, Dictionary, Image};

use crate::embedded;

/// The folders that make the image, each with its interface layer.
const LAYERS: [(&str, &str); 3] =
    [("retro-src/kernel", "all"), ("retro-src/library", "all"), ("retro-src/devices", "rre")];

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
    pub layer: &'static str,
    /// The source file that defines the word.
    pub file: String,
}

/// RETRO source, and what it prints when followed by `sp dump-stack`.
#[derive(Debug)]
pub struct Example {
    pub source: String,
    pub result: String,
}

/// The entries of the embedded sources, in the order of the build.
pub fn entries() -> Result<Vec<Entry>> {
    let classes = classes(&embedded::image()?.image)?;
    let mut entries = Vec::new();
    for (folder, layer) in LAYERS {
        for file in embedded::TREE.files_in(folder)? {
            let source = embedded::TREE.read(file)?;
            for mut entry in parse(&source.name, &String::from_utf8_lossy(&source.bytes))? {
                entry.class = classes.get(&entry.name).cloned().unwrap_or_default();
                entries.push(Entry { layer, ..entry });
            }
        }
    }
    Ok(entries)
}

/// The name of each word in an image, with the name of its class.
pub fn classes(image: &Image) -> Result<HashMap<String, String>> {
    let cells = image.cells();
    let dictionary = Dictionary::of(cells)?;
    let name = |header| {
        let bytes: Vec<u8> = dictionary.name(cells, header).map(|cell| cell as u8).collect();
        String::from_utf8_lossy(&bytes).into_owned()
    };
    // Oldest first, so that the newest word of a name has the last say.
    let mut headers: Vec<usize> = Dictionary::headers(cells).collect();
    headers.reverse();
    let names: HashMap<Cell, String> = headers.iter().map(|&h| (cells[h + 1], name(h))).collect();
    let class = |header: usize| {
        let xt = cells[header + 2];
        names.get(&xt).cloned().unwrap_or_else(|| xt.to_string())
    };
    Ok(headers.iter().map(|&header| (name(header), class(header))).collect())
}

/// The entries in one file's prose, without class or layer.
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

/// Takes a stack effect off the front of `text`, if that starts with `opening`.
fn take_effect(text: &mut &str, opening: &str) -> Option<String> {
    let (effect, rest) = text.trim_start().strip_prefix(opening)?.split_once(')')?;
    *text = rest;
    Some(effect.into())
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { name, data, class, layer, .. } = self;
        let [address, float] = [&self.address, &self.float].map(|it| it.as_deref().unwrap_or("-"));
        writeln!(f, "{name}\n\n  Data:  {data}\n  Addr:  {address}\n  Float: {float}\n")?;
        let lines =
            textwrap::Options::new(WIDTH).word_splitter(textwrap::WordSplitter::NoHyphenation);
        writeln!(f, "{}\n", textwrap::fill(&self.description, lines))?;
        writeln!(f, "Class: {class} | Namespace: {} | Interface Layer: {layer}", self.namespace())?;
        for (Example { source, result }, number) in self.examples.iter().zip(1..) {
            writeln!(f, "\nExample #{number}:\n\n    {source}\n\n  Result: {result}")?;
        }
        Ok(())
    }
}
