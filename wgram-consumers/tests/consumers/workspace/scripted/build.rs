//! Compiles the grammars.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
    wgram_compiler::build("src/stars.wg", out.join("stars.rs"))?;
    wgram_compiler::build(std::env::var("GOTO_GRAMMAR")?, "goto.generated")?;
    Ok(())
}
