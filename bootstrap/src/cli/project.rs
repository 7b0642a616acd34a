//! Decides which sources a command works on, and builds them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use crate::image::file::ImageFile;
use crate::source::plan::{PLAN_FILE, Plan};
use crate::source::tree::Tree;
use crate::stages::pipeline::{Memory, Pipeline, Stage, stage0};
use crate::stages::tool::TOOLS_FOLDER;

/// Where a command finds whatever its flags do not name.
#[derive(Clone, Debug)]
pub struct Project {
    /// The folder that `stages/` and `golden/` are written in.
    pub(super) root: PathBuf,
    /// Holds the plan, its sources and the golden hashes.
    pub(super) sources: Tree,
    /// Our own tree, whatever the current folder holds: the checkout, or the embedded copy.
    pub(super) pristine: Tree,
    tools: Tree,
}

impl Project {
    /// A checkout, read afresh on every run.
    pub fn checkout(root: &Path) -> Self {
        let tree = Tree::Folder(root.into());
        Self { root: root.into(), sources: tree.clone(), pristine: tree.clone(), tools: tree }
    }

    /// The current folder if it has a plan, with its tools if it has those too; else `embedded`.
    pub fn installed(embedded: &Tree) -> Self {
        let has_plan = Path::new(PLAN_FILE).exists();
        let here_if = |present: bool| if present { Tree::HERE } else { embedded.clone() };
        let tools = here_if(has_plan && Tree::HERE.has_folder(TOOLS_FOLDER));
        Self { root: PathBuf::new(), sources: here_if(has_plan), pristine: embedded.clone(), tools }
    }

    /// The project's own plan.
    pub(super) fn plan(&self) -> Result<Plan> {
        Plan::read(&self.sources, PLAN_FILE)
    }

    /// All three stages of a plan, with the project's tools and no seed.
    pub(super) fn pipeline<'a>(&'a self, plan: &'a Plan) -> Pipeline<'a> {
        let (until, memory) = (Stage::Stage2, Memory::DEFAULT);
        Pipeline { plan, tools: &self.tools, seed: None, until, memory }
    }

    /// The image of our own sources, which the tools are sure to run on.
    pub(super) fn own_image(&self) -> Result<ImageFile> {
        let image = stage0(&Plan::read(&self.pristine, PLAN_FILE)?)?.built.image;
        Ok(ImageFile { name: "of retro-selfhost".into(), image })
    }
}

/// The flags that `bootstrap` and `verify` share.
#[derive(Debug, Args)]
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
    /// Stop after this stage [default: stage2, or stage1 for `verify IMAGE`]
    #[arg(long, value_name = "STAGE")]
    pub(super) until: Option<Stage>,
    /// Print the result as one JSON document
    #[arg(long)]
    pub(super) json: bool,
}

impl Build {
    /// Reads the sources.
    pub(super) fn plan(&self, project: &Project) -> Result<Plan> {
        match &self.plan {
            Some(path) => Plan::read(&Tree::HERE, path),
            None if self.kernel.is_empty() => project.plan(),
            None => Plan::of_paths(
                &Tree::HERE,
                crate::source::dialect::Dialect::DEFAULT,
                &self.kernel,
                &self.extend,
            ),
        }
    }
}
