//! Right code in loose styles, which must get no finding, and the spellings of a stack comment.

use retro_selfhost::check::Problem;

use super::corpus::{check_code, shown};

#[test]
fn loose_styles_get_no_finding() {
    let retro =
        include_str!("programs/loose.retro").split("~~~\n").skip(1).step_by(2).collect::<String>();
    for (dialect, code) in [("2019", &*retro), ("9.2", include_str!("programs/loose.forth"))] {
        let checked = check_code(dialect, code);
        assert_eq!(shown(&checked), "");
        assert!(checked.definitions.iter().filter(|it| it.effect.is_some()).count() > 30);
    }
}

/// Each comment fits its code, and stops fitting once a value is added.
#[test]
fn every_spelling_of_a_comment_is_a_claim() {
    let retro = [
        ("(nn-n)", "+"),
        ("(:nn-n)", "+"),
        ("(from,to-n)", "-"),
        ("(name-)", "s:put"),
        ("(row-column)", "n:inc"),
        ("(a_b_-_c)", "*"),
        ("(a_b_--_sum)", "+"),
        ("(ab--c)", "+"),
        ("(xy->z)", "+"),
        ("(n1n2-n3)", "+"),
        ("(s-ok?)", "s:length"),
        ("(s-a|0)", "d:lookup"),
        ("(helper) (n-)", "drop"),
        ("(f:ab-c)", "f:+"),
        ("(n-,f:-F)", "n:to-float"),
        ("(n-_f:-n)", "n:to-float"),
        ("(f:ab-,-f)", "f:lt?"),
        ("(n-)(f:-a)", "n:to-float"),
        ("hook (c-)", "c:put"),
    ];
    let forth = [
        ("( a b -- c )", "+"),
        ("( n - )", "."),
        ("( \"name\" -- a n )", "wsparse"),
        ("( -- n ; a count )", "1"),
    ];
    let retro = retro.map(|(comment, code)| ("2019", format!(":w {comment} {code}"), "#1"));
    let forth = forth.map(|(comment, code)| ("9.2", format!(": w {comment} {code}"), "1"));
    for (dialect, start, value) in retro.into_iter().chain(forth) {
        let checked = check_code(dialect, &format!("{start} ;\n{start} {value} ;"));
        let found: Vec<_> = checked.findings.iter().map(|it| it.problem).collect();
        assert_eq!(found, [Problem::StackComment], "{start}");
        let last = checked.definitions.last().unwrap().extent.unwrap();
        assert!(last.bytes().contains(&checked.findings[0].span.start), "{start}");
    }
}
