//! Random grammars over the library: choices, commits and `not` among changes to the store and effects, and Rust
//! marks in trees, lists, maps and tables.
//!
//! Each rule asks only later ones, so every run ends. An effect shows in the results, since the clock counts
//! its calls and each line of input differs. Tokens are written with blanks between them, for the shrinker.

use fastrand::Rng;

use super::metarules::{chance, pick};

const PRELUDE: &str = r#"#![allow(free_metanotions,blind_alleys)]
use std::tally .
use std::integer .
use std::real .
use std::text .
use std::io .
use std::cell [ ITEM = VALUE ] .
use std::array [ ITEM = VALUE ] .
use std::map [ ITEM = VALUE ] .
KEY :: nil ; REAL ; INTEGER ; TEXT ; CELL ; num TALLY .
VALUE :: KEY ; ARRAY ; MAP ; ( LIST ) .
LIST :: ; LIST VALUE .
( LIST1 VALUE LIST2 ) lists VALUE : .
( LIST1 KEY VALUE LIST2 ) pairs KEY and VALUE : .
VALUE equals VALUE : .
#[memo] VALUE1 contains VALUE : VALUE1 equals VALUE ; VALUE1 lists VALUE2 , VALUE2 contains VALUE .
#[memo] ( LIST VALUE ) reversed ( VALUE LIST1 ) : ( LIST ) reversed ( LIST1 ) .
( ) reversed ( ) : .
show VALUE : VALUE symbol , " " .
expose CELL ARRAY : CELL holds VALUE , show VALUE , expose ARRAY from .
expose ARRAY from TALLY : ARRAY at TALLY holds VALUE , ! , show VALUE , expose ARRAY from TALLY i ; .
( ) words : .
( LIST TEXT ) words : ( LIST ) phrase , TEXT unicode name .
VALUE phrase : VALUE words .
"#;

/// `<` is an operand, and `>` a result. They come before the name of a metanotion.
const PURE: [&str; 25] = [
    "<VALUE equals <VALUE",
    "<VALUE equals >REAL",
    "<VALUE equals >TEXT",
    "<VALUE equals >CELL",
    "( <VALUE <VALUE <VALUE ) lists >VALUE",
    "( <KEY <VALUE <KEY <VALUE ) pairs <KEY and >VALUE",
    "( <VALUE <VALUE ) contains <VALUE",
    "( <VALUE <VALUE ) reversed >VALUE",
    "real of ( 1e99 ) is >REAL",
    "real of <TALLY is >REAL",
    "<REAL over <REAL makes >REAL",
    "where <REAL <= <REAL",
    "integer of ( 36028797018963967 ) is >INTEGER",
    "integer of <TALLY is >INTEGER",
    "<INTEGER minus <INTEGER makes >INTEGER",
    "text of ( abcdef ) is >TEXT",
    "text of ( a^39 ) is >TEXT",
    "<TEXT plus <TEXT makes >TEXT",
    "<MAP with <KEY as <VALUE makes >MAP",
    "<MAP with <KEY as <VALUE makes >MAP",
    "<MAP without <KEY makes >MAP",
    "<MAP plus <MAP makes >MAP",
    "<MAP maps <KEY to >VALUE",
    "pair <TALLY of <MAP maps >KEY to >VALUE",
    "show <VALUE",
];
const STORE: [&str; 12] = [
    "new >CELL holding <VALUE",
    "<CELL holds >VALUE",
    "<CELL holds >VALUE",
    "set <CELL to <VALUE",
    "set <CELL to <VALUE",
    "new >ARRAY of <TALLY holding <VALUE",
    "<ARRAY at <TALLY holds >VALUE",
    "set <ARRAY at <TALLY to <VALUE",
    "<ARRAY gains <VALUE",
    "<ARRAY loses >VALUE",
    "size of <ARRAY is >TALLY",
    "expose <CELL <ARRAY",
];
const EFFECTS: [&str; 2] = ["clock shows >REAL", "next line is >TEXT"];

/// What each rule is given.
const PARAMETERS: [&str; 7] = ["CELL", "ARRAY", "MAP", "REAL", "INTEGER", "TEXT", "VALUE"];

pub fn grammar(rng: &mut Rng) -> String {
    let families = rng.usize(1..=4);
    // Effects are refused inside `not`, so the last families have none, and `not` asks only those.
    let with_effects = rng.usize(..=families);
    let mut writer = Writer { rng, families, with_effects, known: Vec::new(), made: 0 };
    let mut text = PRELUDE.to_owned();
    for family in 0..families {
        for _ in 0..writer.rng.usize(1..=3) {
            text += &writer.rule(family);
        }
    }
    let start = format!(
        "new CELL holding nil , new ARRAY of ii holding num TALLY , empty MAP , real of TALLY is REAL , \
         integer of TALLY is INTEGER , text of TALLY is TEXT , \
         rule {} CELL ARRAY MAP REAL INTEGER TEXT VALUE gives VALUE1 , show VALUE1 , \
         expose CELL ARRAY , clock shows REAL1 , show REAL1",
        name_of(0)
    );
    text + &format!("pub fn e0(TALLY)->String : num TALLY equals VALUE , {start} .\n")
        + &format!("pub fn e1(text,TALLY)->String : VALUE phrase <- text , {start} .\n")
}

fn name_of(family: usize) -> char {
    char::from(b'a' + family as u8)
}

struct Writer<'r> {
    rng: &'r mut Rng,
    families: usize,
    /// How many families may have effects.
    with_effects: usize,
    /// The variables that have values, in the rule that is being written.
    known: Vec<String>,
    made: usize,
}

impl Writer<'_> {
    fn rule(&mut self, family: usize) -> String {
        self.known = PARAMETERS.map(str::to_owned).into();
        self.made = 0;
        let mut members: Vec<String> = (0..self.rng.usize(..6)).map(|_| self.member(family)).collect();
        if chance(self.rng, 15) {
            members.insert(self.rng.usize(..=members.len()), "!".to_owned());
        }
        let attribute = if chance(self.rng, 20) { "#[commit] " } else { "" };
        let head =
            format!("rule {} {} gives {}", name_of(family), PARAMETERS.join(" "), self.operand("VALUE"));
        format!("{attribute}{head} : {} .\n", members.join(" , "))
    }

    fn member(&mut self, family: usize) -> String {
        match self.rng.u32(..10) {
            0 => {
                let outside = self.known.len();
                let first_without = self.with_effects.max(family + 1);
                let members = [(); 2].map(|()| self.simple_member(first_without, false));
                self.known.truncate(outside);
                format!("not [ {} ]", members.join(" , "))
            }
            _ => self.simple_member(family + 1, family < self.with_effects),
        }
    }

    fn simple_member(&mut self, first_family: usize, may_have_effects: bool) -> String {
        let template = match self.rng.u32(..10) {
            0..3 if first_family < self.families => {
                let family = name_of(self.rng.usize(first_family..self.families));
                format!("rule {family} <{} gives >VALUE", PARAMETERS.join(" <"))
            }
            3 if may_have_effects => (*pick(self.rng, &EFFECTS)).to_owned(),
            0..7 => (*pick(self.rng, &STORE)).to_owned(),
            _ => (*pick(self.rng, &PURE)).to_owned(),
        };
        self.fill(&template)
    }

    fn fill(&mut self, template: &str) -> String {
        let mut results = Vec::new();
        let mut fill = |token: &str| match token.split_at(1) {
            ("<", name) if name != "=" => self.operand(name),
            // A result that is known is compared.
            (">", name) if chance(self.rng, 8) => self.operand(name),
            (">", name) => {
                self.made += 1;
                results.push(format!("{name}{}", self.made));
                format!("{name}{}", self.made)
            }
            _ => token.to_owned(),
        };
        let tokens: Vec<String> = template.split(' ').map(&mut fill).collect();
        self.known.extend(results);
        tokens.join(" ")
    }

    /// A known hypernotion whose values are a metanotion's.
    fn operand(&mut self, name: &str) -> String {
        let names: &[&str] = match name {
            "KEY" => &["KEY", "REAL", "INTEGER", "TEXT", "CELL"],
            "VALUE" => &["VALUE", "KEY", "REAL", "INTEGER", "TEXT", "CELL", "ARRAY", "MAP"],
            _ => &[name],
        };
        let fits = |variable: &&String| names.contains(&variable.trim_end_matches(char::is_numeric));
        let fitting: Vec<&String> = self.known.iter().filter(fits).collect();
        // The latest is the likeliest to be worth seeing.
        let variable =
            if self.rng.bool() { fitting.last().copied() } else { self.rng.choice(fitting) }.cloned();
        match (name, variable) {
            ("VALUE", Some(variable)) if chance(self.rng, 15) => {
                format!("( {variable} {} )", self.operand(name))
            }
            ("VALUE" | "KEY", _) if chance(self.rng, 15) => format!("num {}", self.operand("TALLY")),
            (_, Some(variable)) => variable,
            _ => "i".repeat(self.rng.usize(..3)),
        }
    }
}
