//! Builds the site: the page, and `nga.mjs`.
//!
//! This side says what each dialect is made of. `web/build/site.js` reads those files and bundles.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::stages::tool::Tool;
use retro_source::Dialect;
use retro_source::Source;
use retro_source::plan::Plan;
use serde_json::{Value, json};

use crate::shell;

#[derive(clap::Args)]
pub struct Options {
    /// The folder to write the site to [default: target/web]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(root: &Path, options: &Options) -> Result<()> {
    let out = options.out.clone().unwrap_or_else(|| root.join("target/web"));
    build(root, &out)?;
    println!("the site is in {}; open index.html there", out.display());
    Ok(())
}

/// Writes the site's files to `out`, and leaves anything else in that folder alone.
pub fn build(root: &Path, out: &Path) -> Result<()> {
    let description = tempfile::NamedTempFile::new()?;
    fs::write(&description, describe(&Tree::Folder(root.into()))?.to_string())?;
    let web = root.join("web");
    install_packages(&web)?;
    let mut node = shell::command("node", &web, "build/site.js");
    shell::run(node.arg(path::absolute(out)?).stdin(File::open(&description)?))
}

/// Installs what `package-lock.json` names, unless just that is installed already.
fn install_packages(web: &Path) -> Result<()> {
    let lock = fs::read(web.join("package-lock.json")).context("web/package-lock.json")?;
    let installed = web.join("node_modules/.installed-lock.json");
    if fs::read(&installed).is_ok_and(|it| it == lock) {
        return Ok(());
    }
    shell::run(&mut shell::command("npm", web, "ci --ignore-scripts"))
        .context("the site needs Node.js 20.19 or later, and npm")?;
    Ok(fs::write(installed, lock)?)
}

fn describe(tree: &Tree) -> Result<Value> {
    let script = |tool: Tool| anyhow::Ok(String::from_utf8(tool.script(tree)?.text())?);
    let dialects = Dialect::ALL.iter().map(|dialect| describe_dialect(tree, dialect));
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "tools": { "muri": script(Tool::Muri)?, "extend": script(Tool::Extend)? },
        "dialects": dialects.collect::<Result<Vec<_>>>()?,
    }))
}

fn describe_dialect(tree: &Tree, dialect: &'static Dialect) -> Result<Value> {
    let plan = Plan::of_dialect(tree, dialect)?;
    let names = |sources: &[Source]| sources.iter().map(|it| it.name.clone()).collect::<Vec<_>>();
    let [sums, image, _map] = Golden::files(dialect);
    Ok(json!({
        "name": dialect.name,
        "title": dialect.title,
        "extension": dialect.extension,
        "carrier": (!dialect.runs_tools).then_some(Dialect::DEFAULT.name),
        "kernel": names(&plan.kernel),
        "extend": names(&plan.extend),
        "sums": sums,
        "image": image,
    }))
}
