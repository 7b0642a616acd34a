//! The instructions of ARM64.
//!
//! | register | holds |
//! |---|---|
//! | `x19` | the context |
//! | `x20` | the start of memory |
//! | `x21`, `x22` | the pointers of the data stack and the address stack |
//! | `x23` | the fuel |
//! | `x16`, `x17`, `d31` | whatever one sequence of instructions needs |
//!
//! A cell in a register has its upper half clear. A caller saves its own `x30` around a call.

// The assembler's macro converts each register's number, whatever its type.
#![allow(clippy::useless_conversion)]

use std::mem::offset_of;

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use crate::floats::FloatOperation;
use crate::native::context::{self, Context, Home, NO_UNIT, RETURNED, StackFunction};
use crate::native::ir::Operand::{self, Constant, Value};
use crate::native::ir::{Area, Binary, Check, Operation, Place, Relation, Stack, Test};
use crate::native::stride::Stride;

const X16: u8 = 16;
const X17: u8 = 17;
const CONTEXT: u8 = 19;
const MEMORY: u8 = 20;
const DATA_POINTER: u8 = 21;
const ADDRESS_POINTER: u8 = 22;
const FUEL: u8 = 23;
const LINK: u8 = 30;
/// An instruction can add, subtract or compare with a constant below this.
const SMALL: i32 = 4096;

/// The homes that values may have. None of them has to be preserved for Rust.
pub const GENERAL: &[u8] = &[1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
pub const FLOATS: &[u8] = &[32, 33, 34, 35, 36, 37, 38, 39, 48, 49, 50, 51, 52, 53, 54, 55];
/// Between units, `w1` holds the top of the data stack, and `w0` the address that is gone to.
pub const TOP: Home = Home(1);
pub const ADDRESS: Home = Home(0);

pub fn is_supported() -> bool {
    cfg!(all(target_os = "linux", target_pointer_width = "64", target_endian = "little"))
}

macro_rules! asm {
    ($assembler:ident; $($text:tt)*) => { dynasm!($assembler.code; .arch aarch64; $($text)*) };
}

/// One instruction whose last operand is an element of memory, of 2 to the power of `$log` bytes.
macro_rules! access {
    ($assembler:ident, [$($before:tt)*] $address:expr, $log:tt) => {
        match $address {
            Address::Indexed(base, index) => {
                asm!($assembler; $($before)*, [X(base), W(index), UXTW $log])
            }
            Address::Near(base, offset) => asm!($assembler; $($before)*, [X(base), offset]),
        }
    };
}

/// The offset of a field of the context.
macro_rules! field {
    ($name:ident) => {
        offset_of!(Context, $name) as u32
    };
    ($name:ident[$index:expr]) => {
        field!($name) + 8 * $index as u32
    };
}

enum Address {
    Indexed(u8, u8),
    /// A base, and a number of bytes that fits the instruction.
    Near(u8, u32),
}

/// What the flags say after a comparison.
#[derive(Clone, Copy)]
enum Condition {
    Equal,
    Less,
    Greater,
    Below,
}

pub struct Assembler {
    code: VecAssembler<Aarch64Relocation>,
}

impl Assembler {
    pub fn new() -> Self {
        Self { code: VecAssembler::new(0) }
    }

    pub fn new_label(&mut self) -> DynamicLabel {
        self.code.new_dynamic_label()
    }

    pub fn bind(&mut self, label: DynamicLabel) {
        asm!(self; =>label);
    }

    pub fn offset(&self) -> usize {
        self.code.offset().0
    }

    pub fn finish(self) -> Option<Vec<u8>> {
        self.code.finalize().ok()
    }

    /// The routine that takes the exit [`NO_UNIT`]. It comes first, where an empty entry of the table
    /// leads, and runs on into the next.
    pub fn no_unit_routine(&mut self) {
        self.set(X16, NO_UNIT.into());
    }

    /// The routine that saves all registers and returns to Rust, with the exit's number in `w16`.
    pub fn exit_routine(&mut self) {
        for &number in GENERAL.iter().chain(FLOATS).chain(&[LINK]) {
            self.save(Home(number), Home(number));
        }
        asm!(self
            ; str w16, [x19, field!(exit)]
            ; str x21, [x19, field!(pointers[Stack::Data])]
            ; str x22, [x19, field!(pointers[Stack::Address])]
            ; str x23, [x19, field!(fuel)]
            ; mov x16, sp
            ; str x16, [x19, field!(suspended_stack)]
            ; ldr x16, [x19, field!(host_stack)]
            ; mov sp, x16
            ; ldp x23, x24, [sp], 16
            ; ldp x21, x22, [sp], 16
            ; ldp x19, x20, [sp], 16
            ; ldp x29, x30, [sp], 16
            ; ret
        );
    }

    /// The function that Rust calls with the context. Whenever the outermost unit returns, it goes on
    /// with the unit at the address that is returned to, if there is one. `x24` keeps the way back.
    pub fn entry_routine(&mut self) {
        asm!(self
            ; stp x29, x30, [sp, -16]!
            ; stp x19, x20, [sp, -16]!
            ; stp x21, x22, [sp, -16]!
            ; stp x23, x24, [sp, -16]!
            ; mov x19, x0
            ; mov x16, sp
            ; str x16, [x19, field!(host_stack)]
            ; ldr x20, [x19, field!(memory)]
            ; ldr x21, [x19, field!(pointers[Stack::Data])]
            ; ldr x22, [x19, field!(pointers[Stack::Address])]
            ; ldr x23, [x19, field!(fuel)]
            ; adr x24, >back
        );
        for &number in GENERAL.iter().chain(FLOATS).chain(&[LINK]) {
            self.restore(Home(number), Home(number));
        }
        asm!(self
            ; ldr x16, [x19, field!(target)]
            ; ldr x17, [x19, field!(suspended_stack)]
            ; cbz x17, >afresh
            ; mov sp, x17
            ; br x16
            ; afresh:
            ; ldr x17, [x19, field!(native_stack)]
            ; mov sp, x17
            ; again:
            ; blr x16
            ; back:
            ; ldr w0, [x22], -4
            ; add w0, w0, 1
            ; ldr x16, [x19, field!(bottoms[Stack::Address])]
            ; cmp x22, x16
            ; b.eq >returned
            ; ldr x16, [x19, field!(memory_size)]
            ; cmp x0, x16
            ; b.hs >returned
        );
        self.look_up_unit();
        asm!(self; cmp x16, x17; b.ne <again; returned:);
        self.exit(RETURNED);
    }

    pub fn exit(&mut self, number: u32) {
        self.set(X16, number.into());
        asm!(self; ldr x17, [x19, field!(exit_routine)]; br x17);
    }

    /// Leaves only the way back to the entry routine.
    pub fn cut(&mut self) {
        asm!(self; ldr x16, [x19, field!(native_stack)]; mov sp, x16; mov x30, x24);
    }

    pub fn jump(&mut self, label: DynamicLabel) {
        asm!(self; b =>label);
    }

    pub fn call(&mut self, label: DynamicLabel) {
        asm!(self; str x30, [sp, -16]!; bl =>label; ldr x30, [sp], 16);
    }

    pub fn leave(&mut self) {
        asm!(self; ret);
    }

    /// Calls or jumps to the unit at the address in [`ADDRESS`], through its link if it has one.
    pub fn go_to_unit(&mut self, link: Option<usize>, is_call: bool) {
        match link {
            Some(link) => asm!(self; ldr x16, [x19, field!(links[link])]),
            None => self.look_up_unit(),
        }
        match is_call {
            true => asm!(self; str x30, [sp, -16]!; blr x16; ldr x30, [sp], 16),
            false => asm!(self; br x16),
        }
    }

    /// Leaves the unit's code in `x16`, and the start of all code in `x17`.
    fn look_up_unit(&mut self) {
        asm!(self
            ; ldr x16, [x19, field!(table)]
            ; ldr w16, [x16, w0, UXTW 2]
            ; ldr x17, [x19, field!(code)]
            ; add x16, x16, x17
        );
    }

    /// Puts any 64 bits into a register.
    fn set(&mut self, register: u8, bits: u64) {
        asm!(self; movz X(register), bits as u32 & 0xffff);
        for shift in [16, 32, 48] {
            if let part @ 1.. = (bits >> shift) as u32 & 0xffff {
                asm!(self; movk X(register), part, LSL shift);
            }
        }
    }

    /// The register that holds an operand, which is `spare` for a constant.
    fn register(&mut self, operand: Operand<Home>, spare: u8) -> u8 {
        match operand {
            Value(home) => return home.number(),
            Constant(n @ -0x10000..0) => asm!(self; movn W(spare), !n as u32),
            Constant(n) => self.set(spare, n.cast_unsigned().into()),
        }
        spare
    }

    /// Adds a constant to all 64 bits of a register. It may use `x17`.
    fn add(&mut self, to: u8, from: u8, n: i32) {
        match n {
            0..SMALL => asm!(self; add XSP(to), XSP(from), n as u32),
            _ if n < 0 && n > -SMALL => asm!(self; sub XSP(to), XSP(from), n.unsigned_abs()),
            _ => {
                self.register(Constant(n), X17);
                asm!(self; add XSP(to), XSP(from), w17, SXTW);
            }
        }
    }

    pub fn copy(&mut self, to: Home, from: Operand<Home>) {
        match from {
            Value(from) if from == to => {}
            Value(from) if !to.is_register() && !from.is_register() => {
                self.restore(Home(X16), from);
                self.save(to, Home(X16));
            }
            Constant(_) if !to.is_register() => {
                self.register(from, X16);
                self.save(to, Home(X16));
            }
            Value(from) if !to.is_register() => self.save(to, from),
            Value(from) if !from.is_register() => self.restore(to, from),
            Value(from) if to.is_float_register() => {
                asm!(self; fmov D(to.number()), D(from.number()));
            }
            Value(from) => asm!(self; mov W(to.0), W(from.0)),
            Constant(_) => _ = self.register(from, to.0),
        }
    }

    fn save(&mut self, slot: Home, register: Home) {
        match register.is_float_register() {
            true => asm!(self; str D(register.number()), [x19, field!(homes[slot.0])]),
            false => asm!(self; str X(register.0), [x19, field!(homes[slot.0])]),
        }
    }

    fn restore(&mut self, register: Home, slot: Home) {
        match register.is_float_register() {
            true => asm!(self; ldr D(register.number()), [x19, field!(homes[slot.0])]),
            false => asm!(self; ldr X(register.0), [x19, field!(homes[slot.0])]),
        }
    }

    /// The register that holds a stack's pointer, which is `x16` for a stack of floats.
    fn pointer(&mut self, stack: Stack) -> u8 {
        match stack {
            Stack::Data => DATA_POINTER,
            Stack::Address => ADDRESS_POINTER,
            _ => self.load_pointer(field!(pointers[stack])),
        }
    }

    fn load_pointer(&mut self, field: u32) -> u8 {
        asm!(self; ldr x16, [x19, field]);
        X16
    }

    /// It leaves `x17` free.
    fn address(&mut self, Place { area, index, offset }: Place<Home>) -> Address {
        let (mut base, bytes) = match area {
            Area::Memory => (MEMORY, 4 * offset),
            Area::Kinds => (self.load_pointer(field!(kinds)), 2 * offset),
            Area::Windows => (self.load_pointer(field!(windows)), 4 * offset),
            Area::Bytes => (self.load_pointer(field!(bytes)), offset),
            Area::Arguments => (CONTEXT, field!(arguments) as i32 + 4 * offset),
            Area::Stack(stack) => (self.pointer(stack), stack.width() * offset),
        };
        if index.is_none() && (0..SMALL).contains(&bytes) {
            return Address::Near(base, bytes as u32);
        }
        if bytes != 0 {
            self.add(X16, base, bytes);
            base = X16;
        }
        index.map_or(Address::Near(base, 0), |index| Address::Indexed(base, index.0))
    }

    fn load(&mut self, to: Home, place: Place<Home>) {
        let (address, number) = (self.address(place), to.number());
        match place.area {
            Area::Kinds => access!(self, [ldrsh W(number)] address, 1),
            Area::Bytes => access!(self, [ldrb W(number)] address, 0),
            _ if to.is_float_register() => access!(self, [ldr D(number)] address, 3),
            _ => access!(self, [ldr W(number)] address, 2),
        }
    }

    pub fn store(&mut self, place: Place<Home>, value: Operand<Home>) {
        let (address, number) = (self.address(place), self.register(value, X17));
        match (place.area, value) {
            (Area::Bytes, _) => access!(self, [strb W(number)] address, 0),
            (_, Value(from)) if from.is_float_register() => {
                access!(self, [str D(number)] address, 3)
            }
            _ => access!(self, [str W(number)] address, 2),
        }
    }

    pub fn move_pointer(&mut self, stack: Stack, distance: i32) {
        let pointer = self.pointer(stack);
        self.add(pointer, pointer, distance * stack.width());
        if stack.holds_floats() {
            asm!(self; str x16, [x19, field!(pointers[stack])]);
        }
    }

    pub fn spend(&mut self, bundles: i32) {
        self.add(FUEL, FUEL, -bundles);
    }

    pub fn guard(&mut self, check: Check<Home>, exit: DynamicLabel) {
        match check {
            Check::Outcome(test, outcome) => self.jump_if(test, !outcome, exit),
            Check::Depth(stack, depth) => {
                self.compare_pointer(stack, -depth, field!(bottoms[stack]));
                asm!(self; b.lo =>exit);
            }
            Check::Room(stack, room) => {
                self.compare_pointer(stack, room, field!(ceilings[stack]));
                asm!(self; b.hi =>exit);
            }
            Check::Fuel(bundles) => {
                self.spend(bundles);
                asm!(self; cmp x23, 0; b.lt =>exit);
            }
        }
    }

    fn compare_pointer(&mut self, stack: Stack, distance: i32, field: u32) {
        let pointer = self.pointer(stack);
        self.add(X16, pointer, distance * stack.width());
        asm!(self; ldr x17, [x19, field]; cmp x16, x17);
    }

    fn compare(&mut self, Test { relation, x, y }: Test<Home>) -> Condition {
        match (relation, y) {
            (Relation::FloatLess | Relation::FloatEqual, Value(y)) => {
                asm!(self; fcmp D(x.number()), D(y.number()));
            }
            (_, Constant(n @ 0..SMALL)) => asm!(self; cmp WSP(x.0), n as u32),
            _ => {
                let y = self.register(y, X17);
                asm!(self; cmp W(x.0), W(y));
            }
        }
        match relation {
            Relation::Equal | Relation::FloatEqual => Condition::Equal,
            Relation::Less => Condition::Less,
            Relation::Greater => Condition::Greater,
            // Floats that have no order set the carry, as a greater one does.
            Relation::Below | Relation::FloatLess => Condition::Below,
        }
    }

    pub fn jump_if(&mut self, test: Test<Home>, outcome: bool, label: DynamicLabel) {
        match (self.compare(test), outcome) {
            (Condition::Equal, true) => asm!(self; b.eq =>label),
            (Condition::Equal, false) => asm!(self; b.ne =>label),
            (Condition::Less, true) => asm!(self; b.lt =>label),
            (Condition::Less, false) => asm!(self; b.ge =>label),
            (Condition::Greater, true) => asm!(self; b.gt =>label),
            (Condition::Greater, false) => asm!(self; b.le =>label),
            (Condition::Below, true) => asm!(self; b.lo =>label),
            (Condition::Below, false) => asm!(self; b.hs =>label),
        }
    }

    /// `to` may be the register of any operand.
    pub fn define(&mut self, to: Home, operation: Operation<Home>) {
        let number = to.number();
        match operation {
            Operation::Parameter => {}
            Operation::Constant(n) => self.copy(to, Constant(n)),
            Operation::Binary(operator, x, y) => self.combine(number, operator, x.0, y),
            Operation::Scale { x, factor, shift } => {
                self.set(X17, factor.into());
                asm!(self
                    ; sxtw x16, W(x.0)
                    ; mul x16, x16, x17
                    ; asr x16, x16, u32::from(shift)
                    ; mov W(number), w16
                );
            }
            Operation::Select(test, yes, no) => self.select(number, test, yes, no),
            Operation::Load(place) => self.load(to, place),
            Operation::Depth(stack) => {
                let pointer = self.pointer(stack);
                asm!(self
                    ; ldr x17, [x19, field!(bottoms[stack])]
                    ; sub w16, W(pointer), w17
                    ; asr W(number), w16, stack.width().ilog2()
                );
            }
            Operation::FloatConstant(bits) => {
                self.set(X16, bits);
                asm!(self; fmov D(number), x16);
            }
            Operation::Float(operation, x, y) => {
                self.calculate(number, operation, x.number(), y.number());
            }
            Operation::FloatCall(operation, x, y) => {
                asm!(self; fmov d31, D(y.number()); fmov d0, D(x.number()); fmov d1, d31);
                self.set(0, operation as u64);
                self.call_rust(context::float_function as *const ());
                asm!(self; fmov D(number), d0);
            }
            Operation::ToFloat(n) => asm!(self; scvtf D(number), W(n.0)),
            Operation::ToNumber(x) => asm!(self; fcvtas W(number), D(x.number())),
            Operation::Stride(Stride { work, bundles }) => {
                let shift = bundles.cast_unsigned().next_power_of_two().ilog2();
                asm!(self; mov x0, x19; asr x1, x23, shift);
                self.call_rust(context::stride_function(work) as *const ());
                self.set(X17, bundles as u64);
                asm!(self; msub x23, x0, x17, x23; mov W(number), w0);
            }
        }
    }

    fn combine(&mut self, to: u8, operator: Binary, x: u8, y: Operand<Home>) {
        match (operator, y) {
            (Binary::Add, Constant(n @ 0..SMALL)) => asm!(self; add WSP(to), WSP(x), n as u32),
            (Binary::Add, Constant(n)) if n < 0 && n > -SMALL => {
                asm!(self; sub WSP(to), WSP(x), n.unsigned_abs());
            }
            _ => {
                let y = self.register(y, X17);
                match operator {
                    Binary::Add => asm!(self; add W(to), W(x), W(y)),
                    Binary::Subtract => asm!(self; sub W(to), W(x), W(y)),
                    Binary::Multiply => asm!(self; mul W(to), W(x), W(y)),
                    Binary::Divide => asm!(self; sdiv W(to), W(x), W(y)),
                    Binary::And => asm!(self; and W(to), W(x), W(y)),
                    Binary::Or => asm!(self; orr W(to), W(x), W(y)),
                    Binary::Xor => asm!(self; eor W(to), W(x), W(y)),
                    Binary::ShiftLeft => asm!(self; lsl W(to), W(x), W(y)),
                    Binary::ShiftRight => asm!(self; asr W(to), W(x), W(y)),
                }
            }
        }
    }

    fn select(&mut self, to: u8, test: Test<Home>, yes: Operand<Home>, no: Operand<Home>) {
        let condition = self.compare(test);
        let (yes, no) = (self.register(yes, X16), self.register(no, X17));
        match condition {
            Condition::Equal => asm!(self; csel W(to), W(yes), W(no), eq),
            Condition::Less => asm!(self; csel W(to), W(yes), W(no), lt),
            Condition::Greater => asm!(self; csel W(to), W(yes), W(no), gt),
            Condition::Below => asm!(self; csel W(to), W(yes), W(no), lo),
        }
    }

    fn calculate(&mut self, to: u8, operation: FloatOperation, x: u8, y: u8) {
        match operation {
            FloatOperation::Add => asm!(self; fadd D(to), D(x), D(y)),
            FloatOperation::Subtract => asm!(self; fsub D(to), D(x), D(y)),
            FloatOperation::Multiply => asm!(self; fmul D(to), D(x), D(y)),
            FloatOperation::Divide => asm!(self; fdiv D(to), D(x), D(y)),
            FloatOperation::Floor => asm!(self; frintm D(to), D(x)),
            FloatOperation::Ceiling => asm!(self; frintp D(to), D(x)),
            _ => asm!(self; fsqrt D(to), D(x)),
        }
    }

    /// Calls Rust while no value is in a register, and leaves the result in [`ADDRESS`].
    pub fn call_with_data_stack(&mut self, function: StackFunction) {
        asm!(self; str x21, [x19, field!(pointers[Stack::Data])]; mov x0, x19);
        self.call_rust(function as *const ());
        asm!(self; ldr x21, [x19, field!(pointers[Stack::Data])]);
    }

    fn call_rust(&mut self, function: *const ()) {
        self.set(X16, function.expose_provenance() as u64);
        asm!(self; str x30, [sp, -16]!; blr x16; ldr x30, [sp], 16);
    }
}
