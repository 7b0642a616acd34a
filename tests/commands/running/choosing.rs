//! Which dialect a program runs in, and the hints where it is the wrong one.

use crate::scratch::Scratch;

/// The first year of the dialect that `code` is given, among some other files.
fn chosen(code: &str) -> String {
    let scratch = Scratch::new();
    scratch.code("new", ":count #3 [ ] indexed-times ;");
    scratch.code("defines", ":indexed-times drop drop ;");
    scratch.code("old", ":first #0 a:nth ;");
    scratch.write("names", "Base\n");
    scratch.code("a", &format!("@Version #100 / n:put\n{code}"));
    scratch.run("retro a").out[..4].into()
}

#[test]
fn a_name_that_only_2026_has_chooses_it() {
    for code in [
        "#3 [ ] indexed-times",
        ":never-called a:fetch ;",
        "@Base drop",
        "{ #1 #2 } #0 &n:add a:reduce drop",
        "// a:nth is only in a comment",
        ":f \\dudr.... ;",
        ":sigil:% drop ; %token",
        "'new include",
        "'a:nth s:put (a:nth) decimal",
        ":a:nth a:th ; :f a:nth ;",
        "'decimal s:put decimal",
        "{ '#1 'drop } &s:evaluate a:for-each decimal",
        ":usage bye ; #0 [ usage ] if decimal",
        ":table d:create allot ; #2 'Pair table decimal",
        ":sigil:λ drop ; λtoken",
        "decimal [ ] &err:notfound set-hook",
        "decimal 'n 'ew s:append include",
        ":pass &interpret #2 + call ; :ask s:get ; &pass &interpret set-hook decimal",
        ":table d:create ; :never-called #0 &n:add dip ;",
        "'err:notfound drop decimal",
        "#0 [ bye ] if decimal",
    ] {
        assert_eq!(chosen(code), "2026", "{code}");
    }
}

#[test]
fn a_program_that_may_run_as_2019_stays_there() {
    for code in [
        "",
        "dupp",
        "'decimal s:put (decimal)",
        "&decimal drop",
        "&decimal [ &decimal call ] if",
        ":decimal ; decimal",
        "'Base var @Base drop",
        "'defines include #3 [ ] indexed-times",
        "'def 'ines s:append include #3 [ ] indexed-times",
        ":table d:create ; 'decimal table decimal",
        "'a: 'first s:append var a:first",
        "':decimal_; s:evaluate decimal",
        "here 'code file:slurp here s:evaluate decimal",
        ":prefix:d drop ; decimal",
        "[ ] &err:notfound set-hook decimal",
        ":later 'new include ; [ ] &err:notfound set-hook later",
        ":interpret drop ; decimal",
        "bye decimal",
        ":main bye ; main decimal",
        "~~~\n```\ndecimal\n```\n~~~",
    ] {
        assert_eq!(chosen(code), "2019", "{code}");
    }
}

#[test]
fn a_name_that_turns_out_to_be_defined_or_is_never_reached_keeps_2019() {
    for code in [
        ":never-called 'new include ;",
        "#0 [ 'new include ] if",
        "'car,bus $, s:tokenize [ var ] a:for-each #1 !car",
        "'names [ var ] file:for-each-line #1 !Base",
        ":// / ; #6 #2 // 'Base var\n!Base",
        "#-1 [ bye ] if decimal",
        "'car,bus $, s:tokenize [ var ] a:for-each &car [ #1 !car ] v:preserve",
    ] {
        assert_eq!(chosen(code), "2019", "{code}");
    }
}

#[test]
fn where_the_trial_cannot_tell_the_names_decide_and_it_has_changed_nothing() {
    for (code, dialect) in [
        ("c:get drop #0 [ 'new include ] if", "2026"),
        ("n:random drop #0 [ 'new include ] if", "2026"),
        ("#30000000 [ ] times #0 [ 'new include ] if", "2026"),
        ("sys:argc [ 'new include ] if", "2019"),
        ("sys:argc [ 'new include ] -if", "2019"),
        ("sys:argc n:zero? [ bye ] if decimal", "2026"),
    ] {
        assert_eq!(chosen(code), dialect, "{code}");
    }
    let scratch = Scratch::new();
    scratch.code("new", "decimal");
    let append = "'log file:A file:open $x over file:write file:close";
    scratch.code("a", &format!("c:get c:put {append} 'new include"));
    scratch.code("b", &format!("$> c:put {append} 'echo_y>>log unix:system 'new include"));
    assert_eq!(scratch.shell("echo k | retro a && retro b && cat log").succeeds(), "k>xxy\n");
}

#[test]
fn an_address_that_only_2026_has_chooses_it_once_it_is_used() {
    let scratch = Scratch::new();
    for (code, printed) in [
        ("&Base [ #16 &Base store #255 n:put ] v:preserve", "FF"),
        ("{ &n:add &n:mul } [ #3 #4 rot call n:put ] a:for-each", "712"),
        (":base &Base ; base fetch n:put", "10"),
        ("'err:notfound s:put #1 #2 n:add n:put", "err:notfound3"),
        ("&Base n:put", "0"),
    ] {
        scratch.code("a", code);
        assert_eq!(scratch.run("retro a").succeeds(), printed, "{code}");
    }
}

#[test]
fn old_names_mixed_with_new_ones_choose_2026() {
    assert_eq!(chosen("'old include decimal"), "2026");
    assert_eq!(chosen(":prefix:% drop ; %token decimal"), "2026");
    let scratch = Scratch::new();
    scratch.code("a", "'a=b $= s:split 'Left var-n n:inc @Left s:put s:put");
    assert_eq!(scratch.run("retro a").succeeds(), "ab");
}

#[test]
fn the_first_line_ranks_below_the_flag_and_the_variable() {
    let scratch = Scratch::new();
    let version = |first_line: &str, command: &str| {
        scratch.write("a", format!("{first_line}\r\n~~~\n@Version #100 / n:put\n~~~\n"));
        scratch.shell(command)
    };
    let asks = "#!/usr/bin/env -S retro --dialect 2026";
    for (first_line, command, dialect) in [
        (asks, "retro a", "2026"),
        (asks, "retro --dialect 2019 a", "2019"),
        (asks, "RETRO_DIALECT=2019 retro a", "2019"),
        ("\u{FEFF}#!/opt/retro --dialect=2026", "retro a", "2026"),
        ("#!/usr/bin/env -S RETRO_DIALECT=2026 retro", "retro a", "2026"),
        ("Run this with --dialect 2026", "retro a", "2019"),
    ] {
        assert_eq!(version(first_line, command).succeeds(), dialect, "{first_line}: {command}");
    }
    version("#!/opt/retro --dialect 2062", "retro a").is_refused("a:1: there is no dialect `2062`");
    scratch.write("classic", "#!/usr/bin/env -S retro --dialect 9.2\n: main 7 . ; main\n");
    assert_eq!(scratch.run("retro classic").succeeds(), "7 ");
    assert_eq!(scratch.shell("retro-compiler classic main && ./a.out").succeeds(), "7 7 ");
}

#[test]
fn the_compiler_and_the_debugger_choose_as_retro_does() {
    let scratch = Scratch::new();
    scratch.code("new", "decimal");
    for (first_line, code, dialect) in [
        ("", ":never-called 'new include ;", "2019"),
        ("", "&Base [ ] v:preserve", "2026"),
        ("#!/usr/bin/env -S retro --dialect 2026", "", "2026"),
    ] {
        scratch.write("a", format!("{first_line}\n~~~\n{code} :main @Version n:put ;\n~~~\n"));
        for line in ["retro-compiler a main && ./a.out", "echo eval main | retro-debug a"] {
            assert!(scratch.shell(line).succeeds().contains(dialect), "{code}: {line}");
        }
    }
    scratch.code("a", ":main 'new include @Version n:put ;");
    assert_eq!(scratch.shell("retro-compiler a main && ./a.out").succeeds(), "202608");
}

#[test]
fn a_name_that_only_2019_has_keeps_it() {
    for code in ["decimal &a:index-of", "decimal \"text", "decimal :f as{ }as ;"] {
        assert_eq!(chosen(code), "2019", "{code}");
    }
}

#[test]
fn the_flag_comes_before_the_variable_and_that_before_the_names() {
    let scratch = Scratch::new();
    scratch.code("plain", "@Version n:put");
    scratch.code("new", "@Version n:put &decimal drop :f [ decimal ] ;");
    let version = |line: &str| scratch.shell(line).out;
    assert_eq!(version("RETRO_DIALECT=2026 retro plain"), "202608");
    assert_eq!(version("RETRO_DIALECT=2026 retro --dialect 2019 plain"), "201906");
    assert_eq!(version("RETRO_DIALECT=2019 retro new"), "201906");
    assert_eq!(version("RETRO_DIALECT= retro new"), "202608");
    assert_eq!(version("cat new | retro /dev/stdin"), "202608");
    scratch
        .shell("RETRO_DIALECT=1999 retro plain")
        .is_refused("RETRO_DIALECT: there is no dialect");
}

#[test]
fn an_image_is_in_its_own_dialect_whatever_the_variable_says() {
    let scratch = Scratch::new();
    scratch.code("save", "'image image:save");
    scratch.code("a", "'é s:length n:put");
    scratch.run("retro --dialect 2026 save").succeeds();
    assert_eq!(scratch.shell("RETRO_DIALECT=2019 retro -u image a").succeeds(), "1");
    assert_eq!(scratch.run("retro --dialect 2019 -u image a").succeeds(), "2");
    scratch.run("retro --dialect 9.2 -u image a").is_refused("which cannot run as 9.2");
}

#[test]
fn a_bad_number_of_2026_is_explained_by_its_base() {
    let scratch = Scratch::new();
    for code in ["hex #ff", "binary #12"] {
        scratch.code("a", code);
        assert!(scratch.run("retro a").err.contains("a 32-bit number in `Base`"), "{code}");
    }
}

#[test]
fn a_word_of_the_other_dialect_is_translated() {
    let scratch = Scratch::new();
    for (dialect, token, hint) in [
        ("2019", "a:th", "2026 dialect: in 2019 write `a:nth`, or run with `--dialect 2026`"),
        ("2019", "@Base", "2026 dialect: run with `--dialect 2026`"),
        ("2019", "\\dudr....", "2026 dialect: run with `--dialect 2026`"),
        ("2026", "gopher:get", "2019 dialect: run with `--dialect 2019`"),
    ] {
        scratch.code("a", token);
        let in_file = scratch.run(&format!("retro --dialect {dialect} a"));
        let typed = scratch.run_with_input(&["retro", "--dialect", dialect], token);
        for ran in [in_file, typed] {
            let expected = format!("unknown word `{token}`; it belongs to the {hint}\n");
            assert!(ran.err.ends_with(&expected), "{ran:?}");
        }
    }
}
