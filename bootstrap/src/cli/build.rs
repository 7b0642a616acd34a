//! The flags that `bootstrap` and `verify` share.

use clap::Args;
use nga_engine::Engine;
use retro_source::plan::Plan;

use super::arguments;
use super::project::Project;
use super::report::ReportFlags;
use super::selection::Selection;
use crate::stages::pipeline::Pipeline;
use crate::stages::stage::Stage;

/// What to build, how far, and how to tell of it.
#[derive(Debug, Args)]
pub struct BuildFlags {
    #[command(flatten)]
    pub(super) selection: Selection,
    /// Stop after this stage [default: stage2, or stage1 for `verify IMAGE`]
    #[arg(long, value_name = "STAGE")]
    pub(super) until: Option<Stage>,
    /// Run stages 1 and 2 on this engine; stage0 always runs on the plain machine
    #[arg(long, value_parser = arguments::engine(), default_value_t)]
    engine: Engine,
    #[command(flatten)]
    pub(super) style: ReportFlags,
}

impl BuildFlags {
    /// The pipeline that these flags ask for.
    pub(super) fn pipeline<'a>(&self, project: &'a Project, plan: &'a Plan) -> Pipeline<'a> {
        let until = self.until.unwrap_or(Stage::Stage2);
        Pipeline { until, engine: self.engine, ..project.pipeline(plan) }
    }
}
