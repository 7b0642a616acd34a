//! What the command prints for each kind of mistake.

use insta::assert_snapshot;

use crate::scratch::{Ran, Scratch};

fn check(flags: &str, code: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("a.retro", code);
    scratch.run(&format!("retro-check{flags} a.retro"))
}

#[test]
fn comments() {
    assert_snapshot!(check(
        "",
        ":more (nn-n) dup ;
:fewer (name-) s:put drop ;
:deeper (n-n) swap n:inc ;
:floats (f:ab-c) f:+ f:dup ;
:template (nn-) '%n\\n s:format s:put ;
:only-the-cause-is-blamed (nn-n) more ;"
    ));
}

#[test]
fn paths_that_do_not_come_back() {
    assert_snapshot!(check(
        "",
        "'Handler var
:give-up (s-) s:put drop #1 unix:exit ;
:checked (n-n) dup n:negative? [ + 'negative s:put bye ] if ;
:dispatch (n-) + drop @Handler call ;"
    ));
}

#[test]
fn branches() {
    assert_snapshot!(check(
        "",
        ":either [ #1 #2 ] [ #3 ] choose ;
:early (n-n) 0; n:inc ;
:no-default (n-)
  #1 &nl case
  #2 &sp case ;
:recursive (n-n) dup #1 gt? [ dup dup n:dec recursive * ] if ;"
    ));
}

#[test]
fn loops() {
    assert_snapshot!(check(
        " --dialect 2026",
        ":gains (n-) [ I dup n:put ] indexed-times ;
:counted (-) #100 [ #1 ] times ;
:loses (a-) [ + drop ] a:for-each ;
:plain (n-) repeat 0; dup n:dec again ;
:each (aq-) a:for-each ;
:through-a-combinator (a-) [ ] each ;
:lines (s-n) #0 swap [ n:inc ] file:for-each-line ;"
    ));
}

#[test]
fn what_is_no_code() {
    assert_snapshot!(check(
        "",
        ":sum (f-n) [ #1 ] [ #2 ] + choose ;\n:under (xy-xy) [ n:inc ] over dip ;"
    ));
}

#[test]
fn unknown_words() {
    assert_snapshot!(check(
        "",
        ":typos (n-) s:lenght &shwo @Gone !Gone ;
:too-soon later ;
:later ;
{{ :hidden ; }} hidden
'missing.retro include
may-have-been-in-that"
    ));
}

#[test]
fn what_is_left_open() {
    assert_snapshot!(check(
        "",
        ":stray #1 ] ;
:quotation [ #1 ;
:array { #1 ] ;
:held (nn-n) push n:inc ;
:endless #1
:next ;
{{ :last"
    ));
}

#[test]
fn temporary_strings() {
    assert_snapshot!(check(
        "",
        "'Title var
'text !Title
'text 'TEXT const
'text s:keep 'KEPT const
:name (s-) !Title ;
'text name
:number (n-) n:to-string !Title ;
:load (s-) [ !Title ] file:for-each-line ;
:load-kept (s-) [ s:keep !Title ] file:for-each-line ;
'log &name file:for-each-line"
    ));
}

#[test]
fn classic_forth() {
    let scratch = Scratch::new();
    scratch.write(
        "a.forth",
        ": right ( -- ) ;  : more ( a b -- c ) dup ;
: uneven ( n -- n ) dup 0 <if drop then ;
: gains ( n -- )
  for r next ;
: held ( n -- ) >r ;
: typo 1 shwo 2 ;
loc:
: endless 1
",
    );
    assert_snapshot!(scratch.run("retro-check --dialect 9.2 a.forth"));
}

#[test]
fn effects_and_json() {
    let code = ":add + ;\n:apply (q-) call ;\n:half (f:F-F) .2 f:/ ;\n:up (n-...) [ I ] times<with-index> ;\n:quit bye ;";
    assert_snapshot!("effects", check(" --effects", code));
    assert_snapshot!("json", check(" --json", ":größe (n-) dup ;\n#1 #0 /"));
}
