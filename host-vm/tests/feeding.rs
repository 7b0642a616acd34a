//! Loading images of every layout, feeding them tokens, and the in-memory devices.

use nga_host::{Cell, Devices, Image, ImageError, Interpreter, Limits, Machine, MemoryDevices};
use nga_host::{Stop, Trap};

const INTERPRET: Cell = 10;
const NOT_FOUND: Cell = 16;

/// An image whose `interpret` leaves a token's first byte, and does not know the empty token.
fn tiny(name_offset: usize) -> Vec<Cell> {
    let mut cells = vec![1793, -1, 0, 1536, 0, 0, 0, 0, 0, 0];
    // feduli.. 0, eqlicc.. NOT_FOUND, re, en; then re.
    cells.extend([0x01_02_0f, 0, 0x09_01_0b, NOT_FOUND, 10, 26, 10]);
    for (name, xt) in [("interpret", INTERPRET), ("err:notfound", NOT_FOUND)] {
        let header = cells.len();
        cells.extend([cells[2], xt]);
        cells.resize(header + name_offset, 0);
        cells.extend(name.bytes().chain([0]).map(Cell::from));
        cells[2] = header as Cell;
    }
    cells
}

fn load(cells: Vec<Cell>) -> Result<(Interpreter, Machine), ImageError> {
    Interpreter::load(&Image::new(cells), Limits::GUEST)
}

#[test]
fn every_header_layout_is_fed() {
    for offset in [3, 4, 5, 6, 9] {
        let (interpreter, mut machine) = load(tiny(offset)).unwrap();
        assert_eq!(interpreter.dictionary.name_offset, offset);
        let mut feed = |token| interpreter.feed(&mut machine, token, &mut MemoryDevices::default());
        assert_eq!(feed(b"\xe9xyz"), Ok(Stop::Returned));
        assert_eq!(feed(b"a"), Ok(Stop::Returned));
        assert_eq!(feed(&[b'x'; 511]), Err(Trap::TokenTooLong(510)));
        assert_eq!(machine.data_stack(), [233, 97]);
        assert_eq!(machine.memory()[1025..1030], [97, 0, 121, 122, 0]);
    }
}

#[test]
fn a_run_stops_once_at_err_notfound() {
    let (interpreter, mut machine) = load(tiny(3)).unwrap();
    let devices = &mut MemoryDevices::default();
    for _ in 0..2 {
        assert_eq!(interpreter.feed(&mut machine, b"", devices), Ok(Stop::Arrived));
        assert_eq!(machine.ip, NOT_FOUND);
        assert_eq!(machine.run(devices), Ok(Stop::Returned));
    }
}

#[test]
fn an_image_can_name_its_own_tib() {
    let mut cells = tiny(9);
    cells[5..9].copy_from_slice(&[INTERPRET, NOT_FOUND, 2000, 2003]);
    let (interpreter, mut machine) = load(cells).unwrap();
    assert_eq!(interpreter.begin(&mut machine, b"abcd"), Err(Trap::TokenTooLong(3)));
    assert_eq!(interpreter.begin(&mut machine, b"abc"), Ok(()));
    assert_eq!(machine.string(2000).unwrap(), b"abc");
}

#[test]
fn each_broken_image_has_its_own_cause() {
    let good = tiny(3);
    let bytes = |cells: &[Cell]| Image::new(cells.to_vec()).to_bytes();
    let patched = |at: usize, value| {
        let mut cells = good.clone();
        cells[at] = value;
        bytes(&cells)
    };
    let table = [
        (vec![], ImageError::Empty),
        (b"hello, world\n".to_vec(), ImageError::Text),
        (bytes(&good)[..41].to_vec(), ImageError::RaggedLength(41)),
        (good.iter().flat_map(|cell| cell.to_be_bytes()).collect(), ImageError::BigEndian),
        (good.iter().flat_map(|&n| i64::from(n).to_le_bytes()).collect(), ImageError::WideCells),
        (bytes(&good[..20]), ImageError::CutShort),
        (bytes(&[1; 524_289]), ImageError::TooLarge(524_289, 524_288)),
        (patched(17, good[2]), ImageError::ChainLoops),
        (patched(17, -7), ImageError::ChainEscapes(-7)),
        (patched(20, 0), ImageError::NoInterpret),
    ];
    for (file, error) in table {
        let loaded = Image::from_bytes(&file).and_then(|image| load(image.cells().to_vec()));
        assert_eq!(loaded.err(), Some(error));
    }
}

#[test]
fn the_memory_devices_serve_files_arguments_and_exit() {
    let (_, mut machine) = load(tiny(3)).unwrap();
    let mut devices = MemoryDevices::default();
    assert_eq!(devices.slots(), [(0, 0)]);
    devices.arguments = vec![b"script".to_vec(), b"name".to_vec()];
    let mut invoke = |kind, arguments: &[Cell]| {
        arguments.iter().try_for_each(|&n| machine.push(n))?;
        devices.invoke(kind, &mut machine).map(|()| machine.pop().ok())
    };
    assert_eq!(invoke(9, &[0]), Ok(Some(1)));
    assert_eq!(invoke(9, &[3000, 0, 1]), Ok(Some(3000)));
    assert_eq!(invoke(4, &[3000, 0, 0]), Ok(Some(0)), "there is no such file yet");
    assert_eq!(invoke(4, &[3000, 1, 0]), Ok(Some(1)));
    assert_eq!(invoke(4, &[200, 1, 3]), Ok(None));
    assert_eq!(invoke(4, &[1, 8]), Ok(None));
    assert_eq!(invoke(4, &[3000, 0, 0]), Ok(Some(2)));
    assert_eq!(invoke(4, &[2, 6]), Ok(Some(1)));
    assert_eq!([invoke(4, &[2, 2]), invoke(4, &[2, 2])], [Ok(Some(200)), Ok(Some(0))]);
    assert_eq!(invoke(4, &[5, 2]), Err(Trap::BadHandle(5)));
    assert_eq!(invoke(9, &[2]), Err(Trap::UnknownOperation(2)));
    assert_eq!(invoke(8, &[3, 6]), Err(Trap::Exit(3)));
    assert_eq!(devices.files[&b"name"[..]], [200]);
}

#[test]
fn only_the_cell_at_heap_may_be_missing() {
    let mut cells = tiny(3);
    cells.resize(2000, 0);
    let (header, heap) = (cells.len() as Cell, cells.len() as Cell + 6);
    cells.extend([cells[2], header + 5, 0, 'x' as Cell, 0, 10]);
    cells[2..4].copy_from_slice(&[header, heap]);
    assert_eq!(load(cells.clone()).err(), None);
    cells.pop();
    assert_eq!(load(cells).err(), Some(ImageError::CutShort));
}

#[test]
fn a_token_may_be_of_code_points_and_the_watch_may_move() {
    let (interpreter, mut machine) = load(tiny(3)).unwrap();
    let devices = &mut MemoryDevices::default();
    machine.set_watch(Some(INTERPRET));
    interpreter.begin_text(&mut machine, &[0x2212, 53]).unwrap();
    assert_eq!(
        [machine.run(devices), machine.run(devices)],
        [Ok(Stop::Arrived), Ok(Stop::Returned)]
    );
    assert_eq!(machine.data_stack(), [0x2212]);
}

#[test]
fn a_chain_that_loops_is_left_soon_after_each_header_has_been_seen() {
    let mut cells = vec![0; 100_000];
    for (link, header) in [(2, 10), (10, 20), (20, 30), (30, 40), (40, 50), (50, 30)] {
        cells[link] = header;
    }
    let headers: Vec<_> = nga_host::Dictionary::headers(&cells).collect();
    assert_eq!(headers, [10, 20, 30, 40, 50, 30]);
}
