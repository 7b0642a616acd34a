//! What `bootstrap` and `verify` tell: text as they go, or one JSON document at the end.

use anyhow::{Result, anyhow};
use nga_host::Image;
use serde::Serialize;
use serde_json::{Value, json};

use super::streams;
use super::{Verdict, show};
use crate::image::diff::Diff;
use crate::image::hash::Hash;
use crate::image::listing::Listing;
use crate::stages::pipeline::{Built, Run, Stage};
use crate::stages::vary::Effect;

/// Rises when a field changes its meaning or goes away.
const FORMAT_VERSION: u32 = 1;

/// The findings of one command.
#[derive(Debug, Default, Serialize)]
pub struct Report {
    #[serde(skip)]
    is_json: bool,
    format_version: u32,
    result: &'static str,
    stages: Vec<Value>,
    differences: Vec<Value>,
    variations: Vec<Value>,
    error: Option<String>,
}

impl Report {
    /// Does a job that reports. With `is_json` the document is printed however the job ends.
    pub fn of(is_json: bool, job: impl FnOnce(&mut Self) -> Result<Verdict>) -> Result<Verdict> {
        let mut report = Self { is_json, format_version: FORMAT_VERSION, ..Self::default() };
        let result = job(&mut report);
        if is_json {
            report.result = match &result {
                Ok(Verdict::Equal) => "equal",
                Ok(Verdict::Different) => "different",
                Err(error) => {
                    report.error = Some(format!("{error:#}"));
                    "error"
                }
            };
            streams::print(serde_json::to_string_pretty(&report)? + "\n")?;
        }
        result
    }

    /// Prints text that the document has no use for.
    pub fn say(&self, text: &str) -> Result<()> {
        if self.is_json { Ok(()) } else { streams::print(text) }
    }

    /// Prints a conclusion, and passes the verdict on.
    pub fn verdict(&self, verdict: Verdict, text: &str) -> Result<Verdict> {
        if self.is_json { Ok(verdict) } else { show::verdict(verdict, text) }
    }

    /// Notes a stage and prints its row. `seed` is what stage1's tools run on.
    pub fn stage(&mut self, built: &Built, seed: &str) -> Result<()> {
        self.record(built, seed);
        self.say(&show::stage(built, &method(built.stage, seed)))
    }

    /// Notes a stage without a row, and passes its remarks on.
    pub fn record(&mut self, built: &Built, seed: &str) {
        built.remarks.iter().for_each(streams::report);
        self.stages.push(json!({
            "stage": built.stage.to_string(),
            "method": method(built.stage, seed),
            "kernel": file(&built.kernel),
            "image": file(&built.image),
        }));
    }

    /// Notes a variation and prints its row.
    pub fn variation(&mut self, name: &str, effect: &Effect) -> Result<()> {
        let (result, error) = match effect {
            Effect::None => ("equal", None),
            Effect::Changed(_) => ("different", None),
            Effect::Failed(cause) => ("error", Some(cause)),
        };
        self.variations.push(json!({ "name": name, "result": result, "error": error }));
        self.say(&format!("  {name:<18} {result}\n"))
    }

    /// Reports a file whose hash is not the listed one, where there is no image to explain it by.
    pub fn changed_hash(&mut self, file: &str, old: Option<Hash>, new: Hash) -> Result<()> {
        let summary = format!("{file} differs from golden/");
        self.differences.push(json!({ "summary": summary, "old": old, "new": new, "diff": null }));
        self.say(&show::changed_hash(file, old, new))
    }

    /// Explains how a file differs from `expected`, which stage0 of the run made.
    pub fn against_stage0(
        &mut self,
        heading: &str,
        run: &Run,
        expected: &Image,
        actual: &Image,
    ) -> Result<Verdict> {
        self.difference(heading, &Listing::of(expected, Some(&run.map)), &Listing::of(actual, None))
    }

    /// Explains by word and line how two images differ.
    pub fn difference(&mut self, heading: &str, old: &Listing, new: &Listing) -> Result<Verdict> {
        let diff = Diff::between(old, new);
        let text = format!("{heading}: {diff}\n");
        let (summary, words) = text.split_once('\n').unwrap_or_default();
        let (old, new) = (&diff.a.sha256, &diff.b.sha256);
        self.differences.push(json!({ "summary": summary, "old": old, "new": new, "diff": diff }));
        self.verdict(Verdict::Different, summary)?;
        self.say(words)?;
        Ok(Verdict::Different)
    }

    /// Explains how the stages differ, and tells whether they do.
    pub fn disagreement(&mut self, run: &Run) -> Result<bool> {
        let Some(it) = &run.difference else { return Ok(false) };
        self.verdict(Verdict::Different, "the stages disagree")?;
        let heading = format!("{} differs from stage0's", it.actual.name);
        self.against_stage0(&heading, run, &it.expected, &it.actual.image)?;
        self.aftermath(run);
        Ok(true)
    }

    /// As [`Self::disagreement`], for a run whose stage0 has a verdict already. A stage that could
    /// not be built is an error, unless some difference has settled the matter.
    pub fn trouble(&mut self, run: &Run, verdict: Verdict) -> Result<bool> {
        match (&run.difference, &run.failure, verdict) {
            (Some(_), ..) => return self.disagreement(run),
            (_, Some(error), Verdict::Equal) => return Err(anyhow!("{error:#}")),
            _ => self.aftermath(run),
        }
        Ok(false)
    }

    fn aftermath(&mut self, run: &Run) {
        self.error = run.failure.as_ref().map(|error| format!("{error:#}"));
        self.error.iter().for_each(streams::report);
    }
}

fn method(stage: Stage, seed: &str) -> String {
    match stage {
        Stage::Stage0 => "Rust muri, host extend".into(),
        Stage::Stage1 => format!("RETRO tools on {seed}"),
        Stage::Stage2 => "RETRO tools on stage1".into(),
    }
}

fn file(image: &Image) -> Value {
    json!({ "sha256": Hash::of(&image.to_bytes()), "cells": image.cells().len() })
}
