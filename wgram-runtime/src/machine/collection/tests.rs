//! Random work on the heap and the store, with choices and collections among it, against a plain model.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use crate::definition::Definition;
use crate::heap::Scope;
use crate::library::{Outcome, array, cell, map};
use crate::machine::{Limits, label};
use crate::{Machine, Mark, Value};

const REGISTERS: usize = 12;
/// How deep a value is compared with its model, since both may be cyclic.
const DEPTH: usize = 3;

static DEFINITION: Definition =
    Definition { registers: REGISTERS, forms: &[], skip: None, alleys: &[], askers: &[], expectations: &[] };

/// Its `Arc` counts how many have not been dropped.
#[derive(Clone)]
struct Counted(u64, #[expect(dead_code)] Arc<()>);

impl Mark for Counted {
    fn identity(&self) -> impl Eq + std::hash::Hash {
        self.0
    }
}

impl fmt::Display for Counted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A Rust mark that is made from a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Atom {
    Real(u64),
    Integer(u64),
    Text(u64),
    User(u64),
}

#[derive(Clone, Debug)]
enum Model {
    Atom(Atom),
    Node(Rc<[Model; 2]>),
    List(Rc<Vec<Model>>),
    Map(Rc<BTreeMap<Atom, Model>>),
    /// An index in the model of the store.
    Cell(usize),
    Array(usize),
}

#[derive(Clone)]
struct State {
    registers: Vec<Model>,
    store: Vec<Rc<Vec<Model>>>,
}

struct Trial {
    rng: Rng,
    machine: Machine<'static>,
    state: State,
    /// The state at each choice.
    choices: Vec<State>,
    counter: Arc<()>,
}

fn given<const M: usize>(outcome: Outcome<M>) -> [Value; M] {
    outcome.unwrap().unwrap()
}

impl Trial {
    fn new(seed: u64) -> Self {
        let limits = Limits { steps: u64::MAX, depth: usize::MAX };
        let mut machine = Machine::new(&DEFINITION, &|_, _| Ok(label::FAIL), limits, Vec::new());
        machine.start(label::FAIL, &[Value::EMPTY; REGISTERS]);
        let state = State { registers: vec![Model::List(Rc::default()); REGISTERS], store: Vec::new() };
        Trial { rng: Rng::with_seed(seed), machine, state, choices: Vec::new(), counter: Arc::new(()) }
    }

    fn any_atom(&mut self) -> Atom {
        [Atom::Real, Atom::Integer, Atom::Text, Atom::User][self.rng.usize(..4)](self.rng.u64(..12))
    }

    /// The numbers are spread over each way in which a mark is stored.
    fn mark_of(&mut self, atom: Atom) -> Value {
        let heap = &mut self.machine.heap;
        match atom {
            Atom::Real(number) => heap.real(1e20f64.powi(number as i32)),
            Atom::Integer(number) => heap.integer(1 << (10 * number)).unwrap(),
            Atom::Text(number) => heap.text(&"é".repeat(3 * number as usize)).unwrap(),
            Atom::User(number) => heap.mark(Counted(number, self.counter.clone())).unwrap(),
        }
    }

    fn any_register(&mut self) -> (Value, Model) {
        let index = self.rng.usize(..REGISTERS);
        (self.machine.registers[index], self.state.registers[index].clone())
    }

    fn make(&mut self) -> (Value, Model) {
        let (item, model) = self.any_register();
        let index = self.state.store.len();
        match self.rng.u8(..7) {
            0 => {
                let (other, other_model) = self.any_register();
                (self.machine.heap.node(1, [item, other]), Model::Node(Rc::new([model, other_model])))
            }
            1 => (self.machine.heap.list([item; 9]), Model::List(Rc::new(vec![model; 9]))),
            2 => (Value::EMPTY_MAP, Model::Map(Rc::default())),
            3 => {
                self.state.store.push(Rc::new(vec![model]));
                (given(cell::new(&mut self.machine, [item]))[0], Model::Cell(index))
            }
            4 => {
                let size = self.rng.usize(..12);
                self.state.store.push(Rc::new(vec![model; size]));
                (
                    given(array::new(&mut self.machine, [Value::from_index(size), item]))[0],
                    Model::Array(index),
                )
            }
            _ => {
                let atom = self.any_atom();
                (self.mark_of(atom), Model::Atom(atom))
            }
        }
    }

    /// Changes a value, or makes one from it, and gives what is to stand in its place.
    fn change(&mut self, value: Value, mut model: Model) -> (Value, Model) {
        let (item, item_model) = self.any_register();
        let machine = &mut self.machine;
        let value = match (&mut model, &item_model) {
            (Model::List(list), Model::List(other)) if list.len() + other.len() < 100 => {
                Rc::make_mut(list).extend(other.iter().cloned());
                if self.rng.bool() {
                    machine.heap.join(value, item)
                } else {
                    machine.heap.link_all(value, item)
                }
                .unwrap()
            }
            (Model::List(list), _) if list.len() < 100 && self.rng.u8(..3) == 0 => {
                Rc::make_mut(list).insert(0, item_model);
                if self.rng.bool() {
                    machine.heap.link(item, value)
                } else {
                    machine.heap.prepend(&[item], value).unwrap()
                }
            }
            (Model::List(list), _) if list.len() < 100 && self.rng.bool() => {
                Rc::make_mut(list).push(item_model);
                machine.heap.append(value, &[item]).unwrap()
            }
            (Model::List(list), _) => {
                // This changes a link or a pair in place, and leaves it in its register.
                machine.heap.flatten(value);
                let from = self.rng.usize(..=list.len().min(1));
                Rc::make_mut(list).drain(..from);
                machine.heap.slice(value, from, value.length())
            }
            (Model::Map(pairs), _) => self.change_map(value, Rc::make_mut(pairs), (item, item_model)),
            (Model::Cell(index), _) => {
                self.state.store[*index] = Rc::new(vec![item_model]);
                given(cell::set(machine, [value, item]));
                value
            }
            (Model::Array(index), _) => {
                self.change_array(value, *index, (item, item_model));
                value
            }
            (Model::Node(fields), _) => return (machine.heap.field(value, 0), fields[0].clone()),
            (Model::Atom(_), _) => return self.make(),
        };
        (value, model)
    }

    fn change_map(
        &mut self,
        mut map: Value,
        pairs: &mut BTreeMap<Atom, Model>,
        item: (Value, Model),
    ) -> Value {
        for _ in 0..self.rng.usize(..8) {
            let atom = self.any_atom();
            let key = self.mark_of(atom);
            [map] = given(if self.rng.u8(..3) == 0 {
                pairs.remove(&atom);
                map::remove(&mut self.machine, [map, key])
            } else {
                pairs.insert(atom, item.1.clone());
                map::insert(&mut self.machine, [map, key, item.0])
            });
        }
        map
    }

    fn change_array(&mut self, array: Value, index: usize, item: (Value, Model)) {
        let items = Rc::make_mut(&mut self.state.store[index]);
        match self.rng.u8(..4) {
            0 => assert_eq!(array::pop(&mut self.machine, [array]).unwrap().is_some(), items.pop().is_some()),
            1 if !items.is_empty() => {
                let place = self.rng.usize(..items.len());
                items[place] = item.1;
                given(array::set(&mut self.machine, [array, Value::from_index(place), item.0]));
            }
            _ => {
                items.push(item.1);
                given(array::push(&mut self.machine, [array, item.0]));
            }
        }
    }

    fn step(&mut self) {
        let index = self.rng.usize(..REGISTERS);
        let machine = &mut self.machine;
        match self.rng.u8(..40) {
            0..3 => {
                machine.choose(label::FAIL, &machine.registers::<REGISTERS>()).unwrap();
                self.choices.push(self.state.clone());
            }
            3 | 4 => {
                let Some(state) = self.choices.pop() else { return };
                machine.backtrack();
                machine.registers = machine.restore::<REGISTERS>().to_vec();
                self.state = state;
            }
            5 => {
                self.choices.truncate(self.choices.len().saturating_sub(index % 4));
                machine.cut(Value::from_index(self.choices.len()));
            }
            6 | 7 => _ = machine.collect(if index == 0 { Scope::All } else { Scope::Young }),
            8..11 => (self.machine.registers[index], self.state.registers[index]) = self.make(),
            11 | 12 => self.check(self.machine.registers[index], &self.state.registers[index].clone(), DEPTH),
            _ => {
                let changed = self.change(self.machine.registers[index], self.state.registers[index].clone());
                (self.machine.registers[index], self.state.registers[index]) = changed;
            }
        }
    }

    fn check(&mut self, value: Value, model: &Model, depth: usize) {
        let mut parts: Vec<(Value, Model)> = Vec::new();
        match model {
            Model::Atom(atom) => {
                let expected = self.mark_of(*atom);
                assert!(self.machine.heap.equal(value, expected), "{atom:?}");
                assert_eq!(self.machine.heap.hash(value), self.machine.heap.hash(expected));
            }
            Model::Node(fields) => {
                parts.extend(self.machine.heap.fields::<2>(value).into_iter().zip(fields.to_vec()))
            }
            Model::List(list) => {
                assert_eq!(value.length(), list.len());
                for (place, element) in list.iter().enumerate() {
                    parts.push((self.machine.heap.element(value, place), element.clone()));
                }
            }
            Model::Map(pairs) => {
                let mut rebuilt = Value::EMPTY_MAP;
                for (&atom, model) in pairs.iter() {
                    let key = self.mark_of(atom);
                    let [item] = given(map::get(&mut self.machine, [value, key]));
                    [rebuilt] = given(map::insert(&mut self.machine, [rebuilt, key, item]));
                    parts.push((item, model.clone()));
                }
                assert!(self.machine.heap.equal(value, rebuilt));
                assert_eq!(self.machine.heap.hash(value), self.machine.heap.hash(rebuilt));
            }
            Model::Cell(index) => {
                parts.push((
                    given(cell::get(&mut self.machine, [value]))[0],
                    self.state.store[*index][0].clone(),
                ));
            }
            Model::Array(index) => {
                let items = self.state.store[*index].clone();
                assert_eq!(given(array::size(&mut self.machine, [value]))[0].index(), items.len());
                for (place, model) in items.iter().enumerate() {
                    let [item] = given(array::get(&mut self.machine, [value, Value::from_index(place)]));
                    parts.push((item, model.clone()));
                }
            }
        }
        self.rng.shuffle(&mut parts);
        for (part, model) in parts.iter().take(depth * 2) {
            self.check(*part, model, depth - 1);
        }
    }
}

#[test]
fn values_live_through_choices_and_collections() {
    for seed in 0..40 {
        let mut trial = Trial::new(seed);
        for _ in 0..1500 {
            trial.step();
        }
        trial.machine.cut(Value::ZERO);
        trial.machine.registers.fill(Value::ZERO);
        trial.machine.collect(Scope::All);
        assert_eq!(trial.machine.heap.footprint(), 0, "seed {seed}");
        assert_eq!(Arc::strong_count(&trial.counter), 1, "seed {seed}");
    }
}

#[test]
fn a_loop_under_a_choice_keeps_one_change_for_each_cell() {
    let machine = &mut Trial::new(0).machine;
    [machine.registers[0]] = given(cell::new(machine, [Value::small(7)]));
    machine.choose(label::FAIL, &[]).unwrap();
    for round in 0..100_000 {
        given(cell::set(machine, [machine.registers[0], Value::small(round)]));
        machine.collect_if_due().unwrap();
        assert!(machine.store.trail.len() <= super::NURSERY);
    }
    machine.backtrack();
    assert_eq!(given(cell::get(machine, [machine.registers[0]])), [Value::small(7)]);
}

#[test]
fn a_collection_of_the_young_leaves_the_old_alone() {
    let machine = &mut Trial::new(0).machine;
    machine.registers[0] = machine.heap.list([Value::ZERO; 100]);
    machine.collect(Scope::Young);
    machine.registers[0] = Value::ZERO;
    machine.heap.list([Value::ZERO; 50]);
    machine.collect(Scope::Young);
    assert_eq!(machine.heap.size(), 100);
    machine.collect(Scope::All);
    assert_eq!(machine.heap.size(), 0);
}
