//! Muri: stage0's assembler.
//!
//! The first pass reads the text into runs of cells and learns the labels; the second lays the
//! runs down. `retro-src/tools/muri.retro` is its twin, with the same cells and the same messages.

use std::collections::hash_map::{Entry, HashMap};

use nga_host::{Limits, OPCODES};

use crate::diagnostic::{Diagnostic, cite};
use crate::file::Source;
use crate::headers::HeaderLayout;
use crate::unu::{self, Line, fields, is_blank};

/// The largest image is one that fills extend's guest.
const CELL_LIMIT: usize = Limits::GUEST.memory;
/// With these three, whatever is accepted here fits the machine that the twin runs on.
const LAID_LIMIT: usize = 2 * CELL_LIMIT;
const LABEL_LIMIT: usize = 65_536;
const NAME_BYTES_LIMIT: usize = 1 << 20;

const NO_CELLS: &str = "nothing to assemble: the file lays down no cells";

/// The opcodes that may move `ip`, after which a bundle holds nothing.
const BRANCHES: [&[u8]; 5] = [b"ju", b"ca", b"cc", b"re", b"zr"];

/// What the assembler made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assembly {
    /// The image, up to the highest cell laid down.
    pub cells: Vec<i32>,
    /// Where each cell came from; `None` for one that `o` skipped.
    pub origins: Vec<Option<Origin>>,
    /// The labels, in the order of their definitions.
    pub labels: Vec<Label>,
    /// What was odd about the files.
    pub warnings: Vec<Diagnostic>,
}

/// A name for an address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The name, with U+FFFD for bytes that are not UTF-8.
    pub name: String,
    /// The assembly point at the definition.
    pub address: usize,
    /// The index of the defining file among the sources.
    pub file: usize,
    /// The line of the definition.
    pub line: usize,
}

/// The line that laid a cell down, and what it meant by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The index of the file among the sources.
    pub file: usize,
    /// The line in that file.
    pub line: usize,
    /// How to read the cell.
    pub kind: CellKind,
}

/// What an assembled cell stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    /// Four opcodes.
    Bundle,
    /// A plain number.
    Number,
    /// The address of a label or a header.
    Reference,
    /// A byte of a string, or the 0 that ends it.
    String,
}

/// Assembles the sources as one text.
///
/// # Errors
///
/// The first faulty line; failing that, the first use of a label that is never defined, or the
/// first file if none lays down a cell.
pub fn assemble(sources: &[Source]) -> Result<Assembly, Diagnostic> {
    let mut warnings = Vec::new();
    match both_passes(sources, &mut warnings) {
        Ok(assembly) => Ok(Assembly { warnings, ..assembly }),
        Err(fault) => Err(unu::with_warnings(fault, &warnings)),
    }
}

fn both_passes(sources: &[Source], warnings: &mut Vec<Diagnostic>) -> Result<Assembly, Diagnostic> {
    let mut assembler = Assembler { sources, ..Assembler::default() };
    for (file, source) in sources.iter().enumerate() {
        let (code, outcome) = unu::extract_until_fault(source);
        warnings.extend_from_slice(&code.warnings);
        for Line { number, text } in code.lines() {
            (assembler.file, assembler.line) = (file, number);
            assembler
                .read_line(text)
                .map_err(|cause| Diagnostic::at(&source.name, number, cause))?;
        }
        outcome?;
    }
    match sources.first() {
        Some(first) if assembler.runs.is_empty() => Err(Diagnostic::new(&first.name, NO_CELLS)),
        _ => assembler.lay_down(),
    }
}

/// Equal cells side by side.
struct Run<'a> {
    address: usize,
    count: usize,
    value: Value<'a>,
    origin: Origin,
}

enum Value<'a> {
    Known(i32),
    Label(&'a [u8]),
}

#[derive(Default)]
struct Assembler<'a> {
    sources: &'a [Source],
    file: usize,
    line: usize,
    point: usize,
    last_header: usize,
    runs: Vec<Run<'a>>,
    /// How many cells the runs hold in all.
    laid: usize,
    /// Each name met so far, with its place in `assembly.labels` once it is defined.
    names: HashMap<&'a [u8], Option<usize>>,
    name_bytes: usize,
    assembly: Assembly,
}

impl<'a> Assembler<'a> {
    fn read_line(&mut self, text: &'a [u8]) -> Result<(), String> {
        if unu::is_split_by_cr(text) {
            return Err(unu::CR_ENDS.into());
        }
        let text = &text[text.iter().take_while(|byte| is_blank(byte)).count()..];
        let (directive, rest) = text.split_at(text.iter().position(is_blank).unwrap_or(text.len()));
        let mut fields = fields(rest);
        let mut value = || {
            let missing = || format!("a value is missing after {}", cite(directive));
            fields.next().ok_or_else(missing)
        };
        match directive {
            [] | b"c" | [b'#', ..] => Ok(()),
            b"i" => self.cell(bundle(value()?)?, CellKind::Bundle),
            b"d" => self.cell(number(value()?)?, CellKind::Number),
            b"s" => self.string(rest.get(1..).unwrap_or_default()),
            b"*" => self.zeros(cell_count(value()?)?),
            b"o" => cell_count(value()?).map(|address| self.point = address),
            b"r" | b"-" => {
                let name = value()?;
                expect_end(fields.next())?;
                self.reference(name)
            }
            b":" => {
                let name = value()?;
                expect_end(fields.next())?;
                self.define(name)
            }
            b"D" => {
                let (name, xt, class) = (value()?, value()?, value()?);
                expect_end(fields.next())?;
                self.header(name, xt, class)
            }
            _ => Err(format!("unknown directive {}", cite(directive))),
        }
    }

    fn run(&mut self, value: Value<'a>, count: usize, kind: CellKind) -> Result<(), String> {
        let (address, file, line) = (self.point, self.file, self.line);
        self.point += count;
        if self.point > CELL_LIMIT {
            return Err(format!("the image grows past the limit of {CELL_LIMIT} cells"));
        }
        self.laid += count;
        if self.laid > LAID_LIMIT {
            return Err(format!("more cells are laid down than the limit of {LAID_LIMIT}"));
        }
        if count > 0 {
            self.runs.push(Run { address, count, value, origin: Origin { file, line, kind } });
        }
        Ok(())
    }

    fn cell(&mut self, value: i32, kind: CellKind) -> Result<(), String> {
        self.run(Value::Known(value), 1, kind)
    }

    fn zeros(&mut self, count: usize) -> Result<(), String> {
        self.run(Value::Known(0), count, CellKind::Number)
    }

    fn reference(&mut self, name: &'a [u8]) -> Result<(), String> {
        self.mention(name)?;
        self.run(Value::Label(name), 1, CellKind::Reference)
    }

    fn string(&mut self, text: &[u8]) -> Result<(), String> {
        let mut bytes = text.iter().chain(&[0]);
        bytes.try_for_each(|&byte| self.cell(byte.into(), CellKind::String))
    }

    fn header(&mut self, name: &[u8], xt: &'a [u8], class: &'a [u8]) -> Result<(), String> {
        let link = std::mem::replace(&mut self.last_header, self.point);
        self.cell(link as i32, CellKind::Reference)?;
        self.reference(xt)?;
        self.reference(class)?;
        self.zeros(HeaderLayout::OF_2026.extras().count())?;
        self.string(name)
    }

    fn mention(&mut self, name: &'a [u8]) -> Result<(), String> {
        if let Entry::Vacant(entry) = self.names.entry(name) {
            entry.insert(None);
            self.name_bytes += name.len();
        }
        if self.names.len() > LABEL_LIMIT {
            Err(format!("more labels than the limit of {LABEL_LIMIT}"))
        } else if self.name_bytes > NAME_BYTES_LIMIT {
            Err(format!("more bytes in the labels' names than the limit of {NAME_BYTES_LIMIT}"))
        } else {
            Ok(())
        }
    }

    fn define(&mut self, name: &'a [u8]) -> Result<(), String> {
        self.mention(name)?;
        if let Some(first) = self.label(name) {
            let (name, file, line) = (cite(name), &self.sources[first.file].name, first.line);
            return Err(format!("label {name} is defined twice, first at {file}:{line}"));
        }
        let labels = &mut self.assembly.labels;
        self.names.insert(name, Some(labels.len()));
        labels.push(Label {
            name: String::from_utf8_lossy(name).into_owned(),
            address: self.point,
            file: self.file,
            line: self.line,
        });
        Ok(())
    }

    fn label(&self, name: &[u8]) -> Option<&Label> {
        self.assembly.labels.get((*self.names.get(name)?)?)
    }

    fn resolve(&self, run: &Run) -> Result<i32, Diagnostic> {
        match &run.value {
            Value::Known(value) => Ok(*value),
            Value::Label(name) => self.label(name).map(|l| l.address as i32).ok_or_else(|| {
                let message = format!("undefined label {}", cite(name));
                let Origin { file, line, .. } = run.origin;
                Diagnostic::at(&self.sources[file].name, line, message)
            }),
        }
    }

    /// The second pass. Where `o` makes runs overlap, the later one wins.
    fn lay_down(self) -> Result<Assembly, Diagnostic> {
        let ends = self.runs.iter().map(|run| run.address + run.count);
        let size = ends.max().unwrap_or(0);
        let (mut cells, mut origins) = (vec![0; size], vec![None; size]);
        for run in &self.runs {
            let span = run.address..run.address + run.count;
            cells[span.clone()].fill(self.resolve(run)?);
            origins[span].fill(Some(run.origin));
        }
        Ok(Assembly { cells, origins, ..self.assembly })
    }
}

/// Only a comment may follow a name.
fn expect_end(next: Option<&[u8]>) -> Result<(), String> {
    match next {
        None | Some([b'#', ..]) => Ok(()),
        Some(text) => {
            Err(format!("unexpected {} after the name; a comment starts with #", cite(text)))
        }
    }
}

fn bundle(text: &[u8]) -> Result<i32, String> {
    let dots = text.iter().rev().take_while(|&&byte| byte == b'.').count();
    let names = &text[..text.len() - dots];
    if names.len() > 8 {
        return Err(format!("more than four opcodes in {}", cite(text)));
    }
    let mut cell = 0;
    let mut branched = false;
    for (slot, name) in names.chunks(2).enumerate() {
        let opcode = opcode(name)
            .ok_or_else(|| format!("unknown opcode {} in {}", cite(name), cite(text)))?;
        if branched && opcode != 0 {
            return Err(format!("only `..` may follow ju, ca, cc, re or zr in {}", cite(text)));
        }
        branched |= BRANCHES.contains(&name);
        cell |= (opcode as i32) << (8 * slot);
    }
    Ok(cell)
}

fn opcode(name: &[u8]) -> Option<usize> {
    let name = if name == b"ha" { b"en" } else { name };
    OPCODES.iter().position(|known| known.as_bytes() == name)
}

fn number(text: &[u8]) -> Result<i32, String> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(format!("malformed number {}", cite(text)));
    }
    String::from_utf8_lossy(text)
        .parse()
        .map_err(|_| format!("the number {} does not fit in 32 bits", cite(text)))
}

/// The value of `o` or `*`.
fn cell_count(text: &[u8]) -> Result<usize, String> {
    match usize::try_from(number(text)?) {
        Ok(count) if count <= CELL_LIMIT => Ok(count),
        _ => Err(format!("{} is not between 0 and the limit of {CELL_LIMIT} cells", cite(text))),
    }
}
