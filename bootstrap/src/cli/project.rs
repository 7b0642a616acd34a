//! Decides which sources a command works on, and builds them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use crate::image_file::ImageFile;
use crate::output;
use crate::pipeline::{Built, Pipeline, Run, Stage, stage0};
use crate::plan::{PLAN_FILE, Plan};
use crate::tool::TOOLS_FOLDER;
use crate::tree::Tree;

/// Where a command finds whatever its flags do not name.
#[derive(Clone, Debug)]
pub struct Project {
    /// The folder that `stages/` and `golden/` are written in.
    pub(super) root: PathBuf,
    /// Holds the plan, its sources and the golden hashes.
    pub(super) sources: Tree,
    tools: Tree,
}

impl Project {
    /// A checkout, read afresh on every run.
    pub fn checkout(root: &Path) -> Self {
        let tree = Tree::Folder(root.into());
        Self { root: root.into(), sources: tree.clone(), tools: tree }
    }

    /// The current folder if it has a plan, with its tools if it has those too; else `embedded`.
    pub fn installed(embedded: &Tree) -> Self {
        let has_plan = Path::new(PLAN_FILE).exists();
        let here_if = |present: bool| if present { Tree::HERE } else { embedded.clone() };
        let tools = here_if(has_plan && Tree::HERE.has_folder(TOOLS_FOLDER));
        Self { root: PathBuf::new(), sources: here_if(has_plan), tools }
    }
}

/// The flags that say what to build.
#[derive(Debug, Default, Args)]
pub struct Build {
    /// Take the sources from this plan, instead of stages/plan.toml
    #[arg(long, value_name = "FILE", conflicts_with_all = ["kernel", "extend"])]
    plan: Option<PathBuf>,
    /// A Muri source of the kernel, or a folder of them; repeatable
    #[arg(long, value_name = "FILE")]
    kernel: Vec<PathBuf>,
    /// A RETRO source to extend the kernel with, or a folder of them; repeatable
    #[arg(long, value_name = "FILE", requires = "kernel")]
    extend: Vec<PathBuf>,
    /// Stop after this stage [default: stage2]
    #[arg(long, value_name = "STAGE")]
    until: Option<Stage>,
}

impl Build {
    /// Builds the stages, and reports stage0's remarks on the sources.
    pub(super) fn run(
        &self,
        project: &Project,
        seed: Option<&ImageFile>,
        done: impl FnMut(&Built) -> Result<()>,
    ) -> Result<Run> {
        let plan = match &self.plan {
            Some(path) => Plan::read(&Tree::HERE, path)?,
            None if self.kernel.is_empty() => Plan::read(&project.sources, PLAN_FILE)?,
            None => Plan::of_paths(&Tree::HERE, &self.kernel, &self.extend)?,
        };
        let witness = stage0(&plan)?;
        witness.remarks.iter().for_each(output::report);
        let until = self.until.unwrap_or(Stage::Stage2);
        Pipeline { plan: &plan, tools: &project.tools, seed, until }.run(witness, done)
    }
}
