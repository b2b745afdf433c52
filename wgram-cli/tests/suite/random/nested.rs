//! Large random grammars, like the definition of a language: many metanotions that nest, and rules that walk them.
//!
//! Each tree has a rule for each of its alternatives in each walk, so most runs get far. The words are few, and
//! some are parts of others, so the proof that a notion has one reading sometimes holds and sometimes must not.

use std::fmt::Write;

use fastrand::Rng;

use super::metarules::{chance, pick};

const WORDS: [&str; 28] = [
    "add", "call", "do", "done", "else", "end", "get", "if", "in", "is", "let", "list", "neg", "nil", "no",
    "note", "of", "on", "one", "or", "pair", "put", "set", "able", "table", "tab", "to", "top",
];
const LEAVES: &str = "N :: ; N i .\nL :: a ; b ; i .\nW :: L ; W L .\n";
const LEAF_RULES: &str = r##"
N shown : N bars , "." .
bars : .
N i bars : "|" , N bars .
#[token] W name : "$" , W letters .
L letters : L symbol .
W L letters : W letters , L symbol .
"##;

#[derive(Clone)]
enum Part {
    Word(&'static str),
    Tally,
    Name,
    /// An index into the metarules.
    Meta(usize),
}

/// The first alternative names only earlier metarules.
struct Metarule {
    alternatives: Vec<Vec<Part>>,
    is_list: bool,
}

struct Writer<'r> {
    rng: &'r mut Rng,
    metarules: Vec<Metarule>,
    /// In percent, how often a bracket or a word that keeps notions apart is left out.
    carelessness: u32,
    unused_words: Vec<&'static str>,
}

pub fn grammar(rng: &mut Rng) -> String {
    let count = rng.usize(5..=14);
    let carelessness = *pick(rng, &[0, 0, 5, 25]);
    let mut writer = Writer { rng, metarules: Vec::new(), carelessness, unused_words: Vec::new() };
    for own in 0..count {
        let metarule = writer.metarule(own, count);
        writer.metarules.push(metarule);
    }
    writer.text()
}

fn name(meta: usize) -> String {
    format!("T{}", char::from(b'A' + meta as u8))
}

/// A word for the metanotion, with which its rules are told from those of the others.
fn label(meta: usize) -> String {
    format!("x{}", char::from(b'a' + meta as u8))
}

/// The parts, with variables that are numbered from `first`.
fn spell(parts: &[Part], first: usize) -> Vec<String> {
    let part = |(part, number): (&Part, usize)| match *part {
        Part::Word(word) => word.to_owned(),
        Part::Tally => format!("N{number}"),
        Part::Name => format!("W{number}"),
        Part::Meta(meta) => format!("{}{number}", name(meta)),
    };
    parts.iter().zip(first..).map(part).collect()
}

impl Writer<'_> {
    fn word(&mut self) -> Part {
        if self.unused_words.is_empty() {
            self.unused_words = WORDS.to_vec();
        }
        Part::Word(self.unused_words.swap_remove(self.rng.usize(..self.unused_words.len())))
    }

    fn metarule(&mut self, own: usize, count: usize) -> Metarule {
        let trees = Vec::from_iter((0..own).filter(|&meta| !self.metarules[meta].is_list));
        let roll = if own == 0 { 99 } else { self.rng.u32(..100) };
        let alternatives = match roll {
            0..25 => {
                let mut more = vec![Part::Meta(*pick(self.rng, &trees))];
                if chance(self.rng, 40) {
                    more.insert(0, self.word());
                }
                more.insert(*pick(self.rng, &[0, more.len()]), Part::Meta(own));
                vec![Vec::new(), more]
            }
            // A subset of another, and a superset.
            25..35 => {
                let all = &self.metarules[*pick(self.rng, &trees)].alternatives;
                all[..self.rng.usize(1..=all.len())].to_vec()
            }
            35..45 => vec![vec![Part::Meta(*pick(self.rng, &trees))], self.node(count)],
            _ => {
                let first = self.node(own);
                [first].into_iter().chain((0..self.rng.usize(1..=3)).map(|_| self.node(count))).collect()
            }
        };
        Metarule { alternatives, is_list: roll < 25 }
    }

    /// An alternative that names only the first `count` metarules.
    fn node(&mut self, count: usize) -> Vec<Part> {
        let mut parts = vec![self.word()];
        for _ in 0..*pick(self.rng, &[0, 1, 1, 2, 2, 3]) {
            let field = match self.rng.u32(..100) {
                roll if roll < 70 && count > 0 => Part::Meta(self.rng.usize(..count)),
                roll if roll % 2 == 0 => Part::Tally,
                _ => Part::Name,
            };
            let is_tree =
                matches!(field, Part::Meta(it) if self.metarules.get(it).is_some_and(|it| !it.is_list));
            if is_tree || chance(self.rng, self.carelessness) {
                parts.push(field);
            } else {
                parts.extend([Part::Word("("), field, Part::Word(")")]);
            }
        }
        parts
    }

    fn text(&mut self) -> String {
        let mut text = format!("#![allow(free_metanotions,blind_alleys)]\n{LEAVES}");
        if chance(self.rng, 30) {
            text.insert_str(0, "#![commit]\n");
        }
        for (meta, metarule) in self.metarules.iter().enumerate() {
            let bare =
                |parts: &Vec<Part>| spell(parts, 1).join(" ").replace(|it: char| it.is_ascii_digit(), "");
            let alternatives = Vec::from_iter(metarule.alternatives.iter().map(bare));
            writeln!(text, "{} :: {} .", name(meta), alternatives.join(" ; ")).unwrap();
        }
        let root = self.metarules.len() - 1;
        let tree = name(root);
        let kind = label(root);
        let entries = match self.rng.u32(..3) {
            0 => {
                text += &self.walk(Self::showing);
                text += LEAF_RULES;
                format!(
                    "pub fn e0({tree})->String : {kind} {tree} shown .\n\
                     pub fn e1(text)->{tree} : {kind} {tree} shown <- text ."
                )
            }
            1 => {
                text += &self.walk(Self::changing);
                format!(
                    "pub fn e0({tree})->{tree}1 : {kind} {tree} gives {tree}1 .\n\
                     pub fn e1({tree})->{tree}2 : {kind} {tree} gives {tree}1 , {kind} {tree}1 gives {tree}2 ."
                )
            }
            _ => {
                text += &self.walk(Self::counting);
                format!("pub fn e0({tree},N)->N1 : {kind} {tree} from N makes N1 .")
            }
        };
        format!("{text}{entries}\n")
    }

    /// A rule for each alternative of each metarule. A few are for two levels at once, and overlap the others.
    fn walk(&mut self, rule: fn(&mut Self, usize, &[Part]) -> String) -> String {
        let mut text = String::new();
        for meta in 0..self.metarules.len() {
            for parts in self.metarules[meta].alternatives.clone() {
                let at = self.rng.usize(..=parts.len());
                if let Some(&Part::Meta(inner)) = parts.get(at).filter(|_| chance(self.rng, 35)) {
                    let inner = pick(self.rng, &self.metarules[inner].alternatives);
                    let deeper = [&parts[..at], inner, &parts[at + 1..]].concat();
                    text += *pick(self.rng, &["", "#[commit] "]);
                    text += &rule(self, meta, &deeper);
                }
                if !chance(self.rng, 2) {
                    text += &rule(self, meta, &parts);
                }
            }
        }
        text
    }

    fn showing(&mut self, meta: usize, parts: &[Part]) -> String {
        let items = spell(parts, 1);
        let members = parts.iter().zip(&items).map(|(part, item)| match *part {
            Part::Word(word) => format!("{word:?}"),
            Part::Tally => format!("{item} shown"),
            Part::Name => format!("{item} name"),
            Part::Meta(inner) => format!("{} {item} shown", label(inner)),
        });
        format!("{} {} shown : {} .\n", label(meta), items.join(" "), Vec::from_iter(members).join(" , "))
    }

    fn changing(&mut self, meta: usize, parts: &[Part]) -> String {
        let before = spell(parts, 1);
        let mut after = spell(parts, 21);
        let mut members = Vec::new();
        for ((part, old), new) in parts.iter().zip(&before).zip(&mut after) {
            match *part {
                Part::Meta(inner) if chance(self.rng, 85) => {
                    members.push(format!("{} {old} gives {new}", label(inner)));
                }
                Part::Tally => *new = format!("{old} i"),
                Part::Name => *new = format!("{} {old}", pick(self.rng, &["a", "", old])),
                Part::Meta(_) | Part::Word(_) => new.clone_from(old),
            }
        }
        // The result may be just a part, which may well be no value of the metanotion.
        if !after.is_empty() && chance(self.rng, 6) {
            after = vec![pick(self.rng, &after).clone()];
        }
        format!(
            "{} {} gives {} : {} .\n",
            label(meta),
            before.join(" "),
            after.join(" "),
            members.join(" , ")
        )
    }

    fn counting(&mut self, meta: usize, parts: &[Part]) -> String {
        let items = spell(parts, 1);
        let mut count = "N".to_owned();
        let mut members = Vec::new();
        for ((part, item), number) in parts.iter().zip(&items).zip(21..) {
            match *part {
                Part::Meta(inner) => {
                    members.push(format!("{} {item} from {count} makes N{number}", label(inner)));
                    count = format!("N{number}");
                }
                Part::Tally => count = format!("{count} {item}"),
                Part::Name | Part::Word(_) => {}
            }
        }
        format!("{} {} from N makes {count} i : {} .\n", label(meta), items.join(" "), members.join(" , "))
    }
}
