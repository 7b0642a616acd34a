//! `--dialect` and `--all` in the tasks that build.

use retro_analysis::Hash;
use retro_selfhost::embedded;
use retro_source::Dialect;
use retro_source::plan::Plan;
use serde_json::Value;

use crate::scratch::Scratch;

/// A dialect's last source file, and code that defines the word `extra` in it.
fn addition(dialect: &'static Dialect) -> (String, &'static str) {
    let plan = Plan::of_dialect(&embedded::TREE, dialect).unwrap();
    let code = if dialect.extension == "retro" { ":extra #7 ;" } else { ": extra 7 ;" };
    (plan.extend.last().unwrap().name.clone(), code)
}

fn append(scratch: &Scratch, file: &str, code: &str) {
    scratch.write(file, [scratch.read(file), format!("\n~~~\n{code}\n~~~\n").into()].concat());
}

#[test]
fn each_dialect_is_a_fixed_point_whose_files_have_the_golden_hashes() {
    let scratch = Scratch::with_sources();
    let report = scratch.run("retro-image bootstrap --all").succeeds();
    assert!(report.ends_with("\nfixed point: in each dialect, all three stages are identical\n"));
    assert_eq!(report.lines().count(), Dialect::ALL.len() + 2, "no image may need a stand-in");
    for (dialect, row) in Dialect::ALL.iter().zip(report.lines().skip(1)) {
        let hash = format!("{:.8}", Hash::of_image(&embedded::image_of(dialect).unwrap().image));
        let columns: Vec<_> = row.split_whitespace().take(4).collect();
        assert_eq!(columns, [dialect.name, &hash, &hash, &hash]);
        let golden = scratch.path(format!("golden/{}SHA256SUMS", dialect.folder));
        let check = format!("cd {} && sha256sum -c {}", dialect.stages_folder(), golden.display());
        assert_eq!(scratch.shell(&check).succeeds().matches(": OK").count(), 6);
    }
}

#[test]
fn the_first_release_is_a_seed_for_each_and_json_tells_of_each() {
    let scratch = Scratch::new();
    let line = "retro-image bootstrap --all --from-release 0.1.0 --json --out o";
    let json: Value = serde_json::from_str(&scratch.run(line).succeeds()).unwrap();
    assert_eq!(json["result"], "equal");
    for (index, dialect) in Dialect::ALL.iter().enumerate() {
        let report = &json["dialects"][index];
        assert_eq!(report["dialect"], dialect.name);
        assert_eq!(report["stages"][1]["method"], "RETRO tools on release 0.1.0");
        let built = scratch.read(format!("o/{}stage2/ngaImage", dialect.folder));
        assert!(built == embedded::image_of(dialect).unwrap().image.to_bytes());
    }
}

#[test]
fn a_copy_of_one_dialect_needs_no_flag_and_explains_an_edit() {
    for dialect in Dialect::ALL {
        let scratch = Scratch::new();
        scratch.run(&format!("retro-image init . --dialect {dialect}")).succeeds();
        let plans = Dialect::ALL.iter().filter(|it| scratch.path(it.plan_file()).exists());
        assert_eq!(plans.collect::<Vec<_>>(), [dialect]);
        let (plan, folder) = (dialect.plan_file(), dialect.folder);
        let matches =
            format!("reading {plan} (dialect {dialect})\nthe image matches golden/{folder}\n");
        assert_eq!(scratch.run("retro-image verify --until stage1").succeeds(), matches);
        let (file, code) = addition(dialect);
        append(&scratch, &file, code);
        let ran = scratch.run("retro-image verify --until stage0");
        for part in ["1 word added", "extra", &file, &format!("bless{}\n", dialect.flag())] {
            ran.differs(part);
        }
    }
}

#[test]
fn one_dialect_that_fails_does_not_stop_the_others() {
    let scratch = Scratch::with_sources();
    let (broken, others) = Dialect::ALL.split_last().unwrap();
    append(&scratch, &addition(broken).0, "no-such-word");
    let ran = scratch.run("retro-image bootstrap --all --until stage0");
    ran.is_refused(&format!("dialect {broken}: {}:", addition(broken).0));
    ran.is_refused("unknown word `no-such-word`");
    let is_built = |it: &&Dialect| scratch.path(it.stages_folder() + "SHA256SUMS").exists();
    assert!(others.iter().all(is_built) && !is_built(broken));
}

#[test]
fn an_audit_reads_the_dialect_from_the_image() {
    let scratch = Scratch::new();
    for dialect in Dialect::ALL {
        scratch.write("image", embedded::image_of(dialect).unwrap().image.to_bytes());
        let report = scratch.run("retro-image verify image --until stage0").succeeds();
        assert!(report.contains("image matches its sources"), "{report}");
    }
}

#[test]
fn a_dialect_that_is_unknown_or_not_the_plans_is_refused() {
    let scratch = Scratch::new();
    scratch.run("retro-image bootstrap --dialect 12").is_refused("possible values: 2019");
    scratch.write("plan", "kernel = ['k']\ndialect = '12'");
    scratch.run("retro-image bootstrap --plan plan").is_refused("plan:2: there is no dialect `12`");
    scratch.write("plan", "kernel = ['k']\ndialect = '2019'");
    for other in &Dialect::ALL[1..] {
        let ran = scratch.run(&format!("retro-image bootstrap --plan plan --dialect {other}"));
        ran.is_refused(&format!("plan:2: this plan is for dialect 2019, not for {other}"));
    }
}
