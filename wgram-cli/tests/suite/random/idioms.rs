//! Random grammars in the idioms of real definitions, which chance alone would seldom write. Most of the
//! optimisations are made for these, so each is varied and then damaged, to come close to where one is wrong.
//!
//! In a template `{x|y}` is either, `$1` to `$9` are words, and a rule that begins with `?` may be left out.
//! A metarule's first alternative does not recurse, and an entry reads in its first member.

use fastrand::Rng;

use super::metarules::{chance, pick, word};

const TEMPLATES: [&str; 10] =
    [STORE, MACHINE, SCOPES, CLOSURES, NAMES, JUMPS, LISTS, TALLIES, PHRASES, PHRASES];

const STORE: &str = r#"
N :: ; {N i|i N} .
K :: {a ; aa ; ai|a ; K a|; K a}  .
M :: ; {M $1 K $2 N|$1 K $2 N M} .
C :: $3 K ; $4 K ; $5 K .
S :: ; {S C|C S} .
$6 $7 M : {|$9 M} .
$6 $3 K S $7 M1 $1 K $2 N M2 : $8 N , $6 S $7 M1 $1 K $2 N M2 .
$6 $4 K S $7 M1 $1 K $2 N M2 : $6 S $7 {M1 $1 K $2 N i M2|M1 M2|M2 $1 K $2 M1|$1 K $2 N N M1 M2} .
?$6 $5 K S $7 M : $3 K $7 M , "a" , $6 S $7 M ; not [ $3 K $7 M ] , $6 S $7 {M $1 K $2 i|$1 K $2 M} .
?$6 $5 K S $7 M : $4 K $7 M $2 N , $8 N , $6 S $7 M .
?$6 C S $7 M : {"b"|error [ "a" ]|} , $6 S $7 M .
$3 K $7 {M1 $1 K $2 N M2|M1 $1 K $2 N i M2|M1 $1 K $2 N M2 $1 K $2 N1 M3} : .
$4 K $7 M1 $1 K $2 N M2 $2 N : .
$5 K $2 K1 $7 M1 $1 K $2 {|N i|N} M2 : "a" .
$5 K $2 K1 $7 M1 $1 {K|K1|K1} $2 {|N i|N i} M2 : "b" .
$8 : "b" .
$8 N i : "i" , $8 N .
$9 : .
$9 {$1 K $2 N M|M $1 K $2 N} : $8 N , $9 M .
pub fn e0(S,M)->String : $6 S $7 M .
pub fn e1(K,K1,M)->(N,N1) : $4 K $7 M $2 N , $4 K1 $7 M $2 N1 .
pub fn e2(N,M)->K : $4 K $7 M $2 N .
pub fn e3(K,K1,M)->String : $5 K $2 K1 $7 M .
"#;

const MACHINE: &str = r#"
N :: ; N i .
K :: a ; aa ; ai .
M :: ; $1 K $2 N M .
E :: $3 N $2 ; $4 K $2 ; $5 E E .
C :: $6 E ; $7 K E ; $8 E S $9 .
S :: ; C S .
T :: ; $2 N T .
$9 $3 N $2 $1 M $9 N : {||"i"} .
$9 $4 K $2 $1 M $9 N : {not [ $8 K $8 M $8 N1 ] , error [ "a" ]|not [ $8 K $8 M $8 N1 ] , ! , error [ "a" ]} ; {|! ,} $8 K $8 M $8 N .
$9 $5 E1 E2 $1 M $9 {N1 N2|N1 N2|N1} : $9 E1 $1 M $9 N1 , $9 E2 $1 M $9 N2 .
?$9 $5 E1 E2 $1 M $9 N : $9 E2 $1 M $9 N i .
{#[commit]|#[commit]|} $8 K $8 M1 $1 K $2 N M2 $8 N : .
$1 $3 T $3 M : $4 T .
$1 $6 E S $3 T $3 M : $9 E $1 M $9 {N i|N N|N} , {|"a" ,} ! , $1 S $3 {$2 N T|$2 N $2 N T|T $2 N} $3 M .
$1 $6 E S $3 {$2 N1 $2 N2 T|$2 N1 T|T} $3 M : "b" , $1 S $3 {T|$2 T|T T} $3 M .
$1 $7 K E S $3 T $3 M1 $1 K $2 N1 M2 : $9 E $1 M1 M2 $9 N , {|! ,} $1 S $3 T $3 M1 $1 {K|K|a} $2 N M2 .
$1 $7 K E S $3 T $3 M : $1 S $3 T $3 $1 K $2 i M .
$1 $8 E S1 $9 S $3 T $3 M : $9 E $1 M $9 N i , {|$1 S1 $3 T $3 M ,} ! , $1 S1 S $3 T $3 M ; $1 S $3 T $3 M .
$4 : .
$4 $2 N T : "i" , $4 T .
$7 $7 S $7 T : $4 T .
$7 N i $7 $7 T : {|"b"} .
$7 N i $7 $8 E S1 $9 S $7 T : $7 N $7 {S1 $8 E S1 $9 S|S1 $8 E S1 $9 S|S1 S1 S|S1 $6 E $8 E $9 S} $7 {T|$2 N T} .
$7 N i $7 C S $7 T : "a" , $7 N $7 S $7 T .
pub fn e0(S,M)->String : $1 S $3 $3 M {|, "b"} .
pub fn e2(N,S)->String : $7 N iiii $7 S $7 .
pub fn e1(E,M)->N : $9 E $1 M $9 N .
"#;

const SCOPES: &str = r#"
N :: ; N i .
K :: {a ; aa ; ai|a ; K a} .
M :: ; $1 K $2 N M .
E :: $3 N $2 ; $4 K $2 ; $5 E E ; $6 K E E .
$9 $3 N $2 $7 M $8 N : .
{#[commit]|#[commit]|} $9 $4 K $2 $7 M1 $1 K $2 {N|N|N i} M2 $8 N : {||"a"} .
?$9 $4 K $2 $7 M $8 : {"b"|error [ "a" ]} .
$9 $5 E1 E2 $7 M $8 N1 N2 : $9 E1 $7 M $8 N1 , $9 E2 $7 {M|$1 a $2 N1 M} $8 N2 .
$9 $6 K E1 E2 $7 M $8 N : $9 E1 $7 M $8 N1 , $2 K $2 N1 $2 E2 $7 M $8 N .
$2 K $2 {N1|N1|N1 i} $2 E $7 M $8 N : $9 E $7 {$1 K $2 N1 M|$1 K $2 N1 $1 aa $2 M} $8 N .
?$2 K $2 N1 $2 E $7 M1 $1 K $2 N2 M2 $8 N : $9 E $7 {$1 a $2 N2 M1 $1 K $2 N2 M2|M1 $1 K $2 N2 M2 $1 a $2 N1|$1 a $2 M1 $1 K $2 N1 M2} $8 N .
$1 $7 E $7 M $8 N : $9 E $7 M $8 N .
$1 N1 i $7 E $7 M $8 N : $1 N1 $7 E $7 $1 aa $2 N1 $1 {a|aa} $2 M $8 N .
pub fn e0(E,M)->N : $9 E $7 M $8 N .
pub fn e1(N1,E,M)->N : $1 N1 iiiiiii $7 E $7 M $8 N .
"#;

const CLOSURES: &str = r#"
N :: ; N i .
K :: a ; aa ; ai .
R :: $3 N $2 ; $6 K $4 N $2 ; $7 K $4 N $2 .
M :: ; $1 K R M .
E :: $4 K $2 ; $3 N $2 ; $6 K $4 N $2 ; $5 E E ; $8 E E .
{#[commit]|#[commit]|} $9 $4 K $2 $7 M1 $1 K R M2 $8 R : {||"a"} .
?$9 $4 K $2 $7 M $8 $6 K $4 $2 : {"b"|error [ "a" ]|} .
$9 $3 N $2 $7 M $8 $3 N $2 : .
$9 $6 K $4 N $2 $7 M $8 {$6|$6|$7} K $4 N i $2 : .
$9 $5 E1 E2 $7 M $8 R : $9 E1 $7 M $8 $6 K $4 N $2 , {|! ,|$9 E2 $7 M $8 R1 ,} $9 E2 $7 $1 K {$6|$6|$6|$7} K $4 N $2 M $8 R .
$9 $8 E1 E2 $7 M $8 $3 {N1 N2|N2} $2 : $9 E1 $7 M $8 $3 N1 $2 , $9 E2 $7 M $8 $3 {N2|N2|N2 i} $2 .
?$9 $8 E1 E2 $7 M $8 R : {"i" ,|} $9 E2 $7 M $8 R .
pub fn e0(E,M)->R : $9 E $7 $1 a $3 i $2 $1 aa $6 ai $4 $2 M $8 R .
pub fn e1(E)->N : $9 E $7 $1 a $3 i $2 $1 ai $6 a $4 i $2 $8 $3 N $2 .
"#;

const NAMES: &str = r#"
N :: ; N i .
L :: a ; {i|i|'þ'} .
K :: {L|L|} ; {K L|L K} .
M :: ; $1 K $2 N M {||; $3 M} .
E :: $3 N $2 ; $4 K $2 ; $5 E E ; $6 K $2 E E {||; $7 ; $8 ; $9} .
$9 $3 N $2 $7 M $8 N : .
{#[commit]|#[commit]|} $9 $4 K $2 $7 M1 $1 K $2 {N|N|N i} M2 $8 N : .
?$9 $4 K $2 $7 M $8 N : $9 $4 {aiaaiaaia|aiaaiaa} $2 $7 $1 aiaaiaaia $2 i $1 aiaaiaa $2 $8 N .
?$9 {$7|$8|$9} $7 M $8 : .
$9 $5 E1 E2 $7 M $8 N1 N2 : $9 E1 $7 M $8 N1 , $9 E2 $7 {M|$1 aiaaiaaia $2 N1 M} $8 N2 .
$9 $6 K $2 E1 E2 $7 M $8 N : $9 E1 $7 M $8 N1 , {$9 $5 $4 K aiaaiaa $2 E2 $7 $1 K aiaaiaa $2 N1 M|$9 E2 $7 $1 K $2 N1 M} $8 N .
S :: ; $1 K $2 N S ; $3 S .
{#[commit]|#[commit]|} $4 K $7 $1 K $2 N S $8 N : .
$4 K $7 $1 K1 $2 N1 S $8 N : $4 K $7 S $8 N .
$4 K $7 $3 S $8 N : $4 K $7 S $8 N .
$5 K $7 S $8 N1 N2 : $4 K $7 $3 S $8 N1 , $4 {K|K a} $7 $1 K a $2 i $3 S $8 N2 .
pub fn e0(E,M)->N : $9 E $7 $1 a $2 i $1 aiaaiaaia $2 ii M $8 N .
pub fn e1(K,S)->N : $5 K $7 {S|$1 i $2 $1 K $2 ii S} $8 N .
"#;

const JUMPS: &str = r#"
N :: ; N i .
K :: {; K i|i ; K ii|a ; K a} .
C :: $1 K $2 ; $3 K $2 ; $4 ; $5 .
S :: ; {C S|S C} .
T :: ; $2 N T .
Q :: $6 N $7 T $6 {|||; $6 $6} .
$8 N $8 $8 S $8 Q $9 Q : .
$8 N i $8 $3 K $2 S1 $8 S2 $1 K $2 S3 $8 Q $9 Q1 : {|"a" ,|! ,} $8 N $8 S3 $8 S2 $1 K $2 S3 $8 Q $9 Q1 .
$8 N $8 C S1 $8 S $8 Q $9 {Q2|Q2|Q1} : $7 C $8 Q $9 Q1 , {|! ,|not [ $7 $5 $8 Q1 $9 Q ] ,} $8 N $8 S1 $8 S $8 Q1 $9 Q2 .
$7 $4 $8 $6 N $7 T $6 $9 $6 {N i $7 $2 N T|N i $7 T|$7 $2 N T} $6 : {|"i"} .
$7 $5 $8 $6 N $7 $2 N1 T $6 $9 $6 {N N1|N1} $7 T $6 : .
?$7 $5 $8 Q $9 Q : {"b"|error [ "a" ]|} .
?$7 C $8 Q $9 {Q|Q|$6 i $7 $6} : .
pub fn e0(N,S,Q)->Q1 : $8 N iii $8 S $8 S $8 Q $9 Q1 .
pub fn e1(N,S)->{N1|T} : $8 N ii $8 S $8 S $8 $6 $7 $6 $9 $6 N1 $7 T $6 .
pub fn e2(C,Q)->Q1 : $7 C $8 Q $9 Q1 , $7 C $8 Q1 $9 {Q|Q1|Q2} .
"#;

const LISTS: &str = r#"
N :: ; N i .
E :: {a ; i|a N|a ; aa L ai|ai ; ia ; aa} .
L :: ; {L E|E L} .
$1 $2 : .
$1 {E L1|L1 E} $2 {L2 E|E L2|E L2 E} : $1 L1 $2 L2 .
$3 $4 : .
$3 E L1 $4 L2 : $5 E $6 L1 , $3 L1 $4 L2 ; not [ $5 E $6 L1 ] , $3 L1 $4 L3 , $7 E L3 $8 L2 .
$5 E $6 {L1 E L2|E L1|L1 E|L1 E L2 E L3} : {|| $9 E} .
?$5 E $6 E1 L : $5 E $6 L .
$7 L $8 L : .
$9 E : {|not [ $7 E $8 a ]|$1 E $2 L} .
pub fn e0(L)->L2 : $1 L $2 L1 , $3 {L1|L L1|L1 L1} $4 L2 .
pub fn e1(L)->(L1,L2) : $7 L $8 {L1 L2|L1 E L2|L1 L2 L1|L1 E L2 E L3} .
pub fn e2(L,L1)->E : $7 L $8 L2 E L3 , {$5 E $6 L1|not [ $5 E $6 L1 ]} .
"#;

const TALLIES: &str = r#"
N :: ; {N i|i N} .
P :: i ; P {i|ii} .
D :: ; i ; ii .
V :: {a ; P|; V ii|N a N} .
$1 {N N N D|N N D|N1 N N1|N P|P P D|N i N i} $2 {N|D|P|N i} : {|$3 N|not [ $3 N ]} .
?$1 {N ii|N|iii N|P} $2 {N1 i|N1 N1|N1 D} : $1 {N|N|D} $2 N1 .
$3 {|i|D|N N|V} : .
?$3 N {ii|iii|P} : $3 N .
$4 {N1 N2 $5 N2|N1 $5 N1 N2 i|N1 N2 $5 N2 N2|V $5 N2|N1 P $5 N2 P} $6 {N2|N1|N1 N2} : {|$3 N2} .
?$4 N1 $5 N2 $6 {|V|N1 i} : {|$3 N1|$4 N2 $5 N1 $6} .
$7 D : {D symbol|"a"} .
$7 N i N i N i D : $7 N i , $7 D .
$8 N1 $5 N2 : $9 N1 $5 N2 , {|! ,} $7 N1 ; {|||$3 N2 ,|"b" ,} $7 N2 .
$9 {N|N i|N1 N} $5 N : .
$9 {|i} $5 {|N|N i} : .
pub fn e0(N)->{N1|P|V} : $1 {N|N i|N N} $2 {N1|N1 i|P|V|N1 N1|N1 P} .
pub fn e1(N1,N2)->N : $4 N1 $5 {N2|N2 i|N2 N1} $6 {N|N|N D} .
pub fn e2(text)->N : $7 N <- text .
pub fn e3(N)->String : $7 N .
pub fn e4(N1,N2)->String : $8 N1 $5 N2 .
"#;

const PHRASES: &str = r#"
L :: {a ; b|a ; i|a ; b|'é' ; a ; 'c' ; ... ; 'ǿ'|chars ["[^i\\s]"]|a ; 'c' ; ... ; '𐐀'} .
W :: L ; {W L|L W} .
T :: i W $1 ; a T T $1 .
{#[token]|#[token]|#[token]|} W $2 : W $3 {||, not [ "b" ]|, "i"} .
L $3 : {L symbol|L symbol|L symbol , ""|L symbol , not [ "i" ]} .
{W L $3 : W $3 , L symbol|W L $3 : W $3 , L symbol|L W $3 : L symbol , W $3|W1 W2 $3 : W1 $3 , W2 $3} .
i W $1 $4 : W $2 {|||, $7 W|, not [ $7 W ]} .
?T $4 : {"i"|"ii"|"ab"} , T $5 , {"i"|"b"|""} .
T $5 : T $4 .
a T1 T2 $1 $5 : {T1 $5|T1 $5|T1 $4} , {"i"|"b"|""|"ii"} , {T2 $4|T2 $4|T2 $5} .
?a T2 T1 $1 $5 : {T1 $5|T1 $4} , {"i"|"b"|"ia"} , {T2 $4|T2 $5} .
?T $5 : {T $5|T $4} , {"i"|"bb"|$6|error [ "a" ]} .
$6 : {|"i"|"i" ; |$6 , "b" ; |"i" , $6 ; "i"} .
$7 {a|W a|L W|W W} : .
pub fn e0(text)->T : T $5 <- text .
pub fn e1(text)->W : {W|W|a W|W a|W W} $2 <- text .
pub fn e2(text)->String : T $5 <- text , T $5 .
"#;

pub fn grammar(rng: &mut Rng) -> String {
    let template = *pick(rng, &TEMPLATES);
    let mut text = choose(rng, template);
    let is_tidy = chance(rng, 65);
    for (digit, name) in (1..).zip(["aaa", "aai", "aia", "aii", "iaa", "iai", "iia", "iii", "aaaa"]) {
        let word =
            if is_tidy || chance(rng, 60) { format!("b{name}b") } else { word(rng, &['a', 'b', 'i'], 3) };
        text = text.replace(&format!("${digit}"), &word);
    }
    let kept = text.lines().filter(|line| !line.is_empty() && (!line.starts_with('?') || chance(rng, 60)));
    let mut lines: Vec<String> = kept.map(|line| line.trim_start_matches('?').to_owned()).collect();
    let rules: Vec<usize> =
        (0..lines.len()).filter(|&at| lines[at].contains(" : ") && !lines[at].starts_with("pub")).collect();
    for _ in 0..rng.usize(..5) {
        let at = *pick(rng, &rules);
        match rng.u32(..11) {
            0..2 => lines.swap(at, *pick(rng, &rules)),
            2..4 if !lines[at].contains('#') => lines[at].insert_str(0, "#[commit] "),
            4 if !lines[at].contains('#') => {
                lines[at].insert_str(0, ["#[memo] ", "#[token] "][rng.usize(..2)])
            }
            5 if !lines[at].contains('!') => lines[at] = with_commit(rng, &lines[at]),
            _ => lines[at] = damage(rng, &lines[at]),
        }
    }
    let commit = if chance(rng, 20) { "#![commit]\n" } else { "" };
    format!("#![allow(free_metanotions,blind_alleys)]\n{commit}{}\n", lines.join("\n"))
}

fn choose(rng: &mut Rng, template: &str) -> String {
    let parts = template.split(['{', '}']).enumerate();
    parts
        .map(|(index, part)| if index % 2 == 0 { part } else { *pick(rng, &Vec::from_iter(part.split('|'))) })
        .collect()
}

/// Puts a `!` before a member, or after the last.
fn with_commit(rng: &mut Rng, rule: &str) -> String {
    let mut tokens: Vec<&str> = rule.split(' ').collect();
    let places = (0..tokens.len()).filter(|&at| [":", ",", ";", "."].contains(&tokens[at]));
    match rng.choice(Vec::from_iter(places)) {
        Some(at) if tokens[at] == "." => tokens.insert(at, ", !"),
        Some(at) => tokens.insert(at + 1, "! ,"),
        None => {}
    }
    tokens.join(" ")
}

/// Drops a token, repeats it, or puts another of the rule's in its place.
fn damage(rng: &mut Rng, rule: &str) -> String {
    let mut tokens: Vec<&str> = rule.split(' ').collect();
    let at = rng.usize(..tokens.len() - 1);
    match rng.u32(..3) {
        0 => _ = tokens.remove(at),
        1 => tokens.insert(at, tokens[at]),
        _ => tokens[at] = *pick(rng, &tokens),
    }
    tokens.join(" ")
}
