//! A program that uses every item of release 0.1.0, as that release's users may have written it.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use nga_host::{Cell, Devices, Dictionary, Image, ImageError, Interpreter, Limits, Machine};
use nga_host::{OPCODES, Sandbox, Stop, Trap};

/// A device of type 77 that doubles a number.
struct Doubler;

impl Devices for Doubler {
    fn slots(&self) -> &[(Cell, Cell)] {
        &[(0, 77)]
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        assert_eq!(kind, 77);
        let n: i32 = machine.pop()?;
        machine.push(2 * n)
    }
}

/// Its `interpret`, at cell 5, hands a token's first byte to slot 0: `feliiire`, 0.
fn image() -> Image {
    let mut cells = vec![1793, 5, 7, 20, 0, 0x0a1d_010f, 0, 0, 5, 0];
    cells.extend(b"interpret\0\0".map(Cell::from));
    Image::new(cells)
}

#[test]
fn the_types_keep_their_traits() {
    fn auto<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn plain_value<T: Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn message<T: Error>(error: T) -> String {
        error.to_string()
    }
    auto::<(Machine, Sandbox, Image, Interpreter)>();
    plain_value::<(Dictionary, Limits, Stop, Trap, ImageError)>();
    assert_eq!(message(Trap::DivisionByZero), "division by zero");
    assert_eq!(message(ImageError::Empty), "the image is empty");
    let names: [&'static str; 30] = OPCODES;
    assert_eq!([names[0], names[26], names[29]], ["..", "en", "ii"]);
}

#[test]
fn the_errors_keep_their_variants() {
    use {ImageError::*, Trap::*};
    let stacks = [DataUnderflow, DataOverflow, AddressUnderflow, AddressOverflow];
    let cells = [BadAddress, BadOpcode, UnknownDevice, UnknownOperation, BadHandle, Exit];
    let others = [DivisionByZero, OutOfFuel, TokenTooLong(1usize), Device];
    let traps = stacks.into_iter().chain(cells.map(|trap| trap(1i32))).chain(others);
    let bare = [Empty, Text, BigEndian, WideCells, CutShort, ChainLoops, NoInterpret];
    let errors = [RaggedLength(1usize), TooLarge(2, 1), ChainEscapes(1i32), BadHeap(1i32)];
    let errors = bare.iter().chain(&errors).map(ImageError::to_string);
    let mut messages: Vec<_> = traps.map(|trap| trap.to_string()).chain(errors).collect();
    messages.sort();
    messages.dedup();
    assert_eq!(messages.len(), 25);
}

#[test]
fn an_image_is_read_fed_and_saved() -> Result<(), Box<dyn Error>> {
    let image = Image::from_bytes(&image().to_bytes())?;
    let dictionary: Dictionary = Interpreter::check(&image)?;
    assert_eq!((Dictionary::of(image.cells())?, dictionary.name_offset), (dictionary, 3));
    assert_eq!(Dictionary::headers(image.cells()).collect::<Vec<usize>>(), [7]);
    assert_eq!(dictionary.name(image.cells(), 7).count(), 9);
    assert_eq!(dictionary.find(image.cells(), b"interpret"), Some(5));

    let (mut interpreter, mut machine) = Interpreter::load(&image, Limits::GUEST)?;
    assert_eq!((interpreter.dictionary, interpreter.xt, interpreter.tib), (dictionary, 5, 1025));
    let mut sandbox = Sandbox::default();
    assert_eq!(interpreter.feed(&mut machine, b"A", &mut sandbox)?, Stop::Returned);
    type Bytes = Vec<u8>;
    let seen: (&Bytes, &BTreeMap<Bytes, Bytes>, &Vec<Bytes>) =
        (&sandbox.output, &sandbox.files, &sandbox.arguments);
    assert_eq!(seen, (&b"A".to_vec(), &BTreeMap::new(), &Vec::new()));
    assert_eq!(sandbox.slots(), [(0, 0)]);

    interpreter.tib = 2000;
    interpreter.begin(&mut machine, b"B")?;
    assert_eq!((machine.ip, machine.address_stack()), (5, &[0][..]));
    machine.fuel = 1;
    assert_eq!(machine.run(&mut Doubler)?, Stop::Returned);
    assert_eq!((machine.data_stack(), machine.fuel), (&[132][..], 0));

    machine.store_string(3000, b"abc")?;
    machine.store(3001, 0x178)?;
    assert_eq!(machine.string(3000)?, b"axc");
    assert_eq!(Image::saved_from(machine.memory())?, image.clone());
    Ok(())
}

#[test]
fn a_stack_holds_at_most_16383_cells_whatever_the_limits_say() -> Result<(), Box<dyn Error>> {
    assert_eq!(Limits::RETRO, Limits { memory: 8_388_608, data: 4096, address: 12_288 });
    let limits = Limits { memory: 64, data: usize::MAX, address: 1 << 20 };
    let mut machine = Machine::new(&Image::new(vec![26]), limits)?;
    while machine.push(0).is_ok() {}
    machine.set_address_stack(&[0; 20_000]);
    assert_eq!([machine.data_stack().len(), machine.address_stack().len()], [16_383; 2]);
    match machine.run(&mut Doubler)? {
        Stop::Halted => Ok(()),
        Stop::Returned | Stop::Arrived => Err("`en` did not halt".into()),
    }
}
