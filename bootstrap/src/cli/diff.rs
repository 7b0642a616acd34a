//! `diff`: explains how two images differ.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use retro_analysis::diff::{Diff, Page, Report};

use super::report::ReportFlags;
use super::show;
use super::streams;
use super::verdict::Verdict;
use crate::files::disk;
use crate::records::output;

/// The arguments of `diff`.
#[derive(Debug, Args)]
pub struct Options {
    /// The first image
    a: PathBuf,
    /// The second image
    b: PathBuf,
    /// The map of A [default: an ngaImage.map that fits, beside it or one folder up]
    #[arg(long, value_name = "FILE")]
    map_a: Option<PathBuf>,
    /// The map of B [default: likewise]
    #[arg(long, value_name = "FILE")]
    map_b: Option<PathBuf>,
    #[command(flatten)]
    style: ReportFlags,
    /// Also write a self-contained page, with both memories and the words side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> Result<Verdict> {
    let Options { a: path_a, b: path_b, map_a, map_b, style, html } = options;
    let (a, b) = (disk::stored_cells(path_a)?, disk::stored_cells(path_b)?);
    let maps = [
        disk::map(path_a, |map| a.fits(map), map_a.as_deref())?,
        disk::map(path_b, |map| b.fits(map), map_b.as_deref())?,
    ];
    let (old, new) = (a.listing(maps[0].as_ref()), b.listing(maps[1].as_ref()));
    let diff = Diff::named([a.name(), b.name()], &old, &new);
    if let Some(path) = html {
        output::refuse_to_overwrite(path, [path_a, path_b].into_iter().chain(map_a).chain(map_b))?;
        output::refuse_to_overwrite(path, disk::maps_near(path_a))?;
        output::refuse_to_overwrite(path, disk::maps_near(path_b))?;
        let page = Page { diff: &diff, listings: [&old, &new] };
        output::write_file(path, page.to_string().as_bytes())?;
    }
    let verdict = if diff.equal { Verdict::Equal } else { Verdict::Different };
    if style.json {
        print_json(&diff)?;
    } else if diff.equal {
        show::verdict(verdict, &format!("the images {}", diff.how_equal()))?;
    } else {
        let text = Report { diff: &diff, full: style.full }.to_string();
        let (headline, rest) = text.split_once('\n').unwrap_or_default();
        show::verdict(verdict, &format!("the images differ: {headline}"))?;
        streams::print(rest)?;
    }
    Ok(verdict)
}

/// Prints as it goes, since the text may be many times the size of the images.
fn print_json(diff: &Diff) -> Result<()> {
    let mut printer = BufWriter::with_capacity(1 << 16, Printer);
    serde_json::to_writer_pretty(&mut printer, diff)?;
    writeln!(printer)?;
    Ok(printer.flush()?)
}

/// Standard output, as [`streams::print`] writes to it.
struct Printer;

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        streams::print(bytes).map_err(|error| io::Error::other(format!("{error:#}")))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
