//! A plan's finishing script.

use insta::assert_snapshot;
use retro_analysis::Hash;
use serde_json::Value;

use super::tree::steady;
use crate::scratch::Scratch;

const FINISH: &str = "\n[finish]\nfolder = '../extras'\nscript = 'save.retro'\n";
const SAVE: &str = "'../elsewhere/shipped image:save";

/// Our sources of a dialect, with a finishing script and more of its `keys`.
fn finished_by(plan: &str, keys: &str, code: &str) -> Scratch {
    let scratch = Scratch::with_sources();
    let up = "../".repeat(plan.matches('/').count());
    let finish = FINISH.replace("../", &up) + keys;
    scratch.write(plan, [scratch.read(plan), finish.into()].concat());
    scratch.code("extras/save.retro", code);
    scratch
}

#[test]
fn what_it_saves_is_the_image_of_every_stage_as_under_retro() {
    let code = format!(
        "'loading s:put nl 'parts/twice.retro include\n'cube library:load\n\
         script:name 'NAME s:const {SAVE} :late ;"
    );
    let scratch = finished_by("stages/2026/plan.toml", "", &code);
    scratch
        .write("extras/parts/twice.retro", "Prose.\r\n~~~\r\n:twice #2 * &twice drop ;\r\n~~~\r\n");
    scratch.code("extras/library/cube.retro", ":cube dup dup * * ;");
    let ran = scratch.run("retro-image bootstrap --dialect 2026 --out o");
    assert_eq!((ran.status, &*ran.err), (0, "loading\n"), "{ran:?}");
    assert!(
        ran.out.contains("stage2  RETRO tools on stage1") && !scratch.path("elsewhere").exists()
    );

    let by_hand = "mkdir elsewhere && cd extras && retro -u ../golden/2026/ngaImage -f save.retro";
    scratch.shell(by_hand).succeeds();
    assert!(scratch.read("o/stage2/ngaImage") == scratch.read("elsewhere/shipped"));

    let word = scratch.run("retro-image inspect o/stage2/ngaImage twice").succeeds();
    assert!(word.starts_with("twice   extras/parts/twice.retro:3\n"), "{word}");
    assert!(word.contains("  twice\n"), "the map must know an address from a number: {word}");
    let json: Value = serde_json::from_slice(&scratch.read("o/provenance.json")).unwrap();
    let inputs = json["predicate"]["buildDefinition"]["resolvedDependencies"].as_array().unwrap();
    for file in ["extras/save.retro", "extras/parts/twice.retro", "extras/library/cube.retro"] {
        let input = inputs.iter().find(|it| it["name"] == file).expect(file);
        assert_eq!(input["digest"]["sha256"], Hash::of(&scratch.read(file)).to_string());
    }
}

#[test]
fn it_finds_the_devices_that_the_plan_lists_and_none_of_the_users_environment() {
    let code = format!(
        "io:enumerate [ I io:query nip n:put sp ] times<with-index>\n\
         'PATH here unix:getenv here s:length n:put {SAVE}"
    );
    let scratch = finished_by("stages/plan.toml", "devices = [0, 1, 4, 1000, 2, 9, 8]", &code);
    let ran = scratch.run("retro-image bootstrap --until stage0");
    assert_eq!((ran.status, &*ran.err), (0, "0 1 4 1000 2 9 8 0\n"));
}

#[test]
fn what_would_make_the_image_depend_on_more_than_its_sources_is_an_error_with_its_place() {
    let scratch = Scratch::new();
    // The kernel is the finished image itself, which spares building that for each case.
    let cells = retro_selfhost::embedded::image().unwrap().image;
    let lines: Vec<_> = cells.cells().iter().map(|cell| format!("d {cell}")).collect();
    scratch.code("stages/whole.muri", &lines.join("\n"));
    scratch.write("stages/plan.toml", format!("kernel = ['whole.muri']{FINISH}fuel = 1_000_000"));
    scratch.code("secret", "");
    scratch.code("extras/inner", "\nunix:time");
    scratch.shell("ln -s ../secret extras/link").succeeds();
    let outcome = |code: &str| {
        scratch.code("extras/save.retro", code);
        let ran = scratch.run("retro-image bootstrap --until stage0");
        assert_eq!(ran.status, 2, "{ran:?}");
        format!("{code}\n{}", steady(&ran).split_once("--- stderr\n").unwrap().1)
    };
    let outcomes = [
        "'../secret include",
        "'link file:R file:open",
        "'new file:W file:open",
        "'started s:put 'inner include",
        "n:random",
        "here 'localhost #70 '/ gopher:get",
        "'true unix:system",
        "'x image:save no-such-word",
        "'x image:save #3 unix:exit",
        "[ TRUE ] while",
        "#1 drop",
    ];
    assert_snapshot!(outcomes.map(outcome).join("\n"));
    assert!(!scratch.path("stages/stage0").exists() && !scratch.path("extras/new").exists());

    let fault = |keys: &str| {
        scratch.write("stages/plan.toml", format!("kernel = ['whole.muri']\n[finish]\n{keys}"));
        scratch.run("retro-image bootstrap --until stage0").err
    };
    let faults = [
        "folder = '../extras'\nscript = 'save.retro'\ndevices = [0, 77]",
        "folder = '../extras'\nscript = '../secret'",
        "script = 'missing'",
        "folder = 'missing'\nscript = 'save.retro'",
        "folder = '../extras'",
        "script = 'save.retro'\ngolden = 'here'",
    ];
    assert_snapshot!("a_faulty_finish_table", faults.map(fault).concat());
}

#[test]
fn a_fault_of_the_tools_is_not_hidden_by_the_script() {
    // The script saves an image without the word that the faulty tool has spoiled.
    let code = format!("#0 &Spoiled store {SAVE}");
    let scratch = finished_by("stages/plan.toml", "", &code);
    scratch.code("retro-src/devices/zz.retro", "#123456 'Spoiled var<n>");
    let spoil = "@nga:Memory 'Spoiled guest:xt + v:off ";
    scratch.edit("retro-src/tools/extend.retro", ":save (s-) ", &format!(":save (s-) {spoil}"));
    let ran = scratch.run("retro-image bootstrap --until stage1 --engine plain");
    ran.differs("stage1/unfinished image differs from stage0's");
}
