//! `std::cell` and `std::array`.
//!
//! Each branch of the search has a store of its own, so there is nothing to undo. Nothing is collected.

use rpds::Vector;

use super::{BLIND_ALLEY, gives, holds, tally, unknown};
use crate::interpreter::{Answer, Limit, Marks, Primitive, Stop};

/// The most cells, arrays and items that a branch may make.
const MOST_MADE: usize = 1 << 22;

/// The cells and arrays of one branch of the search. A cell is a row of one item.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Store {
    rows: Vector<Vector<Marks>>,
    made: usize,
}

impl Store {
    fn count(&mut self, made: usize) -> Result<(), Stop> {
        self.made += made;
        if self.made > MOST_MADE { Err(Stop::Limit(Limit::Memory)) } else { Ok(()) }
    }
}

pub fn cell(name: &str, call: &mut Primitive) -> Answer {
    match name {
        "new" => add_row(call, 1),
        "get" => get(call, 0),
        "set" => set(call, 0),
        _ => unknown(name),
    }
}

pub fn array(name: &str, call: &mut Primitive) -> Answer {
    match name {
        "empty" => add_row(call, 0),
        "new" => add_row(call, tally::argument(call, 0)),
        "get" => get(call, tally::argument(call, 1)),
        "set" => set(call, tally::argument(call, 1)),
        "size" => tally::result(row(call).len()),
        "push" => {
            let item = item(call);
            call.store.count(1)?;
            row(call).push_back_mut(item);
            holds(true)
        }
        "pop" => {
            let last = row(call).last().map(|item| vec![item.to_string()]);
            row(call).drop_last_mut();
            Ok(last)
        }
        _ => unknown(name),
    }
}

/// The item that a call stores, which is always its last argument.
fn item(call: &Primitive) -> Marks {
    call.arguments[call.arguments.len() - 1].clone()
}

/// The row that the first argument stands for.
fn row<'c>(call: &'c mut Primitive) -> &'c mut Vector<Marks> {
    let index = index(call.payload(0));
    &mut call.store.rows[index]
}

pub fn index(payload: &str) -> usize {
    payload.parse().expect("the payload is an index in the store")
}

fn add_row(call: &mut Primitive, length: usize) -> Answer {
    call.store.count(1 + length)?;
    let row = (0..length).map(|_| item(call)).collect();
    call.store.rows.push_back_mut(row);
    gives(call.mark(0, &(call.store.rows.len() - 1).to_string()))
}

fn get(call: &mut Primitive, place: usize) -> Answer {
    row(call).get(place).map_or(BLIND_ALLEY, |item| gives(item.to_string()))
}

fn set(call: &mut Primitive, place: usize) -> Answer {
    let item = item(call);
    holds(row(call).set_mut(place, item))
}
