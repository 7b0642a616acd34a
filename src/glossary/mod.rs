//! The glossary of each dialect, read from the prose beside each word's code.

mod entry;

use std::cell::LazyCell;
use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use nga_host::{Cell, Image};
use retro_bootstrap::files::tree::SOURCES_FOLDER;
use retro_runtime::internal::{Fact, Glossary, Renames};
use retro_source::Dialect;
use retro_source::Source;
use retro_source::dialect;
use retro_source::dialect::devices::Device;
use retro_source::headers::Header;
use retro_source::plan::Plan;

use crate::embedded;
pub use entry::{Entry, Example, parse};

/// The entries in the sources that a dialect's plan names, in the order of the build.
///
/// A chapter from outside the dialect's own folder is written in the default dialect's names, and
/// its entries are renamed. An entry in the dialect's own folder replaces a shared one of its name.
pub fn entries(dialect: &'static Dialect) -> Result<Vec<Entry>> {
    let classes = classes(&embedded::image_of(dialect)?.image);
    let renames = Renames::of(dialect);
    let (mut shared, mut own) = (Vec::new(), Vec::new());
    for Source { name, bytes } in Plan::of_dialect(&embedded::TREE, dialect)?.sources() {
        let entries = parse(name, &String::from_utf8_lossy(bytes))?;
        if Path::new(name).starts_with(Path::new(SOURCES_FOLDER).join(dialect.folder)) {
            own.extend(entries);
        } else {
            shared.extend(entries.into_iter().filter_map(|entry| renamed(entry, &renames)));
        }
    }
    shared.retain(|entry| own.iter().all(|it| it.name != entry.name));
    let complete = |entry: Entry| Entry {
        class: classes.get(&entry.name).cloned().unwrap_or_default(),
        has_namespace: dialect.has_namespaces,
        ..entry
    };
    Ok(shared.into_iter().chain(own).map(complete).collect())
}

/// The glossary as its device serves it. It is read when it is first asked, for the dialect that
/// has that device.
pub fn for_device() -> Glossary {
    let all = LazyCell::new(|| {
        let has_device =
            |dialect: &&Dialect| dialect.devices.iter().any(|it| it.1 == Device::Glossary);
        let dialect = Dialect::ALL.iter().copied().find(has_device);
        dialect.and_then(|it| entries(it).ok()).unwrap_or_default()
    });
    Box::new(move |name, fact| {
        let entry = all.iter().find(|entry| entry.name == name)?;
        let effect = |effect: &Option<String>| effect.clone().unwrap_or("-".into());
        Some(match fact {
            Fact::DataStack => entry.data.clone(),
            Fact::AddressStack => effect(&entry.address),
            Fact::FloatStack => effect(&entry.float),
            Fact::Description => entry.description.clone(),
        })
    })
}

/// A shared entry in a dialect's own names, unless that dialect hides the word.
fn renamed(entry: Entry, renames: &Renames) -> Option<Entry> {
    let example = |it: &Example| Example { source: renames.in_code(&it.source), ..it.clone() };
    Some(Entry {
        name: renames.new_name(&entry.name)?.into(),
        description: renames.in_prose(&entry.description),
        examples: entry.examples.iter().map(example).collect(),
        ..entry
    })
}

/// The name of each visible word in an image, with the name of its class.
pub fn classes(image: &Image) -> HashMap<String, String> {
    let mut headers = dialect::headers(image.cells());
    // Oldest first, so that the newest word of a name has the last say.
    headers.sort_by_key(|header| header.address);
    let name = |header: &Header| String::from_utf8_lossy(&header.name).into_owned();
    let names: HashMap<Cell, String> = headers.iter().map(|it| (it.xt, name(it))).collect();
    let class = |xt: Cell| names.get(&xt).cloned().unwrap_or_else(|| xt.to_string());
    headers.iter().filter(|it| !it.hidden).map(|it| (name(it), class(it.class))).collect()
}
