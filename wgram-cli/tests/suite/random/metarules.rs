//! Random metarules over the marks `a`, `b` and `i`.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Part {
    Marks(String),
    /// An index into the metarules.
    Meta(usize),
}

/// Classes and ranges of many sizes, with `a` in each. Most have too many values to be tried one by one.
const CLASSES: [&str; 7] = [
    r#"chars ["[ai]"]"#,
    r#"chars ["[a-cé]"]"#,
    r#"chars ["[^b\\s]"]"#,
    r#"chars ["\\p{Ll}"]"#,
    r#"chars ["[a\\p{Han}]"]"#,
    r"a ; ... ; '\u{5fff}'",
    r"ii ; a ; 'à' ; ... ; '\u{10ffff}'",
];

pub struct Metarule {
    pub name: char,
    /// The first never recurses.
    pub alternatives: Vec<Vec<Part>>,
    /// What it repeats, if it is a tally or a list.
    pub element: Option<Vec<Part>>,
    /// How it is written, if it is a class. Its alternatives are then only a sample of its values.
    pub class: Option<&'static str>,
}

pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

pub fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

pub fn word(rng: &mut Rng, marks: &[char], most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| *pick(rng, marks)).collect()
}

/// Each metarule uses only itself and those before it, but for a nested one, which may use the next.
pub fn metarules(rng: &mut Rng, marks: &[char]) -> Vec<Metarule> {
    let count = rng.usize(2..=4);
    let mut rules = Vec::new();
    for (own, name) in "PQRS".chars().enumerate().take(count) {
        let text = |text: &str| Part::Marks(text.to_owned());
        let some = |rng: &mut Rng, most| Part::Marks(word(rng, marks, most));
        let earlier = |rng: &mut Rng| if own == 0 { some(rng, 2) } else { Part::Meta(rng.usize(..own)) };
        if own < 2 && chance(rng, 10) {
            let class = Some(*pick(rng, &CLASSES));
            rules.push(Metarule { name, alternatives: vec![vec![text("a")]; 2], element: None, class });
            continue;
        }
        let this = Part::Meta(own);
        let mut element = None;
        let alternatives = match rng.u32(..if own == 0 { 5 } else { 14 }) {
            0..=1 => {
                element = Some(vec![text(["i", "i", "i", "i", "a", "ii"][rng.usize(..6)])]);
                Vec::new()
            }
            2..=3 => {
                let value = |rng: &mut Rng| if chance(rng, 8) { Vec::new() } else { vec![some(rng, 2)] };
                if chance(rng, 40) {
                    marks.iter().map(|it| vec![text(&it.to_string())]).collect()
                } else {
                    (0..rng.usize(2..=3)).map(|_| value(rng)).collect()
                }
            }
            4 => {
                let any = marks.iter().map(|it| vec![text(&it.to_string()), this.clone()]);
                [Vec::new()].into_iter().chain(any).collect()
            }
            5..=7 => {
                let parts = [
                    vec![some(rng, 1), earlier(rng)],
                    vec![earlier(rng)],
                    vec![text("a"), earlier(rng), some(rng, 1), earlier(rng)],
                ];
                element = Some(pick(rng, &parts).clone());
                Vec::new()
            }
            8..=9 => {
                let inner =
                    if own + 1 < count && chance(rng, 30) { Part::Meta(own + 1) } else { this.clone() };
                let nested = [
                    vec![text("a"), this.clone(), inner.clone()],
                    vec![text("a"), inner.clone(), some(rng, 1)],
                    vec![text("aa"), this, text("ai"), inner, some(rng, 2)],
                ];
                vec![
                    if chance(rng, 50) { vec![text("i")] } else { vec![text("i"), earlier(rng)] },
                    pick(rng, &nested).clone(),
                ]
            }
            _ => {
                let part = |rng: &mut Rng| {
                    if chance(rng, 50) { some(rng, 2) } else { Part::Meta(rng.usize(..=own)) }
                };
                let others = Vec::from_iter(
                    (0..rng.usize(1..=2)).map(|_| (0..rng.usize(..=3)).map(|_| part(rng)).collect()),
                );
                [vec![vec![earlier(rng)]], others].concat()
            }
        };
        let alternatives = element.as_ref().map_or(alternatives, |element: &Vec<Part>| {
            let mut more = [vec![Part::Meta(own)], element.clone()];
            rng.shuffle(&mut more);
            vec![if chance(rng, 75) { Vec::new() } else { element.clone() }, more.concat()]
        });
        rules.push(Metarule { name, alternatives, element, class: None });
    }
    rules
}

pub fn write(rules: &[Metarule]) -> String {
    let part = |part: &Part| match part {
        Part::Marks(marks) => format!(" {marks}"),
        Part::Meta(meta) => format!(" {}", rules[*meta].name),
    };
    let rule = |rule: &Metarule| {
        let alternatives: Vec<String> =
            rule.alternatives.iter().map(|it| it.iter().map(part).collect()).collect();
        match rule.class {
            Some(class) => format!("{} :: {class} .\n", rule.name),
            None => format!("{} ::{} .\n", rule.name, alternatives.join(" ;")),
        }
    };
    rules.iter().map(rule).collect()
}

/// A value of `meta`, about `depth` levels deep at most.
pub fn value(rng: &mut Rng, rules: &[Metarule], meta: usize, depth: u32) -> String {
    let alternatives = &rules[meta].alternatives;
    let alternative = if depth == 0 {
        &alternatives[0]
    } else {
        &alternatives[rng.usize(..alternatives.len()).max(rng.usize(..2))]
    };
    let part = |part: &Part| match part {
        Part::Marks(marks) => marks.clone(),
        Part::Meta(inner) => value(rng, rules, *inner, depth.saturating_sub(1)),
    };
    alternative.iter().map(part).collect()
}
