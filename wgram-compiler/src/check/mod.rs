//! The checks on a resolved grammar, one a file.
//!
//! An error must be certain, so a check that leans on an approximation reports only what it proves. The
//! checks also run on what was saved from a faulty grammar, and then keep quiet about whatever an earlier
//! fault may have caused.

mod ambiguity;
mod blind_alleys;
mod cases;
mod cyclic;
mod dead_ends;
mod effects;
mod endless;
mod flow;
mod free;
mod likeness;
mod pasted;
mod skips;
mod symbols;
mod terminals;
pub mod text_matching;
mod twice;
mod unsought;
mod unused;

use crate::analysis::Analysis;
use crate::diagnostic::{Check, Diagnostic, Levels};
use crate::grammar::{CallId, Grammar, Hypernotion, Member, Owner, Remarks, VarId};
use crate::graph::reaching;
use crate::index::Id;
use crate::load::Loaded;
use crate::modes::Modes;
use crate::source::{Sources, Span};
use crate::syntax::tree::Gaps;
use flow::Flow;

/// What every check may consult.
struct Context<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis<'a>,
    modes: &'a Modes,
    sources: &'a Sources,
    remarks: &'a Remarks,
    gaps: &'a Gaps,
    levels: &'a Levels,
    flow: Flow,
    /// For each metanotion, whether a fault has hidden some of its values.
    doubtful: Vec<bool>,
}

pub fn check(loaded: &Loaded, analysis: &Analysis, modes: &Modes) -> Vec<Diagnostic> {
    let context = &Context {
        grammar: analysis.grammar,
        analysis,
        modes,
        sources: &loaded.sources,
        remarks: &loaded.remarks,
        gaps: &loaded.tree.gaps,
        levels: &loaded.tree.levels,
        flow: Flow::new(analysis),
        doubtful: doubtful(analysis.grammar, &loaded.remarks),
    };
    let mut found = Vec::new();
    let mut meant = blind_alleys::check(context, &mut found);
    meant.extend(dead_ends::check(context, &mut found));
    meant.extend(symbols::check(context, &mut found));
    effects::check(context, &mut found);
    free::check(context, context.modes, &mut found);
    cases::missing::check(context, &mut found);
    cases::unreachable::check(context, &mut found);
    unsought::check(context, &mut found);
    endless::check(context, &mut found);
    let cyclic = cyclic::check(context, &mut found);
    ambiguity::check(context, &cyclic, &mut found);
    skips::check(context, &mut found);
    terminals::check_skipped(context, &mut found);
    terminals::check_dropped(context, &mut found);
    unused::check_rules(context, meant, &mut found);
    unused::check_metanotions(context, &mut found);
    pasted::check(context, &mut found);
    found
}

fn doubtful(grammar: &Grammar, remarks: &Remarks) -> Vec<bool> {
    reaching(
        &grammar.metarule_graph(),
        grammar.metanotions.ids().map(|meta| remarks.unknown.contains(&meta)).collect(),
    )
}

impl Context<'_> {
    /// Whether a check can be spared at this place.
    fn allows(&self, check: Check, span: Span) -> bool {
        self.levels.allows(span.file, check)
    }

    fn is_in_library(&self, span: Span) -> bool {
        self.sources[span.file].library.is_some()
    }

    fn is_doubtful(&self, notion: &Hypernotion) -> bool {
        notion.variables().any(|var| self.doubtful[self.grammar.meta_of(var).index()])
    }

    fn notion(&self, call: CallId) -> &Hypernotion {
        &self.grammar.calls[call].notion
    }

    fn name(&self, var: VarId) -> &str {
        &self.grammar.variables[var].name
    }

    /// The first use of a variable in a hypernotion.
    fn span_in(&self, notion: Span, var: VarId) -> Span {
        self.remarks.first_uses.get(&(notion, var)).copied().unwrap_or(notion)
    }

    /// Where a word is written in a hypernotion, if it is there just once.
    fn span_of_word(&self, notion: Span, word: &str) -> Option<Span> {
        let text = self.sources.text(notion);
        let is_inside_word = |mark: char| mark.is_ascii_lowercase() || mark.is_ascii_digit();
        let mut starts = text.match_indices(word).map(|(start, _)| start).filter(|&start| {
            !text[..start].ends_with(is_inside_word)
                && !text[start + word.len()..].starts_with(is_inside_word)
        });
        let start = notion.start as usize + starts.next()?;
        starts.next().is_none().then(|| Span::new(notion.file, start..start + word.len()))
    }

    /// Suggests another word for one of the hypernotion that the fault is on.
    fn respell(&self, fault: Diagnostic, word: &str, other: &str) -> Diagnostic {
        let fault = fault.help(format!("did you mean `{other}` for `{word}`?"));
        match self.span_of_word(fault.span, word) {
            Some(span) => fault.mend(format!("Change to `{other}`"), span, other),
            None => fault,
        }
    }

    /// A head or member in backticks, with any `EMPTY` that it was written with.
    fn quote(&self, notion: &Hypernotion) -> String {
        let written = self.sources.text(notion.span);
        let is_plain = !written.contains(['{', '/', '\'', '(']);
        match is_plain {
            true => quote(&written.split_whitespace().collect::<Vec<_>>().join(" ")),
            false => quote(&self.grammar.show(notion)),
        }
    }

    /// The members of an alternative or entry that ask for a notion, those in brackets included.
    fn calls_of(&self, owner: Owner) -> Vec<CallId> {
        let mut calls = Vec::new();
        let mut pending: Vec<&Member> = self.grammar.members_of(owner).iter().rev().collect();
        while let Some(member) = pending.pop() {
            match member {
                Member::Call(call) => calls.push(*call),
                Member::Not(inner, _) | Member::Error { members: inner, .. } => {
                    pending.extend(inner.iter().rev())
                }
                Member::Read { member, .. } => pending.push(member),
                Member::Terminal(..) | Member::Rust(_) | Member::Commit(_) => {}
            }
        }
        calls
    }
}

/// Puts a text in backticks, and leaves out its middle if it is long.
fn quote(text: &str) -> String {
    const SIDE: usize = 35;
    let marks: Vec<char> = text.chars().collect();
    if marks.len() <= 2 * SIDE + 10 {
        return format!("`{text}`");
    }
    let (start, end) = (String::from_iter(&marks[..SIDE]), String::from_iter(&marks[marks.len() - SIDE..]));
    let start = start.rsplit_once(' ').map_or(start.as_str(), |(words, _)| words);
    let end = end.split_once(' ').map_or(end.as_str(), |(_, words)| words);
    format!("`{start} ... {end}`")
}
