//! Reading a symbol whose unknowns have too many values to try: their characters are taken from the text.

use super::{Asked, Body, Lowerer, MOST_CLAUSES};
use crate::analysis::SYMBOL;
use crate::forms::Shape;
use crate::grammar::{CallId, Item, MetaId};
use crate::hash::Map;
use crate::ir::ops::Kind;
use crate::ir::procedure::{Clause, ProcId, Step};
use crate::matching::{Atom, SlotId};
use crate::modes::Direction;

/// Part of a value: a mark, or a metanotion that is a class or has few values.
#[derive(Clone, Copy)]
enum Part {
    Mark(char),
    Any(MetaId),
}

fn suffix() -> Vec<Atom> {
    SYMBOL.chars().map(Atom::Mark).collect()
}

/// Each of `starts` followed by each of `ends`. More than a grammar may have clauses need not be listed.
fn product<T: Clone>(starts: &[Vec<T>], ends: &[Vec<T>]) -> Vec<Vec<T>> {
    let all = starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()));
    all.take(MOST_CLAUSES + 1).collect()
}

impl Lowerer<'_> {
    pub(super) fn has_wide_unknown(&self, member: &[Atom], metas: &[MetaId]) -> bool {
        let has_class = member.iter().any(|&atom| self.matcher.unknown_class(atom).is_some());
        let is_wide = |&meta: &MetaId| self.analysis.is_finite(meta) && self.analysis.values(meta).is_none();
        has_class && member.ends_with(&suffix()) || metas.iter().any(is_wide)
    }

    /// A clause for each way in which the metarules spell the unknowns.
    pub(super) fn wide_clauses(
        &mut self,
        id: ProcId,
        asked: &Asked,
        call: CallId,
        metas: &[MetaId],
    ) -> Vec<Clause> {
        // If the word `symbol` is inside a metanotion, it has to be brought out.
        let keeps_few = self.begin(id, asked).0.ends_with(&suffix());
        let mut ways = vec![Vec::new()];
        for &meta in metas {
            let spellings = self.spellings(meta, keeps_few, &[]).into_iter().map(|parts| vec![parts]);
            ways = product(&ways, &Vec::from_iter(spellings));
        }
        ways.iter().filter_map(|spellings| self.wide_clause(id, asked, call, spellings)).collect()
    }

    /// The metanotion is finite, so one that comes up again `within` itself adds no value.
    fn spellings(&self, meta: MetaId, keeps_few: bool, within: &[MetaId]) -> Vec<Vec<Part>> {
        if within.contains(&meta) {
            return Vec::new();
        }
        let grammar = self.analysis.grammar;
        let has_few = self.analysis.values(meta).is_some();
        let is_class =
            matches!(self.matcher.forms.shape(self.matcher.forms.of_metanotion(meta)), Shape::Chars(_));
        if is_class || has_few && keeps_few {
            return vec![vec![Part::Any(meta)]];
        } else if let Some(values) = self.analysis.values(meta) {
            return values.iter().map(|marks| marks.iter().copied().map(Part::Mark).collect()).collect();
        }
        let within = [within, &[meta]].concat();
        let mut all = Vec::new();
        for alternative in &grammar.metanotions[meta].alternatives {
            all.extend(alternative.items.iter().fold(vec![Vec::new()], |starts, &item| match item {
                Item::Mark(mark) => product(&starts, &[vec![Part::Mark(mark)]]),
                Item::Var(var) => product(&starts, &self.spellings(grammar.meta_of(var), keeps_few, &within)),
            }));
        }
        all
    }

    fn wide_clause(
        &mut self,
        id: ProcId,
        asked: &Asked,
        call: CallId,
        spellings: &[Vec<Part>],
    ) -> Option<Clause> {
        let (member, unknowns) = self.begin(id, asked);
        let owner = self.analysis.grammar.calls[call].owner;
        let mut body = Body { owner, slots: Map::default(), direction: asked.direction, steps: Vec::new() };
        let mut metas = Map::default();
        for (&slot, parts) in unknowns.iter().zip(spellings) {
            let atoms = parts.iter().map(|&part| self.part(part, &mut metas)).collect();
            self.matcher.bind(slot, atoms);
        }
        let atoms = self.matcher.resolve(&member);
        for &atom in atoms.strip_suffix(&suffix()[..])? {
            // Each is read before the next is tried, or their numbers of values would multiply.
            if let (Atom::Slot(slot), None) = (atom, self.matcher.unknown_class(atom))
                && let Some(&meta) = metas.get(&slot)
            {
                self.try_each(slot, meta);
            }
            let step = self.read_atom(atom);
            self.add(step, &mut body);
        }
        self.flush(&mut body);
        let ops = self.matching_no_head(call, &member, &body)?;
        body.steps.extend((!ops.is_empty()).then_some(Step::Match { ops, blame: None }));
        body.steps.extend((body.direction == Direction::Read).then_some(Step::Skip));
        let results = self.results(asked, &unknowns);
        self.flush(&mut body);
        Some(Clause { body: body.steps, results, ..Clause::default() })
    }

    /// A metanotion becomes a new unknown, which is noted in `metas`.
    fn part(&mut self, part: Part, metas: &mut Map<SlotId, MetaId>) -> Atom {
        let meta = match part {
            Part::Mark(mark) => return Atom::Mark(mark),
            Part::Any(meta) => meta,
        };
        let name = &self.analysis.grammar.metanotions[meta].name;
        let slot = self.matcher.slot(name, self.matcher.forms.of_metanotion(meta), false);
        metas.insert(slot, meta);
        Atom::Slot(slot)
    }

    fn read_atom(&mut self, atom: Atom) -> Step {
        let (Atom::Slot(slot), Some((form, chars))) = (atom, self.matcher.unknown_class(atom)) else {
            let text = self.matcher.forms.any_text();
            return Step::ReadMarks(self.matcher.build(&[atom], text));
        };
        let mark = self.matcher.local("", Kind::Value(form));
        self.matcher.bind(slot, vec![Atom::Known(mark)]);
        let expectation = self.messages.expectation(vec![self.matcher.forms.all[form].name.to_lowercase()]);
        Step::ReadClass { chars, mark, expectation }
    }
}
