//! Each op as a Rust statement.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::blocks::Emitter;
use super::{forms, names, number};
use crate::analysis::LanguageId;
use crate::forms::{Constant, Shape};
use crate::index::Id;
use crate::ir::ops::{Action, Base, Bytes, Kind, Local, Offset, Op, Ratio, Spelt, Sum};

pub fn constant(constant: Constant) -> TokenStream {
    match constant {
        Constant::Small(value) => {
            let value = number(value);
            quote!(Value::small(#value))
        }
        Constant::Leaf(variant) => {
            let variant = number(variant);
            quote!(Value::leaf(#variant))
        }
        Constant::Empty => quote!(Value::EMPTY),
    }
}

impl Emitter<'_> {
    pub fn name(&mut self, local: Local) -> Ident {
        self.names.local(local, self.program)
    }

    pub fn all(&mut self, locals: &[Local]) -> Vec<Ident> {
        locals.iter().map(|&local| self.name(local)).collect()
    }

    pub fn automaton(&mut self, language: LanguageId) -> Ident {
        self.automata.insert(language);
        forms::automaton_name(language)
    }

    pub fn offset(&mut self, list: Local, Offset { base, plus }: Offset) -> TokenStream {
        let (list, distance) = (self.name(list), number(plus.unsigned_abs()));
        let base = match base {
            Base::Start => return quote!(#distance),
            Base::End => quote!(#list.length()),
            Base::Place(place) => self.name(place).into_token_stream(),
        };
        match plus {
            0 => base,
            1.. => quote!(#base + #distance),
            _ => quote!(#base - #distance),
        }
    }

    fn sum(&mut self, sum: &Sum) -> TokenStream {
        let terms = sum.terms.iter().map(|&(times, tally)| {
            let (tally, factor) = (self.name(tally), (times > 1).then(|| number(times)).into_iter());
            quote!(#(#factor *)* u128::from(m.heap.count(#tally)))
        });
        let mut terms: Vec<TokenStream> = terms.collect();
        if sum.constant > 0 || terms.is_empty() {
            terms.push(number(sum.constant).into_token_stream());
        }
        quote!(#(#terms)+*)
    }

    /// Binds `more` to the ratio's dividend.
    pub fn dividend(&mut self, ratio: &Ratio, fail: &TokenStream) -> TokenStream {
        let (whole, part) = (self.sum(&ratio.whole), self.sum(&ratio.part));
        quote!(let Some(more) = u128::checked_sub(#whole, #part) else { #fail };)
    }

    /// An op that is not a loop.
    pub fn op(&mut self, op: &Op, fail: &TokenStream) -> TokenStream {
        let outputs = self.all(&op.outputs);
        let inputs = if let Action::Exists { .. } = op.action { Vec::new() } else { self.all(&op.inputs()) };
        let define = |value: TokenStream| quote!(let #(#outputs)* = #value;);
        let unless = |wrong: TokenStream| quote!(if #wrong { #fail });
        let attempt = |option: TokenStream| quote!(let Some(#(#outputs)*) = #option else { #fail };);
        let (first, second) = (inputs.first(), inputs.get(1));
        match &op.action {
            Action::Constant(value) => define(constant(*value)),
            Action::Node { variant, .. } => {
                let variant = number(*variant);
                define(quote!(m.heap.node(#variant, [#(#inputs),*])))
            }
            Action::Fields(_) => quote!(let [#(#outputs),*] = m.heap.fields(#first);),
            Action::List(_) => define(quote!(m.heap.list([#(#inputs),*]))),
            Action::Join(..) => define(quote!(m.heap.join(#(#inputs),*)?)),
            Action::Extend { at_front, .. } => {
                let elements = &inputs[1..];
                define(if *at_front {
                    quote!(m.heap.prepend([#(#elements),*], #first)?)
                } else {
                    quote!(m.heap.append(#first, [#(#elements),*])?)
                })
            }
            &Action::Element { list, at } => {
                let at = self.offset(list, at);
                define(quote!(m.heap.element(#first, #at)))
            }
            &Action::Slice { list, from, to } => {
                let (from, to) = (self.offset(list, from), self.offset(list, to));
                define(quote!(m.heap.slice(#first, #from, #to)))
            }
            &Action::Replace { list, at, .. } => {
                let at = self.offset(list, at);
                define(quote!(m.heap.replace(#first, #at, #second)))
            }
            Action::Pack(_) => define(quote!(m.heap.pack(#first))),
            Action::Unpack(_) => define(quote!(m.heap.unpack(#first))),
            Action::ExtendName { .. } => define(quote!(m.heap.extend_name(#(#inputs),*)?)),
            &Action::Advance { list, from, .. } => {
                let from = self.offset(list, from);
                define(quote!(#from + #second.length()))
            }
            Action::Count(sum) => {
                let sum = self.sum(sum);
                define(quote!(m.heap.tally(#sum)?))
            }
            Action::Spell(parts) => {
                let parts: Vec<TokenStream> = parts.iter().map(|part| self.spelt(part)).collect();
                define(quote!(m.spell(&[#(#parts),*])?))
            }
            Action::TextStart => define(quote!(rt::Position::START)),
            Action::TextEnd(_) => define(quote!(rt::Position::end(#first))),
            Action::AfterRun { mark, .. } => define(quote!(m.heap.after_run(#(#inputs),*, #mark))),
            Action::Distance { .. } => define(quote!(m.heap.tally(m.heap.distance(#(#inputs),*).into())?)),
            Action::Cut { .. } => define(quote!(m.heap.cut(#(#inputs),*))),

            Action::IsVariant { variant, .. } => {
                let variant = number(*variant);
                unless(quote!(#first.variant() != #variant))
            }
            Action::Equal(..) => unless(quote!(!m.heap.equal(#(#inputs),*))),
            Action::Table { inputs, rows, total } => {
                let keys: Vec<TokenStream> = inputs
                    .iter()
                    .zip(&rows[0].0)
                    .map(|(&input, &example)| self.key(input, example))
                    .collect();
                table(&keys, &outputs, rows, (!total).then_some(fail))
            }
            &Action::Room { list, from, to, exact } => {
                let (from, to) =
                    (self.offset(list, from.plus(-to.plus)), self.offset(list, to.plus(-to.plus)));
                unless(if exact { quote!(#to != #from) } else { quote!(#to < #from) })
            }
            Action::Within(_, tally) => {
                let (count, least, step) =
                    (quote!(m.heap.count(#first)), number(tally.least), number(tally.step));
                let low = (tally.least > 0).then(|| quote!(#count < #least));
                let high = tally.most.map(number).map(|most| quote!(#count > #most));
                let off = (tally.step > 1).then(|| quote!((#count - #least) % #step != 0));
                let wrong = [low, high, off].into_iter().flatten();
                unless(quote!(#(#wrong)||*))
            }
            Action::Balance(left, right) => {
                let (left, right) = (self.sum(left), self.sum(right));
                unless(quote!(#left != #right))
            }
            Action::Quotient { ratio, exact } => {
                let (dividend, divisor) = (self.dividend(ratio, fail), number(ratio.divisor));
                let remainder = if *exact { quote!(0) } else { quote!(_) };
                let divide = (ratio.divisor > 1)
                    .then(|| quote!(let (more, #remainder) = rt::divide(more, #divisor) else { #fail };));
                quote!(#dividend #divide let #(#outputs)* = m.heap.tally(more)?;)
            }
            Action::AfterMarks { marks, .. } => attempt(quote!(m.heap.after_marks(#(#inputs),*, #marks))),
            Action::AfterText { .. } => attempt(quote!(m.heap.after_text(#(#inputs),*))),
            Action::AtEnd { .. } => unless(quote!(#second != rt::Position::end(#first))),
            Action::AcceptsRest { language, .. } => {
                let automaton = self.automaton(*language);
                unless(quote!(rt::Ends::new(#automaton, &[], #second).next(&m.heap, #first).is_none()))
            }
            Action::Parse { form, .. } => {
                let form = number(form.index());
                attempt(quote!(m.parse(#form, #first)?))
            }
            Action::Peek { bytes, follows, expectation } => {
                let expect = expectation.map(number).map(|expectation| quote!(m.expect(#expectation);));
                let (pattern, unless_diagnosing) =
                    (byte_pattern(bytes), follows.then(|| quote!(_ if m.looks_on() => {})));
                quote!(#expect match m.peek() { #pattern => {} #unless_diagnosing _ => { #fail } })
            }
            Action::Ask { procedure, asker, .. } => {
                let (function, asker) = (names::function(*procedure, self.program), number(*asker));
                quote!(let Some([#(#outputs),*]) = #function(m, #asker, #(#inputs),*)? else { #fail };)
            }
            &Action::OnlyPlace { list, from, to, ref key } => {
                let (search, from, end) =
                    (self.keyed_search(list, key), self.offset(list, from), self.offset(list, to.plus(1)));
                let parameters = self.all(&self.procedure().parameters);
                let general = self.procedure().control.general.map(|general| self.jump(general, &parameters));
                let attempt = quote!(let Some((#(#outputs),*)) = found else { #fail };);
                quote!(let Ok(found) = (#search).only(&mut m.heap, #from..#end) else { m.unstep(); #general }; #attempt)
            }
            Action::Exists { ops, negated } => self.exists(ops, *negated, fail),
            Action::InClass(..)
            | Action::Rust { .. }
            | Action::Cast(_)
            | Action::Belongs { .. }
            | Action::CanFollow(_) => unreachable!("lowering makes no such op"),
            Action::Places { .. } | Action::Counts { .. } | Action::Ends { .. } | Action::Values(_) => {
                unreachable!("a loop is emitted with what it encloses")
            }
        }
    }

    /// What a table looks a value up by, given one such value.
    fn key(&mut self, input: Local, example: Constant) -> TokenStream {
        let is_finite = matches!(self.program.locals[input].kind, Kind::Value(form) if matches!(self.program.forms[form].shape, Shape::Finite(_)));
        let input = self.name(input);
        match example {
            Constant::Leaf(_) => quote!(u64::from(#input.variant())),
            _ if is_finite => quote!(#input.number()),
            _ => quote!(m.heap.count(#input)),
        }
    }

    fn spelt(&mut self, part: &Spelt) -> TokenStream {
        match part {
            Spelt::Marks(marks) => quote!(rt::Part::Marks(#marks)),
            Spelt::Value(form, value) => {
                let (form, value) = (number(form.index()), self.name(*value));
                quote!(rt::Part::Value(#form, #value))
            }
        }
    }
}

/// A `match` on the inputs. Rows that count up together share an arm.
fn table(
    keys: &[TokenStream],
    outputs: &[Ident],
    rows: &[(Vec<Constant>, Vec<Constant>)],
    fail: Option<&TokenStream>,
) -> TokenStream {
    let key = |constant: &Constant| match *constant {
        Constant::Small(value) => value,
        Constant::Leaf(variant) => variant.into(),
        Constant::Empty => 0,
    };
    let mut rows: Vec<_> = rows.iter().collect();
    rows.sort();
    let follows = |one: &[Constant], next: &[Constant]| matches!((one, next), ([Constant::Small(a)], [Constant::Small(b)]) if a + 1 == *b);
    let runs =
        rows.chunk_by(|one, next| follows(&one.0, &next.0) && (one.1.is_empty() || follows(&one.1, &next.1)));
    let give = |values: Vec<TokenStream>| if values.is_empty() { quote!({}) } else { quote!([#(#values),*]) };
    let arms = runs.map(|run| match (run, &run[0].1[..]) {
        ([first, .., last], values) => {
            let (low, high) = (number(key(&first.0[0])), number(key(&last.0[0])));
            let values = values.iter().map(|value| number(key(value)));
            let result = give(values.map(|value| quote!(Value::small(key - #low + #value))).collect());
            quote!([key @ #low..=#high] => #result,)
        }
        (_, values) => {
            let (keys, values) =
                (run[0].0.iter().map(|it| number(key(it))), values.iter().copied().map(constant));
            let result = give(values.collect());
            quote!([#(#keys),*] => #result,)
        }
    });
    let otherwise = fail.map_or_else(|| quote!(::core::unreachable!()), |fail| quote!({ #fail }));
    let lookup = quote!(match [#(#keys),*] { #(#arms)* _ => #otherwise });
    if outputs.is_empty() { lookup } else { quote!(let [#(#outputs),*] = #lookup;) }
}

/// The bytes as a pattern, in which 256 is the end of the text.
fn byte_pattern(bytes: &Bytes) -> TokenStream {
    let members: Vec<usize> = (0..=256).filter(|byte| bytes[byte / 64] >> (byte % 64) & 1 == 1).collect();
    let ranges = members.chunk_by(|byte, next| byte + 1 == *next).map(|run| {
        let (first, last) = (number(run[0]), number(run[run.len() - 1]));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    if members.is_empty() { quote!(257) } else { quote!(#(#ranges)|*) }
}
