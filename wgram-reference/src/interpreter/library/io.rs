//! `std::io`.

use std::io;

use super::{BLIND_ALLEY, holds, real, text, unknown};
use crate::interpreter::{Answer, Primitive, Stop};

/// What `std::io` reaches.
pub trait Io {
    /// The next line with its line end, or `None` at the end of the input.
    fn read_line(&mut self) -> io::Result<Option<String>>;
    fn write_error(&mut self, text: &str) -> io::Result<()>;
    /// In seconds.
    fn clock(&mut self) -> f64;
}

pub fn call(name: &str, call: &mut Primitive) -> Answer {
    let Some(io) = call.io.take() else {
        return Err(Stop::Reported("the grammar uses `std::io`, but the run was not given it".to_owned()));
    };
    let unread = |fault| Stop::Reported(format!("cannot read the input: {fault}"));
    match name {
        "line" => match io.read_line().map_err(unread)? {
            Some(line) => text::result(call, line.lines().next().unwrap_or_default()),
            None => BLIND_ALLEY,
        },
        "rest" => {
            let lines = std::iter::from_fn(|| io.read_line().transpose());
            text::result(call, &lines.collect::<io::Result<String>>().map_err(unread)?)
        }
        "report" => match io.write_error(call.payload(0)) {
            Ok(()) => holds(true),
            Err(fault) => Err(Stop::Reported(format!("cannot write the error output: {fault}"))),
        },
        "clock" => real::result(call, io.clock()),
        _ => unknown(name),
    }
}
