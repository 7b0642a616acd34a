//! Builds the image once a stage, and compares each stage with the first.

use std::fmt;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nga_host::{Image, Limits};

use crate::image::file::ImageFile;
use crate::image::map::Map;
use crate::source::file::Source;
use crate::source::plan::Plan;
use crate::source::tree::Tree;
use crate::stages::extend::{Guest, extend};
use crate::stages::script::{Argument, Script};
use crate::stages::tool::Tool;
use crate::stages::{mapping, muri};

/// The files of a stage: muri's output, and that kernel extended.
pub const KERNEL_FILE: &str = "kernel";
/// See [`KERNEL_FILE`].
pub const IMAGE_FILE: &str = "ngaImage";

/// One build of the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Rust muri, and the host feeding tokens
    Stage0,
    /// The RETRO tools, running on the seed
    Stage1,
    /// The RETRO tools, running on stage1's image
    Stage2,
}

impl Stage {
    /// Every stage, in the order in which they are built.
    pub const ALL: [Self; 3] = [Self::Stage0, Self::Stage1, Self::Stage2];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stage{}", *self as u8)
    }
}

/// The sizes of the machines that a build uses, in cells.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// The machine in which the kernel is extended.
    pub guest: usize,
    /// The machine that the RETRO tools run on.
    pub host: usize,
}

impl Memory {
    /// The sizes of every build but a variation.
    pub const DEFAULT: Self = Self { guest: Guest::DEFAULT.memory, host: Limits::RETRO.memory };
}

/// What one stage made.
#[derive(Debug)]
pub struct Built {
    /// Which stage.
    pub stage: Stage,
    /// The assembled kernel.
    pub kernel: Image,
    /// The extended image.
    pub image: Image,
    /// How long both took.
    pub time: Duration,
    /// How many bundles the host ran.
    pub bundles: u64,
    /// Warnings about the sources, and what they printed. Only stage0 collects them.
    pub remarks: Vec<String>,
}

/// Stage0: the independent witness, with what it learned about the sources on the way.
#[derive(Debug)]
pub struct Witness {
    /// The kernel and the image.
    pub built: Built,
    /// What lies where in them.
    pub map: Map,
}

/// Builds a plan with Rust muri and the host alone.
pub fn stage0(plan: &Plan) -> Result<Witness> {
    stage0_in(plan, Guest::DEFAULT)
}

fn stage0_in(plan: &Plan, guest: Guest) -> Result<Witness> {
    let start = Instant::now();
    let assembly = muri::assemble(&plan.kernel)?;
    let kernel = Image::new(assembly.cells.clone());
    let mut remarks: Vec<_> = assembly.warnings.iter().map(ToString::to_string).collect();
    let mut library = None;
    let (mut image, mut bundles) = (kernel.clone(), 0);
    if !plan.extend.is_empty() {
        let base = ImageFile { name: "the assembled kernel".into(), image };
        let extended = extend(&base, &plan.extend, guest)?;
        remarks.extend(String::from_utf8_lossy(&extended.output).lines().map(String::from));
        remarks.extend(extended.warnings.iter().map(ToString::to_string));
        (image, bundles) = (extended.image.clone(), extended.bundles);
        library = Some(extended);
    }
    let built =
        Built { stage: Stage::Stage0, kernel, image, time: start.elapsed(), bundles, remarks };
    let map = mapping::map(plan, &assembly, library.as_ref());
    Ok(Witness { built, map })
}

/// A file that is not what stage0 made.
#[derive(Debug)]
pub struct Mismatch {
    /// What stage0 made.
    pub expected: Image,
    /// The file.
    pub actual: ImageFile,
}

impl Mismatch {
    /// The two, unless they are the same.
    pub fn between(expected: &Image, actual: &ImageFile) -> Option<Self> {
        let differs = *expected != actual.image;
        differs.then(|| Self { expected: expected.clone(), actual: actual.clone() })
    }
}

/// A run of the pipeline.
#[derive(Debug)]
pub struct Run {
    /// The stages that were built, from stage0, which is always there.
    pub stages: Vec<Built>,
    /// What lies where in stage0's image.
    pub map: Map,
    /// The scripts, if any stage ran them.
    pub scripts: Vec<Script>,
    /// The first file that differs from stage0's.
    pub difference: Option<Mismatch>,
    /// What stopped the run short of its last stage.
    pub failure: Option<anyhow::Error>,
}

/// What to build.
#[derive(Clone, Copy, Debug)]
pub struct Pipeline<'a> {
    /// The sources of the image.
    pub plan: &'a Plan,
    /// The tree that holds the tools.
    pub tools: &'a Tree,
    /// The image that stage1's tools run on, if not stage0's.
    pub seed: Option<&'a ImageFile>,
    /// The last stage.
    pub until: Stage,
    /// The sizes of the machines.
    pub memory: Memory,
}

impl Pipeline<'_> {
    /// Builds the stages. `done` sees each as soon as it is there.
    /// Once stage0 is built there is a [`Run`], however the rest goes.
    pub fn run(&self, mut done: impl FnMut(&Built) -> Result<()>) -> Result<Run> {
        let guest = Guest { memory: self.memory.guest, ..Guest::DEFAULT };
        let Witness { built, map } = stage0_in(self.plan, guest)?;
        done(&built)?;
        let mut run =
            Run { stages: vec![built], map, scripts: Vec::new(), difference: None, failure: None };
        for stage in [Stage::Stage1, Stage::Stage2].into_iter().filter(|&it| it <= self.until) {
            match self.self_host(stage, &mut run) {
                Ok(built) => {
                    done(&built)?;
                    run.stages.push(built);
                }
                Err(error) => return Ok(Run { failure: Some(error), ..run }),
            }
        }
        Ok(run)
    }

    fn scripts(&self) -> Result<Vec<Script>> {
        let script = |tool: &Tool| {
            let mut script = tool.script(self.tools)?;
            script.limits.memory = self.memory.host;
            Ok(script)
        };
        Tool::OF_STAGES.iter().map(script).collect()
    }

    fn self_host(&self, stage: Stage, run: &mut Run) -> Result<Built> {
        let Run { stages, scripts, difference, .. } = run;
        if scripts.is_empty() {
            *scripts = self.scripts()?;
        }
        let start = Instant::now();
        let (witness, last) = (&stages[0], &stages[stages.len() - 1]);
        let seed = match self.seed.filter(|_| stage == Stage::Stage1) {
            Some(seed) => ImageFile { name: format!("the seed {}", seed.name), ..seed.clone() },
            None => {
                ImageFile { name: format!("{}'s image", last.stage), image: last.image.clone() }
            }
        };
        let (memory, mut bundles) = (self.memory.guest.to_string(), 0);
        let mut make = |file: &str, tool: Tool, inputs: Vec<&Source>, expected: &Image| {
            let (flags, guest_bundles) = match tool {
                Tool::Extend => (vec!["--memory", &memory], witness.bundles),
                _ => (Vec::new(), 0),
            };
            let arguments: Vec<_> = (flags.into_iter().map(Argument::Text))
                .chain([Argument::Output])
                .chain(inputs.into_iter().map(Argument::Input))
                .collect();
            let (script, name) = (&scripts[tool as usize], format!("{stage}/{file}"));
            let (made, cost) = produce(script, &seed, &arguments, guest_bundles, name)?;
            bundles += cost;
            *difference = difference.take().or_else(|| Mismatch::between(expected, &made));
            anyhow::Ok(made)
        };
        let Plan { kernel, extend, .. } = self.plan;
        let kernel = make(KERNEL_FILE, Tool::Muri, kernel.iter().collect(), &witness.kernel)?;
        let image = if extend.is_empty() {
            kernel.image.clone()
        } else {
            let base = kernel.to_source();
            let inputs = [&base].into_iter().chain(extend).collect();
            make(IMAGE_FILE, Tool::Extend, inputs, &witness.image)?.image
        };
        Ok(Built {
            stage,
            kernel: kernel.image,
            image,
            time: start.elapsed(),
            bundles,
            remarks: Vec::new(),
        })
    }
}

/// Runs a tool that makes an image, and gives that image and the bundles that it cost.
fn produce(
    script: &Script,
    seed: &ImageFile,
    arguments: &[Argument],
    guest_bundles: u64,
    name: String,
) -> Result<(ImageFile, u64)> {
    let outcome = script.run(seed, arguments, guest_bundles)?;
    let failed = format!("{} on {} did not make {name}", script.name(), seed.name);
    ensure!(outcome.status == 0, "{}{failed} (status {})", outcome.errors, outcome.status);
    Ok((as_written(name, &outcome.product.context(failed)?)?, outcome.bundles))
}

/// The cells of a file that a build wrote. They are compared also where a fault makes them look
/// like no RETRO image.
pub fn as_written(name: String, bytes: &[u8]) -> Result<ImageFile> {
    let (cells, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "{name}: the file ends inside a cell");
    let image = Image::new(cells.iter().map(|&cell| i32::from_le_bytes(cell)).collect());
    Ok(ImageFile { name, image })
}

impl Run {
    /// The run, if it tells whether the stages agree. A failure after a difference does not spoil
    /// that: wrong output often cannot run.
    pub fn conclusive(self) -> Result<Self> {
        match self {
            Self { failure: Some(error), difference: None, .. } => Err(error),
            _ => Ok(self),
        }
    }

    /// Stage0.
    pub fn witness(&self) -> &Built {
        &self.stages[0]
    }

    /// The kernel and the image of each stage, under their file names.
    pub fn images(&self) -> impl Iterator<Item = (String, &Image)> {
        self.stages.iter().flat_map(|Built { stage, kernel, image, .. }| {
            [(format!("{stage}/{KERNEL_FILE}"), kernel), (format!("{stage}/{IMAGE_FILE}"), image)]
        })
    }

    /// [`Self::images`], as files.
    pub fn stage_files(&self) -> Vec<(String, Vec<u8>)> {
        self.images().map(|(name, image)| (name, image.to_bytes())).collect()
    }
}
