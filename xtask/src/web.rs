//! Builds the site: the page, and `nga.mjs`.
//!
//! This side describes each dialect, and says what it is made of. `web/build/site.js` reads those
//! files and bundles.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};
use nga_host::{Cell, address};
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::stages::tool::Tool;
use retro_source::dialect::Mark;
use retro_source::dialect::devices::Device;
use retro_source::dialect::habits::{Encoding, Entry, Feeding, Leftovers};
use retro_source::plan::Plan;
use retro_source::{Dialect, Source};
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
    let dialects = Dialect::ALL.iter().map(|dialect| describe_build(tree, dialect));
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "tools": { "muri": script(Tool::Muri)?, "extend": script(Tool::Extend)? },
        "dialects": dialects.collect::<Result<Vec<_>>>()?,
    }))
}

fn describe_build(tree: &Tree, dialect: &'static Dialect) -> Result<Value> {
    let plan = Plan::of_dialect(tree, dialect)?;
    let names = |sources: &[Source]| sources.iter().map(|it| it.name.clone()).collect::<Vec<_>>();
    let [sums, image, _map] = Golden::files(dialect);
    Ok(json!({
        "dialect": describe_dialect(dialect),
        "carrier": (!dialect.runs_tools).then_some(Dialect::DEFAULT.name),
        "kernel": names(&plan.kernel),
        "extend": names(&plan.extend),
        "sums": sums,
        "image": image,
    }))
}

/// All that the second machine knows of a dialect. `web/src/session/dialects.ts` gives the shape.
fn describe_dialect(dialect: &Dialect) -> Value {
    let headers = dialect.headers;
    json!({
        "name": dialect.name,
        "title": dialect.title,
        "extension": dialect.extension,
        "mark": match dialect.mark {
            Mark::None => Value::Null,
            Mark::Version(value) => json!({ "cell": address::VERSION, "value": value }),
            Mark::Xt { cell, word } => json!({ "cell": cell, "word": word }),
        },
        "feeding": match dialect.feeding {
            Feeding::Tokens => "tokens",
            Feeding::Lines => "lines",
        },
        "readerFlag": dialect.own_reader.map(|reader| reader.waiting_flag),
        "isFenced": dialect.has_fences,
        "unknownWordIsError": dialect.unknown_word_fails,
        "hooksNotFound": dialect.hooks_not_found,
        "hasNumberPrefix": dialect.has_sigils,
        "encoding": match dialect.encoding {
            Encoding::Bytes => "bytes",
            Encoding::CodePoints => "code points",
        },
        "leftovers": match dialect.leftovers {
            Leftovers::Warned => "warned",
            Leftovers::Printed => "printed",
            Leftovers::Ignored => "ignored",
        },
        "followsInterpret": dialect.entry == Entry::Newest,
        "loadHook": dialect.load_hook,
        "heapAdvice": dialect.heap_advice,
        "headers": {
            "link": headers.link,
            "name": headers.name,
            "isPacked": dialect.style.keeps_headers_apart(),
        },
        "slots": dialect.devices.iter().copied().map(describe_slot).collect::<Vec<_>>(),
    })
}

fn describe_slot((version, device): (Cell, Device)) -> Value {
    let (name, variant) = match device {
        Device::Keyboard { renames_delete } => {
            ("keyboard", Some(("renamesDelete", renames_delete)))
        }
        Device::Floats { tangent_first } => ("floats", Some(("tangentFirst", tangent_first))),
        Device::Files { marks_end } => ("files", Some(("marksEnd", marks_end))),
        Device::Unix { executes } => ("unix", Some(("executes", executes))),
        Device::Output => ("output", None),
        Device::Blocks => ("blocks", None),
        Device::Gopher => ("gopher", None),
        Device::Clock => ("clock", None),
        Device::Sockets => ("sockets", None),
        Device::Scripting => ("scripting", None),
        Device::Random => ("random", None),
        Device::Terminal => ("terminal", None),
        Device::Image => ("image", None),
        Device::ErrorHandlers => ("error handlers", None),
        Device::Folders => ("folders", None),
        Device::Listener => ("listener", None),
        Device::Notices => ("notices", None),
        Device::Glossary => ("glossary", None),
        Device::Cores => ("cores", None),
        Device::Unsigned => ("unsigned", None),
    };
    let mut slot = json!({ "device": name, "type": device.kind(), "version": version });
    if let Some((field, value)) = variant {
        slot[field] = value.into();
    }
    slot
}
