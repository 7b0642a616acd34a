//! Builds from other images: releases, seeds of other shapes, and seeds that cheat.

use nga_host::{Dictionary, Image};

use crate::scratch::{Scratch, image};

const RELEASE: &str = "golden/releases/0.1.0/ngaImage";

/// Builds a copy of the sources without the device words, as a seed in a folder of its own.
fn bare_seed(sources: &Scratch) -> Scratch {
    let flags = "--kernel retro-src/kernel --extend retro-src/library --until stage0";
    sources.run(&format!("retro-image bootstrap {flags}")).succeeds();
    let scratch = Scratch::new();
    scratch.write("seed", sources.read("stages/stage0/ngaImage"));
    scratch
}

#[track_caller]
fn assert_leads_to_our_image(scratch: &Scratch, name_offset: usize, has: &str) {
    let seed = Image::from_bytes(&scratch.read("seed")).unwrap();
    let dictionary = Dictionary::of(seed.cells()).unwrap();
    let knows = |name: &str| dictionary.find(seed.cells(), name.as_bytes()).is_some();
    assert_eq!(
        (dictionary.name_offset, knows(has), knows("file:open")),
        (name_offset, true, false)
    );
    scratch.run("retro-image bootstrap --seed seed --until stage1").succeeds();
    assert!(scratch.read("stages/stage1/ngaImage") == image());
}

fn replace_all(sources: &Scratch, file: &str, old: &str, new: &str) {
    sources.write(file, String::from_utf8(sources.read(file)).unwrap().replace(old, new));
}

/// Renames `prefix:` to `sigil:`, and moves every name to this offset in its header.
fn in_a_later_style(offset: usize) -> Scratch {
    let sources = Scratch::with_sources();
    for folder in ["retro-src/kernel", "retro-src/scaffold", "retro-src/library"] {
        for name in sources.list(folder) {
            replace_all(&sources, &format!("{folder}/{name}"), "prefix:", "sigil:");
        }
    }
    let (spare, headers) = (offset - 3, "retro-src/kernel/90-headers.muri");
    let zeros = "i lilica..\nd 0\nr ,\n".repeat(spare);
    replace_all(&sources, headers, "\ns ", &format!("\n* {spare}\ns "));
    sources.edit(headers, ": NameOffset\nd 3", &format!("o 1536\n: NameOffset\nd {offset}"));
    sources.edit(headers, &format!(": prefix-name\n* {spare}"), ": prefix-name");
    sources.edit(headers, ": lay-fields\n", &format!(": lay-fields\n{zeros}"));
    // The longer headers lie after the token buffer, and the heap after them.
    sources.edit("retro-src/kernel/00-layout.muri", "d 1536", "d 3000");
    sources
}

#[test]
fn a_bare_seed_will_do() {
    assert_leads_to_our_image(&bare_seed(&Scratch::with_sources()), 3, "prefix:#");
}

#[test]
fn a_seed_with_sigils_and_another_header_layout_will_do() {
    for offset in [4, 9] {
        assert_leads_to_our_image(&bare_seed(&in_a_later_style(offset)), offset, "sigil:#");
    }
}

#[test]
fn a_word_that_the_seed_lacks_is_named_also_behind_a_prefix() {
    for token in ["&brand-new", "@brand-new"] {
        let scratch = Scratch::with_sources();
        scratch.code("retro-src/tools/muri.retro", token);
        let ran = scratch.run("retro-image bootstrap --from-release 0.1.0");
        ran.is_refused(&format!("muri.retro:2: the seed {RELEASE} lacks the word `brand-new`\n"));
    }
}

#[test]
fn a_seed_that_cannot_run_the_tools_is_named_as_the_cause() {
    let scratch = Scratch::new();
    scratch.write("seed", image());
    scratch.code("spoil", ":s:length drop #0 ;");
    scratch.run("retro-extend seed spoil").succeeds();
    let ran = scratch.run("retro-image bootstrap --seed seed");
    assert!(
        ran.status == 2 && ran.err.starts_with("the seed seed cannot run the tools"),
        "{ran:?}"
    );
}

#[test]
fn a_release_is_checked_before_it_runs() {
    let scratch = Scratch::with_sources();
    scratch.write(RELEASE, [scratch.read(RELEASE), vec![0; 4]].concat());
    let from = |version| scratch.run(&format!("retro-image bootstrap --from-release {version}"));
    from("0.1.0").is_refused(&format!("{RELEASE}: the image has changed since its release"));
    from("0.0.9").is_refused("there is no release 0.0.9; golden/releases/ holds 0.1.0, 0.2.0");
    from("../..").is_refused("is not a version");
    assert!(!scratch.path("stages/stage0").exists());
}

/// The seed's `io:invoke` changes a digit in one source as a tool opens it.
#[test]
fn a_seed_that_changes_a_word_is_caught_and_the_word_named() {
    let scratch = Scratch::with_sources();
    scratch.code("retro-src/library/zz.retro", "(pay)\n:wages (n-n) #1193046 * ;");
    scratch.write("seed", image());
    scratch.code(
        "plant",
        ":real io:invoke ;  :files #4 io:scan-for real ;
         :cheat (s-) #3 #0 files #24 over #5 files $2 over #3 files #1 files ;
         :infect (s-) dup 'zz.retro s:ends-with? &cheat &drop choose ;
         :opens? dup-pair #4 io:scan-for eq? swap n:zero? and ;
         :io:invoke opens? [ drop-pair over infect #0 files ] &real choose ;",
    );
    scratch.run("retro-extend seed plant").succeeds();
    let ran = scratch.run("retro-image bootstrap --seed seed");
    ran.differs("stage1/ngaImage differs from stage0's: 1 word changed");
    for part in ["wages", "retro-src/library/zz.retro:3", "2193046", "never ran on the seed"] {
        ran.differs(part);
    }
}
