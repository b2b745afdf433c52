//! `std::map`.

use std::cmp::Ordering;

use super::{BLIND_ALLEY, gives, holds, integer, place, real, store, tally, unknown};
use crate::interpreter::rust_marks::{self, RustMark};
use crate::interpreter::{Answer, Primitive};

/// The order of marks of different types. A user's come last.
const KINDS: [&str; 8] = ["real", "integer", "text", "place", "map", "cell", "array", ""];

/// A key and its item.
type Pair<'m> = (&'m str, &'m str);

pub fn call(name: &str, call: &Primitive) -> Answer {
    if name == "empty" {
        return result(call, Vec::new());
    }
    let mut pairs = from_payload(call.payload(0));
    let key = || &*call.arguments[1];
    match name {
        "get" => {
            pairs.iter().find(|pair| pair.0 == key()).map_or(BLIND_ALLEY, |pair| gives(pair.1.to_owned()))
        }
        "lacks" => holds(pairs.iter().all(|pair| pair.0 != key())),
        "insert" => result(call, overlay(pairs, vec![(key(), &call.arguments[2])])),
        "remove" => {
            pairs.retain(|pair| pair.0 != key());
            result(call, pairs)
        }
        "merge" => result(call, overlay(pairs, from_payload(call.payload(1)))),
        "size" => tally::result(pairs.len()),
        "pair" => {
            let pair = pairs.get(tally::argument(call, 1));
            Ok(pair.map(|&(key, item)| vec![key.to_owned(), item.to_owned()]))
        }
        _ => unknown(name),
    }
}

fn overlay<'m>(mut under: Vec<Pair<'m>>, over: Vec<Pair<'m>>) -> Vec<Pair<'m>> {
    under.retain(|hidden| over.iter().all(|pair| pair.0 != hidden.0));
    under.extend(over);
    under
}

fn from_payload(mut payload: &str) -> Vec<Pair<'_>> {
    let mut next = || {
        let (length, rest) = payload.split_once(':')?;
        let notion;
        (notion, payload) = rest.split_at(length.parse().ok()?);
        Some(notion)
    };
    std::iter::from_fn(|| Some((next()?, next()?))).collect()
}

fn result(call: &Primitive, mut pairs: Vec<Pair>) -> Answer {
    pairs.sort_by(|one, other| order_notions(one.0, other.0).then(one.0.cmp(other.0)));
    let spell = |(key, item): &Pair| format!("{}:{key}{}:{item}", key.len(), item.len());
    gives(call.mark(0, &pairs.iter().map(spell).collect::<String>()))
}

/// By the first mark that differs, with characters before Rust marks.
fn order_notions(mut one: &str, mut other: &str) -> Ordering {
    loop {
        let (Some((_, length)), Some((_, other_length))) =
            (rust_marks::first_letter(one), rust_marks::first_letter(other))
        else {
            return one.len().cmp(&other.len());
        };
        let order = match (rust_marks::first(one), rust_marks::first(other)) {
            (None, None) => one[..length].cmp(&other[..other_length]),
            (None, Some(_)) => Ordering::Less,
            (Some(_), None) => Ordering::Greater,
            (Some(one), Some(other)) => order_marks(&one, &other),
        };
        if order.is_ne() {
            return order;
        }
        one = &one[length..];
        other = &other[other_length..];
    }
}

fn order_marks(one: &RustMark, other: &RustMark) -> Ordering {
    let rank = |mark: &RustMark| KINDS.iter().position(|&kind| kind == mark.kind);
    let payloads = [one.payload, other.payload];
    rank(one).cmp(&rank(other)).then_with(|| match one.kind {
        "real" => real::from_payload(one.payload).total_cmp(&real::from_payload(other.payload)),
        "integer" => order_by(payloads, integer::from_payload),
        "place" => order_by(payloads, place::numbers),
        "map" => order_by(payloads, |payload| from_payload(payload).len()),
        "cell" | "array" => order_by(payloads, store::index),
        _ => one.payload.cmp(other.payload),
    })
}

fn order_by<K: Ord>([one, other]: [&str; 2], key: impl Fn(&str) -> K) -> Ordering {
    key(one).cmp(&key(other))
}
