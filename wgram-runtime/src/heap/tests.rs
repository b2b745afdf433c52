//! Lists in each of their shapes, and searches of them, against vectors.

use fastrand::Rng;

use super::{Heap, Jump, Method, Scope, Search};
use crate::Value;

/// A list of nodes, each with a key and an item, beside what it should hold.
#[derive(Clone)]
struct Known {
    list: Value,
    pairs: Vec<(u64, u64)>,
}

struct Trial {
    rng: Rng,
    heap: Heap,
    lists: Vec<Known>,
    /// Keys are below this. With few of them, many elements share one.
    keys: u64,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let lists = vec![Known { list: Value::EMPTY, pairs: Vec::new() }; 12];
        Trial {
            rng: Rng::with_seed(seed),
            heap: Heap::default(),
            lists,
            keys: [6, 40, 1000][seed as usize % 3],
        }
    }

    /// A third of the keys are nodes, which their words do not tell.
    fn key(&mut self, key: u64) -> Value {
        if key.is_multiple_of(3) { self.heap.node(0, [Value::small(key)]) } else { Value::small(key) }
    }

    fn element(&mut self, (key, item): (u64, u64)) -> Value {
        let key = self.key(key);
        self.heap.node(0, [key, Value::small(item)])
    }

    fn any_list(&mut self) -> Known {
        self.lists[self.rng.usize(..self.lists.len())].clone()
    }

    fn changed(&mut self, Known { list, mut pairs }: Known) -> Known {
        let pair = (self.rng.u64(..self.keys), self.rng.u64(..1000));
        let element = self.element(pair);
        let other = self.any_list();
        let list = match self.rng.u8(if pairs.len() < 150 { 0..9 } else { 7..9 }) {
            kind @ 0..3 => {
                pairs.insert(0, pair);
                if kind == 0 {
                    self.heap.prepend(&[element], list).unwrap()
                } else if kind == 1 {
                    self.heap.bind(self.heap.fields(element), list)
                } else {
                    self.heap.link(element, list)
                }
            }
            3 | 4 => {
                pairs.push(pair);
                self.heap.append(list, &[element]).unwrap()
            }
            kind @ (5 | 6) => {
                pairs.extend(other.pairs);
                [Heap::join, Heap::link_all][usize::from(kind - 5)](&mut self.heap, list, other.list).unwrap()
            }
            7 if !pairs.is_empty() => {
                pairs.remove(0);
                let (first, rest) = self.heap.pop(list);
                assert_eq!(first, self.heap.first(list));
                if self.rng.bool() { rest } else { self.heap.rest(list) }
            }
            _ => {
                let to = self.rng.usize(..=pairs.len());
                let from = self.rng.usize(..=to);
                pairs = pairs[from..to].to_vec();
                self.heap.slice(list, from, to)
            }
        };
        Known { list, pairs }
    }

    fn check_elements(&mut self, Known { list, pairs }: &Known) {
        let elements = Vec::from_iter(pairs.iter().map(|&pair| self.element(pair)));
        let flat = self.heap.list_of(&elements);
        assert_eq!(self.heap.hash(*list), self.heap.hash(flat));
        assert!(self.heap.equal(*list, flat) && self.heap.equal(flat, *list));
        if let Some(place) = self.rng.choice(0..pairs.len()) {
            let found = [self.heap.first(*list), self.heap.element(*list, place)];
            assert!(self.heap.equal(found[0], elements[0]) && self.heap.equal(found[1], elements[place]));
            let stranger = self.element((0, 1000));
            let other = self.heap.replace(flat, place, stranger);
            assert!(!self.heap.equal(*list, other) && !self.heap.equal(other, *list));
        }
    }

    /// Searches, and updates what it finds, as a program does with its variables.
    fn search(&mut self, known: &mut Known, search: Search) {
        let sought = self.rng.choice(&known.pairs).filter(|_| self.rng.u8(..8) > 0).map_or(1, |pair| pair.0);
        let key = self.key(sought);
        let from = if self.rng.u8(..4) == 0 { self.rng.usize(..=known.pairs.len()) } else { 0 };
        let places = (from..known.pairs.len()).filter(|&place| known.pairs[place].0 == sought);
        let expected = Vec::from_iter(places.map(|place| (place, known.pairs[place].1)));
        let item = |heap: &Heap, (place, given): (usize, Value)| {
            (place, if search.item.is_some() { given } else { heap.field(given, 1) }.number())
        };

        let mut found = Vec::new();
        let mut next = search.first(&mut self.heap, known.list, key, from..usize::MAX);
        while let Some(placed) = next {
            found.push(item(&self.heap, placed));
            next = search.next(&mut self.heap, known.list, key, placed.0 + 1..usize::MAX);
        }
        assert_eq!(found, expected);
        let only = search.only(&mut self.heap, known.list, key, from..usize::MAX).ok();
        let only = only.map(|only| only.map(|placed| item(&self.heap, placed)));
        assert_eq!(only, (expected.len() < 2).then(|| expected.first().copied()));
        if search.method == Method::Label {
            self.check_jump(known, Jump(&search), key, from);
        }

        if let Some(&(place, _)) = self.rng.choice(&expected).filter(|_| self.rng.bool()) {
            known.pairs[place].1 = self.rng.u64(..1000);
            let element = self.element(known.pairs[place]);
            let given = search.item.map_or(element, |field| self.heap.field(element, field));
            known.list = self.heap.update(search.slot, known.list, place, element, given);
        }
    }

    /// A jump is made again, so that it comes to be expected.
    fn check_jump(&mut self, &Known { list, .. }: &Known, jump: Jump, key: Value, from: usize) {
        let found = jump.0.first(&mut self.heap, list, key, from..usize::MAX);
        for _ in 0..3 {
            let landing = jump.first(&mut self.heap, list, key, from..usize::MAX);
            assert_eq!(landing.map(|(place, given, _)| (place, given)), found);
            if let Some((place, _, rest)) = landing {
                let trimmed = self.heap.trim(list, place + 1, 0);
                assert!(self.heap.equal(rest, trimmed));
            }
        }
    }

    fn collect(&mut self, scope: Scope) {
        self.heap.collect(scope, |visit| {
            self.lists.iter_mut().for_each(|known| visit(std::slice::from_mut(&mut known.list)))
        });
    }
}

#[test]
fn lists_of_every_shape_agree_with_vectors() {
    for seed in 0..12 {
        let mut trial = Trial::new(seed);
        for _ in 0..600 {
            let mut known = trial.any_list();
            match trial.rng.u8(..20) {
                0 => {
                    let scope = if trial.rng.u8(..4) == 0 { Scope::All } else { Scope::Young };
                    trial.collect(scope);
                    continue;
                }
                1..3 => trial.check_elements(&known),
                3 | 4 => {
                    let (slot, item) = trial.rng.choice([(7, None), (2, Some(1))]).unwrap();
                    let search = Search {
                        slot,
                        item,
                        path: &[(Some(0), 0)],
                        method: trial
                            .rng
                            .choice([
                                Method::Scan,
                                Method::Links,
                                Method::Bindings,
                                Method::Index,
                                Method::Label,
                            ])
                            .unwrap(),
                    };
                    (0..trial.rng.usize(..60)).for_each(|_| trial.search(&mut known, search));
                }
                _ => known = trial.changed(known),
            }
            let place = trial.rng.usize(..trial.lists.len());
            trial.lists[place] = known;
        }
    }
}

#[test]
fn a_store_keeps_its_index_through_updates_and_beside_another() {
    let mut trial = Trial::new(0);
    let search = Search { slot: 0, path: &[(None, 0)], method: Method::Index, item: None };
    let elements = [1, 2, 4].map(|key| trial.element((key, 0)));
    let mut stores = [trial.heap.list(elements), trial.heap.list(elements)];
    for round in 0..100 {
        for store in &mut stores {
            let (place, old) = search.first(&mut trial.heap, *store, Value::small(2), 0..3).unwrap();
            assert_eq!((place, trial.heap.field(old, 1).number()), (1, round));
            let element = trial.element((2, round + 1));
            *store = trial.heap.update(0, *store, place, element, element);
        }
    }
    for store in stores {
        let index = trial.heap.indices.get_or_add(0).find(store).expect("it has an index");
        assert_eq!(index.pigeonholed(Value::small(4)), Some((2, elements[2])));
    }
}

#[test]
fn the_labels_of_an_old_list_do_not_outlive_its_young_flat_copy() {
    let mut trial = Trial::new(0);
    let search = Search { slot: 0, path: &[(None, 0)], method: Method::Label, item: None };
    let elements = Vec::from_iter((0..40).map(|key| trial.element((3 * key + 1, 0))));
    let [back, front] = [&elements[20..], &elements[..20]].map(|half| trial.heap.list_of(half));
    trial.lists[0].list = trial.heap.join(front, back).unwrap();
    // The first garbage makes the copy move, and the second covers where it was.
    for garbage in [100, 10_000] {
        trial.collect(Scope::Young);
        trial.heap.repeat(Value::ZERO, garbage);
        for _ in 0..50 {
            trial.check_jump(&trial.lists[0].clone(), Jump(&search), Value::small(4), 0);
        }
    }
}

#[test]
fn a_long_environment_is_not_copied_to_be_searched() {
    let mut trial = Trial::new(0);
    let search = Search { slot: 0, path: &[(None, 0)], method: Method::Links, item: None };
    let mut environment = Value::EMPTY;
    for key in 0..1000 {
        let element = trial.element((3 * key + 1, key));
        environment = trial.heap.link(element, environment);
        let size = trial.heap.size();
        let oldest = search.only(&mut trial.heap, environment, Value::small(1), 0..usize::MAX);
        assert_eq!(oldest.ok().flatten().map(|(place, _)| place), Some(key as usize));
        assert_eq!(trial.heap.size(), size);
    }
}

#[test]
fn growing_beyond_what_is_expected_rings_the_clock() {
    let mut heap = Heap::default();
    heap.repeat(Value::ZERO, 5000);
    heap.collect(Scope::All, |_| {});
    heap.expect_at_most(1000);
    heap.clock().ring_after(10);
    heap.repeat(Value::ZERO, 900);
    assert!(!heap.clock().tick());
    heap.repeat(Value::ZERO, 900);
    assert!(heap.clock().tick());
}
