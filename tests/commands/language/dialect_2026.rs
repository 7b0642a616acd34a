//! The words of the 2026 dialect: its own, and those that it shares with 2019.

use std::collections::{BTreeSet, HashMap};
use std::net::TcpListener;

use retro_selfhost::embedded;

use crate::language::cases::{check_classes, check_in, rows, words};
use crate::scratch::{Ran, Scratch};

const WORDS: &str = include_str!("../../cases/2026/words.tsv");
const LANGUAGE: &str = include_str!("../../cases/2026/language.tsv");
const CORRECTED: &str = include_str!("../../cases/2026/corrected.tsv");
const LIBRARY: &str = include_str!("../../cases/2026/library.tsv");

/// The words that we add to those.
const OUR_OWN: [&str; 2] = ["file:slurp/text", "file:spew/text"];

const WORDS_OF_2019: &str = include_str!("../../cases/words.tsv");
const TABLES_OF_2019: [&str; 4] = [
    include_str!("../../cases/language.tsv"),
    include_str!("../../cases/corrected.tsv"),
    include_str!("../../cases/library.tsv"),
    include_str!("../../cases/devices.tsv"),
];
/// The parts of those tables, and the text in their rows, that rest on what 2026 has changed.
const CHANGED_PARTS: [&str; 2] = ["// bytes above 127", "// names given as strings"];
const CHANGED: [&str; 9] = [
    "n:MAX",
    "n:MIN",
    "e:NAN e:INF",
    "STRINGS",
    "s:DIGITS",
    "a:middle",
    "'Own s,",
    "R file:read R file:read",
    "s:empty swap -",
];

/// A server and its client in one program. Each line prints what its last word leaves.
const SOCKETS: &str = "
    :show dump-stack reset nl ;
    'B d:create #99 allot
    B '127.0.0.1 socket:gethostbyname B s:put nl
    socket:create 'SERVER const  #1 socket:operation 'CLIENT const
    'PORT SERVER socket:bind #1 SERVER socket:listen show
    '127.0.0.1 'PORT socket:configure CLIENT socket:connect show
    SERVER socket:accept swap 'PEER const show
    'λ CLIENT socket:send show
    B #9 PEER socket:recv B fetch show
    CLIENT socket:close B #9 PEER socket:recv show";

/// Uses of the words whose device no host of ours has, and what that device is called.
const ABSENT: [(&str, &str); 11] = [
    ("#8 mem:alloc", "memory allocator"),
    ("#8 mem:free", "memory allocator"),
    ("#8 #1 mem:store", "memory allocator"),
    ("#8 mem:fetch", "memory allocator"),
    ("#8 #16 mem:resize", "memory allocator"),
    ("#8 mem:fetch-double", "memory allocator"),
    ("#8 #1 #2 mem:store-double", "memory allocator"),
    ("'x #0 ffi:operation", "foreign function"),
    ("'x ffi:open", "foreign function"),
    ("'x #0 ffi:map-sym", "foreign function"),
    ("#0 ffi:invoke", "foreign function"),
];

const TERMINAL: &str = "ioctl:save-state ioctl:set-cbreak ioctl:set-lbreak ioctl:restore-state #1";
const LISTENER: &str = "banner listen 'after s:put";

fn run(code: &str, input: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("case.retro", code);
    scratch.run_with_input(&["retro", "--dialect", "2026", "case.retro"], input)
}

/// A port on the loopback address that nothing listens on.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// Each name of 2019 that the image's own table renames, with its name in 2026.
pub fn renames() -> HashMap<String, String> {
    let table = embedded::TREE.read("retro-src/2026/renames.retro").unwrap();
    let row = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [old, new, "rx:rename"] if !new.starts_with("=rx:") => {
            Some((old[1..].into(), new[1..].into()))
        }
        _ => None,
    };
    String::from_utf8(table.bytes).unwrap().lines().filter_map(row).collect()
}

/// The rows of 2019 that must hold in 2026 too, in its names.
fn shared_rows() -> String {
    let renames = renames();
    let names = |list| words(list).into_iter().map(|(name, _)| name).collect::<BTreeSet<_>>();
    let mut gone = &names(WORDS_OF_2019) - &names(WORDS);
    gone.retain(|&name| !renames.contains_key(name));
    let is_gone =
        |token: &str| token.starts_with('"') || gone.contains(token.trim_start_matches('&'));
    let rename = |token: &str| {
        let name = token.trim_start_matches(['&', '\'']);
        let renamed = renames.get(name).map(|new| token.replace(name, new));
        renamed.unwrap_or_else(|| token.replace("prefix:", "sigil:"))
    };
    let (mut table, mut part) = (String::new(), "");
    for row in TABLES_OF_2019.iter().flat_map(|table| table.lines()) {
        let Some((source, expected)) = row.split_once('\t') else {
            part = row;
            continue;
        };
        let has_changed = CHANGED_PARTS.iter().any(|it| part.starts_with(it))
            || CHANGED.iter().any(|it| source.contains(it));
        if !has_changed && !source.split(' ').any(is_gone) {
            let source: Vec<_> = source.split(' ').map(rename).collect();
            table += &format!("{}\t{expected}\n", source.join(" "));
        }
    }
    table
}

#[test]
fn the_language() {
    check_in("2026", LANGUAGE);
}

#[test]
fn what_other_releases_get_wrong() {
    check_in("2026", CORRECTED);
}

#[test]
fn the_library_at_its_edges() {
    check_in("2026", LIBRARY);
}

#[test]
fn the_shared_words_do_what_they_do_in_2019() {
    let table = shared_rows();
    assert!(table.lines().count() > 300, "{table}");
    check_in("2026", &table);
}

#[test]
fn every_word_is_there_with_its_class() {
    check_classes("2026", WORDS);
}

#[test]
fn there_is_no_other_word_and_none_twice() {
    let listed = run("d:words", "").succeeds();
    let mut found: Vec<_> = listed.split_whitespace().collect();
    let renames = renames();
    let mut wanted: Vec<_> = words(WORDS).into_iter().map(|(name, _)| name).collect();
    wanted.extend(renames.keys().map(String::as_str).chain(OUR_OWN));
    found.sort_unstable();
    wanted.sort_unstable();
    assert_eq!(found, wanted);
}

#[test]
fn a_renamed_word_answers_to_both_names_and_is_known_by_the_new_one() {
    let is = ":fields d:lookup [ d:xt fetch ] [ d:class fetch ] bi ; \
        :same? fields rot fields rot eq? n:put eq? n:put ;";
    let row = |(old, new): (&String, &String)| {
        format!("'{old} '{new} same? '{old} d:lookup d:xt fetch d:lookup-xt d:name s:put nl\n")
    };
    let renames = renames();
    let out = run(&format!("{is}\n{}", renames.iter().map(row).collect::<String>()), "").succeeds();
    assert_eq!(out, renames.values().map(|new| format!("-1-1{new}\n")).collect::<String>());
}

#[test]
fn a_program_that_mixes_old_names_with_new_runs_as_2026() {
    let scratch = Scratch::new();
    scratch.code("mixed", "'a=b $= s:split 'Left var-n n:inc @Left s:put s:put");
    assert_eq!(scratch.run("retro mixed").succeeds(), "ab");
}

#[test]
fn a_name_beyond_ascii_works_wherever_it_is_defined() {
    let scratch = Scratch::with_sources();
    let append = |file: &str, code: &str| {
        let file = format!("retro-src/{file}.retro");
        scratch.write(&file, [scratch.read(&file), format!("~~~\n{code}\n~~~\n").into()].concat());
    };
    append("scaffold/00-searches", ":λ (-n) #1 ; λ drop");
    append("library/10-numbers", ":größe (-n) λ #1 + ;");
    append("library/35-strings", ":gruß (-s) 'süß→ ;");
    let newest = ": newest-header";
    let in_kernel = format!("D größe→𝟚 + class:primitive\n{newest}\n");
    scratch.edit("retro-src/2026/kernel/90-headers.muri", &format!("{newest}\n"), &in_kernel);
    scratch.run("retro-image bootstrap --dialect 2026 --until stage1").succeeds();
    scratch.code("use", "größe λ größe→𝟚 n:put gruß dup s:put s:length n:put");
    assert_eq!(scratch.run("retro -u stages/2026/stage1/ngaImage use").succeeds(), "3süß→4");
}

#[test]
fn every_word_that_2019_lacks_is_used_by_a_test() {
    let tables = [LANGUAGE, CORRECTED, LIBRARY, &shared_rows()].concat();
    let sources = rows(&tables).chain(ABSENT).map(|(source, _)| source);
    let tokens =
        sources.chain([SOCKETS, TERMINAL, LISTENER]).flat_map(|it| it.split([' ', '\n', '_']));
    let mut used = BTreeSet::new();
    for token in tokens {
        used.insert(token.trim_start_matches(['&', '@', '!']).to_owned());
        used.extend(token.chars().next().map(|first| format!("sigil:{first}")));
    }
    let old: BTreeSet<_> = words(WORDS_OF_2019).into_iter().map(|(name, _)| name).collect();
    let mut unused = words(WORDS);
    unused.retain(|(name, _)| !old.contains(name) && !used.contains(*name));
    assert!(unused.is_empty(), "{unused:?}");
}

#[test]
fn a_program_can_talk_to_itself_over_a_socket() {
    let code = SOCKETS.replace("PORT", &free_port().to_string());
    let expected = "127.0.0.1\n0 0 0 0 \n0 0 \n0 \n2 0 \n2 0 955 \n0 0 \n";
    assert_eq!(run(&code, "").succeeds(), expected);
}

#[test]
fn a_word_whose_device_is_absent_says_so() {
    for (code, device) in ABSENT {
        run(code, "").is_refused(&format!("this machine has no {device} device"));
    }
}

#[test]
fn the_terminal_words_warn_and_go_on_without_a_terminal() {
    let ran = run(&format!("{TERMINAL} n:put"), "");
    assert!(ran.status == 0 && ran.out == "1" && ran.err.contains("terminal"), "{ran:?}");
}

#[test]
fn what_does_not_fit_a_temporary_is_an_error_in_all_but_three_words() {
    let long = ":long here #600 [ $a , ] times #0 , ; :many here #600 , #600 [ #1 , ] times ;";
    for code in ["long s:reverse", "long 'a 'b s:replace-all", "many a:temp", "many #1 a:indices"] {
        run(&format!("{long} {code}"), "").is_refused("too long for TempStringMax");
    }
}

#[test]
fn the_listener_has_a_banner_and_no_prompt_and_skips_comments() {
    let typed = "#1 // #2\n:t #3 // #4 ;\n#5 ; t //\n#6 script:ignore-to-eol #7\ndump-stack reset";
    let out = run(LISTENER, typed).succeeds();
    let lines: Vec<_> = out.lines().collect();
    assert_eq!([lines[0], lines[2], lines[4]], ["RETRO 12 (2026.8)", lines[0], "1 3 5 6 after"]);
    assert!(lines[1].starts_with("8388608 Max, ") && lines[1].ends_with(" Free"), "{out}");
}

#[test]
fn a_comment_in_an_included_file_leaves_the_typed_line_alone() {
    let scratch = Scratch::new();
    scratch.code("part", "#1 // #2\n#3 //");
    let typed = "'part include #4 @Ignoring dump-stack reset\n";
    let out = scratch.run_with_input(&["retro", "--dialect", "2026"], typed).succeeds();
    assert!(out.ends_with("Free\n1 3 4 0 "), "{out}");
}

#[test]
fn each_retro_12_image_is_a_seed_for_the_other() {
    let scratch = Scratch::with_sources();
    for (dialect, seed, folder) in [("2026", "", "2026/"), ("2019", "2026/", "")] {
        let flags = format!("--dialect {dialect} --seed golden/{seed}ngaImage --until stage1");
        scratch.run(&format!("retro-image bootstrap {flags}")).succeeds();
        let built = scratch.read(format!("stages/{folder}stage1/ngaImage"));
        assert!(built == scratch.read(format!("golden/{folder}ngaImage")), "{dialect}");
    }
}

#[test]
fn a_saved_image_keeps_the_details_of_its_words() {
    let scratch = Scratch::new();
    scratch.code("first", ":a (:x-y) ; :b (:y-z) ; 'saved image:save");
    scratch.run("retro --dialect 2026 first").succeeds();
    let show = ":show d:lookup [ d:stack ] [ d:source ] bi [ fetch s:put sp ] bi@ ;";
    scratch.code("second", &format!("{show} :c (:z-) ; 'a show 'b show 'c show"));
    let out = scratch.run("retro --memory 100000 -u saved second").succeeds();
    assert_eq!(out, "x-y first y-z first z- second ");
}
