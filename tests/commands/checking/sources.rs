//! The checker finds nothing in the project's own sources, and the glossary agrees with the code.

use std::collections::BTreeSet;
use std::path::PathBuf;

use nga_host::Image;
use retro_analysis::effects::{Effect, Effects, Verdict};
use retro_bootstrap::stages::tool::TOOLS_FOLDER;
use retro_selfhost::check::{self, Request};
use retro_selfhost::embedded::{self, TREE};
use retro_selfhost::glossary;
use retro_source::plan::Plan;
use retro_source::{Dialect, ImageFile, dialect, muri};

use super::corpus;

/// A dialect's library on its bare kernel, as its plan builds it.
fn library(dialect: &'static Dialect) -> Request {
    let plan = Plan::of_dialect(&TREE, dialect).unwrap();
    let kernel = Image::new(muri::assemble(&plan.kernel).unwrap().cells).to_bytes();
    let files: Vec<PathBuf> = plan.extend.iter().map(|it| it.name.clone().into()).collect();
    Request {
        unsaved: files.iter().cloned().zip(plan.extend.into_iter().map(|it| it.bytes)).collect(),
        image: Some(ImageFile::parse("kernel", &kernel).unwrap()),
        ..Request::new(dialect, files)
    }
}

fn assert_nothing_is_found(requests: impl IntoIterator<Item = Request>) {
    let mut found = String::new();
    for request in requests {
        let checked = check::check(&request).unwrap();
        assert!(checked.files.iter().all(|it| !it.tokens.is_empty()), "{:?}", request.files);
        assert_eq!(checked.warnings, [""; 0]);
        found += &corpus::shown(&checked);
    }
    assert!(found.is_empty(), "{found}");
}

#[test]
fn nothing_is_found_in_the_libraries() {
    assert_nothing_is_found(Dialect::ALL.iter().copied().map(library));
}

#[test]
fn nothing_is_found_in_the_tools() {
    assert_nothing_is_found(corpus::tools());
}

#[test]
fn nothing_is_found_in_the_examples_and_the_benchmark() {
    assert_nothing_is_found([corpus::examples(), corpus::benchmark()].concat());
}

#[test]
fn those_are_all_the_sources() {
    let requests = Dialect::ALL.iter().copied().map(library).chain(corpus::examples());
    let checked: BTreeSet<_> = requests.flat_map(|it| it.files).collect();
    let mut left = TREE.files_in("retro-src").unwrap();
    left.retain(|path| {
        Dialect::ALL.iter().any(|it| path.extension() == Some(it.extension.as_ref()))
    });
    left.retain(|path| !checked.contains(path) && !path.starts_with(TOOLS_FOLDER));
    assert!(left.is_empty(), "{left:?}");
}

/// The entry of a macro tells what the code that it lays down does, so only plain words are held
/// against their own code.
#[test]
fn the_glossary_agrees_with_the_code() {
    let mut wrong = Vec::new();
    for &dialect in Dialect::ALL {
        let image = embedded::image_of(dialect).unwrap().image;
        let (headers, mut effects) =
            (dialect::headers(image.cells()), Effects::of_image(image.cells()));
        let is_plain =
            |class: &str| ["class:word", "class:primitive", ".forth", ".inline"].contains(&class);
        let (entries, mut compared) = (glossary::entries(dialect).unwrap(), 0);
        for entry in entries.iter().filter(|it| is_plain(&it.class)) {
            let header = headers.iter().rfind(|it| !it.hidden && it.name == entry.name.as_bytes());
            let (claim, behaviour) = (check::claim_of_entry(entry), effects.of(header.unwrap().xt));
            let agrees = match behaviour.verdict() {
                _ if !claim.is_definite() || claim.mentions_address_stack => continue,
                Verdict::Known(effect) if !claim.has_alternatives => {
                    let claimed = claim.nearest(effect);
                    let nets = |it: Effect| (it.data.net(), it.float.net());
                    let is_within = effect.data.takes <= claimed.data.takes || behaviour.measures;
                    nets(claimed) == nets(effect) && is_within
                }
                Verdict::Varies if !behaviour.measures => {
                    behaviour.exits.iter().all(|it| claim.admits(it.effect()) || !it.returns)
                }
                _ => continue,
            };
            compared += 1;
            if !agrees {
                wrong.push(format!(
                    "{dialect}: {} ({}) is {}",
                    entry.name,
                    entry.data,
                    behaviour.verdict()
                ));
            }
        }
        assert!(compared * 2 > entries.len(), "{dialect}: only {compared} of {}", entries.len());
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
