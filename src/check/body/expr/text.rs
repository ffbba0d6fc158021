//! Any value as text, and joining texts.

use crate::ast::{self, BinaryOp, ExprKind as Written, Scalar};
use crate::check::body::Checker;
use crate::check::problem::Demand;
use crate::source::Span;
use crate::typed::*;

/// Whether the first and the last character of a text literal are letters or digits. `None` for any other expression.
fn literal_ends(written: &ast::Expr) -> Option<[bool; 2]> {
    let Written::Text(text) = &written.kind else { return None };
    Some([text.chars().next(), text.chars().next_back()].map(|end| end.is_some_and(char::is_alphanumeric)))
}

fn joined(left: Expr, right: Expr) -> Expr {
    let span = left.span;
    Expr::binary(BinaryOp::Join, [left, right], TEXT, span, span)
}

impl Checker<'_> {
    /// Whether the program's own methods, or an exception's message, have a say in how it prints.
    pub fn prints_itself(&self, ty: &Type) -> bool {
        self.observe(ty);
        let has_say = |heir: &std::rc::Rc<Class>| heir.is_exception || heir.method("str").is_some();
        ty.any(&|inner| inner.class().is_some_and(|class| class.family().iter().any(has_say)))
    }

    /// The value as something that the runtime can print by its type alone.
    pub fn printable(&mut self, value: Expr) -> Expr {
        if self.prints_itself(&value.ty) { self.as_text(value, Conversion::Print) } else { value }
    }

    /// `manner` is [`Conversion::Print`] or [`Conversion::Quote`].
    pub fn as_text(&mut self, value: Expr, manner: Conversion) -> Expr {
        let (span, value) = (value.span, self.usable(value));
        if matches!(value.ty.kind, TEXT | CHAR) && manner == Conversion::Print && !value.ty.nullable {
            return value.widened(TEXT);
        }
        if !self.prints_itself(&value.ty) {
            return value.converted(manner, TEXT);
        }
        if !value.ty.nullable {
            return self.own_text(value);
        }
        value.shared_in(|value| {
            let is_present = Expr::new(ExprKind::IsInstance(Box::new(value.clone()), vec![None]), BOOL, span);
            let text = self.own_text(Expr { ty: value.ty.clone().never_null(), ..value }.assumed());
            let choice = [is_present, text, Expr::text(self.language.notation.null_word, span)];
            Expr::new(ExprKind::Conditional(Box::new(choice)), TEXT, span)
        })
    }

    fn own_text(&mut self, value: Expr) -> Expr {
        let (span, mut operands) = (value.span, Operands::default());
        let text = match value.ty.kind {
            Kind::List(_) => self.call_library("list__str", vec![value], span),
            Kind::Dict(..) => self.call_library("dict__str", vec![value], span),
            Kind::Tuple(_) => {
                let parts = operands.share(value).parts();
                let (mut text, close) = (Expr::text("(", span), if parts.len() == 1 { ",)" } else { ")" });
                for (position, part) in parts.into_iter().enumerate() {
                    let part = self.in_case(position, |checker| checker.as_text(part, Conversion::Quote));
                    let separator = Expr::text(if position == 0 { "" } else { ", " }, span);
                    text = operands.share(joined(joined(text, separator), part));
                }
                joined(text, Expr::text(close, span))
            }
            _ => {
                let text = self.dispatch_method(value, "str", Vec::new(), span, &Self::default_text);
                let text = if text.ty.nullable { text.requiring(Requirement::IsText) } else { text };
                self.scalar(text, Scalar::Text, Demand::OwnText)
            }
        };
        operands.before(text.widened(TEXT))
    }

    /// How an object prints when its class doesn't say.
    pub fn default_text(&mut self, object: Expr) -> Expr {
        self.observe(&object.ty);
        let is_exception = object.ty.class().is_some_and(|class| class.is_exception);
        object.converted(if is_exception { Conversion::Message } else { Conversion::Print }, TEXT)
    }

    pub fn join_texts(&mut self, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        self.review().joined_inputs(&pair, span);
        let texts = pair.map(|value| {
            let value = self.present(value);
            self.as_text(value, Conversion::Print)
        });
        Expr::binary(BinaryOp::Join, texts, TEXT, sign, span)
    }

    /// Puts a space on each side of a term where it touches a literal's letter or digit with its own.
    /// `steps` starts with the one that brings in `right`, and `previous` is the term before that.
    pub fn space_words(
        &mut self,
        [left, right]: [Expr; 2],
        previous: &ast::Expr,
        steps: &[ast::Operation],
        is_first: bool,
    ) -> [Expr; 2] {
        let mut spaced = |term: Expr, before: bool, after: bool| {
            if !before && !after {
                return term;
            }
            let term = self.present(term);
            self.as_text(term, Conversion::Print).converted(Conversion::Spaced { before, after }, TEXT)
        };
        match (literal_ends(previous), literal_ends(&steps[0].operand)) {
            // A term that was joined to a text got its space then.
            (None, Some([first, _])) if is_first || left.ty.kind != TEXT => [spaced(left, false, first), right],
            (ends, None) if left.ty.kind == TEXT || right.ty.kind == TEXT => {
                let next = steps.get(1).filter(|next| next.op == BinaryOp::Add);
                let next = next.and_then(|next| literal_ends(&next.operand));
                [left, spaced(right, ends.is_some_and(|[_, last]| last), next.is_some_and(|[first, _]| first))]
            }
            _ => [left, right],
        }
    }
}
