//! Choosing a clause. Neighbours share the tests that they start with, and tests of a variant are a `match`.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;

use super::blocks::Emitter;
use super::search::Retry;
use super::steps::Ending;
use super::{names, number};
use crate::ir::ops::{Action, Class, Op, has_loop};
use crate::ir::procedure::{Clause, Locals, needed};

/// What to do in a clause, given its index, the rest of its guard, and how to fail that.
type Leaf<'a, 'e> = &'a dyn Fn(&mut Emitter<'e>, usize, &[Op], &TokenStream) -> TokenStream;

impl<'e> Emitter<'e> {
    /// Tries the procedure's clauses, and falls through if none applies.
    pub fn clauses(&mut self, retry: Option<&Retry>) -> TokenStream {
        let all: Vec<usize> = (0..self.procedure().clauses.len()).collect();
        self.branches(&all, 0, &|emitter, index, guard, fail| emitter.clause(index, guard, fail, retry))
    }

    /// The function that says whether any clause from a given one on applies, if one is needed.
    pub fn rivals(&mut self) -> TokenStream {
        let procedure = self.procedure();
        let asking = procedure.clauses.iter().filter(|clause| clause.chooses() && self.looks_ahead(clause));
        let mut rivals: Vec<usize> = asking.flat_map(|clause| &clause.rivals).copied().collect();
        rivals.sort_unstable();
        rivals.dedup();
        if rivals.is_empty() {
            return TokenStream::new();
        }
        let tests = self.branches(&rivals, 0, &|emitter, index, guard, fail| {
            let (guard, index) = (emitter.first_match(guard, &Locals::new(), fail), number(index));
            quote!(if from > #index { #fail } #guard return Ok(true);)
        });
        let (name, parameters) = (names::rivals(self.current, self.program), self.all(&procedure.parameters));
        quote! {
            #[inline]
            fn #name(m: &mut Machine<'_>, from: usize, #(#parameters: Value),*) -> Result<bool, Stop> {
                #tests
                Ok(false)
            }
        }
    }

    fn looks_ahead(&self, clause: &Clause) -> bool {
        clause.rivals.iter().all(|&rival| !self.procedure().clauses[rival].guard.is_empty())
    }

    /// The clauses `indices` have passed the first `depth` ops of their guards.
    fn branches(&mut self, indices: &[usize], depth: usize, leaf: Leaf<'_, 'e>) -> TokenStream {
        let clauses = &self.procedure().clauses;
        let next = |index: usize| clauses[index].guard.get(depth).filter(|op| op.class() != Class::Loop);
        let variant = |group: &[usize]| match next(group[0])?.action {
            Action::IsVariant { node, variant } => Some((node, variant)),
            _ => None,
        };
        let groups: Vec<&[usize]> =
            indices.chunk_by(|&one, &other| next(one).is_some() && next(one) == next(other)).collect();
        let mut code = TokenStream::new();
        for run in
            groups.chunk_by(|one, other| variant(one).zip(variant(other)).is_some_and(|(a, b)| a.0 == b.0))
        {
            if let Some((node, _)) = variant(run[0]).filter(|_| run.len() > 1) {
                let mut arms: Vec<(u16, Vec<usize>)> = Vec::new();
                for (group, (_, variant)) in run.iter().filter_map(|&group| Some((group, variant(group)?))) {
                    match arms.iter_mut().find(|arm| arm.0 == variant) {
                        Some(arm) => arm.1.extend(group),
                        None => arms.push((variant, group.to_vec())),
                    }
                }
                let (node, variants) = (self.name(node), arms.iter().map(|arm| number(arm.0)));
                let bodies: Vec<TokenStream> =
                    arms.iter().map(|arm| self.branches(&arm.1, depth + 1, leaf)).collect();
                code.extend(quote!(match #node.variant() { #(#variants => { #bodies })* _ => {} }));
                continue;
            }
            let (group, block) = (run[0], self.names.scope("rule"));
            let fail = quote!(break #block;);
            if let [index] = *group {
                let (doc, body) = (
                    self.describe(&clauses[index]),
                    leaf(self, index, &clauses[index].guard[depth..], &fail),
                );
                code.extend(quote!(#doc #block: { #body }));
            } else {
                let shared = self.shared(group, depth);
                let tests: TokenStream =
                    clauses[group[0]].guard[shared.clone()].iter().map(|op| self.op(op, &fail)).collect();
                let rest = self.branches(group, shared.end, leaf);
                code.extend(quote!(#block: { #tests #rest }));
            }
        }
        code
    }

    /// The ops from `depth` on that all these clauses have.
    fn shared(&self, group: &[usize], depth: usize) -> Range<usize> {
        let guard = |index: usize| &self.procedure().clauses[index].guard;
        let is_shared = |&place: &usize| {
            let op = guard(group[0]).get(place).filter(|op| op.class() != Class::Loop);
            op.is_some() && group.iter().all(|&index| guard(index).get(place) == op)
        };
        depth..depth + (depth..).take_while(is_shared).count()
    }

    fn describe(&self, clause: &Clause) -> Option<TokenStream> {
        let (rule, alternative) = clause.source?;
        let rule = &self.grammar.rules[rule];
        let which = if rule.alternatives.len() > 1 {
            format!(", alternative {}", alternative + 1)
        } else {
            String::new()
        };
        let doc = format!(" {}: (line {}{which})", self.grammar.show(&rule.head), rule.place.line);
        Some(quote!(#[doc = #doc]))
    }

    fn clause(
        &mut self,
        index: usize,
        guard: &[Op],
        fail: &TokenStream,
        retry: Option<&Retry>,
    ) -> TokenStream {
        let procedure = self.procedure();
        let clause = &procedure.clauses[index];
        let live = needed(&clause.body, clause.results.iter().copied().collect());
        let is_passed_over = procedure.clauses.iter().enumerate().any(|(place, it)| {
            it.chooses() && (place > index || it.rivals.first().is_some_and(|&first| first > index))
        });
        let resumed = (retry.is_some() && is_passed_over)
            .then(|| number(index))
            .map(|index| quote!(if from[0] > #index { #fail }));
        let barrier = clause
            .barrier
            .map(|barrier| self.name(barrier))
            .map(|barrier| quote!(let #barrier = m.barrier();));
        let guard = match retry.filter(|_| clause.chooses()) {
            None => self.first_match(guard, &live, fail),
            Some(retry) => {
                let choose = self.choose_rival(clause, retry);
                if has_loop(guard) {
                    let retry = Retry {
                        label: retry.label.clone(),
                        saved: retry.saved.clone(),
                        clause: index,
                        ..*retry
                    };
                    self.next_match(guard, &live, fail, &retry, &choose)
                } else {
                    [self.first_match(guard, &live, fail), choose].into_iter().collect()
                }
            }
        };
        let body = self.steps(&clause.body, Ending::Return(clause));
        quote!(#resumed #barrier #guard #body)
    }

    fn choose_rival(&mut self, clause: &Clause, retry: &Retry) -> TokenStream {
        let Some(&first) = clause.rivals.first() else { return TokenStream::new() };
        let choose = retry.choose(first, &[]);
        if !self.looks_ahead(clause) {
            return choose;
        }
        let (rivals, first) = (names::rivals(self.current, self.program), number(first));
        let parameters = self.all(&self.procedure().parameters);
        // A limit that is met while looking ahead will be met again if that clause is ever tried.
        quote!(if #rivals(m, #first, #(#parameters),*).unwrap_or(true) { #choose })
    }
}
