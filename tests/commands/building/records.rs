//! `provenance.json` and `ngaImage.map`: true, and the same wherever they are made.

use retro_bootstrap::image::hash::Hash;
use retro_selfhost::embedded;
use serde_json::Value;

use crate::scratch::{Scratch, image};

#[test]
fn the_provenance_names_every_input_and_result_by_its_hash() {
    let scratch = Scratch::with_sources();
    scratch.write("stages/seed", image());
    scratch.run("retro-image bootstrap --until stage1 --seed stages/seed").succeeds();
    let json: Value = serde_json::from_slice(&scratch.read("stages/provenance.json")).unwrap();
    assert_eq!(json["_type"], "https://in-toto.io/Statement/v1");
    assert_eq!(json["predicateType"], "https://slsa.dev/provenance/v1");
    let (build, run) = (&json["predicate"]["buildDefinition"], &json["predicate"]["runDetails"]);
    assert_eq!(build["internalParameters"]["format_version"], 1);
    let mut names = Vec::new();
    for list in [&json["subject"], &build["resolvedDependencies"], &run["byproducts"]] {
        for resource in list.as_array().unwrap() {
            let name = resource["name"].as_str().unwrap();
            let folder = if name.starts_with("retro-src/") { "." } else { "stages" };
            let hash = Hash::of(&scratch.read(format!("{folder}/{name}")));
            assert_eq!(resource["digest"]["sha256"], hash.to_string(), "{name}");
            names.push(name);
        }
    }
    let layout = "retro-src/kernel/00-layout.muri";
    for name in ["stage1/ngaImage", layout, "seed", "tools/muri.retro", "ngaImage.map"] {
        assert!(names.contains(&name), "{name}");
    }
}

#[test]
fn neither_depends_on_the_folder_or_the_line_ends() {
    let (embedded_only, crlf) = (Scratch::new(), Scratch::with_sources());
    for file in embedded::TREE.files_in("retro-src").unwrap() {
        crlf.write(&file, String::from_utf8(crlf.read(&file)).unwrap().replace('\n', "\r\n"));
    }
    let build = |scratch: &Scratch, sources: &[&str]| {
        let command = ["retro-image", "bootstrap", "--until", "stage0", "--out", "o"];
        scratch.run_words(&[&command, sources].concat()).succeeds();
        ["o/provenance.json", "o/ngaImage.map"].map(|file| scratch.read(file))
    };
    let expected = build(&embedded_only, &[]);
    let absolute = crlf.path("stages/plan.toml");
    let relative = format!("../{}/stages/plan.toml", crlf.path(".").file_name().unwrap().display());
    assert!(build(&crlf, &[]) == expected);
    assert!(build(&embedded_only, &["--plan", absolute.to_str().unwrap()]) == expected);
    assert!(build(&embedded_only, &["--plan", &relative]) == expected);
}

#[test]
fn json_is_one_document() {
    let scratch = Scratch::new();
    for command in ["bootstrap", "verify"] {
        let text = scratch.run(&format!("retro-image {command} --until stage1 --json")).succeeds();
        let json: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(json["result"], "equal");
        assert_eq!(json["stages"][1]["image"]["sha256"], Hash::of(&image()).to_string());
    }
}
