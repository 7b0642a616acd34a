//! `retro-naje`, `retro --run`, `retro-embedimage` and `retro-compiler`.

use std::process::Command;

use nga_host::Image;

use crate::scratch::{Scratch, image};

fn naje(text: &str) -> Vec<i32> {
    let scratch = Scratch::new();
    scratch.write("a.naje", text);
    scratch.run("retro-naje a.naje").succeeds();
    Image::from_bytes(&scratch.read("ngaImage")).unwrap().cells().to_vec()
}

#[test]
fn naje_packs_as_muri_would_be_written() {
    let names =
        "nop,dup,drop,swap,push,pop,eq,neq,lt,gt,fetch,store,add,sub,mul,div,and,or,xor,shift";
    let rest = "ienum,iquery,iinvoke,divmod,lit -1,lit &x,jump,call,ccall,zret,end,dup,:x,ret";
    let data = "dup,.data 5,.ref main,.string a #b,dup # a comment";
    let text = format!(":main,{names},{rest},{data}").replace(',', "\r\n");
    let muri = "i liju,r main,: main,i ..dudrsw,i pupoeqne,i ltgtfest,i adsumudi,i anorxosh,\
        i ieiqiidi,i liliju,d -1,r x,i ca,i cc,i zr,i en,i du,: x,i re,i du,d 5,r main,s a #b,i du";
    let scratch = Scratch::new();
    scratch.code("a.muri", &muri.replace(',', "\n"));
    scratch.run("retro-muri a.muri").succeeds();
    assert_eq!(Image::new(naje(&text)).to_bytes(), scratch.read("ngaImage"));
    assert_eq!(naje(&format!("Prose.\n~~~\n{text}\n~~~\nMore.")), naje(&text));
}

#[test]
fn naje_names_file_line_and_text() {
    for (line, message) in [
        ("dupp", "a:2: unknown instruction `dupp`"),
        (".bytes 1", "a:2: unknown directive `.bytes`"),
        ("lit", "a:2: a value is missing after `lit`"),
        ("lit 12x", "a:2: malformed number `12x`"),
        ("lit 4294967296", "a:2: the number `4294967296` does not fit"),
        ("lit &nowhere", "a:2: undefined label `nowhere`"),
        ("dup mul", "a:2: unexpected `mul`"),
        (":main", "a:2: label `main` is defined twice"),
        (":", "a:2: a name is missing after `:`"),
    ] {
        let scratch = Scratch::new();
        scratch.write("a", format!(":main\n{line}\n"));
        scratch.run("retro-naje a").is_refused(message);
        assert_eq!(scratch.list(""), ["a"]);
    }
    let scratch = Scratch::new();
    scratch.write("a", "dup\n");
    scratch.run("retro-naje a").is_refused("a: undefined label `main`");
}

#[test]
fn an_image_runs_from_cell_zero() {
    let scratch = Scratch::new();
    let square = "i liju....\nr main\n: square\ni dumure..\n: main\ni lilica..\nd 35\nr square\n";
    scratch.code("square", &format!("{square}i liliii..\nd 33\nd 0\ni en......"));
    scratch.run("retro-muri square").succeeds();
    let ran = scratch.run("retro --run ngaImage");
    assert_eq!((ran.status, &*ran.out), (0, "!"));
    assert!(ran.err.ends_with("1 value is left on the stack: 1225\n"), "{ran:?}");

    scratch.write("bad", ":main\nret\n");
    scratch.run("retro-naje bad").succeeds();
    scratch.run("retro --run ngaImage").is_refused("ngaImage: at cell 2: address stack underflow");
    scratch.write("whole", image());
    assert_eq!(scratch.run("retro --run whole").succeeds(), "");
    scratch.run("retro --run bad").is_refused("text, not an image");
}

fn output_of(scratch: &Scratch, line: &str) -> Vec<u8> {
    let ran = Command::new("sh").args(["-c", line]).current_dir(scratch.path("")).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    ran.stdout
}

#[test]
fn an_embedded_image_compiles_to_the_same_cells() {
    let scratch = Scratch::new();
    let bytes = [&image()[..], &i32::MIN.to_le_bytes(), &i32::MAX.to_le_bytes()].concat();
    scratch.write("ngaImage", &bytes);
    let main = "#include <stdio.h>\nint main(void) { fwrite(ngaImage, 4, ngaImageCells, stdout); }";
    scratch.write("a.c", scratch.run("retro-embedimage").succeeds() + main);
    assert_eq!(output_of(&scratch, "cc -Wall -Werror -o c a.c && ./c"), bytes);
    let main = "fn main() { for n in NGA_IMAGE { \
        std::io::Write::write_all(&mut std::io::stdout(), &n.to_le_bytes()).unwrap() } }";
    scratch.write("a.rs", scratch.run("retro-embedimage --rust").succeeds() + main);
    assert_eq!(output_of(&scratch, "rustc -D warnings a.rs && ./a"), bytes);
}

#[test]
fn a_compiled_program_stands_alone_and_is_reproducible() {
    let scratch = Scratch::new();
    let code =
        ":main sys:argc [ I sys:argv s:put sp ] times<with-index> .1.5 f:put ; :bad #0 dup / ;";
    scratch.code("p.retro", code);
    scratch.code("elsewhere/q.retro", code);
    scratch.run("retro-compiler p.retro main").succeeds();
    scratch.run("retro-compiler elsewhere/q.retro main -o elsewhere/b").succeeds();
    assert!(scratch.read("a.out") == scratch.read("elsewhere/b"));
    let printed = output_of(&scratch, "cd elsewhere && rm q.retro && PATH= ./b --help -o x");
    assert_eq!(printed, b"--help -o x 1.500000");
    scratch.run("retro-compiler p.retro bad").succeeds();
    let printed = output_of(&scratch, "./a.out 2>&1; echo $?");
    assert_eq!(printed, b"./a.out: `bad`: division by zero\n  in `bad`\n2\n");
}

#[test]
fn a_compiled_program_survives_stripping_and_needs_no_file_to_read() {
    let scratch = Scratch::new();
    let table = ":fill #300000 [ I , ] times<with-index> ; 'Table d:create fill";
    scratch.code("p", &format!("{table} :main &Table #299999 + fetch n:put ;"));
    scratch.run("retro-compiler p main").succeeds();
    for line in [
        "cp a.out b && strip b && ./b",
        "install -s a.out c && strip --remove-section .comment c && ./c",
        "install -m 111 a.out d && ./d",
        // Root may read any file. No user can read one that has been removed.
        "cp a.out e && exec 7<e && rm e && /dev/fd/7",
    ] {
        assert_eq!(scratch.shell(line).succeeds(), "299999", "{line}");
    }
}

#[test]
fn a_compiled_program_keeps_its_dialect() {
    let scratch = Scratch::new();
    scratch.code("either", ":main 'né s:length n:put ;");
    scratch.code("newer", ":main #0 script:get-argument s:length n:put ;");
    scratch.write("forth", "variable n\n: main key n ! n @ . ;\n");
    for (compile, printed) in [
        ("retro-compiler either main", "3"),
        ("retro-compiler --dialect 2026 either main", "2"),
        ("RETRO_DIALECT=2026 retro-compiler either main", "2"),
        ("RETRO_DIALECT=2026 retro-compiler --dialect 2019 either main", "3"),
        ("retro-compiler newer main", "4"),
        ("retro-compiler --dialect 9.2 forth main", "65 "),
    ] {
        let line = format!("{compile} && echo A | RETRO_DIALECT=9.2 ./a.out café");
        assert_eq!(scratch.shell(&line).succeeds(), printed, "{compile}");
    }
}

#[test]
fn the_compiler_refuses_a_failing_source() {
    for (code, message) in [
        (":other ;", "the entry word `main` is not defined"),
        (":main dupp ;", "a:2: unknown word `dupp`"),
        (":main ; drop", "data stack underflow"),
        (":main dup", "never closed"),
        (":main ; bye", "exits while it is being compiled"),
    ] {
        let scratch = Scratch::new();
        scratch.code("a", code);
        scratch.run("retro-compiler a main").is_refused(message);
        assert_eq!(scratch.list(""), ["a"]);
    }
}
