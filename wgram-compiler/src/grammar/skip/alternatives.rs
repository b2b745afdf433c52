//! The alternatives of `#![skip]`, each as an automaton of its own.

use regex_syntax::ast::{Ast, Concat, Flags, SetFlags, parse::Parser};
use regex_syntax::hir::translate::Translator;

use crate::grammar::Skip;

impl Skip {
    /// Each with its part of the expression. There are none if that is not a choice at its top.
    pub fn alternatives(pattern: &str) -> Vec<(&str, Skip)> {
        let Ok(whole) = Parser::new().parse(pattern) else { return Vec::new() };
        let mut flags = Vec::new();
        let mut found = Vec::new();
        for alternative in top_choice(&whole, &mut flags) {
            let span = *alternative.span();
            let alone =
                Ast::concat(Concat { span, asts: [&flags[..], std::slice::from_ref(alternative)].concat() });
            let hir = Translator::new().translate(pattern, &alone).ok();
            let written = &pattern[span.start.offset..span.end.offset];
            found.extend(hir.and_then(|hir| super::automaton(&hir)).map(|automaton| (written, automaton)));
            // `(?s)` holds to the end of its group, and so for the later alternatives too.
            flags.extend(parts(alternative).iter().filter(|part| is_flags(part)).cloned());
        }
        found
    }
}

/// Looks inside groups and repetitions, and adds the flags that it passes.
fn top_choice<'a>(ast: &'a Ast, flags: &mut Vec<Ast>) -> &'a [Ast] {
    match ast {
        Ast::Alternation(choice) => &choice.asts,
        Ast::Repetition(repetition) => top_choice(&repetition.ast, flags),
        Ast::Group(group) => {
            let set = |flags: &Flags| Ast::flags(SetFlags { span: group.span, flags: flags.clone() });
            flags.extend(group.flags().map(set));
            top_choice(&group.ast, flags)
        }
        Ast::Concat(concat) => match concat.asts.split_last() {
            Some((last, before)) if before.iter().all(is_flags) => {
                flags.extend_from_slice(before);
                top_choice(last, flags)
            }
            _ => &[],
        },
        _ => &[],
    }
}

fn parts(ast: &Ast) -> &[Ast] {
    if let Ast::Concat(concat) = ast { &concat.asts } else { std::slice::from_ref(ast) }
}

fn is_flags(ast: &Ast) -> bool {
    matches!(ast, Ast::Flags(_))
}
