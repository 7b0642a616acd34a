//! What a build tells: text as it goes, or one JSON document at the end.

use std::fmt::Display;

use anyhow::Result;
use clap::Args;
use retro_analysis::Hash;
use retro_source::Dialect;
use serde::Serialize;
use serde_json::{Value, json};

use super::show::{self, FileRecord, StageRecord};
use super::streams;
use super::subject::{NamedBy, Subject};
use super::verdict::Verdict;
use crate::stages::pipeline::Pipeline;
use crate::stages::run::{Carrier, Run};
use crate::stages::stage::{Built, RanOn, Stage};
use crate::stages::vary::VariationResult;

/// Rises when a field changes its meaning or goes away.
pub const FORMAT_VERSION: u32 = 1;

/// The flags that say how to report.
#[derive(Clone, Copy, Debug, Default, Args)]
pub struct ReportFlags {
    /// Print the result as one JSON document
    #[arg(long)]
    pub json: bool,
    /// Show every difference, however long that is
    #[arg(long)]
    pub full: bool,
}

/// Whether each stage gets a row of text as it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageRows {
    Shown,
    Hidden,
}

/// The findings of one command on one plan.
#[derive(Debug, Default, Serialize)]
pub struct BuildReport {
    #[serde(skip)]
    pub style: ReportFlags,
    /// What waits to be printed, while other plans are being built.
    #[serde(skip)]
    held: Option<Held>,
    format_version: u32,
    result: &'static str,
    dialect: Option<&'static str>,
    /// The plan file, or what stood for one.
    sources: Option<String>,
    compared_with: Option<String>,
    stages: Vec<StageRecord>,
    differences: Vec<Value>,
    variations: Vec<Value>,
    error: Option<String>,
}

#[derive(Debug, Default)]
struct Held {
    text: String,
    warnings: Vec<String>,
    /// Whether the text is more than the one line that says that all is well.
    has_findings: bool,
}

impl BuildReport {
    /// Does a job that reports. With `--json` the document is printed however the job ends.
    pub fn of(
        style: ReportFlags,
        job: impl FnOnce(&mut Self) -> Result<Verdict>,
    ) -> Result<Verdict> {
        let mut report = Self { style, ..Self::default() };
        let result = job(&mut report);
        if style.json {
            report.conclude(&result);
            streams::print(serde_json::to_string_pretty(&report)? + "\n")?;
        }
        result
    }

    /// A report that prints nothing until it is asked to.
    pub fn held(style: ReportFlags) -> Self {
        Self { style, held: Some(Held::default()), ..Self::default() }
    }

    /// Completes the document with how the job ended.
    pub fn conclude(&mut self, result: &Result<Verdict>) {
        (self.format_version, self.result) = (FORMAT_VERSION, result_name(result));
        if let Err(error) = result {
            self.error = Some(format!("{error:#}"));
        }
    }

    /// Says what the job is about.
    pub fn begin(&mut self, subject: &Subject) -> Result<()> {
        let (name, dialect) = (subject.name(), subject.plan.dialect);
        (self.sources, self.dialect) = (Some(name.into()), Some(dialect.name));
        let why =
            if subject.named_by == NamedBy::BuiltIn { ", as this folder has no plan" } else { "" };
        self.note(&format!("reading {name} (dialect {dialect}){why}\n"))
    }

    /// Notes what the build is held against.
    pub fn compares_with(&mut self, name: impl Display) {
        self.compared_with = Some(name.to_string());
    }

    /// What was read, and what it was held against.
    pub fn inputs(&self) -> Option<String> {
        let against = self.compared_with.as_ref().map(|name| format!(", against {name}"));
        Some(self.sources.clone()? + &against.unwrap_or_default())
    }

    /// Runs a pipeline, and notes each stage. `seed` is what to call the pipeline's seed.
    pub fn build(&mut self, pipeline: &Pipeline, seed: &str, rows: StageRows) -> Result<Run> {
        let run = pipeline.run(|built| self.stage(built, method(pipeline, built, seed), rows))?;
        if let Some(Carrier { reason: Some(reason), .. }) = &run.carrier {
            let cause = format!("{reason:#}").lines().next().unwrap_or_default().to_owned();
            self.say(&format!(
                "the tools ran on our own image, as this one cannot run them:\n  {cause}\n"
            ))?;
        }
        Ok(run)
    }

    /// Notes a stage0 that was built apart from its pipeline.
    pub fn witness(&mut self, pipeline: &Pipeline, built: &Built) -> Result<()> {
        self.stage(built, method(pipeline, built, ""), StageRows::Shown)
    }

    fn stage(&mut self, built: &Built, method: String, rows: StageRows) -> Result<()> {
        built.remarks.iter().for_each(|remark| self.warn(remark));
        let [kernel, image] = [&built.kernel, &built.image].map(FileRecord::of);
        let record = StageRecord { stage: built.stage.to_string(), method, kernel, image };
        let row = show::stage(&record, built.time);
        self.stages.push(record);
        if rows == StageRows::Shown && self.held.is_none() { self.say(&row) } else { Ok(()) }
    }

    /// The stages that were built.
    pub fn stages(&self) -> &[StageRecord] {
        &self.stages
    }

    /// Prints text that the document has no use for.
    pub fn say(&mut self, text: &str) -> Result<()> {
        self.print(text, true)
    }

    /// Prints text that is no finding.
    pub fn note(&mut self, text: &str) -> Result<()> {
        self.print(text, false)
    }

    /// Prints a conclusion, and passes the verdict on.
    pub fn verdict(&mut self, verdict: Verdict, text: &str) -> Result<Verdict> {
        self.print(&show::conclusion(verdict, text), verdict != Verdict::Equal)?;
        Ok(verdict)
    }

    fn print(&mut self, text: &str, is_finding: bool) -> Result<()> {
        match &mut self.held {
            _ if self.style.json => {}
            Some(held) => {
                held.text += text;
                held.has_findings |= is_finding;
            }
            None => streams::print(text)?,
        }
        Ok(())
    }

    /// Writes a line to standard error.
    pub fn warn(&mut self, message: impl Display) {
        match &mut self.held {
            Some(held) => held.warnings.push(format!("{message:#}")),
            None => streams::report(message),
        }
    }

    /// Notes and reports what stopped a run whose verdict was settled already.
    pub fn failure(&mut self, run: &Run) {
        if let Some(error) = &run.failure {
            self.error = Some(format!("{error:#}"));
            self.warn(error);
        }
    }

    /// Adds an entry to the document's `differences`.
    pub fn difference(&mut self, entry: Value) {
        self.differences.push(entry);
    }

    /// Reports a file whose hash is not the listed one, where there is no image to explain it by.
    pub fn changed_hash(
        &mut self,
        golden: &str,
        file: &str,
        old: Option<Hash>,
        new: Hash,
    ) -> Result<()> {
        let summary = format!("{file} differs from {golden}");
        self.difference(json!({ "summary": summary, "old": old, "new": new, "diff": null }));
        self.say(&show::changed_hash(file, old, new))
    }

    /// Notes a variation and prints its row.
    pub fn variation(&mut self, name: &str, effect: &VariationResult) -> Result<()> {
        let (result, error) = match effect {
            VariationResult::None => ("equal", None),
            VariationResult::Changed(_) => ("different", None),
            VariationResult::Failed(cause) => ("error", Some(cause)),
        };
        self.variations.push(json!({ "name": name, "result": result, "error": error }));
        self.say(&format!("  {name:<18} {result}\n"))
    }

    /// Whether text is held that says more than that all is well.
    pub fn has_findings(&self) -> bool {
        self.held.as_ref().is_some_and(|held| held.has_findings)
    }

    /// Prints the text that was held.
    pub fn release_text(&self) -> Result<()> {
        self.held.iter().try_for_each(|held| streams::print(&held.text))
    }

    /// Writes the warnings that were held.
    pub fn release_warnings(&self) {
        self.held.iter().flat_map(|held| &held.warnings).for_each(streams::report);
    }
}

/// What a document calls the end of a job.
pub fn result_name(result: &Result<Verdict>) -> &'static str {
    match result {
        Ok(Verdict::Equal) => "equal",
        Ok(Verdict::Different) => "different",
        Err(_) => "error",
    }
}

/// How a stage is built, in a few words.
fn method(pipeline: &Pipeline, built: &Built, seed: &str) -> String {
    let before = if built.stage == Stage::Stage2 { Stage::Stage1 } else { Stage::Stage0 };
    match built.ran_on {
        RanOn::Nothing => "Rust muri, host extend".into(),
        RanOn::Seed => format!("RETRO tools on {seed}"),
        RanOn::Own => format!("RETRO tools on {before}"),
        RanOn::Carrier if pipeline.plan.dialect.runs_tools => {
            format!("RETRO tools on our {before}")
        }
        RanOn::Carrier => format!("RETRO tools on {}'s {before}", Dialect::DEFAULT),
    }
}
