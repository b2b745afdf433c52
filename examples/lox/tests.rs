//! Small programs for each part of the language, and each of its errors.

use crate::{Fault, RUNTIME_ERROR, STATIC_ERROR, interpret};

/// What a program prints, with blanks for line ends, and how it ends.
fn outcome(source: &str) -> (String, Result<(), Fault>) {
    let mut output = Vec::new();
    let end = interpret(source, &mut output);
    (String::from_utf8(output).unwrap().trim_end().replace('\n', " "), end)
}

#[track_caller]
fn assert_prints(cases: &[(&str, &str)]) {
    for &(source, expected) in cases {
        assert_eq!(outcome(source), (expected.to_owned(), Ok(())), "{source}");
    }
}

#[test]
fn the_sample_runs() {
    let expected = "a rectangle covers: 1.5 a rectangle covers: 3 a rectangle covers: 4.5";
    assert_prints(&[(include_str!("samples/shapes.lox"), expected)]);
}

#[test]
fn numbers_are_doubles_and_strings_hold_anything() {
    assert_prints(&[
        ("print 0.1 + 0.2; print 7 / 2 - 4; print -0; print 2 * (3 + 4);", "0.30000000000000004 -0.5 -0 14"),
        ("var n = 0 / 0; print n == n; print n != n; print n < 1; print n >= 1;", "false true false false"),
        ("print 0 == -0; print 1 == \"1\"; print nil == false; print nil != nil;", "true false false false"),
        ("print \"日本\" + \"🦀\\n // no\"; print \"ab\" == \"a\" + \"b\";", "日本🦀\\n // no true"),
        ("print nil or 0; print 0 and \"\" and false and never; print !nil; print !0;", "0 false true false"),
        ("var start = clock(); print clock() >= start and start > 0; print clock;", "true <native fn>"),
    ]);
}

#[test]
fn variables_are_resolved_where_they_are_written() {
    assert_prints(&[
        ("var a = 1; { fun f() { print a; } f(); var a = 2; f(); print a; } print a;", "1 1 2 1"),
        ("fun f() { return later; } var later = 1; var later = later + 1; print f();", "2"),
        ("var orchid = 1; var forth; print forth = orchid = orchid + 1;", "2"),
        ("for (var i = 0; i < 2; i = i + 1) { var a; print a; a = i; }", "nil nil"),
        ("if (true) if (false) print 1; else print 2;", "2"),
        ("fun f() { for (;;) { while (true) { if (true) return 1; } } } print f();", "1"),
    ]);
}

#[test]
fn each_round_of_a_loop_has_its_own_variables() {
    let source = "var first; var last;
        for (var i = 0; i < 3; i = i + 1) {
            var j = i;
            fun f() { print i + 10 * j; }
            first = first or f; last = f;
        }
        first(); last(); print first == last; print first == first;";
    assert_prints(&[(source, "3 23 false true")]);
}

#[test]
fn objects_have_identity_fields_and_methods() {
    assert_prints(&[
        (
            "class A {} var a = A; class A {} print a == A; print A() == A(); print A();",
            "false false A instance",
        ),
        ("class A { m() { return this.x; } } var a = A(); var m = a.m; a.x = 1; print m();", "1"),
        (
            "class A { m() {} } var a = A(); print a.m == a.m; print a.m; a.m = 1; print a.m;",
            "false <fn m> 1",
        ),
        ("class A { init() { return; } } var a = A(); print a.init() == a;", "true"),
        ("class A { m() { fun f() { return this; } return f; } } print A().m()();", "A instance"),
        (
            "class A { m() { print 1; } } class B < A { m() { super.m(); print 2; } } class C < B {} A = nil; C().m();",
            "1 2",
        ),
    ]);
}

#[test]
fn a_static_error_stops_a_program_before_it_starts() {
    let many = |item: fn(usize) -> String| Vec::from_iter((0..256).map(item)).join(", ");
    for (source, message) in [
        ("print;", "Expect expression."),
        (".5;", "Expect expression."),
        ("print \"a;", "Unterminated string."),
        ("(a) = 1;", "Invalid assignment target."),
        ("{ var a; var a; }", "Already a variable with this name in this scope."),
        ("{ var a = a; }", "Can't read local variable in its own initializer."),
        ("return;", "Can't return from top-level code."),
        ("class A { init() { return 1; } }", "Can't return a value from an initializer."),
        ("fun f() { this; }", "Can't use 'this' outside of a class."),
        ("super.m;", "Can't use 'super' outside of a class."),
        ("class A { m() { super.m; } }", "Can't use 'super' in a class with no superclass."),
        ("class A < A {}", "A class can't inherit from itself."),
        (&format!("f({});", many(|_| "1".to_owned())), "Can't have more than 255 arguments."),
        (&format!("fun f({}) {{}}", many(|at| format!("a{at}"))), "Can't have more than 255 parameters."),
    ] {
        let fault = Fault { status: STATIC_ERROR, message: format!("[line 2] Error: {message}") };
        assert_eq!(outcome(&format!("print 1;\n{source}")), (String::new(), Err(fault)));
    }
    let fault = outcome("print 1;\n\nvar class;").1.unwrap_err();
    assert!(
        fault.status == STATIC_ERROR && fault.message.starts_with("[line 3] Error: expected"),
        "{fault:?}"
    );
}

#[test]
fn an_error_while_running_comes_after_what_was_printed() {
    for (source, message) in [
        ("a;", "Undefined variable 'a'."),
        ("a = 1;", "Undefined variable 'a'."),
        ("-nil;", "Operand must be a number."),
        ("1 < \"2\";", "Operands must be numbers."),
        ("1 + \"2\";", "Operands must be two numbers or two strings."),
        ("nil();", "Can only call functions and classes."),
        ("fun f(a) {} f();", "Expected 1 arguments but got 0."),
        ("class A {} A(1, 2);", "Expected 0 arguments but got 2."),
        ("clock(1);", "Expected 0 arguments but got 1."),
        ("clock.a;", "Only instances have properties."),
        ("clock.a = 1;", "Only instances have fields."),
        ("class A {} A().m();", "Undefined property 'm'."),
        ("class A < clock {}", "Superclass must be a class."),
        ("fun f() { f(); } f();", "Stack overflow."),
    ] {
        let fault = Fault { status: RUNTIME_ERROR, message: format!("{message}\n[line 2]") };
        assert_eq!(outcome(&format!("print 1;\n{source}\nprint 2;")), ("1".to_owned(), Err(fault)));
    }
}
