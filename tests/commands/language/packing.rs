//! The library is plain RETRO, which a packer compiles. Programs never meet that packer.

use retro_selfhost::embedded;
use retro_source::unu;

use crate::scratch::Scratch;

const MOST_BUNDLES_BY_HAND: usize = 40;
const RELEASE: &str = "golden/releases/0.1.0/ngaImage";

/// The name and the tokens of each RETRO source of the two images.
fn sources() -> Vec<(String, Vec<String>)> {
    let files = embedded::TREE.files_in("retro-src").unwrap().into_iter().filter(|file| {
        let is_in = |folder| file.starts_with(format!("retro-src/{folder}"));
        ["scaffold", "library", "devices", "2026"].into_iter().any(is_in)
            && file.extension().is_some_and(|it| it == "retro")
    });
    let read = |file| {
        let source = embedded::TREE.read(file).unwrap();
        let code = unu::extract_script(&source, false).unwrap();
        let tokens = code.tokens().map(|it| String::from_utf8_lossy(it.text).into_owned());
        (source.name.clone(), tokens.collect())
    };
    files.map(read).collect()
}

/// A bundle is spelt `\lica` or `'lica i`, or hidden in a number, as `` `2049 ``.
#[test]
fn few_bundles_are_packed_by_hand() {
    let mut by_hand = Vec::new();
    for (file, tokens) in sources() {
        let bundles = tokens.windows(2).filter(|pair| {
            pair[0].starts_with(['\\', '`']) || pair[0].starts_with('\'') && pair[1] == "i"
        });
        by_hand.extend(bundles.map(|pair| format!("{file}: {}", pair[0])));
    }
    assert!((1..=MOST_BUNDLES_BY_HAND).contains(&by_hand.len()), "{by_hand:#?}");
}

#[test]
fn every_definition_has_a_stack_comment() {
    let mut bare = Vec::new();
    for (file, tokens) in sources() {
        let is_comment = |token: &str| token.starts_with('(') && token.contains('-');
        let names = tokens.windows(2).filter(|it| it[0].starts_with(':') && !is_comment(&it[1]));
        bare.extend(names.map(|pair| format!("{file}: {}", pair[0])));
    }
    assert!(bare.is_empty(), "{bare:#?}");
}

#[test]
fn the_library_is_packed_and_a_program_is_not() {
    let scratch = Scratch::new();
    scratch.code(
        "cells",
        ":cells (an-) [ fetch-next n:put sp ] times drop nl ;
         :my-dip swap push call pop ;
         &dip #2 cells  &my-dip #5 cells",
    );
    let [swap, push, call, pop, ret] = [4, 5, 8, 6, 10];
    let packed = format!("{} {} ", swap | push << 8 | call << 16, pop | ret << 8);
    let plain = format!("{swap} {push} {call} {pop} {ret} ");
    assert_eq!(scratch.run("retro cells").succeeds(), format!("{packed}\n{plain}\n"));
}

/// Definitions as the library writes them, and what they must compile to.
const IN_PLACE: [(&str, &str); 8] = [
    ("dup [ #1 + ] dip swap", "dup push #1 + pop swap"),
    ("[ s:length ] sip", "dup push s:length pop"),
    ("#7 [ #1 + ] [ #2 * ] bi +", "#7 dup push #1 + pop #2 * +"),
    ("swap [ ] [ n:abs ] bi*", "swap push pop n:abs"),
    (
        "dup [ dup [ [ #1 ] [ #2 ] bi ] sip ] dip",
        "dup push dup dup push dup push #1 pop #2 pop pop",
    ),
    ("[ #1793 #2049 #10 ] dip", "push #1793 #2049 #10 pop"),
    ("dup repeat [ 0; ] drop [ #1 ] dip again", "dup repeat [ 0; ] drop push #1 pop again"),
    ("[ dup-pair ] dip", "push over over pop"),
];
/// Uses that need their quotation, each with what it leaves of `#0 #5`.
const NOT_IN_PLACE: [(&str, &str); 6] = [
    ("[ 0; #9 ] dip #7", "5 7"),
    ("[ TRUE &n:inc if; #9 ] dip #7", "1 5 7"),
    ("[ [ #1 ] -if ] dip", "1 5"),
    ("[ drop 'abc s:length ] dip", "3 5"),
    ("&n:inc [ n:dec ] bi", "0 6 4"),
    ("[ n:inc ] swap swap dip", "1 5"),
];

/// Runs a program on an image whose library ends in these definitions.
fn with_library(definitions: &str, program: &str) -> String {
    let scratch = Scratch::with_sources();
    scratch.code("retro-src/library/95-more.retro", definitions);
    let sources = "--kernel retro-src/kernel --extend retro-src/library";
    scratch.run(&format!("retro-image bootstrap --until stage0 --out o {sources}")).succeeds();
    scratch.code("program", program);
    scratch.run("retro -u o/stage0/ngaImage program").succeeds()
}

#[test]
fn the_library_compiles_a_literal_quotation_in_place() {
    let (mut definitions, mut program) = (String::new(), String::from(SHOW_RANGE));
    for (n, code) in IN_PLACE.iter().flat_map(|&(clear, plain)| [clear, plain]).enumerate() {
        definitions += &format!(":t{n} {code} ; here 'END{n} const\n");
        program += &format!("&t{n} END{n} show\n");
    }
    let cells = with_library(&definitions, &program);
    let lines: Vec<_> = cells.lines().collect();
    assert_eq!(lines.len(), 2 * IN_PLACE.len());
    for (pair, (clear, _)) in lines.chunks(2).zip(IN_PLACE) {
        assert_eq!(pair[0], pair[1], "{clear}");
    }
}

#[test]
fn a_quotation_that_cannot_be_moved_stays() {
    let (mut definitions, mut program, mut expected) =
        (String::new(), String::new(), String::new());
    for (n, (code, left)) in NOT_IN_PLACE.iter().enumerate() {
        definitions += &format!(":t{n} {code} ;\n");
        program += &format!("#0 #5 t{n} dump-stack reset nl\n");
        expected += &format!("{left} \n");
    }
    assert_eq!(with_library(&definitions, &program), expected);
}

#[test]
fn a_macro_of_the_library_compiles_a_program_plainly() {
    let program = ":t #1 #2 pair-and-true ; t dump-stack reset &t #4 + fetch n:put";
    let call = 2049;
    let printed = with_library(":pair-and-true |dup-pair |TRUE ; immediate", program);
    assert_eq!(printed, format!("1 2 1 2 -1 {call}"));
}

/// Prints the cells between two addresses, and an address among them as an offset.
const SHOW_RANGE: &str = "
    'Start var  'End var
    :cell (n-) dup @Start @End n:between? [ $+ c:put @Start - ] if n:put sp ;
    :show (aa-) !End dup !Start @End over - [ fetch-next cell ] times drop nl ;
";

/// Prints the cells of the newest word. An address within it is shown as an offset, and the xt of the
/// word that it uses as `xt`, since neither is the same in two images.
const SHOW: &str = "
    'Used var
    :inside? (n-f) d:last<xt> here n:between? ;
    :cell (n-)
      dup @Used eq? [ drop 'xt s:put ] if;
      dup inside? [ $+ c:put d:last<xt> - ] if n:put ;
    :show (xt-) !Used d:last<xt> here over - [ fetch-next cell sp ] times drop nl ;";

/// Uses of the macros, each with the other word whose xt it lays down.
const MACROS: [(&str, &str); 9] = [
    ("#1 $a `7 &dup", "dup"),
    ("@Heap !Heap", "Heap"),
    ("hook push pop 0;", "dup"),
    ("dup repeat swap again", "dup"),
    ("dup [ drop [ ] ] call", "dup"),
    ("dup 'text \"more ' $ ( )", "dup"),
    (".1.5", "s:to-float"),
    ("dup as{ 'liad i #1 d }as dup", "dup"),
    ("dup (comment) swap", "dup"),
];

#[test]
fn a_definition_compiles_to_what_it_did_in_the_first_release() {
    let rows = include_str!("../../cases/words.tsv").lines().skip(1);
    let words = rows.map(|row| row.split_once('\t').unwrap());
    let words = words.filter(|&(_, class)| class != "class:macro").map(|(word, _)| (word, word));
    let uses: Vec<_> = words.chain(MACROS).collect();
    let lines = uses.iter().map(|(code, word)| format!(":t {code} ; &{word} show\n"));
    let scratch = Scratch::with_sources();
    scratch.code("uses", &format!("{SHOW}\n{}", lines.collect::<String>()));
    let ours = scratch.run("retro uses").succeeds();
    let released = scratch.run(&format!("retro -u {RELEASE} uses")).succeeds();
    assert_eq!(ours.lines().count(), uses.len());
    for ((ours, released), (code, _)) in ours.lines().zip(released.lines()).zip(uses) {
        assert_eq!(ours, released, "{code}");
    }
}
