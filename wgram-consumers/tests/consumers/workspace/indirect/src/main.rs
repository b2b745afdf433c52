extern crate renamed;

renamed::from_file!(pub(crate) file "first.wg");
renamed::from_rules! {
    inline
    use "second.wg".
    pub fn write() -> String: "inline ", second.
}

fn main() {
    let texts = [file::write().first(), inline::write().first(), renamed::own::write().first()];
    println!("{}", texts.map(Result::unwrap).join(" "));
}
