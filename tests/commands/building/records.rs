//! `provenance.json` and `ngaImage.map`: true, and the same wherever they are made.

use retro_analysis::Hash;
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

fn records(scratch: &Scratch, flags: &str) -> [Vec<u8>; 2] {
    scratch.run(format!("retro-image bootstrap --out o {flags}").trim_end()).succeeds();
    ["o/provenance.json", "o/ngaImage.map"].map(|file| scratch.read(file))
}

fn dependencies(provenance: &[u8]) -> Vec<Value> {
    let json: Value = serde_json::from_slice(provenance).unwrap();
    json["predicate"]["buildDefinition"]["resolvedDependencies"].as_array().unwrap().clone()
}

#[test]
fn neither_depends_on_the_folder() {
    let (empty, copy) = (Scratch::new(), Scratch::with_sources());
    let expected = records(&empty, "--until stage0");
    let absolute = copy.path("stages/plan.toml").display().to_string();
    let relative = format!("../{}/stages/plan.toml", copy.path(".").file_name().unwrap().display());
    assert!(records(&copy, "--until stage0") == expected);
    for plan in [absolute, relative] {
        assert!(records(&empty, &format!("--until stage0 --plan {plan}")) == expected);
    }
}

#[test]
fn line_ends_change_a_sources_digest_but_not_its_text_hash_or_the_map() {
    let crlf = Scratch::with_sources();
    for file in embedded::TREE.files_in("retro-src").unwrap() {
        crlf.write(&file, String::from_utf8(crlf.read(&file)).unwrap().replace('\n', "\r\n"));
    }
    let [provenance, map] = records(&crlf, "--until stage0");
    let [lf_provenance, lf_map] = records(&Scratch::new(), "--until stage0");
    assert!(map == lf_map);
    for (source, lf) in dependencies(&provenance).iter().zip(dependencies(&lf_provenance)) {
        let file = crlf.read(source["name"].as_str().unwrap());
        assert_eq!(source["digest"]["sha256"], Hash::of(&file).to_string());
        assert_eq!(source["annotations"]["text_sha256"], lf["digest"]["sha256"]);
    }
}

#[test]
fn a_tool_that_had_no_work_is_not_listed() {
    let scratch = Scratch::new();
    scratch.code("k", "d 1");
    scratch.write("seed", image());
    let [provenance, _] = records(&scratch, "--kernel k --seed seed --until stage1");
    let names: Vec<_> = dependencies(&provenance).iter().map(|it| it["name"].clone()).collect();
    assert_eq!(names, ["k", "seed", "tools/unu.retro", "tools/muri.retro"]);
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
