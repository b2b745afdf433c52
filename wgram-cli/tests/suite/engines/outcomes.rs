//! Taking all the results of a `Run`. The program that `compiled.rs` builds has this module too.

use wgram_runtime::{Error, ErrorKind, Io, Run};

/// What `std::io` reads. Its clock counts its calls, so each effect shows in the results.
pub const INPUT: &str = "x\ny\nz\n";

/// Of all a run's results, and more than the reference can give. Endless ones that grow would take minutes to pass on.
const MOST_BYTES: usize = 4 << 20;

fn io<'a>() -> Io<'a> {
    let mut time = 0.0;
    Io::new(INPUT.as_bytes(), std::io::sink()).clock(move || {
        time += 1.0;
        time
    })
}

/// A result's notions as a case writes them: with no blanks or quotes, and commas between them.
pub fn marks(notions: &[impl ToString]) -> String {
    Vec::from_iter(notions.iter().map(|notion| notion.to_string().replace([' ', '\''], ""))).join(",")
}

fn name(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Argument => "bad argument".to_owned(),
        ErrorKind::Syntax => "unreadable".to_owned(),
        ErrorKind::BlindAlley => "blind alley".to_owned(),
        ErrorKind::Reported => format!("error: {}", error.message()),
        ErrorKind::Limit => "limit".to_owned(),
        _ => format!("crash: {error}"),
    }
}

/// The results, then how the run ended, and last its message.
pub fn all<T>(run: Run<T>, most_steps: u64, show: impl Fn(T) -> String) -> Vec<String> {
    let mut lines = Vec::new();
    let mut end = String::new();
    let mut message = String::new();
    let mut bytes = 0;
    for found in run.io(io()).max_steps(most_steps).max_depth(most_steps as usize).all() {
        match found.map(&show) {
            // One step can have very many results.
            Ok(result) if lines.len() as u64 > most_steps || bytes + result.len() > MOST_BYTES => {
                end = "limit".to_owned();
                break;
            }
            Ok(result) => {
                bytes += result.len();
                lines.push(result);
            }
            Err(error) => (end, message) = (name(&error), error.to_string()),
        }
    }
    lines.extend([end, message]);
    lines
}

/// The same for an entry that writes. It also checks that streaming gives the first result.
pub fn texts<'a, T>(run: impl Fn() -> Run<'a, T>, most_steps: u64, text: fn(T) -> String) -> Vec<String> {
    let lines = all(run(), most_steps, text);
    if let [first, _, _, ..] = &lines[..] {
        let mut streamed = Vec::new();
        run().io(io()).write_to(&mut streamed).unwrap();
        assert_eq!(&String::from_utf8_lossy(&streamed), first, "`write_to` differs from `all`");
    }
    lines
}
