//! A turtle language inside a Rust program: `cargo run --example turtle -- 'repeat 5 [ go 100 turn 144 ]'`.
//!
//! The grammar reads a program into Rust's enums, which the host can look at or build itself, and runs it with
//! the host's own geometry. It prints the drawing as SVG.

use std::fmt;
use std::hash::Hash;
use std::process::ExitCode;

use turtle::Command;

wgram::wgrammar! {
    mod turtle {
        #![allow(free_metanotions)]

        use std::real.
        use std::tally.

        POSE     :: rust [crate::Pose].
        COMMAND  :: go REAL; turn REAL; repeat TALLY (COMMANDS).
        COMMANDS :: EMPTY; COMMANDS COMMAND.

        #[typed]
        pub fn parse(source) -> COMMANDS: COMMANDS written <- source.

        EMPTY written: .
        COMMANDS go REAL written: COMMANDS written, "go", REAL numeral.
        COMMANDS turn REAL written: COMMANDS written, "turn", REAL numeral.
        COMMANDS repeat TALLY (COMMANDS1) written:
            COMMANDS written, "repeat", TALLY numeral, "[", COMMANDS1 written, "]".

        /// Gives the pose in which the turtle ends.
        #[typed]
        pub fn run(COMMANDS, POSE) -> POSE1: COMMANDS lead POSE to POSE1.

        EMPTY lead POSE to POSE: .
        go REAL COMMANDS lead POSE to POSE2:
            rust [crate::Pose::advanced(POSE, REAL) -> POSE1],
            effect [crate::Canvas::line(POSE, POSE1)],
            COMMANDS lead POSE1 to POSE2.
        turn REAL COMMANDS lead POSE to POSE2:
            rust [crate::Pose::turned(POSE, REAL) -> POSE1], COMMANDS lead POSE1 to POSE2.
        repeat EMPTY (COMMANDS1) COMMANDS lead POSE to POSE1: COMMANDS lead POSE to POSE1.
        repeat TALLY i (COMMANDS1) COMMANDS lead POSE to POSE1:
            COMMANDS1 repeat TALLY (COMMANDS1) COMMANDS lead POSE to POSE1.

        #[test]
        fn loops_nest(): COMMANDS written <- "repeat 2 [ repeat 3 [ go 1 ] turn 90 ]".
    }
}

const STAR: &str = "repeat 5 [ go 100 turn 144 ]";
/// How far the canvas reaches from its middle.
const REACH: f64 = 200.0;

#[derive(Clone, Copy, Default)]
struct Pose {
    x: f64,
    y: f64,
    degrees: f64,
}

impl Pose {
    fn advanced(self, distance: f64) -> Pose {
        let (sine, cosine) = self.degrees.to_radians().sin_cos();
        Pose { x: self.x + distance * cosine, y: self.y + distance * sine, ..self }
    }

    fn turned(self, degrees: f64) -> Pose {
        Pose { degrees: (self.degrees + degrees) % 360.0, ..self }
    }
}

impl wgram::Mark for Pose {
    fn identity(&self) -> impl Eq + Hash {
        [self.x, self.y, self.degrees].map(f64::to_bits)
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({:.0}, {:.0}) facing {:.0}°", self.x, self.y, self.degrees)
    }
}

#[derive(Default)]
struct Canvas {
    path: String,
}

impl Canvas {
    fn line(&mut self, from: Pose, to: Pose) -> Result<(), String> {
        if to.x.abs().max(to.y.abs()) > REACH {
            return Err(format!("the turtle leaves the canvas at {to}"));
        }
        self.path += &format!("M{:.1} {:.1}L{:.1} {:.1}", from.x, from.y, to.x, to.y);
        Ok(())
    }
}

/// How far the turtle walks, found from the syntax tree alone.
fn distance(commands: &[Command]) -> f64 {
    let walked = |command: &Command| match command {
        Command::Go(distance) => *distance,
        Command::Turn(_) => 0.0,
        Command::Repeat(times, body) => *times as f64 * distance(body),
    };
    commands.iter().map(walked).sum()
}

fn draw(source: &str) -> Result<String, wgram::Error> {
    let commands = turtle::parse(source).first()?;
    let mut canvas = Canvas::default();
    let end = turtle::run(&commands, &Pose::default()).context(&mut canvas).max_steps(10_000_000).first()?;
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-{REACH} -{REACH} {side} {side}">
  <title>A walk of {} that ends at {end}</title>
  <path d="{}" stroke="black"/>
</svg>"#,
        distance(&commands),
        canvas.path,
        side = 2.0 * REACH,
    ))
}

fn main() -> ExitCode {
    match draw(std::env::args().nth(1).as_deref().unwrap_or(STAR)) {
        Ok(picture) => println!("{picture}"),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use super::{Command, draw, turtle};

    #[test]
    fn a_program_is_read_into_enums() {
        let body = vec![Command::Go(1.5), Command::Turn(90.0)];
        assert_eq!(
            turtle::parse("repeat 4 [go 1.5 turn 90]").first().unwrap(),
            [Command::Repeat(4, body.into())]
        );
    }

    #[test]
    fn the_host_draws_each_line() {
        let picture = draw("repeat 2 [ go 10 turn 90 ]").unwrap();
        assert!(picture.contains("A walk of 20 that ends at (10, 10) facing 180°"), "{picture}");
        assert!(picture.contains("M0.0 0.0L10.0 0.0M10.0 0.0L10.0 10.0"), "{picture}");
    }

    #[test]
    fn the_hosts_error_ends_the_run() {
        let error = draw("repeat 9 [ go 75 ]").unwrap_err();
        assert_eq!(error.message(), "the turtle leaves the canvas at (225, 0) facing 0°");
    }
}
