//! Any value as text, and joining texts.

use super::build;
use crate::ast::{self, BinaryOp, ExprKind as Written};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::EXCEPTION_MESSAGE;
use crate::ir::{Cond, Failure, Op, Region, Routine, Zero};
use crate::source::Span;
use crate::typed::*;

/// The first and last characters of a text literal, or `None` for any other expression.
fn literal_ends(written: &ast::Expr) -> Option<[bool; 2]> {
    let Written::Text(text) = &written.kind else { return None };
    Some([text.chars().next(), text.chars().next_back()].map(|end| end.is_some_and(char::is_alphanumeric)))
}

impl Checker<'_> {
    /// Whether the program's own methods, or an exception's message, have a say in how it prints.
    pub fn prints_itself(&self, ty: &Type) -> bool {
        self.describe(ty, Span::default());
        ty.any(&|inner| match &inner.kind {
            Kind::Object(class) => class.family().iter().any(|heir| heir.is_exception || heir.method("str").is_some()),
            _ => false,
        })
    }

    /// The value as it prints, or as a `literal` would spell it.
    pub fn as_text(&mut self, value: Expr, literal: bool) -> Expr {
        let value = self.usable(value);
        let span = value.span;
        match value.ty.kind {
            TEXT if !literal && !value.ty.nullable => value,
            CHAR if !literal && !value.ty.nullable => build::apply(Op::TextFromChar(Zero::Empty), [value], TEXT),
            _ if self.prints_itself(&value.ty) => {
                let null = build::text(self.language.notation.null_word, span);
                self.unless_null(value, null, Self::own_text)
            }
            _ => self.plain_text(value, literal),
        }
    }

    fn plain_text(&mut self, value: Expr, literal: bool) -> Expr {
        let (descriptor, span) = (self.describe(&value.ty, value.span), value.span);
        build::call(if literal { Routine::ToLiteral } else { Routine::ToText }, vec![value, descriptor], TEXT, span)
    }

    fn own_text(&mut self, value: Expr) -> Expr {
        let (mut statements, span) = (Vec::new(), value.span);
        let text = match value.ty.kind.clone() {
            Kind::List(_) => self.call_library("list__str", vec![value], span),
            Kind::Dict(..) => self.call_library("dict__str", vec![value], span),
            Kind::Tuple(_) => {
                let parts = self.tuple_parts(&mut statements, value);
                let (mut text, close) = (build::text("(", span), if parts.len() == 1 { ",)" } else { ")" });
                for (position, part) in parts.into_iter().enumerate() {
                    let variant = self.fresh_variant(position);
                    let part = self.as_text(part, true);
                    self.variant = variant;
                    text =
                        [build::text(if position == 0 { "" } else { ", " }, span), part].into_iter().fold(text, joined);
                    text = self.keep(&mut statements, text);
                }
                joined(text, build::text(close, span))
            }
            _ => {
                let object = self.keep(&mut statements, value);
                let text = self
                    .dispatch_method(&object, "str", Vec::new(), span, |checker, object| checker.default_text(object));
                let text = self.keep(&mut statements, text);
                if text.ty.nullable {
                    statements.push(build::require(
                        build::not(build::is_null(text.clone())),
                        Failure::NoText,
                        Vec::new(),
                        span,
                    ));
                }
                self.scalar(text, ast::Scalar::Text, "what `str` returns")
            }
        };
        build::then(statements, build::retyped(text, TEXT.into()))
    }

    /// How an object prints when its class doesn't say.
    pub fn default_text(&mut self, object: Expr) -> Expr {
        match &object.ty.kind {
            Kind::Object(class) if class.is_exception => build::load(Region::Field(EXCEPTION_MESSAGE), object, TEXT),
            _ => self.plain_text(object, false),
        }
    }

    /// Switches to a variant of its own for one of several things at one span, and gives the old one.
    pub fn fresh_variant(&mut self, which: usize) -> u32 {
        let new = self.variant.wrapping_mul(0x9E37_79B1).wrapping_add(which as u32 + 1);
        std::mem::replace(&mut self.variant, new)
    }

    pub fn join_texts(&mut self, left: Expr, right: Expr, span: Span) -> Expr {
        if [&left, &right].iter().all(|value| self.holds_unconverted_input(value)) {
            let integer = self.language.words.integer;
            let diagnostic = Diagnostic::warning(
                Code::JoinedInputs,
                span,
                "both of these were read as text, so they are joined and not added",
            );
            self.report(
                diagnostic.hint(format!(
                    "to get numbers, declare their type: `{integer} {} = input();`",
                    self.quote(left.span)
                )),
            );
        }
        let texts = [left, right].map(|value| {
            let value = self.present(value);
            self.as_text(value, false)
        });
        build::op(Op::TextJoin, texts.into(), TEXT, span)
    }

    fn holds_unconverted_input(&self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Get(Place::Variable(variable)) => self.scopes.unconverted_inputs.contains(&variable.name.span),
            _ => self.is_text_by_default(value.span),
        }
    }

    /// Puts a space on each side of a term where it touches a literal's letter or digit with its own.
    /// `steps` starts with the one that brings in `right`, and `previous` is the term before that.
    pub(super) fn space_words(
        &mut self,
        left: Expr,
        right: Expr,
        previous: &ast::Expr,
        steps: &[ast::Operation],
        is_first: bool,
    ) -> (Expr, Expr) {
        let spaced = |checker: &mut Self, term: Expr, before: bool, after: bool| {
            if !before && !after {
                return term;
            }
            let (span, term) = (term.span, checker.present(term));
            let operands = vec![checker.as_text(term, false), build::truth(before, span), build::truth(after, span)];
            build::call(Routine::SpaceWord, operands, TEXT, span)
        };
        match (literal_ends(previous), literal_ends(&steps[0].operand)) {
            // A term that was joined to a text got its space then.
            (None, Some([starts_word, _])) if is_first || left.ty.kind != TEXT => {
                (spaced(self, left, false, starts_word), right)
            }
            (ends, None) if left.ty.kind == TEXT || right.ty.kind == TEXT => {
                let next =
                    steps.get(1).filter(|next| next.op == BinaryOp::Add).and_then(|next| literal_ends(&next.operand));
                (left, spaced(self, right, ends.is_some_and(|[_, last]| last), next.is_some_and(|[first, _]| first)))
            }
            _ => (left, right),
        }
    }

    /// A text that must have one character.
    pub fn one_character(&mut self, value: Expr) -> Expr {
        if value.ty.kind != TEXT {
            return value;
        }
        let span = value.span;
        let literal_length = match &value.kind {
            ExprKind::Op(Op::Text(text), _) => Some(text.chars().count()),
            _ => build::constant(&value).map(|word| usize::from(word as u8 >> 1)),
        };
        if let Some(length @ 2..) = literal_length {
            return self.error(
                Code::TypeMismatch,
                span,
                format!("one character is needed here, but this has {length}"),
            );
        }
        self.keeping_null(value, |checker, text| {
            let mut statements = Vec::new();
            let text = checker.keep(&mut statements, text);
            let length = checker.keep(&mut statements, build::length(text.clone()));
            let is_short = build::compare(Cond::LessEqual, length.clone(), build::int(1, span));
            statements.push(build::require(is_short, Failure::NotOneCharacter, vec![length], span));
            build::then(statements, text)
        })
    }
}

fn joined(left: Expr, right: Expr) -> Expr {
    build::apply(Op::TextJoin, [left, right], TEXT)
}
