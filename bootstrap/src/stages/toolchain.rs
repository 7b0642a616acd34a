//! The RETRO tools on one image, building a plan: the work of stage1 and of stage2.

use std::mem;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use nga_engine::Engine;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::diagnostic::Diagnostic;
use retro_source::plan::Plan;
use retro_source::unu;

use super::finish::Finisher;
use super::script::{Argument, Outcome, Script};
use super::stage::{Built, KERNEL_FILE, MemorySizes, Mismatch, RanOn, Stage, as_written};
use super::threads;
use super::tool::Tool;
use crate::files::tree::Tree;

/// The three tools of a stage, each put together from its parts.
#[derive(Clone, Debug)]
pub struct Scripts {
    /// Picks the code out of the sources.
    pub unu: Script,
    /// Assembles the kernel.
    pub muri: Script,
    /// Feeds the other sources to the kernel.
    pub extend: Script,
}

impl Scripts {
    /// Reads the tools of a tree, each to run on `engine` in so many cells of `memory`.
    pub fn read(tree: &Tree, memory: usize, engine: Engine) -> Result<Self> {
        let [unu, muri, extend] = Tool::OF_STAGES.map(|tool| {
            let mut script = tool.script(tree)?;
            (script.limits.memory, script.engine) = (memory, engine);
            anyhow::Ok(script)
        });
        Ok(Self { unu: unu?, muri: muri?, extend: extend? })
    }

    /// All three.
    pub fn all(&self) -> [&Script; 3] {
        [&self.unu, &self.muri, &self.extend]
    }

    /// Those that run in the building of a plan.
    pub fn used_by(&self, plan: &Plan) -> impl Iterator<Item = &Script> {
        [&self.unu, &self.muri].into_iter().chain((!plan.extend.is_empty()).then_some(&self.extend))
    }
}

/// The tools, and the image that they run on.
#[derive(Clone, Copy, Debug)]
pub struct Toolchain<'a> {
    /// The tools.
    pub scripts: &'a Scripts,
    /// The image.
    pub seed: &'a ImageFile,
    /// The sizes of the machines.
    pub memory: MemorySizes,
    /// What runs a finishing script.
    pub engine: Engine,
}

impl Toolchain<'_> {
    /// Builds a plan, and notes the first file that is not as the `witness` made it. Such a file
    /// is noted even if it makes the next step fail.
    pub fn build(
        &self,
        stage: Stage,
        plan: &Plan,
        witness: &Built,
        difference: &mut Option<Mismatch>,
    ) -> Result<Built> {
        let (built, extracted) = threads::join(
            || self.images(stage, plan, witness, difference),
            || self.check_unu(plan),
        );
        let built = built?;
        Ok(Built { bundles: built.bundles + extracted?, ..built })
    }

    fn images(
        &self,
        stage: Stage,
        plan: &Plan,
        witness: &Built,
        difference: &mut Option<Mismatch>,
    ) -> Result<Built> {
        let start = Instant::now();
        let mut compare = |expected, made: &ImageFile| {
            *difference = difference.take().or_else(|| Mismatch::between(expected, made));
        };
        let arguments = [Argument::Output].into_iter().chain(inputs(&plan.kernel));
        let name = format!("{stage}/{KERNEL_FILE}");
        let (kernel, mut bundles) = self.make(name, &self.scripts.muri, arguments, 0)?;
        compare(&witness.kernel, &kernel);
        let mut image = kernel.image.clone();
        if !plan.extend.is_empty() {
            let (memory, base) = (self.memory.guest.to_string(), kernel.to_source());
            let flags = ["--memory", &memory].map(Argument::Text).into_iter();
            let files = [Argument::Output, Argument::Input(&base)];
            let arguments = flags.chain(files).chain(inputs(&plan.extend));
            let name = format!("{stage}/{}", witness.extended_name());
            let (made, cost) = self.make(name, &self.scripts.extend, arguments, witness.bundles)?;
            compare(witness.extended(), &made);
            (image, bundles) = (made.image, bundles + cost);
        }
        let finisher =
            Finisher { engine: self.engine, memory: self.memory.host, keep_going: false };
        let finished = finisher.run(plan, &image)?;
        let unfinished = finished.map(|it| mem::replace(&mut image, it.image));
        Ok(Built {
            stage,
            ran_on: RanOn::Own,
            kernel: kernel.image,
            unfinished,
            image,
            finish_files: Vec::new(),
            time: start.elapsed(),
            bundles,
            remarks: Vec::new(),
        })
    }

    /// Runs a tool that makes an image, and gives that image and the bundles that it cost.
    fn make<'a>(
        &self,
        name: String,
        script: &Script,
        arguments: impl Iterator<Item = Argument<'a>>,
        guest_bundles: u64,
    ) -> Result<(ImageFile, u64)> {
        let outcome = script.run(self.seed, &arguments.collect::<Vec<_>>(), guest_bundles)?;
        let failed = format!("{} on {} did not make {name}", script.name(), self.seed.name);
        ensure_success(&outcome, &failed)?;
        Ok((as_written(name, &outcome.product.context(failed)?)?, outcome.bundles))
    }

    /// Holds what `unu.retro` prints against Rust unu's lines, and gives the bundles that it cost.
    fn check_unu(&self, plan: &Plan) -> Result<u64> {
        let script = &self.scripts.unu;
        let arguments: Vec<_> = plan.sources().map(Argument::Input).collect();
        let outcome = script.run(self.seed, &arguments, 0)?;
        let tool = format!("{} on {}", script.name(), self.seed.name);
        ensure_success(&outcome, &format!("{tool} did not extract the code"))?;
        let mut printed = outcome.output.split_inclusive(|&byte| byte == b'\n');
        for source in plan.sources() {
            for line in unu::extract(source, false)?.lines() {
                if printed.next().and_then(|it| it.strip_suffix(b"\n")) != Some(line.text) {
                    let cause = format!("{tool} does not give this line as Rust unu does");
                    bail!(Diagnostic::at(&source.name, line.number, cause));
                }
            }
        }
        ensure!(printed.next().is_none(), "{tool} gives more lines than Rust unu does");
        Ok(outcome.bundles)
    }
}

fn inputs(sources: &[Source]) -> impl Iterator<Item = Argument<'_>> {
    sources.iter().map(Argument::Input)
}

fn ensure_success(outcome: &Outcome, failed: &str) -> Result<()> {
    ensure!(outcome.status == 0, "{}{failed} (status {})", outcome.errors, outcome.status);
    Ok(())
}
