//! The names of the checks, and what `allow`, `warn` and `deny` do to them.

use std::collections::{BTreeMap, BTreeSet};

use super::Diagnostic;
use crate::limits;
use crate::source::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Warning,
    Error,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What an attribute asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Allow,
    Warn,
    Deny,
}

macro_rules! checks {
    ($($check:ident $name:literal $default:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Check {
            $($check,)*
        }

        impl Check {
            pub const ALL: &[Self] = &[$(Self::$check,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$check => $name,)*
                }
            }

            /// None for a check that is always an error.
            pub(crate) fn default_setting(self) -> Option<Setting> {
                match self {
                    $(Self::$check => $default,)*
                }
            }
        }
    };
}

checks! {
    Syntax "syntax" None;
    TooLarge "too_large" None;
    UndefinedMetanotions "undefined_metanotions" None;
    RedefinedMetanotions "redefined_metanotions" None;
    BarrenMetanotions "barren_metanotions" None;
    UndeterminedMetanotions "undetermined_metanotions" None;
    MisplacedEffects "misplaced_effects" None;
    FreeMetanotions "free_metanotions" Some(Setting::Deny);
    BlindAlleys "blind_alleys" Some(Setting::Deny);
    MissingCases "missing_cases" Some(Setting::Deny);
    DeadEnds "dead_ends" Some(Setting::Warn);
    TextMatching "text_matching" Some(Setting::Warn);
    UnsoughtMatches "unsought_matches" Some(Setting::Warn);
    CyclicMetanotions "cyclic_metanotions" Some(Setting::Warn);
    OverlappingSkips "overlapping_skips" Some(Setting::Warn);
    UnreachableRules "unreachable_rules" Some(Setting::Warn);
    EndlessRecursion "endless_recursion" Some(Setting::Warn);
    AmbiguousMetanotions "ambiguous_metanotions" Some(Setting::Warn);
    MisspeltSymbols "misspelt_symbols" Some(Setting::Warn);
    CommentedTerminals "commented_terminals" Some(Setting::Warn);
    SkippedTerminals "skipped_terminals" Some(Setting::Warn);
    DroppedOutput "dropped_output" Some(Setting::Warn);
    UnusedRules "unused_rules" Some(Setting::Warn);
    UnusedMetanotions "unused_metanotions" Some(Setting::Warn);
}

/// The settings that each file gives.
#[derive(Debug, Default)]
pub(crate) struct Levels(BTreeMap<(FileId, Check), Setting>);

impl Levels {
    pub fn set(&mut self, file: FileId, check: Check, setting: Setting) {
        self.0.insert((file, check), setting);
    }

    fn setting(&self, file: FileId, check: Check) -> Option<Setting> {
        self.0.get(&(file, check)).copied().or(check.default_setting())
    }

    pub fn allows(&self, file: FileId, check: Check) -> bool {
        self.setting(file, check) == Some(Setting::Allow)
    }

    pub fn denies(&self, file: FileId, check: Check) -> bool {
        self.setting(file, check) == Some(Setting::Deny)
    }

    /// Drops what is allowed, gives the rest their levels, and puts them in the order of the text.
    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain(|found| !self.allows(found.span.file, found.check));
        diagnostics.sort_by_key(|found| (found.span, found.check));
        diagnostics.dedup_by_key(|found| (found.span, found.check));
        let mut explained = BTreeSet::new();
        for found in diagnostics.iter_mut() {
            let key @ (file, check) = (found.span.file, found.check);
            let Some(setting) = self.setting(file, check) else { continue };
            let (level, attribute) = match setting {
                Setting::Deny => (Level::Error, "deny"),
                Setting::Warn | Setting::Allow => (Level::Warning, "warn"),
            };
            found.level = level;
            if !self.0.contains_key(&key) && explained.insert(check) {
                found.notes.push(format!("`#![{attribute}({})]` is on by default", check.name()));
            }
        }
        abridge(diagnostics);
    }
}

/// Keeps the first reports of each kind. Each one costs time to show, and nobody reads thousands.
fn abridge(diagnostics: &mut Vec<Diagnostic>) {
    let mut totals = BTreeMap::new();
    diagnostics.iter().for_each(|found| *totals.entry((found.check, found.level)).or_insert(0) += 1);
    let mut counts = BTreeMap::new();
    diagnostics.retain_mut(|found| {
        let kind = (found.check, found.level);
        let count = counts.entry(kind).or_insert(0);
        *count += 1;
        if *count == limits::REPORTS && totals[&kind] > *count {
            found.notes.push(format!("{} more of this kind are not shown", totals[&kind] - *count));
        }
        *count <= limits::REPORTS
    });
}
