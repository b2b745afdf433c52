//! Matches that have loops: finding the first way, or a way and whether there is another.

use proc_macro2::TokenStream;
use quote::quote;

use super::blocks::Emitter;
use super::ops::constant;
use super::{forms, number};
use crate::ir::ops::{Action, Class, Key, Local, Op, has_loop};
use crate::ir::procedure::Locals;

/// How to come back for another way: the label, the values that it needs, and the clause.
pub struct Retry {
    pub label: proc_macro2::Ident,
    pub saved: Vec<TokenStream>,
    pub clause: usize,
    /// How many loops the label has cursors for.
    pub cursors: usize,
}

impl Retry {
    /// Leaves a choice that starts at `clause`, with its loops at `cursors`.
    pub fn choose(&self, clause: usize, cursors: &[TokenStream]) -> TokenStream {
        let (Retry { label, saved, .. }, clause) = (self, number(clause));
        let zero = quote!(0);
        let cursors = cursors.iter().chain(std::iter::repeat(&zero)).take(self.cursors);
        quote!(m.choose(#label, &[#(#saved,)* Value::small(#clause), #(Value::small(#cursors as u64)),*])?;)
    }
}

/// What to do with each way that the ops match, given where the loops are.
type Found<'a> = &'a dyn Fn(&[TokenStream]) -> TokenStream;

impl Emitter<'_> {
    /// Goes on with the first way, and with the locals in `live` defined.
    pub fn first_match(&mut self, ops: &[Op], live: &Locals, fail: &TokenStream) -> TokenStream {
        if !has_loop(ops) {
            return ops.iter().map(|op| self.op(op, fail)).collect();
        }
        let (found, outputs) = (self.names.scope("found"), self.all(&outputs(ops, live)));
        let search = self.search(ops, fail, None, &|_| quote!(break #found (#(#outputs,)*);));
        quote!(let (#(#outputs,)*) = #found: { #search #fail };)
    }

    /// Like [`first_match`](Self::first_match), but starts where a choice left off, and leaves one if there is
    /// another way. `otherwise` runs if there is not.
    pub fn next_match(
        &mut self,
        ops: &[Op],
        live: &Locals,
        fail: &TokenStream,
        retry: &Retry,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let (done, outputs) = (self.names.scope("found"), self.all(&outputs(ops, live)));
        let search = self.search(ops, fail, Some(Vec::new()), &|cursors| {
            let choose = retry.choose(retry.clause, cursors);
            quote!(if found.is_some() { #choose break #done; } found = Some((#(#outputs,)*));)
        });
        let otherwise = (!otherwise.is_empty()).then(|| quote!(if found.is_some() { #otherwise }));
        quote! {
            let mut found = None;
            #done: { #search #otherwise }
            let Some((#(#outputs,)*)) = found else { #fail };
        }
    }

    pub fn exists(&mut self, ops: &[Op], negated: bool, fail: &TokenStream) -> TokenStream {
        let block = self.names.scope("exists");
        let (found, missing) = (quote!(break #block true;), quote!(break #block false;));
        let search = self.search(ops, &missing, None, &|_| found.clone());
        // The step puts later blind alleys beyond any that were met inside.
        let (wrong, step) =
            if negated { (quote!(found), quote!(m.step();)) } else { (quote!(!found), quote!()) };
        quote!({ let found = #block: { #search false }; #step if #wrong { #fail } })
    }

    /// `cursors` is `Some` if the loops are to start where `from` says, and has those of the loops outside.
    fn search(
        &mut self,
        ops: &[Op],
        fail: &TokenStream,
        mut cursors: Option<Vec<TokenStream>>,
        found: Found,
    ) -> TokenStream {
        let (before, rest) =
            ops.split_at(ops.iter().position(|op| op.class() == Class::Loop).unwrap_or(ops.len()));
        let before: TokenStream = before.iter().map(|op| self.op(op, fail)).collect();
        let Some((op, rest)) = rest.split_first() else {
            let found = found(&cursors.unwrap_or_default());
            return quote!(#before #found);
        };
        let (label, output) = (self.names.scope("each"), self.name(op.outputs[0]));
        let cursor = if let Action::Places { .. } = op.action {
            output.clone()
        } else {
            quote::format_ident!("{output}_turn")
        };
        let start = cursors.as_mut().map(|cursors| {
            cursors.push(quote!(#cursor));
            let index = number(cursors.len());
            quote!(::core::mem::take(&mut from[#index]))
        });
        let inner = self.search(rest, &quote!(continue #label;), cursors, found);
        let zero = quote!(0);
        let each = match &op.action {
            &Action::Places { list, from, to, ref key } => {
                let (from, end) = (self.offset(list, from), self.offset(list, to.plus(1)));
                let from = start.map_or(from.clone(), |start| quote!(usize::max(#from, #start)));
                match key {
                    None => quote!(#label: for #output in #from..#end { #inner }),
                    Some(key) => {
                        let (search, element) = (self.keyed_search(list, key), self.name(op.outputs[1]));
                        quote! {
                            let (search, mut last) = (#search, None);
                            #label: while let Some((#output, #element)) = match last {
                                None => search.first(&mut m.heap, #from..#end),
                                Some(last) => search.next(&mut m.heap, last, #end),
                            } {
                                last = Some(#output);
                                #inner
                            }
                        }
                    }
                }
            }
            Action::Counts { ratio, slack, most } => {
                let (dividend, divisor, start) =
                    (self.dividend(ratio, fail), number(ratio.divisor), start.unwrap_or(zero));
                let (slack, most) =
                    (number(slack.map_or(u128::MAX, u128::from)), number(most.unwrap_or(u64::MAX)));
                quote! {
                    #dividend
                    let (first, last) = (more.saturating_sub(#slack).div_ceil(#divisor), u128::min(more / #divisor, #most));
                    #label: for #cursor in #start as u128..(last + 1).saturating_sub(first) {
                        m.round()?;
                        let #output = m.heap.tally(first + #cursor)?;
                        #inner
                    }
                }
            }
            &Action::Ends { text, at, language, ref room } => {
                let (text, at, automaton, room) =
                    (self.name(text), self.name(at), self.automaton(language), forms::room(room, 0));
                let start = start.unwrap_or(zero);
                quote! {
                    let (mut ends, first) = (rt::Ends::new(#automaton, #room, #at), #start);
                    #label: for #cursor in 0usize.. {
                        let Some(#output) = ends.next(&m.heap, #text) else { break };
                        m.round()?;
                        if #cursor < first { continue; }
                        #inner
                    }
                }
            }
            Action::Values(values) => {
                let (values, start) = (values.iter().copied().map(constant), start.unwrap_or(zero));
                quote!(#label: for (#cursor, &#output) in (const { &[#(#values),*] } as &[Value]).iter().enumerate().skip(#start) { #inner })
            }
            _ => unreachable!("only a loop is of that class"),
        };
        quote!(#before #each)
    }

    pub fn keyed_search(&mut self, list: Local, key: &Key) -> TokenStream {
        let (slot, list, sought) = (number(key.slot), self.name(list), self.name(key.sought));
        let steps = key.path.iter().map(|&(variant, field)| {
            let (variant, field) = (variant.map(number).into_iter(), number(field));
            quote!(#(if key.variant() != #variant { return None; })* let key = heap.field(key, #field);)
        });
        let key_of = quote!(|heap: &rt::Heap, key: Value| { #(#steps)* Some(key) });
        quote!(rt::Search { slot: #slot, list: #list, key: #sought, key_of: #key_of })
    }
}

fn outputs(ops: &[Op], live: &Locals) -> Vec<Local> {
    ops.iter().flat_map(|op| &op.outputs).filter(|output| live.contains(output)).copied().collect()
}
