//! Deep, long, endless and overflowing input gives a result or an error, on a small stack.

use wgram::{Error, Run};

wgram::wgrammar! {
    mod deep {
        #![allow(free_metanotions, endless_recursion, ambiguous_metanotions, text_matching)]

        N    :: EMPTY; N i.
        L    :: a; b.
        ANY  :: EMPTY; ANY L.
        TREE :: leaf; (TREE); pair TREE TREE.
        ROW  :: EMPTY; ROW cell N.

        N is N: .
        TREE equals TREE: .

        pub fn nest(N) -> TREE: N deep is TREE, N deep is TREE1, TREE equals TREE1.
        pub fn echo(TREE) -> TREE: .
        deep is leaf: .
        N i deep is (TREE): N deep is TREE.

        // Three alternatives with one start, which they ask for in different words.
        pub fn brackets(text): sum <- text.
        sum: term, "+", sum; product, "-", sum; factor.
        term: factor.
        product: factor.
        factor: "(", sum, ")"; "x".

        pub fn items(text) -> N: N items <- text.
        items: .
        N i items: "x", N items.

        pub fn grouped(text) -> TREE: TREE group <- text.
        pair TREE1 TREE2 group: TREE1 group, "+", TREE2 group.
        leaf group: "x".

        // Values that share their parts, and so stand for 2^N leaves.
        pub fn twins(N): N doubles leaf to TREE, N doubles leaf to TREE1, TREE equals TREE1.
        doubles TREE to TREE: .
        N i doubles TREE to TREE1: N doubles pair TREE TREE to TREE1.

        pub fn queue(N) -> N1: fill N onto EMPTY giving ROW, drain ROW onto EMPTY giving N1.
        fill onto ROW giving ROW: .
        fill N i onto ROW giving ROW1: fill N onto ROW cell N giving ROW1.
        drain onto N giving N: .
        drain cell ROW onto N giving N1: drain ROW onto N giving N1.
        drain cell N2 i ROW onto N giving N1: drain ROW onto N N2 i giving N1.

        pub fn spin(): spin i.
        spin N: spin N i.
        pub fn sink(): sink i.
        sink N: sink N i, N is N1 i.
        pub fn dive(N) -> String: dive N.
        dive: .
        dive N i: dive N, ".".
        pub fn grow(N): grow N.
        grow N: grow N N.
        pub fn swell(): swell cell.
        swell ROW: swell ROW ROW.
        pub fn hopeless(N): N is N1 N1 N2 N2.

        // `aaaab` is one item or two, so a NEST is parsed to find where its last item starts.
        ITEM :: a; aa NEST ab.
        NEST :: EMPTY; ITEM NEST.
        pub fn split(N, NEST): N times NEST.
        times NEST: .
        N i times NEST: halves NEST, N times NEST.
        halves NEST ITEM: .

        // Each level of an endless descent waits for the table, with all the levels above it.
        pub fn wait(): ping.
        #[memo]
        ping: pong.
        pong: ping; pong, ping.

        pub fn naturals() -> N: N natural.
        #[memo]
        N i natural: N natural.
        natural: .

        // N uses of a rule go down, and 2^N ways come back up with no further use.
        pub fn fan_in_vain(N): N fans L, not [L equal L].
        pub fn fan_into_table(N) -> L: N gathers L.
        N i fans L1: N fans L2.
        fans L: .
        L equal L: .
        #[memo]
        N gathers L: N fans L.

        // Steps that can be taken in any order, and never lead to `done`.
        pub fn wander(ANY): wander ANY.
        wander ANY1 a ANY2: wander ANY1 b ANY2.

        // One match with very many ways, of which none will do.
        pub fn sift(ROW): sift ROW.
        sift ROW1 cell N1 ROW2 cell N2 ROW3 cell N3 ROW4 cell N1 N2 N3 i ROW5: .
        pub fn guess(): guess C1 C2 C3 C4 C5 C6, C1 C2 C3 C4 C5 C6 reads as.
        C :: a; ...; z.
        guess C1 C2 C3 C4 C5 C6: .
        ANY ANY1 ANY reads as: not [ANY1 is anything].
        ANY is anything: .

        // The parser finds a value between any two of its links.
        CHAIN :: EMPTY; link CHAIN; (CHAIN).
        pub fn hold(CHAIN): .

        // A text that doubles at each step.
        pub fn double(ANY): double ANY.
        double ANY1 ab ANY2: double ANY1 ab ANY2 ANY1 ab ANY2.
    }
}

fn on_a_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

fn limit<T: Send>(run: Run<'_, T>) -> String {
    let error: Error = on_a_small_stack(|| run.first().err()).expect("a limit");
    assert!(error.is_limit(), "{error}");
    error.to_string()
}

#[test]
fn a_deep_value_is_built_compared_shown_parsed_and_dropped() {
    on_a_small_stack(|| {
        let tree = deep::nest(100_000).first().unwrap();
        let shown = tree.to_string();
        assert_eq!(shown.replace(' ', ""), format!("{}leaf{}", "(".repeat(100_000), ")".repeat(100_000)));
        assert_eq!(deep::echo(&shown).first().unwrap(), tree.clone());
    });
}

#[test]
fn deep_and_long_texts_are_read() {
    on_a_small_stack(|| {
        let open = "(".repeat(20_000);
        deep::brackets(&format!("{open}x{}", ")".repeat(20_000))).first().unwrap();
        assert_eq!(deep::brackets(&open).first().unwrap_err().column(), Some(20_001));
        assert_eq!(deep::items(&"x".repeat(1 << 20)).first().unwrap().count(), Some(1 << 20));
    });
}

#[test]
fn common_prefixes_take_steps_in_proportion_to_depth() {
    for depth in [10, 20, 40, 80] {
        let (open, steps) = ("(".repeat(depth), 100_000 + 100 * depth as u64);
        deep::brackets(&format!("{open}x{}", ")".repeat(depth))).max_steps(steps).first().unwrap();
        assert!(!deep::brackets(&format!("{open}x")).max_steps(steps).first().unwrap_err().is_limit());
    }
}

#[test]
fn the_readings_of_an_ambiguous_text_are_found_as_they_are_wanted() {
    let sum = |terms| vec!["x"; terms].join("+");
    assert_eq!(deep::grouped(&sum(200)).max_steps(100_000).all().take(20).flatten().count(), 20);
    let readings: Vec<_> = deep::grouped(&sum(8)).all().flatten().collect();
    assert_eq!((readings.len(), readings.iter().collect::<std::collections::HashSet<_>>().len()), (429, 429));
}

#[test]
fn values_that_share_parts_are_compared_in_the_time_of_what_is_stored() {
    deep::twins(200).first().unwrap();
}

#[test]
fn a_long_list_grows_at_one_end_and_shrinks_at_the_other() {
    assert_eq!(deep::queue(200_000).first().unwrap().count(), Some(200_000 * 199_999 / 2));
}

#[test]
fn failed_notions_are_remembered() {
    // 11! orders, but only 2^11 notions.
    let error = deep::wander(&"a".repeat(11)).max_steps(3_000_000).first().unwrap_err();
    assert_eq!(error.notion().unwrap().replace(' ', ""), "wanderbbbbbbbbbbb");
}

#[test]
fn each_limit_is_an_error() {
    assert!(limit(deep::spin().max_steps(100_000)).contains("steps"));
    assert!(limit(deep::spin().max_steps(0)).contains("steps"));
    assert!(limit(deep::hopeless(u64::MAX).max_steps(1000)).contains("steps"));
    assert!(limit(deep::sink().max_depth(1000)).contains("pending"));
    assert!(limit(deep::grow(1)).contains("tally"));
    assert!(limit(deep::swell()).contains("memory"));
}

#[test]
fn work_on_tables_counts_as_steps() {
    assert!(limit(deep::wait().max_steps(20_000)).contains("steps"));
    assert!(limit(deep::naturals().max_steps(20_000)).contains("steps"));
}

#[test]
fn going_back_to_choices_counts_as_steps() {
    assert!(limit(deep::fan_in_vain(60).max_steps(1000)).contains("steps"));
    assert!(limit(deep::fan_into_table(60).max_steps(1000)).contains("steps"));
}

#[test]
fn the_ways_that_a_match_tries_count_as_steps() {
    assert!(limit(deep::sift(&"cell".repeat(1000)).max_steps(1000)).contains("steps"));
    assert!(limit(deep::guess().max_steps(1000)).contains("steps"));
}

#[test]
fn spelling_a_long_text_counts_as_steps() {
    assert!(limit(deep::double("ab").max_steps(1000)).contains("steps"));
}

#[test]
fn parsing_a_nested_value_counts_as_steps_but_is_done_once() {
    let nest = "aaa".repeat(20) + &"ab".repeat(20);
    assert!(limit(deep::split(1, &nest).max_steps(100)).contains("steps"));
    deep::split(1000, &nest).max_steps(50_000).first().unwrap();
}

#[test]
#[ignore = "fills 1 GiB"]
fn what_waits_for_a_table_counts_as_memory() {
    assert!(limit(deep::wait()).contains("memory"));
}

#[test]
#[ignore = "fills 1 GiB"]
fn a_parse_counts_as_memory() {
    assert!(limit(deep::hold(&"link".repeat(100_000))).contains("memory"));
}

#[test]
fn depth_counts_pending_derivations() {
    assert_eq!(deep::dive(100).max_depth(100).first().unwrap().len(), 100);
    assert!(limit(deep::dive(101).max_depth(100)).contains("pending"));
}
