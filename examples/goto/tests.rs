//! Random programs, through the grammar and through a direct interpreter.

use std::collections::HashMap;

use fastrand::Rng;

use crate::goto;

/// A program is a flat list of these, with its loops as brackets.
#[derive(Clone, Copy)]
enum Command {
    Read(char),
    Write(char),
    Goto(u32),
    If(char, u32),
    Loop,
    End,
}

struct Line {
    label: Option<u32>,
    command: Command,
}

const LABELS: u32 = 4;

fn series(rng: &mut Rng, depth: u32, lines: &mut Vec<Line>) {
    for _ in 0..rng.u32(1..=5) {
        // `i` is also the mark that numbers are made of.
        let (variable, target) = (rng.choice(['a', 'i', 'z']).unwrap(), rng.u32(..LABELS));
        let command = match rng.u8(..10) {
            0..3 => Command::Read(variable),
            3..5 => Command::Write(variable),
            5 => Command::Goto(target),
            8.. if depth > 0 => Command::Loop,
            _ => Command::If(variable, target),
        };
        lines.push(Line { label: None, command });
        if let Command::Loop = command {
            series(rng, depth - 1, lines);
            lines.push(Line { label: None, command: Command::End });
        }
    }
}

fn program(rng: &mut Rng) -> Vec<Line> {
    let mut lines = Vec::new();
    series(rng, 3, &mut lines);
    series(rng, 3, &mut lines);
    // Now and then a label comes twice, or is overwritten and so missing.
    for label in (0..LABELS).chain((rng.u8(..10) == 0).then_some(0)) {
        let mut free: Vec<_> =
            lines.iter_mut().filter(|line| !matches!(line.command, Command::End)).collect();
        rng.shuffle(&mut free);
        free.sort_by_key(|line| line.label.is_some());
        free[0].label = Some(label);
    }
    lines
}

fn text(lines: &[Line]) -> String {
    let line = |line: &Line| {
        let label = line.label.map(|label| format!("{label}: ")).unwrap_or_default();
        match line.command {
            Command::Read(variable) => format!("{label}read {variable}\n"),
            Command::Write(variable) => format!("{label}write {variable}\n"),
            Command::Goto(target) => format!("{label}goto {target}\n"),
            Command::If(variable, target) => format!("{label}if {variable} = 0 goto {target}\n"),
            Command::Loop => format!("{label}loop\n"),
            Command::End => "end\n".to_owned(),
        }
    };
    lines.iter().map(line).collect()
}

/// What a program writes, and its error if it has one. `None` if it runs on and on.
fn interpret(lines: &[Line], data: &[u64]) -> Option<(String, Option<String>)> {
    let find = |label| lines.iter().position(|line| line.label == Some(label));
    let mut open = Vec::new();
    let mut starts = HashMap::new();
    for (at, line) in lines.iter().enumerate() {
        if let Some(label) =
            line.label.filter(|_| lines[at + 1..].iter().any(|later| later.label == line.label))
        {
            return Some((String::new(), Some(format!("label {label} is defined twice"))));
        }
        match line.command {
            Command::Goto(label) | Command::If(_, label) if find(label).is_none() => {
                return Some((String::new(), Some(format!("label {label} is not defined"))));
            }
            Command::Loop => open.push(at),
            Command::End => _ = starts.insert(at, open.pop().unwrap()),
            _ => {}
        }
    }
    let mut at = 0;
    let mut variables = HashMap::new();
    let mut data = data.iter();
    let mut output = String::new();
    for _ in 0..300 {
        let Some(line) = lines.get(at) else { return Some((output, None)) };
        at += 1;
        match line.command {
            Command::Read(variable) => match data.next() {
                Some(&value) => _ = variables.insert(variable, value),
                None => return Some((output, Some(format!("read {variable} is past the end of the data")))),
            },
            Command::Write(variable) => output += &format!("{}\n", variables.get(&variable).unwrap_or(&0)),
            Command::If(variable, _) if variables.get(&variable).is_some_and(|&value| value != 0) => {}
            Command::Goto(label) | Command::If(_, label) => at = find(label).unwrap(),
            Command::Loop => {}
            Command::End => at = starts[&(at - 1)],
        }
    }
    None
}

#[test]
fn agrees_with_a_direct_interpreter() {
    let (mut finished, mut failed) = (0, 0);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let lines = program(rng);
        let data: Vec<u64> = (0..rng.u8(..20)).map(|_| if rng.bool() { 0 } else { rng.u64(..) }).collect();
        let Some(expected) = interpret(&lines, &data) else { continue };
        let source = text(&lines);
        let data: String = data.iter().map(|value| format!("{value} ")).collect();
        let mut output = Vec::new();
        let error = goto::run(&source, &data).max_steps(1_000_000).write_to(&mut output).err();
        *if error.is_some() { &mut failed } else { &mut finished } += 1;
        let actual = (String::from_utf8(output).unwrap(), error.map(|error| error.message().to_owned()));
        assert_eq!(actual, expected, "seed {seed}:\n{source}{data}");
    }
    assert!(finished > 50 && failed > 50, "{finished} finished and {failed} failed");
}

#[test]
fn an_endless_loop_streams_and_leaves_nothing_pending() {
    let mut output = Vec::new();
    let run = goto::run("read a loop write a if a = 0 goto 1 end 1: write a", "7");
    let error = run.max_depth(500).max_steps(100_000).write_to(&mut output).unwrap_err();
    assert!(error.is_limit() && error.to_string().contains("steps"), "{error}");
    assert!(output.len() > 10_000 && output.chunks(2).all(|line| line == b"7\n"));
}
