//! What each name in capitals refers to.

use std::collections::{BTreeMap, BTreeSet};

use super::MetaId;
use crate::diagnostic::{Check, Diagnostic, nearest};
use crate::source::Span;
use crate::syntax::{did_you_mean, stem};

/// The names of one scope.
#[derive(Default)]
pub struct Dictionary {
    defined: BTreeMap<String, MetaId>,
    longest: usize,
}

impl Dictionary {
    pub fn define(&mut self, name: &str, meta: MetaId) {
        self.longest = self.longest.max(name.len());
        self.defined.insert(name.to_owned(), meta);
    }

    /// The metanotion with just this name.
    pub fn exactly(&self, name: &str) -> Option<MetaId> {
        self.defined.get(name).copied()
    }

    /// `N1` is an `N` unless it has its own metarule.
    fn get(&self, name: &str) -> Option<MetaId> {
        self.exactly(name).or_else(|| self.exactly(stem(name)))
    }
}

/// The names that one file sees.
#[derive(Clone, Copy)]
pub struct Names<'d> {
    pub local: &'d Dictionary,
    pub global: &'d Dictionary,
}

impl<'d> Names<'d> {
    pub fn get(&self, name: &str) -> Option<MetaId> {
        self.local.get(name).or_else(|| self.global.get(name))
    }

    /// Up to two ways to read a name as several, run together.
    pub fn splits<'a>(&self, name: &'a str) -> Vec<Vec<&'a str>> {
        let capitals = stem(name).len();
        let end_of = |cut: usize| if cut == capitals { name.len() } else { cut };
        let cuts = |start: usize| {
            let last = capitals.min(start + self.local.longest.max(self.global.longest));
            (start + 1..=last).filter(move |&cut| self.get(&name[start..end_of(cut)]).is_some())
        };
        // How many ways there are to read the name from each offset on, up to two.
        let mut ways = vec![0; capitals + 1];
        ways[capitals] = 1;
        for start in (0..capitals).rev() {
            ways[start] = cuts(start).map(|cut| ways[cut]).sum::<usize>().min(2);
        }
        let split = |longest_first: bool| {
            let mut start = 0;
            let mut parts = Vec::new();
            while start < capitals {
                let mut live = cuts(start).filter(|&cut| ways[cut] > 0);
                let cut = if longest_first { live.next_back() } else { live.next() }?;
                parts.push(&name[start..end_of(cut)]);
                start = cut;
            }
            Some(parts)
        };
        [true, false].into_iter().take(ways[0]).filter_map(split).collect()
    }

    pub fn nearest(&self, name: &str) -> Option<&'d str> {
        nearest(stem(name), self.local.defined.keys().chain(self.global.defined.keys()).map(String::as_str))
    }

    /// Reports a name that has no metarule. `used` has the metanotions that something names rightly, and
    /// `lone_head` is a hyperrule whose head is just this name.
    pub fn report_undefined(
        &self,
        uses: &[(String, Span)],
        used: &BTreeSet<MetaId>,
        lone_head: Option<Span>,
    ) -> Vec<Diagnostic> {
        let (name, first) = &uses[0];
        let undefined = |name: &str, span| {
            Diagnostic::new(Check::UndefinedMetanotions, span, format!("`{name}` has no metarule"))
        };
        if let Some(head) = lone_head {
            return vec![
                undefined(name, head).help("if this is meant to be its metarule, write `::` for `:`"),
            ];
        }
        let nearest = self.nearest(name);
        let explain = |name: &str, span| match (&self.splits(name)[..], nearest) {
            ([one, other], _) => undefined(name, span)
                .note(format!("it could be `{}` or `{}`", one.join(" "), other.join(" ")))
                .help("put blanks between the names"),
            (_, Some(nearest)) => {
                let meant = format!("{nearest}{}", &name[stem(name).len()..]);
                did_you_mean(undefined(name, span), &meant)
            }
            _ if stem(name).len() == 1 => undefined(name, span).help(format!(
                "define it with `{0} :: ...`, or write `'{0}'` for the capital letter as a mark",
                stem(name)
            )),
            _ => undefined(name, span).help(format!("define it with `{} :: ...`", stem(name))),
        };
        // If the right name is known and in use, each of these is a slip. If not, the one slip is elsewhere.
        if nearest.and_then(|nearest| self.get(nearest)).is_some_and(|meta| used.contains(&meta)) {
            return uses.iter().map(|(name, span)| explain(name, *span)).collect();
        }
        let fault = explain(name, *first);
        vec![match uses.len() - 1 {
            0 => fault,
            1 => fault.related(uses[1].1, "it is used here too"),
            others => fault.note(format!("it is used in {others} more places")),
        }]
    }
}
