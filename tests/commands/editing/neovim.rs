//! The server under a real editor.

use std::env;

use crate::scratch::Scratch;

#[test]
fn neovim_shows_findings_goes_to_a_definition_and_renames() {
    let scratch = Scratch::new();
    if scratch.shell("command -v nvim").status != 0 {
        assert!(env::var_os("CI").is_none(), "CI must have Neovim");
        return;
    }
    scratch.code("shapes.retro", ":square (n-n) dup * ;");
    scratch.code("main.retro", "'shapes.retro include\n:show (n-) '😀 s:put square n:put ;");
    scratch.write("session.lua", include_str!("session.lua"));
    let ran = scratch.shell(
        "HOME=$PWD nvim --headless --clean -n main.retro -c 'luafile session.lua' < /dev/null",
    );
    assert_eq!(ran.status, 0, "{ran:?}");
    insta::assert_snapshot!(ran.out);
    assert_eq!(scratch.read("shapes.retro"), b"~~~\n:squared (n-n) dup * ;\n~~~\n");
}
