//! The switches of the optimisations.

macro_rules! options {
    ($($(#[$doc:meta])* $switch:ident $name:literal,)*) => {
        /// Which optimisations to make. None changes a result.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Options {
            $($(#[$doc])* pub $switch: bool,)*
            /// Not an optimisation: makes the test for ambiguity always pass, to show that tests would notice.
            pub assume_exact: bool,
            /// Not an optimisation: panics if a pass leaves the intermediate form invalid.
            pub validate: bool,
            /// Not an optimisation: whether test entries keep their members.
            pub tests: bool,
        }

        impl Options {
            /// With every optimisation on, or every one off.
            pub fn all(on: bool) -> Self {
                Options { $($switch: on,)* assume_exact: false, validate: false, tests: true }
            }

            /// Each optimisation's name and switch.
            pub fn switches(&mut self) -> [(&'static str, &mut bool); [$($name),*].len()] {
                [$(($name, &mut self.$switch)),*]
            }
        }
    };
}

options! {
    /// Members that differ only in a stretch that no head cuts share a procedure.
    share "share",
    /// A member that only one fact can match is matched in its asker.
    inline_facts "inline-facts",
    /// A pattern that is put together again is the value that it matched.
    reuse "reuse",
    /// Leading predicates become part of the guard, where failing them costs no choice.
    guards "guards",
    /// `P, ...; not [P], ...` is an if and else.
    if_else "if-else",
    /// Clauses whose guards exclude each other leave no choice.
    exclusion "exclusion",
    /// A procedure that leaves no choice and does not recurse is an ordinary function.
    functions "functions",
    /// A search by key uses an index.
    index "index",
    /// A jump to a label first tries the one that came next last time.
    jumps "jumps",
    /// An index holds the one field of each element that its searches use.
    items "items",
    /// A predicate that only chooses between rules notes no blind alley.
    quiet "quiet",
    /// A procedure that only one member asks for is not told which.
    askers "askers",
    /// A node that only gathers a machine's state is passed and given back as its fields.
    states "states",
    /// Results that every asker puts together as one node are given as that node.
    repack "repack",
    /// A list that is only pushed, popped and searched from its front is not copied.
    links "links",
    /// An environment's links hold its names and their meanings themselves.
    bindings "bindings",
    /// A stack's first element and its rest are taken at once.
    pops "pops",
    /// A list that is linked to a stack is not made again from the same words.
    relinks "relinks",
    /// `not [P], error [..]; P, ..` asks `P` once.
    errors_last "errors-last",
    /// What a search by key makes sure of is not tested as well.
    implied "implied",
    /// A choice that its own clause cuts is left without unwinding the native stack.
    afloat "afloat",
    /// A search by key leaves no choice unless it finds several elements.
    unique "unique",
    /// A node that is made only to be passed on is passed as its fields.
    unpack "unpack",
    /// The base cases of a recursive procedure are tried without a frame.
    shortcuts "shortcuts",
    /// So is a node whose children are all base cases.
    twigs "twigs",
    /// A shortcut leaves large values and slow searches to its procedure.
    glances "glances",
    /// Blocks share a Rust function with those that follow their calls, and those that they jump to in a cycle.
    groups "groups",
    /// A procedure that only matches a little and goes on to another is copied into its askers.
    relays "relays",
    /// A procedure that only goes down a stack is inlined into its askers.
    walks "walks",
    /// Direct left recursion is a loop.
    loops "loops",
    /// Alternatives that start alike read that start once.
    factor "factor",
    /// Reading looks at the next byte before it tries a clause.
    look_ahead "look-ahead",
    /// A token that can only get longer does not keep its shorter matches.
    greedy "greedy",
    /// Parameters and results that nothing looks at are not passed.
    unread_values "unread-values",
    /// Where a list could end or go on, reading looks beyond the next byte.
    far_look_ahead "far-look-ahead",
    /// The interpreter lays a small function out in the place of its call. For generated code, rustc decides that.
    in_place "in-place",
    /// A word that anything can come before is searched for, and not tried at each place.
    landmarks "landmarks",
}

impl Options {
    /// Without the optimisations that make one rule part of another, so that a profile can tell them apart.
    pub fn rule_by_rule() -> Self {
        Options { inline_facts: false, shortcuts: false, relays: false, factor: false, ..Options::all(true) }
    }
}

impl Default for Options {
    fn default() -> Self {
        Options::all(true)
    }
}
