//! Checks that a version names one image of each dialect, and no other.

use std::path::Path;

use anyhow::{Result, ensure};
use retro_analysis::Hash;
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::release::Releases;
use retro_bootstrap::stages::witness::stage0_unmapped;
use retro_source::Dialect;
use retro_source::plan::Plan;

/// Fails if `version` is that of a release whose images are not those that the sources give.
pub fn check(root: &Path, version: &str) -> Result<()> {
    let tree = Tree::Folder(root.into());
    let releases = Releases::of(&tree);
    if !releases.versions()?.iter().any(|released| released == version) {
        return Ok(());
    }
    for dialect in Dialect::ALL {
        let built = Hash::of_image(&stage0_unmapped(&Plan::of_dialect(&tree, dialect)?)?.image);
        let released = releases.image(version, dialect)?.map(|it| Hash::of_image(&it.image));
        let theirs = released.map_or("no image".into(), |hash| format!("the image {hash:.8}"));
        ensure!(
            released == Some(built),
            "Cargo.toml: release {version} has {theirs} for dialect {dialect}, but the sources give \
             {built:.8}; raise the version, so that it does not name both"
        );
    }
    Ok(())
}
