//! The dictionary's index always finds what a walk of the chain finds, and stays on where it can.

use fastrand::Rng;
use retro_selfhost::embedded;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::dialect::{Dialect, RETRO_2019, RETRO_2026};
use retro_source::extend::{Guest, extend};
use retro_source::muri;
use retro_source::plan::Plan;
use retro_source::unu;

use crate::language::cases::check_in;
use crate::scratch::Scratch;

const MOST_INSTRUCTIONS_A_TOKEN: u64 = 300;
/// Gives a true flag unless cell 13 points to the kernel's own methods, which follow it.
const IS_ON: &str = "#13 fetch #14 -eq?";

/// Defines, hides and looks up words with so many different `names`.
fn program(random: &mut Rng, names: u32, prefix: &str) -> String {
    // For each open scope, whether it has been revealed.
    let mut scopes = Vec::new();
    let line = |n| {
        let name = format!("w{}", random.u32(..names));
        match (random.u32(..100), scopes.last_mut()) {
            (..55, _) => format!(":{name} (:-n) #{n} ;"),
            (..56, _) => format!(":{prefix}:% drop #{n} class:data ; immediate %x n:put"),
            (..57, _) => format!("#{} !TempStrings", random.u32(16..48)),
            (..61, Some(revealed @ false)) => {
                *revealed = true;
                "---reveal---".into()
            }
            (..68, Some(_)) => {
                scopes.pop();
                "}}".into()
            }
            (..73, _) => {
                scopes.push(false);
                "{{".into()
            }
            (..76, _) => format!("'{name} d:lookup n:zero? n:put d:last drop"),
            _ => format!("&{name} dup &call if n:put sp"),
        }
    };
    (1..4000).map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_program_does_the_same_with_the_index_and_without() {
    let (scratch, mut random) = (Scratch::new(), Rng::with_seed(1));
    let runs = [("2019", "prefix", 10), ("2019", "prefix", 5000), ("2026", "sigil", 300)];
    for (dialect, prefix, names) in runs {
        let code = program(&mut random, names, prefix);
        scratch.code("indexed", &code);
        scratch.code("walked", &format!("@Dictionary drop {code}"));
        let run = |file| scratch.run(&format!("retro --dialect {dialect} {file}")).succeeds();
        assert!(run("indexed") == run("walked"), "in {dialect}, with {names} names");
    }
}

#[test]
fn the_index_is_on_until_a_program_changes_a_header() {
    let reads = "'a_b var {{ :t ; d:last drop ---reveal--- :u ; d:last d:link drop }} \
        'dup d:lookup d:name drop &swap d:lookup-xt drop";
    let table = format!("{reads} {IS_ON} $v d:last d:name store v {IS_ON}\t-1 0");
    check_in("2019", &table);
    check_in("2026", &table);
}

/// Ways to get at the header of `b`, whose neighbours are `a` and `c`, and then to change it.
const CHANGES: [(&str, &str); 6] = [
    ("'b d:lookup d:name", "$a swap store"),
    ("'b d:lookup d:link", "dup fetch fetch swap store"),
    ("'b d:lookup", "dup fetch fetch swap store"),
    ("'b d:lookup", "'dup d:lookup dup d:name swap - + $a swap store"),
    ("'c d:lookup", "fetch dup fetch fetch swap store"),
    ("d:last", "dup fetch fetch swap store"),
];

#[test]
fn a_change_to_a_held_header_is_seen_however_much_later_it_comes() {
    let scratch = Scratch::new();
    let words = ":a #1 ; :b #2 ; :c #3 ;";
    let shown = "{ 'a 'b 'c } [ d:lookup dup [ d:xt fetch call ] if n:put ] a:for-each";
    let many = |line: &str| (0..700).map(|n| line.replace('@', &n.to_string())).collect::<String>();
    for (hold, change) in CHANGES {
        // Only what `d:name` or `d:link` gave is watched whatever else the program asks for.
        let is_entrusted = hold.ends_with("name") || hold.ends_with("link");
        let between = many(if is_entrusted { ":w@ ; d:last drop " } else { ":w@ ; " });
        let code = format!("{words} {hold} {between} {change} {shown} reset");
        scratch.code("indexed", &code);
        scratch.code("walked", &format!("@Dictionary drop {code}"));
        scratch.code("unchanged", &format!("{words} {shown}"));
        let [indexed, walked, unchanged] = ["indexed", "walked", "unchanged"]
            .map(|it| scratch.run(&format!("retro {it}")).succeeds());
        assert!(indexed == walked && indexed != unchanged, "{hold} {change}: {indexed} {walked}");
    }
}

#[test]
fn a_program_may_hold_more_names_than_the_index_can_watch() {
    let names: String = (0..40).map(|n| format!(":a{n} #{n} ; d:last d:name ")).collect();
    check_in("2019", &format!("{names} #39 &drop times $b swap store b0 &a0\t0 0"));
}

#[test]
fn the_words_of_2026_that_use_headers_leave_the_index_on() {
    let uses = ":t (:n-) ; 'a add-description 'b 't d:set-source 'c 't d:set-stack-comment \
        'd 't d:set-astack-comment 'e 't d:set-fstack-comment 'f 't d:set-description \
        :u t ; tail-recurse d:last.xt d:last.class drop-pair d:use-strings d:use-hashes d:rehash \
        &drop &c:put set-hook 't d:describe d:words-missing-details d:words &c:put unhook";
    check_in("2026", &format!("{uses} {IS_ON}\t-1"));
}

fn instructions_a_token(image: &ImageFile, sources: &[Source]) -> u64 {
    let count = |source| unu::extract_script(source, false).unwrap().tokens().count() as u64;
    extend(image, sources, Guest::DEFAULT).unwrap().bundles / sources.iter().map(count).sum::<u64>()
}

fn cost_of_building(dialect: &Dialect) -> u64 {
    let plan = Plan::read(&embedded::TREE, dialect.plan_file()).unwrap();
    let kernel = nga_host::Image::new(muri::assemble(&plan.kernel).unwrap().cells);
    instructions_a_token(&ImageFile::parse("kernel", &kernel.to_bytes()).unwrap(), &plan.extend)
}

#[test]
fn a_token_costs_few_instructions() {
    let line = |n| format!("'Count{n} var :step{n} (:n-n) @Count{n} + dup #9 gt? [ n:dec ] if ;\n");
    let program =
        [Source::new("f", format!("~~~\n{}~~~\n", (0..1000).map(line).collect::<String>()))];
    for dialect in [&RETRO_2019, &RETRO_2026] {
        let image = embedded::image_of(dialect).unwrap();
        let costs = [cost_of_building(dialect), instructions_a_token(&image, &program)];
        println!("{dialect}: {costs:?}");
        assert!(costs.iter().all(|&it| it <= MOST_INSTRUCTIONS_A_TOKEN), "{dialect}: {costs:?}");
    }
}
