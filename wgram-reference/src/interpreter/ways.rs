//! How a member meets a rule: what it hands over, and what it gets back.

use std::rc::Rc;

use wgram_compiler::analysis::{LineUp, SYMBOL, Stretch};
use wgram_compiler::grammar::{CallId, Item, Member, RuleId, VarId};

use super::marks::{Marks, Values};
use super::matching::Matches;
use super::state::Context;
use super::{Interpreter, Limit, MOST_MARKS, Stop};

/// A member, as it is asked.
pub struct Question {
    pub call: CallId,
    /// The asker's.
    pub values: Values,
    /// The member's notion, if it has no unknown.
    pub notion: Option<Marks>,
}

/// An alternative that may answer a question.
#[derive(Clone)]
pub struct Way {
    pub call: CallId,
    pub rule: RuleId,
    pub alternative: usize,
    /// The stretches that hold an unknown, and are matched once the alternative is derived.
    pub unknown: Rc<[Stretch]>,
}

impl<'a> Interpreter<'a> {
    pub fn question(&self, call: CallId, values: Values) -> Result<Question, Stop> {
        let member = &self.grammar.calls[call].notion.items;
        fits(member, &values)?;
        Ok(Question { call, notion: values.knows(member).then(|| values.spell(member)), values })
    }

    /// The ways of a rule in the order of search, each with the values that it gives the head.
    pub fn ways(
        &'a self,
        question: &Question,
        rule: RuleId,
    ) -> impl Iterator<Item = (Way, Values)> + use<'a> {
        let member = &self.grammar.calls[question.call].notion.items;
        let head = &self.grammar.rules[rule].head.items[..];
        let line_up = |line_up: &LineUp| {
            let (known, unknown): (Vec<_>, Vec<_>) =
                line_up.stretches.iter().cloned().partition(|it| it.known);
            let equation = |it: Stretch| (&head[it.head], question.values.spell(&member[it.member]));
            (known.into_iter().map(equation).collect(), unknown.into())
        };
        let line_ups: Vec<(Vec<_>, Rc<[Stretch]>)> = match &question.notion {
            Some(notion) => vec![(vec![(head, notion.clone())], Rc::default())],
            None => {
                let line_ups = self.analysis.line_ups(question.call, rule, &question.values.known());
                line_ups.iter().map(line_up).collect()
            }
        };
        let call = question.call;
        let ways_of = move |alternative| {
            let ways = line_ups.clone().into_iter().flat_map(move |(equations, unknown)| {
                let way = Way { call, rule, alternative, unknown };
                Matches::new(self, equations, Values::default()).map(move |given| (way.clone(), given))
            });
            let mut ways = ways.peekable();
            ways.peek().is_some().then_some(ways)
        };
        // A head that does not match for one alternative matches for none.
        (0..self.grammar.rules[rule].alternatives.len()).map_while(ways_of).flatten()
    }

    /// The asker's values, in each way that its unknowns can take what the rule has determined.
    pub fn hand_back(&'a self, question: &Question, way: &Way, found: &Values) -> Result<Matches<'a>, Stop> {
        let member = &self.grammar.calls[question.call].notion.items;
        let head = &self.grammar.rules[way.rule].head.items;
        fits(head, found)?;
        let equation = |it: &Stretch| (&member[it.member.clone()], found.spell(&head[it.head.clone()]));
        Ok(Matches::new(self, way.unknown.iter().map(equation).collect(), question.values.clone()))
    }

    /// The terminal that a symbolic member stands for, if its notion ends in `symbol` and matches no head.
    pub fn terminal(&'a self, call: CallId, values: &Values) -> Option<Marks> {
        let notion = values.spell(&self.grammar.calls[call].notion.items);
        let terminal = notion.slice(0..notion.strip_suffix(SYMBOL)?.len());
        let matches = |&rule: &RuleId| {
            let equation = (&self.grammar.rules[rule].head.items[..], notion.clone());
            Matches::new(self, vec![equation], Values::default()).next().is_some()
        };
        (!self.analysis.heads(call).iter().any(matches)).then_some(terminal)
    }

    /// The ways in which a symbol's unknowns let it be a beginning of `text`, shortest first.
    pub(super) fn scan(&'a self, call: CallId, values: &Values, text: &str) -> Result<Vec<Values>, Stop> {
        let member = &self.grammar.calls[call].notion;
        let mut most_marks = values.length(&member.items);
        for var in member.variables().filter(|&var| values.get(var).is_none()) {
            let meta = self.grammar.meta_of(var);
            if !self.analysis.is_finite(meta) {
                return Err(Stop::Undetermined(var));
            }
            // No value of a finite metanotion comes to a state twice.
            most_marks += self.analysis.automaton(meta).states().len();
        }
        let ends = text.char_indices().map(|(at, _)| at).chain([text.len()]).take(most_marks + 1);
        let matches = |end| {
            let notion = format!("{}{SYMBOL}", &text[..end]);
            Matches::new(self, vec![(&member.items, notion.into())], values.clone())
        };
        Ok(ends.flat_map(matches).collect())
    }

    /// 6: how many members of an alternative come before its commit, if it has one.
    pub(super) fn commit_point(&self, way: &Way, context: &Context) -> Option<usize> {
        let members = &self.grammar.rules[way.rule].alternatives[way.alternative];
        let written = members.iter().position(|member| matches!(member, Member::Commit(_)));
        let before_last = members.len().saturating_sub(1);
        written.or(self.analysis.commits(way.rule, context.is_reading()).then_some(before_last))
    }

    /// The values of a metanotion that has few, in written order.
    pub fn values_of(&self, var: VarId) -> Option<impl Iterator<Item = Marks> + use<>> {
        let values = self.analysis.values(self.grammar.meta_of(var))?;
        Some((0..values.len()).map(move |index| String::from_iter(&values[index]).into()))
    }
}

fn fits(items: &[Item], values: &Values) -> Result<(), Stop> {
    if values.length(items) <= MOST_MARKS { Ok(()) } else { Err(Stop::Limit(Limit::Notion)) }
}
