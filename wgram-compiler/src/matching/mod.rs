//! Solving, at compile time, the equations between facing stretches. What is left to do at run time is ops.
//!
//! A metanotion is bound to the marks and locals that spell it, and nothing is built until a value is needed.
//! Equations that have at most one solution are solved first, in any order. Then the leftmost of the others
//! becomes a loop over its first metanotion, shortest first, which is the order that the language defines.

mod build;
mod containment;
mod finite;
mod list;
mod reason;
mod subset;
mod tally;
mod text;
mod tree;

pub use reason::{AsText, Surprise};

use crate::forms::{FormId, Forms, Typed};
use crate::hash::Map;
use crate::index::{Table, id};
use crate::ir::ops::{Action, Kind, Local, LocalInfo, Op};
use crate::options::Options;

id! {
    /// A metanotion of the alternative in hand, which may not have a value yet.
    SlotId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Mark(char),
    Known(Local),
    Slot(SlotId),
}

#[derive(Clone)]
struct Slot {
    name: String,
    form: FormId,
    value: Option<Vec<Atom>>,
    /// Whether it occurs just once, so that nothing needs its value.
    idle: bool,
}

/// A known stretch, and the pattern that it faces.
pub type Faces = (Vec<Atom>, Vec<Atom>);

enum Equation {
    /// With a form that both sides are likely to be.
    Words(Faces, Option<FormId>),
    Tallies(tally::Tallies),
    Elements(list::Elements),
    Text(text::Rest),
}

enum Progress {
    /// What is left to solve.
    Made(Vec<Equation>),
    /// It needs a loop, unless another equation binds more first.
    Blocked(Equation),
    Impossible,
}

const SOLVED: Progress = Progress::Made(Vec::new());

/// What is known at one point of one clause.
#[derive(Clone, Default)]
pub struct Scope {
    slots: Table<SlotId, Slot>,
    ops: Vec<Op>,
    /// Locals that already hold what some atoms spell.
    built: Map<Vec<Atom>, Vec<Local>>,
    /// Values that were taken apart, and by which patterns.
    matched: Vec<(Local, Vec<Atom>)>,
    definitions: Map<Local, Action>,
    /// Tests that are slow, and so are left until the rest has matched.
    deferred: Vec<Op>,
    /// Why something was matched as text.
    pub as_text: Option<AsText>,
}

pub struct Matcher<'a> {
    pub forms: Forms<'a>,
    pub locals: Table<Local, LocalInfo>,
    pub scope: Scope,
    options: &'a Options,
    /// Locals that are another local, seen as a different form.
    aliases: Map<Local, Local>,
}

/// Past this many steps, which only a wrongly assumed unambiguity can take, equations are matched as text.
const MOST_STEPS: usize = 10_000;

impl<'a> Matcher<'a> {
    pub fn new(forms: Forms<'a>, options: &'a Options) -> Self {
        Matcher { forms, locals: Table::default(), scope: Scope::default(), options, aliases: Map::default() }
    }

    pub fn slot(&mut self, name: &str, form: FormId, idle: bool) -> SlotId {
        self.scope.slots.push(Slot { name: name.to_owned(), form, value: None, idle })
    }

    pub fn bind(&mut self, slot: SlotId, value: Vec<Atom>) {
        if let [Atom::Known(local)] = value[..]
            && self.locals[self.aliases.get(&local).copied().unwrap_or(local)].name.is_empty()
        {
            let local = self.root(local);
            self.locals[local].name.clone_from(&self.scope.slots[slot].name);
        }
        self.scope.slots[slot].value = Some(value);
    }

    pub fn is_bound(&self, slot: SlotId) -> bool {
        self.scope.slots[slot].value.is_some()
    }

    pub fn local(&mut self, name: &str, kind: Kind) -> Local {
        self.locals.push(LocalInfo { name: name.to_owned(), kind })
    }

    /// The ops since this was last called.
    pub fn take_ops(&mut self) -> Vec<Op> {
        std::mem::take(&mut self.scope.ops)
    }

    /// Binds every slot of the patterns. `false` means that the equations can never hold.
    pub fn solve(&mut self, mut equations: Vec<Faces>) -> bool {
        // Whole values first, so that other patterns are seen with these put in.
        equations.retain(|(known, pattern)| !self.bind_whole(&self.resolve(known), &self.resolve(pattern)));
        let mut pending: Vec<Equation> =
            equations.into_iter().map(|faces| Equation::Words(faces, None)).collect();
        let (mut next, mut steps) = (0, 0);
        while !pending.is_empty() {
            let forced = next == pending.len();
            next %= pending.len();
            steps += 1;
            let progress = match pending.remove(next) {
                Equation::Words(faces, _) if steps > MOST_STEPS => self.as_text(faces),
                Equation::Words(faces, hint) => self.words(faces, hint),
                Equation::Tallies(tallies) => self.tallies(tallies, forced),
                Equation::Elements(elements) => self.elements(elements, forced),
                Equation::Text(rest) => self.text(rest, forced),
            };
            match progress {
                Progress::Made(smaller) => {
                    pending.splice(next..next, smaller);
                    next = 0;
                }
                Progress::Blocked(equation) => {
                    pending.insert(next, equation);
                    next += 1;
                }
                Progress::Impossible => return false,
            }
        }
        self.scope.ops.append(&mut self.scope.deferred);
        for (local, pattern) in std::mem::take(&mut self.scope.matched) {
            if self.options.reuse {
                let atoms = self.resolve(&pattern);
                self.scope.built.entry(atoms).or_default().push(local);
            }
        }
        true
    }

    /// The atoms with each bound slot replaced by its value.
    pub fn resolve(&self, atoms: &[Atom]) -> Vec<Atom> {
        let mut resolved = Vec::new();
        for &atom in atoms {
            match atom {
                Atom::Slot(slot) if self.is_bound(slot) => {
                    resolved.extend(self.resolve(self.scope.slots[slot].value.as_deref().unwrap_or_default()))
                }
                _ => resolved.push(atom),
            }
        }
        resolved
    }

    fn form_of(&self, atom: Atom) -> Option<FormId> {
        match atom {
            Atom::Slot(slot) => Some(self.scope.slots[slot].form),
            Atom::Known(local) => {
                if let Kind::Value(form) = self.locals[local].kind {
                    Some(form)
                } else {
                    None
                }
            }
            Atom::Mark(_) => None,
        }
    }

    /// The form in which a lone metanotion's values are usually stored.
    fn usual_form(&self, atoms: &[Atom]) -> Option<FormId> {
        if let [only] = *atoms { self.form_of(only).map(|form| self.forms.usual(form)) } else { None }
    }

    pub fn typed(&self, atoms: &[Atom]) -> Vec<Typed> {
        let typed = atoms.iter().filter_map(|&atom| match atom {
            Atom::Mark(mark) => Some(Typed::Mark(mark)),
            _ => self.form_of(atom).map(Typed::Form),
        });
        typed.collect()
    }

    fn show(&self, atoms: &[Atom]) -> String {
        let words = atoms.iter().map(|&atom| match atom {
            Atom::Mark(mark) => mark.to_string(),
            Atom::Slot(slot) => format!(" {} ", self.scope.slots[slot].name),
            Atom::Known(_) => {
                format!(" {} ", self.form_of(atom).map_or("", |form| &self.forms.all[form].name))
            }
        });
        let shown = words.collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ");
        if shown.is_empty() { "EMPTY".to_owned() } else { shown }
    }

    fn root(&self, local: Local) -> Local {
        self.aliases.get(&local).copied().unwrap_or(local)
    }

    /// The same word as a value of another form.
    fn alias(&mut self, local: Local, form: FormId) -> Local {
        let alias = self.local("", Kind::Value(form));
        self.aliases.insert(alias, self.root(local));
        alias
    }

    fn op(&self, outputs: Vec<Local>, mut action: Action) -> Op {
        action.each_input(&mut |local| *local = self.root(*local));
        Op { outputs, action }
    }

    fn push(&mut self, outputs: Vec<Local>, action: Action) {
        self.scope.ops.push(self.op(outputs, action));
    }

    fn test(&mut self, action: Action) {
        self.push(Vec::new(), action);
    }

    pub fn define(&mut self, kind: Kind, action: Action) -> Local {
        let local = self.local("", kind);
        let op = self.op(vec![local], action);
        self.scope.definitions.insert(local, op.action.clone());
        self.scope.ops.push(op);
        local
    }
}

/// The equation between a value and a pattern that derives from its form.
fn facing(local: Local, pattern: &[Atom], form: FormId) -> Equation {
    Equation::Words((vec![Atom::Known(local)], pattern.to_vec()), Some(form))
}
