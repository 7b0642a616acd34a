//! `diff`: explains how two images differ.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::show;
use super::streams;
use super::verdict::Verdict;
use crate::image::diff::Diff;
use crate::image::diff::page::Page;
use crate::image::file::ImageFile;
use crate::image::listing::Listing;
use crate::image::map::Map;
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
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Also write a self-contained page, with both memories and the words side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> Result<Verdict> {
    let (a, b) = (ImageFile::read_cells(&options.a)?, ImageFile::read_cells(&options.b)?);
    let map_a = Map::find(&options.a, &a.image, options.map_a.as_deref())?;
    let map_b = Map::find(&options.b, &b.image, options.map_b.as_deref())?;
    let (old, new) = (Listing::of(&a.image, map_a.as_ref()), Listing::of(&b.image, map_b.as_ref()));
    let diff = Diff::between(&old, &new);
    if let Some(path) = &options.html {
        let page = Page { diff: &diff, images: [(&a.name, &old), (&b.name, &new)] };
        output::write_file(path, page.to_string().as_bytes())?;
    }
    let verdict = if diff.equal { Verdict::Equal } else { Verdict::Different };
    if options.json {
        print_json(&diff)?;
    } else if diff.equal {
        show::verdict(verdict, "the images are identical")?;
    } else {
        let text = diff.to_string();
        let (summary, rest) = text.split_once('\n').unwrap_or((&text, ""));
        show::verdict(verdict, &format!("the images differ: {summary}"))?;
        if !rest.is_empty() {
            streams::print(format!("{rest}\n"))?;
        }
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
