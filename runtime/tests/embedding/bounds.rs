//! Fuel, memory, stopping and threads.

use std::sync::mpsc;
use std::thread;

use retro_runtime::{Builder, Dialect, Error, ErrorKind, Folder, Result, Retro, StopHandle};

use crate::{fails, start};

#[test]
fn fuel_bounds_each_run_exactly_on_every_engine() -> Result<()> {
    let least_fuel = |native: bool| -> Result<u64> {
        let mut retro = Retro::builder().native_code(native).build()?;
        retro.eval::<()>(":count (n-) [ ] times ;")?;
        let fuels: Vec<u64> = (0..20_000).collect();
        Ok(fuels.partition_point(|&fuel| {
            retro.set_fuel(Some(fuel));
            retro.call::<()>("count", 1000).is_err()
        }) as u64)
    };
    let fuel = least_fuel(false)?;
    assert!((1000..20_000).contains(&fuel), "{fuel}");
    assert_eq!(least_fuel(true)?, fuel);
    Ok(())
}

#[test]
fn no_program_gets_round_its_fuel() -> Result<()> {
    let mut retro = Retro::builder().dialect(Dialect::RETRO_2026).fuel(100_000).build()?;
    retro.define("shrug", |context, xt: i32| Ok(context.call_xt::<()>(xt, ()).is_ok()))?;
    for code in [
        "[ TRUE ] while",
        "[ [ [ TRUE ] while ] shrug drop TRUE ] while",
        "[ [ TRUE ] while ] #1 core:start [ TRUE ] while",
        "[ [ TRUE ] while ] #6 err:set-handler #1 #0 /",
        "[ [ TRUE ] while ] #0 #2002 io:scan-for io:invoke",
    ] {
        fails(retro.eval(code), ErrorKind::OutOfFuel);
        assert_eq!(retro.eval::<i32>("#1 #2 +")?, 3);
    }
    Ok(())
}

#[test]
fn memory_is_bounded() -> Result<()> {
    let mut retro = Retro::builder().memory(60_000).build()?;
    assert_eq!(retro.call::<i32>("EOM", ())?, 60_000);
    let error = fails(retro.eval("[ #1 , TRUE ] while"), ErrorKind::Trap);
    assert!(error.message().starts_with("out of memory"), "{error}");
    Ok(())
}

#[test]
fn another_thread_stops_a_loop_a_sleep_and_a_closure_that_shrugs() -> Result<()> {
    let (began, has_begun) = mpsc::channel();
    let mut retro = Retro::builder().clock().build()?;
    retro.define("begin", move |_, ()| Ok(began.send(())?))?;
    retro.define("shrug", |context, xt: i32| Ok(context.call_xt::<()>(xt, ()).is_ok()))?;
    let handle = retro.stop_handle();
    let stopper = thread::spawn(move || has_begun.iter().for_each(|()| handle.stop()));
    for code in [
        "begin [ TRUE ] while",
        "begin #1000 unix:sleep",
        "[ begin [ TRUE ] while ] shrug [ TRUE ] while",
    ] {
        fails(retro.eval(code), ErrorKind::Stopped);
        assert_eq!(retro.eval::<i32>("#1")?, 1);
    }
    drop(retro);
    stopper.join().unwrap();
    Ok(())
}

#[test]
fn sessions_on_several_threads_share_nothing() {
    fn is_send<T: Send + 'static>() {}
    fn is_shared<T: Send + Sync + 'static>() {}
    is_send::<(Retro, Builder)>();
    is_shared::<(Error, StopHandle, Folder, Dialect)>();

    let work = |n: i32| {
        let mut retro = start(Dialect::RETRO_2019);
        retro.eval::<()>("'Sum var  :add (n-) #1000 [ dup &Sum v:inc-by ] times drop ;").unwrap();
        retro.call::<()>("add", n).unwrap();
        retro.eval::<i32>("@Sum").unwrap()
    };
    let threads = [1, 2, 3, 4].map(|n| thread::spawn(move || work(n)));
    assert_eq!(threads.map(|it| it.join().unwrap()), [1000, 2000, 3000, 4000]);
}
