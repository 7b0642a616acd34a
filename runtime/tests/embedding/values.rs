//! Values on their way in and out, and images.

use retro_runtime::{Dialect, ErrorKind, Result, Retro};

use crate::{ALL, RETRO_12, fails, start};

#[test]
fn every_type_comes_back_as_it_went_in() -> Result<()> {
    for dialect in ALL {
        let mut retro = start(dialect);
        let nested = vec![vec!["größe".to_string(), String::new()], vec![], vec!["λ→😀".into()]];
        retro.push((i32::MIN, true, '😀', "naïve text", [1, -2, 3], &nested))?;
        let back: (i32, bool, char, String, Vec<i32>, Vec<Vec<String>>) = retro.pop()?;
        assert_eq!(back, (i32::MIN, true, '😀', "naïve text".into(), vec![1, -2, 3], nested));
        assert_eq!(retro.stack(), [0; 0]);
    }
    Ok(())
}

#[test]
fn each_dialect_reads_them_with_its_own_words() -> Result<()> {
    for (dialect, length) in RETRO_12.into_iter().zip([7, 5]) {
        let mut retro = start(dialect);
        assert_eq!(retro.call::<i32>("s:length", "größe")?, length);
        assert_eq!(retro.call::<String>("s:append", ("λ", "→"))?, "λ→");
        assert_eq!(retro.eval::<Vec<String>>("{ 'a 'é }")?, ["a", "é"]);
        assert_eq!(retro.call::<Vec<i32>>("a:reverse", [1, 2, 3])?, [3, 2, 1]);
        assert_eq!(retro.call::<f64>("f:-", (1.5, 0.25))?, 1.25);
    }
    let mut forth = start(Dialect::FORTH_9_2);
    forth.call::<()>("type", "größe")?;
    assert_eq!(forth.take_output(), "größe");
    forth.eval::<()>(": second drop cell+ @ ;  : name s\" Ada\" ;")?;
    assert_eq!(forth.call::<i32>("second", [7, 8, 9])?, 8);
    assert_eq!(forth.call::<String>("name", ())?, "Ada");
    fails(forth.push(1.0), ErrorKind::Value);
    Ok(())
}

#[test]
fn a_call_runs_the_newest_word_by_its_class() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    retro.eval::<()>("#42 'ANSWER const  :f #1 ;  :g #3 ;  :swap-f &g 'f d:lookup d:xt store ;")?;
    assert_eq!(retro.call::<i32>("ANSWER", ())?, 42);
    assert_eq!(retro.call::<i32>("f", ())?, 1);
    retro.call::<()>("s:evaluate", ":f #2 ;")?;
    assert_eq!(retro.call::<i32>("f", ())?, 2);
    retro.call::<()>("swap-f", ())?;
    assert_eq!(retro.call::<i32>("f", ())?, 3);

    let mut forth = start(Dialect::FORTH_9_2);
    forth.eval::<()>("7 constant seven")?;
    assert_eq!(forth.call::<i32>("seven", ())?, 7);
    Ok(())
}

#[test]
fn passing_values_uses_up_no_memory_and_spares_the_arguments() -> Result<()> {
    let mut retro = Retro::builder().memory(100_000).build()?;
    retro.define("filler", |_, ()| Ok("x".repeat(1000)))?;
    retro.eval::<()>(":churn (s-s) #200 [ filler drop ] times ;")?;
    let heap: i32 = retro.call("here", ())?;
    for round in 0..30 {
        let text = format!("{round} {}", "é".repeat(1500));
        assert_eq!(retro.call::<String>("churn", &text)?, text);
    }
    assert_eq!(retro.call::<i32>("here", ())?, heap);
    fails(retro.push(vec![0; 100_000]), ErrorKind::Value);
    Ok(())
}

#[test]
fn what_cannot_be_passed_is_an_error() {
    let mut retro = start(Dialect::RETRO_2019);
    fails(retro.push("a\0b"), ErrorKind::Value);
    fails(retro.eval::<i32>("").map(drop), ErrorKind::Value);
    fails(retro.eval::<f64>("").map(drop), ErrorKind::Value);
    fails(retro.eval::<char>("#-1").map(drop), ErrorKind::Value);
    fails(retro.eval::<String>("#-1").map(drop), ErrorKind::Value);
    fails(retro.eval::<String>("here #255 , #0 ,").map(drop), ErrorKind::Value);
    fails(retro.eval::<Vec<i32>>("here #-1 ,").map(drop), ErrorKind::Value);

    // This array holds itself a hundred times over.
    let mut small = Retro::builder().memory(60_000).build().unwrap();
    let endless =
        small.eval::<Vec<Vec<Vec<Vec<Vec<i32>>>>>>(":f here #100 , #100 [ dup , ] times ; f");
    assert_eq!(
        fails(endless.map(drop), ErrorKind::Value).message(),
        "the value is larger than memory"
    );
}

#[test]
fn a_saved_image_keeps_its_words_and_finds_its_closures_again() -> Result<()> {
    for (dialect, code) in
        ALL.into_iter().zip([":f twice twice ;", ":f twice twice ;", ": f twice twice ;"])
    {
        let mut first = start(dialect);
        first.define("other", |_, ()| Ok(()))?;
        first.define("twice", |_, n: i32| Ok(2 * n))?;
        first.eval::<()>(code)?;

        let mut second = Retro::builder().image(first.save_image()?).build()?;
        assert_eq!(second.dialect(), dialect);
        fails(second.call("f", 1), ErrorKind::Trap);
        second.define("twice", |_, n: i32| Ok(n + n))?;
        assert_eq!(second.call::<i32>("f", 5)?, 20);
    }
    Ok(())
}

#[test]
fn a_literate_file_runs_its_code_alone() -> Result<()> {
    let mut retro = start(Dialect::RETRO_2019);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "Prose.\r\n~~~\r\n#6 #7 *\r\n~~~\r\n").unwrap();
    assert_eq!(retro.eval_file::<i32>(&file)?, 42);
    fails(retro.eval_file(file.path().join("missing")), ErrorKind::Source);

    retro.eval_source::<()>("bare", "#1 #2")?;
    assert_eq!(
        retro.take_warnings(),
        ["bare: warning: no code found; code goes between ~~~ lines"]
    );
    assert_eq!(retro.stack(), [0; 0]);
    Ok(())
}
