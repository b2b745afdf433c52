//! What the page shows while a grammar is edited: its problems and its entries.

use wgram_compiler::diagnostic::{self, Diagnostic};
use wgram_compiler::grammar::{self, Grammar, Role};
use wgram_compiler::source::{Sources, Span};

use crate::protocol::{Entry, Mend, Parameter, Problem, Project, Report};

pub fn report(project: &Project) -> Result<Report, String> {
    let mut loaded = project.load()?;
    loaded.check();
    Ok(Report {
        problems: loaded.diagnostics.iter().map(|found| problem(found, &loaded.sources)).collect(),
        entries: loaded.grammar.as_ref().map(entries),
        reads_input: loaded.sources.iter().any(|source| source.library == Some("io")),
    })
}

fn problem(found: &Diagnostic, sources: &Sources) -> Problem {
    let mend = |diagnostic::Mend { title, span, replacement }: &diagnostic::Mend| {
        let (from, to) = units(*span, sources);
        Mend { title: title.clone(), from, to, replacement: replacement.clone() }
    };
    let source = &sources[found.span.file];
    let path = source.path.as_deref().map(|path| wgram_compiler::source::folded(path).display().to_string());
    let (from, to) = units(found.span, sources);
    let lines = [std::slice::from_ref(&found.message), &found.notes, &found.helps].concat();
    Problem {
        file: path.unwrap_or_else(|| source.name.clone()),
        from,
        to,
        severity: if found.is_error() { "error" } else { "warning" },
        message: lines.join("\n"),
        rendered: found.render(sources, false),
        mends: found.mends.iter().filter(|it| it.span.file == found.span.file).map(mend).collect(),
    }
}

/// Where a span starts and ends, in UTF-16.
fn units(span: Span, sources: &Sources) -> (usize, usize) {
    let from = sources.text(Span { start: 0, end: span.start, ..span }).encode_utf16().count();
    (from, from + sources.text(span).encode_utf16().count())
}

fn entries(grammar: &Grammar) -> Vec<Entry> {
    let parameter = |parameter: &grammar::Parameter| match parameter {
        grammar::Parameter::Notion(var) => {
            Parameter { name: grammar.variables[*var].name.clone(), is_text: false }
        }
        grammar::Parameter::Text(name) => Parameter { name: name.clone(), is_text: true },
    };
    let entry = |entry: &grammar::Entry| Entry {
        name: entry.name.clone(),
        parameters: entry.parameters.iter().map(parameter).collect(),
    };
    grammar.entries.iter().filter(|entry| entry.role == Role::Function).map(entry).collect()
}
