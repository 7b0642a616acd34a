//! Writes findings and effects, for a person or as JSON.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use retro_analysis::effects::Verdict;
use retro_source::diagnostic::escape;
use serde_json::{Value, json};

use super::model::{Checked, Definition, Finding, Span};

/// A finding as rustc would show it, with its lines quoted.
pub fn finding(checked: &Checked, finding: &Finding, is_styled: bool) -> String {
    let file = &checked.files[finding.span.file];
    let spans = || [finding.span].into_iter().chain(finding.related.as_ref().map(|it| it.0));
    let line_of = |offset| file.line_and_column(offset).0;
    let first = spans().map(|it| line_of(it.start)).min().unwrap_or(1);
    let last = spans().map(|it| line_of(it.end)).max().unwrap_or(first);
    let lines = file.line(first).start..file.line(last).end;
    // The file need not be UTF-8, and what is shown of it must be.
    let shown = |end: usize| String::from_utf8_lossy(&file.text[lines.start..end]);
    let within = |span: Span| shown(span.start).len()..shown(span.end).len();
    let text = shown(lines.end);
    let related = finding
        .related
        .iter()
        .map(|(span, label)| AnnotationKind::Context.span(within(*span)).label(label));
    let snippet = Snippet::source(&*text)
        .line_start(first)
        .path(&file.name)
        .annotation(AnnotationKind::Primary.span(within(finding.span)).label(&finding.label))
        .annotations(related);
    let title = Level::ERROR.primary_title(&finding.message).id(finding.problem.name());
    let report =
        title.element(snippet).elements(finding.help.iter().map(|it| Level::HELP.message(it)));
    if is_styled { Renderer::styled() } else { Renderer::plain() }.render(&[report])
}

/// The program's own words that have code, each with its name's token and its effect.
fn worked_out(checked: &Checked) -> impl Iterator<Item = (&Definition, Span, Verdict)> {
    checked.definitions.iter().filter_map(|it| Some((it, it.token?, it.effect?)))
}

/// A line for each word: its place, its name and its effect.
pub fn effects(checked: &Checked) -> String {
    let row = |(definition, span, verdict): (&Definition, Span, Verdict)| {
        let file = &checked.files[span.file];
        let (line, _) = file.line_and_column(span.start);
        format!("{}:{line}: {} {verdict}\n", file.name, escape(definition.name.as_bytes()))
    };
    worked_out(checked).map(row).collect()
}

/// The findings, the effects and the code that was skipped, as one object.
pub fn json(checks: &[Checked]) -> Value {
    let (mut files, mut findings, mut effects, mut skipped) = (vec![], vec![], vec![], vec![]);
    for checked in checks {
        let at = |span: Span, mut object: Value| {
            let file = &checked.files[span.file];
            let [(line, column), (end_line, end_column)] =
                [span.start, span.end].map(|it| file.line_and_column(it));
            object["file"] = json!(file.name);
            for (key, number) in [
                ("line", line),
                ("column", column),
                ("end_line", end_line),
                ("end_column", end_column),
            ] {
                object[key] = json!(number);
            }
            object
        };
        files.extend(
            checked
                .files
                .iter()
                .map(|it| json!({ "file": it.name, "dialect": checked.dialect.name })),
        );
        findings.extend(checked.findings.iter().map(|it| {
            at(it.span, json!({ "kind": it.problem.name(), "message": it.message, "label": it.label, "help": it.help }))
        }));
        effects.extend(worked_out(checked).map(|(it, span, verdict)| {
            let stacks = if let Verdict::Known(effect) = verdict { Some(effect) } else { None };
            at(span, json!({ "name": it.name, "comment": it.comment, "effect": verdict.to_string(), "stacks": stacks }))
        }));
        skipped.extend(checked.skipped.iter().map(|it| at(it.span, json!({ "cause": it.cause }))));
    }
    json!({ "format_version": 1, "files": files, "findings": findings, "effects": effects, "skipped": skipped })
}
