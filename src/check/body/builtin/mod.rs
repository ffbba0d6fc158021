//! Calls of built-ins, each by its [row](crate::builtin). A routine's types are in its row, a function of the library is
//! checked as any other, and each intrinsic has a typing rule: here, or in the file for its kind of operand.

mod container;
mod conversion;
mod number;

use std::ops::RangeInclusive;
use std::rc::Rc;
use std::slice;

use super::{Arg, Checker};
use crate::ast::{self, ExprKind as Written, Name, Scalar};
use crate::builtin::{Adapter, Builtin, Home, Implementation, Intrinsic, OperandType, Walks};
use crate::check::problem::{Demand, OperationProblem, WrongArgument};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// A call as it is written, since some built-ins need more than their arguments' values.
    pub fn builtin_call(
        &mut self,
        row: &'static Builtin,
        written: &[ast::Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Expr {
        let keeps_character = matches!(row.implementation, Implementation::Routine(.., Adapter::KeepsCharacter));
        let arguments = match (row.intrinsic(), written) {
            (Some(Intrinsic::Read), _) => return self.input_call(row.name, written, expected, span),
            (Some(Intrinsic::Write), _) if let Some(name) = written.iter().find_map(|own| own.name.as_deref()) => {
                return self.fail(name.span, WrongArgument::NamedForWrite(name.key.clone()));
            }
            (Some(Intrinsic::Write), _) => return self.output(written.iter().map(|argument| &argument.value), span),
            (Some(Intrinsic::IsInstance), [value, class]) => return self.is_instance(&value.value, &class.value, span),
            (_, [argument]) if keeps_character && expected.is_some_and(|ty| ty.kind == CHAR) => {
                let value = self.value(&argument.value, None);
                let (is_character, text) = (value.ty.kind == CHAR, self.builtin(row, vec![value.into()], span));
                return if is_character { self.conversion(Scalar::Char, vec![text.into()], false, span) } else { text };
            }
            (Some(Intrinsic::Append), [list, value]) => {
                let list = self.value(&list.value, None);
                let element = list.ty.type_vars().first().map(|element| self.read(element));
                vec![list.into(), self.value(&value.value, element.as_ref()).into()]
            }
            (Some(Intrinsic::Length), [ast::Argument { name: None, value }]) => match self.unlisted(value) {
                Sequence::Range(bounds) => return self.call_library("scope__len", full_bounds(bounds).into(), span),
                Sequence::View(whole, _) | Sequence::Value(whole) => vec![whole.into()],
            },
            (Some(Intrinsic::Reversed), [ast::Argument { name: None, value }]) => {
                let sequence = self.unlisted(value);
                return self.reversed(sequence, span);
            }
            // Given several values, it compares them.
            (Some(Intrinsic::ExtremeOfAny(_)), [_, ast::Argument { name: None, .. }, ..]) => self.arguments(written),
            (_, [ast::Argument { name: None, value }, rest @ ..]) if row.walks() == Walks::First => {
                [self.sequence(value).into()].into_iter().chain(self.arguments(rest)).collect()
            }
            _ if row.walks() == Walks::Lazily => {
                written.iter().map(|own| Arg::new(own, self.begun_sequence(&own.value))).collect()
            }
            _ => self.arguments(written),
        };
        self.builtin(row, arguments, span)
    }

    /// A call of a built-in as a function. A text's method, as in `str.lower`, then takes the text first.
    pub fn builtin(&mut self, row: &'static Builtin, mut arguments: Vec<Arg>, span: Span) -> Expr {
        if row.is_method() {
            if arguments.is_empty() {
                return self.wrong_count(row.name, 1..=usize::MAX, 0, span);
            }
            let text = self.scalar(arguments.remove(0).value, Scalar::Text, Demand::FirstArgument(row.name));
            arguments.insert(0, text.into());
        }
        self.apply(row, arguments, span)
    }

    pub fn builtin_method(&mut self, object: Expr, name: &Name, mut arguments: Vec<Arg>, span: Span) -> Expr {
        match self.methods_of(&object.ty).and_then(|home| home.find(&name.key)) {
            Some(method) => {
                arguments.insert(0, object.into());
                self.apply(method, arguments, span)
            }
            None if object.ty.is_unknown() => Expr::never(vec![object], span),
            None => self.no_such_member(&object, name),
        }
    }

    /// A method's receiver is the first of the arguments.
    fn apply(&mut self, row: &'static Builtin, mut arguments: Vec<Arg>, span: Span) -> Expr {
        use Implementation::{Constant, Intrinsic as Own, Library, Routine};
        let kind_of = |at: usize| arguments.get(at).map(|argument| &argument.value.ty.kind);
        let has_tuple = arguments.len() == 2 && matches!(kind_of(1), Some(Kind::Tuple(_)));
        let are_several_values = arguments.len() >= 2 && arguments.iter().all(|own| own.name.is_none());
        let function = match row.implementation {
            Constant(_) => return self.fail(span, OperationProblem::ConstantCalled(row.name)),
            Library(function, _) => function,
            Routine(.., Adapter::Longer(function)) if arguments.len() == row.arity().end() + 1 => function,
            Routine(.., Adapter::ForTuple(function)) if has_tuple => function,
            Own(Intrinsic::Convert(Scalar::Int)) if arguments.len() == 2 => "base__int",
            Own(Intrinsic::Convert(scalar)) => return self.conversion(scalar, arguments, true, span),
            Own(Intrinsic::ExtremeOfAny(_)) if !are_several_values => return self.extreme_item(row, arguments, span),
            Own(Intrinsic::Range) => {
                let range = self.range(row, arguments, span);
                return self.listed(range, span);
            }
            Own(Intrinsic::ToList) if arguments.is_empty() => return self.list_of(Vec::new(), span),
            Own(Intrinsic::Filter) if arguments.len() == 2 && arguments[0].value.is_null() => {
                arguments.remove(0);
                "op__truthy"
            }
            Own(Intrinsic::Sum) if matches!(kind_of(1), Some(Kind::List(_))) => "lists__sum",
            Own(Intrinsic::Reversed) if let [Arg { name: None, .. }] = &arguments[..] => {
                return self.reversed(Sequence::Value(arguments.remove(0).value), span);
            }
            Own(Intrinsic::ToList | Intrinsic::Filter | Intrinsic::Sum | Intrinsic::Reversed) => row.name,
            Own(_) | Routine(..) => {
                let Some(values) = self.counted(row, arguments, span) else { return Expr::invalid(span) };
                return match row.intrinsic() {
                    Some(which) => self.intrinsic(row, which, values, span),
                    None => self.routine(row, values, span),
                };
            }
        };
        self.library(function, arguments, span)
    }

    fn wrong_count(&mut self, name: &str, wanted: RangeInclusive<usize>, given: usize, span: Span) -> Expr {
        self.fail(span, WrongArgument::Count(name.into(), wanted, given, None))
    }

    fn positional(&mut self, function: &str, arguments: Vec<Arg>) -> Option<Vec<Expr>> {
        if let Some(name) = arguments.iter().find_map(|argument| argument.name.as_ref()) {
            self.report(name.span, WrongArgument::Named(function.into()));
            return None;
        }
        Some(arguments.into_iter().map(|argument| argument.value).collect())
    }

    /// The values of arguments that have no names, and are as many as the built-in takes.
    pub fn counted(&mut self, row: &Builtin, arguments: Vec<Arg>, span: Span) -> Option<Vec<Expr>> {
        let values = self.positional(row.name, arguments)?;
        let given = values.len() - usize::from(row.is_method());
        // `isinstance` is given a class, so it works only where it is called by name.
        if !row.arity().contains(&given) || row.intrinsic() == Some(Intrinsic::IsInstance) {
            self.wrong_count(row.name, row.arity(), given, span);
            return None;
        }
        Some(values)
    }

    fn routine(&mut self, row: &'static Builtin, mut values: Vec<Expr>, span: Span) -> Expr {
        if matches!(row.implementation, Implementation::Routine(.., Adapter::Prints)) {
            let first = self.as_text(values.remove(0), Conversion::Print);
            values.insert(0, first);
        }
        let (parameters, result) = row.signature().expect("it is a routine");
        let operand = |(value, parameter)| match parameter {
            OperandType::Scalar(scalar) => self.scalar(value, scalar, Demand::Argument(row.name)),
            OperandType::Nullable(scalar) => self.scalar_or_null(value, scalar, Demand::Argument(row.name)),
            OperandType::Nothing | OperandType::Texts => unreachable!("a built-in's routine takes scalars"),
        };
        let call = ExprKind::Builtin(row, values.into_iter().zip(parameters).map(operand).collect());
        match result {
            OperandType::Scalar(Scalar::Int) => self.as_own_number(Expr::new(call, INT, span)),
            OperandType::Scalar(scalar) | OperandType::Nullable(scalar) => Expr::new(call, scalar, span),
            OperandType::Texts => self.new_list(call, &TEXT.into(), span),
            OperandType::Nothing => Expr::new(call, Type::null(), span),
        }
    }

    /// An integer that a built-in gives, as this language's own kind of number.
    fn as_own_number(&self, integer: Expr) -> Expr {
        match self.rules.whole_number {
            Scalar::Int32 => integer.converted(Conversion::Narrow, INT32),
            own => integer.widened(own),
        }
    }

    fn intrinsic(&mut self, row: &'static Builtin, which: Intrinsic, mut values: Vec<Expr>, span: Span) -> Expr {
        use Intrinsic::*;
        let call = |operands, ty: Kind| Expr::new(ExprKind::Builtin(row, operands), ty, span);
        match which {
            Abs | Sqrt | Floor | Ceil | Round | RoundToEven | Term => self.of_number(row, which, values, span),
            Extreme(which) | ExtremeOfAny(which) => self.extreme_value(row, which, values, span),
            Length => self.length(row, values.remove(0), span),
            Ord => call(vec![self.scalar(values.remove(0), Scalar::Text, Demand::OnlyArgument(row.name))], INT),
            Format => {
                let value = self.printable(values.remove(0));
                let specification = values.pop().unwrap_or(Expr::text("", span));
                call(vec![value, self.scalar(specification, Scalar::Text, Demand::Format)], TEXT)
            }
            Write => {
                let (operands, spacing) = (Operands::default(), Spacing::Always);
                self.writing(Writing { items: values, operands, spacing, ends_line: true }, span)
            }
            Read => self.prompted(values.pop(), Scalar::Text, false, span),
            Stride => call(values, INT),
            Snapshot if matches!(values[0].ty.kind, Kind::List(_)) => self.call_library("list", values, span),
            Snapshot => values.remove(0),
            Quote => self.as_text(values.remove(0), Conversion::Quote),
            Join => self.join(row, values, span),
            Keys | Values | Get | PopKey => self.of_dict(row, which, values, span),
            Append | Insert | RemoveAt | Pop | Copy | Clear => self.of_list(row, which, values, span),
            Convert(_) | FormatLikeC | IsInstance | Range | ToList | Sum | Filter | Reversed => {
                unreachable!("it is checked before its arguments are counted")
            }
        }
    }

    fn is_instance(&mut self, value: &ast::Expr, written: &ast::Expr, span: Span) -> Expr {
        let (value, mut classes) = (self.value(value, None), Vec::new());
        let all = if let Written::Tuple(all) = &written.ungrouped().kind { all } else { slice::from_ref(written) };
        for written in all {
            if let Some(holds) = self.is_of_builtin_type(&value.ty, written) {
                classes.extend(holds.then_some(None));
            } else if let Some(class) = self.class_named(written) {
                self.read(&class.changes);
                classes.push(Some(class));
            }
        }
        Expr::new(ExprKind::IsInstance(Box::new(value), classes), BOOL, span)
    }

    /// `None` unless `written` names a built-in type.
    fn is_of_builtin_type(&mut self, ty: &Type, written: &ast::Expr) -> Option<bool> {
        let Written::Name(Name { key, .. }) = &written.kind else { return None };
        Some(match (&**key, Home::Python.find(key).and_then(Builtin::intrinsic)) {
            _ if self.names().lookup_key(key).is_some() => return None,
            ("list" | "array", _) => matches!(ty.kind, Kind::List(_)),
            ("tuple", _) => matches!(ty.kind, Kind::Tuple(_)),
            ("dict", _) => matches!(ty.kind, Kind::Dict(..)),
            ("chr", _) => return None,
            (_, Some(Intrinsic::Convert(Scalar::Int))) => matches!(ty.kind, INT | BOOL),
            (_, Some(Intrinsic::Convert(Scalar::Char))) => ty.kind == TEXT,
            (_, Some(Intrinsic::Convert(scalar))) => ty.is(scalar),
            _ => return None,
        })
    }

    pub fn overload(&mut self, name: &str, named: &[&str], count: usize) -> Rc<Definition> {
        self.names().library_function(name, named, count).unwrap_or_else(|| unreachable!("the library defines {name}"))
    }

    pub fn call_library(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Expr {
        self.library(name, values.into_iter().map(Arg::from).collect(), span)
    }

    fn library(&mut self, name: &str, mut arguments: Vec<Arg>, span: Span) -> Expr {
        // A null `key` is none.
        arguments.retain(|Arg { name, value }| {
            let is_plain = matches!(value.kind, ExprKind::Variable { may_be_early: false, .. } | ExprKind::Literal(_));
            !(name.as_ref().is_some_and(|name| name.key == "key") && value.ty == Type::null() && is_plain)
        });
        let named: Vec<&str> = arguments.iter().filter_map(|argument| Some(&*argument.name.as_ref()?.key)).collect();
        let definition = self.overload(name, &named, arguments.len());
        // Looking inside a null argument would fault in the library, with no name to give.
        if !arguments.is_empty() {
            let Arg { name, value } = arguments.remove(0);
            arguments.insert(0, Arg { name, value: self.present(value) });
        }
        self.call_function(&definition, arguments, span)
    }
}
