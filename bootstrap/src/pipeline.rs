//! Builds the image once a stage, and compares each stage with the first.

use std::fmt;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use nga_host::Image;

use crate::compare::{Difference, Map};
use crate::extend::{Guest, extend};
use crate::image_file::ImageFile;
use crate::muri;
use crate::plan::Plan;
use crate::source::Source;
use crate::sums::{Hash, SUMS_FILE, Sums};
use crate::tool::{Argument, Script, Tool};
use crate::tree::Tree;

/// The files of a stage: muri's output, and that kernel extended.
pub const KERNEL_FILE: &str = "kernel";
/// See [`KERNEL_FILE`].
pub const IMAGE_FILE: &str = "ngaImage";

/// One build of the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Stage {
    /// Rust muri, and the host feeding tokens
    Stage0,
    /// The RETRO tools, running on the seed
    Stage1,
    /// The RETRO tools, running on stage1's image
    Stage2,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stage{}", *self as u8)
    }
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
}

/// Stage0: the independent witness, with what it learned about the sources on the way.
#[derive(Debug)]
pub struct Witness {
    /// The kernel and the image.
    pub built: Built,
    /// What lies where in them.
    pub map: Map,
    /// Warnings about the sources, and what they printed.
    pub remarks: Vec<String>,
}

/// Builds a plan with Rust muri and the host alone.
pub fn stage0(plan: &Plan) -> Result<Witness> {
    let start = Instant::now();
    let assembly = muri::assemble(&plan.kernel)?;
    let kernel = Image::new(assembly.cells.clone());
    let mut remarks: Vec<_> = assembly.warnings.iter().map(ToString::to_string).collect();
    let mut map = Map::of_kernel(&assembly, &plan.kernel);
    let (mut image, mut bundles) = (kernel.clone(), 0);
    if !plan.extend.is_empty() {
        let base = ImageFile { name: "the assembled kernel".into(), image };
        let extended = extend(&base, &plan.extend, Guest::DEFAULT)?;
        remarks.extend(String::from_utf8_lossy(&extended.output).lines().map(String::from));
        remarks.extend(extended.warnings.iter().map(ToString::to_string));
        map.add_library(&extended, &plan.extend);
        (image, bundles) = (extended.image, extended.bundles);
    }
    let built = Built { stage: Stage::Stage0, kernel, image, time: start.elapsed(), bundles };
    Ok(Witness { built, map, remarks })
}

/// A run of the pipeline.
#[derive(Debug)]
pub struct Run {
    /// The stages that were built, from stage0.
    pub stages: Vec<Built>,
    /// The scripts, if any stage ran them.
    scripts: Vec<Script>,
    /// The first way in which a stage differs from stage0.
    pub difference: Option<Difference>,
    /// What stopped the run after that difference. Wrong output often cannot run.
    pub aftermath: Option<anyhow::Error>,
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
}

impl Pipeline<'_> {
    /// Builds the stages after stage0. `done` sees each stage, stage0 too, as soon as it is there.
    pub fn run(&self, witness: Witness, mut done: impl FnMut(&Built) -> Result<()>) -> Result<Run> {
        done(&witness.built)?;
        let stages = vec![witness.built];
        let mut run = Run { stages, scripts: Vec::new(), difference: None, aftermath: None };
        if self.until > Stage::Stage0 {
            let scripts = Tool::ALL.iter().map(|tool| tool.script(self.tools));
            run.scripts = scripts.collect::<Result<_, _>>()?;
        }
        for stage in [Stage::Stage1, Stage::Stage2].into_iter().filter(|&it| it <= self.until) {
            match self.self_host(stage, &mut run, &witness.map) {
                Ok(built) => {
                    done(&built)?;
                    run.stages.push(built);
                }
                Err(error) if run.difference.is_some() => {
                    run.aftermath = Some(error);
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(run)
    }

    fn self_host(&self, stage: Stage, run: &mut Run, map: &Map) -> Result<Built> {
        let start = Instant::now();
        let Run { stages, scripts, difference, .. } = run;
        let (witness, last) = (&stages[0], &stages[stages.len() - 1]);
        let seed = match self.seed.filter(|_| stage == Stage::Stage1) {
            Some(seed) => ImageFile { name: format!("the seed {}", seed.name), ..seed.clone() },
            None => {
                ImageFile { name: format!("{}'s image", last.stage), image: last.image.clone() }
            }
        };
        let mut bundles = 0;
        let mut make = |file: &str, tool: Tool, inputs: Vec<&Source>, expected: &Image| {
            let script = &scripts[tool as usize];
            let guest_bundles = if tool == Tool::Extend { witness.bundles } else { 0 };
            let name = format!("{stage}/{file}");
            let (made, cost) = produce(script, &seed, inputs, guest_bundles, name)?;
            bundles += cost;
            if difference.is_none() {
                *difference = Difference::between(expected, &made, map);
            }
            anyhow::Ok(made)
        };
        let Plan { kernel, extend } = self.plan;
        let kernel = make(KERNEL_FILE, Tool::Muri, kernel.iter().collect(), &witness.kernel)?;
        let image = if extend.is_empty() {
            kernel.image.clone()
        } else {
            let base = kernel.to_source();
            let inputs = [&base].into_iter().chain(extend).collect();
            make(IMAGE_FILE, Tool::Extend, inputs, &witness.image)?.image
        };
        Ok(Built { stage, kernel: kernel.image, image, time: start.elapsed(), bundles })
    }
}

/// Runs a tool that makes an image, and gives that image and the bundles that it cost.
fn produce(
    script: &Script,
    seed: &ImageFile,
    inputs: Vec<&Source>,
    guest_bundles: u64,
    name: String,
) -> Result<(ImageFile, u64)> {
    let inputs = inputs.into_iter().map(Argument::Input);
    let arguments: Vec<_> = [Argument::Output].into_iter().chain(inputs).collect();
    let outcome = script.run(seed, &arguments, guest_bundles)?;
    let failed = format!("{} on {} did not make {name}", script.name(), seed.name);
    ensure!(outcome.status == 0, "{}{failed} (status {})", outcome.errors, outcome.status);
    let bytes = outcome.product.context(failed)?;
    // Whatever was written is compared, also where a fault makes it look like no RETRO image.
    let (cells, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "{name}: {} ended the file inside a cell", script.name());
    let image = Image::new(cells.iter().map(|&cell| i32::from_le_bytes(cell)).collect());
    Ok((ImageFile { name, image }, outcome.bundles))
}

impl Run {
    /// The hashes of every stage's files.
    pub fn sums(&self) -> Sums {
        let files = self.stage_files().into_iter();
        Sums(files.filter_map(|(name, bytes)| Some((name, Hash::of(&bytes?)))).collect())
    }

    /// Every file that a run may write, the list of hashes last, with the contents of those that
    /// this run made.
    pub fn files(&self) -> Vec<(String, Option<Vec<u8>>)> {
        let mut files = self.stage_files();
        files.extend(Tool::ALL.map(|tool| {
            (
                format!("tools/{}", tool.file_name()),
                self.scripts.get(tool as usize).map(Script::text),
            )
        }));
        files.push((SUMS_FILE.into(), Some(self.sums().to_string().into_bytes())));
        files
    }

    fn stage_files(&self) -> Vec<(String, Option<Vec<u8>>)> {
        let files_of = |&stage: &Stage| {
            let built = self.stages.get(stage as usize);
            [
                (format!("{stage}/{KERNEL_FILE}"), built.map(|it| it.kernel.to_bytes())),
                (format!("{stage}/{IMAGE_FILE}"), built.map(|it| it.image.to_bytes())),
            ]
        };
        Stage::value_variants().iter().flat_map(files_of).collect()
    }
}
