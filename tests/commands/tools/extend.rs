//! Stage0's extend and `retro-extend` write the same bytes, and refuse in the same words.

use nga_host::Image;
use nga_host::address::HEAP;
use retro_selfhost::embedded;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::extend::{Guest, Quirks, extend, extend_with};

use crate::scratch::{Ran, Scratch, image};
use crate::terminal::OnTerminal;

const GUEST: Guest = Guest { fuel: 100_000, memory: 65_536 };

/// Extends the embedded image with three files, the last holding `code`, in both ways.
fn both(code: &str, guest: Guest) -> Ran {
    both_on(&embedded::image().unwrap(), [":one #1 ;", ":two one one + ;", code], guest)
}

/// Extends an image with the files `a`, `b` and `c`, in both ways.
fn both_on(base: &ImageFile, files @ [.., code]: [&str; 3], guest: Guest) -> Ran {
    let scratch = Scratch::new();
    scratch.write("image", base.image.to_bytes());
    ["a", "b", "c"].into_iter().zip(files).for_each(|(name, code)| scratch.code(name, code));
    let Guest { fuel, memory } = guest;
    let ran = scratch.run(&format!("retro-extend --fuel {fuel} --memory {memory} image a b c"));
    let sources = ["a", "b", "c"].map(|name| Source::new(name, scratch.read(name)));
    match extend(base, &sources, guest) {
        Ok(extended) => {
            let warnings: String = extended.warnings.iter().map(|it| format!("{it}\n")).collect();
            assert_eq!(
                (ran.status, &ran.err, ran.out.as_bytes()),
                (0, &warnings, &*extended.output)
            );
            assert!(scratch.read("image") == extended.image.to_bytes(), "{code}");
        }
        Err(error) => {
            assert_eq!((ran.status, &ran.err), (2, &format!("{error}\n")));
            assert!(scratch.read("image") == base.image.to_bytes(), "{code}");
        }
    }
    ran
}

#[test]
fn files_build_on_each_other() {
    assert_eq!(both("two n:put", GUEST).succeeds(), "2");
}

#[test]
fn faults_name_file_line_and_token() {
    for (code, message) in [
        ("two\nthree", "c:3: unknown word `three`"),
        ("two #0 /", "c:2: `/`: division by zero"),
        ("#1 #-1 store", "c:2: `store`: address -1 is outside memory"),
        ("#1 EOM store", "c:2: `store`: address 65536 is outside memory"),
        ("drop", "c:2: `drop`: data stack underflow"),
        (":f f ; f", "c:2: `f`: address stack overflow"),
        ("#1 io:invoke", "c:2: `io:invoke`: unknown device 1"),
        (":stop as{ 'en...... i }as ; stop", "c:2: `stop`: the machine halted"),
        ("#70000 allot #1 ,", "out of memory"),
        ("'my_own_cause err:fail", "c:2: `err:fail`: my own cause"),
        ("#-5 !Heap", "c: Heap is -5"),
        (&"x".repeat(700), "token too long: the limit is 510 bytes"),
    ] {
        both(code, GUEST).is_refused(message);
    }
}

#[test]
fn values_left_on_the_stack_are_a_warning_that_names_their_lines() {
    assert_eq!(both("one", GUEST).err, "c:2: warning: 1 value is left on the stack\n");
    assert_eq!(both("one two", GUEST).err, "c:2: warning: 2 values are left on the stack\n");
    let expected = "c:3: warning: 1 value is left on the stack\n\
                    c:5: warning: 2 values are left on the stack\n";
    assert_eq!(both("one\ndrop two\n:f [ ] ; one drop\none one\n:g ;", GUEST).err, expected);
}

#[test]
fn so_is_a_definition_that_is_left_open() {
    assert!(both(":three two", GUEST).err.starts_with("c: warning: a `:` or `[` is never closed"));
}

#[test]
fn a_definition_that_starts_inside_another_names_the_open_one() {
    let warning =
        "c:3: warning: `:b` starts a definition, but `a` is still open; end it with `;`\n";
    assert_eq!(both(":a #1\n:b #2 ;", GUEST).err, warning);
    assert_eq!(both(":a [ #1 ] as{ 'du...... i }as\n:b #2 ; :c ;", GUEST).err, warning);
}

#[test]
fn a_definition_that_ends_inside_a_quotation_names_the_line_of_the_bracket() {
    let error = "c:5: `;` ends the definition, but the `[` of line 3 is still open\n";
    for rest in ["", ":g [ ] ; :h [ ;", "f", "reset"] {
        let ran = both(&format!(":f #1\n[ repeat\n[ two ] if\n; {rest}"), GUEST);
        assert_eq!((ran.status, ran.err.as_str()), (2, error), "{rest}");
    }
}

#[test]
fn unusual_ways_to_define_words_get_no_report() {
    for code in [
        ":outer [ :inner #7 ; ] drop ; inner outer drop",
        ":f [ #1 ; ] call ; f drop",
        ":def &prefix:: call ; 'g def #1 ; :f [ as{ 'du...... i }as ] ;",
        ":entry 'g d:create ; immediate :f [ entry ] drop ;",
        ":;note ; immediate :f [ ;note ] ;",
        "#0 #2 :f ; drop-pair",
        ":prefix:: drop ; immediate [ :label ] drop",
    ] {
        assert_eq!(both(code, GUEST).err, "", "{code}");
    }
}

#[test]
fn a_loop_ends_with_the_default_fuel() {
    both(":f repeat again ; f", Guest::DEFAULT)
        .is_refused("c:2: `f`: out of fuel; --fuel N raises");
}

#[test]
fn fuel_is_for_each_token_and_can_be_raised() {
    both(&"#2000 [ ] times ".repeat(100), GUEST).succeeds();
    both("#200000 [ ] times", GUEST).is_refused("out of fuel");
    both("#200000 [ ] times", Guest { fuel: 10_u64.pow(18), ..GUEST }).succeeds();
}

#[test]
fn the_guest_gets_the_memory_that_is_asked_for() {
    assert_eq!(both("EOM n:put", Guest { memory: 9_000_000, ..GUEST }).succeeds(), "9000000");
}

#[test]
fn a_long_run_shows_progress_on_a_terminal() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("slow", "'started s:put nl [ TRUE ] while");
    let [image, slow] = ["image", "slow"].map(|name| scratch.path(name).display().to_string());
    let total = scratch.read("image").len() + scratch.read("slow").len();
    let words = ["retro-extend", "--fuel", "1000000000000", &image, &slow];
    OnTerminal::start(&words).keys("", "started").keys("", &format!("/{total}"));
}

#[test]
fn an_image_without_its_last_unused_cell_loads() {
    let whole = embedded::image().unwrap();
    let cells = whole.image.cells();
    let without = |count| Image::new(cells[..=cells[HEAP] as usize - count].to_vec());
    let base = ImageFile { image: without(1), ..whole.clone() };
    assert_eq!(both_on(&base, ["", "", "#7 n:put"], GUEST).succeeds(), "7");
    let scratch = Scratch::new();
    scratch.write("short", without(1).to_bytes());
    scratch.write("shorter", without(2).to_bytes());
    let debug = |image| scratch.run_with_input(&["retro-debug", "-u", image], "eval #7 n:put\n");
    assert_eq!(debug("short").succeeds(), "7\n");
    debug("shorter").is_refused("the image is cut short");
}

#[test]
fn an_image_that_parses_gets_whole_lines() {
    let base = embedded::image_of(Dialect::named("9.2").unwrap()).unwrap();
    let guest = Guest { fuel: 10_000_000, ..Guest::DEFAULT };
    let run =
        |code| both_on(&base, [": two ( a comment )\n\t\n  2 ;", "| only a comment", code], guest);
    assert_eq!(run(".\" a  b\" two .").succeeds(), "a  b2 ");
    assert_eq!(run("\ntwo").err, "c:3: warning: 1 value is left on the stack\n");
    assert!(run(": three 3").err.contains("is never closed"));
    run("two thre .").is_refused("c:2: unknown word `thre`");
    run("1 0 /").is_refused("c:2: `1 0 /`: division by zero");
    run(&"1 drop ".repeat(200)).is_refused("line too long: the limit is 1024 bytes");
}

#[test]
fn an_image_of_2026_takes_its_sigils_and_line_comments() {
    let base = embedded::image_of(Dialect::named("2026").unwrap()).unwrap();
    let files =
        [":square // drop this\n \\dumu.... ;", "// and this", "#7 square n:put @Ignoring n:put"];
    assert_eq!(both_on(&base, files, Guest::DEFAULT).succeeds(), "490");
    assert_eq!(both(":// /mod nip ; #8 #2 // n:put", GUEST).succeeds(), "4");
}

#[test]
fn an_image_of_2026_takes_and_prints_code_points() {
    let base = embedded::image_of(Dialect::named("2026").unwrap()).unwrap();
    let files = [":grüß 'añ→😀 ;", "grüß s:length n:put", "grüß s:put #955 c:put #55296 c:put"];
    assert_eq!(both_on(&base, files, Guest::DEFAULT).succeeds(), "4añ→😀λ");
    assert_eq!(both("'añ s:length n:put", GUEST).succeeds(), "3");
}

#[test]
fn rust_can_imitate_other_toolchains() {
    let sources = [Source::new("f", "~~~\nfrob 'é fetch\nfrob n:put\n~~~")];
    let run = |quirks| {
        extend_with(&embedded::image().unwrap(), &sources, GUEST, quirks, &|it| Box::new(it))
    };
    let lenient = run(Quirks { keep_going: true, signed_bytes: false }).unwrap();
    let unknown: Vec<_> = lenient.unknown.iter().map(ToString::to_string).collect();
    assert_eq!(unknown, ["f:2: unknown word `frob`", "f:3: unknown word `frob`"]);
    assert!(lenient.output.ends_with(b"195"));
    assert!(run(Quirks { keep_going: true, signed_bytes: true }).unwrap().output.ends_with(b"-61"));
}
