//! Choosing each metanotion's form: by its language if that is simple, and otherwise by its metarule.

use super::lists::{Alternatives, Metarules, Word};
use super::{Finite, Form, FormId, Forms, Shape, Symbol, Typed, symbols, typed};
use crate::analysis::Automaton;
use crate::grammar::MetaId;
use crate::graph::Components;
use crate::hash::{Map, Set};
use crate::index::Id;

impl Forms<'_> {
    pub(super) fn derive(&mut self) {
        let metarules = Metarules::new(self.analysis.grammar);
        let lists: Vec<_> = metarules.rules.ids().map(|meta| metarules.list(meta)).collect();
        let parts =
            |meta: MetaId| lists[meta.index()].as_ref().map_or(&metarules.rules[meta], |list| &list.0);
        let uses = |meta| {
            let words = parts(meta).iter().flatten();
            words
                .filter_map(|word| if let Word::Meta(used) = word { Some(used.index()) } else { None })
                .collect()
        };
        let components = Components::new(&metarules.rules.ids().map(uses).collect::<Vec<_>>());
        for (index, group) in components.groups.iter().enumerate() {
            let mut structured = Vec::new();
            for meta in group.iter().map(|&meta| MetaId::new(meta)) {
                let alias = self.of_meta.get(&metarules.meant[meta]).copied();
                match alias.or_else(|| self.simple(meta, &metarules.rules[meta])) {
                    Some(form) => _ = self.of_meta.insert(meta, form),
                    None => {
                        structured.push((meta, parts(meta), lists[meta.index()].as_ref().map(|list| list.1)))
                    }
                }
            }
            self.structure(&structured, components.cyclic[group[0]].then_some(index));
        }
    }

    fn name(&self, meta: MetaId) -> String {
        self.analysis.grammar.metanotions[meta].name.clone()
    }

    fn simple(&mut self, meta: MetaId, alternatives: &Alternatives) -> Option<FormId> {
        let automaton = self.analysis.automaton(meta);
        let shape = if let Some(tally) = automaton.tally().filter(|_| self.analysis.is_regular(meta)) {
            Shape::Tally(tally)
        } else if let Some(values) = self.analysis.values(meta) {
            let mut spaced: Map<String, Vec<String>> = Map::default();
            for words in self.spaced_values(alternatives).unwrap_or_default() {
                spaced.entry(words.concat()).or_insert(words);
            }
            let values = values.iter().map(String::from_iter);
            self.finite(values.map(|marks| spaced.remove(&marks).unwrap_or(vec![marks])).collect())
        } else if self.analysis.is_regular(meta) && is_any_string(&automaton) {
            Shape::Text { language: self.analysis.language(meta), syntax: None, spelt: false }
        } else {
            return None;
        };
        Some(self.intern(&self.name(meta), shape))
    }

    fn finite(&mut self, values: Vec<Vec<String>>) -> Shape {
        let mut seen = Set::default();
        let numbered = values.into_iter().map(|words| {
            let fresh = self.numbers.len() as u32;
            Finite { number: *self.numbers.entry(words.concat()).or_insert(fresh), words }
        });
        Shape::Finite(numbered.filter(|value| seen.insert(value.number)).collect())
    }

    /// The words of each value, if there are few.
    fn spaced_values(&self, alternatives: &Alternatives) -> Option<Vec<Vec<String>>> {
        let mut all = Vec::new();
        for alternative in alternatives {
            let symbols = self.symbols_of(alternative).filter(|it| self.are_few(&typed(it)))?;
            let mut values = vec![Vec::new()];
            for symbol in symbols {
                let ends: Vec<Vec<String>> = match symbol {
                    Symbol::Word(word) => vec![vec![word]],
                    Symbol::Field(form) => match self.shape(form) {
                        Shape::Finite(values) => values.iter().map(|value| value.words.clone()).collect(),
                        _ => self.values(form)?.into_iter().map(|(_, marks)| vec![marks]).collect(),
                    },
                };
                values = values
                    .iter()
                    .flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()))
                    .collect();
            }
            all.append(&mut values);
        }
        all.iter_mut().for_each(|words| words.retain(|word| !word.is_empty()));
        Some(all)
    }

    fn symbols_of(&self, alternative: &[Word]) -> Option<Vec<Symbol>> {
        let items = alternative.iter().map(|word| match *word {
            Word::Mark(mark, starts_word) => Some((Typed::Mark(mark), starts_word)),
            Word::Meta(meta) => Some((Typed::Form(*self.of_meta.get(&meta)?), true)),
        });
        Some(symbols(items.collect::<Option<Vec<_>>>()?.into_iter()))
    }

    fn tree(&self, alternatives: &Alternatives) -> Shape {
        Shape::Tree(alternatives.iter().filter_map(|alternative| self.symbols_of(alternative)).collect())
    }

    /// Gives lists and trees to metanotions that contain each other, or text to all if one may be ambiguous.
    /// Each comes with its alternatives, or with those of its elements and whether it can be empty.
    fn structure(&mut self, metas: &[(MetaId, &Alternatives, Option<bool>)], cycle: Option<usize>) {
        let first_new = self.all.len();
        for &(meta, ..) in metas {
            let (language, regular) = (self.analysis.language(meta), self.analysis.is_regular(meta));
            let form =
                Form { name: self.name(meta), shape: Shape::Tree([].into()), language, regular, cycle };
            self.of_meta.insert(meta, self.all.push(form));
        }
        for &(meta, alternatives, nullable) in metas {
            let shape = match nullable {
                Some(nullable) => {
                    Shape::List { element: self.element(meta, alternatives, cycle, first_new), nullable }
                }
                None => self.tree(alternatives),
            };
            self.all[self.of_meta[&meta]].shape = shape;
        }
        let forms: Vec<FormId> = metas.iter().map(|(meta, ..)| self.of_meta[meta]).collect();
        let exact = forms.iter().all(|&form| self.is_unambiguous_form(form, first_new));
        for (&(meta, ..), form) in metas.iter().zip(forms) {
            let Form { language, regular, ref shape, .. } = self.all[form];
            let stored = if exact {
                *self.by_shape.entry(shape.clone()).or_insert(form)
            } else {
                let syntax = (!regular).then_some(form);
                let text = self.intern(&self.name(meta), Shape::Text { language, syntax, spelt: false });
                self.ambiguous.push(text);
                text
            };
            // Within a cycle, fields already refer to `form`.
            self.of_meta.insert(meta, if exact && cycle.is_some() { form } else { stored });
        }
    }

    fn element(
        &mut self,
        list: MetaId,
        alternatives: &Alternatives,
        cycle: Option<usize>,
        first_new: usize,
    ) -> FormId {
        if let [only] = &alternatives[..]
            && let [Word::Meta(meta)] = only[..]
        {
            return self.of_meta[&meta];
        }
        let shape = match self.spaced_values(alternatives) {
            Some(values) => self.finite(values),
            None => self.tree(alternatives),
        };
        let element = self.intern(&format!("an element of {}", self.name(list)), shape);
        if element.index() >= first_new {
            self.all[element].cycle = cycle;
        }
        element
    }
}

/// Whether it accepts every string of some marks, except perhaps the empty one.
fn is_any_string(automaton: &Automaton) -> bool {
    let last = automaton.states().end - 1;
    let edges = automaton.edges(Automaton::START);
    last <= 1
        && automaton.accepts(last)
        && automaton.edges(last) == edges
        && edges.iter().all(|edge| edge.to == last)
}
