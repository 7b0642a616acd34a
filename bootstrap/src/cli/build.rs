//! The flags that `bootstrap` and `verify` share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use nga_engine::Engine;

use super::arguments;
use super::dialects::Dialects;
use super::project::Project;
use super::report::Style;
use crate::files::tree::Tree;
use crate::stages::pipeline::Pipeline;
use crate::stages::stage::Stage;
use retro_source::Dialect;
use retro_source::plan::Plan;

/// What to build, how far, and how to tell of it.
#[derive(Debug, Args)]
pub struct Build {
    #[command(flatten)]
    pub(super) dialects: Dialects,
    /// Take the sources from this plan, instead of the dialect's in stages/
    #[arg(long, value_name = "FILE", conflicts_with_all = ["kernel", "extend", "all"])]
    plan: Option<PathBuf>,
    /// A Muri source of the kernel, or a folder of them; repeatable
    #[arg(long, value_name = "FILE", conflicts_with = "all")]
    kernel: Vec<PathBuf>,
    /// A source to extend the kernel with, or a folder of them; repeatable
    #[arg(long, value_name = "FILE", requires = "kernel")]
    extend: Vec<PathBuf>,
    /// Stop after this stage [default: stage2, or stage1 for `verify IMAGE`]
    #[arg(long, value_name = "STAGE")]
    pub(super) until: Option<Stage>,
    /// Run stages 1 and 2 on this engine; stage0 always runs on the plain machine
    #[arg(long, value_parser = arguments::engine(), default_value_t)]
    engine: Engine,
    #[command(flatten)]
    pub(super) style: Style,
}

impl Build {
    /// Reads the sources of `dialect`. If none is given, a plan file or the project decides.
    pub(super) fn plan(
        &self,
        project: &Project,
        dialect: Option<&'static Dialect>,
    ) -> Result<Plan> {
        let chosen = dialect.unwrap_or_else(|| project.usual_dialect());
        match &self.plan {
            Some(path) => Ok(Plan::read_as(&Tree::HERE, path, dialect)?),
            None if self.kernel.is_empty() => project.plan(chosen),
            None => Ok(Plan::of_paths(&Tree::HERE, chosen, &self.kernel, &self.extend)?),
        }
    }

    /// Reads the sources of an image that has the look of `dialect`. A flag or a plan file that
    /// names a dialect overrules that.
    pub(super) fn plan_for_image(
        &self,
        project: &Project,
        dialect: &'static Dialect,
    ) -> Result<Plan> {
        self.plan(project, self.dialects.dialect.or(self.plan.is_none().then_some(dialect)))
    }

    /// The paths of a plan's sources, and of the plan file that was named.
    pub(super) fn inputs<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = &'a Path> {
        plan.sources().map(|source| Path::new(&source.name)).chain(self.plan.as_deref())
    }

    /// The pipeline that these flags ask for.
    pub(super) fn pipeline<'a>(&self, project: &'a Project, plan: &'a Plan) -> Pipeline<'a> {
        let until = self.until.unwrap_or(Stage::Stage2);
        Pipeline { until, engine: self.engine, ..project.pipeline(plan) }
    }
}
