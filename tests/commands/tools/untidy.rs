//! Sources as people save them, through every command that reads one.

use crate::scratch::{Ran, Scratch, image};

const RETRO: &str = "prose\n~~~\n:main #12 dup * n:put ;\n\nmain\n~~~\nmore\n";
const MURI: &str = "prose\n~~~\nr main\n\n: main\nd 144\n~~~\nmore\n";
const NAJE: &str = "prose\n~~~\n:main\n\nlit 144\n~~~\nmore\n";

/// A command line that lacks its last word, a source for it, and the file that it writes.
const READERS: [(&str, &str, &str); 9] = [
    ("retro", RETRO, ""),
    ("retro include", RETRO, ""),
    ("retro-debug", RETRO, ""),
    ("compile() { retro-compiler \"$1\" main -o out; }; compile", RETRO, "out"),
    ("retro-extend -o out image", RETRO, "out"),
    ("retro-image bootstrap --until stage0 --out out --kernel", MURI, "out/stage0/kernel"),
    ("retro-muri -o out", MURI, "out"),
    ("retro-naje -o out", NAJE, "out"),
    ("retro-unu", MURI, ""),
];
/// As the others, but it needs the sources in its folder.
const STAGE0: (&str, &str, &str) = (
    "retro-image bootstrap --until stage0 --out out --kernel retro-src/kernel \
     --extend retro-src/library --extend",
    RETRO,
    "out/stage0/ngaImage",
);

/// Calls `check` for each reader, in a folder where its clean source is `f`.
fn for_each_reader(check: impl Fn(&Reader)) {
    for (command, clean, product) in READERS.into_iter().chain([STAGE0]) {
        let scratch = Scratch::with_sources();
        scratch.write("image", image());
        scratch.code("include", "#0 sys:argv include");
        scratch.write("f", clean);
        check(&Reader { scratch, command, clean, product });
    }
}

struct Reader {
    scratch: Scratch,
    command: &'static str,
    clean: &'static str,
    product: &'static str,
}

impl Reader {
    /// Runs a line of the shell, in which `reader FILE` runs the command.
    fn run(&self, line: &str) -> Ran {
        self.scratch.shell(&format!("rm -rf out; reader() {{ {} \"$1\"; }}; {line}", self.command))
    }

    /// What the command wrote, or else what it printed.
    fn result(&self, line: &str) -> Vec<u8> {
        let ran = self.run(line);
        assert_eq!(ran.status, 0, "{}: {line}: {ran:?}", self.command);
        assert!(!ran.err.contains("warning"), "{}: {ran:?}", self.command);
        if self.product.is_empty() { ran.out.into() } else { self.scratch.read(self.product) }
    }

    #[track_caller]
    fn refuses(&self, file: &str, cause: &str) {
        let ran = self.run(&format!("reader {file}"));
        ran.is_refused(cause);
        assert!(ran.err.contains(&format!("{file}:")), "{}: {ran:?}", self.command);
        assert!(!self.scratch.path("out").exists(), "{}", self.command);
    }
}

/// Everything that makes no difference, all at once.
fn untidy(clean: &str) -> Vec<u8> {
    let prose = format!("caf\u{e9} has ~~~ in it\n```\ntest\n```\n{}", "x".repeat(5000));
    let text = clean.replace("~~~\nmore\n", "~~~\u{a0}\n\x0c~~~\n~~~\x1a");
    let text = text.replace("prose\n~~~", &format!("{prose}\n\u{feff}~~~ \t"));
    [b"\xef\xbb\xbfcaf\xe9\n", text.replace('\n', "\r\n").as_bytes()].concat()
}

#[test]
fn an_untidy_file_gives_what_the_clean_one_does() {
    for_each_reader(|reader| {
        reader.scratch.write("untidy", untidy(reader.clean));
        let expected = reader.result("reader f");
        assert!(!expected.is_empty());
        assert!(reader.result("reader untidy") == expected, "{}", reader.command);
    });
}

#[test]
fn the_combinator_sees_the_same_fences() {
    let scratch = Scratch::new();
    scratch.write("untidy", untidy(MURI));
    scratch.code("a", "'untidy [ s:put nl ] unu");
    assert_eq!(scratch.run("retro a").succeeds(), "r main\n\n: main\nd 144\n");
}

#[test]
fn any_path_will_do() {
    for_each_reader(|reader| {
        let expected = reader.result("reader f");
        let odd = r#"odd=$(printf './-caf\303\251 a_b\\ \351'); ln -s f "$odd"; reader "$odd""#;
        assert!(reader.result(odd) == expected, "{}", reader.command);
        // The name that a program gives to `include` is a temporary string.
        let steps = if reader.command == "retro include" { 200 } else { 2000 };
        let long = format!("reader {}f", "./".repeat(steps));
        assert!(reader.result(&long) == expected, "{}", reader.command);

        let piped = "cat f | reader /dev/stdin";
        assert!(reader.result(piped) == expected, "{}", reader.command);
    });
}

#[test]
fn what_is_not_source_is_refused() {
    for_each_reader(|reader| {
        let wide: Vec<_> = reader.clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        reader.scratch.write("wide", wide);
        reader.scratch.write("mixed", reader.clean.replace("~~~\n", "~~~\r"));
        reader.scratch.write("folder/.hidden", "");
        reader.refuses("wide", "the file is UTF-16");
        reader.refuses("mixed", "lines end in CR alone");
        reader.refuses("image", "an image, not source");
        reader.refuses("missing", "no such file");
        reader.refuses("folder", "folder");
    });
}

#[test]
fn a_character_that_is_hard_to_see_is_named() {
    for_each_reader(|reader| {
        reader.scratch.write("f", reader.clean.replace("\n\n", "\n\u{2018}a\u{a0}b\n"));
        let ran = reader.run("reader f");
        let said = ran.out + &ran.err;
        let is_named = said.contains("`\u{2018}a\u{a0}b` (with a curly quote)");
        assert!(is_named || reader.command == "retro-unu", "{}: {said}", reader.command);
    });
}

#[test]
fn a_name_is_made_fit_for_a_terminal() {
    let ran = Scratch::new().shell(r#"retro "$(printf 'caf\351\033[2J')""#);
    ran.is_refused(r"caf\xe9\x1b[2J: cannot read");
}
