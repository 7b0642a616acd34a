//! The checker's findings, as an editor shows them.

use std::path::Path;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Uri,
};

use super::workspace::{Tests, Workspace};
use crate::check::{Finding, Problem, Span};

/// No one reads more than this in one file.
const MOST: usize = 1000;

pub fn of(workspace: &mut Workspace, path: &Path, uri: &Uri) -> Vec<Diagnostic> {
    let view = match workspace.view(path, Tests::Without) {
        Ok(view) => view,
        Err(error) => return vec![plain(format!("{error:#}"), DiagnosticSeverity::WARNING)],
    };
    let text = view.text();
    let related = |(span, label): &(Span, String)| {
        let location = Location::new(uri.clone(), text.range(span.bytes()));
        vec![DiagnosticRelatedInformation { location, message: label.clone() }]
    };
    let diagnostic = |finding: &Finding| Diagnostic {
        range: text.range(finding.span.bytes()),
        code: Some(NumberOrString::String(finding.problem.name().into())),
        related_information: finding.related.as_ref().map(related),
        ..plain(message(finding), severity(finding.problem))
    };
    let findings = view.program.findings.iter().filter(|it| it.span.file == view.index);
    findings.take(MOST).map(diagnostic).collect()
}

fn plain(message: String, severity: DiagnosticSeverity) -> Diagnostic {
    Diagnostic {
        message,
        severity: Some(severity),
        source: Some("retro-check".into()),
        ..Diagnostic::default()
    }
}

fn message(Finding { message, help, .. }: &Finding) -> String {
    help.as_ref().map_or_else(|| message.clone(), |help| format!("{message}\n{help}"))
}

/// An error is what a run would meet too. A warning is what it would pass over.
fn severity(problem: Problem) -> DiagnosticSeverity {
    match problem {
        Problem::UnknownWord | Problem::MissingFile | Problem::Unclosed | Problem::Unopened => {
            DiagnosticSeverity::ERROR
        }
        _ => DiagnosticSeverity::WARNING,
    }
}
