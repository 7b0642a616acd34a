//! The RETRO tools on an image, and on a machine, with the habits of the newest public release.

use crate::checks::twins::{SEED, checkout};
use nga_host::device::{FILES, OUTPUT, SCRIPTING, file, scripting};
use nga_host::{Cell, Devices, Image, Limits, Machine, MemoryDevices, Stop, Trap};
use retro_bootstrap::stages::tool::Tool;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::extend::{Guest, extend};
use retro_source::muri;
use retro_source::unu;

/// `/` and `mod` as primitives whose first cell holds a return, so they leave any word that uses them.
const RETURNING_DIVISION: &str = "~~~
:/   as{ 'diswdrre i }as ; primitive
:mod as{ 'didrre.. i }as ; primitive
~~~";

/// Devices whose file reads give -1 the first time past the end, and whose arguments and output
/// are code points.
#[derive(Default)]
struct Newest {
    devices: MemoryDevices,
    slots: Vec<(Cell, Cell)>,
    /// The handles that have given their -1.
    ended: Vec<Cell>,
}

impl Newest {
    fn ask(&mut self, machine: &mut Machine, handle: Cell, operation: Cell) -> Result<Cell, Trap> {
        machine.push(handle)?;
        machine.push(operation)?;
        self.devices.invoke(FILES, machine)?;
        machine.pop()
    }

    fn read(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        let (_, handle) = (machine.pop()?, machine.pop()?);
        let is_at_end =
            self.ask(machine, handle, file::TELL)? == self.ask(machine, handle, file::SIZE)?;
        let byte = self.ask(machine, handle, file::READ)?;
        let is_first = is_at_end && !self.ended.contains(&handle);
        self.ended.retain(|&it| it != handle);
        self.ended.extend(is_at_end.then_some(handle));
        machine.push(if is_first { -1 } else { byte })
    }

    fn argument(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        self.devices.invoke(SCRIPTING, machine)?;
        let buffer = *machine.data_stack().last().unwrap();
        let text = String::from_utf8(machine.string(buffer)?).unwrap();
        let cells = text.chars().map(|it| it as Cell).chain([0]);
        (buffer..).zip(cells).try_for_each(|(address, cell)| machine.store(address, cell))
    }
}

impl Devices for Newest {
    fn slots(&self) -> &[(Cell, Cell)] {
        &self.slots
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        match (kind, machine.data_stack().last().copied()) {
            (FILES, Some(file::READ)) => self.read(machine),
            (SCRIPTING, Some(scripting::ARGUMENT)) => self.argument(machine),
            (OUTPUT, _) => {
                let character = char::from_u32(machine.pop()? as u32).unwrap();
                self.devices.output.extend(character.to_string().bytes());
                Ok(())
            }
            _ => self.devices.invoke(kind, machine),
        }
    }
}

/// Runs a tool on the odd seed and the odd machine, and gives the devices as it left them.
fn run(tool: Tool, arguments: &[&str], inputs: &[&Source]) -> MemoryDevices {
    let division = Source::new("division", RETURNING_DIVISION);
    let seed = ImageFile {
        name: "seed".into(),
        image: extend(&SEED, &[division], Guest::DEFAULT).unwrap().image,
    };
    let mut newest = Newest::default();
    newest.devices.arguments = ["tool"].iter().chain(arguments).map(|&it| it.into()).collect();
    newest.devices.files.extend(inputs.iter().map(|it| (it.name.clone().into(), it.bytes.clone())));
    newest.slots = newest.devices.slots().iter().map(|&(_, kind)| (3, kind)).collect();
    let (interpreter, mut machine) = seed.load(Limits::RETRO).unwrap();
    let script = Source::new("tool", tool.script(&checkout()).unwrap().text());
    for token in unu::extract(&script, false).unwrap().tokens() {
        match interpreter.feed(&mut machine, token.text, &mut newest) {
            Err(Trap::Exit(_)) => break,
            stop => assert_eq!(stop, Ok(Stop::Returned), "at line {}", token.line),
        }
    }
    newest.devices
}

fn written(devices: &MemoryDevices, name: &str) -> Vec<u8> {
    devices.files.get(name.as_bytes()).cloned().unwrap_or_default()
}

#[test]
fn the_seeds_division_does_leave_a_definition() {
    let sources =
        [RETURNING_DIVISION, "~~~\n:f #7 #2 / #1 + ; :g #7 #2 mod #1 + ; f n:put g n:put\n~~~"];
    let sources = sources.map(|text| Source::new("f", text));
    assert_eq!(extend(&SEED, &sources, Guest::DEFAULT).unwrap().output, b"31");
}

#[test]
fn muri_and_extend_write_the_usual_bytes_from_files_without_a_last_line_end() {
    let kernel = Source::new("k", "~~~\ns caf\u{e9}\n~~~\n~~~\nd 7");
    let expected = Image::new(muri::assemble(std::slice::from_ref(&kernel)).unwrap().cells);
    assert_eq!(written(&run(Tool::Muri, &["out", "k"], &[&kernel]), "out"), expected.to_bytes());

    let library = Source::new("l", "~~~\n:f 'caf\u{e9} ;\n~~~");
    let expected = extend(&SEED, std::slice::from_ref(&library), Guest::DEFAULT).unwrap().image;
    let devices = run(Tool::Extend, &["out", &SEED.name, "l"], &[&SEED.to_source(), &library]);
    assert!(written(&devices, "out") == expected.to_bytes());
}

#[test]
fn unu_keeps_the_bytes_of_code_fences_and_names() {
    let file = Source::new("f", "\u{2192}\ncaf\u{e9}\n\u{1f6d1}");
    let devices = run(Tool::Unu, &["-cs", "\u{2192}", "-ce", "\u{1f6d1}", "f", "\u{e9}"], &[&file]);
    assert_eq!(
        [written(&devices, "/dev/stdout"), devices.output.clone()].concat(),
        "caf\u{e9}\n".as_bytes()
    );
    assert!(
        written(&devices, "/dev/stderr").starts_with("\u{e9}: cannot read the file".as_bytes())
    );
}
