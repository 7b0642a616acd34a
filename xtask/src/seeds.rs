//! Checks that today's sources build from images that are not today's.

use std::path::Path;

use anyhow::{Result, ensure};
use retro_bootstrap::cli::{self, Project};
use retro_bootstrap::files::disk;
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::records::release::Releases;
use retro_bootstrap::stages::script::Argument;
use retro_bootstrap::stages::tool::Tool;
use retro_bootstrap::stages::witness::stage0_unmapped;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::extend::{Guest, extend};
use retro_source::plan::Plan;

use crate::pypi;

/// Compiles words, strings, quotations and a scope, prints, and leaves a value on the stack.
const GUEST_PROGRAM: &str = "~~~
{{ 'Total var ---reveal--- :sum (n-n) #0 !Total dup [ dup &Total v:inc-by n:dec ] times drop @Total ; }}
:greet (s-) 'Hello,_ s:prepend s:put nl ;
#100 sum , 'guest greet #1
~~~
";

/// Every image that can run the tools must lead to every dialect's golden hashes: the golden images
/// themselves, those of each release, and the PyPI image.
pub fn check(root: &Path) -> Result<()> {
    let (tree, project) = (Tree::Folder(root.into()), Project::checkout(root));
    let foreign = disk::image(&pypi::image(root)?)?;
    let foreign = ImageFile { name: "the PyPI image".into(), ..foreign };
    let (mut seeds, releases) = (vec![foreign.clone()], Releases::of(&tree));
    for dialect in Dialect::ALL.iter().filter(|dialect| dialect.runs_tools) {
        seeds.extend(Golden::read(&tree, dialect)?.image);
        for version in releases.versions()? {
            seeds.extend(releases.image(&version, dialect)?);
        }
    }
    for seed in &seeds {
        for dialect in Dialect::ALL {
            let is_golden = cli::check_seed(&project, dialect, seed)?;
            ensure!(is_golden, "{} does not lead to the golden image of {dialect}", seed.name);
        }
        println!("{} leads to the golden image of each dialect", seed.name);
    }
    extends_alike(&tree, &foreign)
}

/// Runs the script that `retro-extend` runs, on the image that it embeds.
fn extends_alike(tree: &Tree, guest: &ImageFile) -> Result<()> {
    let program = [Source::new("program", GUEST_PROGRAM)];
    let expected = extend(guest, &program, Guest::DEFAULT)?;
    let image = stage0_unmapped(&Plan::of_dialect(tree, Dialect::DEFAULT)?)?.image;
    let (host, base) = (ImageFile { name: "our image".into(), image }, guest.to_source());
    let arguments = [Argument::Output, Argument::Input(&base), Argument::Input(&program[0])];
    let outcome = Tool::Extend.script(tree)?.run(&host, &arguments, expected.bundles)?;
    ensure!(
        outcome.product == Some(expected.image.to_bytes()) && outcome.output == expected.output,
        "{}retro-extend and stage0 extend {} differently",
        outcome.errors,
        guest.name
    );
    println!("retro-extend and stage0 extend {} to the same bytes", guest.name);
    Ok(())
}
