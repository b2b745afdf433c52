//! How each kind of form looks in Rust.
//!
//! One Rust type can stand for several kinds, as `u64` does for a tally and for a user's mark. So a conversion
//! is a type of its own.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use super::view::{Seen, View};
use super::{Child, Reader};
use crate::definition::{Form, FormId};
use crate::{Mark, Notion, Stop, Value};

pub trait Conversion: 'static {
    type Rust: Send + Sync + 'static;

    fn view(typed: &Self::Rust) -> View<'_>;
    fn read(reader: &mut Reader<'_>, form: FormId, value: Value) -> Result<Self::Rust, Stop>;
}

pub struct AsTally;
/// A class, or a finite form whose values differ in just one character.
pub struct AsChar;
/// A list of what is [`AsChar`], any string of some characters, or the library's text.
pub struct AsString;
pub struct AsReal;
pub struct AsInteger;
pub struct AsNotion;
pub struct AsUser<T>(PhantomData<T>);
pub struct AsList<C>(PhantomData<C>);
pub struct AsChild<C>(PhantomData<C>);

impl Conversion for AsTally {
    type Rust = u64;

    #[inline]
    fn view(count: &u64) -> View<'_> {
        View::tally(*count)
    }

    #[inline]
    fn read(reader: &mut Reader<'_>, _: FormId, value: Value) -> Result<u64, Stop> {
        Ok(reader.heap.count(value))
    }
}

impl Conversion for AsChar {
    type Rust = char;

    fn view(mark: &char) -> View<'_> {
        View::char(*mark)
    }

    fn read(reader: &mut Reader<'_>, form: FormId, value: Value) -> Result<char, Stop> {
        let mark = match Form::unwrapped(reader.forms, form).1 {
            Form::Finite(values) => values.letter(value),
            _ => char::from_u32(value.number() as u32),
        };
        Ok(mark.expect("the form has only characters"))
    }
}

impl Conversion for AsString {
    type Rust = String;

    fn view(marks: &String) -> View<'_> {
        View::string(marks)
    }

    fn read(reader: &mut Reader<'_>, form: FormId, value: Value) -> Result<String, Stop> {
        let marks = match Form::unwrapped(reader.forms, form).1 {
            Form::List { .. } => {
                return Ok(AsList::<AsChar>::read(reader, form, value)?.into_iter().collect());
            }
            Form::Text { .. } => reader.heap.terminal(value)?,
            _ => reader.heap.text_of(value).to_owned(),
        };
        reader.count_parts(marks.len() / 32)?;
        Ok(marks)
    }
}

impl Conversion for AsReal {
    type Rust = f64;

    #[inline]
    fn view(real: &f64) -> View<'_> {
        View::real(*real)
    }

    #[inline]
    fn read(reader: &mut Reader<'_>, _: FormId, value: Value) -> Result<f64, Stop> {
        Ok(reader.heap.real_of(value))
    }
}

impl Conversion for AsInteger {
    type Rust = i128;

    fn view(integer: &i128) -> View<'_> {
        View::integer(*integer)
    }

    fn read(reader: &mut Reader<'_>, _: FormId, value: Value) -> Result<i128, Stop> {
        reader.heap.integer_of(value).ok_or(Stop::Integer)
    }
}

impl Conversion for AsNotion {
    type Rust = Notion;

    fn view(notion: &Notion) -> View<'_> {
        View(Seen::Notion(notion))
    }

    fn read(reader: &mut Reader<'_>, form: FormId, value: Value) -> Result<Notion, Stop> {
        let notion = Notion::new(reader.heap, reader.forms, (Form::unwrapped(reader.forms, form).0, value))?;
        reader.count_parts(notion.runs().count())?;
        Ok(notion)
    }
}

pub fn mark_type<T: Mark>() -> TypeId {
    TypeId::of::<T>()
}

impl<T: Mark> Conversion for AsUser<T> {
    type Rust = T;

    fn view(mark: &T) -> View<'_> {
        View(Seen::User(mark))
    }

    fn read(reader: &mut Reader<'_>, _: FormId, value: Value) -> Result<T, Stop> {
        Ok(reader.heap.unmark(value))
    }
}

impl<C: Conversion> Conversion for AsList<C> {
    type Rust = Vec<C::Rust>;

    fn view(list: &Self::Rust) -> View<'_> {
        View(Seen::List(list, elements::<C>))
    }

    fn read(reader: &mut Reader<'_>, form: FormId, value: Value) -> Result<Self::Rust, Stop> {
        let &Form::List { element, .. } = Form::unwrapped(reader.forms, form).1 else {
            unreachable!("it is no list")
        };
        let list = reader.heap.unpack(value);
        reader.count_parts(list.length())?;
        let list = reader.heap.flatten(list);
        let mut elements = Vec::with_capacity(list.length());
        for place in 0..list.length() {
            let value = reader.heap.element(list, place);
            elements.push(C::read(reader, element, value)?);
        }
        Ok(elements)
    }
}

fn elements<'a, C: Conversion>(list: &'a dyn Any, views: &mut Vec<View<'a>>) {
    let list: &Vec<C::Rust> = list.downcast_ref().expect("a view of a list knows its type");
    views.extend(list.iter().map(C::view));
}

impl<C: Conversion> Conversion for AsChild<C> {
    type Rust = Child<C::Rust>;

    fn view(child: &Self::Rust) -> View<'_> {
        C::view(child)
    }

    fn read(reader: &mut Reader<'_>, form: FormId, value: Value) -> Result<Self::Rust, Stop> {
        Ok(reader.promise::<C>(form, value))
    }
}
