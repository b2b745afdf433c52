//! From a member to a call.
//!
//! The member's words vanish into its procedure. Where every head treats a known stretch as a whole, the
//! asker builds it and passes one value, so that members that differ only there share a procedure.

use std::ops::Range;

use super::{Asked, Body, Lowerer, Part};
use crate::analysis::{LineUp, Stretch};
use crate::grammar::{CallId, Item, RuleId, variables};
use crate::modes::{Direction, Use};
use crate::plan::forms::{FormId, Typed, fields};
use crate::plan::matching::Atom;
use crate::plan::messages::{Alley, Blank};
use crate::plan::ops::{Kind, Local};
use crate::plan::procedure::{Call, Control, Manner, ProcId, Procedure, Step};

type Ways = [(RuleId, LineUp)];

/// A stretch of a member that passes as one value.
type Whole = (Range<usize>, FormId);

/// How a member is put to a procedure.
struct Question {
    asked: Asked,
    given: Vec<Whole>,
    sought: Vec<Whole>,
}

impl Lowerer<'_> {
    pub(super) fn ask(&mut self, asked: &Use, body: &mut Body) -> ProcId {
        let (analysis, call) = (self.analysis, asked.call);
        let items = &analysis.grammar.calls[call].notion.items;
        let mut ways = Vec::new();
        for &rule in analysis.heads(call).iter() {
            ways.extend(
                analysis.line_ups(call, rule, &asked.known).iter().map(|line_up| (rule, line_up.clone())),
            );
        }
        let Question { asked: question, given, sought } = self.best_question(asked, &ways);
        let (once, manner) = (
            question.once,
            if question.direction == asked.direction { Manner::Plain } else { Manner::Predicate },
        );
        let procedure = self.procedure(question, call, &given);
        let arguments = given.into_iter().map(|(range, form)| {
            let atoms = self.atoms(&items[range], body);
            self.matcher.build(&atoms, form)
        });
        let arguments = arguments.collect();
        let results: Vec<Local> =
            sought.iter().map(|whole| self.matcher.local("", Kind::Value(whole.1))).collect();
        let call = Step::Call(Call {
            procedure,
            arguments,
            results: results.clone(),
            asker: Some(self.asker(call)),
            manner,
        });
        self.flush(body);
        if once {
            let barrier = self.matcher.local("choices", Kind::Barrier);
            body.steps.extend([Step::Barrier(barrier), call, Step::Cut(barrier)]);
        } else {
            body.steps.push(call);
        }
        // Each result derives from the form of its stretch, so this has a solution.
        let faces = results
            .into_iter()
            .zip(sought)
            .map(|(result, whole)| (vec![Atom::Known(result)], self.atoms(&items[whole.0], body)));
        let faces = faces.collect();
        self.matcher.solve(faces);
        procedure
    }

    /// While reading, `VALUE i digits` is put as `VALUE digits` if there is such a procedure, and the answer
    /// is matched afterwards. That shows left recursion for what it is.
    fn best_question(&mut self, asked: &Use, ways: &Ways) -> Question {
        let (analysis, items) = (self.analysis, &self.analysis.grammar.calls[asked.call].notion.items);
        if analysis.may_be_terminal(asked.call) || !self.options.share || ways.is_empty() {
            return self.question(asked, ways, &[]);
        }
        let mut wholes = self.wholes(items, ways, true);
        let narrow = self.question(asked, ways, &wholes);
        let is_plain =
            |&(rule, _): &(RuleId, _)| !analysis.commits(rule, true) && !analysis.grammar.rules[rule].token;
        if narrow.asked.direction == Direction::Write || !ways.iter().all(is_plain) {
            return narrow;
        }
        let is_unknown =
            |whole: &Whole| variables(&items[whole.0.clone()]).all(|var| !asked.known.contains(&var));
        let is_single = |whole: &Whole| {
            variables(&items[whole.0.clone()])
                .all(|var| variables(items).filter(|&it| it == var).count() == 1)
        };
        wholes.extend(self.wholes(items, ways, false).into_iter().filter(is_unknown).filter(is_single));
        let wide = self.question(asked, ways, &wholes);
        if self.known.contains_key(&wide.asked) { wide } else { narrow }
    }

    fn question(&self, &Use { call, ref known, direction }: &Use, ways: &Ways, wholes: &[Whole]) -> Question {
        let (analysis, grammar) = (self.analysis, self.analysis.grammar);
        let items = &grammar.calls[call].notion.items;
        let (mut given, mut sought): (Vec<Whole>, Vec<Whole>) = Default::default();
        let (mut parts, mut part_of) = (Vec::new(), Vec::new());
        while let Some(&item) = items.get(part_of.len()) {
            let place = part_of.len();
            let whole = match (wholes.iter().find(|whole| whole.0.start == place), item) {
                (Some(whole), _) => whole.clone(),
                (None, Item::Var(var)) => (place..place + 1, self.matcher.forms.of_variable(var)),
                (None, Item::Mark(mark)) => {
                    part_of.push(parts.len());
                    parts.push(Part::Mark(mark));
                    continue;
                }
            };
            part_of.resize(whole.0.end, parts.len());
            if variables(&items[whole.0.clone()]).all(|var| known.contains(&var)) {
                parts.push(Part::Parameter(given.len()));
                given.push(whole);
            } else {
                let earlier =
                    sought.iter().position(|other| items[other.0.clone()] == items[whole.0.clone()]);
                parts.push(Part::Result(earlier.unwrap_or(sought.len())));
                sought.extend(earlier.is_none().then_some(whole));
            }
        }
        part_of.push(parts.len());
        let unknowns = sought.iter().flat_map(|whole| variables(&items[whole.0.clone()]));
        let asked = Asked {
            parts,
            parameters: given.iter().map(|whole| whole.1).collect(),
            results: sought.iter().map(|whole| whole.1).collect(),
            ways: ways.iter().map(|(rule, line_up)| (*rule, regroup(line_up, &part_of, wholes))).collect(),
            direction: if analysis.looks_at_text(call) { direction } else { Direction::Write },
            symbol: analysis
                .may_be_terminal(call)
                .then(|| unknowns.map(|var| grammar.meta_of(var)).collect()),
            once: sought.is_empty() && !analysis.reaches_terminal(call),
            gathered: false,
        };
        Question { asked, given, sought }
    }

    fn procedure(&mut self, asked: Asked, call: CallId, given: &[Whole]) -> ProcId {
        if let Some(&id) = self.known.get(&asked) {
            return id;
        }
        let grammar = self.analysis.grammar;
        let notion = &grammar.calls[call].notion;
        let blanks = self.blanks(call, |place| {
            let index = given.iter().position(|(range, _)| range.start == place)?;
            Some((given[index].0.len(), Blank::Value(index, given[index].1)))
        });
        let alley = Some(self.messages.alley(Alley { blanks, misfit: false }));
        let parameters = given.iter().map(|(range, form)| {
            let name = if let [Item::Var(var)] = notion.items[range.clone()] {
                &grammar.variables[var].name
            } else {
                ""
            };
            self.matcher.local(name, Kind::Value(*form))
        });
        let procedure = Procedure {
            title: grammar.show(notion),
            direction: asked.direction,
            parameters: parameters.collect(),
            results: asked.results.clone(),
            clauses: Vec::new(),
            alley,
            once: asked.once,
            gathered: false,
            control: Control::default(),
        };
        self.enqueue(procedure, asked, call)
    }

    pub(super) fn enqueue(&mut self, procedure: Procedure, asked: Asked, call: CallId) -> ProcId {
        let id = self.procedures.push(procedure);
        self.known.insert(asked.clone(), id);
        self.pending.push_back((id, asked, call));
        id
    }

    /// The stretches of several items, known or not, that no head cuts, each with a form to pass it in.
    fn wholes(&mut self, items: &[Item], ways: &Ways, known: bool) -> Vec<Whole> {
        let is_cut =
            |place: &usize| ways.iter().all(|way| way.1.stretches.iter().any(|it| it.member.start == *place));
        let cuts: Vec<usize> = (0..items.len()).filter(is_cut).chain([items.len()]).collect();
        let ranges = cuts
            .windows(2)
            .map(|pair| pair[0]..pair[1])
            .filter(|it| !matches!(items[it.clone()], [Item::Var(_)]));
        ranges
            .filter_map(|range| Some((range.clone(), self.whole_form(items, range, ways, known)?)))
            .collect()
    }

    /// What faces a range of the member, and the stretches that the range is made of.
    fn facing<'w>(
        &self,
        (rule, line_up): &'w (RuleId, LineUp),
        range: &Range<usize>,
    ) -> Option<(Vec<Typed>, Vec<&'w Stretch>)> {
        let within: Vec<&Stretch> = line_up.stretches.iter().filter(|it| is_within(it, range)).collect();
        let head = within.first()?.head.start..within.last()?.head.end;
        Some((self.typed(&self.analysis.grammar.rules[*rule].head.items[head]), within))
    }

    fn whole_form(
        &mut self,
        items: &[Item],
        range: Range<usize>,
        ways: &Ways,
        known: bool,
    ) -> Option<FormId> {
        let mut patterns: Vec<Vec<Typed>> = Vec::new();
        for way in ways {
            let (pattern, stretches) = self.facing(way, &range)?;
            // Marks that are known tell a head something, unless they face only marks.
            let is_bare = |it: &Stretch| {
                variables(&self.analysis.grammar.rules[way.0].head.items[it.head.clone()]).next().is_none()
            };
            if !stretches.iter().all(|it| it.known == known || !known && is_bare(it)) {
                return None;
            }
            patterns.push(pattern);
        }
        let own = self.typed(&items[range]);
        if patterns.iter().all(|pattern| fields(pattern).next().is_none()) {
            return None;
        }
        let forms = &self.matcher.forms;
        let is_text =
            |pattern: &&Vec<Typed>| pattern.len() > 1 && fields(pattern).any(|form| forms.is_text(form));
        let texts = patterns.iter().filter(is_text).count();
        patterns.sort_by_key(Vec::len);
        let lone = patterns.iter().find(|pattern| fields(pattern).next().is_some())?;
        let form = self.matcher.common_form(&own, lone, None);
        let form = form.filter(|&form| patterns.iter().all(|pattern| self.matcher.derives(pattern, form)));
        form.or_else(|| {
            (known && texts > 1 && 2 * texts > patterns.len()).then(|| self.matcher.forms.any_text())
        })
    }

    fn typed(&self, items: &[Item]) -> Vec<Typed> {
        let typed = items.iter().map(|&item| match item {
            Item::Mark(mark) => Typed::Mark(mark),
            Item::Var(var) => Typed::Form(self.matcher.forms.of_variable(var)),
        });
        typed.collect()
    }
}

fn is_within(stretch: &Stretch, range: &Range<usize>) -> bool {
    stretch.member.end > range.start && stretch.member.start < range.end
}

/// A line-up in terms of parts, with the stretches inside each whole joined.
fn regroup(line_up: &LineUp, part_of: &[usize], wholes: &[Whole]) -> LineUp {
    let together = |one: &Stretch, next: &Stretch| {
        wholes.iter().any(|it| is_within(one, &it.0) && is_within(next, &it.0))
    };
    let stretches = line_up.stretches.chunk_by(together).map(|run| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        Stretch {
            member: part_of[first.member.start]..part_of[last.member.end],
            head: first.head.start..last.head.end,
            known: run.iter().all(|it| it.known),
        }
    });
    LineUp { stretches: stretches.collect() }
}
