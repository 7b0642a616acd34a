//! Some machines halt at a shift by more than 31 bits, so our images make none.

use nga_host::internal::Opcode;
use nga_host::{Cell, Devices, Image, Interpreter, Machine, Stop, Trap};
use retro_selfhost::embedded;
use retro_source::dialect::{RETRO_2019, RETRO_2026};
use retro_source::extend::{Guest, Quirks, Runner, SLOTS, extend_with};
use retro_source::plan::Plan;
use retro_source::{ImageFile, Source, muri};

/// What the strict machine gives in place of halting.
const LONG_SHIFT: Trap = Trap::DivisionByZero;

/// A machine that refuses a long shift.
struct Strict(Machine);

impl Runner for Strict {
    fn machine(&self) -> &Machine {
        &self.0
    }

    fn begin(&mut self, interpreter: &Interpreter, piece: &[Cell], fuel: u64) -> Result<(), Trap> {
        Runner::begin(&mut self.0, interpreter, piece, fuel)
    }

    fn run(&mut self, _printed: &mut Vec<Cell>) -> Result<Stop, Trap> {
        let machine = &mut self.0;
        while !machine.address_stack().is_empty() {
            for opcode in Opcode::unpack(machine.memory()[machine.ip as usize])? {
                let is_long = machine.data_stack().last().is_some_and(|by| by.unsigned_abs() > 31);
                if opcode == Opcode::Shift && is_long {
                    return Err(LONG_SHIFT);
                }
                machine.execute(opcode, &mut Silence)?;
            }
            machine.ip += 1;
        }
        Ok(Stop::Returned)
    }

    fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.0.store(address, n)
    }
}

struct Silence;

impl Devices for Silence {
    fn slots(&self) -> &[(Cell, Cell)] {
        SLOTS
    }

    fn invoke(&mut self, _kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        machine.pop().map(drop)
    }
}

fn runs(image: &ImageFile, sources: &[Source]) -> Result<(), String> {
    let guest = Guest::DEFAULT;
    let outcome = extend_with(image, sources, guest, Quirks::default(), &|it| Box::new(Strict(it)));
    outcome.map(drop).map_err(|it| it.to_string())
}

fn code(text: &str) -> Source {
    Source::new("f", format!("~~~\n{text}\n~~~\n"))
}

#[test]
fn neither_building_an_image_nor_its_words_make_a_long_shift() {
    let counts = [i32::MIN, -33, -32, -31, 0, 31, 32, 33, i32::MAX];
    let shifts = counts.map(|by| {
        format!("#-5 #{by} shift-left #-5 #{by} shift-right #-5 #{by} unsigned:shift reset\n")
    });
    let of_2026 = shifts.concat() + "#-1 #-1 #-2 unsigned:*/mod #-1 here #4 * #3 + h:store reset";
    let of_2019 = "random:mersenne random:xoroshiro128** random:xoroshiro128**:jump reset";
    for (dialect, uses) in [(&RETRO_2019, of_2019), (&RETRO_2026, &of_2026)] {
        let Plan { kernel, mut extend, .. } = Plan::of_dialect(&embedded::TREE, dialect).unwrap();
        let kernel = Image::new(muri::assemble(&kernel).unwrap().cells);
        extend.push(code(uses));
        assert_eq!(runs(&ImageFile::parse("kernel", &kernel.to_bytes()).unwrap(), &extend), Ok(()));
    }
    assert!(runs(&embedded::image().unwrap(), &[code("#1 #32 shift drop")]).is_err());
}
