//! The language of `stack.wg`.

use super::{Op, Result, Scanner, Write};

/// A jump holds the index of its name while parsing, and of a word afterwards.
#[derive(Clone, Copy)]
enum Word {
    Push(u64),
    Binary(Op),
    Dup,
    Drop,
    Swap,
    Over,
    Print,
    Jump(usize),
    Unless(usize),
}

const SIMPLE: [(&str, Word); 8] = [
    ("+", Word::Binary(Op::Plus)),
    ("-", Word::Binary(Op::Minus)),
    ("<", Word::Binary(Op::Below)),
    ("DUP", Word::Dup),
    ("DROP", Word::Drop),
    ("SWAP", Word::Swap),
    ("OVER", Word::Over),
    (".", Word::Print),
];

fn program(source: &str) -> Result<Vec<Word>> {
    let mut s = Scanner::new(source);
    let (mut words, mut targets, mut marks) = (Vec::new(), Vec::new(), Vec::new());
    let jumps = [("JUMP", Word::Jump as fn(usize) -> Word), ("UNLESS", Word::Unless)];
    while !s.at_end() {
        if s.at_number() {
            words.push(Word::Push(s.number()?));
        } else if let Some((_, word)) = SIMPLE.iter().find(|(token, _)| s.eat(token)) {
            words.push(*word);
        } else if let Some((_, jump)) = jumps.iter().find(|(token, _)| s.eat(token)) {
            words.push(jump(targets.len()));
            targets.push(s.name()?);
        } else {
            marks.push((s.name()?, words.len()));
            s.expect(":")?;
        }
    }
    for word in &mut words {
        if let Word::Jump(target) | Word::Unless(target) = word {
            *target = marks.iter().find(|mark| mark.0 == targets[*target]).ok_or("undefined mark")?.1;
        }
    }
    Ok(words)
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let (program, mut stack, mut next) = (program(source)?, Vec::new(), 0);
    while let Some(&word) = program.get(next) {
        next += 1;
        match (word, &mut stack[..]) {
            (Word::Push(value), _) | (Word::Dup, &mut [.., value]) | (Word::Over, &mut [.., value, _]) => {
                stack.push(value)
            }
            (Word::Swap, [.., under, top]) => std::mem::swap(under, top),
            (Word::Jump(target), _) => next = target,
            (Word::Binary(op), [.., left, right]) => {
                *left = op.apply(*left, *right);
                stack.pop();
            }
            (Word::Drop | Word::Print | Word::Unless(_), &mut [.., top]) => {
                stack.pop();
                match word {
                    Word::Print => writeln!(out, "{top}")?,
                    Word::Unless(target) if top == 0 => next = target,
                    _ => {}
                }
            }
            _ => return Err("the stack is too short".into()),
        }
    }
    Ok(())
}
