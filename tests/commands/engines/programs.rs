//! Programs that run long enough to be compiled, and then do what native code cannot.

use nga_engine::Engine;

use crate::scratch::Scratch;

/// Runs past the native tier's warm-up, so that what follows is compiled as soon as it is hot.
const WARM_UP: &str = "#0 #3000000 [ #1 + ] times drop";

/// Runs a program on the fastest engine and on the fused one. Both must say and do the same, and
/// what they print and report must hold `expected`.
#[track_caller]
fn agree(code: &str, expected: &str) {
    let scratch = Scratch::new();
    scratch.code("hot.retro", &format!("{WARM_UP}\n{code}"));
    let [fast, fused] = [Engine::default(), Engine::Fused].map(|engine| {
        let ran = scratch.run(&format!("retro --engine {engine} hot.retro"));
        (ran.status, ran.out + &ran.err)
    });
    assert_eq!(fast, fused);
    assert!(fast.1.contains(expected), "{}", fast.1);
}

#[test]
fn a_trap_in_hot_code_has_its_place_and_backtrace() {
    let divide = ":share (n-) #1000 swap / drop ; :all #400000 [ #399990 I - share ] times<with-index> ; all";
    agree(divide, "division by zero");
    agree(":peek (a-a) dup fetch drop #16 + ; #0 #600000 &peek times", "address 8388608");
    agree(
        ":down (n-n) dup 0; n:dec down + ; #400 [ I #40 * down drop ] times<with-index>",
        "overflow",
    );
}

#[test]
fn hot_code_may_be_rewritten() {
    let hook = ":step hook #1 + ; :run #0 #300000 &step times n:put sp ;";
    agree(
        &format!("{hook} run [ #2 + ] &step set-hook run &step unhook run"),
        "300000 600000 300000",
    );
    let literal =
        ":n #0 ; #0 #300000 [ n + #3 mod I &n n:inc store ] times<with-index> drop n n:put";
    agree(literal, "299999");
}

#[test]
fn hot_code_sees_its_depths_and_may_change_its_return_addresses() {
    agree("#0 #300000 [ #1 #2 depth nip nip + #-2 fetch drop ] times n:put", "900000");
    let skip = ":skip pop drop ; :odd (nn-n) #1 and 0; drop n:inc skip #99 ;";
    agree(&format!("{skip} #0 #300000 [ I odd ] times<with-index> n:put"), "150000");
}

#[test]
fn floats_and_output_are_the_same_in_hot_code() {
    agree(".0 #100000 [ I n:to-float f:sqrt .0.25 f:* f:+ ] times<with-index> f:put", "5270423.");
    agree("#60000 [ I n:put sp ] times<with-index>", "59998 59999");
    agree(
        "#100000 [ .1 .2 f:+ I #91000 lt? &f:drop if ] times<with-index>",
        "float stack overflow",
    );
}

#[test]
fn a_forked_child_goes_on_in_native_code() {
    let sum = ":sum #0 #500000 [ #3 + ] times ;";
    let fork = "unix:fork [ unix:wait drop sum + n:put ] [ sum n:put sp #0 unix:exit ] choose";
    agree(&format!("{sum} sum {fork}"), "1500000 3000000");
}
