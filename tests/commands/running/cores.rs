//! The multicore device.

use nga_engine::Engine;

use super::support::{output_2026, run_2026};
use crate::scratch::Scratch;

#[test]
fn cores_take_one_bundle_each_on_every_engine() {
    let scratch = Scratch::new();
    let code = "'A var 'B var
        :count-a repeat &A v:inc again ;  :count-b repeat &B v:inc again ;
        :t &count-a #1 core:start &count-b #7 core:start [ @B #500 gt? ] until
           #1 core:pause #7 core:pause ;
        t @A n:put sp @B n:put";
    scratch.code("a", code);
    let counts = |engine| scratch.run(&format!("retro --engine {engine} a")).succeeds();
    let first = counts(&Engine::Plain);
    let [a, b] = [0, 1].map(|at| first.split(' ').nth(at).unwrap().parse::<i32>().unwrap());
    assert!(b > 500 && (a - b).abs() < 20, "{first}");
    Engine::ALL.iter().for_each(|engine| assert_eq!(counts(engine), first));
}

#[test]
fn each_core_has_its_own_stacks_and_registers() {
    let code = "'V var #5 #0 core:write/reg
        :job depth #0 core:read/reg + #9 #0 core:write/reg #40 + !V ;
        #1 #2 &job #3 core:start [ @V ] until @V #0 core:read/reg";
    assert_eq!(output_2026(code), "\nStack: 1 2 40 [ TOS: 5 ]\n");
}

#[test]
fn a_paused_core_goes_on_where_it_stopped() {
    let code = ":job $a core:pause-current c:put #0 core:resume ; :wait #99 [ ] times ;
        &job #1 core:start wait $b c:put
        [ wait #1 core:resume ] #2 core:start core:pause-current $c c:put";
    assert_eq!(output_2026(code), "bac");
}

#[test]
fn a_core_can_include_a_file() {
    let scratch = Scratch::new();
    scratch.code("b", "#7 !V");
    let code = "'V var :t [ 'b include ] #1 core:start [ @V ] until ; t @V n:put";
    assert_eq!(run_2026(&scratch, code).succeeds(), "7");
}

#[test]
fn mistakes_are_reported() {
    for (code, cause) in [
        ("#8 core:init", "there is no core 8; they are numbered 0 to 7"),
        ("#24 core:read/reg", "there is no register 24"),
        (":f core:pause-current #1 ; f", "every core is paused"),
        (":f #0 core:init #1 ; f", "every core is paused"),
        (":job drop ; &job #2 core:start [ TRUE ] while", "underflow on core 2\n  in `job`"),
    ] {
        run_2026(&Scratch::new(), code).is_refused(cause);
    }
}

#[test]
fn the_listener_survives_a_trap_on_another_core() {
    let typed = ":job drop ; &job #2 core:start [ TRUE ] while\n#6 #7 * n:put\n";
    let ran = Scratch::new().run_with_input(&["retro", "--dialect", "2026"], typed);
    assert!(ran.err.contains("on core 2") && ran.out.ends_with("42"), "{ran:?}");
}
