//! The operations that match and build values. None has an effect, and each local is defined once.

use std::sync::Arc;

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
    /// The indices that the runtime keeps for one kind of list and key.
    IndexId
}
id! {
    /// An op that makes a list only if it has not lately made it.
    RelinkId
}

/// Ranges of characters, in order, with both ends included.
pub type Chars = Arc<[(char, char)]>;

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
    /// How far a search through clauses, or one of its loops, had got when it left a choice.
    Cursor,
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

impl Sum {
    /// What it adds up, if that needs no multiples and no constant too large for a word.
    pub fn addends(&self) -> Option<Vec<Addend>> {
        let is_plain = self.terms.iter().all(|&(times, _)| times == 1) && self.constant < 1 << 63;
        let tallies = self.terms.iter().map(|&(_, tally)| Addend::Tally(tally));
        let number = (self.constant > 0).then_some(Addend::Number(self.constant));
        is_plain.then(|| tallies.chain(number).collect())
    }
}

#[derive(Clone, Copy)]
pub enum Addend {
    Tally(Local),
    Number(u64),
}

/// `(whole - part) / divisor`, which needs `whole` to be at least `part`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ratio {
    pub whole: Sum,
    pub part: Sum,
    pub divisor: u64,
}

impl Ratio {
    /// The whole and what is taken from it, if it is only subtraction.
    pub fn as_difference(&self) -> Option<(Addend, Vec<Addend>)> {
        let [whole] = self.whole.addends()?[..] else { return None };
        let parts = self.part.addends()?;
        (self.divisor == 1 && !parts.is_empty()).then_some((whole, parts))
    }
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
    pub method: Method,
    /// The field that is given in the place of the element.
    pub item: Option<usize>,
}

/// The index that a list takes over from the one that it replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Carried {
    pub slot: IndexId,
    /// What a search is to give for the new element: that, or its item.
    pub given: Local,
}

/// How a key is first looked for. The runtime falls back on a way that suits any list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Scan,
    /// The list is a stack, as an environment is.
    Links,
    /// Its links are bindings.
    Bindings,
    /// The next list to be searched is likely to have the same keys.
    Index,
    /// As well as that, the run goes on from the element that is found, so the search also gives the rest of the list.
    Label,
}

/// From an element down: the variant that it must be, if there are several, and the field.
pub type Path = Vec<(Option<u16>, usize)>;

/// What an op does. [`Op::class`] says whether it can fail or loop.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// A value that needs no heap.
    Constant(Constant),
    /// The same word, as a value of another form: into or out of a variant that has no node.
    Cast(Local),
    /// Makes a node.
    Node { variant: u16, fields: Vec<Local> },
    /// Takes a node apart, once its variant is known.
    Fields(Local),
    /// Tests which alternative of its metanotion a value is.
    IsVariant { node: Local, variant: u16 },
    /// Tests that a value of the form `wide` is also one of its subset `narrow`.
    Belongs { value: Local, wide: FormId, narrow: FormId },
    /// Tests that two values of one form are the same notion.
    Equal(Local, Local),
    /// Looks its inputs up. It is `total` if every input has a row.
    Table { inputs: Vec<Local>, rows: Vec<Row>, total: bool },
    /// Tries each of these values.
    Values(Vec<Constant>),
    /// Tests that a mark, which is stored as its code point, is one of these.
    InClass(Local, Chars),

    /// Makes a list of these elements.
    List(Vec<Local>),
    /// One list and then another.
    Join(Local, Local),
    /// A list with more elements at its front or its back.
    Extend { list: Local, elements: Vec<Local>, at_front: bool },
    /// A list with one more element at its front, which copies nothing.
    Link { element: Local, list: Local },
    /// The same, for a node of variant 0 with these fields, which is stored in the link.
    Binding { fields: [Local; 2], list: Local },
    /// One list and then another, which is not copied.
    LinkAll(Local, Local),
    /// The list that the last of some definitions makes, unless they lately made it from the same `inputs`.
    Relink { site: RelinkId, inputs: Vec<Local>, ops: Vec<Op> },
    /// The first element of a list, and the rest.
    Pop(Local),
    /// One element of a list.
    Element { list: Local, at: Offset },
    /// The elements from `from`, and before `to`.
    Slice { list: Local, from: Offset, to: Offset },
    /// A list with one element changed. If that keeps its key, the list takes over the old one's `index`.
    Replace { list: Local, at: Offset, element: Local, index: Option<Carried> },
    /// A list of finite values as a name, which takes one word if it is short.
    Pack(Local),
    /// A name as a list.
    Unpack(Local),
    /// A name with one more letter.
    ExtendName { name: Local, letter: Local },
    /// The place that is the length of `by` after `from`.
    Advance { list: Local, from: Offset, by: Local },
    /// Tests that `from` is at most, or if `exact` is just, `to`.
    Room { list: Local, from: Offset, to: Offset, exact: bool },
    /// Tries each place from `from` to `to`, both included. With a key, only those that have it, each with its element.
    Places { list: Local, from: Offset, to: Offset, key: Option<Key> },
    /// The one place that has the key, and its element. If several have it, the procedure's general version takes over.
    OnlyPlace { list: Local, from: Offset, to: Offset, key: Key },

    /// Makes a tally.
    Count(Sum),
    /// Tests that a tally is a value of a narrower metanotion.
    Within(Local, Tally),
    /// Tests that two sums are equal.
    Balance(Sum, Sum),
    /// The ratio as a tally. If it is `exact`, there may be no remainder.
    Quotient { ratio: Ratio, exact: bool },
    /// Tries the counts up to the ratio and `most`, that leave a remainder of at most `slack`.
    Counts { ratio: Ratio, slack: Option<u64>, most: Option<u64> },

    /// Makes the text of a notion.
    Spell(Vec<Spelt>),
    /// The first position in any text.
    TextStart,
    /// The last position in a text.
    TextEnd(Local),
    /// The position after all of `mark` that comes next.
    AfterRun { text: Local, at: Local, mark: char },
    /// The position after `marks`, which must come next.
    AfterMarks { text: Local, at: Local, marks: String },
    /// The position after the marks of `other`, which must come next.
    AfterText { text: Local, at: Local, other: Local },
    /// The number of marks between two positions in one run, as a tally.
    Distance { text: Local, from: Local, to: Local },
    /// The text between two positions.
    Cut { text: Local, from: Local, to: Local },
    /// Tests that a position is the last.
    AtEnd { text: Local, at: Local },
    /// Tests that the rest of a text is in a language.
    AcceptsRest { text: Local, at: Local, language: LanguageId },
    /// Tries each position where a value can end, given the longest run of each mark that can follow it.
    Ends { text: Local, at: Local, language: LanguageId, room: crate::forms::Room },
    /// The value that a text spells. It is `certain` if the text is known to be one.
    Parse { text: Local, form: FormId, certain: bool },

    /// Tests that the text being read goes on with one of these bytes. If they include what `follows` a rule, a
    /// diagnosis looks on.
    Peek { bytes: Bytes, follows: bool, expectation: Option<ExpectationId> },
    /// Tests that the text being read can go on as the skeleton does from this point.
    CanFollow(u32),
    /// Calls a function that neither reads nor writes. With no asker, its failure is not noted.
    Ask { procedure: ProcId, arguments: Vec<Local>, asker: Option<AskerId> },
    /// Calls a function in Rust that changes nothing.
    Rust { call: RustId, arguments: Vec<Local> },
    /// Tests that the ops can all succeed, or if `negated`, that they cannot.
    Exists { ops: Vec<Op>, negated: bool },
}

/// The inputs of a table, and the outputs that they give.
pub type Row = (Vec<Constant>, Vec<Constant>);

/// What a pass may do with an op. Whatever has an effect is a step, and not an op.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// It only makes its outputs, so it may be dropped or put off.
    Definition,
    /// It can fail.
    Test,
    /// It tries several values, and what follows it is tried for each.
    Loop,
}

impl Offset {
    pub const START: Offset = Offset { base: Base::Start, plus: 0 };
    pub const SECOND: Offset = Offset { base: Base::Start, plus: 1 };
    pub const LAST: Offset = Offset { base: Base::End, plus: -1 };
    pub const END: Offset = Offset { base: Base::End, plus: 0 };

    pub fn at(place: Local) -> Offset {
        Offset { base: Base::Place(place), plus: 0 }
    }

    pub fn plus(self, more: isize) -> Offset {
        Offset { plus: self.plus + more, ..self }
    }

    fn each_input(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        if let Base::Place(place) = &mut self.base {
            visit(place);
        }
    }
}

impl Sum {
    fn each_input(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        self.terms.iter_mut().for_each(|term| visit(&mut term.1));
    }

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

    /// There is no default, so that a new op cannot be dropped or repeated by accident.
    pub fn class(&self) -> Class {
        use Action::*;
        match self.action {
            Constant(_) | Cast(_) | Node { .. } | Fields(_) | Table { total: true, .. } | Count(_) => {
                Class::Definition
            }
            List(_) | Join(..) | Extend { .. } | Element { .. } | Slice { .. } | Replace { .. } => {
                Class::Definition
            }
            Link { .. } | Binding { .. } | LinkAll(..) | Relink { .. } | Pop(_) => Class::Definition,
            Pack(_) | Unpack(_) | ExtendName { .. } | Advance { .. } => Class::Definition,
            Spell(_) | TextStart | TextEnd(_) | AfterRun { .. } | Distance { .. } | Cut { .. } => {
                Class::Definition
            }
            Parse { certain: true, .. } => Class::Definition,
            IsVariant { .. } | Belongs { .. } | Equal(..) | Table { total: false, .. } | InClass(..) => {
                Class::Test
            }
            Room { .. } | OnlyPlace { .. } | Within(..) | Balance(..) | Quotient { .. } => Class::Test,
            AfterMarks { .. } | AfterText { .. } | AtEnd { .. } | AcceptsRest { .. } => Class::Test,
            Parse { certain: false, .. } => Class::Test,
            Peek { .. } | CanFollow(_) | Ask { .. } | Rust { .. } | Exists { .. } => Class::Test,
            Values(_) | Places { .. } | Counts { .. } | Ends { .. } => Class::Loop,
        }
    }

    /// If it only tests that a value is one small number, the value and the number.
    pub fn only_number(&self) -> Option<(Local, u16)> {
        let Action::Table { inputs, rows, total: false } = &self.action else { return None };
        let [(keys, outputs)] = &rows[..] else { return None };
        let ([input], [Constant::Small(number)], []) = (&inputs[..], &keys[..], &outputs[..]) else {
            return None;
        };
        Some((*input, u16::try_from(*number).ok().filter(|&number| number < u16::MAX)?))
    }

    /// The locals that it needs from outside.
    pub fn inputs(&self) -> Vec<Local> {
        match &self.action {
            Action::Exists { ops, .. } => free_locals(ops),
            Action::Relink { inputs, .. } => inputs.clone(),
            // Its rows would be slow to copy.
            Action::Table { inputs, .. } => inputs.clone(),
            action => {
                let mut inputs = Vec::new();
                action.clone().each_input(&mut |local| inputs.push(*local));
                inputs
            }
        }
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
    /// Shows `visit` each local that it uses. That includes those of the ops inside it.
    pub fn each_input(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        use Action::*;
        match self {
            Constant(_) | TextStart | Peek { .. } | CanFollow(_) | Values(_) => {}
            Cast(only) | Fields(only) | Pack(only) | Unpack(only) | Pop(only) | TextEnd(only) => visit(only),
            Within(only, _) | InClass(only, _) | Belongs { value: only, .. } => visit(only),
            IsVariant { node: only, .. } | Parse { text: only, .. } => visit(only),
            Join(one, other)
            | LinkAll(one, other)
            | Link { element: one, list: other }
            | Equal(one, other)
            | ExtendName { name: one, letter: other } => {
                visit(one);
                visit(other);
            }
            AfterRun { text, at, .. }
            | AfterMarks { text, at, .. }
            | AtEnd { text, at }
            | AcceptsRest { text, at, .. }
            | Ends { text, at, .. } => {
                visit(text);
                visit(at);
            }
            Distance { text, from, to }
            | Cut { text, from, to }
            | AfterText { text, at: from, other: to } => {
                visit(text);
                visit(from);
                visit(to);
            }
            Node { fields: all, .. }
            | List(all)
            | Table { inputs: all, .. }
            | Ask { arguments: all, .. }
            | Rust { arguments: all, .. } => all.iter_mut().for_each(visit),
            Binding { fields: [one, other], list } => [one, other, list].into_iter().for_each(visit),
            Extend { list, elements, .. } => {
                visit(list);
                elements.iter_mut().for_each(visit);
            }
            Element { list, at } => {
                visit(list);
                at.each_input(visit);
            }
            Replace { list, at, element, index: Some(index) } => {
                [list, element, &mut index.given].into_iter().for_each(&mut *visit);
                at.each_input(visit);
            }
            Replace { list, at, element: other, index: None } | Advance { list, from: at, by: other } => {
                visit(list);
                visit(other);
                at.each_input(visit);
            }
            Slice { list, from, to } | Room { list, from, to, .. } | Places { list, from, to, key: None } => {
                visit(list);
                from.each_input(visit);
                to.each_input(visit);
            }
            Places { list, from, to, key: Some(key) } | OnlyPlace { list, from, to, key } => {
                visit(list);
                visit(&mut key.sought);
                from.each_input(visit);
                to.each_input(visit);
            }
            Count(sum) => sum.each_input(visit),
            Balance(one, other)
            | Quotient { ratio: Ratio { whole: one, part: other, .. }, .. }
            | Counts { ratio: Ratio { whole: one, part: other, .. }, .. } => {
                one.each_input(visit);
                other.each_input(visit);
            }
            Spell(parts) => {
                for part in parts {
                    if let Spelt::Value(_, local) = part {
                        visit(local);
                    }
                }
            }
            Relink { inputs, ops, .. } => {
                inputs.iter_mut().for_each(&mut *visit);
                ops.iter_mut().for_each(|op| op.each_local(visit));
            }
            Exists { ops, .. } => ops.iter_mut().for_each(|op| op.each_local(visit)),
        }
    }
}
