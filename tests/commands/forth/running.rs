//! Runs RetroForth 9.2 source in a scratch folder.

use crate::scratch::{Ran, Scratch};

pub const RETRO: [&str; 3] = ["retro", "--dialect", "9.2"];

impl Scratch {
    /// Pipes the source to `retro --dialect 9.2`.
    pub fn forth(&self, source: &str) -> Ran {
        self.run_with_input(&RETRO, source)
    }
}

impl Ran {
    /// Asserts the status and a diagnostic that holds `message`, and gives the output.
    #[track_caller]
    pub fn reports(self, status: i32, message: &str) -> String {
        let is_right = self.status == status && self.err.contains(message);
        assert!(is_right, "wanted status {status} and {message:?} in {self:?}");
        self.out
    }
}

/// Runs each source, and then `.s`, in an empty folder. Runs of whitespace count as one space.
pub fn check_examples<'a>(examples: impl IntoIterator<Item = (&'a str, &'a str)>) {
    let mut count = 0;
    for (source, expected) in examples {
        let printed = Scratch::new().forth(&format!("{source}\nspace .s")).succeeds();
        let words: Vec<_> = printed.split_whitespace().collect();
        assert_eq!(words.join(" "), expected, "{source}");
        count += 1;
    }
    assert_ne!(count, 0, "there are no examples");
}
