//! The figures that have targets, and those of them that instruction counts alone decide.

use crate::markdown::figure;
use crate::workloads::{Suite, Workload};

/// A figure, with what it must reach and the goal beyond. The goal shows which way is better.
pub struct Target {
    pub name: String,
    pub measured: f64,
    pub must: f64,
    pub goal: Option<f64>,
}

impl Target {
    pub fn new(name: impl Into<String>, measured: f64, must: f64, goal: Option<f64>) -> Self {
        Self { name: name.into(), measured, must, goal }
    }

    /// Whether the figure is as good as `mark`.
    pub fn reaches(&self, mark: f64) -> bool {
        let higher_is_better = self.goal.is_some_and(|goal| goal > self.must);
        if higher_is_better { self.measured >= mark } else { self.measured <= mark }
    }

    /// Its name, the figure, the two marks, and the better of them that the figure reaches.
    pub fn row(&self) -> Vec<String> {
        let verdict = match self.goal {
            Some(goal) if self.reaches(goal) => "goal",
            _ if self.reaches(self.must) => "must",
            _ => "NEITHER",
        };
        let goal = self.goal.map(|goal| goal.to_string()).unwrap_or_default();
        vec![self.name.clone(), figure(self.measured), self.must.to_string(), goal, verdict.into()]
    }
}

/// The geometric mean.
pub fn mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

pub fn counted(suite: &Suite) -> Vec<Target> {
    let count = |workload: &Workload| workload.bundles() as f64;
    let ([guest, host], stage0) = (&suite.foreign, &suite.stages[0]);
    let nesting = count(host) / count(guest);
    let per_token = count(stage0) / stage0.tokens() as f64;
    let millions = suite.stages.iter().chain([&suite.shifted]).map(count).sum::<f64>() / 1e6;
    let mut targets = vec![
        Target::new("host instructions per guest instruction, foreign", nesting, 10.0, Some(4.0)),
        Target::new("instructions per token, the 2019 image", per_token, 600.0, Some(200.0)),
        Target::new("the whole bootstrap, million instructions", millions, 150.0, Some(50.0)),
    ];
    let [stage0_of_2026, _] = &suite.dialect_2026;
    let per_token = count(stage0_of_2026) / stage0_of_2026.tokens() as f64;
    targets.push(Target::new("instructions per token, the 2026 image", per_token, 300.0, None));
    for (ours, twin) in suite.programs_in_9_2.iter().zip(&suite.programs) {
        let name = format!("instructions of {}, over its twin's", ours.name);
        targets.push(Target::new(name, count(ours) / count(twin), 3.0, None));
    }
    for stage in 0..2 {
        let [fixed, one, ten] = suite.libraries.each_ref().map(|pair| count(&pair[stage]));
        let name = format!("instructions for ten times the definitions, stage{stage}");
        targets.push(Target::new(name, (ten - fixed) / (one - fixed), 15.0, Some(10.0)));
    }
    targets
}
