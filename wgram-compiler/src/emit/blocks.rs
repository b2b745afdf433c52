//! Procedures as Rust functions.
//!
//! Some are ordinary functions. The others are blocks of a `loop` with a `match`, so that a call is a jump,
//! and what is left to do waits on the machine's stack. A group of procedures shares one such loop,
//! which has a `match` for each stage. Values pass from block to block in its registers.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::layout::{Layout, lay_out};
use super::names::{self, Names};
use super::number;
use super::search::Retry;
use crate::analysis::LanguageId;
use crate::grammar::Grammar;
use crate::hash::Map;
use crate::ir::Program;
use crate::ir::ops::{Class, Local};
use crate::ir::procedure::{Call, Clause, ProcId, Procedure, Tabling};

/// A function this small costs less than a call of it.
const INLINE_SIZE: usize = 32;

pub struct Emitter<'e> {
    pub grammar: &'e Grammar,
    pub program: &'e Program,
    /// The most registers that any group has.
    pub registers: usize,
    pub automata: BTreeSet<LanguageId>,

    pub current: ProcId,
    pub names: Names,
    /// The block that goes on after each call, since a shortcut makes code for a call twice.
    pub continuations: Map<*const Call, Ident>,
    group: Vec<ProcId>,
    /// The group's blocks, by stage.
    arms: BTreeMap<usize, TokenStream>,
    /// The stage of the block in hand.
    stage: usize,
    /// Every label so far, in order of number.
    labels: Vec<Ident>,
    /// How many registers this group has, and how many it returns results in.
    used: usize,
    pub results: usize,
}

impl<'e> Emitter<'e> {
    pub fn new(grammar: &'e Grammar, program: &'e Program) -> Self {
        Emitter {
            grammar,
            program,
            registers: 0,
            automata: BTreeSet::new(),
            current: ProcId(0),
            names: Names::default(),
            continuations: Map::default(),
            group: Vec::new(),
            arms: BTreeMap::new(),
            stage: 0,
            labels: Vec::new(),
            used: 0,
            results: 0,
        }
    }

    pub fn procedure(&self) -> &'e Procedure {
        &self.program.procedures[self.current]
    }

    pub fn procedures(&mut self) -> TokenStream {
        let Layout { functions, groups } = lay_out(self.program);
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
            pub(super) fn run(m: &mut Machine<'_>, label: Label) -> Result<Label, Stop> {
                match label { #(#dispatch)* _ => ::core::unreachable!() }
            }
            #code
            #(const #labels: Label = rt::label::FIRST + #numbers;)*
        }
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
            names::function(id, self.program),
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
        let (mut stages, count) = (std::mem::take(&mut self.arms).into_values(), number(self.used));
        let last = stages.next_back();
        quote! {
            fn #name(m: &mut Machine<'_>, mut label: Label) -> Result<Label, Stop> {
                let [#(mut #registers),*] = m.registers::<#count>();
                'run: loop {
                    #('stage: { match label { #stages _ => {} } })*
                    match label {
                        #last
                        _ => return Ok(m.leave(label, #results)),
                    }
                }
            }
            #rivals
        }
    }

    /// Adds a procedure's blocks to the group, and gives the function that it looks ahead with.
    fn blocks(&mut self, id: ProcId) -> TokenStream {
        let (doc, procedure, label) = (self.enter(id), self.procedure(), names::label(id, self.program));
        self.labels.push(label.clone());
        self.stage = procedure.control.stage;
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
        let again = retry.iter().map(|retry| &retry.label);
        let (receive, clauses) = (self.receive(&procedure.parameters), self.clauses(retry.as_ref()));
        self.add_arm(quote!(#doc #label #(| #again)* => { #start #receive #clauses #end }));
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
        let label =
            format_ident!("{}_{role}_{}", names::label(self.current, self.program), self.labels.len());
        self.labels.push(label.clone());
        label
    }

    fn add_arm(&mut self, arm: TokenStream) {
        self.arms.entry(self.stage).or_default().extend(arm);
    }

    /// Adds a block that goes on with a clause. It comes before every procedure, so all its calls go forward.
    pub fn continuation(&mut self, labels: &[&Ident], code: impl FnOnce(&mut Self) -> TokenStream) {
        let stage = std::mem::replace(&mut self.stage, 0);
        let code = code(self);
        self.add_arm(quote!(#(#labels)|* => { #code }));
        self.stage = stage;
    }

    pub fn jump(&mut self, callee: ProcId, arguments: &[Ident]) -> TokenStream {
        let label = names::label(callee, self.program);
        if !self.group.contains(&callee) {
            return quote!(return Ok(m.leave(#label, [#(#arguments),*])););
        }
        let set = self.set_registers(arguments);
        let is_forward = self.program.procedures[callee].control.stage > self.stage;
        let go = if is_forward { quote!(break 'stage) } else { quote!(continue 'run) };
        quote!(#set label = #label; #go;)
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
