//! From a value on the heap to a typed value.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::{Child, Conversion};
use crate::definition::{Form, FormId, Symbol, Variant};
use crate::hash::Map;
use crate::{Heap, Machine, Stop, Value};

/// A typed value can share only its children, and a value on the heap any part. So this is limited as a `Notion` is.
const MOST_PARTS: usize = 1 << 25;
/// After this many parts, children that are one value on the heap become one `Child`.
const FORGETFUL: usize = 256;

pub struct Reader<'r> {
    pub(super) heap: &'r mut Heap,
    pub(super) forms: &'static [Form],
    promises: Vec<Promise>,
    children: Map<(FormId, Value), Box<dyn Any>>,
    parts: usize,
}

/// A [`Child`] whose value is yet to be read.
struct Promise {
    place: Arc<dyn Any>,
    form: FormId,
    value: Value,
    keep: fn(&mut Reader<'_>, &Promise) -> Result<(), Stop>,
}

/// The fields of a node that are yet to be read.
pub struct Fields {
    symbols: std::slice::Iter<'static, Symbol>,
    node: Value,
    /// `None` if the node is bare, and so is its own field.
    index: Option<usize>,
}

/// The typed value for a value of `form`.
#[inline]
pub fn read<C: Conversion>(machine: &mut Machine<'_>, form: FormId, value: Value) -> Result<C::Rust, Stop> {
    let forms = machine.forms();
    let mut reader =
        Reader { heap: &mut machine.heap, forms, promises: Vec::new(), children: Map::default(), parts: 0 };
    let typed = C::read(&mut reader, form, value)?;
    while let Some(promise) = reader.promises.pop() {
        (promise.keep)(&mut reader, &promise)?;
    }
    Ok(typed)
}

impl Reader<'_> {
    /// The index of a tree's variant, and its fields.
    pub fn open(&mut self, form: FormId, node: Value) -> Result<(usize, Fields), Stop> {
        self.count_parts(1)?;
        let Form::Tree(variants) = Form::unwrapped(self.forms, form).1 else { unreachable!("it is no tree") };
        let index = Variant::index_of(variants, node).expect("a value has a variant");
        let variant = &variants[index];
        Ok((
            index,
            Fields { symbols: variant.symbols.iter(), node, index: (!variant.is_bare()).then_some(0) },
        ))
    }

    pub fn next_field<C: Conversion>(&mut self, fields: &mut Fields) -> Result<C::Rust, Stop> {
        let form = fields.symbols.find_map(Symbol::field).expect("a variant has the fields of its type");
        let value = fields.index.map_or(fields.node, |index| self.heap.field(fields.node, index));
        fields.index = fields.index.map(|index| index + 1);
        C::read(self, form, value)
    }

    /// A child, whose value is read when that of its parent is done.
    pub(super) fn promise<C: Conversion>(&mut self, form: FormId, value: Value) -> Child<C::Rust> {
        if let Some(child) =
            self.children.get(&(form, value)).and_then(|child| child.downcast_ref::<Child<C::Rust>>())
        {
            return child.clone();
        }
        let (child, place) = Child::<C::Rust>::promised();
        if self.parts > FORGETFUL {
            self.children.insert((form, value), Box::new(child.clone()));
        }
        self.promises.push(Promise { place, form, value, keep: keep::<C> });
        child
    }

    pub(super) fn count_parts(&mut self, more: usize) -> Result<(), Stop> {
        self.parts += more;
        if self.parts > MOST_PARTS { Err(Stop::Spelling) } else { Ok(()) }
    }
}

fn keep<C: Conversion>(reader: &mut Reader<'_>, promise: &Promise) -> Result<(), Stop> {
    let typed = C::read(reader, promise.form, promise.value)?;
    let place: &OnceLock<C::Rust> = promise.place.downcast_ref().expect("a promise knows its type");
    place.get_or_init(|| typed);
    Ok(())
}
