//! The instructions of x86-64.
//!
//! | register | holds |
//! |---|---|
//! | `rbp` | the context |
//! | `r15` | the start of memory |
//! | `r12`, `rbx` | the pointers of the data stack and the address stack |
//! | `r13` | the fuel |
//! | `rax`, `xmm15` | whatever one sequence of instructions needs |
//!
//! A cell in a register has its upper half clear, so it can serve as an index.

// The assembler's macro converts each register's number, whatever its type.
#![allow(clippy::useless_conversion)]

use std::mem::offset_of;

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use crate::floats::FloatOperation;
use crate::native::context::{self, Context, Home, NO_UNIT, RETURNED, StackFunction};
use crate::native::ir::Operand::{self, Constant, Value};
use crate::native::ir::{Area, Binary, Check, Operation, Place, Relation, Stack, Test};
use crate::native::stride::Stride;

const RAX: u8 = 0;
const RBX: u8 = 3;
const RBP: u8 = 5;
const R12: u8 = 12;
const R15: u8 = 15;

/// The homes that values may have.
pub const GENERAL: &[u8] = &[6, 7, 1, 2, 8, 9, 10, 11, 14];
pub const FLOATS: &[u8] = &[32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46];
/// Between units, `esi` holds the top of the data stack, and `ecx` the address that is gone to.
pub const TOP: Home = Home(6);
pub const ADDRESS: Home = Home(1);

/// The systems that demand no marks at the targets of jumps, and let a program choose its stack.
pub fn is_supported() -> bool {
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64", target_os = "linux"))]
    return is_x86_feature_detected!("sse4.1");
    #[allow(unreachable_code)]
    false
}

macro_rules! asm {
    ($assembler:ident; $($text:tt)*) => { dynasm!($assembler.code; .arch x64; $($text)*) };
}

/// One instruction with an operand in memory, which stands between the two lists.
macro_rules! access {
    ($assembler:ident, [$($before:tt)*] $address:expr, $scale:tt, [$($after:tt)*]) => {{
        let Address { base, index, offset } = $address;
        match (index, i8::try_from(offset)) {
            (Some(index), _) => {
                asm!($assembler; $($before)* [Rq(base) + Rq(index) * $scale + offset] $($after)*)
            }
            (None, Ok(short)) => asm!($assembler; $($before)* [BYTE Rq(base) + short] $($after)*),
            (None, Err(_)) => asm!($assembler; $($before)* [Rq(base) + offset] $($after)*),
        }
    }};
}

/// An instruction on a register and an operand.
macro_rules! with_operand {
    ($assembler:ident, $name:ident, $register:expr, $operand:expr) => {
        match $operand {
            Value(Home(y)) => asm!($assembler; $name Rd($register), Rd(y)),
            Constant(n) => asm!($assembler; $name Rd($register), DWORD n),
        }
    };
}

/// The offset of a field of the context.
macro_rules! field {
    ($name:ident) => {
        offset_of!(Context, $name) as i32
    };
    ($name:ident[$index:expr]) => {
        field!($name) + 8 * $index as i32
    };
}

struct Address {
    base: u8,
    index: Option<u8>,
    offset: i32,
}

/// What the flags say after a comparison.
#[derive(Clone, Copy)]
enum Condition {
    Equal,
    Less,
    Greater,
    Below,
    Above,
}

pub struct Assembler {
    code: VecAssembler<X64Relocation>,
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
        asm!(self; mov eax, NO_UNIT as i32);
    }

    /// The routine that saves all registers and returns to Rust, with the exit's number in `eax`.
    pub fn exit_routine(&mut self) {
        for &number in GENERAL.iter().chain(FLOATS) {
            self.save(Home(number), Home(number));
        }
        asm!(self
            ; mov [rbp + field!(exit)], eax
            ; mov [rbp + field!(pointers[Stack::Data])], r12
            ; mov [rbp + field!(pointers[Stack::Address])], rbx
            ; mov [rbp + field!(fuel)], r13
            ; mov [rbp + field!(suspended_stack)], rsp
            ; mov rsp, [rbp + field!(host_stack)]
            ; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp
            ; ret
        );
    }

    /// The function that Rust calls with the context. Whenever the outermost unit returns, it goes on
    /// with the unit at the address that is returned to, if there is one.
    pub fn entry_routine(&mut self) {
        asm!(self
            ; push rbp; push rbx; push r12; push r13; push r14; push r15
            ; mov rbp, rdi
            ; mov [rbp + field!(host_stack)], rsp
            ; mov r15, [rbp + field!(memory)]
            ; mov r12, [rbp + field!(pointers[Stack::Data])]
            ; mov rbx, [rbp + field!(pointers[Stack::Address])]
            ; mov r13, [rbp + field!(fuel)]
        );
        for &number in GENERAL.iter().chain(FLOATS) {
            self.restore(Home(number), Home(number));
        }
        asm!(self
            ; mov rax, [rbp + field!(suspended_stack)]
            ; test rax, rax
            ; jz >afresh
            ; mov rsp, rax
            ; jmp QWORD [rbp + field!(target)]
            ; afresh:
            ; mov rsp, [rbp + field!(native_stack)]
            ; mov rax, [rbp + field!(target)]
            ; again:
            ; call rax
            ; mov ecx, [rbx]
            ; inc ecx
            ; sub rbx, 4
            ; cmp rbx, [rbp + field!(bottoms[Stack::Address])]
            ; je >returned
            ; cmp rcx, [rbp + field!(memory_size)]
            ; jae >returned
        );
        self.look_up_unit();
        asm!(self; cmp rax, [rbp + field!(code)]; jne <again; returned:);
        self.exit(RETURNED);
    }

    pub fn exit(&mut self, number: u32) {
        asm!(self; mov eax, number as i32; jmp QWORD [rbp + field!(exit_routine)]);
    }

    /// Leaves on the processor's stack only the way back to the entry routine.
    pub fn cut(&mut self) {
        asm!(self; mov rsp, [rbp + field!(native_stack)]; sub rsp, 8);
    }

    pub fn jump(&mut self, label: DynamicLabel) {
        asm!(self; jmp =>label);
    }

    pub fn call(&mut self, label: DynamicLabel) {
        asm!(self; call =>label);
    }

    pub fn leave(&mut self) {
        asm!(self; ret);
    }

    /// Calls or jumps to the unit at the address in [`ADDRESS`], through its link if it has one.
    pub fn go_to_unit(&mut self, link: Option<usize>, is_call: bool) {
        match link {
            Some(link) => asm!(self; mov rax, [rbp + field!(links[link])]),
            None => self.look_up_unit(),
        }
        if is_call { asm!(self; call rax) } else { asm!(self; jmp rax) }
    }

    fn look_up_unit(&mut self) {
        asm!(self
            ; mov rax, [rbp + field!(table)]
            ; mov eax, [rax + rcx * 4]
            ; add rax, [rbp + field!(code)]
        );
    }

    pub fn copy(&mut self, to: Home, from: Operand<Home>) {
        match from {
            Value(from) if from == to => {}
            Value(from) if !to.is_register() && !from.is_register() => {
                self.restore(Home(RAX), from);
                self.save(to, Home(RAX));
            }
            Constant(_) if !to.is_register() => {
                self.copy(Home(RAX), from);
                self.save(to, Home(RAX));
            }
            Value(from) if !to.is_register() => self.save(to, from),
            Value(from) if !from.is_register() => self.restore(to, from),
            Value(from) if to.is_float_register() => {
                asm!(self; movaps Rx(to.number()), Rx(from.number()));
            }
            Value(from) => asm!(self; mov Rd(to.0), Rd(from.0)),
            // This leaves the flags alone, as `xor` would not.
            Constant(n) => asm!(self; mov Rd(to.0), n),
        }
    }

    fn save(&mut self, slot: Home, register: Home) {
        match register.is_float_register() {
            true => asm!(self; movsd [rbp + field!(homes[slot.0])], Rx(register.number())),
            false => asm!(self; mov [rbp + field!(homes[slot.0])], Rq(register.0)),
        }
    }

    fn restore(&mut self, register: Home, slot: Home) {
        match register.is_float_register() {
            true => asm!(self; movsd Rx(register.number()), [rbp + field!(homes[slot.0])]),
            false => asm!(self; mov Rq(register.0), [rbp + field!(homes[slot.0])]),
        }
    }

    /// The register that holds a stack's pointer, which is `rax` for a stack of floats.
    fn pointer(&mut self, stack: Stack) -> u8 {
        match stack {
            Stack::Data => R12,
            Stack::Address => RBX,
            _ => self.load_pointer(field!(pointers[stack])),
        }
    }

    fn load_pointer(&mut self, field: i32) -> u8 {
        access!(self, [mov rax,] Address { base: RBP, index: None, offset: field }, 8, []);
        RAX
    }

    fn address(&mut self, Place { area, index, offset }: Place<Home>) -> Address {
        let (base, offset) = match area {
            Area::Memory => (R15, 4 * offset),
            Area::Kinds => (self.load_pointer(field!(kinds)), 2 * offset),
            Area::Windows => (self.load_pointer(field!(windows)), 4 * offset),
            Area::Bytes => (self.load_pointer(field!(bytes)), offset),
            Area::Arguments => (RBP, field!(arguments) + 4 * offset),
            Area::Stack(stack) => (self.pointer(stack), stack.width() * offset),
        };
        Address { base, index: index.map(Home::number), offset }
    }

    fn load(&mut self, to: Home, place: Place<Home>) {
        let (address, number) = (self.address(place), to.number());
        match place.area {
            Area::Kinds => access!(self, [movsx Rd(number), WORD] address, 2, []),
            Area::Bytes => access!(self, [movzx Rd(number), BYTE] address, 1, []),
            _ if to.is_float_register() => access!(self, [movsd Rx(number),] address, 8, []),
            _ => access!(self, [mov Rd(number),] address, 4, []),
        }
    }

    pub fn store(&mut self, place: Place<Home>, value: Operand<Home>) {
        let address = self.address(place);
        match (place.area, value) {
            (Area::Bytes, Value(from)) => access!(self, [mov] address, 1, [, Rb(from.0)]),
            (Area::Bytes, Constant(n)) => access!(self, [mov BYTE] address, 1, [, n as i8]),
            (_, Value(from)) if from.is_float_register() => {
                access!(self, [movsd] address, 8, [, Rx(from.number())]);
            }
            (_, Value(from)) => access!(self, [mov] address, 4, [, Rd(from.0)]),
            (_, Constant(n)) => access!(self, [mov DWORD] address, 4, [, n]),
        }
    }

    pub fn move_pointer(&mut self, stack: Stack, distance: i32) {
        let bytes = distance * stack.width();
        match stack {
            Stack::Data => self.add(R12, bytes),
            Stack::Address => self.add(RBX, bytes),
            _ => asm!(self; add QWORD [rbp + field!(pointers[stack])], bytes),
        }
    }

    fn add(&mut self, register: u8, n: i32) {
        match i8::try_from(n) {
            Ok(small) => asm!(self; add Rq(register), BYTE small),
            Err(_) => asm!(self; add Rq(register), n),
        }
    }

    pub fn spend(&mut self, bundles: i32) {
        match i8::try_from(bundles) {
            Ok(few) => asm!(self; sub r13, BYTE few),
            Err(_) => asm!(self; sub r13, bundles),
        }
    }

    pub fn guard(&mut self, check: Check<Home>, exit: DynamicLabel) {
        match check {
            Check::Outcome(test, outcome) => self.jump_if(test, !outcome, exit),
            Check::Depth(stack, depth) => {
                self.compare_pointer(stack, -depth, field!(bottoms[stack]));
                asm!(self; jb =>exit);
            }
            Check::Room(stack, room) => {
                self.compare_pointer(stack, room, field!(ceilings[stack]));
                asm!(self; ja =>exit);
            }
            Check::Fuel(bundles) => {
                self.spend(bundles);
                asm!(self; jl =>exit);
            }
        }
    }

    fn compare_pointer(&mut self, stack: Stack, distance: i32, field: i32) {
        let (base, offset) = (self.pointer(stack), distance * stack.width());
        access!(self, [lea rax,] Address { base, index: None, offset }, 1, []);
        access!(self, [cmp rax,] Address { base: RBP, index: None, offset: field }, 1, []);
    }

    fn compare(&mut self, Test { relation, x, y }: Test<Home>) -> Condition {
        match (relation, y) {
            (Relation::FloatLess, Value(y)) => asm!(self; ucomisd Rx(y.number()), Rx(x.number())),
            (Relation::FloatEqual, Value(y)) => asm!(self
                ; movaps xmm15, Rx(x.number())
                ; cmpsd xmm15, Rx(y.number()), 0
                ; movd eax, xmm15
                ; inc eax
            ),
            (_, Constant(0)) => asm!(self; test Rd(x.0), Rd(x.0)),
            _ => with_operand!(self, cmp, x.0, y),
        }
        match relation {
            Relation::Equal | Relation::FloatEqual => Condition::Equal,
            Relation::Less => Condition::Less,
            Relation::Greater => Condition::Greater,
            Relation::Below => Condition::Below,
            Relation::FloatLess => Condition::Above,
        }
    }

    pub fn jump_if(&mut self, test: Test<Home>, outcome: bool, label: DynamicLabel) {
        match (self.compare(test), outcome) {
            (Condition::Equal, true) => asm!(self; je =>label),
            (Condition::Equal, false) => asm!(self; jne =>label),
            (Condition::Less, true) => asm!(self; jl =>label),
            (Condition::Less, false) => asm!(self; jge =>label),
            (Condition::Greater, true) => asm!(self; jg =>label),
            (Condition::Greater, false) => asm!(self; jle =>label),
            (Condition::Below, true) => asm!(self; jb =>label),
            (Condition::Below, false) => asm!(self; jae =>label),
            (Condition::Above, true) => asm!(self; ja =>label),
            (Condition::Above, false) => asm!(self; jbe =>label),
        }
    }

    /// `to` may be the register of any operand.
    pub fn define(&mut self, to: Home, operation: Operation<Home>) {
        let number = to.number();
        match operation {
            Operation::Parameter => {}
            Operation::Constant(n) => self.copy(to, Constant(n)),
            Operation::Binary(operator, x, y) => self.combine(to, operator, x, y),
            Operation::Scale { x, factor, shift } => asm!(self
                ; movsxd rax, Rd(x.0)
                ; mov Rd(number), factor as i32
                ; imul rax, Rq(number)
                ; sar rax, shift as i8
                ; mov Rd(number), eax
            ),
            Operation::Select(test, yes, no) => self.select(to, test, yes, no),
            Operation::Load(place) => self.load(to, place),
            Operation::Depth(stack) => {
                let pointer = self.pointer(stack);
                asm!(self
                    ; mov rax, Rq(pointer)
                    ; sub rax, [rbp + field!(bottoms[stack])]
                    ; sar rax, stack.width().ilog2() as i8
                    ; mov Rd(number), eax
                );
            }
            Operation::FloatConstant(bits) => {
                asm!(self; mov rax, QWORD bits as i64; movq Rx(number), rax);
            }
            Operation::Float(operation, x, y) => self.calculate(to, operation, x, y),
            Operation::FloatCall(operation, x, y) => {
                asm!(self
                    ; movaps xmm15, Rx(y.number())
                    ; movaps xmm0, Rx(x.number())
                    ; movaps xmm1, xmm15
                    ; mov edi, operation as i32
                );
                self.call_rust(context::float_function as *const ());
                asm!(self; movaps Rx(number), xmm0);
            }
            Operation::ToFloat(n) => {
                asm!(self; xorps Rx(number), Rx(number); cvtsi2sd Rx(number), Rd(n.0));
            }
            Operation::ToNumber(x) => self.round(to, x),
            Operation::Stride(Stride { work, bundles }) => {
                let shift = bundles.cast_unsigned().next_power_of_two().ilog2();
                asm!(self; mov rdi, rbp; mov rsi, r13; sar rsi, shift as i8);
                self.call_rust(context::stride_function(work) as *const ());
                asm!(self; mov Rd(number), eax; imul rax, rax, bundles; sub r13, rax);
            }
        }
    }

    fn combine(&mut self, to: Home, operator: Binary, x: Home, y: Operand<Home>) {
        match (operator, y) {
            (Binary::Add, Constant(offset)) if to != x => {
                access!(self, [lea Rd(to.0),] Address { base: x.0, index: None, offset }, 1, []);
            }
            (Binary::Multiply, Constant(n)) => asm!(self; imul Rd(to.0), Rd(x.0), n),
            (Binary::ShiftLeft | Binary::ShiftRight | Binary::Divide, Value(y)) => {
                self.combine_in_fixed_registers(to, operator, x, y);
            }
            (_, Value(y)) if y == to && x != to && operator.commutes() => {
                self.combine_into(to.0, operator, Value(x));
            }
            _ => {
                let work = if y == Value(to) && x != to { Home(RAX) } else { to };
                self.copy(work, Value(x));
                self.combine_into(work.0, operator, y);
                self.copy(to, Value(work));
            }
        }
    }

    fn combine_into(&mut self, x: u8, operator: Binary, y: Operand<Home>) {
        match (operator, y) {
            (Binary::Add, _) => with_operand!(self, add, x, y),
            (Binary::Subtract, _) => with_operand!(self, sub, x, y),
            (Binary::And, _) => with_operand!(self, and, x, y),
            (Binary::Or, _) => with_operand!(self, or, x, y),
            (Binary::Xor, _) => with_operand!(self, xor, x, y),
            (Binary::ShiftLeft, Constant(n)) => asm!(self; shl Rd(x), n as i8),
            (_, Constant(n)) => asm!(self; sar Rd(x), n as i8),
            (_, Value(y)) => asm!(self; imul Rd(x), Rd(y.0)),
        }
    }

    /// A shift needs `rcx`, and a division `rdx` too, whatever values those hold.
    fn combine_in_fixed_registers(&mut self, to: Home, operator: Binary, x: Home, y: Home) {
        asm!(self; mov [rbp + field!(scratch[0])], rcx; mov eax, Rd(x.0); mov ecx, Rd(y.0));
        match operator {
            Binary::ShiftLeft => asm!(self; shl eax, cl),
            Binary::ShiftRight => asm!(self; sar eax, cl),
            _ => asm!(self
                ; mov [rbp + field!(scratch[1])], rdx
                ; cdq
                ; idiv ecx
                ; mov rdx, [rbp + field!(scratch[1])]
            ),
        }
        asm!(self; mov rcx, [rbp + field!(scratch[0])]; mov Rd(to.0), eax);
    }

    fn select(&mut self, to: Home, test: Test<Home>, yes: Operand<Home>, no: Operand<Home>) {
        let condition = self.compare(test);
        self.copy(Home(RAX), yes);
        self.copy(to, no);
        match condition {
            Condition::Equal => asm!(self; cmove Rd(to.0), eax),
            Condition::Less => asm!(self; cmovl Rd(to.0), eax),
            Condition::Greater => asm!(self; cmovg Rd(to.0), eax),
            Condition::Below => asm!(self; cmovb Rd(to.0), eax),
            Condition::Above => asm!(self; cmova Rd(to.0), eax),
        }
    }

    fn calculate(&mut self, to: Home, operation: FloatOperation, x: Home, y: Home) {
        let work = if y == to && x != to { Home(Home::FIRST_FLOAT + 15) } else { to };
        self.copy(work, Value(x));
        let (x, y) = (work.number(), y.number());
        match operation {
            FloatOperation::Add => asm!(self; addsd Rx(x), Rx(y)),
            FloatOperation::Subtract => asm!(self; subsd Rx(x), Rx(y)),
            FloatOperation::Multiply => asm!(self; mulsd Rx(x), Rx(y)),
            FloatOperation::Divide => asm!(self; divsd Rx(x), Rx(y)),
            FloatOperation::Floor => asm!(self; roundsd Rx(x), Rx(x), 9),
            FloatOperation::Ceiling => asm!(self; roundsd Rx(x), Rx(x), 10),
            _ => asm!(self; sqrtsd Rx(x), Rx(x)),
        }
        self.copy(to, Value(work));
    }

    /// Adding the largest float below a half, and then cutting toward zero, rounds halves outward.
    fn round(&mut self, to: Home, x: Home) {
        asm!(self
            ; movq Rq(to.0), Rx(x.number())
            ; shr Rq(to.0), 63
            ; shl Rq(to.0), 63
            ; mov rax, QWORD 0.5f64.next_down().to_bits() as i64
            ; or rax, Rq(to.0)
            ; movq xmm15, rax
            ; addsd xmm15, Rx(x.number())
            ; cvttsd2si Rd(to.0), xmm15
        );
    }

    /// Calls Rust while no value is in a register, and leaves the result in [`ADDRESS`].
    pub fn call_with_data_stack(&mut self, function: StackFunction) {
        asm!(self; mov [rbp + field!(pointers[Stack::Data])], r12; mov rdi, rbp);
        self.call_rust(function as *const ());
        asm!(self; mov r12, [rbp + field!(pointers[Stack::Data])]; mov ecx, eax);
    }

    /// No value is in a register, so `r14` can keep the stack pointer while that is aligned.
    fn call_rust(&mut self, function: *const ()) {
        asm!(self
            ; mov rax, QWORD function.expose_provenance() as i64
            ; mov r14, rsp
            ; and rsp, -16
            ; call rax
            ; mov rsp, r14
        );
    }
}
