//! Text that is shown as it stands, where another language would fill it in.

use super::Reviewer;
use crate::ast::{self, BinaryOp, ExprKind as Written, shape};
use crate::check::problem::*;
use crate::check::resolve::Binding;
use crate::lang::{Output, placeholders};

/// The terms that an item joins.
fn terms(item: &ast::Expr) -> Vec<&ast::Expr> {
    match &item.kind {
        Written::Binary(first, rest) if rest.iter().all(|step| matches!(step.op, BinaryOp::Add | BinaryOp::Join)) => {
            shape::operands(first, rest).collect()
        }
        _ => vec![item],
    }
}

/// What stands between each `{` and its `}`.
fn braced(text: &str) -> impl Iterator<Item = &str> {
    text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
}

impl Reviewer<'_> {
    /// Returns whether the first item may be a format for the others.
    pub(super) fn review_format(&mut self, items: &[ast::Expr]) -> bool {
        if self.rules.output == Output::SpacedOrFormatted
            && let [ast::Expr { kind: Written::Text(format), .. }, values @ ..] = items
            && format.contains('%')
            && !values.is_empty()
        {
            if placeholders(format).count() == values.len() {
                for (conversion, value) in placeholders(format).zip(values).filter(|(own, _)| own.ends_with('f')) {
                    self.review_whole_quotient(value, FractionUse::Conversion(conversion.into()));
                }
            }
            return true;
        }
        let terms: Vec<&ast::Expr> = items.iter().flat_map(terms).collect();
        let (mut later_values, mut warning) = (0, None);
        for term in terms.into_iter().rev() {
            if let Written::Text(text) = &term.kind {
                let leads = items.len() > 1 && std::ptr::eq(term, &items[0]);
                warning = self.unfilled(text, later_values, leads).map(|found| (term.span, found)).or(warning);
            } else {
                later_values += 1;
            }
        }
        if let Some((at, first)) = warning {
            self.report(at, Suspicion::UnfilledFormat(first));
        }
        false
    }

    /// A text that `leads` is the whole first item, with others after it.
    fn unfilled(&mut self, text: &str, later_values: usize, leads: bool) -> Option<Placeholder> {
        if let Some(conversion) = placeholders(text).next().filter(|_| leads || later_values > 0) {
            return Some(Placeholder::Conversion(conversion.into(), text.into()));
        }

        let is_place = |inside: &&str| {
            let number = inside.split(':').next().unwrap_or_default();
            number.len() <= 1 && number.bytes().all(|digit| digit.is_ascii_digit())
        };
        if let Some(inside) = braced(text).find(is_place)
            && braced(text).filter(is_place).count() == later_values
        {
            return Some(Placeholder::Braced(inside.into()));
        }
        let names_variable = |inside: &&str| {
            let key = self.language.key(inside.split(':').next().unwrap_or_default());
            matches!(self.names.lookup_key(&key), Some(Binding::Variable(_)))
        };
        if let Some(inside) = braced(text).find(names_variable) {
            return Some(Placeholder::Braced(inside.into()));
        }
        // `C:\new` is a path.
        let ends_line = text.split("\\n").skip(1).any(|rest| rest.chars().next().is_none_or(char::is_uppercase));
        (self.language.notation.bracket_escapes && ends_line).then_some(Placeholder::LineEnd)
    }
}
