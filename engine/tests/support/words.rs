//! Random programs in the shape that a Forth compiles: words, quotations, combinators, recursion,
//! variables and devices. They mostly keep their stacks in order, so they run long enough to be
//! compiled, and now and then they do something that native code must leave to the interpreter.

use nga_host::Cell;

use super::programs::{Dice, Program, bundle};

/// The slots of the devices that these programs use.
pub const OUTPUT: Cell = 0;
pub const FLOATS: Cell = 1;
pub const FILES: Cell = 2;
pub const ODDITIES: Cell = 3;

/// Variables and an array lie between the first jump and the code.
const VARIABLES: Cell = 2;
const ARRAY: Cell = 8;
const FLOAT_SLOT: Cell = 24;
const FLOAT_TEXT: Cell = 25;
const CODE: Cell = 30;

pub fn program(dice: &mut Dice) -> Program {
    let mut cells = vec![0; CODE as usize];
    cells[FLOAT_SLOT as usize] = FLOATS;
    cells[FLOAT_TEXT as usize..][..4].copy_from_slice(&b"-2.5".map(Cell::from));
    let mut writer = Writer { dice, cells, words: Vec::new(), choose: 0, times: 0 };
    writer.choose = writer.here();
    writer.code("dupuxosw lineanpo 0 xoca re");
    writer.times = writer.here();
    writer.code(&format!("zr lisupudu 1 puca popoliju {}", writer.times));
    for _ in 0..writer.dice.roll(1..5) {
        writer.word();
    }
    let main = writer.here();
    writer.phrases(2);
    writer.code(&format!("lica {} liju {main}", writer.words[writer.words.len() - 1]));
    let Writer { mut cells, dice, .. } = writer;
    cells[..2].copy_from_slice(&[bundle("liju"), main]);
    let data = (0..dice.roll(3..12)).map(|_| dice.roll(-9..9)).collect();
    let address = vec![main - 1; dice.roll(1..4) as usize];
    Program { cells, data, address, fuel: dice.roll(200..6000) as u64 }
}

struct Writer<'a, 'b> {
    dice: &'a mut Dice<'b>,
    cells: Vec<Cell>,
    words: Vec<Cell>,
    choose: Cell,
    times: Cell,
}

impl Writer<'_, '_> {
    fn here(&self) -> Cell {
        self.cells.len() as Cell
    }

    /// Lays down bundles and numbers, such as `liad 1`.
    fn code(&mut self, text: &str) {
        self.cells.extend(text.split(' ').map(|it| it.parse().unwrap_or_else(|_| bundle(it))));
    }

    fn number(&mut self) -> Cell {
        let edges = [Cell::MIN, Cell::MAX, -33, -32, -31, 31, 32, 33, 127, 128, 1000, 1 << 30];
        if self.dice.roll(0..4) == 0 { self.dice.pick(&edges) } else { self.dice.roll(-3..9) }
    }

    fn word(&mut self) {
        let start = self.here();
        if self.dice.roll(0..3) == 0 {
            // It calls itself once or twice, with a counter that falls.
            self.code("lian 7");
            let (again, is_double) = (self.here(), self.dice.roll(0..2) == 0);
            self.code("dulieq 0");
            let done = self.quotation(|writer| writer.phrases(0));
            let deeper = self.quotation(|writer| {
                writer.code(&format!("lisudupu 1 lica {again}"));
                writer.phrases(1);
                writer.code(&if is_double {
                    format!("polish 1 lica {again} ad")
                } else {
                    "poxo".into()
                });
            });
            self.code(&format!("lililica {done} {deeper} {}", self.choose));
        } else {
            self.phrases(2);
        }
        self.code("re");
        self.words.push(start);
    }

    fn quotation(&mut self, body: impl FnOnce(&mut Self)) -> Cell {
        self.code("liju 0");
        let start = self.here();
        body(self);
        self.code("re");
        self.cells[start as usize - 1] = self.here();
        start
    }

    /// Code that leaves the stacks as deep as it finds them, with quotations nested so deep.
    fn phrases(&mut self, nesting: u32) {
        for _ in 0..self.dice.roll(1..4) {
            match self.dice.roll(0..if nesting == 0 { 16 } else { 24 }) {
                0..6 => self.arithmetic(),
                6..10 => self.memory(),
                10..13 => self.device(),
                13..15 if !self.words.is_empty() => {
                    let word = self.dice.pick(&self.words);
                    self.code(&format!("lica {word}"));
                }
                13..15 => self.code("sw"),
                15 => self.mischief(),
                _ => self.control(nesting - 1),
            }
        }
    }

    fn arithmetic(&mut self) {
        let operations = ["ad", "su", "mu", "an", "or", "xo", "sh", "eq", "ne", "lt", "gt", "diad"];
        let (operation, n) = (self.dice.pick(&operations), self.number());
        let text = match self.dice.roll(0..6) {
            0 => format!("li{operation} {n}"),
            1 => format!("lisw{operation} {n}"),
            2 => format!("pudupo lior 1 {operation}"),
            3 => format!("pudupo {operation}"),
            4 => format!("dulilt {n} li{operation} {} ad", self.number()),
            _ => format!("dudu{operation} liadad 1"),
        };
        self.code(&text);
    }

    fn memory(&mut self) {
        let variable = VARIABLES + self.dice.roll(0..8);
        let text = match self.dice.roll(0..6) {
            0 => format!("dulist {variable}"),
            1 => format!("lifead {variable}"),
            2 => format!("lifeliad {variable} 1 listlife {variable} {variable} xo"),
            3 => format!("dudulian 15 liadst {ARRAY}"),
            4 => format!("dulianli 15 {ARRAY} adfead"),
            _ => format!("lifead {}", self.dice.roll(-5..0)),
        };
        self.code(&text);
    }

    fn device(&mut self) {
        let float = |number: Cell| format!("lilifeii {number} {FLOAT_SLOT}");
        let (push, literal) = (format!("du {}", float(0)), format!("li {FLOAT_TEXT} {}", float(1)));
        let text = match self.dice.roll(0..10) {
            0 => format!("duliii {OUTPUT}"),
            1 => format!("lilili {} 2 {FILES} iiad", self.dice.pick(&[1, 1, 1, 2])),
            2 => format!("liliii {} {ODDITIES}", self.dice.roll(0..6)),
            3 => format!("ieliiq {} adadad", self.dice.roll(0..4)),
            4 => format!("{push} {literal} {} xo", float(self.dice.roll(11..15))),
            5 => format!("{push} {} {} ad", float(self.dice.pick(&[8, 9, 10, 21, 26])), float(2)),
            // The float stack starts with some values, so a sum can build up on it.
            6 => format!("{push} {}", float(self.dice.pick(&[4, 5, 6, 7, 19, 20]))),
            7 => format!("dulilili 3 3 {FILES} ii"),
            8 => format!("lilili 1 2 {FILES} iiadlili 1 4 liiiad {FILES}"),
            _ => [16, 27, 18, 15, 28, 29, 7, 16, 2].map(float).join(" ") + " adadad",
        };
        self.code(&text);
    }

    fn control(&mut self, nesting: u32) {
        let first = self.quotation(|writer| writer.phrases(nesting));
        let (mask, count) = (self.dice.pick(&[1, 2, 7, 64]), self.dice.roll(0..9));
        let text = match self.dice.roll(0..6) {
            0 => format!("dulian {mask} licc {first}"),
            1 | 2 => {
                let second = self.quotation(|writer| writer.phrases(nesting));
                format!("dulian {mask} lililica {first} {second} {}", self.choose)
            }
            3 => format!("pulica {first} po"),
            4 => format!("dulianli 3 {first} swlica {} dr", self.times),
            _ => format!("lililica {first} {count} {} dr", self.times),
        };
        self.code(&text);
    }

    /// Now and then: unbalances a stack, leaves early, rewrites code or return addresses, or traps.
    fn mischief(&mut self) {
        let (cell, n) = (self.dice.roll(FLOAT_SLOT..self.here()), self.number());
        let text = match self.dice.roll(0..12) {
            0 => "du".into(),
            1 => "dr".into(),
            2 => "podr".into(),
            3 => "poposwpu pu".into(),
            4 => "popodupu swpudr".into(),
            5 => format!("lilist {n} {cell}"),
            6 => format!("lifelist {cell} {cell}"),
            7 => format!("dulist {}", self.here() + 7),
            8 => "dufedr".into(),
            9 => format!("lilifeii {} {FLOAT_SLOT}", self.dice.pick(&[16, 17, 27, 28])),
            10 => "duzr dr".into(),
            _ => format!("dulian 3 liadlisw {} 2 st", self.here() + 6),
        };
        let (mask, rarely) = (self.dice.pick(&[0, 3, 15]), self.here() + 2);
        self.code(&format!("liju 0 {text} re"));
        self.cells[rarely as usize - 1] = self.here();
        self.code(&format!("dulianli {mask} 0 eqlicc {rarely} liad 1"));
    }
}
