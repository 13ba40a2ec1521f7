//! The other ways to write a derivative in an equation.

use super::lexer::Token;
use super::{Name, Span};

/// Rewrites `u_tt`, `du/dt`, `d^2u/dt^2` and `d²u/dt²` as names with primes.
pub(super) fn with_primes(tokens: Vec<(Token, Span)>, params: &[String]) -> Vec<(Token, Span)> {
    let mut rewritten = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        let subscripted = |name: &Name| {
            let (stem, marks) = name.text.rsplit_once('_')?;
            let only_t = !marks.is_empty() && marks.bytes().all(|mark| mark == b't');
            (only_t && !stem.is_empty()).then(|| (Name::new(stem, name.primes + marks.len()), 1))
        };
        let derivative = match &tokens[at].0 {
            Token::Name(name) if params.contains(&name.text) => None,
            Token::Name(name) => leibniz(&tokens[at..]).or_else(|| subscripted(name)),
            _ => None,
        };
        let (token, length) = match derivative {
            Some((name, length)) => (Token::Name(name), length),
            None => (tokens[at].0.clone(), 1),
        };
        rewritten.push((token, tokens[at].1.to(tokens[at + length - 1].1)));
        at += length;
    }
    rewritten
}

/// The derivative that the tokens start with, in Leibniz's notation, and how many it takes.
fn leibniz(tokens: &[(Token, Span)]) -> Option<(Name, usize)> {
    let token = |at: usize| tokens.get(at).map(|(token, _)| token);
    let word = |at| match token(at)? {
        Token::Name(name) if name.primes == 0 => Some(name.text.as_str()),
        _ => None,
    };
    let exponent = |at: usize| {
        let bracketed = token(at + 1) == Some(&Token::Sign('('));
        match (token(at)?, token(at + 1 + usize::from(bracketed))?) {
            (Token::Sign('^'), Token::Number(_, digits)) => {
                Some((digits.parse::<u8>().ok()?, at + if bracketed { 4 } else { 2 }))
            }
            _ => None,
        }
    };
    let top = word(0)?.strip_prefix('d')?;
    let (order, unknown, at) = if top.is_empty() {
        let (order, at) = exponent(1).unwrap_or((1, 1));
        (order, word(at)?, at + 1)
    } else {
        let (digits, unknown) = top.split_at(top.find(|c: char| !c.is_ascii_digit())?);
        (digits.parse().unwrap_or(1), unknown, 1)
    };
    (token(at)? == &Token::Sign('/')).then_some(())?;
    let (below, end) = match word(at + 1)?.strip_prefix("dt")? {
        "" => exponent(at + 2).unwrap_or((1, at + 2)),
        digits => (digits.parse().ok()?, at + 2),
    };
    (below == order && end < tokens.len()).then(|| (Name::new(unknown, order.into()), end))
}
