//! What a member asks of its procedure, and so which members share one.
//!
//! The member's words vanish into the procedure. Where every head treats a known stretch as a whole, the
//! asker builds it and passes one value, so that members that differ only there share a procedure.

use std::collections::BTreeSet;
use std::ops::Range;

use super::specialise::Piece;
use super::{Asked, Lowerer, Part};
use crate::analysis::{LineUp, Stretch};
use crate::forms::{FormId, Typed, fields};
use crate::grammar::{CallId, Item, RuleId, variables};
use crate::ir::messages::Blank;
use crate::matching::Atom;
use crate::modes::{Direction, Use};

type Ways = [(RuleId, LineUp)];

/// A stretch of a member that passes as one value.
pub type Whole = (Range<usize>, FormId);

pub struct Question {
    pub asked: Asked,
    pub given: Vec<(Vec<Atom>, FormId)>,
    pub sought: Vec<Whole>,
    /// What a message shows for each known stretch.
    pub shown: Vec<(Range<usize>, Vec<Blank>)>,
}

impl Lowerer<'_> {
    pub(super) fn question(&mut self, asked: &Use, member: &[Atom]) -> Question {
        let analysis = self.analysis;
        let call = asked.call;
        let items = &analysis.grammar.calls[call].notion.items;
        let mut ways = Vec::new();
        for &rule in analysis.heads(call).iter() {
            ways.extend(
                analysis.line_ups(call, rule, &asked.known).iter().map(|line_up| (rule, line_up.clone())),
            );
        }
        if analysis.may_be_terminal(call) || !self.options.share || ways.is_empty() {
            return self.phrase(asked, member, &ways, &[]);
        }
        let mut wholes = self.wholes(items, &ways, true);
        let mut narrow = self.phrase(asked, member, &ways, &wholes);
        let is_spelt_whole = matches!(&wholes[..], [(range, form)] if range.len() == items.len() && self.matcher.forms.is_text(*form));
        // A routed member must reach only its own heads, though others are spelt alike.
        let is_routed = analysis.grammar.calls[call].route.is_some();
        // A procedure that is shared gains the heads of later members, and must still know what it can reach.
        if is_spelt_whole && !is_routed && !analysis.reaches_state(call) {
            self.share_text_procedure(&mut narrow.asked, call);
        }
        let is_plain =
            |&(rule, _): &(RuleId, _)| !analysis.commits(rule, true) && !analysis.grammar.rules[rule].token;
        if narrow.asked.direction == Direction::Write || !ways.iter().all(is_plain) {
            return narrow;
        }
        // While reading, `VALUE i digits` is put as `VALUE digits` if there is such a procedure, and the answer
        // is matched afterwards. That shows left recursion for what it is.
        let is_free =
            |var| !asked.known.contains(&var) && variables(items).filter(|&other| other == var).count() == 1;
        wholes.extend(
            self.wholes(items, &ways, false)
                .into_iter()
                .filter(|it| variables(&items[it.0.clone()]).all(is_free)),
        );
        let wide = self.phrase(asked, member, &ways, &wholes);
        if self.known.contains_key(&wide.asked) { wide } else { narrow }
    }

    /// Members that are spelt out whole can nearly all match the same heads. So they share one procedure that
    /// has them all, in which a head that one cannot match just fails.
    fn share_text_procedure(&mut self, asked: &mut Asked, call: CallId) {
        let earlier = self.spelt_whole.remove(&(asked.direction, asked.once));
        let mut rules: BTreeSet<RuleId> = asked.ways.iter().map(|way| way.0).collect();
        rules.extend(earlier.iter().flat_map(|earlier| &earlier.ways).map(|way| way.0));
        let whole = |rule: RuleId| Stretch {
            member: 0..1,
            head: 0..self.analysis.grammar.rules[rule].head.items.len(),
            known: true,
        };
        asked.ways = rules.into_iter().map(|rule| (rule, LineUp { stretches: vec![whole(rule)] })).collect();
        if let Some(id) =
            earlier.filter(|earlier| earlier != asked).and_then(|earlier| self.known.remove(&earlier))
        {
            self.known.insert(asked.clone(), id);
            self.pending.retain(|waiting| waiting.0 != id);
            self.pending.push_back((id, asked.clone(), call));
        }
        self.spelt_whole.insert((asked.direction, asked.once), asked.clone());
    }

    fn phrase(&self, asked: &Use, member: &[Atom], ways: &Ways, wholes: &[Whole]) -> Question {
        let analysis = self.analysis;
        let grammar = analysis.grammar;
        let call = asked.call;
        let items = &grammar.calls[call].notion.items;
        let direction = if analysis.looks_at_text(call) { asked.direction } else { Direction::Write };
        let mut given = Vec::new();
        let mut sought: Vec<Whole> = Vec::new();
        let mut shown = Vec::new();
        let mut parts = Vec::new();
        // For each item so far, the first of the parts that it has become.
        let mut part_of = Vec::new();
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
            if variables(&items[whole.0.clone()]).all(|var| asked.known.contains(&var)) {
                let blanks = self
                    .pieces(&member[whole.0.clone()], whole.1, direction, ways.len())
                    .into_iter()
                    .map(|piece| match piece {
                        Piece::Marks(marks) => {
                            parts.extend(marks.chars().map(Part::Mark));
                            Blank::Words(marks)
                        }
                        Piece::Value(atoms, form) => {
                            parts.push(Part::Parameter(given.len()));
                            given.push((atoms, form));
                            Blank::Value(given.len() - 1, form)
                        }
                    });
                shown.push((whole.0, blanks.collect()));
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
            direction,
            symbol: analysis
                .may_be_terminal(call)
                .then(|| unknowns.map(|var| grammar.meta_of(var)).collect()),
            once: sought.is_empty() && !analysis.reaches_terminal(call) && !analysis.reaches_state(call),
            gathered: false,
        };
        Question { asked, given, sought, shown }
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
        // Where most heads would each spell the stretch out, as those of `ANY1 plus ANY2` rules do, the asker spells it
        // once. For a few such heads it is better that the others keep their trees.
        let most_need_text = texts > 1 && 2 * texts > patterns.len();
        form.or_else(|| (known && most_need_text).then(|| self.matcher.forms.any_text()))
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
