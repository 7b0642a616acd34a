//! `verify`: rebuilds, and compares with an image or with `golden/`. It writes nothing.

use anyhow::Result;
use clap::Args;

use super::audit::{self, Audit};
use super::build::Build;
use super::project::Project;
use super::report::{Report, Rows};
use super::verdict::Verdict;
use super::{explanation, golden, variations};
use retro_source::plan::Plan;

/// The flags of `verify`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    audit: Audit,
    #[command(flatten)]
    build: Build,
    /// Also rebuild under another folder, memory size, locale, time zone, umask, file order, engine
    /// and line ends
    #[arg(long)]
    vary: bool,
}

pub fn run(project: &Project, Options { audit, build, vary }: &Options) -> Result<Verdict> {
    let success = "in each dialect, the image matches golden/";
    build.dialects.each(build.style, success, |dialect, report| match &audit.image {
        Some(path) => audit::run(project, path, audit, build, *vary, report),
        None => against_golden(project, &build.plan(project, dialect)?, build, *vary, report),
    })
}

fn against_golden(
    project: &Project,
    plan: &Plan,
    build: &Build,
    vary: bool,
    report: &mut Report,
) -> Result<Verdict> {
    let (golden, pipeline) = (project.golden(plan.dialect)?, build.pipeline(project, plan));
    let run = report.build(&pipeline, "", Rows::Hidden)?;
    let mut verdict = golden::compare(&golden, &run, report)?;
    if explanation::trouble(report, &run, verdict)? {
        verdict = Verdict::Different;
    } else if verdict == Verdict::Equal {
        report.verdict(verdict, &format!("the image matches {}", golden.folder))?;
    } else if run.failure.is_none() {
        report.say(&format!("\naccept it with: cargo xtask bless{}\n", plan.dialect.flag()))?;
    }
    variations::check(vary, &pipeline, &run, verdict, report)
}
