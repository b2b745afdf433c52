//! The types that are made from metarules.

use std::collections::HashSet;
use std::fmt::Write;

use wgram::ErrorKind;

use syntax::{Block, Expr, Flag, Literal, Op, Proc, Stmt, TreeItem};

wgram::wgrammar! {
    mod syntax {
        #![allow(free_metanotions, ambiguous_metanotions, text_matching)]
        N       :: EMPTY; N i.
        EVEN    :: EMPTY; EVEN ii.
        ALPHA   :: a; ...; z.
        NAME    :: letter ALPHA; NAME letter ALPHA.
        WORD    :: EMPTY; WORD ALPHA.
        CHAR    :: chars ["\\p{Greek}"].
        INTEGER :: rust [i32].
        OP      :: plus; at most.
        FLAG    :: on; off.
        SWITCH  :: on; off.
        LITERAL :: FLAG; number N; greek CHAR; small INTEGER.
        /// An expression.
        EXPR    :: LITERAL; variable (NAME); negate EXPR; (EXPR OP EXPR).
        STMT    :: print EXPR; BLOCK; PROC.
        BLOCK   :: begin STMTS end.
        STMTS   :: EMPTY; STMTS STMT.
        NAMES   :: (NAME); NAMES (NAME).
        PROC    :: proc NAMES STMT.
        TREE    :: EMPTY; TREE (TREE).
        SUM     :: x; SUM + SUM.

        #[typed] pub fn stmt(STMT) -> STMT: .
        #[typed] pub fn expr(EXPR) -> EXPR: .
        #[typed] pub fn tree(TREE) -> TREE: .
        #[typed] pub fn plain(EVEN, ALPHA, NAME, WORD, SWITCH) -> (EVEN, ALPHA, NAME, WORD, SWITCH): .
        #[typed] pub fn literal(EXPR) -> LITERAL: EXPR is LITERAL.
        #[typed] pub fn sum() -> SUM: x + x + x sums SUM.
        #[typed] pub fn spell(STMT) -> String: STMT spelt.
        #[typed] pub fn negations(N) -> EXPR: N times on is EXPR.
        #[typed] pub fn doubled(N) -> EXPR: N doubles on to EXPR.

        EXPR is EXPR: .
        SUM sums SUM: .
        print variable (NAME) spelt: NAME name.
        letter ALPHA name: ALPHA symbol.
        NAME letter ALPHA name: NAME name, ALPHA symbol.
        EMPTY times EXPR is EXPR: .
        N i times EXPR is EXPR1: N times negate EXPR is EXPR1.
        EMPTY doubles EXPR to EXPR: .
        N i doubles EXPR to EXPR1: N doubles (EXPR plus EXPR) to EXPR1.
    }
}

const DEEP: usize = 30_000;

fn sample() -> Stmt {
    let operands = (Expr::Literal(Literal::Greek('λ')), Expr::Variable("averylongname".into()));
    let sum = Expr::ExprOpExpr(operands.0.into(), Op::AtMost, operands.1.into());
    let literals = [Literal::Off, Literal::Number(u64::MAX), Literal::Small(-1)];
    let prints = literals.into_iter().map(Expr::Literal).chain([sum]).map(Stmt::Print);
    let block = Stmt::Block(Block(prints.collect::<Vec<_>>().into()).into());
    Stmt::Proc(Proc(vec!["f".into(), "xy".into()], block.into()).into())
}

fn refuses<T>(run: wgram::Run<'_, T>, index: usize) -> bool {
    run.first()
        .is_err_and(|error| (error.kind(), error.argument_index()) == (ErrorKind::Argument, Some(index)))
}

#[test]
fn a_value_comes_back_as_it_went_in() {
    assert_eq!(syntax::stmt(&sample()).first().unwrap(), sample());
    let plain = syntax::plain(4, 'q', "ab", "", &syntax::Switch::On).first().unwrap();
    assert_eq!(plain, (4, 'q', "ab".to_owned(), String::new(), Flag::On));
    let tree = vec![TreeItem(vec![TreeItem(Vec::new().into())].into()), TreeItem(Vec::new().into())];
    assert_eq!(syntax::tree(&tree).first().unwrap(), tree);
}

#[test]
fn rules_see_what_was_passed() {
    assert_eq!(syntax::spell(&Stmt::Print(Expr::Variable("hello".into()))).first().unwrap(), "hello");
    assert_eq!(syntax::literal(&Expr::Literal(Literal::Number(3))).first().unwrap(), Literal::Number(3));
    assert!(syntax::literal(&Expr::Variable("x".into())).first().is_err());
}

#[test]
fn an_ambiguous_metanotion_is_a_notion() {
    assert_eq!(syntax::sum().first().unwrap().to_string(), "x+x+x");
}

#[test]
fn a_type_can_have_more_values_than_its_metanotion() {
    assert!(refuses(syntax::plain(3, 'q', "ab", "", &Flag::On), 0));
    assert!(refuses(syntax::plain(4, 'Q', "ab", "", &Flag::On), 1));
    assert!(refuses(syntax::plain(4, 'q', "", "", &Flag::On), 2));
    assert!(refuses(syntax::plain(4, 'q', "ab", "a b", &Flag::On), 3));
    assert!(refuses(syntax::expr(&Expr::Literal(Literal::Greek('l'))), 0));
    assert!(refuses(syntax::stmt(&Stmt::Proc(Proc(Vec::new(), sample().into()).into())), 0));
}

#[test]
fn it_is_printed_as_if_debug_were_derived() {
    let stmt = Stmt::Proc(Proc(vec!["f".into()], Stmt::Block(Block(Vec::new().into()).into()).into()).into());
    assert_eq!(format!("{stmt:?}"), r#"Proc(Proc(["f"], Block(Block([]))))"#);
    let expr =
        Expr::ExprOpExpr(Expr::Variable("x".into()).into(), Op::Plus, Expr::Variable("y".into()).into());
    let lines = ["ExprOpExpr(", "    Variable(", "        \"x\",", "    ),", "    Plus,", "    Variable("];
    assert_eq!(format!("{expr:#?}"), format!("{}\n        \"y\",\n    ),\n)", lines.join("\n")));
}

#[test]
fn depth_costs_no_stack() {
    let deep = || {
        let found = syntax::negations(DEEP as u64).first().unwrap();
        let built = (0..DEEP).fold(Expr::Literal(Literal::On), |inner, _| Expr::Negate(inner.into()));
        assert!(found == built && found != Expr::Negate(built.clone().into()));
        let mut shown = String::new();
        write!(shown, "{found:?}").unwrap();
        assert_eq!(shown.len(), DEEP * "Negate()".len() + "Literal(On)".len());
        assert_eq!(HashSet::from([syntax::expr(&found).first().unwrap(), built]).len(), 1);
        let tree = (0..DEEP).fold(Vec::new(), |inner, _| vec![TreeItem(inner.into())]);
        assert!(syntax::tree(&tree).first().unwrap() == tree);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(deep).unwrap().join().unwrap();
}

#[test]
fn a_result_that_shares_its_parts_is_not_copied_out_for_ever() {
    let mut shared = syntax::doubled(200).first().unwrap();
    let mut depth = 0;
    while let Expr::ExprOpExpr(left, _, _) = shared {
        shared = left.into_inner();
        depth += 1;
    }
    assert_eq!(depth, 200);
}

#[test]
fn a_typed_run_can_go_to_another_thread() {
    let stmt = sample();
    let run = syntax::stmt(&stmt);
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| run.first()).join()).unwrap().unwrap(), stmt);
}
