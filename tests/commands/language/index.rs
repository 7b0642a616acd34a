//! The dictionary's index always finds what a walk of the chain finds.

use fastrand::Rng;

use crate::scratch::Scratch;

/// Defines, hides and looks up words with so many different `names`.
fn program(random: &mut Rng, names: u32) -> String {
    // For each open scope, whether it has been revealed.
    let mut scopes = Vec::new();
    let line = |n| {
        let name = format!("w{}", random.u32(..names));
        match (random.u32(..100), scopes.last_mut()) {
            (..55, _) => format!(":{name} #{n} ;"),
            (..56, _) => format!(":prefix:% drop #{n} class:data ; immediate %x n:put"),
            (..57, _) => format!("#{} !TempStrings", random.u32(16..48)),
            (..61, Some(revealed @ false)) => {
                *revealed = true;
                "---reveal---".into()
            }
            (..68, Some(_)) => {
                scopes.pop();
                "}}".into()
            }
            (..73, _) => {
                scopes.push(false);
                "{{".into()
            }
            _ => format!("&{name} dup &call if n:put sp"),
        }
    };
    (1..4000).map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_program_does_the_same_with_the_index_and_without() {
    let (scratch, mut random) = (Scratch::new(), Rng::with_seed(1));
    for names in [10, 300, 5000] {
        let code = program(&mut random, names);
        scratch.code("indexed", &code);
        scratch.code("walked", &format!("d:last drop {code}"));
        let [indexed, walked] = ["retro indexed", "retro walked"].map(|it| scratch.run(it));
        assert!(indexed.succeeds() == walked.succeeds(), "with {names} names");
    }
}
