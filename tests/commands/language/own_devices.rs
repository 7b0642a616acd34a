//! What the images ask of the devices that only our own hosts have, on a machine that records it.

use nga_host::{Cell, Devices, Interpreter, Limits, Machine, Stop, Trap};
use retro_selfhost::embedded;
use retro_source::dialect::{Dialect, RETRO_2019, RETRO_2026};

const OUTPUT: Cell = 0;
const KEYBOARD: Cell = 1;
const KEEPER: Cell = 2002;
const GLOSSARY: Cell = 2003;

/// Keeps what is printed, with a note in brackets for each token that the keeper is told of.
struct Recorder {
    slots: Vec<(Cell, Cell)>,
    typed: std::str::Bytes<'static>,
    tib: Cell,
    record: String,
}

impl Recorder {
    fn keeper(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        const KEEP_ALIVE: Cell = 0;
        const AFTER_TOKEN: Cell = 4;
        match machine.pop()? {
            KEEP_ALIVE => {
                let (ip, outer) = (machine.ip, machine.address_stack().to_vec());
                machine.ip = machine.pop()?;
                machine.set_address_stack(&[0]);
                machine.run(self)?;
                machine.set_address_stack(&outer);
                machine.ip = ip;
            }
            AFTER_TOKEN => self.record += &format!("[{}]", text(machine, self.tib)?),
            _ => {}
        }
        Ok(())
    }
}

impl Devices for Recorder {
    fn slots(&self) -> &[(Cell, Cell)] {
        &self.slots
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        match kind {
            OUTPUT => machine.pop().map(|c| self.record.push(char::from(c as u8))),
            KEYBOARD => machine.push(self.typed.next().map_or(-1, Cell::from)),
            KEEPER => self.keeper(machine),
            _ => {
                let [operation, field, name, buffer] = [(); 4].map(|()| machine.pop().unwrap());
                let answer = format!("{operation}:{}:{field}", text(machine, name)?);
                machine.store_string(buffer, answer.as_bytes())
            }
        }
    }
}

fn text(machine: &Machine, address: Cell) -> Result<String, Trap> {
    Ok(String::from_utf8_lossy(&machine.string(address)?).into_owned())
}

/// Runs `code` with output, a keyboard and one more device, given as its version and type.
fn record(dialect: &'static Dialect, device: (Cell, Cell), code: &str) -> String {
    let image = embedded::image_of(dialect).unwrap().image;
    let (interpreter, mut machine) = Interpreter::load(&image, Limits::GUEST).unwrap();
    let mut recorder = Recorder {
        slots: vec![(0, OUTPUT), (0, KEYBOARD), device],
        typed: "#7 n:put\n".bytes(),
        tib: interpreter.tib,
        record: String::new(),
    };
    for token in code.split(' ') {
        let stop = interpreter.feed(&mut machine, token.as_bytes(), &mut recorder);
        assert_eq!(stop, Ok(Stop::Returned), "{token}");
    }
    assert!(machine.data_stack().is_empty());
    recorder.record
}

#[test]
fn a_keeper_is_told_of_each_token_from_its_version_1_on() {
    for dialect in [&RETRO_2019, &RETRO_2026] {
        assert!(record(dialect, (1, KEEPER), "listen").contains("[#7]7[n:put]"), "{dialect}");
        assert!(!record(dialect, (0, KEEPER), "listen").contains('['), "{dialect}");
    }
}

#[test]
fn the_glossary_fills_the_empty_fields_of_built_in_words_only() {
    let code = "'mine 'dup d:set-fstack-comment 'dup d:describe :t ; 't d:describe";
    let described = record(&RETRO_2026, (0, GLOSSARY), code);
    let fields = "Stack:    0:dup:5\nA. Stack: 0:dup:6\nFloat:    mine\nDescr:    0:dup:8\n";
    assert!(described.contains(fields) && !described.contains(":t:"), "{described}");
}
