//! The parses that are known already. Rules that rewrite one place in a text leave the rest to be parsed again.

use crate::definition::FormId;
use crate::hash::{Map, mix};
use crate::{Heap, Value};

/// The parses keep their texts and values alive, and the collector looks at each.
const MOST_PARSES: usize = 256;
const MOST_RUNS: usize = 1 << 17;
/// A member has few parts that are long, and they are wanted back before the next such member.
const MOST_SPELT: usize = 8;

#[derive(Default)]
pub(crate) struct Parses {
    /// The values that were spelt last, oldest first. A form that is a tree is unambiguous, so each is its text's parse.
    spelt: Vec<(FormId, Parse)>,
    by_hash: Map<Key, Parse>,
    runs: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(FormId, u64);

struct Parse {
    text: Value,
    value: Option<Value>,
    /// Whether it has been asked for since room was last made.
    is_wanted: bool,
}

impl Parses {
    /// Shows the collector the values that are kept.
    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        for parse in self.spelt.iter_mut().map(|(_, parse)| parse).chain(self.by_hash.values_mut()) {
            visit(std::slice::from_mut(&mut parse.text));
            visit(parse.value.as_mut_slice());
        }
    }

    pub fn note_spelt(&mut self, form: FormId, value: Value, text: Value) {
        if text.length() > MOST_RUNS {
            return;
        } else if self.spelt.len() == MOST_SPELT {
            self.spelt.remove(0);
        }
        self.spelt.push((form, Parse { text, value: Some(value), is_wanted: false }));
    }

    /// The value of `form` that a text spells, if it has one; or else the key to [`keep`](Self::keep) that by.
    pub fn recall(&mut self, heap: &Heap, form: FormId, text: Value) -> Result<Option<Value>, Key> {
        let mut spelt = self.spelt.iter().rev();
        if let Some((_, parse)) =
            spelt.find(|(its_form, it)| *its_form == form && are_alike(heap, it.text, text))
        {
            return Ok(parse.value);
        }
        let key = Key(form, hash(heap.elements(text)));
        let parse = self.by_hash.get_mut(&key).filter(|it| are_alike(heap, it.text, text)).ok_or(key)?;
        parse.is_wanted = true;
        Ok(parse.value)
    }

    pub fn keep(&mut self, key: Key, text: Value, value: Option<Value>) {
        if text.length() > MOST_RUNS / 2 {
            return;
        } else if self.by_hash.len() >= MOST_PARSES || self.runs + text.length() > MOST_RUNS {
            self.make_room();
        }
        self.runs += text.length();
        self.by_hash.insert(key, Parse { text, value, is_wanted: false });
    }

    /// Frees at least half. A store that changes gives many texts that never come again, so those go first.
    fn make_room(&mut self) {
        let (mut parses, mut runs) = (0, 0);
        self.by_hash.retain(|_, parse| {
            let fits = parses < MOST_PARSES / 2 && runs + parse.text.length() <= MOST_RUNS / 2;
            let stays = std::mem::take(&mut parse.is_wanted) && fits;
            if stays {
                parses += 1;
                runs += parse.text.length();
            }
            stays
        });
        self.runs = runs;
    }
}

/// Whether two texts are the same words. It looks at many before it tests, so that it takes several at once.
#[inline]
fn are_alike(heap: &Heap, one: Value, other: Value) -> bool {
    one == other || one.length() == other.length() && are_same_words(heap.elements(one), heap.elements(other))
}

fn are_same_words(one: &[Value], other: &[Value]) -> bool {
    let difference = |(one, other): (&[Value], &[Value])| {
        one.iter().zip(other).fold(0, |bits, (&one, &other)| bits | (one.bits() ^ other.bits()))
    };
    one.chunks(64).zip(other.chunks(64)).all(|chunks| difference(chunks) == 0)
}

/// Four sums are kept, so that none waits for another.
fn hash(words: &[Value]) -> u64 {
    let add = |sum: u64, word: Value| sum.rotate_left(7).wrapping_add(word.number());
    let (fours, rest) = words.as_chunks::<4>();
    let sums =
        fours.iter().fold([0; 4], |sums, four| std::array::from_fn(|lane| add(sums[lane], four[lane])));
    sums.into_iter().fold(rest.iter().copied().fold(0, add), |hash, sum| mix(hash ^ sum))
}
