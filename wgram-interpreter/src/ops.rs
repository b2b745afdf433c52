//! What each op does that does not loop.

use std::collections::HashMap;

use wgram_compiler::forms::Constant;
use wgram_compiler::ir::Program;
use wgram_compiler::ir::ops::{Action, Offset, Op, Row, Spelt};
use wgram_runtime::{self as rt, Heap, Machine, Position, Stop, Value};

use crate::forms::{self, form_id};
use crate::instruction::{Prepared, Slot};
use crate::lasting;
use crate::slots::Memory;

pub fn constant(constant: Constant) -> Value {
    match constant {
        Constant::Small(number) => Value::small(number),
        Constant::Leaf(variant) => Value::leaf(variant),
        Constant::Empty => Value::EMPTY,
    }
}

/// The runtime's tables that ops need, each made once.
#[derive(Default)]
pub struct Tables {
    /// By the number of the language.
    automata: HashMap<u32, rt::Automaton>,
    marks: HashMap<String, &'static str>,
}

impl Tables {
    pub fn prepare(&mut self, op: Op, program: &Program) -> Prepared {
        let mut prepared = Prepared { op, automaton: &[], room: rt::Room::NONE, marks: Box::default() };
        if let Action::AcceptsRest { language, .. } | Action::Ends { language, .. } = prepared.op.action {
            let make = || forms::automaton(&program.automata[language]);
            prepared.automaton = self.automata.entry(language.0).or_insert_with(make);
        }
        match &mut prepared.op.action {
            Action::Ends { room, .. } => prepared.room = forms::room(room),
            Action::Spell(parts) => {
                let marks = parts.iter().map(|part| match part {
                    Spelt::Marks(marks) => {
                        *self.marks.entry(marks.clone()).or_insert_with(|| lasting::text(marks))
                    }
                    Spelt::Value(..) => "",
                });
                prepared.marks = marks.collect();
            }
            Action::Table { rows, .. } => rows.sort(),
            _ => {}
        }
        prepared
    }
}

impl Memory {
    #[inline(always)]
    pub fn define(&mut self, machine: &mut Machine, prepared: &Prepared) -> Result<(), Stop> {
        let Op { ref outputs, ref action } = prepared.op;
        let heap = &mut machine.heap;
        self[outputs[0]] = match *action {
            Action::Constant(value) => constant(value),
            Action::Cast(value) => self[value],
            Action::Fields(node) => {
                outputs.iter().zip(heap.fields_of(self[node])).for_each(|(&slot, &field)| self[slot] = field);
                return Ok(());
            }
            Action::Pop(list) => {
                (self[outputs[0]], self[outputs[1]]) = heap.pop(self[list]);
                return Ok(());
            }
            Action::Table { ref inputs, ref rows, .. } => {
                return if self.look_up(heap, inputs, rows, outputs) { Ok(()) } else { rt::no_row() };
            }
            Action::List(ref elements) => heap.list_of(self.gather(elements)),
            Action::Join(front, back) => heap.join(self[front], self[back])?,
            Action::Extend { list, ref elements, at_front } => {
                let list = self[list];
                let elements = self.gather(elements);
                if at_front { heap.prepend(elements, list)? } else { heap.append(list, elements)? }
            }
            Action::Link { element, list } => heap.link(self[element], self[list]),
            Action::Binding { fields, list } => heap.bind(fields.map(|field| self[field]), self[list]),
            Action::LinkAll(front, back) => heap.link_all(self[front], self[back])?,
            Action::Element { list, at: Offset::START } => heap.first(self[list]),
            Action::Slice { list, from: Offset::SECOND, to: Offset::END } => heap.rest(self[list]),
            Action::Element { list, at } => heap.element(self[list], self.place(list, at)),
            Action::Slice { list, from, to } => {
                heap.slice(self[list], self.place(list, from), self.place(list, to))
            }
            Action::Replace { list, at, element, index: None } => {
                heap.replace(self[list], self.place(list, at), self[element])
            }
            Action::Replace { list, at, element, index: Some(index) } => {
                let place = self.place(list, at);
                heap.update(index.slot.0 as usize, self[list], place, self[element], self[index.given])
            }
            Action::Pack(list) => heap.pack(self[list]),
            Action::Unpack(name) => heap.unpack(self[name]),
            Action::ExtendName { name, letter } => heap.extend_name(self[name], self[letter])?,
            Action::Advance { list, from, by } => {
                Value::small((self.place(list, from) + self[by].length()) as u64)
            }
            Action::Count(ref sum) => heap.tally(self.sum(heap, sum))?,
            _ => return self.define_in_text(machine, prepared),
        };
        Ok(())
    }

    fn define_in_text(
        &mut self,
        machine: &mut Machine,
        Prepared { op, marks, .. }: &Prepared,
    ) -> Result<(), Stop> {
        let output = op.outputs[0];
        let heap = &mut machine.heap;
        match op.action {
            Action::Spell(ref parts) => {
                let parts = parts.iter().zip(marks).map(|(part, marks)| match *part {
                    Spelt::Marks(_) => rt::Part::Marks(marks),
                    Spelt::Value(form, value) => rt::Part::Value(form_id(form), self[value]),
                });
                self[output] = machine.spell(&Vec::from_iter(parts))?;
            }
            Action::TextStart => *self.position(output) = Position::START,
            Action::TextEnd(text) => *self.position(output) = Position::end(self[text]),
            Action::AfterRun { text, at, mark } => {
                *self.position(output) = heap.after_run(self[text], *self.position(at), mark)
            }
            Action::Distance { text, from, to } => {
                self[output] =
                    heap.tally(heap.distance(self[text], *self.position(from), *self.position(to)).into())?;
            }
            Action::Cut { text, from, to } => {
                self[output] = heap.cut(self[text], *self.position(from), *self.position(to))
            }
            _ => unreachable!("it is no definition"),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn test(&mut self, machine: &mut Machine, prepared: &Prepared) -> Result<bool, Stop> {
        let Op { ref outputs, ref action } = prepared.op;
        let heap = &mut machine.heap;
        Ok(match *action {
            Action::Table { ref inputs, ref rows, .. } => self.look_up(heap, inputs, rows, outputs),
            Action::Belongs { value, wide, narrow } => {
                machine.belongs(form_id(wide), form_id(narrow), self[value])?
            }
            Action::InClass(mark, ref chars) => rt::in_class(self[mark], chars),
            Action::Room { list, from, to, exact: true } => self.offset(list, from) == self.offset(list, to),
            Action::Room { list, from, to, exact: false } => self.offset(list, from) <= self.offset(list, to),
            Action::Within(count, tally) => {
                let count = heap.count(self[count]);
                let is_on_step = |above: u64| tally.step <= 1 || above.is_multiple_of(tally.step);
                count.checked_sub(tally.least).is_some_and(is_on_step)
                    && tally.most.is_none_or(|most| count <= most)
            }
            Action::Balance(ref left, ref right) => self.sum(heap, left) == self.sum(heap, right),
            Action::Quotient { ref ratio, exact } => {
                let Some(dividend) = self.dividend(heap, ratio) else { return Ok(false) };
                let (quotient, remainder) =
                    if ratio.divisor > 1 { rt::divide(dividend, ratio.divisor) } else { (dividend, 0) };
                if exact && remainder > 0 {
                    return Ok(false);
                }
                self[outputs[0]] = heap.tally(quotient)?;
                true
            }
            Action::Peek { ref bytes, follows, .. } => {
                let byte = machine.peek();
                bytes[byte / 64] >> (byte % 64) & 1 == 1 || follows && machine.looks_on()
            }
            Action::CanFollow(point) => machine.can_follow(point),
            _ => self.test_in_text(machine, prepared)?,
        })
    }

    fn test_in_text(
        &mut self,
        machine: &mut Machine,
        Prepared { op, automaton, .. }: &Prepared,
    ) -> Result<bool, Stop> {
        let heap = &mut machine.heap;
        let position = match op.action {
            Action::AfterMarks { text, at, ref marks } => {
                heap.after_marks(self[text], *self.position(at), marks)
            }
            Action::AfterText { text, at, other } => {
                let at = *self.position(at);
                heap.after_text(self[text], at, self[other])
            }
            Action::AtEnd { text, at } => return Ok(Position::end(self[text]) == *self.position(at)),
            Action::AcceptsRest { text, at, .. } => {
                let mut ends = rt::Ends::new(automaton, rt::Room::NONE, *self.position(at));
                return Ok(ends.next(heap, self[text]).is_some());
            }
            Action::Parse { text, form, .. } => {
                let Some(value) = machine.parse(form_id(form), self[text])? else { return Ok(false) };
                self[op.outputs[0]] = value;
                return Ok(true);
            }
            _ => unreachable!("it has an instruction of its own"),
        };
        let Some(position) = position else { return Ok(false) };
        *self.position(op.outputs[0]) = position;
        Ok(true)
    }

    /// The rows are in order.
    fn look_up(&mut self, heap: &Heap, inputs: &[Slot], rows: &[Row], outputs: &[Slot]) -> bool {
        let key = |(&input, example): (&Slot, &Constant)| match example {
            Constant::Leaf(_) => Constant::Leaf(self[input].case()),
            Constant::Small(_) => Constant::Small(heap.count(self[input])),
            Constant::Empty => Constant::Empty,
        };
        let found =
            rows.binary_search_by(|(keys, _)| keys.iter().copied().cmp(inputs.iter().zip(keys).map(key)));
        let Ok(row) = found else { return false };
        outputs.iter().zip(&rows[row].1).for_each(|(&output, &value)| self[output] = constant(value));
        true
    }

    /// How many runs of marks an op goes through at once.
    pub fn text_length(&self, prepared: &Prepared) -> u64 {
        match prepared.op.action {
            Action::Parse { text, .. } | Action::AcceptsRest { text, .. } => self[text].length() as u64,
            _ => 0,
        }
    }
}
