//! The body of a clause. In a group of blocks, what comes after a call is a block of its own.

use proc_macro2::TokenStream;
use quote::quote;

use super::blocks::Emitter;
use super::search::Retry;
use super::{names, number};
use crate::ir::ops::{Class, Kind, Local, Op, has_loop};
use crate::ir::procedure::{Blame, Call, Clause, Locals, Manner, Step, need_for_ops, needed};
use crate::modes::Direction;

/// What comes after the last step.
#[derive(Clone, Copy)]
pub enum Ending<'a> {
    Return(&'a Clause),
    /// The members of a `not` have a derivation.
    Refute(Local, &'a Blame),
    Report,
}

impl Ending<'_> {
    fn needs(self) -> Locals {
        match self {
            Ending::Return(clause) => clause.results.iter().copied().collect(),
            Ending::Refute(barrier, blame) => blame.values.iter().copied().chain([barrier]).collect(),
            Ending::Report => Locals::new(),
        }
    }
}

impl Emitter<'_> {
    pub fn fail(&self) -> TokenStream {
        if self.procedure().control.function {
            quote!(return Ok(None);)
        } else {
            quote!(label = m.backtrack(); continue 'run;)
        }
    }

    /// Failures inside a token are not noted.
    fn is_in_token(&self) -> bool {
        self.procedure().direction == Direction::Token
    }

    fn blame(&mut self, blame: Option<&Blame>) -> TokenStream {
        let Some(blame) = blame.filter(|_| !self.is_in_token() && !self.procedure().control.is_shortcut)
        else {
            return TokenStream::new();
        };
        let (alley, asker, values) = (number(blame.alley), number(blame.asker), self.all(&blame.values));
        let note = if self.procedure().reads() { quote!(refute) } else { quote!(blind_alley) };
        quote!(m.#note(#alley, #asker, &[#(#values),*]);)
    }

    pub fn steps(&mut self, mut steps: &[Step], ending: Ending) -> TokenStream {
        let (mut code, fail) = (TokenStream::new(), self.fail());
        while let [step, rest @ ..] = steps {
            let live = || needed(rest, ending.needs());
            code.extend(match step {
                Step::Match { ops, blame } if has_loop(ops) => {
                    return [code, self.choice(ops, blame.as_ref(), rest, ending)].into_iter().collect();
                }
                Step::Match { ops, blame } => {
                    let blame = self.blame(blame.as_ref());
                    self.first_match(ops, &Locals::new(), &quote!(#blame #fail))
                }
                Step::Call(call)
                    if self.program.procedures[call.procedure].control.function
                        && call.procedure != self.current =>
                {
                    self.call_function(call)
                }
                Step::Call(call) => return [code, self.call(call, rest, ending)].into_iter().collect(),
                Step::Not { barrier, steps, blame } => {
                    let (saved, name) = (self.save(&live()), self.name(*barrier));
                    let label = self.label("NOT");
                    self.continuation(&[&label], |this| {
                        let restore = this.restore(&live(), &quote!(m.restore()));
                        [restore, this.steps(rest, ending)].into_iter().collect()
                    });
                    let inner = self.steps(steps, Ending::Refute(*barrier, blame));
                    return quote!(#code let #name = m.barrier(); m.negate(#label, &[#(#saved),*])?; #inner);
                }
                Step::Error(steps) => {
                    let inner = self.steps(steps, Ending::Report);
                    return quote!(#code m.begin_error()?; #inner);
                }
                Step::Fail => return quote!(#code #fail),
                _ => self.simple(step, &fail),
            });
            steps = rest;
        }
        code.extend(match ending {
            Ending::Return(clause) => self.give(&clause.results),
            Ending::Refute(barrier, blame) => {
                let (barrier, blame) = (self.name(barrier), self.blame(Some(blame)));
                quote!(m.end_not(#barrier); #blame #fail)
            }
            Ending::Report => quote!(m.end_error()?; #fail),
        });
        code
    }

    fn simple(&mut self, step: &Step, fail: &TokenStream) -> TokenStream {
        match *step {
            Step::Claim => quote!(if !m.claim() { #fail }),
            Step::Write(ref terminal) => quote!(m.write(#terminal);),
            Step::Read { seen: true, .. } => quote!(m.pass();),
            Step::Read { ref terminal, expectation, .. } => {
                let expectation = (!self.is_in_token()).then(|| number(expectation)).into_iter();
                quote!(if !m.take(#terminal) { #(m.expect(#expectation);)* #fail })
            }
            Step::Skip if self.grammar.skip.is_some() => quote!(m.skip();),
            Step::Skip => quote!(m.skip_white_space();),
            Step::Barrier(local) | Step::Cut(local) | Step::WriteMarks(local) | Step::ReadMarks(local) => {
                let local = self.name(local);
                match step {
                    Step::Barrier(_) => quote!(let #local = m.barrier();),
                    Step::Cut(_) => quote!(m.cut(#local);),
                    Step::WriteMarks(_) => quote!(m.write_marks(#local)?;),
                    _ => quote!(if !m.take_marks(#local)? { #fail }),
                }
            }
            _ => TokenStream::new(),
        }
    }

    fn give(&mut self, results: &[Local]) -> TokenStream {
        let results = self.all(results);
        if self.procedure().control.function {
            return quote!(return Ok(Some([#(#results),*])););
        }
        let set = self.set_registers(&results);
        self.results = self.results.max(results.len());
        quote!(#set label = m.caller(); continue 'run;)
    }

    /// What a reading says if this predicate stops it.
    fn predicate(&mut self, call: &Call) -> Option<TokenStream> {
        let alley = number(
            self.program.procedures[call.procedure]
                .alley
                .filter(|_| call.manner == Manner::Predicate && !self.is_in_token())?,
        );
        let (asker, arguments) = (number(call.asker?), self.all(&call.arguments));
        Some(quote!(#alley, #asker, &[#(#arguments),*]))
    }

    fn expect(call: &Call) -> Option<TokenStream> {
        let Manner::Token(expectation) = call.manner else { return None };
        let expectation = number(expectation);
        Some(quote!(m.expect(#expectation);))
    }

    fn call_function(&mut self, call: &Call) -> TokenStream {
        let (function, asker) =
            (names::function(call.procedure, self.program), number(call.asker.map_or(0, |it| it.0)));
        let (arguments, results, fail) = (self.all(&call.arguments), self.all(&call.results), self.fail());
        let (expect, refute) = (Self::expect(call), self.predicate(call).map(|it| quote!(m.refute(#it);)));
        let (mark, rewind) =
            expect.as_ref().map(|_| (quote!(let first = m.position();), quote!(m.rewind(first);))).unzip();
        quote!(#expect #mark let Some([#(#results),*]) = #function(m, #asker, #(#arguments),*)? else { #rewind #refute #fail };)
    }

    fn call(&mut self, call: &Call, rest: &[Step], ending: Ending) -> TokenStream {
        let (callee, arguments) = (&self.program.procedures[call.procedure], self.all(&call.arguments));
        if callee.control.function {
            let set = self.set_registers(&arguments);
            return quote!(#set continue 'run;);
        }
        let mut code: TokenStream = self
            .predicate(call)
            .map(|it| quote!(m.suspect(#it)?;))
            .into_iter()
            .chain(Self::expect(call))
            .collect();
        let is_done = rest.iter().all(|step| *step == Step::Commit);
        if !(is_done && matches!(ending, Ending::Return(clause) if clause.results == call.results)) {
            code = [self.shortcut(call, rest, ending), code, self.frame(call, rest, ending)]
                .into_iter()
                .collect();
        }
        let (label, count) = (names::label(call.procedure, self.program), number(call.results.len()));
        let barrier = if let Ending::Return(clause) = ending { clause.barrier } else { None };
        let barrier = barrier.map(|it| self.name(it)).map_or(quote!(m.barrier()), |name| quote!(#name));
        let reads = callee.reads();
        code.extend(match call.manner {
            Manner::Text(parameter) => {
                let parameter = number(parameter);
                return quote!(#code return m.read(#parameter, #label, &[#(#arguments),*], #count););
            }
            Manner::Token(_) => quote!(m.longest(#count, #barrier)?;),
            Manner::Memo => quote! {
                if let Some(next) = m.table((#label, #reads), &[#(#arguments),*], #count, #barrier)? { return Ok(next); }
            },
            Manner::Plain | Manner::Predicate | Manner::Shortcut(_) => TokenStream::new(),
        });
        let asker = call.asker.filter(|_| !reads).map(number).map(|asker| quote!(m.asker = #asker;));
        let jump = self.jump(call.procedure, &arguments);
        quote!(#code #asker #jump)
    }

    fn frame(&mut self, call: &Call, rest: &[Step], ending: Ending) -> TokenStream {
        let mut live = needed(rest, ending.needs());
        live.retain(|local| !call.results.contains(local));
        if !self.continuations.contains_key(&std::ptr::from_ref(call)) {
            let label = self.label("THEN");
            self.continuation(&[&label], |this| {
                let (restore, receive) = (this.restore(&live, &quote!(m.pop())), this.receive(&call.results));
                [restore, receive, this.steps(rest, ending)].into_iter().collect()
            });
            self.continuations.insert(call, label);
        }
        let (saved, label) = (self.save(&live), &self.continuations[&std::ptr::from_ref(call)]);
        quote!(m.push(#label, [#(#saved),*])?;)
    }

    /// Tries the callee's base cases, and goes straight on if one applies.
    fn shortcut(&mut self, call: &Call, rest: &[Step], ending: Ending) -> TokenStream {
        let Manner::Shortcut(shortcut) = call.manner else { return TokenStream::new() };
        let (function, arguments, results) =
            (names::function(shortcut, self.program), self.all(&call.arguments), self.all(&call.results));
        let rest = self.steps(rest, ending);
        quote!(if let Some([#(#results),*]) = #function(m, 0, #(#arguments),*)? { #rest })
    }

    /// A match in the body that may have several ways, as a block that a choice can come back to.
    fn choice(&mut self, ops: &[Op], blame: Option<&Blame>, rest: &[Step], ending: Ending) -> TokenStream {
        let after = needed(rest, ending.needs());
        let mut live = after.clone();
        need_for_ops(ops, &mut live);
        live.extend(blame.iter().flat_map(|blame| &blame.values));
        let (label, saved) = (self.label("MATCH"), self.save(&live));
        let cursors = ops.iter().filter(|op| op.class() == Class::Loop).count();
        let retry = Retry { label: self.label("AGAIN"), saved: saved.clone(), clause: 0, cursors };
        self.continuation(&[&label, &retry.label], |this| {
            let start = this.resume(&retry, &TokenStream::new());
            let restore = this.restore(&live, &this.first_registers(live.len()));
            let fail = [this.blame(blame), this.fail()].into_iter().collect();
            let search = this.next_match(ops, &after, &fail, &retry, &TokenStream::new());
            [start, restore, search, this.steps(rest, ending)].into_iter().collect()
        });
        let set = self.set_registers(&saved);
        quote!(#set label = #label; continue 'run;)
    }

    /// The locals as values for a frame or a choice.
    fn save(&mut self, live: &Locals) -> Vec<TokenStream> {
        let save = |&local: &Local| {
            let name = self.name(local);
            if self.program.locals[local].kind == Kind::Place {
                quote!(Value::small(#name as u64))
            } else {
                quote!(#name)
            }
        };
        live.iter().map(save).collect()
    }

    fn restore(&mut self, live: &Locals, source: &TokenStream) -> TokenStream {
        let (all, places): (Vec<Local>, Vec<Local>) = (
            live.iter().copied().collect(),
            live.iter().copied().filter(|&it| self.program.locals[it].kind == Kind::Place).collect(),
        );
        let (all, places, count) = (self.all(&all), self.all(&places), number(live.len()));
        quote!(let [#(#all),*]: [Value; #count] = #source; #(let #places = #places.number() as usize;)*)
    }
}
