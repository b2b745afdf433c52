//! The operations that match and build values. None has an effect, and each local is defined once.

use std::rc::Rc;

use super::messages::{AskerId, ExpectationId};
use crate::analysis::{LanguageId, Tally};
use crate::forms::{Constant, FormId};
use crate::grammar::RustId;
use crate::index::id;

id! {
    /// A variable of the generated code.
    Local
}
id! {
    /// A procedure.
    ProcId
}
id! {
    /// The index that the runtime keeps for one search by key.
    IndexId
}

/// Ranges of characters, in order, with both ends included.
pub type Chars = Rc<[(char, char)]>;

#[derive(Clone, Debug)]
pub struct LocalInfo {
    /// What to call it: a metanotion, or what it holds.
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Value(FormId),
    /// An index into a list.
    Place,
    /// A position in a text. It never outlives its match.
    Position,
    /// The choices at some moment, to cut back to.
    Barrier,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    pub outputs: Vec<Local>,
    pub action: Action,
}

/// A place in a list, as a distance from its start, its end or another place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Offset {
    pub base: Base,
    pub plus: isize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Start,
    End,
    Place(Local),
}

/// A number of marks: a constant, and multiples of tallies.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub constant: u64,
    pub terms: Vec<(u64, Local)>,
}

/// `(whole - part) / divisor`, which needs `whole` to be at least `part`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ratio {
    pub whole: Sum,
    pub part: Sum,
    pub divisor: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelt {
    Marks(String),
    Value(FormId, Local),
}

/// A bit for each byte, and then one for the end of the text.
pub type Bytes = [u64; 5];

/// How to get the key of a list's element, and which key is sought.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub slot: IndexId,
    pub sought: Local,
    pub path: Path,
}

/// From an element down: the variant that it must be, if there are several, and the field.
pub type Path = Vec<(Option<u16>, usize)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    // These define their outputs.
    Constant(Constant),
    Node {
        variant: u16,
        fields: Vec<Local>,
    },
    Fields(Local),
    List(Vec<Local>),
    Join(Local, Local),
    /// A list with more elements at its front or its back.
    Extend {
        list: Local,
        elements: Vec<Local>,
        at_front: bool,
    },
    Element {
        list: Local,
        at: Offset,
    },
    Slice {
        list: Local,
        from: Offset,
        to: Offset,
    },
    Replace {
        list: Local,
        at: Offset,
        element: Local,
    },
    Pack(Local),
    Unpack(Local),
    ExtendName {
        name: Local,
        letter: Local,
    },
    /// The place that is the length of `by` after `from`.
    Advance {
        list: Local,
        from: Offset,
        by: Local,
    },
    Count(Sum),
    Spell(Vec<Spelt>),
    TextStart,
    TextEnd(Local),
    AfterRun {
        text: Local,
        at: Local,
        mark: char,
    },
    Distance {
        text: Local,
        from: Local,
        to: Local,
    },
    Cut {
        text: Local,
        from: Local,
        to: Local,
    },

    // These may fail.
    IsVariant {
        node: Local,
        variant: u16,
    },
    Equal(Local, Local),
    /// Looks its inputs up. It is `total` if every input has a row.
    Table {
        inputs: Vec<Local>,
        rows: Vec<(Vec<Constant>, Vec<Constant>)>,
        total: bool,
    },
    /// `from` is at most, or if `exact` is just, `to`.
    Room {
        list: Local,
        from: Offset,
        to: Offset,
        exact: bool,
    },
    Within(Local, Tally),
    /// A mark that is stored as its code point is one of these.
    InClass(Local, Chars),
    /// A function in Rust that changes nothing.
    Rust {
        call: RustId,
        arguments: Vec<Local>,
    },
    Balance(Sum, Sum),
    /// If it is `exact`, there may be no remainder.
    Quotient {
        ratio: Ratio,
        exact: bool,
    },
    AfterMarks {
        text: Local,
        at: Local,
        marks: String,
    },
    AfterText {
        text: Local,
        at: Local,
        other: Local,
    },
    AtEnd {
        text: Local,
        at: Local,
    },
    AcceptsRest {
        text: Local,
        at: Local,
        language: LanguageId,
    },
    /// It is `certain` if the text is known to be a value.
    Parse {
        text: Local,
        form: FormId,
        certain: bool,
    },
    /// The text goes on with one of these bytes. If they include what `follows` a rule, a diagnosis looks on.
    Peek {
        bytes: Bytes,
        follows: bool,
        expectation: Option<ExpectationId>,
    },
    /// A function that neither reads nor writes.
    Ask {
        procedure: ProcId,
        arguments: Vec<Local>,
        asker: AskerId,
    },
    /// The one place that has the key, and its element. If several have it, the procedure's general version takes over.
    OnlyPlace {
        list: Local,
        from: Offset,
        to: Offset,
        key: Key,
    },
    /// The ops can all succeed, or if `negated`, cannot.
    Exists {
        ops: Vec<Op>,
        negated: bool,
    },

    // These try each of several values, and what follows them is tried for each.
    /// From `from` to `to`, both included. With a key, only the places that have it, each with its element.
    Places {
        list: Local,
        from: Offset,
        to: Offset,
        key: Option<Key>,
    },
    /// The counts up to the ratio, leaving a remainder of at most `slack`.
    Counts {
        ratio: Ratio,
        slack: Option<u64>,
        most: Option<u64>,
    },
    /// Where a value can end, given the longest run of each mark that can follow it.
    Ends {
        text: Local,
        at: Local,
        language: LanguageId,
        room: Vec<(char, u64)>,
    },
    Values(Vec<Constant>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Definition,
    Test,
    Loop,
}

impl Offset {
    pub const START: Offset = Offset { base: Base::Start, plus: 0 };
    pub const END: Offset = Offset { base: Base::End, plus: 0 };

    pub fn at(place: Local) -> Offset {
        Offset { base: Base::Place(place), plus: 0 }
    }

    pub fn plus(self, more: isize) -> Offset {
        Offset { plus: self.plus + more, ..self }
    }
}

impl Sum {
    pub fn add(&mut self, times: u64, tally: Local) {
        match self.terms.iter_mut().find(|term| term.1 == tally) {
            Some(term) => term.0 += times,
            None => self.terms.push((times, tally)),
        }
    }
}

impl Op {
    pub fn test(action: Action) -> Op {
        Op { outputs: Vec::new(), action }
    }

    pub fn class(&self) -> Class {
        use Action::*;
        match self.action {
            Places { .. } | Counts { .. } | Ends { .. } | Values(_) => Class::Loop,
            Table { total: true, .. } | Parse { certain: true, .. } => Class::Definition,
            IsVariant { .. }
            | Equal(..)
            | Table { .. }
            | Room { .. }
            | Within(..)
            | Balance(..)
            | Quotient { .. } => Class::Test,
            AfterMarks { .. } | AfterText { .. } | AtEnd { .. } | AcceptsRest { .. } | Parse { .. } => {
                Class::Test
            }
            InClass(..) | Rust { .. } | Peek { .. } | Ask { .. } | Exists { .. } | OnlyPlace { .. } => {
                Class::Test
            }
            _ => Class::Definition,
        }
    }

    /// The locals that it needs from outside.
    pub fn inputs(&self) -> Vec<Local> {
        if let Action::Exists { ops, .. } = &self.action {
            return free_locals(ops);
        }
        let mut inputs = Vec::new();
        self.action.clone().each_input(&mut |local| inputs.push(*local));
        inputs
    }

    /// Shows `visit` every local that it defines or uses, those of inner ops too.
    pub fn each_local(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        self.action.each_input(visit);
        self.outputs.iter_mut().for_each(visit);
    }
}

pub fn has_loop(ops: &[Op]) -> bool {
    ops.iter().any(|op| op.class() == Class::Loop)
}

/// The locals that `ops` use and do not define.
pub fn free_locals(ops: &[Op]) -> Vec<Local> {
    let mut free: Vec<Local> = Vec::new();
    for op in ops.iter().rev() {
        free.retain(|local| !op.outputs.contains(local));
        free.extend(op.inputs());
    }
    free
}

impl Action {
    pub fn each_input(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        use Action::*;
        let (mut locals, mut offsets, mut sums): (Vec<&mut Local>, Vec<&mut Offset>, Vec<&mut Sum>) =
            Default::default();
        match self {
            Constant(_) | TextStart | Peek { .. } | Values(_) => {}
            Fields(a) | Pack(a) | Unpack(a) | TextEnd(a) | Within(a, _) | InClass(a, _) => locals.push(a),
            IsVariant { node: a, .. } | Parse { text: a, .. } => locals.push(a),
            Join(a, b) | Equal(a, b) | ExtendName { name: a, letter: b } => locals.extend([a, b]),
            AfterRun { text, at, .. } | AfterMarks { text, at, .. } | AtEnd { text, at } => {
                locals.extend([text, at])
            }
            AcceptsRest { text, at, .. } | Ends { text, at, .. } => locals.extend([text, at]),
            Distance { text, from, to } | Cut { text, from, to } => locals.extend([text, from, to]),
            AfterText { text, at, other } => locals.extend([text, at, other]),
            Node { fields: all, .. }
            | List(all)
            | Table { inputs: all, .. }
            | Ask { arguments: all, .. }
            | Rust { arguments: all, .. } => locals.extend(all),
            Element { list, at } => (locals, offsets) = (vec![list], vec![at]),
            Replace { list, at, element: other } | Advance { list, from: at, by: other } => {
                (locals, offsets) = (vec![list, other], vec![at]);
            }
            Slice { list, from, to } | Room { list, from, to, .. } => {
                (locals, offsets) = (vec![list], vec![from, to])
            }
            Places { list, from, to, key } => {
                (locals, offsets) = (vec![list], vec![from, to]);
                locals.extend(key.as_mut().map(|key| &mut key.sought));
            }
            OnlyPlace { list, from, to, key } => {
                (locals, offsets) = (vec![list, &mut key.sought], vec![from, to])
            }
            Extend { list, elements, .. } => locals.extend(std::iter::once(list).chain(elements)),
            Count(sum) => sums.push(sum),
            Balance(left, right) => sums.extend([left, right]),
            Quotient { ratio, .. } | Counts { ratio, .. } => sums.extend([&mut ratio.whole, &mut ratio.part]),
            Spell(parts) => {
                locals.extend(
                    parts
                        .iter_mut()
                        .filter_map(|it| if let Spelt::Value(_, local) = it { Some(local) } else { None }),
                );
            }
            Exists { ops, .. } => ops.iter_mut().for_each(|op| op.each_local(visit)),
        }
        locals.extend(
            offsets
                .into_iter()
                .filter_map(|it| if let Base::Place(place) = &mut it.base { Some(place) } else { None }),
        );
        locals.extend(sums.into_iter().flat_map(|sum| &mut sum.terms).map(|term| &mut term.1));
        locals.into_iter().for_each(visit);
    }
}
