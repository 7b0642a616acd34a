//! The flags that choose sources, and the doing of one job for each plan that they choose.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use retro_source::Dialect;
use retro_source::plan::Plan;

use super::project::Project;
use super::report::{BuildReport, ReportFlags};
use super::subject::{self, NamedBy, Subject};
use super::verdict::Verdict;
use super::{arguments, side_by_side};
use crate::files::tree::Tree;

/// Which sources to work on.
#[derive(Debug, Default, Args)]
pub struct Selection {
    /// The dialect to work on [default: that of the plan or image that is given, or else 2019]
    #[arg(long, value_parser = arguments::dialect())]
    dialect: Option<&'static Dialect>,
    /// Work on every plan of this folder, side by side
    #[arg(long, conflicts_with = "dialect")]
    pub(super) all: bool,
    /// Take the sources from this plan, instead of the dialect's in stages/
    #[arg(long, value_name = "FILE", conflicts_with_all = ["kernel", "extend", "all"])]
    plan: Option<PathBuf>,
    /// A Muri source of the kernel, or a folder of them; repeatable
    #[arg(long, value_name = "FILE", conflicts_with = "all")]
    kernel: Vec<PathBuf>,
    /// A source to extend the kernel with, or a folder of them; repeatable
    #[arg(long, value_name = "FILE", requires = "kernel")]
    extend: Vec<PathBuf>,
}

impl Selection {
    /// Does a job for each chosen plan. `success` is that of [`side_by_side::run`].
    pub(super) fn each(
        &self,
        project: &Project,
        style: ReportFlags,
        success: impl Fn(&str) -> String,
        job: impl Fn(&Subject, &mut BuildReport) -> Result<Verdict> + Sync,
    ) -> Result<Verdict> {
        if self.all {
            return side_by_side::run(project, style, success, job);
        }
        BuildReport::of(style, |report| {
            let subject = self.one(project, None)?;
            report.begin(&subject)?;
            job(&subject, report)
        })
    }

    /// Reads the one chosen plan. `likely` is the dialect to prefer if nothing names one.
    pub(super) fn one(
        &self,
        project: &Project,
        likely: Option<&'static Dialect>,
    ) -> Result<Subject> {
        if let Some(path) = &self.plan {
            return project.read_named(path, self.dialect);
        }
        if !self.kernel.is_empty() {
            let dialect = self.dialect.or(likely).unwrap_or_else(|| project.usual_dialect());
            return self.listed(project, dialect);
        }
        project.read(&match self.dialect {
            Some(_) => project.choose(self.dialect)?,
            None => project.choose(likely).or_else(|_| project.choose(None))?,
        })
    }

    /// Reads every chosen plan. Without flags, that is each dialect's.
    pub(super) fn several(&self, project: &Project) -> Result<Vec<Subject>> {
        if self.dialect.is_some() || self.plan.is_some() || !self.kernel.is_empty() {
            return Ok(vec![self.one(project, None)?]);
        }
        let plans = if self.all { project.all_plans()? } else { project.usual_plans()? };
        plans.iter().map(|plan| project.read(plan)).collect()
    }

    /// The sources that `--kernel` and `--extend` name.
    fn listed(&self, project: &Project, dialect: &'static Dialect) -> Result<Subject> {
        let plan = Plan::of_paths(&Tree::HERE, dialect, &self.kernel, &self.extend)?;
        let flags = [
            vec!["--dialect".into(), dialect.name.into()],
            subject::repeated("--kernel", &self.kernel),
            subject::repeated("--extend", &self.extend),
        ];
        let golden = project.golden_without_plan(dialect);
        Ok(Subject { plan, named_by: NamedBy::Flags, golden, flags: flags.concat() })
    }
}
