//! The pointer through which a typed value contains another of its kind.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

/// How many children are dropped inside each other before the rest wait their turn.
const MOST_NESTED: usize = 32;

thread_local! {
    static NESTED: Cell<usize> = const { Cell::new(0) };
    /// It has no destructor, so it still works while other thread-local values are dropped.
    static WAITING: RefCell<ManuallyDrop<Vec<Box<dyn Any>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

/// A part of a typed value that can contain the whole again, such as an operand of an expression.
///
/// It is used as a `Box` would be, and made with `into`. Clones share it, and dropping a long chain of them does
/// not overflow the stack.
pub struct Child<T: 'static>(Arc<OnceLock<T>>);

impl<T> Child<T> {
    /// Puts a value on the heap.
    pub fn new(value: T) -> Self {
        Child(Arc::new(OnceLock::from(value)))
    }

    /// The value, which is cloned if another `Child` shares it.
    #[must_use]
    pub fn into_inner(mut self) -> T
    where
        T: Clone,
    {
        self.take().unwrap_or_else(|| T::clone(&self))
    }

    /// A child that has no value yet, and where to put that before anybody looks.
    pub(super) fn promised() -> (Self, Arc<OnceLock<T>>) {
        let place = Arc::new(OnceLock::new());
        (Child(place.clone()), place)
    }

    fn take(&mut self) -> Option<T> {
        Arc::get_mut(&mut self.0)?.take()
    }
}

impl<T> Drop for Child<T> {
    fn drop(&mut self) {
        let Some(value) = self.take() else { return };
        let outer = NESTED.get();
        if outer == MOST_NESTED {
            return WAITING.with_borrow_mut(|waiting| waiting.push(Box::new(value)));
        }
        NESTED.set(outer + 1);
        let _restore = Restore(outer);
        // Its own `Drop` runs even if that of a user's mark panics.
        let _outermost = (outer == 0).then(|| Outermost);
        drop(value);
    }
}

struct Restore(usize);

impl Drop for Restore {
    fn drop(&mut self) {
        NESTED.set(self.0);
    }
}

/// Drops the children that are waiting.
struct Outermost;

impl Drop for Outermost {
    fn drop(&mut self) {
        loop {
            let waiting = WAITING.with_borrow_mut(|waiting| std::mem::take(&mut **waiting));
            if waiting.is_empty() {
                return;
            }
        }
    }
}

impl<T> From<T> for Child<T> {
    fn from(value: T) -> Self {
        Child::new(value)
    }
}

impl<T> Deref for Child<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.get().expect("a child has its value before it is handed out")
    }
}

impl<T> AsRef<T> for Child<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<'a, T> IntoIterator for &'a Child<Vec<T>> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T> Clone for Child<T> {
    fn clone(&self) -> Self {
        Child(self.0.clone())
    }
}

impl<T: PartialEq> PartialEq for Child<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Child<T> {}

impl<T: Hash> Hash for Child<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::hash(self, state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Child<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}
