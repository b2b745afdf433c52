//! The names of the passes, in order.

macro_rules! passes {
    ($($pass:ident $name:literal,)*) => {
        /// A pass over the intermediate form. The file of its name says what it does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Pass {
            $($pass,)*
        }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$pass,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Pass::$pass => $name,)*
                }
            }
        }
    };
}

passes! {
    Lower "lower",
    Unused "unused",
    UnreadValues "unread-values",
    States "states",
    Repack "repack",
    Loops "loops",
    Factor "factor",
    Tabling "tabling",
    LookAhead "look-ahead",
    Greedy "greedy",
    Links "links",
    Guards "guards",
    Numbering "numbering",
    ErrorsLast "errors-last",
    Exclusion "exclusion",
    IfElse "if-else",
    Choices "choices",
    Functions "functions",
    Dispatch "dispatch",
    Schedule "schedule",
    Index "index",
    Jumps "jumps",
    Unique "unique",
    Repeats "repeats",
    FarLookAhead "far-look-ahead",
    Shortcut "shortcut",
    Twigs "twigs",
    Implied "implied",
    Pops "pops",
    Items "items",
    Bindings "bindings",
    Quiet "quiet",
    Askers "askers",
    Idle "idle",
    Relinks "relinks",
}

impl Pass {
    pub const LAST: Pass = Pass::ALL[Pass::ALL.len() - 1];

    pub fn named(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name() == name)
    }
}
