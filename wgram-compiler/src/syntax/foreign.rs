//! Other people's notation: what to write instead of what BNF, EBNF, PEG, yacc, Prolog or a paper has.
//!
//! Much of that parses here too, since `=`, `*` and brackets are marks. So what is recognised is never a fault
//! in itself: it is the message for a rule that did not parse, or a note on a later one.

use super::token::{Kind, Token, is_name, stem};
use crate::diagnostic::{Check, Diagnostic};
use crate::source::{Sources, Span};

/// Something in a rule that looks like another notation.
#[derive(Clone, Debug)]
pub struct Foreign {
    span: Span,
    rule: Span,
    /// The head's last word, if it is the head that suffers.
    head_ends: Option<String>,
    what: String,
    help: String,
}

type Finding = (Span, String, String);

const RULE: &str = "write `head: member, member; member.`, with terminals in double quotes and `;` for `|`";
const LABEL: &str = "a label is written `G)` or `(h12)`; put any other in a comment";
const COMMENT: &str = "a comment is written `// ..`, `/* .. */` or `{ .. }`";
const REPETITION: &str = "repeat with a rule, as in `items: ; items, item.`";
const OPTION: &str = "give what is optional a rule with an empty alternative, as in `sign: \"-\"; .`";
const RANGE: &str = "a range is written `a; ...; z`, and a class `chars [\"[a-z]\"]`";

/// Looks at the tokens of one rule, after its label. `text` is that of their file.
pub fn recognise(tokens: &[Token], text: &str) -> Option<Foreign> {
    let rule = tokens[0].span.to(tokens[tokens.len() - 1].span);
    let colon = tokens.iter().position(is_colon);
    let before_head = comment(tokens, text).or_else(|| number(tokens)).or_else(|| star(tokens));
    let head = &tokens[..colon.filter(|_| before_head.is_some()).unwrap_or(0)];
    let head_ends = head.last().and_then(Token::word).map(str::to_owned);
    let (span, what, help) = before_head.or_else(|| rule_sign(tokens, colon, text))?;
    Some(Foreign { span, rule, head_ends, what, help })
}

/// The message for a rule that did not parse: the parser's `fault`, unless another notation explains it better.
pub fn explain_syntax(fault: Diagnostic, tokens: &[Token], text: &str) -> Diagnostic {
    let index = tokens.iter().position(|token| token.span == fault.span);
    let at_fault = index.and_then(|index| operator(tokens, index, text));
    // A head that parsed may well be meant as it is, and then the slip is in the members.
    let is_in_members =
        tokens.iter().rfind(|token| is_colon(token)).is_some_and(|colon| colon.span < fault.span);
    let whole = recognise(tokens, text).filter(|foreign| foreign.head_ends.is_none() || !is_in_members);
    let whole = whole.map(|Foreign { span, what, help, .. }| (span, what, help));
    match whole.or(at_fault).filter(|_| fault.check == Check::Syntax) {
        Some((span, what, help)) => Diagnostic::syntax(span, what).help(help),
        None => fault,
    }
}

/// Adds to each fault what may have caused it: a sign in its own rule, or one before the head that it wants.
pub fn explain_later(foreign: &[Foreign], sources: &Sources, faults: &mut [Diagnostic]) {
    for fault in faults {
        let wants_head = |it: &&Foreign| {
            let ends_alike = |word: &String| sources.text(fault.span).ends_with(word);
            fault.check == Check::BlindAlleys && it.head_ends.as_ref().is_some_and(ends_alike)
        };
        let is_own = |it: &&Foreign| {
            it.rule.file == fault.span.file && it.rule.range().contains(&fault.span.range().start)
        };
        if fault.check != Check::Syntax
            && let Some(cause) = foreign.iter().find(wants_head).or_else(|| foreign.iter().find(is_own))
        {
            fault.related.push((cause.span, cause.what.clone()));
            fault.helps.insert(0, format!("if this is from another notation: {}", cause.help));
        }
    }
}

fn is_colon(token: &Token) -> bool {
    token.is(':') || token.kind == Kind::DoubleColon
}

fn starts_with_head(tokens: &[Token]) -> bool {
    tokens.iter().find(|token| token.word().is_none()).is_some_and(is_colon)
}

fn finding(span: Span, what: &str, help: &str) -> Option<Finding> {
    Some((span, what.to_owned(), help.to_owned()))
}

fn comment(tokens: &[Token], text: &str) -> Option<Finding> {
    let first = tokens[0].span;
    let rest = &text[first.range().start..];
    let is_attribute = tokens[0].is('#') && tokens.get(1).is_some_and(|next| next.is('[') || next.is('!'));
    let sign = ["(*", "--", "%", "#"].into_iter().find(|sign| rest.starts_with(sign) && !is_attribute)?;
    let span = Span { end: first.start + sign.len() as u32, ..first };
    match sign {
        "%" => finding(
            span,
            "`%` starts no comment or declaration",
            &format!("{COMMENT}, and a token is a rule"),
        ),
        _ => finding(span, &format!("`{sign}` starts no comment"), COMMENT),
    }
}

/// `1.`, `[1]`, `(2a)`, `R1:` or `M01` before a rule.
fn number(tokens: &[Token]) -> Option<Finding> {
    let has_digit =
        |token: &Token| token.word().is_some_and(|word| word.contains(|it: char| it.is_ascii_digit()));
    let is_number =
        |token: &Token| token.word().is_some_and(|word| word.starts_with(|it: char| it.is_ascii_digit()));
    // A variable is seldom numbered from 01, but a table's rules are.
    let is_padded =
        |word: &str| is_name(word) && matches!(word.as_bytes()[stem(word).len()..], [b'0', _, ..]);
    let last = match tokens {
        [word, stop] if is_number(word) && stop.is('.') => stop,
        [open, word, close, ..] if open.is('[') && word.word().is_some() && close.is(']') => close,
        [open, word, close, next, ..]
            if open.is('(') && is_number(word) && close.is(')') && !is_colon(next) =>
        {
            close
        }
        [word, colon, rest @ ..] if has_digit(word) && colon.is(':') && starts_with_head(rest) => colon,
        [word, name, colons, ..]
            if has_digit(word) && name.word().is_some_and(is_name) && colons.kind == Kind::DoubleColon =>
        {
            word
        }
        [word, next, ..] if word.word().is_some_and(is_padded) && !is_colon(next) => word,
        _ => return None,
    };
    finding(tokens[0].span.to(last.span), "a rule cannot be numbered in this way", LABEL)
}

/// The Algol 68 Report stars the rules that only its prose refers to.
fn star(tokens: &[Token]) -> Option<Finding> {
    let [star, next, ..] = tokens else { return None };
    let help = "leave the star out: an unused rule needs none";
    finding(star.span, "`*` is a mark, and does not star a rule", help)
        .filter(|_| star.is('*') && next.word().is_some())
}

/// What stands for `:` or `::` elsewhere.
fn rule_sign(tokens: &[Token], colon: Option<usize>, text: &str) -> Option<Finding> {
    const AT_COLON: [&str; 6] = ["::=", ":: =", ": : =", ":::", ":=", ":-"];
    const WITHOUT_COLON: [&str; 10] = ["-->", "->", "<-", "=>", "=", "→", "←", "⇒", "⟶", "≔"];
    let is_in_name = |token: &&Token| matches!(token.kind, Kind::Word(_) | Kind::Sign('<' | '>'));
    let name = tokens.iter().take_while(is_in_name).count();
    let is_one_name = name == 1 || name > 2 && tokens[0].is('<') && tokens[name - 1].is('>');
    let sign_at = |index: usize, signs: &[&'static str]| {
        let first = tokens.get(index)?.span;
        let rest = &text[first.range().start..];
        let sign = signs.iter().copied().find(|sign| rest.starts_with(sign))?;
        Some((Span { end: first.start + sign.len() as u32, ..first }, sign))
    };
    let (span, sign) = match colon {
        Some(colon) => sign_at(colon, &AT_COLON)?,
        None => sign_at(name, &WITHOUT_COLON).filter(|_| is_one_name)?,
    };
    let mut help = match tokens[0].word().filter(|word| is_one_name && is_name(word)) {
        Some(name) => {
            format!("a metarule is written `{name} :: alternative; alternative.`; for a hyperrule, {RULE}")
        }
        None => RULE.to_owned(),
    };
    if tokens[0].is('<') {
        help.push_str(", and no angle brackets");
    }
    if tokens.iter().any(|token| text[token.span.range().end..].trim_start().starts_with('{')) {
        help.push_str(&format!("; braces are a comment, so {REPETITION}"));
    }
    Some((span, format!("`{sign}` is another notation's sign for a rule"), help))
}

/// Explains the token at which the parser stopped.
fn operator(tokens: &[Token], index: usize, text: &str) -> Option<Finding> {
    let span = tokens[index].span;
    let before = index.checked_sub(1).map(|before| &tokens[before]);
    let follows = |signs: &str| before.is_some_and(|before| signs.chars().any(|sign| before.is(sign)));
    let in_metarule = tokens[..index].iter().any(|token| token.kind == Kind::DoubleColon);
    let after = &text[span.range().end..];
    match &text[span.range()] {
        sign @ ("*" | "+") if !in_metarule => {
            finding(span, &format!("`{sign}` does not repeat a member"), REPETITION)
        }
        "?" if before.is_some_and(|before| before.touches(&tokens[index])) => {
            finding(span, "`?` does not make a member optional", OPTION)
        }
        "[" if in_metarule && (follows(";") || index == 2) => {
            finding(span, "brackets alone make no class", RANGE)
        }
        "[" if follows(":,;") => finding(span, "brackets do not make a member optional", OPTION),
        "." if text[..span.range().start].ends_with('.') && after.starts_with(['\'', '=']) => {
            finding(span, "`..` makes no range", RANGE)
        }
        ";" if index + 1 == tokens.len() => {
            finding(span, "`;` parts alternatives, and does not end a rule", "end the rule with a full stop")
        }
        "~" => finding(span, "`~` does not join members", "separate members with a comma"),
        "&" if follows(":,;") => finding(span, "`&` does not look ahead", "write `not [not [member]]`"),
        _ if follows("!") && tokens[index - 1].touches(&tokens[index]) => {
            finding(tokens[index - 1].span, "`!` commits, and does not negate", "write `not [member]`")
        }
        _ if follows("(") && matches!(tokens[index].kind, Kind::Text(_)) => {
            let help = "give the group a rule of its own, and name that here";
            finding(tokens[index - 1].span, "round brackets are marks, and do not group members", help)
        }
        _ => None,
    }
}

/// The comments inside a rule that begin with a terminal, as EBNF's `{ "," item }` does.
pub fn repetitions<'t>(rule: Span, comments: &'t [Span], text: &'t str) -> impl Iterator<Item = Span> + 't {
    let inside = comments[comments.partition_point(|comment| comment.start < rule.start)..].iter().copied();
    inside.take_while(move |comment| comment.end < rule.end).filter(|comment| {
        let content = text[comment.range()].strip_prefix('{').unwrap_or_default();
        content.trim_start_matches([' ', '(']).starts_with('"')
    })
}

/// The warning for one of the [`repetitions`].
pub fn commented_terminal(comment: Span) -> Diagnostic {
    Diagnostic::new(
        Check::CommentedTerminals,
        comment,
        "braces are a comment, so this terminal is never read or written",
    )
    .help(format!("{REPETITION}; or, if it is a comment, write `/* .. */`"))
}
