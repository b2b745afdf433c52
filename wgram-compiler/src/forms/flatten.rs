//! Putting the variants of an alternative that is only another metanotion into the tree itself.
//!
//! With `OUTCOME :: nothing; VALUE`, a `VALUE` is then a subset of `OUTCOME` and needs no node round it, and one
//! jump tells all their variants apart.

use super::form::Included;
use super::{FormId, Forms, Shape, Symbol, is_wrapper};
use crate::hash::Set;

/// A finite metanotion of up to this many plain words, such as `TRUTH`, becomes that many leaves.
const FEW_LEAVES: usize = 16;
/// A chain of such alternatives has variants in the square of its length, so a tree stops growing here.
const MOST_VARIANTS: usize = 256;

impl Forms<'_> {
    /// Flattens trees that are proved unambiguous.
    pub(super) fn flatten(&mut self, trees: &[FormId]) {
        let mut pending: Set<FormId> = trees.iter().copied().collect();
        trees.iter().for_each(|&tree| self.flatten_tree(tree, &mut pending));
    }

    fn flatten_tree(&mut self, tree: FormId, pending: &mut Set<FormId>) {
        let Shape::Tree(written) = self.shape(tree).clone() else { return };
        if !pending.remove(&tree) || written.len() < 2 {
            return;
        }
        let mut variants = Vec::new();
        let mut included = Vec::new();
        for symbols in written.iter() {
            let start = variants.len();
            if let [Symbol::Field(form)] = symbols[..] {
                self.flatten_tree(form, pending);
                let inner = self.variants_to_include(form);
                if !inner.is_empty() && start + inner.len() <= MOST_VARIANTS {
                    variants.extend(inner);
                    included.push(Included { form, variants: start..variants.len() });
                    continue;
                }
            }
            variants.push(symbols.clone());
        }
        let form = &mut self.all[tree];
        form.tags = (0..variants.len() as u16).collect();
        form.shape = Shape::Tree(variants.into());
        form.included = included;
    }

    fn variants_to_include(&self, form: FormId) -> Vec<Vec<Symbol>> {
        match self.shape(form) {
            // A wrapper has no node to share.
            Shape::Tree(variants) if !is_wrapper(variants) => variants.to_vec(),
            Shape::Finite(values) if values.len() <= FEW_LEAVES && self.is_plain_words(form) => {
                values.iter().map(|value| value.words.iter().cloned().map(Symbol::Word).collect()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether a form's metarule has no metanotion. A pattern could use one, and leaves have no parts.
    fn is_plain_words(&self, form: FormId) -> bool {
        let metanotions = self.analysis.grammar.metanotions.iter();
        let mut own = metanotions.filter(|(meta, metanotion)| {
            self.of_meta[meta] == form && metanotion.name == self.all[form].name
        });
        own.all(|(_, metanotion)| metanotion.alternatives.iter().all(|it| it.variables().next().is_none()))
    }
}
