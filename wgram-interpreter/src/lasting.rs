//! Tables that last as long as the process, as those of generated code do: an `Error` may point into them.

pub fn text(text: &str) -> &'static str {
    String::leak(text.to_owned())
}

pub fn slice<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Box::leak(items.into_iter().collect())
}

pub fn item<T>(item: T) -> &'static T {
    Box::leak(Box::new(item))
}
