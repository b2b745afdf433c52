//! A stack whose copies share their items.

use std::rc::Rc;

pub struct List<T>(Option<Rc<Node<T>>>);

struct Node<T> {
    item: T,
    rest: List<T>,
    len: usize,
}

impl<T: Clone> List<T> {
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.len)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn top(&self) -> Option<&T> {
        self.0.as_ref().map(|node| &node.item)
    }

    /// From the top down.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |node| node.rest.0.as_deref()).map(|node| &node.item)
    }

    pub fn push(&mut self, item: T) {
        let rest = List(self.0.take());
        self.0 = Some(Rc::new(Node { item, len: rest.len() + 1, rest }));
    }

    pub fn pop(&mut self) -> Option<T> {
        let node = self.0.take()?;
        self.0 = node.rest.0.clone();
        Some(node.item.clone())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        List(self.0.clone())
    }
}

/// A loop, since the default would recurse once for each item.
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        while let Some(mut node) = self.0.take().and_then(Rc::into_inner) {
            self.0 = node.rest.0.take();
        }
    }
}
