//! `std::io`.

use std::io;

use super::{Outcome, gives, holds};
use crate::heap::LONGEST_TEXT;
use crate::io::Until;
use crate::{Error, ErrorKind, Machine, Stop, Value};

pub fn line(machine: &mut Machine<'_>, []: [Value; 0]) -> Outcome<1> {
    let line = read(machine, Until::LineEnd)?;
    if line.is_empty() {
        return Ok(None);
    }
    let bare = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(&line);
    gives(machine.heap.text(bare)?)
}

pub fn rest(machine: &mut Machine<'_>, []: [Value; 0]) -> Outcome<1> {
    let rest = read(machine, Until::End)?;
    gives(machine.heap.text(&rest)?)
}

fn read(machine: &mut Machine<'_>, until: Until) -> Result<String, Stop> {
    let text = match machine.io()?.read(until, LONGEST_TEXT + 1) {
        Ok(bytes) if bytes.len() > LONGEST_TEXT => return Err(Stop::Memory),
        Ok(bytes) => {
            String::from_utf8(bytes).map_err(|fault| io::Error::new(io::ErrorKind::InvalidData, fault))
        }
        Err(source) => Err(source),
    };
    text.map_err(|source| fail(machine, "read the input", source))
}

pub fn report(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<0> {
    let text = machine.heap.show(text);
    machine.io()?.report(&text).map_err(|source| fail(machine, "write the error output", source))?;
    holds(true)
}

pub fn clock(machine: &mut Machine<'_>, []: [Value; 0]) -> Outcome<1> {
    let seconds = machine.io()?.seconds();
    gives(machine.heap.real(seconds))
}

fn fail(machine: &mut Machine<'_>, action: &str, source: io::Error) -> Stop {
    machine.end_with(Error::caused(ErrorKind::Io, format!("cannot {action}: {source}"), source.into()))
}
