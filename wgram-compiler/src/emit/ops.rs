//! Each op that does not loop as a Rust statement.

use super::forms;
use super::writer::{Writer, put};
use crate::analysis::{LanguageId, Tally};
use crate::blocks::Body;
use crate::forms::{Constant, Shape};
use crate::ir::ops::{Action, Base, Bytes, Chars, Kind, Local, Offset, Op, Row, Spelt};

pub fn constant(constant: Constant) -> String {
    match constant {
        Constant::Small(value) => format!("Value::small({value})"),
        Constant::Leaf(variant) => format!("Value::leaf({variant})"),
        Constant::Empty => "Value::EMPTY".to_owned(),
    }
}

/// The constant at an index. Those that count up share an arm.
pub fn nth(values: &[Constant], index: &str) -> String {
    let (mut arms, mut start) = (String::new(), 0);
    for row in values.chunk_by(|&one, &next| follows(&[one], &[next])) {
        let end = start + row.len();
        arms += &match row {
            [only] => format!("{start} => {}, ", constant(*only)),
            _ => format!("at @ {start}..{end} => Value::small((at - {start}) as u64 + {}), ", key(row[0])),
        };
        start = end;
    }
    format!("match {index} {{ {arms} _ => rt::no_row() }}")
}

pub fn class_pattern(chars: &Chars) -> String {
    format!("&{:?}", &chars[..])
}

impl Writer<'_> {
    pub fn automaton(&mut self, language: LanguageId) -> String {
        self.automata.insert(language);
        forms::automaton_name(language)
    }

    pub fn offset(&mut self, list: Local, Offset { base, plus }: Offset) -> String {
        let base = match base {
            Base::Start => return plus.unsigned_abs().to_string(),
            Base::End => format!("{}.length()", self.name(list)),
            Base::Place(place) => self.name(place),
        };
        match plus {
            0 => base,
            1.. => format!("{base} + {plus}"),
            _ => format!("{base} - {}", plus.unsigned_abs()),
        }
    }

    /// A call of one of the heap's methods on the locals.
    fn heap(&mut self, method: &str, locals: &[Local]) -> String {
        format!("m.heap.{method}({})", self.list(locals))
    }

    pub fn define(&mut self, op: &Op) {
        let outputs = self.list(&op.outputs);
        let mut can_stop = false;
        let mut or_stop = |value: String| {
            can_stop = true;
            value
        };
        let value = match op.action {
            Action::Fields(node) => return put!(self, "let [{outputs}] = {};", self.heap("fields", &[node])),
            Action::Pop(list) => return put!(self, "let ({outputs}) = {};", self.heap("pop", &[list])),
            Action::Table { ref inputs, ref rows, .. } => return self.table(inputs, &op.outputs, rows, None),
            Action::Constant(_)
            | Action::Cast(_)
            | Action::Node { .. }
            | Action::List(_)
            | Action::Link { .. }
            | Action::Binding { .. } => self.made_by("m.heap", &op.action),

            Action::Join(front, back) => or_stop(self.heap("join", &[front, back])),
            Action::LinkAll(front, back) => or_stop(self.heap("link_all", &[front, back])),
            Action::Extend { list, ref elements, at_front: true } => {
                or_stop(format!("m.heap.prepend(&[{}], {})", self.list(elements), self.name(list)))
            }
            Action::Extend { list, ref elements, at_front: false } => {
                or_stop(format!("m.heap.append({}, &[{}])", self.name(list), self.list(elements)))
            }
            Action::Element { list, at: Offset::START } => self.heap("first", &[list]),
            Action::Slice { list, from: Offset::SECOND, to: Offset::END } => self.heap("rest", &[list]),
            Action::Element { list, at } => {
                format!("m.heap.element({}, {})", self.name(list), self.offset(list, at))
            }
            Action::Slice { list, from, to: Offset { base: Base::End, plus } } => {
                format!("m.heap.trim({}, {}, {})", self.name(list), self.offset(list, from), -plus)
            }
            Action::Slice { list, from, to } => {
                format!(
                    "m.heap.slice({}, {}, {})",
                    self.name(list),
                    self.offset(list, from),
                    self.offset(list, to)
                )
            }
            Action::Replace { list, at, element, index } => {
                let operands =
                    format!("{}, {}, {}", self.name(list), self.offset(list, at), self.name(element));
                match index {
                    Some(it) => format!("m.heap.update({}, {operands}, {})", it.slot.0, self.name(it.given)),
                    None => format!("m.heap.replace({operands})"),
                }
            }
            Action::Pack(list) => self.heap("pack", &[list]),
            Action::Unpack(name) => self.heap("unpack", &[name]),
            Action::ExtendName { name, letter } => or_stop(self.heap("extend_name", &[name, letter])),
            Action::Advance { list, from, by } => {
                format!("{} + {}.length()", self.offset(list, from), self.name(by))
            }
            Action::Count(ref sum) => or_stop(self.count(sum)),

            Action::Spell(ref parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| self.spelt(part)));
                or_stop(format!("m.spell(&[{}])", parts.join(", ")))
            }
            Action::TextStart => "rt::Position::START".to_owned(),
            Action::TextEnd(text) => format!("rt::Position::end({})", self.name(text)),
            Action::AfterRun { text, at, mark } => {
                format!("m.heap.after_run({}, {mark:?})", self.list(&[text, at]))
            }
            Action::Distance { text, from, to } => {
                or_stop(format!("m.heap.tally({}.into())", self.heap("distance", &[text, from, to])))
            }
            Action::Cut { text, from, to } => self.heap("cut", &[text, from, to]),
            _ => unreachable!("it is no definition"),
        };
        put!(self, "let {outputs} = {};", if can_stop { self.checked(&value) } else { value });
    }

    /// The value of a definition that needs at most new words, which the heap or a batch has.
    pub fn made_by(&mut self, maker: &str, action: &Action) -> String {
        match *action {
            Action::Constant(value) => constant(value),
            Action::Cast(value) => self.name(value),
            Action::Node { variant, ref fields } => {
                format!("{maker}.node({variant}, [{}])", self.list(fields))
            }
            Action::List(ref elements) => format!("{maker}.list([{}])", self.list(elements)),
            Action::Link { element, list } => format!("{maker}.link({})", self.list(&[element, list])),
            Action::Binding { ref fields, list } => {
                format!("{maker}.bind([{}], {})", self.list(fields), self.name(list))
            }
            _ => unreachable!("it needs more of the heap"),
        }
    }

    fn spelt(&mut self, part: &Spelt) -> String {
        match part {
            Spelt::Marks(marks) => format!("rt::Part::Marks({marks:?})"),
            Spelt::Value(form, value) => format!("rt::Part::Value({}, {})", form.0, self.name(*value)),
        }
    }

    pub fn test_op(&mut self, op: &Op, otherwise: &Body) {
        let wrong = match op.action {
            Action::IsVariant { node, variant } => format!("!{}", self.is_variant(node, variant)),
            Action::Belongs { value, wide, narrow } => {
                let belongs = format!("m.belongs({}, {}, {})", wide.0, narrow.0, self.name(value));
                format!("!{}", self.checked(&belongs))
            }
            Action::Equal(one, other) => format!("!{}", self.heap("equal", &[one, other])),
            Action::InClass(mark, ref chars) => {
                format!("!rt::in_class({}, {})", self.name(mark), class_pattern(chars))
            }
            Action::Room { list, from, to, exact } => {
                // Only sums are compared, since a difference could be negative.
                let least = self.offset(list, from.plus(-to.plus));
                format!("{} {} {least}", self.offset(list, to.plus(-to.plus)), if exact { "!=" } else { "<" })
            }
            Action::Within(count, tally) => outside(&self.heap("count", &[count]), tally),
            Action::Balance(ref left, ref right) => format!("{} != {}", self.sum(left), self.sum(right)),
            Action::AtEnd { text, at } => {
                format!("{} != rt::Position::end({})", self.name(at), self.name(text))
            }
            Action::AcceptsRest { text, at, language } => {
                let ends =
                    format!("rt::Ends::new({}, rt::Room::NONE, {})", self.automaton(language), self.name(at));
                format!("{ends}.next(&mut m.heap, {}).is_none()", self.name(text))
            }
            Action::CanFollow(point) => format!("!m.can_follow({point})"),
            Action::Peek { ref bytes, follows, .. } => {
                let unless_diagnosing = if follows { "_ if m.looks_on() => {}" } else { "" };
                let before =
                    format!("match m.peek() {{ {} => {{}} {unless_diagnosing} _ =>", byte_pattern(bytes));
                return self.braced(&before, otherwise, "}");
            }
            _ => return self.test_with_outputs(op, otherwise),
        };
        self.unless(&wrong, otherwise);
    }

    fn test_with_outputs(&mut self, op: &Op, otherwise: &Body) {
        let outputs = self.list(&op.outputs);
        let option = match op.action {
            Action::Table { ref inputs, ref rows, .. } => {
                return self.table(inputs, &op.outputs, rows, Some(otherwise));
            }
            Action::Quotient { ref ratio, exact } => return self.quotient(&outputs, ratio, exact, otherwise),
            Action::AfterMarks { text, at, ref marks } => {
                format!("m.heap.after_marks({}, {marks:?})", self.list(&[text, at]))
            }
            Action::AfterText { text, at, other } => self.heap("after_text", &[text, at, other]),
            Action::Parse { text, form, .. } => {
                let parse = format!("m.parse({}, {})", form.0, self.name(text));
                self.checked(&parse)
            }
            _ => unreachable!("it has a statement of its own"),
        };
        self.let_else(&format!("Some({outputs})"), &option, otherwise);
    }

    /// A `match` on the inputs. Rows that count up together share an arm.
    fn table(&mut self, inputs: &[Local], outputs: &[Local], rows: &[Row], otherwise: Option<&Body>) {
        let column = |place: usize| Vec::from_iter(rows.iter().map(|row| row.0[place]));
        let keys =
            Vec::from_iter(inputs.iter().enumerate().map(|(place, &input)| self.key(input, &column(place))));
        if !outputs.is_empty() {
            put!(self, "let [{}] =", self.list(outputs));
        }
        put!(self, "match [{}] {{", keys.join(", "));
        let mut rows: Vec<&Row> = rows.iter().collect();
        rows.sort();
        let counts_on = |one: &&Row, next: &&Row| {
            follows(&one.0, &next.0) && (one.1.is_empty() || follows(&one.1, &next.1))
        };
        for run in rows.chunk_by(counts_on) {
            let (keys, values) = run[0];
            let (pattern, values) = if let [_, .., last] = run {
                let low = key(keys[0]);
                let values =
                    values.iter().map(|&value| format!("Value::small(key - {low} + {})", key(value)));
                (format!("key @ {low}..={}", key(last.0[0])), Vec::from_iter(values))
            } else {
                let keys = Vec::from_iter(keys.iter().map(|&it| key(it).to_string()));
                (keys.join(", "), values.iter().copied().map(constant).collect())
            };
            put!(
                self,
                "[{pattern}] => {},",
                if values.is_empty() { "{}".to_owned() } else { format!("[{}]", values.join(", ")) }
            );
        }
        match otherwise {
            Some(otherwise) => self.braced("_ =>", otherwise, "};"),
            None => put!(self, "_ => rt::no_row(), }};"),
        }
    }

    /// What a table looks a value up by, given the values that it has rows for.
    fn key(&mut self, input: Local, column: &[Constant]) -> String {
        let is_finite = |form| matches!(self.program.forms[form].shape, Shape::Finite(_));
        match (column[0], self.blocks.locals[input].kind) {
            (Constant::Leaf(_), _) => {
                self.variant_among(input, &Vec::from_iter(column.iter().map(|&it| key(it) as u16)))
            }
            (_, Kind::Value(form)) if is_finite(form) => format!("{}.number()", self.name(input)),
            _ => self.heap("count", &[input]),
        }
    }
}

fn key(constant: Constant) -> u64 {
    match constant {
        Constant::Small(value) => value,
        Constant::Leaf(variant) => variant.into(),
        Constant::Empty => 0,
    }
}

/// Whether each is one number, and the next is one more.
fn follows(one: &[Constant], next: &[Constant]) -> bool {
    matches!((one, next), ([Constant::Small(one)], [Constant::Small(next)]) if one + 1 == *next)
}

/// That a count is none of a tally's.
fn outside(count: &str, Tally { least, most, step, .. }: Tally) -> String {
    let low = (least > 0).then(|| format!("{count} < {least}"));
    let high = most.map(|most| format!("{count} > {most}"));
    let off = (step > 1).then(|| format!("({count} - {least}) % {step} != 0"));
    Vec::from_iter([low, high, off].into_iter().flatten()).join(" || ")
}

/// The bytes as a pattern, in which 256 is the end of the text.
fn byte_pattern(bytes: &Bytes) -> String {
    let mut ranges = Vec::new();
    let mut first = None;
    for byte in 0..=257 {
        let is_member = byte <= 256 && bytes[byte / 64] >> (byte % 64) & 1 == 1;
        match first {
            None if is_member => first = Some(byte),
            Some(start) if !is_member => {
                ranges.push(if start + 1 == byte {
                    start.to_string()
                } else {
                    format!("{start}..={}", byte - 1)
                });
                first = None;
            }
            _ => {}
        }
    }
    if ranges.is_empty() { "257".to_owned() } else { ranges.join(" | ") }
}
