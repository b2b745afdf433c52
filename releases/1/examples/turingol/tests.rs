//! The machine that `--machine` prints, run by a simulator, against the grammar's own run.

use std::collections::{HashMap, VecDeque};

use fastrand::Rng;

use crate::turingol;

/// Runs a printed machine, and gives the tape that it leaves. `None` if it runs on and on.
fn simulate(machine: &str, blank: &str, tape: &str) -> Option<String> {
    let mut transitions = HashMap::new();
    for line in machine.lines() {
        let [state, seen, "->", written, shift, next] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("`{line}` is not a transition");
        };
        assert!(transitions.insert((state, seen), (written, shift, next)).is_none(), "{line}");
    }
    let mut at = tape.split(' ').position(|square| square.starts_with('[')).unwrap();
    let mut squares: VecDeque<&str> = tape.split(' ').map(|square| square.trim_matches(['[', ']'])).collect();
    let mut state = "q0";
    for _ in 0..2000 {
        let Some(&(written, shift, next)) = transitions.get(&(state, squares[at])) else {
            let shown = |square: &usize| *square == at || squares[*square] != blank;
            let (first, last) = ((0..=at).find(shown)?, (at..squares.len()).rfind(shown)?);
            return Some(show(&squares.make_contiguous()[first..=last], at - first) + "\n");
        };
        (squares[at], state) = (written, next);
        match shift {
            "-1" if at == 0 => squares.push_front(blank),
            "-1" => at -= 1,
            "+1" => at += 1,
            _ => assert_eq!(shift, "0"),
        }
        squares.resize(squares.len().max(at + 1), blank);
    }
    None
}

fn show(squares: &[&str], scanned: usize) -> String {
    let square =
        |(at, name): (usize, &&str)| if at == scanned { format!("[{name}]") } else { name.to_string() };
    squares.iter().enumerate().map(square).collect::<Vec<_>>().join(" ")
}

/// Keywords make awkward names, and so do the grammar's own words.
const SYMBOLS: [&str; 3] = ["blank", "one", "i"];
const LABELS: [&str; 3] = ["print", "to", "char"];

struct Writer {
    rng: Rng,
    unplaced: Vec<&'static str>,
    states: usize,
}

impl Writer {
    fn statement(&mut self, depth: u32) -> String {
        let symbol = self.rng.choice(SYMBOLS).unwrap();
        let kind = self.rng.u8(..if depth == 0 { 6 } else { 12 });
        self.states += usize::from(matches!(kind, 0..=4 | 6..=8));
        match kind {
            0 | 1 => format!("print \"{symbol}\""),
            2 => "move left one square".to_owned(),
            3 => "move right one square".to_owned(),
            4 => format!("go to {}", self.rng.choice(LABELS).unwrap()),
            5 => String::new(),
            6..9 => format!("if the tape symbol is “{symbol}” then {}", self.statement(depth - 1)),
            9 => {
                self.unplaced.pop().map(|label| format!("{label}: ")).unwrap_or_default()
                    + &self.statement(depth)
            }
            _ => format!("{{{}}}", self.list(depth - 1)),
        }
    }

    fn list(&mut self, depth: u32) -> String {
        (0..self.rng.u8(1..=6)).map(|_| self.statement(depth)).collect::<Vec<_>>().join("; ")
    }
}

#[test]
fn the_printed_machine_agrees_with_the_run() {
    let mut halted = 0;
    for seed in 0..200 {
        let mut writer = Writer { rng: Rng::with_seed(seed), unplaced: LABELS.to_vec(), states: 0 };
        let body = writer.list(3);
        let labels: String = writer.unplaced.iter().map(|label| format!("{label}: ")).collect();
        let program = format!("tape alphabet is {}; {body}; {labels}.", SYMBOLS.join(", "));
        let machine =
            turingol::machine(&program).first().unwrap_or_else(|error| panic!("{program}\n{error}"));
        assert_eq!(machine.lines().count(), writer.states * SYMBOLS.len(), "{program}");
        assert_eq!(turingol::check(&program).all().count(), 1, "ambiguous: {program}");

        let rng = &mut writer.rng;
        let squares: Vec<&str> = (0..rng.u8(1..6)).map(|_| rng.choice(SYMBOLS).unwrap()).collect();
        let tape = show(&squares, rng.usize(..squares.len()));
        if let Some(expected) = simulate(&machine, SYMBOLS[0], &tape) {
            assert_eq!(turingol::run(&program, &tape).first().unwrap(), expected, "{program}\n{tape}");
            halted += 1;
        }
    }
    assert!(halted > 100);
}

#[test]
fn the_papers_machine_has_eleven_states_and_adds_one() {
    let machine = turingol::machine(include_str!("samples/paper.tur")).first().unwrap();
    assert_eq!(machine.lines().count(), 40);
    assert!(machine.contains("q1 one -> one 0 q4\n") && machine.ends_with("q9 point -> point 0 q7\n"));
    assert!(machine.contains("q8 one -> one 0 q10\n"));
    assert_eq!(
        simulate(&machine, "blank", "one zero one one [blank]").unwrap(),
        "one one zero zero [point]\n"
    );
}
