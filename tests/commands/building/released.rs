//! What users stored with an earlier release still opens. `tests/released/` holds the image, the
//! map and the plan of commit 2183df8, which are format version 1.

use crate::scratch::{Scratch, image};

fn with_released_image() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("ngaImage", include_bytes!("../../released/ngaImage"));
    scratch.write("ngaImage.map", include_bytes!("../../released/ngaImage.map"));
    scratch
}

#[test]
fn its_image_runs_listens_grows_and_builds_ours() {
    let scratch = with_released_image();
    scratch.code("square", ":square dup * ; #12 square n:put");
    assert_eq!(scratch.run("retro -u ngaImage square").succeeds(), "144");
    assert_eq!(scratch.run("retro-extend -o more ngaImage square").succeeds(), "144");
    let ran =
        scratch.run_with_input(&["retro", "-s", "-u", "more"], "drop\n.2 f:put #3 square n:put");
    assert_eq!((ran.status, &*ran.out), (0, "2.0000009"), "{ran:?}");
    scratch.run("retro-image bootstrap --seed ngaImage --until stage1").succeeds();
    assert!(scratch.read("stages/stage1/ngaImage") == image());
}

#[test]
fn its_map_gives_labels_and_lines() {
    let scratch = with_released_image();
    let listing = scratch.run("retro-image inspect ngaImage s:hash --map ngaImage.map").succeeds();
    assert!(listing.contains("retro-src/library/05-index.retro:52"), "{listing}");
    let listing = scratch.run("retro-image inspect ngaImage comma-pair").succeeds();
    assert!(listing.contains("retro-src/kernel/"), "{listing}");
}

#[test]
fn its_plan_builds() {
    let scratch = Scratch::with_sources();
    scratch.write("stages/plan.toml", include_bytes!("../../released/stages/plan.toml"));
    scratch.run("retro-image bootstrap --until stage0").succeeds();
    assert!(scratch.read("stages/stage0/ngaImage") == image());
}
