//! Decides what each cell is: an instruction, a literal, text or data; a number or an address.

use std::collections::{HashMap, HashSet};

use nga_host::Cell;
use nga_host::address::{DICTIONARY, HEAP};

use super::reading::{Reading, Role, Value};
use crate::layout::{Layout, TextForm};
use crate::map::{Known, Map};
use crate::place::Span;
use crate::word::{Kind, Word};
use retro_source::bundle::Bundle;
use retro_source::headers::{CELL_BYTES, Field, HeaderLayout};
use retro_source::regions::{IMAGE_HEADER, KERNEL_END};
use retro_source::strings;

/// `li......` and `re......`, with which a quotation ends.
const LIT: Cell = 1;
const RETURN: Cell = 10;
/// Fewer printable cells than this are not taken for a string by their look alone.
const SHORTEST_TEXT: usize = 3;

/// A reading of each cell.
pub(super) fn readings(layout: &Layout, map: Option<&Map>) -> Vec<Reading> {
    let cells = layout.cells;
    let mut decoder =
        Decoder { layout, map, cells, readings: vec![Reading::default(); cells.len()] };
    for word in &layout.words {
        word.header.into_iter().for_each(|header| decoder.header(header, word));
        if word.kind != Kind::Outside || (IMAGE_HEADER..KERNEL_END).contains(&word.body.start) {
            decoder.body(word);
        } else {
            decoder.mark(word.body, Role::Data, Value::Number);
        }
    }
    if layout.library > 0 {
        decoder.readings[1].value = Value::Either;
        decoder.readings[DICTIONARY].value = Value::Address;
        decoder.readings[HEAP].value = Value::Either;
    }
    for start in layout.arrangement.headers_for_host(cells) {
        let fields = Span { start, end: start + HeaderLayout::OF_2019.name };
        decoder.readings[fields.cells()].iter_mut().for_each(|it| it.value = Value::Address);
    }
    decoder.links();
    decoder.readings.iter_mut().for_each(|it| it.guess = it.value);
    decoder.readings
}

struct Decoder<'a> {
    layout: &'a Layout<'a>,
    map: Option<&'a Map>,
    cells: &'a [Cell],
    readings: Vec<Reading>,
}

impl Decoder<'_> {
    fn mark(&mut self, span: Span, role: Role, value: Value) {
        self.readings[span.cells()].iter_mut().for_each(|it| (it.role, it.value) = (role, value));
    }

    fn known(&self, at: usize) -> Known {
        self.map.map_or(Known::Nothing, |map| map.known(at))
    }

    fn header(&mut self, header: Span, word: &Word) {
        let (start, layout) = (header.start, self.layout.headers);
        let name = match self.layout.arrangement.text_form() {
            TextForm::Terminated => Role::Text,
            TextForm::Counted => Role::PackedText,
        };
        self.mark(self.layout.name_in(header), name, Value::Number);
        for reading in &mut self.readings[start..=start + layout.class()] {
            (reading.value, reading.in_bytes) =
                (Value::Address, self.layout.arrangement.counts_bytes());
        }
        let xt = start + layout.xt();
        if word.is_data && self.layout.field_target(xt) as usize != word.body.start {
            self.readings[xt].value = Value::Either;
        }
        for (offset, field) in self.layout.headers.extras() {
            self.readings[start + offset].value = match field {
                Field::Text(_) => Value::Address,
                Field::Hash => Value::Number,
                Field::Free(_) | Field::Unknown => Value::Either,
            };
        }
    }

    fn links(&mut self) {
        let words = self.layout.words.iter();
        let mut headers: Vec<_> =
            words.filter_map(|it| Some((it.header?.start, it.hidden))).collect();
        headers.sort_unstable();
        let (mut last, mut visible) = (0, 0);
        for (header, hidden) in headers {
            let own = header + self.layout.headers.link;
            for at in header..=own {
                let link = self.layout.field_target(at) as usize;
                self.readings[at].usual_link = [link == last, link == visible];
            }
            (last, visible) = (own, if hidden { visible } else { own });
        }
    }

    fn body(&mut self, word: &Word) {
        let (Span { start, end }, is_data) = (word.body, word.is_data);
        let only_data = is_data && start >= self.layout.library;
        let quotations = if only_data { HashMap::new() } else { self.quotations(word.body) };
        // The addresses that control is known to reach.
        let mut reached: HashSet<usize> = quotations.values().copied().collect();
        let xt = word.header.filter(|_| !is_data).map(|it| it.start + self.layout.headers.xt());
        reached.extend(xt.map(|at| self.layout.field_target(at) as usize));
        let (mut at, mut live, mut no_text_before) = (start, false, start);
        // The first cell from `at` on that is no character. Keeping it spares a scan for each call.
        let mut text_end = start;
        while at < end {
            live |= reached.contains(&at);
            let may_be_code = !(only_data || is_data && at == start);
            if let Some(bundle) = self.bundle_at(at, end, live).filter(|_| may_be_code) {
                at = self.instruction(at, bundle, live, &quotations, &mut reached);
                live &= !(bundle.has("re") || bundle.has("ju"));
                if bundle.has("ca") || bundle.has("ju") {
                    let is_character =
                        |it: usize| strings::is_character(self.cells[it], self.layout.encoding);
                    text_end = (text_end.max(at)..end).find(|&it| !is_character(it)).unwrap_or(end);
                    at = match self.layout.arrangement.text_form() {
                        TextForm::Counted => self.packed_text(at, end).unwrap_or(at),
                        TextForm::Terminated => self.inline_text(at, text_end, end).unwrap_or(at),
                    };
                }
            } else if at >= no_text_before {
                let (length, is_text) = self.text_at(at, end);
                no_text_before = at + length;
                at = if is_text { self.text(at, at + length) } else { at + 1 };
            } else {
                at += 1;
            }
        }
    }

    /// From the `re` that closes each quotation to its start. Whatever skips a quotation, a jump
    /// or a call, lands on a literal that holds the start.
    fn quotations(&self, Span { start, end }: Span) -> HashMap<usize, usize> {
        let skips =
            |&cell: &Cell| Bundle::decode(cell).is_some_and(|it| it.has("ju") || it.has("ca"));
        let windows = self.cells[start..end].windows(3).zip(start..);
        let found = windows.filter_map(|(cells, close)| {
            let open = cells[2] as usize;
            let fits = cells[..2] == [RETURN, LIT]
                && (start + 2..=close).contains(&open)
                && matches!(self.known(close + 2), Known::Address | Known::Nothing)
                && self.cells[start.max(open - 3)..open].iter().any(skips);
            fits.then_some((close, open))
        });
        found.collect()
    }

    fn bundle_at(&self, at: usize, end: usize, live: bool) -> Option<Bundle> {
        let possible = match self.known(at) {
            Known::Bundle => true,
            Known::Nothing | Known::Fixed => live || self.cells[at] != 0,
            Known::Text | Known::Number | Known::Address | Known::ByteAddress => false,
        };
        let bundle =
            Bundle::decode(self.cells[at]).filter(|it| possible && at + it.literals() < end)?;
        // No code has text after a literal, so that is a number and then a string.
        let text = (bundle.literals() == 1).then(|| self.text_at(at + 1, end));
        let is_data = self.known(at) != Known::Bundle && text.is_some_and(|(_, is_text)| is_text);
        (!is_data).then_some(bundle)
    }

    /// Marks a bundle and its literals, and gives the address after them.
    fn instruction(
        &mut self,
        at: usize,
        bundle: Bundle,
        live: bool,
        quotations: &HashMap<usize, usize>,
        reached: &mut HashSet<usize>,
    ) -> usize {
        // A pointer that a defining word lays among the code may look like a bundle.
        let is_sure =
            live && (self.cells[at] < KERNEL_END as Cell || bundle.is("lica") || bundle.is("liju"));
        let value = if is_sure { Value::Number } else { Value::Either };
        self.mark(Span { start: at, end: at + 1 }, Role::Bundle, value);
        let end = at + 1 + bundle.literals();
        let next = self.cells.get(end).and_then(|&cell| Bundle::decode(cell));
        let opcodes: Vec<_> =
            bundle.opcodes().chain(next.and_then(|it| it.opcodes().next())).collect();
        let users = (0..opcodes.len()).filter(|&i| opcodes[i] == "li").map(|i| opcodes.get(i + 1));
        for (literal, user) in (at + 1..end).zip(users) {
            let reading = &mut self.readings[literal];
            reading.role = Role::Literal;
            reading.accessed = matches!(user, Some(&("fe" | "st")));
            if matches!(user, Some(&("ca" | "ju" | "cc"))) {
                reading.value = Value::Address;
                reached.insert(self.cells[literal] as usize);
            }
        }
        if let Some(&open) = quotations.get(&at).filter(|&&open| !self.readings[open].opens) {
            self.readings[open].opens = true;
            self.readings[at].role = Role::Close;
            self.readings[at + 2].value = Value::Address;
            reached.insert(at + 1);
        }
        end
    }

    /// Marks a string that a call or a jump skips, to land on a literal that holds its address.
    fn inline_text(&mut self, start: usize, zero: usize, end: usize) -> Option<usize> {
        self.cells[zero..end].starts_with(&[0, LIT, start as Cell]).then(|| {
            self.readings[zero + 2].value = Value::Address;
            self.text(start, zero + 1)
        })
    }

    /// Marks packed text that a jump skips, to land on two literals: its address and its length.
    fn packed_text(&mut self, start: usize, end: usize) -> Option<usize> {
        let after = self.cells[start - 1] as usize;
        let &[bundle, address, length, ..] = self.cells[..end].get(after..)? else { return None };
        let fits = Bundle::decode(bundle)?.literals() >= 2
            && address as usize == start * CELL_BYTES
            && after.checked_sub(start) == Some((length as u32 as usize).div_ceil(CELL_BYTES));
        fits.then(|| {
            self.mark(Span { start, end: after }, Role::PackedText, Value::Number);
            let reading = &mut self.readings[after + 1];
            (reading.value, reading.in_bytes) = (Value::Address, true);
            after
        })
    }

    /// How many cells look like text, with the 0 after them, and whether they are a string.
    fn text_at(&self, start: usize, end: usize) -> (usize, bool) {
        let is_assembled = self.known(start) == Known::Text;
        let is_character = |&at: &usize| match self.known(at) {
            Known::Text => self.cells[at] != 0,
            Known::Nothing | Known::Fixed => matches!(self.cells[at], 32..=126),
            _ => false,
        };
        let length = (start..end).take_while(is_character).count();
        let is_ended = self.cells[start..end].get(length) == Some(&0);
        let is_text = is_ended && (is_assembled || length >= SHORTEST_TEXT);
        (length + usize::from(is_text), is_text)
    }

    fn text(&mut self, start: usize, end: usize) -> usize {
        self.mark(Span { start, end }, Role::Text, Value::Number);
        end
    }
}
