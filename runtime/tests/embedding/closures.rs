//! Words that are written in Rust.

use std::error::Error;
use std::num::ParseIntError;
use std::panic::{self, AssertUnwindSafe};

use retro_runtime::{Dialect, ErrorKind, Result};

use crate::{ALL, RETRO_12, fails, start};

#[test]
fn a_closure_takes_its_arguments_in_order_and_can_call_back() -> Result<()> {
    let programs = [
        (":square dup * ;", "#10 #3 minus &square twice n:put '#1_#2_+ run n:put"),
        (":square dup * ;", "#10 #3 minus &square twice n:put '#1_#2_+ run n:put"),
        (": square dup * ;", "10 3 minus ' square twice . \" 1 2 +\" run ."),
    ];
    for (dialect, (definition, code)) in ALL.into_iter().zip(programs) {
        let mut retro = start(dialect);
        retro.define("minus", |_, (x, y): (i32, i32)| Ok(x - y))?;
        retro.define("twice", |context, (n, xt): (i32, i32)| {
            let once: i32 = context.call_xt(xt, n)?;
            Ok(context.call::<i32>("square", once)?)
        })?;
        retro.define("run", |context, code: String| Ok(context.eval::<i32>(&code)?))?;
        retro.eval::<()>(definition)?;
        retro.eval::<()>(code)?;
        assert_eq!(retro.take_output().replace(' ', ""), "24013", "{dialect}");
    }
    Ok(())
}

#[test]
fn a_closure_in_a_hot_loop_gives_what_it_gives_in_a_cold_one() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    retro.define("next", |context, n: i32| Ok(context.call::<i32>("n:inc", n)?))?;
    assert_eq!(retro.eval::<i32>("#0 #20000 [ #300 [ ] times next ] times")?, 20_000);
    Ok(())
}

#[test]
fn a_failure_has_the_place_of_the_call_and_keeps_its_source() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    retro.define("parse", |_, text: String| Ok(text.parse::<i32>()?))?;
    let error = fails(retro.eval(":f parse ;\n 'x f"), ErrorKind::Closure);
    insta::assert_snapshot!(error, @r"
    <string>:2: `f`: invalid digit found in string
      in `parse`, defined at <Rust>:1
      in `f`, defined at <string>:1
    ");
    assert!(error.source().is_some_and(|cause| cause.is::<ParseIntError>()));
    assert_eq!(fails(retro.eval("parse"), ErrorKind::Value).message(), "data stack underflow");
    Ok(())
}

#[test]
fn a_closure_may_pass_an_error_on_or_deal_with_it() -> Result<()> {
    for dialect in RETRO_12 {
        let mut retro = start(dialect);
        retro.define("run", |context, xt: i32| Ok(context.call_xt::<()>(xt, ())?))?;
        retro.define("fails?", |context, xt: i32| Ok(context.call_xt::<()>(xt, ()).is_err()))?;
        retro.eval::<()>(":bad #1 #2 #0 / ;")?;

        let error = fails(retro.eval("&bad run"), ErrorKind::Trap);
        let words: Vec<_> = error.backtrace().iter().filter_map(|it| it.word.as_deref()).collect();
        assert!(words.ends_with(&["bad", "run"]), "{error}");
        retro.eval::<()>("#7 &bad fails? [ ] fails?")?;
        assert_eq!(retro.stack(), [7, -1, 0]);
    }
    Ok(())
}

#[test]
fn endless_recursion_through_rust_is_an_error() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    retro.define("down", |context, ()| Ok(context.call::<()>("down", ())?))?;
    let error = fails(retro.call("down", ()), ErrorKind::Trap);
    assert_eq!(error.message(), "Rust and RETRO call each other more than 64 deep");
    Ok(())
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_the_session_whole() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    retro.define("boom", |_, ()| -> Result<(), _> { panic::resume_unwind(Box::new(17)) })?;
    retro.define("shrug", |context, ()| Ok(context.call::<()>("boom", ()).is_ok()))?;
    let caught =
        panic::catch_unwind(AssertUnwindSafe(|| retro.eval::<()>("#1 shrug 'after s:put")));
    assert_eq!(caught.unwrap_err().downcast_ref(), Some(&17));
    assert_eq!((retro.eval::<i32>("depth")?, &*retro.take_output()), (0, ""));
    Ok(())
}

#[test]
fn a_name_must_be_one_token() -> Result<()> {
    for dialect in ALL {
        let mut retro = start(dialect);
        for name in ["", "two words", "line\nend", &"x".repeat(2000)] {
            fails(retro.define(name, |_, ()| Ok(())), ErrorKind::Value);
        }
        retro.define("größe_λ", |_, ()| Ok(5))?;
        assert_eq!(retro.eval::<i32>("größe_λ")?, 5);
    }
    Ok(())
}
