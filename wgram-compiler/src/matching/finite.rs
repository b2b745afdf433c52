//! Stretches with few values: every one is tried now, and what is left is a table.

use super::{Atom, Matcher, Progress, SOLVED};
use crate::forms::{Constant, FormId};
use crate::hash::{Map, Set};
use crate::ir::ops::{Action, Kind, Local};

/// A value for each distinct metanotion of some atoms, and the notion that they then spell.
pub type Assignment = (Vec<Constant>, String);

/// For each notion, the values for which some atoms spell it.
type Sources = Map<String, Vec<Vec<Constant>>>;

impl Matcher<'_> {
    /// The distinct metanotions of `atoms`, from the left.
    pub fn variables(&self, atoms: &[Atom]) -> Vec<Atom> {
        let mut seen = Set::default();
        atoms.iter().copied().filter(|&atom| self.form_of(atom).is_some() && seen.insert(atom)).collect()
    }

    /// The distinct metanotions of `atoms`, and their assignments in written order, if there are few.
    pub fn assignments(&self, atoms: &[Atom]) -> Option<(Vec<Atom>, Vec<Assignment>)> {
        let variables = self.variables(atoms);
        if !self.forms.are_few(&self.typed(&variables)) {
            return None;
        }
        let values = variables.iter().map(|&variable| self.forms.values(self.usual_form(&[variable])?));
        let values: Vec<_> = values.collect::<Option<_>>()?;
        let places = Vec::from_iter(atoms.iter().map(|atom| variables.iter().position(|it| it == atom)));
        let count = values.iter().map(|all| all.len()).product();
        let mut chosen = vec![0; variables.len()];
        let mut assignments = Vec::with_capacity(count);
        for _ in 0..count {
            let mut notion = String::new();
            for (atom, place) in atoms.iter().zip(&places) {
                match (*atom, *place) {
                    (_, Some(place)) => notion.push_str(&values[place][chosen[place]].1),
                    (Atom::Mark(mark), _) => notion.push(mark),
                    _ => {}
                }
            }
            assignments
                .push((values.iter().zip(&chosen).map(|(all, &index)| all[index].0).collect(), notion));
            // The last metanotion changes fastest.
            for (index, all) in chosen.iter_mut().zip(&values).rev() {
                *index = (*index + 1) % all.len();
                if *index > 0 {
                    break;
                }
            }
        }
        Some((variables, assignments))
    }

    pub(super) fn stored(&mut self, atom: Atom) -> Option<Local> {
        Some(self.build(&[atom], self.usual_form(&[atom])?))
    }

    /// Builds a value that needs no heap, whatever the values of the atoms.
    pub(super) fn tabulate(&mut self, atoms: &[Atom], form: FormId) -> Option<Local> {
        let (variables, assignments) = self.assignments(atoms)?;
        let row = |(values, notion): Assignment| Some((values, vec![self.forms.constant(form, &notion)?]));
        let rows: Vec<_> = assignments.into_iter().map(row).collect::<Option<_>>()?;
        let inputs: Vec<Local> =
            variables.into_iter().map(|atom| self.stored(atom)).collect::<Option<_>>()?;
        let action = match &rows[..] {
            [(_, only)] => Action::Constant(only[0]),
            _ => Action::Table { inputs, rows, total: true },
        };
        Some(self.define(Kind::Value(form), action))
    }

    /// `None` unless the pattern has few values, and no notion matches it in two ways.
    pub(super) fn finite(&mut self, known: &[Atom], pattern: &[Atom]) -> Option<Progress> {
        let (variables, assignments) = self.assignments(pattern)?;
        let (mut given, sources) = self.sources(known, &assignments)?;
        let possible = self.forms.count_few(&self.typed(&self.variables(&given)));
        let is_given = |atom: &Atom| matches!(atom, Atom::Known(_));
        let (mut rows, mut seen) = (Vec::new(), Set::default());
        for (values, notion) in &assignments {
            let chosen = |given: bool| {
                values.iter().zip(&variables).filter(move |it| is_given(it.1) == given).map(|it| *it.0)
            };
            for source in sources.get(notion).into_iter().flatten() {
                let row: (Vec<_>, Vec<_>) =
                    (source.iter().copied().chain(chosen(true)).collect(), chosen(false).collect());
                if !seen.insert(row.0.clone()) {
                    return None;
                }
                rows.push(row);
            }
        }
        if rows.is_empty() {
            return Some(Progress::Impossible);
        }
        let (compared, slots): (Vec<Atom>, Vec<Atom>) = variables.into_iter().partition(is_given);
        let total = compared.is_empty() && possible == Some(rows.len());
        given.extend(compared);
        let inputs: Vec<Local> = given.into_iter().map(|atom| self.stored(atom)).collect::<Option<_>>()?;
        let forms: Vec<FormId> = slots.iter().filter_map(|&slot| self.form_of(slot)).collect();
        let mut outputs = Vec::new();
        if let [(_, values)] = &rows[..] {
            outputs.extend(
                forms
                    .iter()
                    .zip(values)
                    .map(|(&form, &it)| self.define(Kind::Value(form), Action::Constant(it))),
            );
        } else if rows.iter().all(|(input, output)| input == output) {
            outputs.extend(forms.iter().zip(&inputs).map(|(&form, &input)| self.alias(input, form)));
        }
        if outputs.len() < forms.len() {
            outputs.extend(forms.iter().map(|&form| self.local("", Kind::Value(form))));
            self.push(outputs.clone(), Action::Table { inputs, rows, total });
        } else if !total {
            let rows = rows.into_iter().map(|(input, _)| (input, Vec::new())).collect();
            self.test(Action::Table { inputs, rows, total });
        }
        for (slot, output) in slots.into_iter().zip(outputs) {
            if let Atom::Slot(slot) = slot {
                self.bind(slot, vec![Atom::Known(output)]);
            }
        }
        if let [Atom::Known(whole)] = *known {
            self.scope.matched.push((whole, pattern.to_vec()));
        }
        Some(SOLVED)
    }

    /// The metanotions of `known`, and how they can spell at least the notions that are sought.
    fn sources(&self, known: &[Atom], sought: &[Assignment]) -> Option<(Vec<Atom>, Sources)> {
        let mut sources = Sources::default();
        if let Some((variables, assignments)) = self.assignments(known) {
            assignments
                .into_iter()
                .for_each(|(values, notion)| sources.entry(notion).or_default().push(values));
            return Some((variables, sources));
        }
        let form = self.usual_form(known)?;
        let automaton = self.forms.languages().get(self.forms.all[form].language);
        for (_, notion) in sought.iter().filter(|it| automaton.matches(&it.1.chars().collect::<Vec<_>>())) {
            sources.insert(notion.clone(), vec![vec![self.forms.constant(form, notion)?]]);
        }
        Some((known.to_vec(), sources))
    }
}
