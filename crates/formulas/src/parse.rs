//! The grammar of a formula, with the usual precedence: `-a^b^c` is `-(a^(b^c))`.
//!
//! ```text
//! definition = name "=" sum
//! sum        = product {("+" | "-") product}
//! product    = factor {("*" | "/") factor}
//! factor     = ("+" | "-") factor | operand ["^" factor]
//! operand    = number | name | function "(" sum ")" | "(" sum ")"
//! ```
//!
//! A formula of results has no `mean`, and a name in it may have a subject in brackets: `alpha1(chi)`.

use std::collections::BTreeMap;

use crate::arithmetic::{Function, Operator};
use crate::error::{Error, Result, Spot};
use crate::graph::{Graph, Node};
use crate::message::excerpt;
use crate::tokens::{self, Token};

/// The name that the size has in every formula.
pub const SIZE: &str = "N";

const MAX_FORMULAS: usize = 64;
/// In characters.
const MAX_FORMULA_LENGTH: usize = 2_000;
/// How deep brackets, signs and powers may nest.
const MAX_FORMULA_DEPTH: usize = 64;

const FUNCTIONS: [(&str, Function); 4] =
    [("sqrt", Function::Sqrt), ("abs", Function::Abs), ("ln", Function::Ln), ("exp", Function::Exp)];

/// Formulas whose grammar is right, but whose names have not met any columns.
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    /// In the order given.
    pub definitions: Vec<Definition>,
    /// The names that no formula defines.
    pub names: Vec<Name>,
    pub(crate) graph: Graph,
    /// Where each mean in the graph is first written.
    pub(crate) means: BTreeMap<usize, String>,
    is_of_results: bool,
}

/// One formula.
#[derive(Clone, Debug)]
pub struct Definition {
    /// What stands before the `=`.
    pub name: String,
    /// All of it.
    pub text: String,
    /// The formula as a message quotes it.
    pub place: String,
    pub(crate) root: usize,
}

/// A name that needs a value from outside.
#[derive(Clone, Debug)]
pub struct Name {
    /// Without any quotes.
    pub text: String,
    /// In quotes, even `"N"` is a column.
    pub is_quoted: bool,
    /// What follows it in brackets, in a formula of results.
    pub subject: Option<String>,
    /// Where it is first written.
    pub place: String,
}

impl Formulas {
    /// Each text is `NAME = FORMULA`, and may use the names before it. Messages say that it was given to `flag`.
    pub fn parse(flag: &str, texts: &[impl AsRef<str>]) -> Result<Self> {
        Self::default().with(flag, texts)
    }

    /// The same for formulas of a fit's results, such as `ratio = alpha1(chi) / alpha1(slope)`.
    pub fn parse_of_results(flag: &str, texts: &[impl AsRef<str>]) -> Result<Self> {
        Self { is_of_results: true, ..Self::default() }.with(flag, texts)
    }

    fn with(mut self, flag: &str, texts: &[impl AsRef<str>]) -> Result<Self> {
        if texts.len() > MAX_FORMULAS {
            let cause = format!("there are {} formulas, over the limit of {MAX_FORMULAS}", texts.len());
            return Err(Error { place: flag.into(), cause, cure: "Give fewer at a time".into() });
        }
        texts.iter().try_for_each(|text| define(&mut self, Spot { flag, text: text.as_ref(), offset: 0 }))?;
        Ok(self)
    }

    /// Also gives the position of its value in the graph, and the formula as a message quotes it.
    pub(crate) fn parse_nameless(flag: &str, text: &str) -> Result<(Self, usize, String)> {
        let (mut formulas, start) = (Self::default(), Spot { flag, text, offset: 0 });
        let tokens = tokens_of(start)?;
        if let Some((_, spot)) = tokens.iter().find(|(token, _)| *token == Token::Mark('=')) {
            return Err(spot.error("this formula has no name", "Give only what follows the `=`"));
        }
        let mut parser = Parser { formulas: &mut formulas, tokens: &tokens, depth: 0 };
        let root = parser.sum()?;
        parser.expect_end(None)?;
        Ok((formulas, root, start.formula()))
    }
}

fn tokens_of(start: Spot<'_>) -> Result<Vec<(Token<'_>, Spot<'_>)>> {
    if let Some((offset, _)) = start.text.char_indices().nth(MAX_FORMULA_LENGTH) {
        let cause = format!("the formula is longer than the limit of {MAX_FORMULA_LENGTH} characters");
        return Err(Spot { offset, ..start }.error(cause, "Name its parts in formulas of their own"));
    }
    tokens::split(start)
}

fn define(formulas: &mut Formulas, start: Spot) -> Result<()> {
    let (text, tokens) = (start.text, tokens_of(start)?);
    let [(Token::Word(name) | Token::Quoted(name), spot), (Token::Mark('='), _), ..] = tokens[..] else {
        return Err(tokens[0].1.error(
            "a formula must start with its name and `=`",
            "Write it like 'chi = M2 / N^2', with a name of letters, digits and _",
        ));
    };
    if name == SIZE {
        return Err(spot.error(format!("{SIZE} is the size"), "Give the formula another name"));
    }
    if formulas.definitions.iter().any(|earlier| earlier.name == name) {
        return Err(
            spot.error(format!("{} is already defined", excerpt(name)), "Give each formula its own name")
        );
    }
    let mut parser = Parser { formulas, tokens: &tokens[2..], depth: 0 };
    let root = parser.sum()?;
    parser.expect_end(None)?;
    formulas.definitions.push(Definition {
        name: name.into(),
        text: text.into(),
        place: start.formula(),
        root,
    });
    Ok(())
}

struct Parser<'a> {
    formulas: &'a mut Formulas,
    /// What is still to be read. The end always remains.
    tokens: &'a [(Token<'a>, Spot<'a>)],
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, mark: char) -> bool {
        let is_next = self.tokens[0].0 == Token::Mark(mark);
        self.tokens = &self.tokens[usize::from(is_next)..];
        is_next
    }

    fn add(&mut self, node: Node) -> usize {
        self.formulas.graph.add(node)
    }

    fn sum(&mut self) -> Result<usize> {
        self.sequence([('+', Operator::Add), ('-', Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<usize> {
        self.sequence([('*', Operator::Multiply), ('/', Operator::Divide)], Self::factor)
    }

    fn sequence(
        &mut self,
        operators: [(char, Operator); 2],
        term: fn(&mut Self) -> Result<usize>,
    ) -> Result<usize> {
        let mut left = term(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|&(mark, _)| self.take(mark)) {
            let right = term(self)?;
            left = self.add(Node::Binary(operator, left, right));
        }
        Ok(left)
    }

    /// Every recursion passes through here, so the limit on depth also bounds the stack.
    fn factor(&mut self) -> Result<usize> {
        if self.depth > MAX_FORMULA_DEPTH {
            let cause =
                format!("brackets, signs and powers are nested beyond the limit of {MAX_FORMULA_DEPTH}");
            return Err(self.tokens[0].1.error(cause, "Name the inner part in a formula of its own"));
        }
        self.depth += 1;
        let factor = if self.take('+') {
            self.factor()?
        } else if self.take('-') {
            let positive = self.factor()?;
            self.add(Node::Unary(Function::Negate, positive))
        } else {
            let base = self.operand()?;
            let power = self.take('^').then(|| self.factor()).transpose()?;
            power.map_or(base, |power| self.add(Node::Binary(Operator::Power, base, power)))
        };
        self.depth -= 1;
        Ok(factor)
    }

    fn operand(&mut self) -> Result<usize> {
        let (token, spot) = self.tokens[0];
        self.tokens = &self.tokens[usize::from(token != Token::End)..];
        match token {
            Token::Number(value) => Ok(self.add(Node::Number(value.to_bits()))),
            Token::Mark('(') => self.bracket(spot),
            Token::Word(name) if self.tokens[0].0 == Token::Mark('(') => self.call(name, spot),
            Token::Word(name) => Ok(self.name(name, false, None, spot)),
            Token::Quoted(name) => Ok(self.name(name, true, None, spot)),
            Token::Mark(mark) => {
                Err(spot.error(format!("a value is missing before `{mark}`"), "Put a number or a name there"))
            }
            Token::End => {
                Err(spot.error("the formula ends where a value should come", "Add a number or a name"))
            }
        }
    }

    /// What follows the opening bracket at `opening`.
    fn bracket(&mut self, opening: Spot) -> Result<usize> {
        let inner = self.sum()?;
        self.expect_end(Some(opening))?;
        Ok(inner)
    }

    fn expect_end(&mut self, of_bracket: Option<Spot>) -> Result<()> {
        if of_bracket.is_some() && self.take(')') {
            return Ok(());
        }
        let (token, spot) = self.tokens[0];
        Err(match (token, of_bracket) {
            (Token::End, None) => return Ok(()),
            (Token::End, Some(opening)) => opening.error("this bracket is never closed", "Add `)`"),
            (Token::Mark(')'), _) => spot.error("this bracket was never opened", "Remove it, or add `(`"),
            (Token::Mark('='), _) => {
                spot.error("there is a second `=`", format!("Give each formula its own {}", spot.flag))
            }
            _ => spot.error(
                "an operator is missing",
                "Write * for a product, and put a name with spaces in double quotes",
            ),
        })
    }

    fn call(&mut self, name: &str, spot: Spot) -> Result<usize> {
        let function = FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function);
        if function.is_none() && self.formulas.is_of_results {
            let subject = self.subject()?;
            return Ok(self.name(name, false, Some(subject), spot));
        }
        if function.is_none() && name != "mean" {
            return Err(spot.error(
                format!("there is no function `{}`", excerpt(name)),
                "Use sqrt, abs, ln, exp or mean; write * for a product, and put a column's name in double quotes",
            ));
        }
        let opening = self.tokens[0].1;
        self.take('(');
        let argument = self.bracket(opening)?;
        if let Some(function) = function {
            return Ok(self.add(Node::Unary(function, argument)));
        }
        let graph = &self.formulas.graph;
        if graph.parts(&[argument]).iter().any(|&part| matches!(graph.node(part), Node::Mean(_))) {
            return Err(spot.error(
                "this mean holds another, which is not known until the last sample is read",
                "Multiply it out: write mean(E^2) - mean(E)^2 for mean((E - mean(E))^2)",
            ));
        }
        let mean = self.add(Node::Mean(argument));
        self.formulas.means.entry(mean).or_insert_with(|| spot.place());
        Ok(mean)
    }

    /// The text in the brackets that come next, as it is written, or else between its quotes.
    fn subject(&mut self) -> Result<String> {
        let opening = self.tokens[0].1;
        let Some(end) = self.tokens.iter().position(|(token, _)| *token == Token::Mark(')')) else {
            return Err(opening.error("this bracket is never closed", "Add `)`"));
        };
        let subject = match self.tokens[1..end] {
            [] => {
                return Err(opening.error("the brackets are empty", "Name a series or an observable in them"));
            }
            [(Token::Quoted(name), _)] => name,
            _ => opening.text[opening.offset + 1..self.tokens[end].1.offset].trim(),
        };
        self.tokens = &self.tokens[end + 1..];
        Ok(subject.into())
    }

    fn name(&mut self, text: &str, is_quoted: bool, subject: Option<String>, spot: Spot) -> usize {
        let earlier = self.formulas.definitions.iter().find(|earlier| earlier.name == text);
        if let Some(earlier) = earlier.filter(|_| subject.is_none()) {
            return earlier.root;
        }
        let names = &mut self.formulas.names;
        let index = names
            .iter()
            .position(|name| name.text == text && name.is_quoted == is_quoted && name.subject == subject)
            .unwrap_or_else(|| {
                names.push(Name { text: text.into(), is_quoted, subject, place: spot.place() });
                names.len() - 1
            });
        self.add(Node::Input(index))
    }
}
