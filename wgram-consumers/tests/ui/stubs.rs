// The code that calls a refused grammar adds no errors or warnings.

wgram::wgrammar! {
    mod refused {
        N :: EMPTY; N i.
        pub fn draw(N) -> String: N stars.
        pub fn count(text: &str) -> N: N stars <- text.
        N i stars: N stars "*".
    }
}

fn main() -> Result<(), wgram::Error> {
    use refused::count;

    let stars: String = refused::draw(3).max_steps(9).first()?;
    let lengths: Vec<_> = count(&stars).all().map(|found| found.unwrap().count()).collect();
    println!("{lengths:?}");
    Ok(())
}
