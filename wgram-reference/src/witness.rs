//! Looks for a short notion that shows why a member is ambiguous. Finding none proves nothing.

use std::collections::BTreeSet;

use wgram_compiler::grammar::{CallId, Hypernotion, Item, MarkClass, MetaId, RuleId, VarId, VarSet};
use wgram_compiler::index::Table;

use crate::interpreter::{Interpreter, Marks, Matches, Values};

/// How many values of each metanotion are tried, and how many notions of each hypernotion.
const MOST_VALUES: usize = 12;
const MOST_NOTIONS: usize = 400;
/// Longer values make poor examples.
const LONGEST_VALUE: usize = 200;

pub struct TwoReadings {
    pub notion: Marks,
    /// A head that it matches, or `None` for the member itself, with the values.
    pub readings: [(Option<RuleId>, Values); 2],
}

pub struct Witnesses<'a> {
    interpreter: &'a Interpreter<'a>,
    /// Some values of each metanotion, shortest first.
    samples: Table<MetaId, Vec<String>>,
}

impl<'a> Witnesses<'a> {
    pub fn new(interpreter: &'a Interpreter<'a>) -> Self {
        let grammar = interpreter.grammar;
        let mut found =
            Witnesses { interpreter, samples: grammar.metanotions.ids().map(|_| Vec::new()).collect() };
        loop {
            let mut changed = false;
            for (id, meta) in grammar.metanotions.iter() {
                let mut values = found.samples[id].clone();
                if let Some(MarkClass::Chars(ranges)) = &meta.class {
                    let legible = ranges.iter().cloned().flatten().filter(|mark| !mark.is_control());
                    values.extend(legible.take(MOST_VALUES).map(String::from));
                }
                for alternative in &meta.alternatives {
                    let choices = alternative.items.iter().map(|&item| match item {
                        Item::Mark(mark) => vec![mark.to_string()],
                        Item::Var(var) => found.samples[grammar.meta_of(var)].clone(),
                    });
                    values
                        .extend(variations(&Vec::from_iter(choices)).take(MOST_VALUES).map(|it| it.concat()));
                }
                values = shortest_first(values);
                values.truncate(MOST_VALUES);
                changed |= values != found.samples[id];
                found.samples[id] = values;
            }
            if !changed {
                return found;
            }
        }
    }

    /// A notion of the member that matches these heads in two ways, or else one and the member in two ways.
    pub fn two_readings(&self, call: CallId, rules: &[RuleId]) -> Option<TwoReadings> {
        let grammar = self.interpreter.grammar;
        let member = &grammar.calls[call].notion;
        let sides: Vec<&Hypernotion> =
            rules.iter().map(|&rule| &grammar.rules[rule].head).chain([member]).collect();
        let phrases: BTreeSet<String> = sides.iter().flat_map(|side| self.phrases(side)).collect();
        let notions = shortest_first(sides.iter().flat_map(|side| self.notions(side, &phrases)).collect());
        notions.into_iter().map(Marks::from).find_map(|notion| {
            let matches =
                |items| Matches::new(self.interpreter, vec![(items, notion.clone())], Values::default());
            let own: Vec<_> = matches(&member.items).map(|values| (None, values)).take(2).collect();
            own.first()?;
            let heads = rules.iter().flat_map(|&rule| {
                matches(&grammar.rules[rule].head.items).map(move |values| (Some(rule), values))
            });
            let heads: Vec<_> = heads.take(2).collect();
            let readings = if heads.len() == 1 && rules.len() == 1 { own } else { heads };
            Some(TwoReadings { readings: readings.try_into().ok()?, notion })
        })
    }

    /// The runs of whole words in a hypernotion's shortest notion. A value that repeats one is a likely cause.
    fn phrases(&self, side: &Hypernotion) -> Vec<String> {
        let mut words: Vec<String> = Vec::new();
        for (&item, &starts_word) in side.items.iter().zip(&side.starts_word) {
            match (item, words.last_mut()) {
                (Item::Mark(mark), Some(word)) if !starts_word => word.push(mark),
                (Item::Mark(mark), _) => words.push(mark.to_string()),
                (Item::Var(var), _) => words.extend(self.samples_of(var).first().cloned()),
            }
        }
        (1..=words.len().min(MOST_VALUES))
            .flat_map(|count| words.windows(count).map(<[String]>::concat))
            .collect()
    }

    fn notions(&self, side: &Hypernotion, phrases: &BTreeSet<String>) -> Vec<String> {
        let Interpreter { grammar, languages, .. } = self.interpreter;
        let vars = Vec::from_iter(VarSet::from_iter(side.variables()));
        let choices = vars.iter().map(|&var| {
            let fits =
                |phrase: &&String| languages.contains(grammar.meta_of(var), &String::clone(phrase).into());
            shortest_first(self.samples_of(var).iter().chain(phrases.iter().filter(fits)).cloned().collect())
        });
        let spell = |values: Vec<&str>| {
            let values = vars.iter().zip(values).map(|(&var, value)| (var, value.to_owned().into()));
            Values(values.collect()).spell(&side.items).to_string()
        };
        variations(&Vec::from_iter(choices)).take(MOST_NOTIONS).map(spell).collect()
    }

    fn samples_of(&self, var: VarId) -> &[String] {
        &self.samples[self.interpreter.grammar.meta_of(var)]
    }
}

fn shortest_first(mut texts: Vec<String>) -> Vec<String> {
    texts.retain(|text| text.len() <= LONGEST_VALUE);
    texts.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    texts.dedup();
    texts
}

/// The first of each list; then that with one of them changed; then with two.
fn variations(choices: &[Vec<String>]) -> impl Iterator<Item = Vec<&str>> {
    let base: Option<Vec<&str>> = choices.iter().map(|it| Some(it.first()?.as_str())).collect();
    let most = choices.iter().map(Vec::len).max().unwrap_or(0);
    let changes = (1..most)
        .flat_map(|rank| choices.iter().enumerate().filter_map(move |(at, it)| Some((at, it.get(rank)?))));
    let changes: Vec<(usize, &String)> = changes.collect();
    let singles = changes.clone().into_iter().map(|change| vec![change]);
    let pairs = (0..changes.len()).flat_map(|last| (0..last).map(move |first| (first, last)));
    let pairs =
        pairs.map(move |(first, last)| vec![changes[first], changes[last]]).filter(|it| it[0].0 != it[1].0);
    [Vec::new()].into_iter().chain(singles).chain(pairs).map_while(move |changes| {
        let mut values = base.clone()?;
        changes.into_iter().for_each(|(at, value)| values[at] = value);
        Some(values)
    })
}
