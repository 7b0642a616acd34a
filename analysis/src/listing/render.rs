//! Writes the lines of each word.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use nga_host::Cell;

use super::reading::{Reading, Role, Value};
use crate::layout::{Layout, TextForm};
use crate::place::Span;
use crate::word::{Kind, Line, Word};
use retro_source::bundle::Bundle;
use retro_source::diagnostic::escape;
use retro_source::headers::{CELL_BYTES, Field};
use retro_source::regions::{IMAGE_HEADER, KERNEL_END};
use retro_source::strings;

/// What the first cells of an image hold.
const FIRST_CELLS: [&str; IMAGE_HEADER] =
    ["the opening jump", "the entry point", "Dictionary", "Heap", "Version"];
/// A literal below this is too likely a number for a guess at a name to help.
const LEAST_GUESS: usize = 128;
/// Quotations deeper than this are indented no further.
const DEEPEST: usize = 32;

/// The lines of each word.
pub(super) fn lines(layout: &Layout, readings: &[Reading]) -> Vec<Vec<Line>> {
    let mut namesakes: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, word) in layout.words.iter().enumerate() {
        namesakes.entry(word.short_name()).or_default().push(index);
    }
    let write = |(index, word)| {
        let (cells, namesakes) = (layout.cells, &namesakes);
        Writer { layout, readings, cells, namesakes, index, word, locals: Vec::new() }.lines()
    };
    layout.words.iter().enumerate().map(write).collect()
}

struct Writer<'a> {
    layout: &'a Layout<'a>,
    readings: &'a [Reading],
    cells: &'a [Cell],
    namesakes: &'a HashMap<Cow<'a, str>, Vec<usize>>,
    index: usize,
    word: &'a Word,
    /// The places within the word that it refers to, in order. They are called `.1`, `.2`, ...
    locals: Vec<usize>,
}

impl Writer<'_> {
    fn lines(mut self) -> Vec<Line> {
        let body = self.word.body;
        if self.word.kind == Kind::Outside && !(IMAGE_HEADER..KERNEL_END).contains(&body.start) {
            return self.plain_cells();
        }
        let pieces = self.pieces();
        let shown =
            pieces.iter().filter(|it| self.folded(**it).is_none()).flat_map(|it| it.cells());
        let targets = shown.filter(|&at| self.readings[at].value == Value::Address);
        let targets: BTreeSet<_> = targets.map(|at| self.pointee(at) as usize).collect();
        self.locals =
            pieces.iter().skip(1).map(|it| it.start).filter(|it| targets.contains(it)).collect();
        let mut lines = self.word.header.map_or(Vec::new(), |header| self.header(header));
        let mut depth = 0;
        for cells in pieces {
            let Span { start, .. } = cells;
            let mut add = |cells, depth: usize, text: &str| {
                lines.push(Line { cells, text: "  ".repeat(depth.min(DEEPEST)) + text });
            };
            let reading = self.readings[start];
            if reading.opens {
                if !start.checked_sub(2).is_some_and(|jump| self.skips_quotation(jump)) {
                    add(Span { start, end: start }, depth, "[");
                }
                depth += 1;
            }
            if let Ok(local) = self.locals.binary_search(&start) {
                add(Span { start, end: start }, depth, &format!(".{}:", local + 1));
            }
            depth = depth.saturating_sub(usize::from(reading.role == Role::Close));
            add(cells, depth, &self.folded(cells).unwrap_or_else(|| self.piece(cells)));
        }
        lines
    }

    /// Cells that are no code: one a line, but for runs of 0 and of characters.
    fn plain_cells(&self) -> Vec<Line> {
        let mut start = self.word.body.start;
        let is_header = start < IMAGE_HEADER;
        let is_text = |cell: Cell| (32..127).contains(&cell);
        let joins =
            |&a: &Cell, &b: &Cell| !is_header && (a == 0 && b == 0 || is_text(a) && is_text(b));
        let chunks = self.cells[self.word.body.cells()].chunk_by(joins);
        let line = |chunk: &[Cell]| {
            let cells = Span { start, end: start + chunk.len() };
            start = cells.end;
            let text = match FIRST_CELLS.get(cells.start) {
                Some(name) => format!("{name}: {}", self.value(cells.start)),
                None if is_text(chunk[0]) => format!("text      {}", self.text(cells)),
                None => self.piece(cells),
            };
            Line { cells, text }
        };
        chunks.map(line).collect()
    }

    fn header(&self, header: Span) -> Vec<Line> {
        let (start, name) = (header.start, self.layout.name_in(header));
        let line = |at, text| Line { cells: Span { start: at, end: at + 1 }, text };
        let link = |name: &str, at: usize| match self.readings[at].usual_link {
            [false, false] => format!("{name:<10}{}", self.value(at)),
            _ => name.into(),
        };
        let (layout, hidden) =
            (self.layout.headers, if self.word.hidden { " (hidden)" } else { "" });
        let [own, xt, class] = [layout.link, layout.xt(), layout.class()].map(|it| start + it);
        let mut lines: Vec<_> = (start..own).map(|at| line(at, link("made", at))).collect();
        lines.extend([
            line(own, link("link", own) + hidden),
            line(xt, format!("xt        {}", self.value(xt))),
            line(class, format!("class     {}", self.value(class))),
        ]);
        lines.extend(self.layout.headers.extras().map(|(offset, field)| {
            let at = start + offset;
            let text =
                self.layout.quoted_at(self.cells[at]).filter(|_| matches!(field, Field::Text(_)));
            let value = text.unwrap_or_else(|| self.value(at));
            line(at, format!("{:<10}{value}", self.layout.headers.field_name(offset)))
        }));
        let text = match self.layout.arrangement.text_form() {
            TextForm::Terminated => self.text(name),
            TextForm::Counted => format!("\"{}\"", self.word.name),
        };
        lines.push(Line { cells: name, text: format!("name      {text}") });
        lines
    }

    /// The body, cut into the cells of each line.
    fn pieces(&self) -> Vec<Span> {
        let Span { mut start, end } = self.word.body;
        let role = |at: usize| self.readings[at].role;
        let is_zero = |at: usize| role(at) == Role::Data && self.cells[at] == 0;
        let mut pieces = Vec::new();
        while start < end {
            let continues = |&at: &usize| match role(start) {
                Role::Bundle => role(at) == Role::Literal,
                Role::Close => at < start + 3,
                Role::Text => role(at) == Role::Text && self.cells[at - 1] != 0,
                Role::PackedText => role(at) == Role::PackedText,
                Role::Data | Role::Literal => is_zero(start) && is_zero(at),
            };
            let mut next = start + 1 + (start + 1..end).take_while(continues).count();
            if let Some(after) = self.inline_string(start) {
                next = after;
            }
            pieces.push(Span { start, end: next });
            start = next;
        }
        pieces
    }

    fn is_jump(&self, at: usize) -> bool {
        self.readings[at].role == Role::Bundle
            && Bundle::decode(self.cells[at]).is_some_and(|it| it.is("liju"))
    }

    fn skips_quotation(&self, at: usize) -> bool {
        let readings = self.readings;
        self.is_jump(at) && readings.get(at + 2).is_some_and(|it| it.opens) && {
            let after = self.cells[at + 1] as usize;
            (at + 3..self.word.body.end).contains(&after)
                && readings[after - 1].role == Role::Close
                && self.cells[after + 1] as usize == at + 2
        }
    }

    /// The end of a jump over a string, the string, and the literal that pushes its address.
    fn inline_string(&self, at: usize) -> Option<usize> {
        let (readings, end) = (self.readings, self.word.body.end);
        let target = self.is_jump(at).then(|| self.cells[at + 1])?;
        let after = (at + 2..end).find(|&it| readings[it].role != Role::Text)?;
        let fits = after > at + 2 && target == after as Cell;
        (fits && self.cells[after..end].starts_with(&[1, at as Cell + 2])).then_some(after + 2)
    }

    /// The text of cells that the compiler lays down for one token, if these are such.
    fn folded(&self, Span { start, end }: Span) -> Option<String> {
        if self.readings[start].role == Role::Close {
            Some("]".into())
        } else if self.skips_quotation(start) {
            Some("[".into())
        } else {
            self.inline_string(start).map(|_| self.text(Span { start: start + 2, end: end - 2 }))
        }
    }

    fn piece(&self, span: Span) -> String {
        let Span { start, end } = span;
        match (self.readings[start].role, Bundle::decode(self.cells[start])) {
            (Role::Bundle, Some(bundle)) => {
                let literals = (start + 1..end).map(|at| format!("  {}", self.value(at)));
                bundle.to_string() + &literals.collect::<String>()
            }
            (Role::Text | Role::PackedText, _) => format!("text      {}", self.text(span)),
            _ if end - start > 1 => format!("zeros     {}", end - start),
            _ => format!("data      {}", self.value(start)),
        }
    }

    fn text(&self, span: Span) -> String {
        let cells = &self.cells[span.cells()];
        if self.readings[span.start].role == Role::PackedText {
            let bytes: Vec<_> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
            let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            return format!("\"{}\"", escape(&bytes[..length]));
        }
        strings::quoted(cells.strip_suffix(&[0]).unwrap_or(cells), self.layout.encoding)
    }

    /// The cell that a cell points to, if it is an address.
    fn pointee(&self, at: usize) -> Cell {
        let cell = self.cells[at];
        if self.readings[at].in_bytes { self.layout.cell_of_byte(cell) } else { cell }
    }

    /// An address that counts bytes. Outside a header it is marked, since others count cells.
    fn byte_address(&self, at: usize) -> Option<String> {
        let (owner, address) =
            self.layout.target(self.pointee(at)).filter(|it| it.1 >= IMAGE_HEADER)?;
        let (symbol, odd) =
            (self.symbol(owner, address), self.cells[at] - (address * CELL_BYTES) as Cell);
        let is_field = self.word.header.is_some_and(|it| it.cells().contains(&at));
        let symbol = if is_field { symbol } else { format!("bytes({symbol})") };
        Some(if odd == 0 { symbol } else { format!("{symbol}{odd:+}") })
    }

    fn value(&self, at: usize) -> String {
        let (reading, cell) = (self.readings[at], self.cells[at]);
        if reading.in_bytes {
            let address = self.byte_address(at).filter(|_| reading.value == Value::Address);
            return address.unwrap_or_else(|| cell.to_string());
        }
        let Some((owner, address)) = self.layout.target(cell) else { return cell.to_string() };
        let is_variable = reading.accessed && reading.value != Value::Number;
        let is_entry = self.layout.is_entry(address);
        match reading.value {
            _ if is_variable && (2..IMAGE_HEADER).contains(&address) => FIRST_CELLS[address].into(),
            Value::Address => self.symbol(owner, address),
            Value::Either if is_entry && is_variable => self.symbol(owner, address),
            Value::Either if is_entry && address >= LEAST_GUESS => {
                format!("{} ({cell})", self.symbol(owner, address))
            }
            _ => cell.to_string(),
        }
    }

    fn symbol(&self, owner: usize, address: usize) -> String {
        let word = &self.layout.words[owner];
        let offset = |from: usize| {
            if address > from { format!("+{}", address - from) } else { String::new() }
        };
        if let Ok(local) = self.locals.binary_search(&address) {
            format!(".{}", local + 1)
        } else if let Some(header) = word.header.filter(|it| it.cells().contains(&address)) {
            format!(
                "header({}){}",
                self.name(owner),
                offset(header.start + self.layout.headers.link)
            )
        } else if word.kind != Kind::Outside {
            self.name(owner) + &offset(word.body.start)
        } else if (2..IMAGE_HEADER).contains(&address) {
            FIRST_CELLS[address].into()
        } else if address < IMAGE_HEADER {
            address.to_string()
        } else {
            format!("({}){}", word.short_name(), offset(word.body.start))
        }
    }

    /// A word's name. Unless that name means it here, `~N` adds that it is the Nth so called.
    fn name(&self, owner: usize) -> String {
        let name = self.layout.words[owner].short_name();
        let namesakes = &self.namesakes[&*name];
        let position = namesakes.partition_point(|&it| it < owner);
        let meant = namesakes.partition_point(|&it| it <= self.index).saturating_sub(1);
        if position == meant { name.into() } else { format!("{name}~{}", position + 1) }
    }
}
