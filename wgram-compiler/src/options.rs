//! The switches of the optimisations.

/// Which optimisations to make. None changes a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// Members that differ only in a stretch that no head cuts share a procedure.
    pub share: bool,
    /// A member that only one fact can match is matched in its asker.
    pub inline_facts: bool,
    /// A pattern that is put together again is the value that it matched.
    pub reuse: bool,
    /// Leading predicates become part of the guard, where failing them costs no choice.
    pub guards: bool,
    /// `P, ...; not [P], ...` is an if and else.
    pub if_else: bool,
    /// Clauses whose guards exclude each other leave no choice.
    pub exclusion: bool,
    /// A procedure that leaves no choice and does not recurse is an ordinary function.
    pub functions: bool,
    /// A search by key uses an index.
    pub index: bool,
    /// A search by key leaves no choice unless it finds several elements.
    pub unique: bool,
    /// A node that is made only to be passed on is passed as its fields.
    pub unpack: bool,
    /// The base cases of a recursive procedure are tried without a frame.
    pub shortcuts: bool,
    /// Blocks are ordered so that most calls are direct jumps.
    pub stages: bool,
    /// Direct left recursion is a loop.
    pub loops: bool,
    /// Alternatives that start alike read that start once.
    pub factor: bool,
    /// Reading looks at the next byte before it tries a clause.
    pub look_ahead: bool,
    /// A token that can only get longer does not keep its shorter matches.
    pub greedy: bool,
    /// Not an optimisation: makes the test for ambiguity always pass, to show that tests would notice.
    pub assume_exact: bool,
}

impl Options {
    /// With every optimisation on, or every one off.
    pub fn all(on: bool) -> Self {
        Options {
            share: on,
            inline_facts: on,
            reuse: on,
            guards: on,
            if_else: on,
            exclusion: on,
            functions: on,
            index: on,
            unique: on,
            unpack: on,
            shortcuts: on,
            stages: on,
            loops: on,
            factor: on,
            look_ahead: on,
            greedy: on,
            assume_exact: false,
        }
    }

    /// Each optimisation's name and switch.
    pub fn switches(&mut self) -> [(&'static str, &mut bool); 16] {
        [
            ("share", &mut self.share),
            ("inline-facts", &mut self.inline_facts),
            ("reuse", &mut self.reuse),
            ("guards", &mut self.guards),
            ("if-else", &mut self.if_else),
            ("exclusion", &mut self.exclusion),
            ("functions", &mut self.functions),
            ("index", &mut self.index),
            ("unique", &mut self.unique),
            ("unpack", &mut self.unpack),
            ("shortcuts", &mut self.shortcuts),
            ("stages", &mut self.stages),
            ("loops", &mut self.loops),
            ("factor", &mut self.factor),
            ("look-ahead", &mut self.look_ahead),
            ("greedy", &mut self.greedy),
        ]
    }
}

impl Default for Options {
    fn default() -> Self {
        Options::all(true)
    }
}
