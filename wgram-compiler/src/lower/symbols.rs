//! The clauses for a symbol that matches no head, and so stands for its own marks.

use super::{Asked, Body, Lowerer};
use crate::analysis::SYMBOL;
use crate::grammar::{CallId, Item, MetaId};
use crate::hash::Map;
use crate::ir::ops::{Action, Op};
use crate::ir::procedure::{Clause, ProcId, Step};
use crate::matching::Atom;
use crate::modes::Direction;

/// A member with more values than this has one clause, which spells the symbol at run time.
const MOST_SYMBOLS: usize = 128;

impl Lowerer<'_> {
    pub(super) fn symbol_clauses(&mut self, id: ProcId, asked: &Asked, call: CallId) -> Vec<Clause> {
        let Some(metas) = &asked.symbol else { return Vec::new() };
        let (member, _) = self.begin(id, asked);
        if asked.direction != Direction::Write && self.has_wide_unknown(&member, metas) {
            return self.wide_clauses(id, asked, call, metas);
        }
        let mut choices: Vec<Vec<String>> = vec![Vec::new()];
        let variables = self.matcher.variables(&member);
        for &atom in &variables {
            let values = self.values_in_order(atom, &variables, metas);
            let Some(values) = values.filter(|values| values.len() * choices.len() <= MOST_SYMBOLS) else {
                return self.symbol_clause(id, asked, call, None).into_iter().collect();
            };
            choices = choices
                .iter()
                .flat_map(|start| values.iter().map(|it| [&start[..], std::slice::from_ref(it)].concat()))
                .collect();
        }
        choices.iter().filter_map(|values| self.symbol_clause(id, asked, call, Some(values))).collect()
    }

    fn values_in_order(&self, atom: Atom, variables: &[Atom], metas: &[MetaId]) -> Option<Vec<String>> {
        match variables.iter().filter(|it| matches!(it, Atom::Slot(_))).position(|&it| it == atom) {
            Some(unknown) => {
                Some(self.analysis.values(metas[unknown])?.iter().map(String::from_iter).collect())
            }
            None => Some(self.matcher.assignments(&[atom])?.1.into_iter().map(|(_, marks)| marks).collect()),
        }
    }

    /// The clause for one value of each of the member's metanotions, or for any.
    fn symbol_clause(
        &mut self,
        id: ProcId,
        asked: &Asked,
        call: CallId,
        values: Option<&[String]>,
    ) -> Option<Clause> {
        let marks = |marks: &str| marks.chars().map(Atom::Mark).collect::<Vec<_>>();
        let (mut member, unknowns) = self.begin(id, asked);
        let owner = self.analysis.grammar.calls[call].owner;
        let mut body = Body { owner, slots: Map::default(), direction: asked.direction, steps: Vec::new() };
        let variables = self.matcher.variables(&member);
        let mut notion = None;
        if let Some(values) = values {
            let spelt =
                member.iter().map(|&atom| match (atom, variables.iter().position(|&it| it == atom)) {
                    (Atom::Mark(mark), _) => mark.to_string(),
                    (_, place) => place.map(|place| values[place].clone()).unwrap_or_default(),
                });
            let spelt: String = spelt.collect();
            notion = Some(spelt.strip_suffix(SYMBOL)?.to_owned());
            member = marks(&spelt);
            let faces = variables.iter().zip(values).map(|(&atom, value)| match atom {
                Atom::Slot(_) => (marks(value), vec![atom]),
                _ => (vec![atom], marks(value)),
            });
            self.matcher.solve(faces.collect()).then_some(())?;
        } else {
            unknowns
                .iter()
                .zip(asked.symbol.iter().flatten())
                .for_each(|(&slot, &meta)| self.try_each(slot, meta));
        }
        let mut guard = self.matcher.take_ops();
        guard.extend(self.matching_no_head(call, &member, &body)?);
        if let Some(terminal) = notion {
            self.terminal(&terminal, &mut body);
        } else {
            let form = self.matcher.forms.any_text();
            let own = Atom::Slot(self.matcher.slot("marks", form, false));
            self.matcher.solve(vec![(member, [vec![own], marks(SYMBOL)].concat())]).then_some(())?;
            let own = self.matcher.build(&[own], form);
            guard.extend(self.matcher.take_ops());
            body.steps.push(if body.direction == Direction::Write {
                Step::WriteMarks(own)
            } else {
                Step::ReadMarks(own)
            });
            body.steps.extend((body.direction == Direction::Read).then_some(Step::Skip));
        }
        let results = self.results(asked, &unknowns);
        self.flush(&mut body);
        Some(Clause { guard, body: body.steps, results, ..Clause::default() })
    }

    /// Tests that no head matches the member, or `None` if one surely does.
    pub(super) fn matching_no_head(&mut self, call: CallId, member: &[Atom], body: &Body) -> Option<Vec<Op>> {
        let literal: Option<Vec<Item>> = member
            .iter()
            .map(|atom| if let Atom::Mark(mark) = *atom { Some(Item::Mark(mark)) } else { None })
            .collect();
        let mut tests = Vec::new();
        for &rule in self.analysis.heads(call).iter() {
            let head = &self.analysis.grammar.rules[rule].head.items;
            match &literal {
                Some(literal) if !self.analysis.overlap(literal, head) => continue,
                Some(_) if self.analysis.has_regular_head(rule) => return None,
                _ => {}
            }
            let scope = self.matcher.scope.clone();
            let pattern = self.atoms(head, &mut Body { slots: Map::default(), steps: Vec::new(), ..*body });
            if self.matcher.solve(vec![(member.to_vec(), pattern)]) {
                tests.push(Op::test(Action::Exists { ops: self.matcher.take_ops(), negated: true }));
            }
            self.matcher.scope = scope;
        }
        Some(tests)
    }
}
