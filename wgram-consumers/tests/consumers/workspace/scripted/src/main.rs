//! Includes what the build script wrote.

/// A small grammar in a private module.
mod stars {
    include!(concat!(env!("OUT_DIR"), "/stars.rs"));
}

/// A real one, for the lints.
pub mod goto {
    include!("../goto.generated");
}

fn main() -> Result<(), wgram::Error> {
    println!("{}", stars::draw(3).first()?);
    Ok(())
}
