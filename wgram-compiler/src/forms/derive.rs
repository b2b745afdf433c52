//! Choosing each metanotion's form: by its language if that is simple, and otherwise by its metarule.

use super::form::symbols;
use super::lists::{Alternatives, List, Metarules, Word};
use super::walks::Source;
use super::{
    Ambiguity, Finite, Form, FormId, Forms, Shape, Symbol, Typed, field_forms, is_any_string, typed,
};
use crate::analysis::Automaton;
use crate::grammar::{MarkClass, MetaId};
use crate::graph::Components;
use crate::hash::{Map, Set};
use crate::index::{Id, Table};

/// A wider range of characters is a class, so that neither the compiler nor its code has a table of them.
const MOST_NUMBERED_MARKS: usize = 256;
/// The runtime's word for a node has room to count this many fields.
const MOST_FIELDS: usize = 4095;

/// What a metanotion is made of: elements if it is a list, and otherwise its alternatives.
struct Parts<'a> {
    meta: MetaId,
    alternatives: &'a Alternatives,
    list: Option<&'a List>,
}

impl Forms<'_> {
    pub(super) fn derive(&mut self) {
        let metarules = Metarules::new(self.analysis.grammar);
        let lists: Table<MetaId, Option<List>> =
            metarules.rules.ids().map(|meta| metarules.list(meta)).collect();
        let parts = |meta: MetaId| {
            let list = lists[meta].as_ref();
            Parts { meta, alternatives: list.map_or(&metarules.rules[meta], |list| &list.elements), list }
        };
        let uses = |meta| {
            let words = parts(meta).alternatives.iter().flatten();
            words
                .filter_map(|word| if let Word::Meta(used) = word { Some(used.index()) } else { None })
                .collect()
        };
        let components = Components::new(&metarules.rules.ids().map(uses).collect::<Vec<_>>());
        let mut proved = Vec::new();
        for group in &components.groups {
            let mut structured = Vec::new();
            for meta in group.iter().map(|&meta| MetaId::new(meta)) {
                let alias = self.of_meta.get(&metarules.meant[meta]).copied();
                match alias.or_else(|| self.simple(&parts(meta), &metarules.rules[meta])) {
                    Some(form) => _ = self.of_meta.insert(meta, form),
                    None => structured.push(parts(meta)),
                }
            }
            let first_new = self.all.len();
            if self.structure(&structured, components.cyclic[group[0]]) {
                proved.extend((first_new..self.all.len()).map(FormId::new));
            }
        }
        self.flatten(&proved);
    }

    fn name(&self, meta: MetaId) -> String {
        self.analysis.grammar.metanotions[meta].name.clone()
    }

    /// The form of a metanotion whose language alone decides it.
    fn simple(&mut self, parts: &Parts, alternatives: &Alternatives) -> Option<FormId> {
        let meta = parts.meta;
        let automaton = self.analysis.automaton(meta);
        let is_regular = self.analysis.is_regular(meta);
        let characters = single_characters(&automaton).filter(|_| is_regular);
        let has_few_marks = self.analysis.values(meta).is_some_and(|it| it.len() <= MOST_NUMBERED_MARKS);
        let shape = if let Some(class) = &self.analysis.grammar.metanotions[meta].class {
            self.class(class)
        } else if parts.list.is_some() && self.has_one_mark_of_a_class(parts.alternatives) {
            // As text, such a list would be copied for each mark that is added to it.
            return None;
        } else if let Some(tally) = automaton.tally().filter(|_| is_regular) {
            Shape::Tally(tally)
        } else if let Some(ranges) = characters.filter(|_| !has_few_marks) {
            Shape::Chars(ranges.into())
        } else if let Some(values) = self.analysis.values(meta) {
            let mut spaced: Map<String, Vec<String>> = Map::default();
            for words in self.spaced_values(alternatives).unwrap_or_default() {
                spaced.entry(words.concat()).or_insert(words);
            }
            let values = values.iter().map(String::from_iter);
            self.finite(values.map(|marks| spaced.remove(&marks).unwrap_or(vec![marks])).collect())
        } else if is_regular && is_any_string(&automaton) {
            Shape::Text { language: self.analysis.language(meta), syntax: None, spelt: false }
        } else {
            return None;
        };
        Some(self.intern(&self.name(meta), shape))
    }

    fn class(&self, class: &MarkClass) -> Shape {
        match class {
            MarkClass::Chars(ranges) => {
                Shape::Chars(ranges.iter().map(|it| (*it.start(), *it.end())).collect())
            }
            MarkClass::Rust(rust_type) => {
                let index = self.analysis.rust_types().iter().position(|it| it == rust_type);
                Shape::Rust(rust_type.clone(), index.expect("the analysis lists every Rust type"))
            }
        }
    }

    fn is_class(&self, meta: MetaId) -> bool {
        self.of_meta
            .get(&meta)
            .is_some_and(|&form| matches!(self.shape(form), Shape::Chars(_) | Shape::Rust(..)))
    }

    fn has_one_mark_of_a_class(&self, alternatives: &Alternatives) -> bool {
        matches!(&alternatives[..], [only] if matches!(only[..], [Word::Meta(meta)] if self.is_class(meta)))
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
                        _ => self.values(form)?.iter().map(|(_, marks)| vec![marks.clone()]).collect(),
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

    fn tree(&mut self, parts: &Parts, is_recursive: bool) -> Shape {
        let written = Vec::from_iter(parts.alternatives.iter().filter_map(|it| self.symbols_of(it)));
        Shape::Tree(
            written.into_iter().map(|symbols| self.narrowed(symbols, parts.meta, is_recursive)).collect(),
        )
    }

    /// A variant with too many fields for one node has a field for each stretch of them.
    fn narrowed(&mut self, symbols: Vec<Symbol>, meta: MetaId, is_recursive: bool) -> Vec<Symbol> {
        if field_forms(&symbols).count() <= MOST_FIELDS {
            return symbols;
        }
        let name = format!("a part of {}", self.name(meta));
        let part =
            |stretch: &[Symbol]| self.inner_form(&name, Shape::Tree([stretch.to_vec()].into()), is_recursive);
        symbols.chunks(MOST_FIELDS).map(part).map(Symbol::Field).collect()
    }

    /// Gives lists and trees to metanotions that contain each other, or text to all if one may be ambiguous.
    /// Says whether they are proved unambiguous.
    fn structure(&mut self, group: &[Parts], is_recursive: bool) -> bool {
        let mut forms = Vec::new();
        for &Parts { meta, .. } in group {
            // Its shape comes next, when every field has a form to refer to.
            let shape = Shape::Tree([].into());
            let language = self.analysis.language(meta);
            forms.push(self.all.push(Form::new(
                self.name(meta),
                shape,
                language,
                self.analysis.is_regular(meta),
            )));
            self.of_meta.insert(meta, forms[forms.len() - 1]);
        }
        for (parts, &form) in group.iter().zip(&forms) {
            let shape = match parts.list {
                Some(list) => {
                    Shape::List { element: self.element(parts, is_recursive), nullable: list.nullable }
                }
                None => self.tree(parts, is_recursive),
            };
            let Form { ref name, language, regular, .. } = self.all[form];
            self.all[form] = Form { is_recursive, ..Form::new(name.clone(), shape, language, regular) };
        }
        let source = Source { forms: &self.all, languages: self.languages() };
        let verdict = if self.assume_exact { Ok(()) } else { self.prover.prove_forms(source, &forms) };
        for (&Parts { meta, .. }, form) in group.iter().zip(forms) {
            let Form { language, regular, ref shape, .. } = self.all[form];
            let stored = if let Err(doubt) = verdict {
                let syntax = (!regular).then_some(form);
                let text = self.intern(&self.name(meta), Shape::Text { language, syntax, spelt: false });
                self.ambiguous.entry(text).or_insert_with(|| Ambiguity::new(doubt, &self.all));
                text
            } else {
                let earliest = *self.by_shape.entry(shape.clone()).or_insert(form);
                // Within a cycle, fields already refer to `form`.
                if is_recursive { form } else { earliest }
            };
            self.of_meta.insert(meta, stored);
        }
        verdict.is_ok()
    }

    fn element(&mut self, list: &Parts, is_recursive: bool) -> FormId {
        if let [only] = &list.alternatives[..]
            && let [Word::Meta(meta)] = only[..]
        {
            return self.of_meta[&meta];
        }
        // A class keeps its code points, so that a mark that is read needs no table to join the list.
        let is_class = |word: &Word| matches!(*word, Word::Meta(meta) if self.is_class(meta));
        let has_class = list.alternatives.iter().flatten().any(is_class);
        let shape = match self.spaced_values(list.alternatives).filter(|_| !has_class) {
            Some(values) => self.finite(values),
            None => self.tree(list, is_recursive),
        };
        self.inner_form(&format!("an element of {}", self.name(list.meta)), shape, is_recursive)
    }

    /// The form of what has no metanotion of its own.
    fn inner_form(&mut self, name: &str, shape: Shape, is_recursive: bool) -> FormId {
        let is_new = !self.by_shape.contains_key(&shape);
        let form = self.intern(name, shape);
        if is_new {
            self.all[form].is_recursive = is_recursive;
        }
        form
    }
}

/// The ranges of an automaton that accepts only single characters.
fn single_characters(automaton: &Automaton) -> Option<Vec<(char, char)>> {
    let steps = automaton.transitions(Automaton::START);
    let is_one_step = steps.iter().all(|step| automaton.transitions(step.to).is_empty());
    if steps.is_empty() || !is_one_step || automaton.is_nullable() {
        return None;
    }
    steps.iter().map(|step| step.first.as_char().zip(step.last.as_char())).collect()
}
