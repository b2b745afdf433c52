//! `wgram expand`.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use wgram_compiler::plan::{Options, Pass};

use super::check::{errors, read};
use super::console::Console;
use super::report::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    pub file: PathBuf,
    /// Print the intermediate form instead of Rust
    #[arg(long)]
    pub ir: bool,
    /// Print it as this pass leaves it, and not as the last does
    #[arg(long, value_name = "PASS", requires = "ir", value_parser = passes())]
    pub after: Option<Pass>,
}

fn passes() -> impl TypedValueParser<Value = Pass> {
    let names = PossibleValuesParser::new(Pass::ALL.iter().map(|pass| pass.name()));
    names.map(|name| Pass::named(&name).expect("clap allows only these names"))
}

pub fn expand(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let mut loaded = read(&options.file)?;
    let text = match options.ir {
        true => loaded.print_ir(&Options::default(), options.after.unwrap_or(Pass::LAST)),
        false => loaded.expand(&Options::default()),
    };
    Ok(console.write_all(text.ok_or_else(|| errors(&loaded, |_| false))?.as_bytes())?)
}
