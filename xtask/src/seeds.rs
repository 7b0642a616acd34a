//! Checks that today's sources build from images that are not today's.

use std::path::Path;

use anyhow::{Result, ensure};
use retro_bootstrap::cli;
use retro_bootstrap::cli::GOLDEN_FILE;
use retro_bootstrap::image::file::ImageFile;
use retro_bootstrap::records::release;
use retro_bootstrap::records::sums::Sums;
use retro_bootstrap::source::file::Source;
use retro_bootstrap::source::plan::{PLAN_FILE, Plan};
use retro_bootstrap::source::tree::Tree;
use retro_bootstrap::stages::extend::{Guest, extend};
use retro_bootstrap::stages::pipeline::{Memory, Pipeline, Stage, stage0};
use retro_bootstrap::stages::script::Argument;
use retro_bootstrap::stages::tool::Tool;

use crate::pypi;

/// Compiles words, strings, quotations and a scope, prints, and leaves a value on the stack.
const GUEST_PROGRAM: &str = "~~~
{{ 'Total var ---reveal--- :sum (n-n) #0 !Total dup [ dup &Total v:inc-by n:dec ] times drop @Total ; }}
:greet (s-) 'Hello,_ s:prepend s:put nl ;
#100 sum , 'guest greet #1
~~~
";

/// Every release, and the PyPI image, must lead to the golden hashes.
pub fn check(root: &Path) -> Result<()> {
    let tree = Tree::Folder(root.into());
    for version in release::versions(&tree)? {
        reaches_golden(&tree, &release::image(&[&tree], &version)?)?;
    }
    let foreign = ImageFile::read(&pypi::image(root)?)?;
    let foreign = ImageFile { name: "the PyPI image".into(), ..foreign };
    reaches_golden(&tree, &foreign)?;
    extends_alike(&tree, &foreign)
}

fn reaches_golden(tree: &Tree, seed: &ImageFile) -> Result<()> {
    let plan = &Plan::read(tree, PLAN_FILE)?;
    let (until, memory) = (Stage::Stage2, Memory::DEFAULT);
    let pipeline = Pipeline { plan, tools: tree, seed: Some(seed), until, memory };
    let run = pipeline.run(|_| Ok(()))?.conclusive()?;
    let is_golden =
        !cli::show_difference(&run)? && Sums::of_run(&run) == Sums::read(tree, GOLDEN_FILE)?;
    ensure!(is_golden, "{} does not lead to the golden image", seed.name);
    println!("{} leads to the golden image", seed.name);
    Ok(())
}

/// Runs the script that `retro-extend` runs, on the image that it embeds.
fn extends_alike(tree: &Tree, guest: &ImageFile) -> Result<()> {
    let program = [Source::new("program", GUEST_PROGRAM)];
    let expected = extend(guest, &program, Guest::DEFAULT)?;
    let image = stage0(&Plan::read(tree, PLAN_FILE)?)?.built.image;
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
