//! From procedures that are right to procedures that are fast. Each step follows from form alone.

mod askers;
mod bindings;
mod choices;
mod dispatch;
mod errors_last;
mod exclusion;
mod factor;
mod far_look_ahead;
mod first;
mod flow;
mod functions;
mod greedy;
mod guards;
mod idle;
mod if_else;
mod implied;
mod index;
mod items;
mod jumps;
mod keys;
mod links;
mod list_uses;
mod look_ahead;
mod loops;
mod numbering;
mod pops;
mod quiet;
mod relinks;
mod repack;
mod schedule;
mod shortcut;
mod skeleton;
mod states;
mod tabling;
mod twigs;
mod unique;
mod unread_values;

use crate::grammar::Grammar;
use crate::graph::Components;
use crate::index::{Id, Table};
use crate::ir::Program;
use crate::ir::ops::{Kind, Local, LocalInfo};
use crate::ir::print::print_procedure;
use crate::ir::procedure::{Clause, ProcId, Procedure, call_graph};
use crate::ir::validate::validate_procedure;
use crate::options::Options;
use crate::passes::Pass;
use first::Firsts;

type LocalTable = Table<Local, LocalInfo>;

/// Runs the passes in order, as far as `last`.
pub fn optimise(grammar: &Grammar, program: &mut Program, options: &Options, last: Pass) {
    let mut passes = Passes { grammar, program, options, last, as_left: Vec::new() };
    passes.run(Pass::Lower, true, |_| {});
    passes.run(Pass::Unused, true, |program| each_clause(program, schedule::drop_unused));
    passes.run(Pass::UnreadValues, options.unread_values, unread_values::drop_unread_values);
    passes.run(Pass::States, options.states, states::spread_states);
    passes.run(Pass::Repack, options.repack, repack::give_nodes);
    passes.for_reading();
    passes.run(Pass::Links, options.links, links::link_stacks);
    if last >= Pass::Guards {
        passes.callees_first();
    }
    passes.run(Pass::Dispatch, options.exclusion, |it| {
        it.procedures.values_mut().for_each(dispatch::test_alike_first)
    });
    passes.run(Pass::Schedule, true, |program| each_clause(program, schedule::schedule));
    passes.run(Pass::Index, options.index, index::key_searches);
    passes.run(Pass::Jumps, options.jumps, jumps::find_jumps);
    passes
        .run(Pass::Unique, options.unique, |it| unique::expect_one_match(&mut it.procedures, &mut it.locals));
    passes.run(Pass::Repeats, true, |it| tabling::guard_against_repeats(&mut it.procedures));
    passes.run(Pass::FarLookAhead, options.far_look_ahead, |it| {
        it.reading.skeleton = far_look_ahead::look_further_at_ends(&mut it.procedures)
    });
    passes.run(Pass::Shortcut, options.shortcuts, |it| shortcut::add_shortcuts(&mut it.procedures));
    passes.run(Pass::Twigs, options.twigs, |it| twigs::lengthen_shortcuts(&mut it.procedures));
    passes.run(Pass::Implied, options.implied, |program| each_clause(program, implied::drop_implied_tests));
    passes.run(Pass::Pops, options.pops, pops::pop_stacks);
    passes.run(Pass::Items, options.items, items::give_items);
    passes.run(Pass::Bindings, options.bindings, bindings::bind_in_links);
    passes
        .run(Pass::Quiet, options.quiet, |it| it.procedures.values_mut().for_each(quiet::quieten_predicates));
    passes.run(Pass::Askers, options.askers, |it| askers::find_sole_askers(&mut it.procedures));
    passes.run(Pass::Idle, true, |it| it.reading.idle = idle::find_idle_values(&it.procedures));
    passes.run(Pass::Relinks, options.relinks, relinks::keep_linked_lists);
}

struct Passes<'a> {
    grammar: &'a Grammar,
    program: &'a mut Program,
    options: &'a Options,
    last: Pass,
    /// Each procedure as `last` left it. Its callers cannot get that far unless it goes on through the other turns.
    as_left: Vec<(ProcId, Procedure)>,
}

impl Passes<'_> {
    fn run(&mut self, pass: Pass, is_on: bool, work: impl FnOnce(&mut Program)) {
        if is_on && pass <= self.last {
            work(self.program);
            self.validate(pass, self.program.procedures.ids());
        }
    }

    /// One of the passes that take turns. It changes only these procedures.
    fn run_on(&mut self, ids: &[ProcId], pass: Pass, is_on: bool, work: impl FnOnce(&mut Program)) {
        if is_on {
            work(self.program);
            self.validate(pass, ids.iter().copied());
        }
        if pass == self.last {
            self.as_left.extend(ids.iter().map(|&id| (id, self.program.procedures[id].clone())));
        }
    }

    fn validate(&self, pass: Pass, ids: impl Iterator<Item = ProcId>) {
        for id in ids.take_while(|_| self.options.validate) {
            if let Err(fault) = validate_procedure(self.program, id) {
                panic!(
                    "after `{}`, {fault}:
{}",
                    pass.name(),
                    print_procedure(self.grammar, self.program, id)
                );
            }
        }
    }

    fn for_reading(&mut self) {
        let options = self.options;
        self.run(Pass::Loops, options.loops, |it| {
            loops::turn_left_recursion_into_loops(&mut it.procedures, &mut it.locals)
        });
        self.run(Pass::Factor, options.factor, |it| factor::share_starts(&mut it.procedures, &mut it.locals));
        let firsts = Firsts::new(&self.program.procedures);
        self.run(Pass::Tabling, true, |it| tabling::table_left_recursion(&mut it.procedures, &firsts));
        self.run(Pass::LookAhead, options.look_ahead, |it| {
            look_ahead::add_peeks(&mut it.procedures, &firsts, &mut it.messages)
        });
        self.run(Pass::Greedy, options.look_ahead && options.greedy, |it| {
            greedy::drop_shorter_matches(&mut it.procedures, &firsts)
        });
    }

    /// A call of a function can join a guard, and that can make its caller a function. So these passes take turns.
    fn callees_first(&mut self) {
        let options = self.options;
        let grammar = self.grammar;
        let components = Components::new(&call_graph(&self.program.procedures));
        let waits = tabling::may_wait(&self.program.procedures);
        let mut costs = vec![0; waits.len()];
        for group in &components.groups {
            let ids: Vec<ProcId> = group.iter().map(|&id| ProcId::new(id)).collect();
            for &id in &ids {
                self.run_on(&[id], Pass::Guards, options.guards, |it| {
                    guards::strengthen(&mut it.procedures, id)
                });
                self.run_on(&[id], Pass::Numbering, true, |it| {
                    numbering::name_alike(&mut it.procedures[id], &mut it.locals)
                });
                self.run_on(&[id], Pass::ErrorsLast, options.errors_last, |it| {
                    errors_last::try_errors_last(&mut it.procedures, id)
                });
                self.run_on(&[id], Pass::Exclusion, true, |it| {
                    exclusion::find_rivals(&mut it.procedures[id], options.exclusion)
                });
                let can_decide = options.if_else && !waits[id.index()];
                self.run_on(&[id], Pass::IfElse, can_decide, |it| {
                    if_else::decide_once(&mut it.procedures, id, &ids)
                });
            }
            self.run_on(&ids, Pass::Choices, true, |it| {
                choices::settle(&mut it.procedures, &ids, &mut it.locals)
            });
            if let [id] = ids[..] {
                self.run_on(&ids, Pass::Functions, options.functions, |it| {
                    functions::consider(grammar, &mut it.procedures, id, &mut costs)
                });
            }
        }
        for (id, procedure) in self.as_left.drain(..) {
            self.program.procedures[id] = procedure;
        }
    }
}

fn each_clause(program: &mut Program, work: impl FnMut(&mut Clause)) {
    program.procedures.values_mut().flat_map(|procedure| &mut procedure.clauses).for_each(work);
}

/// A procedure that goes on where another has got to, with `more` values.
fn continuation(from: &Procedure, title: &str, more: Vec<Local>) -> Procedure {
    let title = format!("{title} {}", from.title);
    let parameters = [from.parameters.clone(), more].concat();
    Procedure { title, parameters, gathered: false, alley: None, ..from.without_clauses() }
}

/// New locals for a procedure's results.
fn fresh_results(procedure: &Procedure, locals: &mut LocalTable) -> Vec<Local> {
    procedure
        .results
        .iter()
        .map(|&form| locals.push(LocalInfo { name: String::new(), kind: Kind::Value(form) }))
        .collect()
}
