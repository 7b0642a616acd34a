//! Mapping compiled code and calling it. This is the only `unsafe` in the engine.
//!
//! Its soundness rests on what `lower` emits, and on Cranelift compiling that correctly:
//!
//! - Each access to memory or to a kind follows a test against the size that [`Sizes`] gives.
//! - Each region first tests that every stack has the depth and the room that any path may need.
//! - Each access to a buffer follows a test against the end of its window.
//! - A region calls only the table's functions, `invoke_device` and `float_function`.
//!
//! [`Functions::call`] checks the other half: that the machine has those sizes, and that its arrays
//! stay where they are for as long as native code goes on.

#![allow(unsafe_code)]

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::{array, io, mem, ptr};

use memmap2::{Mmap, MmapMut};
use nga_host::Trap;
use nga_host::internal::Opcode;

use super::context::{Context, EXITED, Function, Places, Window};
use super::stacks::{self, ADDRESS, DATA, Depths};
use crate::runner::Runner;
use crate::state::{Buffer, EngineState};

/// How much of the thread's stack native calls may use. Deeper recursion exits and starts afresh.
const NATIVE_STACK: usize = 256 * 1024;

/// The sizes that compiled code tests against.
#[derive(Clone, Copy, PartialEq)]
pub struct Sizes {
    pub memory: usize,
    pub limits: Depths,
}

impl Sizes {
    pub fn of(parts: &mut EngineState) -> Self {
        let memory = parts.plain.memory().len().min(parts.code.kinds.len());
        Self { memory, limits: stacks::limits(parts) }
    }
}

/// The code of each region of one machine.
pub struct Functions {
    sizes: Sizes,
    pages: Vec<Option<Mmap>>,
    /// The address of each of those, or 0.
    table: Vec<usize>,
}

/// How a call ended. The machine holds the state that was in the context.
pub enum Ending {
    Returned,
    Exited {
        region: usize,
        exit: usize,
    },
    /// A device trapped.
    Trapped(Trap),
}

/// The context, and what `invoke_device` finds behind it.
#[repr(C)]
struct Frame<'a, R> {
    context: Context,
    runner: &'a mut R,
    /// Whether the machine's state is newer than the context's.
    is_machine_ahead: bool,
    failure: Option<Result<Trap, Box<dyn Any + Send>>>,
}

impl Functions {
    /// An empty table for this many regions.
    pub fn new(sizes: Sizes, regions: usize) -> Self {
        Self { sizes, pages: (0..regions).map(|_| None).collect(), table: vec![0; regions] }
    }

    pub fn sizes(&self) -> Sizes {
        self.sizes
    }

    /// The bytes of all the code.
    pub fn size(&self) -> usize {
        self.pages.iter().flatten().map(|pages| pages.len()).sum()
    }

    /// Takes what `lower` and Cranelift made of a region, for this table's sizes. The pages stop
    /// being writable as they become executable, and the system may refuse that.
    pub fn install(&mut self, region: usize, code: &[u8]) -> io::Result<()> {
        let mut pages = MmapMut::map_anon(code.len())?;
        pages.copy_from_slice(code);
        let pages = pages.make_exec()?;
        self.table[region] = pages.as_ptr().expose_provenance();
        self.pages[region] = Some(pages);
        Ok(())
    }

    pub fn remove(&mut self, region: usize) {
        self.table[region] = 0;
        self.pages[region] = None;
    }

    /// Runs a region's code, which must be installed.
    pub fn call<R: Runner>(&self, region: usize, runner: &mut R) -> Ending {
        let pages = self.pages[region].as_ref().expect("the region is compiled");
        assert!(Sizes::of(runner.state()) == self.sizes, "the code is for another machine");
        let mut context = Context {
            places: places(runner.state()),
            functions: self.table.as_ptr().expose_provenance(),
            invoke_device: (invoke_device::<R> as *const ()).expose_provenance(),
            ..Context::default()
        };
        context.stack_floor = ptr::from_ref(&context).addr().saturating_sub(NATIVE_STACK);
        read_machine(&mut context, runner.state());
        let Context { ends, fuel, .. } = context;
        let mut frame = Frame { context, runner, is_machine_ahead: false, failure: None };

        // SAFETY: the pages hold a function of this signature, which keeps to the rules at the top
        // of this file. They and the table cannot change during the call, since `self` is borrowed.
        // A `Frame` starts with its context.
        let outcome = unsafe {
            let function = mem::transmute::<*const u8, Function>(pages.as_ptr());
            function(ptr::from_mut(&mut frame).cast(), ends[DATA], ends[ADDRESS], fuel)
        };

        let Frame { mut context, runner, is_machine_ahead, failure } = frame;
        if outcome.data_end != EXITED {
            context.ends[DATA] = outcome.data_end;
            context.ends[ADDRESS] = ends[ADDRESS];
        }
        if !is_machine_ahead {
            context.fuel = outcome.fuel;
            write_machine(&context, runner.state());
        }
        match failure {
            Some(Ok(trap)) => Ending::Trapped(trap),
            Some(Err(payload)) => panic::resume_unwind(payload),
            None if outcome.data_end != EXITED => Ending::Returned,
            None => Ending::Exited { region: context.region as usize, exit: context.exit as usize },
        }
    }
}

/// Runs `ii` for native code, and gives 1 if all that the code relies on still holds.
unsafe extern "C" fn invoke_device<R: Runner>(frame: *mut Frame<R>) -> u32 {
    // SAFETY: native code passes on the pointer that `call` gave it, and waits for the result.
    let frame = unsafe { &mut *frame };
    let Frame { context, runner, .. } = frame;
    // A panic must not unwind through native code, so it waits until that has exited.
    let result = panic::catch_unwind(AssertUnwindSafe(|| {
        let sizes = Sizes::of(runner.state());
        write_machine(context, runner.state());
        runner.state().is_redirected = false;
        runner.execute(Opcode::InvokeDevice)?;
        let parts = runner.state();
        let is_upset = parts.is_redirected || !parts.code.pins.broken.is_empty();
        Ok(!is_upset && places(parts) == context.places && Sizes::of(parts) == sizes)
    }));
    match result {
        Ok(Ok(true)) => {
            read_machine(context, runner.state());
            return 1;
        }
        Ok(Ok(false)) => {}
        Ok(Err(trap)) => frame.failure = Some(Ok(trap)),
        Err(payload) => frame.failure = Some(Err(payload)),
    }
    frame.is_machine_ahead = true;
    0
}

fn places(parts: &mut EngineState) -> Places {
    fn address<T>(array: &mut [T]) -> usize {
        array.as_mut_ptr().expose_provenance()
    }
    let state = parts.plain.storage();
    Places {
        memory: address(&mut state.memory),
        kinds: address(&mut parts.code.kinds),
        starts: [
            address(&mut state.data.cells[1..=state.data.limit]),
            address(&mut state.address.cells[1..=state.address.limit]),
            address(&mut parts.floats.main.floats),
            address(&mut parts.floats.second.floats),
        ],
        output: address(&mut parts.output.bytes),
        input: address(&mut parts.input.bytes),
        written: address(&mut parts.written.bytes),
    }
}

fn read_machine(context: &mut Context, parts: &mut EngineState) {
    let (places, depths) = (&context.places, stacks::depths(parts));
    let bytes = |stack: usize| (depths[stack] * stacks::width(stack)) as usize;
    let window = |start: usize, buffer: &Buffer| Window {
        next: start + buffer.position,
        end: start + buffer.end.min(buffer.bytes.len()),
        handle: buffer.handle,
        origin: buffer.origin.unwrap_or(-1),
    };
    context.ends = array::from_fn(|stack| places.starts[stack] + bytes(stack));
    context.output = window(places.output, &parts.output);
    context.input = window(places.input, &parts.input);
    context.written = window(places.written, &parts.written);
    context.ip = parts.plain.ip;
    context.fuel = parts.plain.fuel;
}

fn write_machine(context: &Context, parts: &mut EngineState) {
    let Context { places, ends, .. } = context;
    let depth = |stack: usize| (ends[stack] - places.starts[stack]) as i32 / stacks::width(stack);
    stacks::set_depths(parts, array::from_fn(depth));
    parts.output.position = context.output.next - places.output;
    parts.input.position = context.input.next - places.input;
    parts.written.position = context.written.next - places.written;
    parts.plain.ip = context.ip;
    parts.plain.fuel = context.fuel;
}
