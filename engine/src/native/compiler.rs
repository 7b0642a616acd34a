//! Cranelift, set up for this processor.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use super::lower::{Lowered, World, lower};
use super::profile::graph::Graph;
use super::profile::order::Order;

/// The systems on which a region's two results come back as `Outcome` expects, and on which new
/// executable pages need no flush of an instruction cache by the program.
const IS_SUPPORTED: bool =
    cfg!(any(all(unix, target_arch = "x86_64"), all(target_os = "linux", target_arch = "aarch64")));

pub struct Compiler {
    isa: OwnedTargetIsa,
    context: cranelift_codegen::Context,
}

impl Compiler {
    /// Gives nothing for a processor that has no native tier. `verifies` is slow, and for tests.
    pub fn new(verifies: bool) -> Option<Self> {
        let mut flags = settings::builder();
        // Lowering has done what the optimiser would, which therefore only costs time.
        flags.set("opt_level", "none").ok()?;
        flags.set("enable_verifier", &verifies.to_string()).ok()?;
        flags.set("unwind_info", "false").ok()?;
        let builder = cranelift_native::builder().ok().filter(|_| IS_SUPPORTED)?;
        let isa = builder.finish(settings::Flags::new(flags)).ok()?;
        Some(Self { isa, context: cranelift_codegen::Context::new() })
    }

    /// Lowers a region. Also gives its number of instructions, which the time to compile goes by.
    pub fn lower(&mut self, world: &World, region: (usize, &Graph, &Order)) -> (Lowered, u64) {
        self.context.clear();
        let lowered = lower(&mut self.context.func, self.isa.default_call_conv(), world, region);
        (lowered, self.context.func.dfg.num_insts() as u64)
    }

    /// The machine code of the region that was last lowered. There is none for code that would need
    /// linking, as rounding does on the oldest processors.
    pub fn compile(&mut self) -> Option<&[u8]> {
        let verifies = self.isa.flags().enable_verifier();
        let result = self.context.compile(&*self.isa, &mut ControlPlane::default());
        let result = result.inspect_err(|error| assert!(!verifies, "{:?}", error.inner)).ok()?;
        result.buffer.relocs().is_empty().then(|| result.code_buffer())
    }
}
