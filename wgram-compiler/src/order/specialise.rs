//! Specialising general rules to their askers.
//!
//! `NOTION option: NOTION; EMPTY.` becomes `SCOPE start option: SCOPE start; EMPTY.` for the member
//! `SCOPE start option`. Its members then have heads of their own, and its variables are known or unknown
//! one by one. Each member of the result is routed to the instances that were made for it.

use std::collections::{BTreeMap, VecDeque};

use super::draft::{Draft, Phrase, hypernotion, phrase, variables_in};
use super::fit::{Fit, Fitter};
use super::general::General;
use super::survey::{Survey, is_open};
use super::version::Licence;
use crate::grammar::{CallId, Commit, Grammar, Item, Member, Origin, Owner, Rule, RuleId, VarId, VarSet};
use crate::hash::Map;
use crate::index::Table;

/// A rule such as `wrap NOTION: wrap big NOTION.` has no end of instances, so growth stops after this often.
const MOST_GROWTHS: usize = 4;
/// After this many instances, members are left to the rules as they are written.
const MOST_INSTANCES: usize = 4_000;

pub struct Specialised {
    pub grammar: Grammar,
    /// The written member that each one comes from.
    pub written_calls: Table<CallId, CallId>,
    /// Whether any general rule was fitted to a member.
    pub has_instances: bool,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Bindings {
    values: BTreeMap<VarId, Phrase>,
    /// The variables that still stand for words.
    phrases: VarSet,
}

/// An instance whose members are still to be made.
#[derive(Clone, Default)]
struct Instance {
    bindings: Bindings,
    /// How often the bindings have grown on the way here, from one general rule to the next.
    growths: usize,
}

struct Specialiser<'a> {
    survey: &'a Survey<'a>,
    general: &'a General,
    licence: Licence,
    draft: Draft,
    written_calls: Table<CallId, CallId>,
    has_instances: bool,
    made: Map<(RuleId, Bindings), RuleId>,
    pending: VecDeque<(RuleId, RuleId, Instance)>,
}

pub fn specialise(survey: &Survey, general: &General, licence: Licence) -> Specialised {
    let written = survey.grammar;
    let mut specialiser = Specialiser {
        survey,
        general,
        licence,
        draft: Draft::new(written),
        written_calls: Table::default(),
        has_instances: false,
        made: Map::default(),
        pending: VecDeque::new(),
    };
    for (index, entry) in written.entries.iter().enumerate() {
        let mut instance = Instance::default();
        instance.bindings.phrases = general.entry_phrases[index].clone();
        let members = specialiser.members(&entry.members, Owner::Entry(index), &instance);
        specialiser.draft.grammar.entries[index].members = members;
    }
    while let Some((id, rule, instance)) = specialiser.pending.pop_front() {
        for (index, members) in written.rules[rule].alternatives.iter().enumerate() {
            let members = specialiser.members(members, Owner::Alternative(id, index), &instance);
            specialiser.draft.grammar.rules[id].alternatives.push(members);
        }
    }
    let Specialiser { draft, written_calls, has_instances, .. } = specialiser;
    Specialised { grammar: draft.grammar, written_calls, has_instances }
}

impl Bindings {
    fn apply(&self, written: &Phrase) -> Phrase {
        let mut result = Phrase::new();
        let mut follows_value = false;
        for &(item, starts_word) in written {
            let value = if let Item::Var(var) = item { self.values.get(&var) } else { None };
            match value {
                Some(value) => {
                    result.extend(value.iter().enumerate().map(|(at, it)| (it.0, it.1 || at == 0)))
                }
                None => result.push((item, starts_word || follows_value)),
            }
            follows_value = value.is_some();
        }
        result
    }

    fn size(&self) -> usize {
        self.values.values().map(Vec::len).sum()
    }
}

impl Specialiser<'_> {
    fn members(&mut self, members: &[Member], owner: Owner, instance: &Instance) -> Vec<Member> {
        members.iter().map(|member| self.member(member, owner, instance)).collect()
    }

    fn member(&mut self, member: &Member, owner: Owner, instance: &Instance) -> Member {
        match member {
            Member::Call(call) => Member::Call(self.call(*call, owner, instance)),
            Member::Rust(call) => self.draft.rust_call(self.survey.grammar, *call, owner),
            Member::Not(inner, span) => Member::Not(self.members(inner, owner, instance), *span),
            Member::Error { members, at, span } => {
                Member::Error { members: self.members(members, owner, instance), at: *at, span: *span }
            }
            Member::Read { member, text } => {
                Member::Read { member: Box::new(self.member(member, owner, instance)), text: *text }
            }
            Member::Terminal(..) | Member::Commit(_) => member.clone(),
        }
    }

    fn call(&mut self, call: CallId, owner: Owner, asker: &Instance) -> CallId {
        let written = &self.survey.grammar.calls[call];
        let notion = asker.bindings.apply(&phrase(&written.notion));
        let mut route = Vec::new();
        for &rule in self.survey.analysis.heads(call).iter() {
            for fit in self.fits(call, &notion, rule, asker) {
                let id = self.instance(rule, fit, asker);
                if !route.contains(&id) {
                    route.push(id);
                }
            }
        }
        self.written_calls.push(call);
        self.draft.call(written, &notion, owner, route)
    }

    fn fits(&self, call: CallId, notion: &Phrase, rule: RuleId, asker: &Instance) -> Vec<Fit> {
        let analysis = self.survey.analysis;
        let written = &self.survey.grammar.rules[rule];
        let selector = self.general.selector(analysis, rule);
        let compared = self.compared(written);
        let mut sought: VarSet = selector.into_iter().chain(compared).collect();
        if asker.growths < MOST_GROWTHS && self.made.len() < MOST_INSTANCES {
            sought.extend(&self.general.phrases[rule]);
        }
        if sought.is_empty() && asker.bindings.values.is_empty() {
            return vec![Fit::new()];
        }
        let keeps_order = self.licence == Licence::KeepOrder;
        let fitter = Fitter {
            analysis,
            grammar: &self.draft.grammar,
            sought: &sought,
            phrases: &asker.bindings.phrases,
            keeps_accidents: keeps_order,
        };
        let mut fits = fitter.fits(notion, &phrase(&written.head));
        // A rule tries each way for one alternative before the next, which its instances would not.
        let order_shows = !self.survey.is_pure(call) || written.commit != Commit::No;
        if fits.len() > 1 && (written.token || keeps_order && order_shows) {
            return vec![Fit::new()];
        }
        for fit in &mut fits {
            fit.retain(|(var, value)| match value[..] {
                _ if Some(*var) == selector => variables_in(value).next().is_none(),
                [(Item::Var(_), _)] => true,
                _ => Some(*var) != compared,
            });
        }
        match selector {
            Some(selector) if !keeps_order => fits.iter().flat_map(|fit| self.cases(fit, selector)).collect(),
            _ => fits,
        }
    }

    /// The open variable of a fact like `where (NOTETY) is (NOTETY)`, which would compare trees as text.
    fn compared(&self, rule: &Rule) -> Option<VarId> {
        let [one, other] = rule.head.variables().collect::<Vec<_>>()[..] else { return None };
        let meta = self.survey.grammar.meta_of(one);
        (rule.is_fact() && one == other && is_open(self.survey.analysis, meta)).then_some(one)
    }

    /// A fit for each value of a selector that the member leaves open.
    fn cases(&self, fit: &Fit, selector: VarId) -> Vec<Fit> {
        if fit.iter().any(|(var, _)| *var == selector) {
            return vec![fit.clone()];
        }
        let values = self.survey.analysis.values(self.survey.grammar.meta_of(selector)).unwrap_or_default();
        let case = |value: &Vec<char>| {
            let marks = value.iter().map(|&mark| (Item::Mark(mark), false)).collect();
            [fit.clone(), vec![(selector, marks)]].concat()
        };
        values.iter().map(case).collect()
    }

    fn instance(&mut self, rule: RuleId, fit: Fit, asker: &Instance) -> RuleId {
        let bindings = self.bind(rule, fit, &asker.bindings.phrases);
        if let Some(&id) = self.made.get(&(rule, bindings.clone())) {
            return id;
        }
        let is_fitted = bindings.values.keys().any(|var| self.general.phrases[rule].contains(var));
        self.has_instances |= is_fitted;
        let has_grown = (1..bindings.size()).contains(&asker.bindings.size());
        let growths = if is_fitted { asker.growths + usize::from(has_grown) } else { 0 };
        let written = &self.survey.grammar.rules[rule];
        let head = hypernotion(&bindings.apply(&phrase(&written.head)), written.head.span);
        let copy = Rule { head, alternatives: Vec::new(), origin: Origin::Copy(rule), ..written.clone() };
        let id = self.draft.grammar.rules.push(copy);
        self.made.insert((rule, bindings.clone()), id);
        self.pending.push_back((id, rule, Instance { bindings, growths }));
        id
    }

    /// The first value for each variable, with the asker's variables kept apart from the rule's own.
    fn bind(&mut self, rule: RuleId, fit: Fit, askers_phrases: &VarSet) -> Bindings {
        let mut values = BTreeMap::new();
        for (var, value) in fit {
            let meta_of = |var| self.draft.grammar.meta_of(var);
            let says_nothing = matches!(value[..], [(Item::Var(only), _)] if meta_of(only) == meta_of(var));
            if !says_nothing {
                values.entry(var).or_insert(value);
            }
        }
        let mut phrases = self.general.phrases[rule].clone();
        if values.is_empty() {
            return Bindings { values, phrases };
        }
        let written = &self.survey.grammar.rules[rule];
        let mut own: VarSet = written.head.variables().collect();
        own.extend(written.alternatives.iter().flatten().flat_map(|member| self.survey.variables(member)));
        own.retain(|var| !values.contains_key(var));
        phrases.retain(|var| own.contains(var));
        let askers: VarSet = values.values().flat_map(|value| variables_in(value)).collect();
        let mut taken = &own | &askers;
        for var in askers {
            let renamed = if own.contains(&var) { self.spare_variable(var, &taken) } else { var };
            taken.insert(renamed);
            phrases.extend(askers_phrases.contains(&var).then_some(renamed));
            let occurrences = values.values_mut().flatten().filter(|it| it.0 == Item::Var(var));
            occurrences.for_each(|it| it.0 = Item::Var(renamed));
        }
        Bindings { values, phrases }
    }

    /// The same one each time, so that equal instances are seen to be equal.
    fn spare_variable(&mut self, like: VarId, taken: &VarSet) -> VarId {
        let grammar = &self.draft.grammar;
        let is_spare = |var: &VarId| !taken.contains(var) && grammar.meta_of(*var) == grammar.meta_of(like);
        grammar.variables.ids().find(is_spare).unwrap_or_else(|| self.draft.variable_like(like))
    }
}
