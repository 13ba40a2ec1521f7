//! Recursive descent over the tokens. What readers would read in two ways is refused.

use super::derivatives::with_primes;
use super::lexer::{Token, tokens};
use super::{Expr, Kind, Name, Source, Span};
use crate::error::{Error, Result, suggestion};
use crate::series::Function;

const MAX_NESTING: usize = 64;

pub(crate) fn parse_formula(source: &Source) -> Result<Expr> {
    let mut parser = Parser::new(source, tokens(source)?, false)?;
    let formula = parser.sum()?;
    parser.eat(';');
    parser.finish()?;
    Ok(formula)
}

/// The two sides of each equation. `;`, `,` and line ends separate equations.
pub(super) fn parse_equations(source: &Source, params: &[String]) -> Result<Vec<(Expr, Expr)>> {
    let mut parser = Parser::new(source, with_primes(tokens(source)?, params), true)?;
    let mut equations = Vec::new();
    loop {
        while parser.eat(';') || parser.eat(',') {}
        if *parser.peek() == Token::End && !equations.is_empty() {
            return Ok(equations);
        }
        let left = parser.sum()?;
        if !parser.eat('=') {
            return Err(parser.refuse("expected `=`, as in u' = -u"));
        }
        equations.push((left, parser.sum()?));
        if parser.at_decimal_comma() || !matches!(parser.peek(), Token::Sign(';' | ',')) {
            parser.finish()?;
        }
    }
}

struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<(Token, Span)>,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A line end becomes `;` before a line that has `=`, and otherwise continues the formula.
    fn new(source: &'a Source, all: Vec<(Token, Span)>, equations: bool) -> Result<Self> {
        let mut tokens: Vec<(Token, Span)> = Vec::new();
        let mut line_end = None;
        for line in all.split_inclusive(|(token, _)| *token == Token::Sign('\n')) {
            let mut first_part = line.iter().take_while(|(token, _)| *token != Token::Sign(';'));
            let last = tokens.last().map(|(token, _)| token);
            if equations && first_part.any(|(token, _)| *token == Token::Sign('=')) {
                tokens.extend(line_end.map(|span| (Token::Sign(';'), span)));
            } else if last.is_some_and(ends_operand) && starts_operand(&line[0].0) {
                let message = "this line neither continues the last nor is an equation; \
                               start it with an operator, or make it a `#` comment";
                return Err(source.error(line[0].1, message));
            }
            line_end = line.last().map(|&(_, span)| span);
            tokens.extend(line.iter().filter(|(t, _)| *t != Token::Sign('\n')).cloned());
        }
        Ok(Self { source, tokens, at: 0, depth: 0 })
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn span(&self) -> Span {
        self.tokens[self.at].1
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = *self.peek() == Token::Sign(sign);
        self.at += usize::from(found);
        found
    }

    fn refuse(&self, message: &str) -> Error {
        let message = match self.at_decimal_comma() {
            true => "a comma is no decimal mark here; write a point, as in 0.5",
            false => message,
        };
        self.source.error(self.span(), message)
    }

    fn at_decimal_comma(&self) -> bool {
        matches!(
            &self.tokens[self.at.saturating_sub(1)..],
            [(Token::Number(..), a), (Token::Sign(','), _), (Token::Number(..), b), ..]
                if a.end + 1 == b.start
        )
    }

    fn node(&self, start: Span, kind: Kind) -> Expr {
        let span = start.to(self.tokens[self.at - 1].1);
        Expr { kind, span }
    }

    fn finish(&self) -> Result<()> {
        Err(self.refuse(match self.peek() {
            Token::End => return Ok(()),
            Token::Sign('=') => {
                "unexpected `=`; a formula is only a right side, an equation has one"
            }
            Token::Sign(')' | ']' | '}') => "this bracket was never opened; remove it",
            _ => "expected an operator or the end; remove this",
        }))
    }

    fn sum(&mut self) -> Result<Expr> {
        let start = self.span();
        let mut terms = vec![(false, self.product()?)];
        while let &Token::Sign(sign @ ('+' | '-')) = self.peek() {
            self.at += 1;
            terms.push((sign == '-', self.product()?));
        }
        Ok(match terms.len() {
            1 => terms.remove(0).1,
            _ => self.node(start, Kind::Sum(terms)),
        })
    }

    fn product(&mut self) -> Result<Expr> {
        let start = self.span();
        let mut factors = vec![(false, self.signed()?)];
        loop {
            let divides = self.eat('/');
            if !divides && !self.eat('*') {
                if !starts_operand(self.peek()) {
                    break;
                }
                self.check_juxtaposition(&factors[factors.len() - 1])?;
            }
            factors.push((divides, self.signed()?));
        }
        Ok(match factors.len() {
            1 => factors.remove(0).1,
            _ => self.node(start, Kind::Product(factors)),
        })
    }

    /// A product without `*` is taken only where it has one reading.
    fn check_juxtaposition(&self, (divides, last): &(bool, Expr)) -> Result<()> {
        let (before, before_span) = &self.tokens[self.at - 1];
        let mut last = last;
        while let Kind::Negative(inner) = &last.kind {
            last = inner;
        }
        let in_exponent = matches!((&last.kind, before), (Kind::Power(..), Token::Number(..)));
        let is_function = |base: &Expr| matches!(&base.kind, Kind::Name(name) if Function::named(&name.text).is_some());
        Err(self.refuse(match self.peek() {
            Token::Sign('(' | '[') if matches!(&last.kind, Kind::Power(base, _) if is_function(base)) => {
                "ambiguous: write a function's power after its argument, as in sin(u)^2, and its inverse as asin(u)"
            }
            Token::Number(..) => "an operator is missing before this number; write `*` or `^`",
            _ if *divides => "ambiguous: `a/bc` can mean (a/b)*c or a/(b*c); write one of those",
            _ if in_exponent && before_span.end == self.span().start => {
                "ambiguous: `a^2b` can mean (a^2)*b or a^(2*b); write one of those"
            }
            _ => return Ok(()),
        }))
    }

    fn signed(&mut self) -> Result<Expr> {
        if self.depth == MAX_NESTING {
            let message = format!("the nesting is past the limit of {MAX_NESTING}; flatten it");
            return Err(self.refuse(&message));
        }
        self.depth += 1;
        let start = self.span();
        let signed = if self.eat('-') {
            let inner = self.signed()?;
            self.node(start, Kind::Negative(inner.into()))
        } else if self.eat('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(signed)
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.span();
        let base = self.atom()?;
        if !self.eat('^') {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.node(start, Kind::Power(base.into(), exponent.into())))
    }

    fn atom(&mut self) -> Result<Expr> {
        let start = self.span();
        let kind = match self.peek().clone() {
            Token::Number(value, digits) => {
                self.at += 1;
                Kind::Number(value, digits)
            }
            Token::Name(name) => {
                self.at += 1;
                self.after_name(name)?
            }
            Token::Sign('(' | '[' | '{') => self.bracketed(1, "these brackets")?.remove(0).kind,
            _ => return Err(self.refuse("expected a number, a name or a bracket here")),
        };
        Ok(self.node(start, kind))
    }

    fn after_name(&mut self, name: Name) -> Result<Kind> {
        if !matches!(self.peek(), Token::Sign('(' | '[' | '{')) {
            return Ok(Kind::Name(name));
        }
        if let Some(function) = Function::named(&name.text).filter(|_| name.primes == 0) {
            let owner = format!("`{}`", function.name);
            return Ok(Kind::Call(function, self.bracketed(function.arity, &owner)?));
        }
        let nearest = suggestion(&name.text, Function::names());
        let owner = format!("`{name}`, which is no known function{nearest}");
        Ok(Kind::At(name, self.bracketed(1, &owner)?.remove(0).into()))
    }

    /// Exactly `count` expressions between matching brackets.
    fn bracketed(&mut self, count: usize, owner: &str) -> Result<Vec<Expr>> {
        let opening = self.span();
        let closing = match self.peek() {
            Token::Sign('[') => ']',
            Token::Sign('{') => '}',
            _ => ')',
        };
        self.at += 1;
        let mut items = vec![self.sum()?];
        while items.len() < count && self.eat(',') {
            items.push(self.sum()?);
        }
        if items.len() < count || *self.peek() == Token::Sign(',') {
            let plural = if count == 1 { "" } else { "s" };
            return Err(self.refuse(&format!("expected {count} value{plural} for {owner}")));
        }
        if !self.eat(closing) {
            let message = format!("this bracket is not closed; add `{closing}`");
            return Err(self.source.error(opening, message));
        }
        Ok(items)
    }
}

fn starts_operand(token: &Token) -> bool {
    matches!(token, Token::Number(..) | Token::Name(_) | Token::Sign('(' | '[' | '{'))
}

fn ends_operand(token: &Token) -> bool {
    matches!(token, Token::Number(..) | Token::Name(_) | Token::Sign(')' | ']' | '}'))
}
