//! Random hyperrules and entries.
//!
//! Rules made of random words would hardly ever match. So they come in families that share a shape, such as
//! `ab _ b _`, and are asked in that shape. With so few marks they also match each other by accident.
//! Tokens are written with blanks between them, for the shrinker.

use fastrand::Rng;

use super::metarules::{self, Metarule, Part, chance, pick, word};

#[derive(Clone)]
struct Family {
    /// Before each slot, and after the last.
    words: Vec<String>,
    slots: Vec<Slot>,
    has_terminals: bool,
    /// Whether it is just one fact, like `where X is X`, that says its two slots are alike.
    is_equation: bool,
}

#[derive(Clone, Copy)]
struct Slot {
    meta: usize,
    /// Whether it is usually asked with unknowns.
    is_result: bool,
}

/// A metarule's index, and the digits after its name.
type Variable = (usize, usize);

pub struct Writer {
    rng: Rng,
    marks: Vec<char>,
    metarules: Vec<Metarule>,
    families: Vec<Family>,
    reads: bool,
    /// In percent, for each of the two ways in which a pattern can cut across its metanotion.
    disorder: u32,
    /// In the rule that is being written.
    known: Vec<Variable>,
    variables: usize,
}

impl Writer {
    pub fn new(mut rng: Rng) -> Self {
        // Where values leave `b` to the words, most notions have just one reading.
        let is_tidy = chance(&mut rng, 35);
        let marks = if is_tidy || chance(&mut rng, 20) { vec!['a', 'i'] } else { vec!['a', 'b', 'i'] };
        let metarules = metarules::metarules(&mut rng, &marks);
        let reads = chance(&mut rng, 40);
        let count = rng.usize(2..=4);
        let families = (0..count).map(|index| {
            let is_equation = index + 1 == count && chance(&mut rng, 35);
            let mut slots: Vec<Slot> = (0..*pick(&mut rng, &[0, 1, 1, 1, 2, 2, 2, 3]))
                .map(|_| Slot {
                    meta: rng.usize(..metarules.len()),
                    is_result: chance(&mut rng, if reads { 60 } else { 30 }),
                })
                .collect();
            if is_equation {
                let meta = rng.usize(..metarules.len());
                slots = vec![Slot { meta, is_result: false }, Slot { meta, is_result: chance(&mut rng, 70) }];
            }
            let between = |rng: &mut Rng| match is_tidy {
                true => "b".to_owned(),
                false if chance(rng, 20) => String::new(),
                false => word(rng, &marks, 2),
            };
            let mut words: Vec<String> = (0..=slots.len()).map(|_| between(&mut rng)).collect();
            let named = if chance(&mut rng, 60) { 0 } else { slots.len() };
            words[named] = if is_tidy {
                format!("bb{}bb", ["a", "i", "aa", "ia"][index])
            } else {
                word(&mut rng, &marks, 3)
            };
            if !slots.is_empty() && chance(&mut rng, 70) {
                words[slots.len() - named].clear();
            }
            let has_terminals = !is_equation && (reads && index == 0 || chance(&mut rng, 50));
            Family { words, slots, has_terminals, is_equation }
        });
        let families = families.collect();
        let disorder = if is_tidy { 2 } else { 9 };
        Writer { rng, marks, metarules, families, reads, disorder, known: Vec::new(), variables: 0 }
    }

    pub fn grammar(&mut self) -> String {
        let mut text = "#![allow(free_metanotions,blind_alleys)]\n".to_owned();
        if self.chance(12) {
            text += "#![commit]\n";
        }
        if self.reads && self.chance(10) {
            text += "#![skip=\"[\\\\x20i]\"]\n";
        }
        text += &metarules::write(&self.metarules);
        for family in 0..self.families.len() {
            for _ in 0..if self.families[family].is_equation { 1 } else { self.rng.usize(1..=4) } {
                text += &self.rule(family);
            }
        }
        let other = self.rng.usize(..self.families.len());
        text + &self.entry("e0", 0) + &self.entry("e1", other)
    }

    fn chance(&mut self, percent: u32) -> bool {
        chance(&mut self.rng, percent)
    }

    fn name(&self, (meta, digits): Variable) -> String {
        format!("{}{digits}", self.metarules[meta].name)
    }

    fn fresh(&mut self, meta: usize) -> String {
        self.variables += 1;
        self.known.push((meta, self.variables));
        self.name((meta, self.variables))
    }

    /// A hypernotion for a value of `meta`. Its variables are new with a chance of `new` percent.
    fn pattern(&mut self, meta: usize, depth: u32, new: u32) -> String {
        let known: Vec<Variable> = self.known.iter().copied().filter(|it| it.0 == meta).collect();
        let this = vec![Part::Meta(meta)];
        let rule = &self.metarules[meta];
        let parts = match (self.rng.u32(..100), &rule.element) {
            (roll, _) if depth == 0 || roll < 45 => {
                if chance(&mut self.rng, new) {
                    return self.fresh(meta);
                } else if known.is_empty() {
                    return metarules::value(&mut self.rng, &self.metarules, meta, 1);
                }
                let var = *pick(&mut self.rng, &known);
                return self.name(var);
            }
            (45..70, Some(element)) => {
                let forms = [
                    &[&this, element, &this][..],
                    &[&this, element],
                    &[element, &this],
                    &[&this, &this],
                    &[element],
                ];
                pick(&mut self.rng, &forms).iter().flat_map(|&parts| parts.clone()).collect()
            }
            (roll, _) if roll >= 100 - self.disorder => {
                vec![Part::Meta(self.rng.usize(..self.metarules.len()))]
            }
            (roll, _) if roll >= 100 - 2 * self.disorder => {
                vec![Part::Meta(meta), Part::Marks(word(&mut self.rng, &self.marks, 1)), Part::Meta(0)]
            }
            _ => pick(&mut self.rng, &rule.alternatives).clone(),
        };
        let part = |part| match part {
            Part::Marks(marks) => marks,
            Part::Meta(inner) => {
                let depth = if self.chance(25) { depth - 1 } else { 0 };
                self.pattern(inner, depth, new)
            }
        };
        Vec::from_iter(parts.into_iter().map(part)).join(" ")
    }

    fn notion(&self, family: usize, slots: &[String]) -> String {
        let words = &self.families[family].words;
        slots
            .iter()
            .zip(&words[1..])
            .fold(words[0].clone(), |text, (slot, word)| format!("{text} {slot} {word}"))
    }

    /// Fills the slots that are results, or those that are not.
    fn fill(&mut self, family: usize, slots: &mut [String], results: bool, new: u32) {
        for (slot, text) in self.families[family].slots.clone().into_iter().zip(slots) {
            if slot.is_result == results {
                *text = self.pattern(slot.meta, 2, new);
            }
        }
    }

    fn rule(&mut self, family: usize) -> String {
        self.known.clear();
        self.variables = 0;
        let Family { slots: kinds, has_terminals, is_equation, .. } = self.families[family].clone();
        if is_equation {
            let part = self.fresh(kinds[0].meta);
            let whole = if self.chance(30) {
                format!("{} {part} {}", self.fresh(kinds[0].meta), self.fresh(kinds[0].meta))
            } else {
                part.clone()
            };
            return format!("{} : .\n", self.notion(family, &[whole, part]));
        }
        let mut slots = vec![String::new(); kinds.len()];
        self.fill(family, &mut slots, false, 80);
        let given = self.known.clone();
        let test = self.chance(12).then(|| self.call(family, 0));
        let first = self.members(family);
        self.fill(family, &mut slots, true, 4);
        let mut body = first.join(" , ");
        if test.is_some() || self.chance(25) {
            self.known = given;
            let shared = &first[..if self.chance(40) { first.len().min(1) } else { 0 }];
            let second = [shared, &self.members(family)].concat().join(" , ");
            body = match test {
                Some(test) => format!("{test} , {body} ; not [ {test} ] , {second}"),
                None => format!("{body} ; {second}"),
            };
        }
        let attributes = [
            ("#[commit] ", 14),
            ("#[memo] ", 8),
            ("#[token] ", if self.reads && has_terminals { 20 } else { 1 }),
        ];
        let attributes: String =
            attributes.into_iter().filter(|it| self.chance(it.1)).map(|it| it.0).collect();
        format!("{attributes}{} : {body} .\n", self.notion(family, &slots))
    }

    fn members(&mut self, family: usize) -> Vec<String> {
        let has_terminals = self.families[family].has_terminals;
        let counts: &[usize] = if has_terminals { &[0, 1, 1, 2, 2, 2, 3, 3] } else { &[0, 0, 0, 1, 1, 2, 2] };
        let count = *pick(&mut self.rng, counts);
        let mut members = Vec::from_iter((0..count).map(|_| self.member(family, has_terminals)));
        if self.chance(8) {
            members.insert(self.rng.usize(..=count), "!".to_owned());
        }
        members
    }

    fn member(&mut self, family: usize, has_terminals: bool) -> String {
        match self.rng.u32(..100) {
            roll @ 0..12 => {
                let outside = self.known.clone();
                let inner = Vec::from_iter(
                    (0..self.rng.usize(1..=2)).map(|_| self.member(family, has_terminals || roll < 3)),
                );
                self.known = outside;
                format!("{} [ {} ]", if roll < 3 { "error" } else { "not" }, inner.join(" , "))
            }
            12..22 if has_terminals => {
                let meta = self.rng.usize(..self.metarules.len());
                let new = if self.reads { 60 } else { 15 };
                format!("{} symbol", self.pattern(meta, 0, new))
            }
            22..62 if has_terminals => {
                format!("{:?}", pick(&mut self.rng, &["a", "a", "a", "b", "b", "b", "i", "ab", "ba", ""]))
            }
            _ => self.call(family, 90),
        }
    }

    /// Mostly of a later family, so that most runs end. `new` is the chance of unknowns in its results.
    fn call(&mut self, asker: usize, new: u32) -> String {
        let family = match self.rng.u32(..100) {
            0..5 => self.rng.usize(..self.families.len()),
            roll if roll < 35 || asker + 1 == self.families.len() => asker,
            _ => self.rng.usize(asker + 1..self.families.len()),
        };
        let kinds = self.families[family].slots.clone();
        let mut slots = vec![String::new(); kinds.len()];
        for results in [false, true] {
            for (slot, text) in kinds.iter().zip(&mut slots).filter(|(slot, _)| slot.is_result == results) {
                let depth = if family == asker && !results || self.chance(50) { 0 } else { 2 };
                *text = self.pattern(slot.meta, depth, if results { new } else { new / 20 });
            }
        }
        self.notion(family, &slots)
    }

    fn entry(&mut self, name: &str, family: usize) -> String {
        self.known.clear();
        self.variables = 0;
        let kinds = self.families[family].slots.clone();
        let mut slots = vec![String::new(); kinds.len()];
        let mut given = Vec::new();
        for (slot, text) in kinds.iter().zip(&mut slots) {
            let before = self.known.len();
            let depth = if self.chance(75) { 0 } else { 1 };
            *text = self.pattern(slot.meta, depth, 95);
            if !slot.is_result || self.chance(15) {
                given.extend_from_slice(&self.known[before..]);
            }
        }
        let mut parameters: Vec<_> = given.iter().map(|&var| self.name(var)).collect();
        let mut body = self.notion(family, &slots);
        let reads = self.reads && (self.families[family].has_terminals || self.chance(20));
        if reads {
            body += " <- text";
            parameters.push("text".to_owned());
        }
        let goes_on = self.chance(20);
        if goes_on {
            body += &format!(" , {}", self.member(family, true));
        }
        let found =
            Vec::from_iter(self.known.iter().filter(|var| !given.contains(var)).map(|&var| self.name(var)));
        let writes = goes_on || !reads && self.families[family].has_terminals;
        let result = match &found[..] {
            _ if writes && (found.is_empty() || self.chance(60)) => "->String".to_owned(),
            [] => String::new(),
            [one] => format!("->{one}"),
            several => format!("->({})", several.join(",")),
        };
        format!("pub fn {name}({}){result} : {body} .\n", parameters.join(","))
    }
}
