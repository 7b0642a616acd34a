//! What the image asks of a machine: how far it shifts, and how many instructions it runs.

use nga_host::internal::Opcode;
use nga_host::{Cell, Interpreter, Limits, Machine, MemoryDevices, Stop};
use retro_selfhost::embedded;
use retro_source::dialect::{Dialect, FORTH_9_2, RETRO_2019, RETRO_2026};

fn load(dialect: &Dialect) -> (Interpreter, Machine) {
    Interpreter::load(&embedded::image_of(dialect).unwrap().image, Limits::GUEST).unwrap()
}

/// Feeds the pieces of a source one opcode at a time, and gives the largest count of a shift.
fn furthest_shift<'a>(dialect: &Dialect, pieces: impl Iterator<Item = &'a str>) -> Cell {
    let ((interpreter, mut machine), mut devices) = (load(dialect), MemoryDevices::default());
    let mut furthest = 0;
    for piece in pieces {
        interpreter.begin(&mut machine, piece.as_bytes()).unwrap();
        while !machine.address_stack().is_empty() {
            for opcode in Opcode::unpack(machine.memory()[machine.ip as usize]).unwrap() {
                if let (Opcode::Shift, Some(count)) = (opcode, machine.data_stack().last()) {
                    furthest = furthest.max(count.abs());
                }
                machine.execute(opcode, &mut devices).unwrap();
            }
            machine.ip += 1;
        }
    }
    furthest
}

#[test]
fn no_image_shifts_by_more_than_31() {
    let lines = "create m 8 allot  : try dup dup m + !  m + @ . ;  0 try 1 try 2 try 3 try
                 : far 2dup << . >> . ;  -1 31 far  -1 32 far  -1 -1 far";
    assert_eq!(furthest_shift(&FORTH_9_2, lines.lines()), 31);

    let source = ":twice dup + ; #-2147483648 twice n:put 'text s:hash n:sqrt n:put #1 #-31 shift";
    for dialect in [&RETRO_2019, &RETRO_2026] {
        assert_eq!(furthest_shift(dialect, source.split(' ')), 31, "{}", dialect.name);
    }
}

/// The instructions that it takes to load so many groups of definitions.
fn cost_of_loading(groups: usize) -> u64 {
    let ((interpreter, mut machine), mut devices) = (load(&FORTH_9_2), MemoryDevices::default());
    let fuel = machine.fuel;
    for new in 0..groups {
        let old = new / 2;
        let line = format!(
            "variable v{new}  loc: : helper @v{old} {new} + ; ~helper ;loc is w{new}  \
             : w{new} prior w{new} w{old} ;"
        );
        assert_eq!(
            interpreter.feed(&mut machine, line.as_bytes(), &mut devices),
            Ok(Stop::Returned)
        );
    }
    fuel - machine.fuel
}

#[test]
fn ten_times_the_definitions_take_about_ten_times_the_instructions() {
    let [some, ten_times] = [50, 500].map(cost_of_loading);
    assert!(ten_times < 11 * some, "{some} and then {ten_times}");
}
