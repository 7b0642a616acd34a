//! Decides which trees a command takes its plans, tools and golden files from.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files::tree::Tree;
use crate::records::golden::Golden;
use crate::records::release;
use crate::stages::pipeline::Pipeline;
use crate::stages::tool::TOOLS_FOLDER;
use crate::stages::witness::stage0_unmapped;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::plan::Plan;

/// Where a command finds whatever its flags do not name.
#[derive(Clone, Debug)]
pub struct Project {
    /// The folder that `stages/` and `golden/` are written in.
    pub(super) root: PathBuf,
    /// That folder as a tree. It serves each dialect whose plan it has.
    local: Tree,
    /// Our own tree, whatever the current folder holds: the checkout, or the embedded copy.
    pub(super) pristine: Tree,
}

impl Project {
    /// A checkout, read afresh on every run.
    pub fn checkout(root: &Path) -> Self {
        let tree = Tree::Folder(root.into());
        Self { root: root.into(), local: tree.clone(), pristine: tree }
    }

    /// The current folder, with `embedded` for each dialect that has no plan in it.
    pub fn installed(embedded: &Tree) -> Self {
        Self { root: PathBuf::new(), local: Tree::HERE, pristine: embedded.clone() }
    }

    /// The dialect to work on when none is named: the first that has a plan here.
    pub(super) fn usual_dialect(&self) -> &'static Dialect {
        Dialect::ALL.iter().copied().find(|it| self.has_plan(it)).unwrap_or(Dialect::DEFAULT)
    }

    /// A dialect's plan.
    pub(super) fn plan(&self, dialect: &'static Dialect) -> Result<Plan> {
        Ok(Plan::of_dialect(self.sources(dialect), dialect)?)
    }

    /// What a dialect's plan must give.
    pub(super) fn golden(&self, dialect: &Dialect) -> Result<Golden> {
        Golden::read(self.sources(dialect), dialect)
    }

    /// The image that a release offers for building a dialect.
    pub(super) fn seed(&self, version: &str, dialect: &Dialect) -> Result<ImageFile> {
        release::seed(&[self.sources(dialect), &self.pristine], version, dialect)
    }

    /// All three stages of a plan, with the project's tools and no seed.
    pub(super) fn pipeline<'a>(&'a self, plan: &'a Plan) -> Pipeline<'a> {
        let sources = self.sources(plan.dialect);
        let tools = if sources.has_folder(TOOLS_FOLDER) { sources } else { &self.pristine };
        Pipeline { carrier: self.sources(Dialect::DEFAULT), ..Pipeline::new(plan, tools) }
    }

    /// The image of our own sources, which the tools are sure to run on.
    pub(super) fn own_image(&self) -> Result<ImageFile> {
        let image = stage0_unmapped(&Plan::of_dialect(&self.pristine, Dialect::DEFAULT)?)?.image;
        Ok(ImageFile { name: "of retro-selfhost".into(), image })
    }

    fn has_plan(&self, dialect: &Dialect) -> bool {
        self.root.join(dialect.plan_file()).exists()
    }

    fn sources(&self, dialect: &Dialect) -> &Tree {
        if self.has_plan(dialect) { &self.local } else { &self.pristine }
    }
}
