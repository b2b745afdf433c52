//! Procedures as Rust functions.
//!
//! Some are ordinary functions. The others are blocks of a `loop` with a `match`, so that a call is a jump,
//! and what is left to do waits on the machine's stack. Procedures that call each other share one such
//! loop, as far as its size allows. Values pass from block to block in its registers.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::{self, Names};
use super::number;
use super::search::Retry;
use crate::analysis::LanguageId;
use crate::grammar::Grammar;
use crate::graph::{Components, reaching};
use crate::hash::Map;
use crate::index::Id;
use crate::plan::Plan;
use crate::plan::ops::{Class, Local};
use crate::plan::procedure::{Call, Clause, ProcId, Procedure, Tabling, call_graph};

/// rustc is slow on huge functions, so a group has about this many ops and steps at most.
const GROUP_SIZE: usize = 900;

/// A function this small costs less than a call of it.
const INLINE_SIZE: usize = 32;

pub struct Emitter<'e> {
    pub grammar: &'e Grammar,
    pub plan: &'e Plan,
    /// The most registers that any group has.
    pub registers: usize,
    pub automata: BTreeSet<LanguageId>,

    pub current: ProcId,
    pub names: Names,
    /// The block that goes on after each call, since a shortcut makes code for a call twice.
    pub continuations: Map<*const Call, Ident>,
    group: Vec<ProcId>,
    pub arms: Vec<TokenStream>,
    /// Every label so far, in order of number.
    labels: Vec<Ident>,
    /// How many registers this group has, and how many it returns results in.
    used: usize,
    pub results: usize,
}

impl<'e> Emitter<'e> {
    pub fn new(grammar: &'e Grammar, plan: &'e Plan) -> Self {
        let (registers, automata, names, continuations, group, arms, labels, used, results) =
            Default::default();
        Emitter {
            grammar,
            plan,
            registers,
            automata,
            current: ProcId(0),
            names,
            continuations,
            group,
            arms,
            labels,
            used,
            results,
        }
    }

    pub fn procedure(&self) -> &'e Procedure {
        &self.plan.procedures[self.current]
    }

    pub fn procedures(&mut self) -> TokenStream {
        let (functions, groups) = self.arrange();
        let (mut code, mut dispatch) = (TokenStream::new(), Vec::new());
        for (index, group) in groups.into_iter().enumerate() {
            let name = format_ident!("group_{index}");
            code.extend(self.group(&name, group));
            let last = self.labels.last();
            dispatch.push(quote!(..=#last => #name(m, label),));
        }
        functions.into_iter().for_each(|id| code.extend(self.function(id)));
        let (labels, numbers) = (&self.labels, (0..self.labels.len()).map(number));
        quote! {
            fn run(m: &mut Machine<'_>, label: Label) -> Result<Label, Stop> {
                match label { #(#dispatch)* _ => ::core::unreachable!() }
            }
            #code
            #(const #labels: Label = rt::label::FIRST + #numbers;)*
        }
    }

    /// The functions and the groups, leaving out what no entry reaches any more.
    fn arrange(&self) -> (Vec<ProcId>, Vec<Vec<ProcId>>) {
        let (procedures, graph) = (&self.plan.procedures, call_graph(&self.plan.procedures));
        let mut callers = vec![Vec::new(); graph.len()];
        graph
            .iter()
            .enumerate()
            .for_each(|(caller, all)| all.iter().for_each(|&callee| callers[callee].push(caller)));
        let is_entry = procedures.ids().map(|id| self.plan.entries.iter().any(|entry| entry.procedure == id));
        let used = reaching(&callers, is_entry.collect());
        let size = |id: &ProcId| procedures[*id].size();
        let (mut functions, mut groups, mut room) = (Vec::new(), Vec::<Vec<ProcId>>::new(), 0);
        for component in Components::new(&graph).groups.iter().rev() {
            let ids = component.iter().filter(|&&id| used[id]).map(|&id| ProcId::new(id));
            let (plain, blocks): (Vec<_>, Vec<_>) = ids.partition(|&id| procedures[id].control.function);
            functions.extend(plain);
            if blocks.iter().map(size).sum::<usize>() > room {
                room = 0;
            }
            for id in blocks {
                if size(&id) >= room {
                    groups.push(Vec::new());
                    room = GROUP_SIZE;
                }
                room = room.saturating_sub(size(&id));
                groups.last_mut().into_iter().for_each(|group| group.push(id));
            }
        }
        (functions, groups)
    }

    fn enter(&mut self, id: ProcId) -> TokenStream {
        (self.current, self.names) = (id, Names::default());
        let doc = format!(" {}", self.procedure().title);
        quote!(#[doc = #doc])
    }

    /// What a procedure does first while reading, and what it does if no clause applies.
    fn start_and_end(&mut self, asker: &TokenStream) -> (TokenStream, TokenStream) {
        let procedure = self.procedure();
        let (expectation, parameters) =
            (procedure.control.expectation.map(number).into_iter(), self.all(&procedure.parameters));
        let (alley, fail) = (procedure.alley.filter(|_| !procedure.reads()).map(number), self.fail());
        let note = alley.map(|alley| quote!(m.blind_alley(#alley, #asker, &[#(#parameters),*]);));
        (quote!(#(m.expect(#expectation);)*), quote!(#note #fail))
    }

    fn function(&mut self, id: ProcId) -> TokenStream {
        let (doc, procedure) = (self.enter(id), self.procedure());
        let (name, parameters, count) = (
            names::function(id, self.plan),
            self.all(&procedure.parameters),
            number(procedure.results.len()),
        );
        let (clauses, (start, end)) = (self.clauses(None), self.start_and_end(&quote!(asker)));
        let step = (!procedure.reads() && !procedure.control.is_shortcut).then(|| quote!(m.step();));
        let mut body = quote!(#step #start #clauses #end);
        if procedure.calls().any(|call| call.procedure == id) {
            let (registers, receive) =
                ((0..parameters.len()).map(names::register), self.receive(&procedure.parameters));
            body = quote!(#(let mut #registers = #parameters;)* 'run: loop { #receive #body });
        }
        let is_small =
            procedure.size() <= INLINE_SIZE && procedure.clauses.iter().all(|it| it.callees().is_empty());
        let inline = if is_small { quote!(#[inline(always)]) } else { quote!(#[inline]) };
        quote! {
            #doc
            #inline
            fn #name(m: &mut Machine<'_>, asker: u32, #(#parameters: Value),*) -> Result<Option<[Value; #count]>, Stop> {
                #body
            }
        }
    }

    fn group(&mut self, name: &Ident, group: Vec<ProcId>) -> TokenStream {
        (self.group, self.used, self.results) = (group.clone(), 0, 0);
        let rivals: TokenStream = group.into_iter().map(|id| self.blocks(id)).collect();
        self.registers = self.registers.max(self.used);
        let (registers, results) = ((0..self.used).map(names::register), self.first_registers(self.results));
        let (arms, count) = (std::mem::take(&mut self.arms), number(self.used));
        quote! {
            fn #name(m: &mut Machine<'_>, mut label: Label) -> Result<Label, Stop> {
                let [#(mut #registers),*] = m.registers::<#count>();
                'run: loop {
                    match label {
                        #(#arms)*
                        _ => return Ok(m.leave(label, #results)),
                    }
                }
            }
            #rivals
        }
    }

    /// Adds a procedure's blocks to the group, and gives the function that it looks ahead with.
    fn blocks(&mut self, id: ProcId) -> TokenStream {
        let (doc, procedure, label) = (self.enter(id), self.procedure(), names::label(id, self.plan));
        self.labels.push(label.clone());
        self.used = self.used.max(procedure.parameters.len()).max(procedure.results.len());
        let (arguments, count, fail) =
            (self.first_registers(procedure.parameters.len()), number(procedure.results.len()), self.fail());
        let table = quote!(if let Some(next) = m.table((#label, true), &#arguments, #count, m.barrier())? { return Ok(next); });
        let recall = match procedure.control.tabling {
            Tabling::Always => table,
            Tabling::IfSlow => quote!(if m.uses_tables() { #table }),
            Tabling::Never if procedure.control.remembers => {
                quote!(if m.has_failed(#label, &#arguments)? { #fail })
            }
            Tabling::Never => TokenStream::new(),
        };
        let (expect, end) = self.start_and_end(&quote!(m.asker));
        let fresh = quote!(if m.must_pause() { return Ok(m.pause(#label, &#arguments)); } #recall #expect);
        let choosing = procedure.clauses.iter().filter(|clause| clause.chooses());
        let loops = |clause: &Clause| clause.guard.iter().filter(|op| op.class() == Class::Loop).count();
        let retry = choosing.map(loops).max().map(|cursors| {
            let saved = self.all(&procedure.parameters).iter().map(ToTokens::to_token_stream).collect();
            Retry { label: self.label("AGAIN"), saved, clause: 0, cursors }
        });
        let start = retry.as_ref().map_or(fresh.clone(), |retry| self.resume(retry, &fresh));
        let (place, again) = (self.arms.len(), retry.iter().map(|retry| &retry.label));
        let (receive, clauses) = (self.receive(&procedure.parameters), self.clauses(retry.as_ref()));
        self.arms.insert(place, quote!(#doc #label #(| #again)* => { #start #receive #clauses #end }));
        self.rivals()
    }

    /// Starts a block that a choice can come back to: fills the registers and `from`, or else does `fresh`.
    pub fn resume(&mut self, retry: &Retry, fresh: &TokenStream) -> TokenStream {
        self.used = self.used.max(retry.saved.len());
        let (label, count, registers) =
            (&retry.label, number(retry.cursors + 1), self.first_registers(retry.saved.len()));
        quote! {
            let mut from = [0usize; #count];
            if label == #label {
                if m.must_pause() { return Ok(m.pause(#label, &[])); }
                from = m.restore().map(|cursor| cursor.number() as usize);
                #registers = m.restore();
            } else {
                #fresh
            }
        }
    }

    pub fn label(&mut self, role: &str) -> Ident {
        let label = format_ident!("{}_{role}_{}", names::label(self.current, self.plan), self.labels.len());
        self.labels.push(label.clone());
        label
    }

    pub fn block(&mut self, role: &str, code: TokenStream) -> Ident {
        let label = self.label(role);
        self.arms.push(quote!(#label => { #code }));
        label
    }

    pub fn jump(&mut self, callee: ProcId, arguments: &[Ident]) -> TokenStream {
        let label = names::label(callee, self.plan);
        if !self.group.contains(&callee) {
            return quote!(return Ok(m.leave(#label, [#(#arguments),*])););
        }
        let set = self.set_registers(arguments);
        quote!(#set label = #label; continue 'run;)
    }

    pub fn set_registers(&mut self, values: &[impl ToTokens]) -> TokenStream {
        self.used = self.used.max(values.len());
        let registers = (0..values.len()).map(names::register);
        quote!(#(#registers = #values;)*)
    }

    pub fn receive(&mut self, locals: &[Local]) -> TokenStream {
        self.used = self.used.max(locals.len());
        let (locals, registers) = (self.all(locals), (0..locals.len()).map(names::register));
        quote!(#(let #locals = #registers;)*)
    }

    pub fn first_registers(&self, count: usize) -> TokenStream {
        let registers = (0..count).map(names::register);
        quote!([#(#registers),*])
    }
}
