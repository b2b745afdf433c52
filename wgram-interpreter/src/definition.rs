//! What generated code has as static data.

use wgram_compiler::grammar::{Grammar, Outcome, Parameter, Skip};
use wgram_compiler::ir::messages::{Alley, Asker, Blank};
use wgram_compiler::ir::reading::{Bone, Idle};
use wgram_compiler::plan::Plan;
use wgram_runtime as rt;

use crate::forms::{form, form_id};
use crate::instruction::label;
use crate::lasting;

pub fn entries(grammar: &Grammar, plan: &Plan) -> &'static [rt::Entry] {
    let definition = lasting::item(definition(grammar, plan));
    lasting::slice(grammar.entries.iter().zip(&plan.program.entries).map(|(entry, point)| {
        let names = entry.parameters.iter().map(|parameter| match parameter {
            Parameter::Notion(var) => lasting::text(&grammar.variables[*var].name),
            Parameter::Text(name) => lasting::text(name),
        });
        rt::Entry {
            definition,
            label: label(plan.blocks.starts[&point.procedure]),
            parameters: lasting::slice(names.zip(point.parameters.iter().map(|form| form.map(form_id)))),
            results: lasting::slice(
                plan.program.procedures[point.procedure].results.iter().copied().map(form_id),
            ),
            writes: matches!(entry.result, Outcome::Text),
        }
    }))
}

fn definition(grammar: &Grammar, Plan { program, blocks, .. }: &Plan) -> rt::Definition {
    let messages = &program.messages;
    let texts = |items: &Vec<String>| lasting::slice(items.iter().map(|item| lasting::text(item)));
    rt::Definition {
        registers: blocks.registers,
        forms: lasting::slice(program.forms.ids().map(|id| form(program, id))),
        skip: grammar.skip.as_ref().map(skip),
        alleys: lasting::slice(messages.alleys.all.values().map(alley)),
        askers: lasting::slice(messages.askers.all.values().map(asker)),
        expectations: lasting::slice(messages.expectations.all.values().map(texts)),
    }
}

fn asker(Asker { rule, place }: &Asker) -> rt::Asker {
    rt::Asker {
        rule: lasting::text(rule),
        file: lasting::text(&place.file),
        line: place.line,
        column: place.column,
    }
}

fn alley(Alley { blanks, misfit }: &Alley) -> rt::Alley {
    let blanks = blanks.iter().map(|blank| match blank {
        Blank::Words(words) => rt::Blank::Words(lasting::text(words)),
        Blank::Value(index, form) => rt::Blank::Value(*index, form_id(*form)),
        &Blank::Node { start, end, tag, form } => rt::Blank::Node { start, end, tag, form: form_id(form) },
    });
    rt::Alley { notion: lasting::slice(blanks), misfit: *misfit }
}

fn skip(Skip { classes, starts, next, matching }: &Skip) -> &'static rt::Skip {
    lasting::item(rt::Skip {
        classes: lasting::slice(classes.clone()),
        starts: lasting::slice(starts.clone()),
        next: lasting::slice(next.iter().cloned().map(lasting::slice)),
        matching: lasting::slice(matching.clone()),
    })
}

pub fn reading(grammar: &Grammar, Plan { program, blocks, .. }: &Plan) -> &'static rt::Reading {
    let idle = program.reading.idle.iter().filter_map(|&Idle { procedure, parameters, results }| {
        Some(rt::Idle { procedure: label(*blocks.starts.get(&procedure)?), parameters, results })
    });
    lasting::item(rt::Reading {
        skip_rule: blocks.skip_rule.map(label),
        keeps_returns: grammar.mentions_return(),
        idle: lasting::slice(idle),
        skeleton: lasting::slice(program.reading.skeleton.iter().map(bone)),
    })
}

fn bone(bone: &Bone) -> rt::Bone {
    match *bone {
        Bone::Terminal(ref terminal) => rt::Bone::Terminal(lasting::text(terminal)),
        Bone::Class(ref chars) => rt::Bone::Class(lasting::slice(chars.to_vec())),
        Bone::Skip => rt::Bone::Skip,
        Bone::Call(state) => rt::Bone::Call(state),
        Bone::Fork(state) => rt::Bone::Fork(state),
        Bone::Return(state) => rt::Bone::Return(state),
        Bone::Commit => rt::Bone::Commit,
        Bone::End => rt::Bone::End,
        Bone::Accept => rt::Bone::Accept,
        Bone::Fail => rt::Bone::Fail,
    }
}
