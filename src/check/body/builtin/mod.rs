//! Calls of built-ins, each by its [row](crate::builtin). A routine's types are in its row, a function of the library is
//! checked as any other, and each intrinsic has a typing rule: here, or in the file for its kind of operand.

mod container;
mod conversion;
mod number;

use std::rc::Rc;

use super::Checker;
use super::expr::Arg;
use crate::ast::{self, ExprKind as Written, Name, Scalar};
use crate::builtin::{Adapter, Builtin, Home, Implementation, Intrinsic, OperandType, Walks};
use crate::check::problem::{Demand, OperationProblem, WrongArgument, WrongCount};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// A call as it is written, since some built-ins need more than their arguments' values.
    pub(super) fn written_builtin(
        &mut self,
        builtin: &'static Builtin,
        written: &[ast::Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Expr {
        let keeps_character = matches!(builtin.implementation, Implementation::Routine(.., Adapter::KeepsCharacter));
        let arguments = match (builtin.intrinsic(), written) {
            (Some(Intrinsic::Read), _) => return self.input_call(builtin.name, written, expected, span),
            (Some(Intrinsic::Write), _) if let Some(name) = written.iter().find_map(|own| own.name.as_deref()) => {
                return self
                    .fail(name.span, OperationProblem::WrongArgument(WrongArgument::NamedForWrite(name.key.clone())));
            }
            (Some(Intrinsic::Write), _) => return self.output(written.iter().map(|argument| &argument.value), span),
            (Some(Intrinsic::IsInstance), [value, classes]) => {
                return self.is_instance(&value.value, &classes.value, span);
            }
            (_, [argument]) if keeps_character && expected.is_some_and(|ty| ty.kind == CHAR) => {
                let value = self.value(&argument.value, None);
                let (is_character, text) = (value.ty.kind == CHAR, self.builtin(builtin, vec![value.into()], span));
                return if is_character {
                    self.conversion_call(Scalar::Char, vec![text.into()], false, span)
                } else {
                    text
                };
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
            (_, [ast::Argument { name: None, value }, rest @ ..]) if builtin.walks() == Walks::First => {
                [self.sequence(value).into()].into_iter().chain(self.arguments(rest)).collect()
            }
            _ if builtin.walks() == Walks::Lazily => {
                let begun = |own: &ast::Argument| Arg {
                    name: own.name.as_deref().cloned(),
                    value: self.begun_sequence(&own.value),
                };
                written.iter().map(begun).collect()
            }
            _ => self.arguments(written),
        };
        self.builtin(builtin, arguments, span)
    }

    /// A call of a built-in as a function. A text's method, as in `str.lower`, then takes the text first.
    pub(super) fn builtin(&mut self, builtin: &'static Builtin, mut arguments: Vec<Arg>, span: Span) -> Expr {
        if builtin.is_method() {
            if arguments.is_empty() {
                return self.wrong_count(WrongCount::new(builtin.name, 1..=usize::MAX, 0), span);
            }
            let text = self.scalar(arguments.remove(0).value, Scalar::Text, Demand::FirstArgument(builtin.name));
            arguments.insert(0, text.into());
        }
        self.apply(builtin, arguments, span)
    }

    pub(super) fn builtin_method(&mut self, object: Expr, name: &Name, mut arguments: Vec<Arg>, span: Span) -> Expr {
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
    fn apply(&mut self, builtin: &'static Builtin, mut arguments: Vec<Arg>, span: Span) -> Expr {
        use Implementation::{Constant, Intrinsic as Own, Library, Routine};
        let kind_of = |at: usize| arguments.get(at).map(|argument| &argument.value.ty.kind);
        let function = match builtin.implementation {
            Constant(_) => return self.fail(span, OperationProblem::ConstantCalled(builtin.name)),
            Library(function, _) => function,
            Routine(.., Adapter::Longer(function)) if arguments.len() == builtin.arity().end() + 1 => function,
            Routine(.., Adapter::ForTuple(function))
                if arguments.len() == 2 && matches!(kind_of(1), Some(Kind::Tuple(_))) =>
            {
                function
            }
            Own(Intrinsic::Convert(Scalar::Int)) if arguments.len() == 2 => "base__int",
            Own(Intrinsic::Convert(scalar)) => return self.conversion_call(scalar, arguments, true, span),
            Own(Intrinsic::ExtremeOfAny(_))
                if arguments.len() < 2 || arguments.iter().any(|own| own.name.is_some()) =>
            {
                return self.extreme_item(builtin, arguments, span);
            }
            Own(Intrinsic::Range) => {
                let range = self.range(builtin, arguments, span);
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
            Own(Intrinsic::ToList | Intrinsic::Filter | Intrinsic::Sum | Intrinsic::Reversed) => builtin.name,
            Own(_) | Routine(..) => {
                let Some(values) = self.counted(builtin, arguments, span) else { return Expr::never(Vec::new(), span) };
                return match builtin.intrinsic() {
                    Some(intrinsic) => self.intrinsic(builtin, intrinsic, values, span),
                    None => self.routine(builtin, values, span),
                };
            }
        };
        self.library(function, arguments, span)
    }

    fn wrong_count(&mut self, count: WrongCount, span: Span) -> Expr {
        self.fail(span, OperationProblem::WrongCount(Box::new(count)))
    }

    fn positional(&mut self, function: &str, arguments: Vec<Arg>) -> Option<Vec<Expr>> {
        if let Some(name) = arguments.iter().find_map(|argument| argument.name.as_ref()) {
            self.report(name.span, OperationProblem::WrongArgument(WrongArgument::Named(function.into())));
            return None;
        }
        Some(arguments.into_iter().map(|argument| argument.value).collect())
    }

    /// The values of arguments that have no names, and are as many as the built-in takes.
    pub(super) fn counted(&mut self, builtin: &Builtin, arguments: Vec<Arg>, span: Span) -> Option<Vec<Expr>> {
        let values = self.positional(builtin.name, arguments)?;
        let given = values.len() - usize::from(builtin.is_method());
        // `isinstance` is given a class, so it works only where it is called by name.
        if !builtin.arity().contains(&given) || builtin.intrinsic() == Some(Intrinsic::IsInstance) {
            self.wrong_count(WrongCount::new(builtin.name, builtin.arity(), given), span);
            return None;
        }
        Some(values)
    }

    fn routine(&mut self, builtin: &'static Builtin, mut values: Vec<Expr>, span: Span) -> Expr {
        if matches!(builtin.implementation, Implementation::Routine(.., Adapter::Prints)) {
            let first = self.as_text(values.remove(0), Conversion::Print);
            values.insert(0, first);
        }
        let (parameters, result) = builtin.signature().expect("it is a routine");
        let operand = |(value, parameter)| match parameter {
            OperandType::Scalar(scalar) => self.scalar(value, scalar, Demand::Argument(builtin.name)),
            OperandType::Nullable(scalar) => self.scalar_or_null(value, scalar, Demand::Argument(builtin.name)),
            OperandType::Nothing | OperandType::Texts => unreachable!("a built-in's routine takes scalars"),
        };
        let call = ExprKind::Builtin(builtin, values.into_iter().zip(parameters).map(operand).collect());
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

    fn intrinsic(
        &mut self,
        builtin: &'static Builtin,
        intrinsic: Intrinsic,
        mut values: Vec<Expr>,
        span: Span,
    ) -> Expr {
        use Intrinsic::*;
        let call = |operands, ty: Kind| Expr::new(ExprKind::Builtin(builtin, operands), ty, span);
        match intrinsic {
            Abs | Sqrt | Floor | Ceil | Round | RoundToEven | Term => self.of_number(builtin, intrinsic, values, span),
            Extreme(which) | ExtremeOfAny(which) => self.extreme_value(builtin, which, values, span),
            Length => self.length(builtin, values.remove(0), span),
            Ord => call(vec![self.scalar(values.remove(0), Scalar::Text, Demand::OnlyArgument(builtin.name))], INT),
            Format => {
                let value = self.printable(values.remove(0));
                let specification = values.pop().unwrap_or(Expr::text("", span));
                call(vec![value, self.scalar(specification, Scalar::Text, Demand::Format)], TEXT)
            }
            Write => self.writing(
                Writing { items: values, operands: Operands::default(), spacing: Spacing::Always, ends_line: true },
                span,
            ),
            Read => self.prompted(values.pop(), Scalar::Text, false, span),
            Stride => call(values, INT),
            Snapshot if matches!(values[0].ty.kind, Kind::List(_)) => self.call_library("list", values, span),
            Snapshot => values.remove(0),
            Quote => self.as_text(values.remove(0), Conversion::Quote),
            Join => self.join(builtin, values, span),
            Keys | Values | Get | PopKey => self.of_dict(builtin, intrinsic, values, span),
            Append | Insert | RemoveAt | Pop | Copy | Clear => self.of_list(builtin, intrinsic, values, span),
            Convert(_) | FormatLikeC | IsInstance | Range | ToList | Sum | Filter | Reversed => {
                unreachable!("it is checked before its arguments are counted")
            }
        }
    }

    fn is_instance(&mut self, value: &ast::Expr, written: &ast::Expr, span: Span) -> Expr {
        let (value, mut classes) = (self.value(value, None), Vec::new());
        let all = if let Written::Tuple(several) = &written.ungrouped().kind {
            several
        } else {
            std::slice::from_ref(written)
        };
        for written in all {
            let is_kind = match (&written.kind, &value.ty.kind) {
                (Written::Name(name), kind) if self.names().lookup_key(&name.key).is_none() => {
                    match (&*name.key, Home::Python.find(&name.key).and_then(Builtin::intrinsic)) {
                        ("list" | "array", _) => Some(matches!(kind, Kind::List(_))),
                        ("tuple", _) => Some(matches!(kind, Kind::Tuple(_))),
                        ("dict", _) => Some(matches!(kind, Kind::Dict(..))),
                        ("chr", _) => None,
                        (_, Some(Intrinsic::Convert(Scalar::Int))) => Some(matches!(*kind, INT | BOOL)),
                        (_, Some(Intrinsic::Convert(Scalar::Char))) => Some(*kind == TEXT),
                        (_, Some(Intrinsic::Convert(scalar))) => Some(value.ty.is(scalar)),
                        _ => None,
                    }
                }
                _ => None,
            };
            match is_kind {
                Some(holds) => classes.extend(holds.then_some(None)),
                None => {
                    classes.extend(self.class_named(written).inspect(|class| _ = self.read(&class.changes)).map(Some))
                }
            }
        }
        Expr::new(ExprKind::IsInstance(Box::new(value), classes), BOOL, span)
    }

    pub(super) fn overload(&mut self, name: &str, named: &[&str], count: usize) -> Rc<Definition> {
        self.names().library_function(name, named, count).unwrap_or_else(|| unreachable!("the library defines {name}"))
    }

    pub(super) fn call_library(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Expr {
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
        self.call_function(&definition, None, arguments, span)
    }
}
