//! Turns text, as people type and paste it, into tokens.

use num_bigint::BigInt;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use super::{Name, Source, Span};
use crate::error::Result;
use crate::rational::{MAX_CONSTANT_BITS, Rational, bits, whole};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Rational, String),
    Name(Name),
    /// One of `+ - * / ^ ( ) [ ] { } , ; =`, or a line end.
    Sign(char),
    End,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";

/// The name as the lexer would read it, if `text` is one name without primes.
pub(crate) fn normalized_name(text: &str) -> Option<String> {
    match &tokens(&Source::new(text.trim()).ok()?).ok()?[..] {
        [(Token::Name(name), _), _] if name.primes == 0 => Some(name.text.clone()),
        _ => None,
    }
}

/// The tokens of `source`. The last is always `End`.
pub(super) fn tokens(source: &Source) -> Result<Vec<(Token, Span)>> {
    let mut lexer = Lexer { source, at: 0 };
    let mut tokens = Vec::new();
    while let Some(c) = lexer.peek(0) {
        let start = lexer.at;
        let found = match c {
            '#' => {
                lexer.take_while(|c| c != '\n');
                continue;
            }
            _ if c.is_whitespace() && c != '\n' => {
                lexer.at += 1;
                continue;
            }
            _ if SUPERSCRIPTS.contains(c) => lexer.superscript()?,
            '0'..='9' | '.' => vec![lexer.number()?],
            _ if c == '_' || (is_xid_start(c) && primes(c) == 0) => vec![lexer.name()],
            _ => vec![lexer.sign(c)?],
        };
        tokens.extend(found.into_iter().map(|token| (token, lexer.since(start))));
    }
    tokens.push((Token::End, lexer.since(lexer.at)));
    Ok(tokens)
}

/// The ASCII character that `c` stands for, or else `c`.
fn plain(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '×' | '·' | '⋅' | '∙' | '•' | '∗' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '\u{ff01}'..='\u{ff5e}' => std::iter::once(c).nfkc().next().unwrap_or(c),
        _ => c,
    }
}

fn primes(c: char) -> usize {
    match c {
        '\'' | '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' => 1,
        '″' | '"' | '”' => 2,
        '‴' => 3,
        '⁗' => 4,
        _ => 0,
    }
}

struct Lexer<'a> {
    source: &'a Source,
    at: usize,
}

impl Lexer<'_> {
    fn peek(&self, ahead: usize) -> Option<char> {
        self.source.characters.get(self.at + ahead).copied().map(plain)
    }

    fn since(&self, start: usize) -> Span {
        let end = self.at;
        Span { start, end }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while let Some(c) = self.peek(0).filter(|&c| wanted(c)) {
            taken.push(c);
            self.at += 1;
        }
        taken
    }

    fn name(&mut self) -> Token {
        let letters =
            self.take_while(|c| (is_xid_continue(c) || ('₀'..='₉').contains(&c)) && primes(c) == 0);
        let marks = self.take_while(|c| primes(c) > 0);
        Token::Name(Name {
            text: letters.nfkc().collect(),
            primes: marks.chars().map(primes).sum(),
        })
    }

    fn number(&mut self) -> Result<Token> {
        let start = self.at;
        let mut text = self.take_while(|c| c.is_ascii_digit() || c == '.');
        let signed = usize::from(matches!(self.peek(1), Some('+' | '-')));
        if matches!(self.peek(0), Some('e' | 'E'))
            && self.peek(1 + signed).is_some_and(|c| c.is_ascii_digit())
        {
            text.push('e');
            text.extend(self.peek(1).filter(|_| signed == 1));
            self.at += 1 + signed;
            text += &self.take_while(|c| c.is_ascii_digit());
        }
        self.decimal(text, start)
    }

    fn decimal(&self, text: String, start: usize) -> Result<Token> {
        let refuse = |message: &str| self.source.error(self.since(start), message);
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let Ok(digits) = [integer, fraction].concat().parse::<BigInt>() else {
            return Err(refuse(
                "this is no number; write digits with at most one point, as in 0.5",
            ));
        };
        (exponent.parse::<i32>().ok())
            .and_then(|exponent| exponent.checked_sub(i32::try_from(fraction.len()).ok()?))
            .filter(|&scale| {
                u64::from(scale.unsigned_abs()).max(digits.bits()) <= MAX_CONSTANT_BITS
            })
            .map(|scale| whole(digits) * whole(10).pow(scale))
            .filter(|value| bits(value) <= MAX_CONSTANT_BITS)
            .map(|value| Token::Number(value, text.clone()))
            .ok_or_else(|| {
                refuse(&format!(
                    "this number is past the limit of {MAX_CONSTANT_BITS} bits; rescale the formula"
                ))
            })
    }

    /// `⁻¹` becomes `^(-1)`.
    fn superscript(&mut self) -> Result<Vec<Token>> {
        let start = self.at;
        let raised = self.take_while(|c| SUPERSCRIPTS.contains(c));
        let text: String = raised.nfkc().map(plain).collect();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(&text);
        let digits = if digits.contains(['-', '+']) { "" } else { digits };
        let mut tokens = vec![Token::Sign('^'), Token::Sign('(')];
        tokens.extend(text.starts_with('-').then_some(Token::Sign('-')));
        tokens.extend([self.decimal(digits.to_owned(), start)?, Token::Sign(')')]);
        Ok(tokens)
    }

    fn sign(&mut self, c: char) -> Result<Token> {
        let start = self.at;
        self.at += 1;
        let fix = match (c, self.peek(0)) {
            ('*', Some('*')) | ('=', Some('=')) => {
                self.at += 1;
                return Ok(Token::Sign(if c == '*' { '^' } else { '=' }));
            }
            _ if "+-*/^()[]{},;=\n".contains(c) => return Ok(Token::Sign(c)),
            ('√', _) => return Ok(Token::Name(Name::new("sqrt", 0))),
            ('|', _) => "write abs(u) for |u|",
            ('\\', _) => "LaTeX is not read; write sin(u), sqrt(u) or a/b",
            ('¼'..='¾' | '⅐'..='⅞', _) => "write the fraction as in (1/2)",
            _ if primes(c) > 0 => "a prime goes right after a name, as in u'; remove other quotes",
            _ => "use names, numbers, brackets and + - * / ^",
        };
        let message = format!("`{}` has no meaning here; {fix}", c.escape_debug());
        Err(self.source.error(self.since(start), message))
    }
}
