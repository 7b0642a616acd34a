//! Large inputs, which are made afresh for each run and are always the same.

use anyhow::{Context, Result};
use fastrand::Rng;
use retro_source::Source;

use crate::programs;

/// What the editor is told to do to [`text`]: change, move, search, undo and print.
pub const EDITS: &str = ",s/words/text/g\n1,100m$\n?100:?p\n,s/some/any/\nu\n,n\nQ\n";

/// A text of numbered lines.
pub fn text(name: &str, lines: usize) -> Source {
    let line = |number: usize| format!("{number}:{}\n", " some words".repeat(number % 8));
    Source::new(name, (0..lines).map(line).collect::<String>())
}

/// The file that the kernels `lines` and `wordcount` read.
pub fn lines() -> Source {
    text("lines.txt", 500)
}

/// A Muri source of so many routines, each of which refers to an earlier one and a later one.
pub fn assembly(routines: usize) -> Source {
    let routine = |index: usize| {
        let (earlier, later) = (index / 2, (index + 7) % routines);
        format!(
            "Routine {index} compares its argument, and goes on elsewhere.\n\n~~~\n\
             : routine-{index}\ni dulieqli   # n same? routine\nd {index}\nr routine-{earlier}\n\
             i cc......\ni liadliju   # n-1\nd -1\nr routine-{later}\ns text {index}\n~~~\n\n"
        )
    };
    Source::new("routines.muri", (0..routines).map(routine).collect::<String>())
}

/// Each module calls the one half as far along, so lookups reach both new words and old ones.
fn modules(template: &str, count: usize) -> String {
    const TOPICS: [&str; 7] = ["queue", "grid", "parser", "net", "cache", "ui", "ledger"];
    let name = |index: usize| format!("{}{}", TOPICS[index % TOPICS.len()], index / TOPICS.len());
    let module = |index: usize| {
        let code = template.replace("THIS", &name(index)).replace("THAT", &name(index / 2));
        code.replace("NUMBER", &index.to_string())
    };
    (0..count).map(module).collect()
}

/// A library for RETRO 12, with eight definitions to a module.
pub fn library(count: usize) -> Result<Source> {
    let template = programs::module("retro")?;
    let code = &template[template.find("~~~").context("module.retro holds no code")?..];
    Ok(Source::new(format!("library-{count}.retro"), format!("~~~\n~~~\n{}", modules(code, count))))
}

/// The same library for RetroForth 9.2.
pub fn library_in_9_2(count: usize) -> Result<Source> {
    let template = programs::module("forth")?;
    let (_title, code) = template.split_once('\n').context("module.forth holds no code")?;
    Ok(Source::new(format!("library-{count}.forth"), modules(code, count)))
}

/// A program of so many random words, which calls them all in turn until it has made `calls` calls.
/// The more words it has, the less there is to gain from compiling any one.
pub fn random_program(words: usize, calls: usize) -> Source {
    let mut random = Rng::with_seed(words as u64);
    let mut code = String::from("'Total var\n'Table d:create #64 allot\n");
    let leaves = words / 2;
    for index in 0..words {
        let mut steps: Vec<_> = (0..random.usize(2..6)).map(|_| random_step(&mut random)).collect();
        if index >= leaves {
            steps.extend((0..2).map(|_| format!("word-{}", random.usize(..leaves))));
            random.shuffle(&mut steps);
        }
        code += &format!(":word-{index} (n-n) {} ;\n", steps.join(" "));
    }
    let all: Vec<_> = (0..words).map(|index| format!("word-{index}")).collect();
    code += &format!(":round (n-n)\n{} ;\n", all.join("\n"));
    code += &format!("#1 #{} &round times n:put sp @Total n:put nl\n", calls.div_ceil(words));
    Source::new(format!("random-{words}.retro"), format!("~~~\n{code}~~~\n"))
}

/// Some code with the stack effect `(n-n)`.
fn random_step(random: &mut Rng) -> String {
    let n = random.u32(3..100);
    match random.u32(..7) {
        0 => format!("#{n} * #1 +"),
        1 => format!("dup #3 shift xor #{n} +"),
        2 => format!("dup n:odd? [ #{n} + ] [ #2 / ] choose"),
        3 => "dup &Total v:inc-by".into(),
        4 => "dup #63 and &Table + dup-pair fetch + swap store".into(),
        5 => format!("#{} [ I + #3 * ] times<with-index>", n % 5),
        _ => format!("[ #{n} mod ] [ n:abs #{n} n:max ] bi +"),
    }
}
