//! What a run has found, as Markdown: for the terminal, and for the manual's page.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use retro_bootstrap::records::output;

use crate::markdown::{figure, table};
use crate::targets::Target;

const PAGE: &str = "docs/performance.md";
/// In the page, a section stands between `<!-- bench: NAME -->` and this.
const END: &str = "<!-- end -->";

#[derive(Default)]
pub struct Report {
    /// The name of each section, and its text.
    sections: Vec<(&'static str, String)>,
    /// The figures that no table of their own shows.
    figures: Vec<Vec<String>>,
    targets: Vec<Target>,
}

impl Report {
    /// Adds a section of the page, and prints it at once, since a run is long.
    pub fn section(&mut self, name: &'static str, text: String) {
        println!("{text}");
        self.sections.push((name, text));
    }

    /// Adds a row to the table of single figures.
    pub fn figure(&mut self, name: &str, value: f64) {
        self.figures.push(vec![name.into(), figure(value)]);
    }

    /// Adds a target for what some table already shows.
    pub fn target(&mut self, target: Target) {
        self.targets.push(target);
    }

    /// Adds a single figure that has a target.
    pub fn judged_figure(&mut self, target: Target) {
        self.figure(&target.name, target.measured);
        self.target(target);
    }

    /// Prints the single figures, and then the targets, which are no part of the page.
    pub fn finish(&mut self) {
        self.section("figures", table(&["figure", "measured"], self.figures.clone()));
        let rows = self.targets.iter().map(Target::row).collect();
        println!("{}", table(&["target", "measured", "must", "goal", "reaches"], rows));
    }

    /// Replaces the page's sections with those of this run.
    pub fn publish(&self) -> Result<()> {
        let mut page = fs::read_to_string(PAGE).context(PAGE)?;
        for (name, text) in &self.sections {
            page = with_section(&page, name, text)?;
        }
        output::write_file(Path::new(PAGE), page.as_bytes())?;
        println!("{PAGE} has the figures of this run");
        Ok(())
    }
}

fn with_section(page: &str, name: &str, text: &str) -> Result<String> {
    let start = format!("<!-- bench: {name} -->");
    let (before, rest) =
        page.split_once(&start).with_context(|| format!("{PAGE} lacks {start}"))?;
    let (_old, after) = rest.split_once(END).with_context(|| format!("{start} has no {END}"))?;
    Ok(format!("{before}{start}\n\n{text}\n{END}{after}"))
}
