//! Random programs in the shape that a Forth compiles: words, quotations, combinators, recursion,
//! variables and devices. They mostly keep their stacks in order, so they run long enough to be
//! compiled, and now and then they do something that native code must leave to the interpreter.

use std::ops::Range;

use nga_host::Cell;

use super::programs::{Dice, Program, bundle};

/// The slots of the devices that these programs use.
pub const OUTPUT: Cell = 0;
pub const FLOATS: Cell = 1;
pub const FILES: Cell = 2;
pub const ODDITIES: Cell = 3;

/// Variables, an array and some text lie between the first jump and the code.
const VARIABLES: Cell = 2;
const ARRAY: Cell = 8;
const TEXT: Cell = 24;
const TEXT_LENGTH: Cell = 100;
const FLOAT_SLOT: Cell = TEXT + TEXT_LENGTH;
const FLOAT_TEXT: Cell = FLOAT_SLOT + 1;
/// The addresses of the first four words.
const TABLE: Cell = FLOAT_TEXT + 5;
const CODE: Cell = TABLE + 4;

/// The size of a program.
pub struct Scale {
    pub words: Range<Cell>,
    /// Only one in so many of the phrases that would do mischief does.
    pub restraint: Cell,
}

pub const SMALL: Scale = Scale { words: 1..5, restraint: 1 };
pub const LARGE: Scale = Scale { words: 10..40, restraint: 30 };

pub fn program(dice: &mut Dice, scale: Scale) -> Program {
    let mut cells = vec![0; CODE as usize];
    let period = dice.roll(1..9);
    for (cell, at) in cells[TEXT as usize..].iter_mut().zip(0..TEXT_LENGTH - 1) {
        *cell = if at == 70 { 9 } else { 1 + at % period };
    }
    cells[FLOAT_SLOT as usize] = FLOATS;
    cells[FLOAT_TEXT as usize..][..4].copy_from_slice(&b"-2.5".map(Cell::from));
    let (library, restraint) = (Library::default(), scale.restraint);
    let mut writer = Writer { dice, cells, words: Vec::new(), library, restraint };
    writer.library = writer.write_library();
    for _ in 0..writer.dice.roll(scale.words) {
        writer.word();
    }
    let main = writer.here();
    writer.phrases(2);
    for word in writer.words.clone().into_iter().rev().step_by(4) {
        writer.code(&format!("lica {word}"));
    }
    writer.code(&format!("liju {main}"));
    let Writer { mut cells, dice, words, .. } = writer;
    cells[..2].copy_from_slice(&[bundle("liju"), main]);
    for (cell, &word) in cells[TABLE as usize..CODE as usize].iter_mut().zip(words.iter().cycle()) {
        *cell = word;
    }
    let data = (0..dice.roll(3..12)).map(|_| dice.roll(-9..9)).collect();
    let address = vec![main - 1; dice.roll(1..4) as usize];
    Program { cells, data, address, fuel: dice.roll(200..6000) as u64 }
}

/// The addresses of the words that every program has.
#[derive(Clone, Copy, Default)]
struct Library {
    /// `flag yes no --`
    choose: Cell,
    /// `xt count -- xt`
    times: Cell,
    /// `flag xt --`: if the flag is true, calls the xt and leaves the caller.
    if_leave: Cell,
    /// `c address -- c address`: goes up to that cell or a 0.
    scan: Cell,
    /// `x y -- x y`: goes up to a difference or a 0.
    mismatch: Cell,
    /// `from to count -- from to`
    copy: Cell,
    /// `address count -- address`
    clear: Cell,
}

struct Writer<'a, 'b> {
    dice: &'a mut Dice<'b>,
    cells: Vec<Cell>,
    words: Vec<Cell>,
    library: Library,
    restraint: Cell,
}

impl Writer<'_, '_> {
    fn here(&self) -> Cell {
        self.cells.len() as Cell
    }

    /// Lays down bundles and numbers, such as `liad 1`.
    fn code(&mut self, text: &str) {
        self.cells.extend(text.split(' ').map(|it| it.parse().unwrap_or_else(|_| bundle(it))));
    }

    /// Lays down a word, in which `@` stands for its own address.
    fn define(&mut self, text: &str) -> Cell {
        let start = self.here();
        self.code(&text.replace('@', &start.to_string()));
        start
    }

    fn write_library(&mut self) -> Library {
        Library {
            choose: self.define("dupuxosw lineanpo 0 xoca re"),
            times: self.define("zr lisupudu 1 puca popoliju @"),
            if_leave: self.define("swlinean 0 zr ca podrre"),
            scan: self.define("dufezr pupudupo swpoxozr drliadli 1 @ ju"),
            mismatch: self.define("dufezr puswdufe poeqzr drliadsw 1 liadliju 1 @"),
            copy: self.define("zr lisupupu 1 dufepodu pustliad 1 poliadpo 1 liju @"),
            clear: self.define("zr lisupudu 1 liswstli 0 1 adpoliju @"),
        }
    }

    /// Whether to write a phrase that may well end the program.
    fn dares(&mut self) -> bool {
        self.dice.roll(0..self.restraint) == 0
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
            self.code(&format!("lililica {done} {deeper} {}", self.library.choose));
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
            match self.dice.roll(0..if nesting == 0 { 19 } else { 28 }) {
                0..6 => self.arithmetic(),
                6..10 => self.memory(),
                10..13 => self.device(),
                13..15 if !self.words.is_empty() => {
                    let word = self.dice.pick(&self.words);
                    self.code(&format!("lica {word}"));
                }
                13..15 => self.code("sw"),
                15 if self.dares() => self.mischief(),
                15 | 16 => self.text(),
                17 => self.crowd(),
                18 => self.computed_call(),
                _ => self.control(nesting - 1),
            }
        }
    }

    fn arithmetic(&mut self) {
        let operations = ["ad", "su", "mu", "an", "or", "xo", "sh", "eq", "ne", "lt", "gt", "diad"];
        let (operation, n) = (self.dice.pick(&operations), self.number());
        if operation == "diad" && !self.dares() {
            let divisor = if self.dice.roll(0..2) == 0 {
                format!("li {}", n | 1)
            } else {
                "dulishli 9 1 or".into()
            };
            return self.code(&format!("du {divisor} diadxo"));
        }
        let text = match self.dice.roll(0..9) {
            6 => format!(
                "dulilt {n} swdupu ligt {} {} poad",
                self.number(),
                self.dice.pick(&["or", "an"])
            ),
            7 => format!("dulian {} li{operation} {n} ad", self.dice.pick(&[1, 63, 1023])),
            8 => format!("pudupo dulilt {n} pupudupo xopoanxo"),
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

    fn text(&mut self) {
        let Library { scan, mismatch, copy, clear, .. } = self.library;
        let [x, y, count] = [(); 3].map(|()| self.dice.roll(0..TEXT_LENGTH / 2));
        let (x, y) = (TEXT + x, TEXT + y);
        let text = match self.dice.roll(0..7) {
            0 | 1 => format!("dulian 15 lilica {x} {scan} adad"),
            2 | 3 => format!("lililica {x} {y} {mismatch} adad"),
            4 | 5 => format!("lilili {x} {y} {count} lica {copy} adad"),
            _ => format!("lililica {} {} {clear} ad", y + 20, count / 2),
        };
        self.code(&text);
    }

    /// More values at once than there are registers, of cells or of floats.
    fn crowd(&mut self) {
        let (count, has_floats) = (self.dice.roll(2..22), self.dice.roll(0..3) == 0);
        for n in 0..count {
            self.code(&format!("dulimuli {n} 3 ad"));
            if has_floats {
                self.code(&float(0));
            }
        }
        match self.dice.roll(0..3) {
            0 => self.device(),
            1 => self.control(0),
            _ => {}
        }
        for _ in 0..count {
            self.code(&if has_floats { float(5) } else { "su".into() });
        }
    }

    /// A call through the table, or through one cell of it, of a word that is complete.
    fn computed_call(&mut self) {
        if self.words.len() >= 4 {
            let mask = self.dice.pick(&[0, 3]);
            self.code(&format!("dulianli {mask} {TABLE} adfeca"));
        }
    }

    fn device(&mut self) {
        let (push, literal) = (format!("du {}", float(0)), format!("li {FLOAT_TEXT} {}", float(1)));
        let text = match self.dice.roll(0..10) {
            0 => format!("duliii {OUTPUT}"),
            1 => format!("lilili {} 2 {FILES} iiad", self.dice.pick(&[1, 1, 2, 5])),
            2 if self.dares() => format!("liliii {} {ODDITIES}", self.dice.roll(0..7)),
            2 => format!("liliii 7 {ODDITIES}"),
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
        if self.dice.roll(0..6) == 0 {
            return self.counted_loop(nesting);
        }
        let first = self.quotation(|writer| writer.phrases(nesting));
        let (mask, count) = (self.dice.pick(&[1, 2, 7, 64]), self.dice.roll(0..9));
        let text = match self.dice.roll(0..7) {
            6 if self.dares() => format!("dulian {mask} lilica {first} {}", self.library.if_leave),
            0 => format!("dulian {mask} licc {first}"),
            1 | 2 => {
                let second = self.quotation(|writer| writer.phrases(nesting));
                format!("dulian {mask} lililica {first} {second} {}", self.library.choose)
            }
            3 => format!("pulica {first} po"),
            4 => format!("dulianli 3 {first} swlica {} dr", self.library.times),
            _ => format!("lililica {first} {count} {} dr", self.library.times),
        };
        self.code(&text);
    }

    /// A loop as RetroForth 9.2 compiles it: a conditional call of code that drops its return address.
    fn counted_loop(&mut self, nesting: u32) {
        let count = self.dice.roll(1..6);
        self.code(&format!("lidupupu {count}"));
        let start = self.define("podr");
        self.phrases(nesting);
        self.code(&format!("polisudu 1 pulicc {start} podr"));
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

/// Invokes an operation of the float device.
fn float(number: Cell) -> String {
    format!("lilifeii {number} {FLOAT_SLOT}")
}
