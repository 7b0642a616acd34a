//! `verify`: rebuilds, and compares with an image or with the golden files. It writes nothing.

use anyhow::Result;
use clap::Args;

use super::audit::{self, AuditFlags};
use super::build::BuildFlags;
use super::project::Project;
use super::report::{BuildReport, StageRows};
use super::subject::Subject;
use super::verdict::Verdict;
use super::{explanation, golden, variations};

/// The flags of `verify`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    audit: AuditFlags,
    #[command(flatten)]
    build: BuildFlags,
    /// Also rebuild under another folder, memory size, locale, time zone, umask, file order, engine
    /// and line ends
    #[arg(long)]
    vary: bool,
}

pub fn run(project: &Project, Options { audit, build, vary }: &Options) -> Result<Verdict> {
    if let Some(path) = &audit.image {
        return BuildReport::of(build.style, |report| {
            audit::run(project, path, audit, build, *vary, report)
        });
    }
    let success = |each: &str| format!("{each}, the image matches {}", project.golden_files());
    build.selection.each(project, build.style, success, |subject, report| {
        against_golden(project, subject, build, *vary, report)
    })
}

fn against_golden(
    project: &Project,
    subject: &Subject,
    build: &BuildFlags,
    vary: bool,
    report: &mut BuildReport,
) -> Result<Verdict> {
    let golden = subject.read_golden(project.command)?;
    report.compares_with(&golden.name);
    let pipeline = build.pipeline(project, &subject.plan);
    let run = report.build(&pipeline, "", StageRows::Hidden)?;
    let mut verdict = golden::compare(&golden, &run, report)?;
    if explanation::trouble(report, &run, verdict)? {
        verdict = Verdict::Different;
    } else if verdict == Verdict::Equal {
        report.verdict(verdict, &format!("the image matches {}", golden.name))?;
    } else if run.failure.is_none() && subject.golden.on_disk().is_some() {
        report.say(&format!("\naccept it with: {}\n", subject.advice(project.command, "bless")))?;
    }
    variations::check(vary, &pipeline, &run, verdict, report)
}
