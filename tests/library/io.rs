//! `std::io`, and what a caller lends a run.

use std::cell::Cell;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex};

use wgram::{ErrorKind, Io};

wgram::wgrammar! {
    mod talk {
        #![allow(free_metanotions)]
        use std::io.

        pub fn greet() -> String: "name? ", next line is TEXT, report TEXT, "hello ", report TEXT, TEXT symbol.
        pub fn split() -> String: next line is TEXT1, rest of input is TEXT2, TEXT2 symbol, "|", TEXT1 symbol.
        pub fn time() -> String: clock shows REAL, REAL symbol.
    }
}

fn input(text: &str) -> Io<'_> {
    Io::new(text.as_bytes(), io::sink())
}

/// One stream for text and error output, as a terminal is.
#[derive(Clone, Default)]
struct Screen(Arc<Mutex<Vec<u8>>>);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn settled_text_comes_before_an_effect() {
    let screen = Screen::default();
    talk::greet().io(Io::new("Ada\n".as_bytes(), screen.clone())).write_to(screen.clone()).unwrap();
    assert_eq!(*screen.0.lock().unwrap(), b"name? Adahello AdaAda");
    assert_eq!(talk::greet().io(input("Ada")).first().unwrap(), "name? hello Ada");
}

#[test]
fn input_is_taken_in_order() {
    assert_eq!(talk::split().io(input("a\r\nb\nc\n")).first().unwrap(), "b\nc\n|a");
    assert_eq!(talk::split().io(input("\n")).first().unwrap(), "|");
    assert_eq!(talk::split().io(input("")).first().unwrap_err().kind(), ErrorKind::BlindAlley);
    let error = talk::split().io(Io::new(&b"\xff\n"[..], io::sink())).first().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert!(error.message().starts_with("cannot read the input: invalid utf-8"), "{error}");
}

#[test]
fn a_run_has_io_only_if_it_is_given() {
    let error = talk::time().first().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.message(), "the grammar uses `std::io`, but the run was not given it: call `Run::io`");
    assert_eq!(talk::time().io(input("").clock(|| 1.5)).first().unwrap(), "1.5");
}

#[test]
fn a_run_can_go_wherever_one_without_effects_can() {
    fn travels(_: impl Send + Sync + UnwindSafe + RefUnwindSafe) {}
    fn shortens<'a>(run: wgram::Run<'static, String>) -> wgram::Run<'a, String> {
        run
    }
    travels(shortens(talk::time()));
    let _: &(dyn Send + Sync) = &talk::time().all();
    // A context need not be `Sync`.
    let mut ticks = Cell::new(0);
    let run = talk::time().io(input("")).context(&mut ticks);
    assert!(std::thread::scope(|scope| scope.spawn(|| run.first()).join()).unwrap().is_ok());
}
