//! Mistakes, as values that a session goes on from.

use retro_runtime::{Dialect, ErrorKind, Result, Retro};

use crate::{ALL, RETRO_12, fails, start};

#[test]
fn an_unknown_word_ends_the_run_at_its_place() -> Result<()> {
    for dialect in RETRO_12 {
        let mut retro = start(dialect);
        let error = fails(retro.eval("#1\n'é dupp 'after s:put"), ErrorKind::UnknownWord);
        assert_eq!(error.to_string(), "<string>:2: unknown word `dupp`; did you mean `dup`?");
        assert_eq!(
            error.place().map(|it| (&*it.file, it.line, it.column)),
            Some(("<string>", 2, 4))
        );
        assert_eq!((retro.take_output(), retro.stack()), (String::new(), &[][..]));
    }
    for dialect in ALL {
        let mut retro = start(dialect);
        fails(retro.eval("dupp"), ErrorKind::UnknownWord);
        let error = fails(retro.call("swapp", 1), ErrorKind::UnknownWord);
        assert_eq!(error.to_string(), "unknown word `swapp`; did you mean `swap`?");
        assert_eq!(retro.call::<i32>("+", (1, 2))?, 3);
    }
    Ok(())
}

#[test]
fn a_trap_in_a_call_has_a_backtrace() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    retro.eval_source::<()>("mean.retro", "~~~\n:ratio / ;\n:mean [ #0 ratio ] call ;\n~~~")?;
    let error = fails(retro.call("mean", 1), ErrorKind::Trap);
    insta::assert_snapshot!(error, @r"
    division by zero
      in `ratio`, defined at mean.retro:2
      in a quotation in `mean`, defined at mean.retro:3
      in `mean`, defined at mean.retro:3
    ");
    assert_eq!(error.backtrace()[0].defined_at.as_ref().map(|it| it.line), Some(2));
    Ok(())
}

#[test]
fn a_definition_that_is_cut_short_says_so_when_it_is_called() -> Result<()> {
    let retro_12 = [":f dupp ;", ":f [ #1 dupp ] ;", ":f", ":f #2 ;"];
    let forth = [": f dupp ;", ": f 1 if dupp then ;", ": f", ": f 2 ;"];
    for (dialect, [faulty @ .., sound]) in ALL.into_iter().zip([retro_12, retro_12, forth]) {
        let mut retro = start(dialect);
        for code in faulty {
            assert!(retro.eval::<()>(code).is_err(), "{dialect}: {code}");
            let error = fails(retro.call("f", ()), ErrorKind::Trap);
            assert_eq!(
                error.message(),
                "this word's definition was cut short by an error; define it again"
            );
        }
        retro.eval::<()>(sound)?;
        assert_eq!(retro.call::<i32>("f", ())?, 2);
    }
    Ok(())
}

#[test]
fn an_exit_ends_only_the_run() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2026);
    fails(retro.eval("'bye s:put #3 unix:exit"), ErrorKind::Exit(3));
    assert_eq!((retro.eval::<i32>("#1")?, &*retro.take_output()), (1, "bye"));
    fails(start(Dialect::FORTH_9_2).eval("bye"), ErrorKind::Exit(0));
    Ok(())
}

#[test]
fn a_session_that_cannot_start_says_why() {
    let forth = start(Dialect::FORTH_9_2).save_image().unwrap();
    let builders = [
        Retro::builder().image("plain text"),
        Retro::builder().image(&forth[..4000]),
        Retro::builder().image(forth).dialect(Dialect::RETRO_2026),
        Retro::builder().memory(usize::MAX),
        Retro::builder().read_only_files("/dev/null"),
    ];
    let errors = builders.map(|it| fails(it.build().map(drop), ErrorKind::Setup).to_string());
    insta::assert_snapshot!(errors.join("\n"), @r"
    the image: this is text, not an image
    the image: the image is cut short
    the image: this is an image of dialect 9.2, which cannot run as 2026
    memory can have at most 268435456 cells
    /dev/null: cannot enter the folder: not a directory
    ");
    fails(Retro::builder().memory(1000).build().map(drop), ErrorKind::Setup);
    fails("1999".parse::<Dialect>().map(drop), ErrorKind::Setup);
}
