//! A random program as source text, one statement to a line. sPyC's names suit simpliCty too.

use crate::program::*;

struct Printer {
    is_spyc: bool,
    text: String,
    /// The lines so far, of the file or of the input.
    lines: usize,
    depth: usize,
}

/// Also tells each statement its line, which at the prompt counts from the start of its input.
pub fn source(program: &Program, is_for_prompt: bool) -> String {
    let mut printer = Printer { is_spyc: program.dialect == Dialect::Spyc, text: String::new(), lines: 0, depth: 0 };
    for statement in &program.statements {
        if is_for_prompt {
            printer.lines = 0;
        }
        printer.statement(statement);
    }
    printer.text
}

fn simplicty_type(ty: Type) -> String {
    match ty {
        Type::Int => "integer".to_owned(),
        Type::Double => "float".to_owned(),
        Type::Bool => "boolean".to_owned(),
        Type::Text => "string".to_owned(),
        Type::List(element) => simplicty_type(*element) + "[]",
        _ => unreachable!("only sPyC has the other types"),
    }
}

fn names<'v>(variables: impl IntoIterator<Item = &'v Variable>) -> String {
    variables.into_iter().map(|variable| &*variable.name).collect::<Vec<_>>().join(", ")
}

impl Printer {
    fn word(&self, simplicty: &'static str, spyc: &'static str) -> &'static str {
        if self.is_spyc { spyc } else { simplicty }
    }

    fn line(&mut self, line: &str) {
        self.lines += 1;
        self.text.extend([&"    ".repeat(self.depth), line, "\n"]);
    }

    fn braced(&mut self, header: &str, contents: impl FnOnce(&mut Self)) {
        self.line(&format!("{header} {{"));
        self.depth += 1;
        contents(self);
        self.depth -= 1;
        self.line("}");
    }

    fn compound(&mut self, header: &str, block: &Block) {
        self.braced(header, |this| block.iter().for_each(|statement| this.statement(statement)));
    }

    fn declaration(&self, Variable { name, ty }: &Variable) -> String {
        if self.is_spyc { name.to_string() } else { format!("{} {name}", simplicty_type(*ty)) }
    }

    fn function(&mut self, Function { signature, assigns, body }: &Function) {
        let parameters: Vec<_> = signature.parameters.iter().map(|parameter| self.declaration(parameter)).collect();
        let start = if self.is_spyc { "def".to_owned() } else { simplicty_type(signature.result) };
        self.braced(&format!("{start} {}({})", signature.name, parameters.join(", ")), |this| {
            if this.is_spyc {
                assigns.iter().for_each(|(keyword, name)| this.line(&format!("{keyword} {name};")));
            }
            body.iter().for_each(|statement| this.statement(statement));
        });
    }

    fn class(&mut self, class: &Class) {
        let parent = class.parent.as_ref().map(|parent| format!("({parent})")).unwrap_or_default();
        let (inherited, own) = class.fields.split_at(class.inherited);
        self.braced(&format!("class {}{parent}", class.name), |this| {
            for (field, value) in &class.shared {
                this.line(&format!("{} = {};", field.name, this.expr(value)));
            }
            this.braced(&format!("def init(self, {})", names(&class.fields)), |this| {
                if class.parent.is_some() {
                    this.line(&format!("super().init({});", names(inherited)));
                }
                own.iter().for_each(|Variable { name, .. }| this.line(&format!("self.{name} = {name};")));
            });
            class.methods.iter().for_each(|method| this.function(method));
        });
    }

    fn statement(&mut self, statement: &Statement) {
        statement.line.set(self.lines + 1);
        let simple = match &statement.kind {
            Kind::Declare(variable, value) => format!("{} = {}", self.declaration(variable), self.expr(value)),
            Kind::Assign(place, value) => format!("{} = {}", self.expr(place), self.expr(value)),
            Kind::Update(place, op, value) => format!("{} {}= {}", self.expr(place), self.sign(op), self.expr(value)),
            Kind::Evaluate(value) => self.expr(value),
            // `write` would put spaces between the terms.
            Kind::Show(value @ Expr::Apply(Op::Join, _)) if self.is_spyc => format!("write(str{})", self.expr(value)),
            Kind::Show(value) if self.is_spyc => format!("write({})", self.expr(value)),
            Kind::Show(value) => format!("display({}, \"\\n\")", self.expr(value)),
            Kind::Raise(class) => format!("raise {class}(\"on purpose\")"),
            Kind::Break => "break".to_owned(),
            Kind::Continue => "continue".to_owned(),
            Kind::Return(value) => format!("return {}", self.expr(value)),
            Kind::Yield(value) => format!("yield {}", self.expr(value)),
            Kind::Function(function) => return self.function(function),
            Kind::Class(class) => return self.class(class),
            Kind::If(condition, yes, no) => {
                self.compound(&format!("{} ({})", self.word("if", "whenever"), self.expr(condition)), yes);
                if !no.is_empty() {
                    self.compound(self.word("else", "otherwise"), no);
                }
                return;
            }
            Kind::While(condition, body) => return self.compound(&format!("while ({})", self.expr(condition)), body),
            Kind::Count(Count { counter, start, comparison, limit, step }, body) => {
                let [start, limit, step] = [start, limit, step].map(|int| self.expr(int));
                let header = match self.is_spyc {
                    true => format!("for {counter} within scope({start}, {limit}, {step})"),
                    false => {
                        format!(
                            "for (integer {counter} = {start}; {counter} {comparison} {limit}; {counter} += {step})"
                        )
                    }
                };
                return self.compound(&header, body);
            }
            Kind::ForEach(name, items, body) => {
                return self.compound(&format!("for {name} within {}", self.expr(items)), body);
            }
            Kind::Try { body, class, handler, cleanup } => {
                self.compound("try", body);
                self.compound(&format!("except {class}"), handler);
                if !cleanup.is_empty() {
                    self.compound("finally", cleanup);
                }
                return;
            }
        };
        self.line(&(simple + ";"));
    }

    fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Int(value @ ..0) => format!("({value})"),
            Expr::Int(value) => value.to_string(),
            Expr::Double(value) => format!("({value:?})"),
            Expr::Bool(true) => self.word("true", "True").to_owned(),
            Expr::Bool(false) => self.word("false", "False").to_owned(),
            Expr::Text(text) => format!("\"{text}\""),
            Expr::Null => self.word("null", "None").to_owned(),
            Expr::Name(name) => name.to_string(),
            Expr::Lambda(function) => {
                let [Statement { kind: Kind::Return(result), line }] = &function.body[..] else { unreachable!() };
                line.set(self.lines + 1);
                format!("(lambda {}: {})", names(&function.signature.parameters), self.expr(result))
            }
            Expr::Apply(op, operands) => {
                self.application(op, &operands.iter().map(|operand| self.expr(operand)).collect::<Vec<_>>())
            }
        }
    }

    fn sign(&self, op: &Op) -> &'static str {
        match op {
            Op::Int("/") => self.word("/", "//"),
            Op::Int(sign) | Op::Double(sign) | Op::Compare(sign) => sign,
            Op::And => "&&",
            Op::Or => "||",
            Op::Join => "+",
            Op::In => "in",
            _ => unreachable!("the others stand between no operands"),
        }
    }

    fn application(&self, op: &Op, operands: &[String]) -> String {
        let (first, rest) = operands.split_first().expect("every operation has an operand");
        let call = |function: &str| format!("{function}({})", operands.join(", "));
        let method = |name: &str| format!("{first}.{name}({})", rest.join(", "));
        match op {
            Op::Int(name @ ("min" | "max")) => call(name),
            Op::Int(_) | Op::Double(_) | Op::Compare(_) | Op::And | Op::Or | Op::Join | Op::In => {
                format!("({first} {} {})", self.sign(op), rest[0])
            }
            Op::Not => format!("(!{first})"),
            Op::Choose => format!("({} whenever ({first}) otherwise {})", rest[0], rest[1]),
            Op::IsNull => format!("({first} {})", self.word("== null", "is None")),
            Op::IsInstance(class) => format!("isinstance({first}, {class})"),
            Op::ToDouble => call(self.word("float", "double")),
            Op::ToText => call(self.word("string", "str")),
            Op::Length => call(self.word("length", "len")),
            Op::Character if !self.is_spyc => format!("string({first}[{}])", rest[0]),
            Op::Element | Op::Character | Op::Slice => format!("{first}[{}]", rest.join(":")),
            Op::Get => method("get"),
            Op::Remove | Op::Pop => method("pop"),
            Op::Append => method("append"),
            Op::Sum => call("sum"),
            Op::Collect => call("list"),
            Op::Reversed => call("reversed"),
            Op::Values => method("values"),
            Op::List => format!("[{}]", operands.join(", ")),
            Op::Dict => {
                format!("{{{}}}", operands.chunks(2).map(|pair| pair.join(": ")).collect::<Vec<_>>().join(", "))
            }
            Op::New(class) => call(class),
            Op::Field(name) => format!("{first}.{name}"),
            Op::Call => format!("{first}({})", rest.join(", ")),
            Op::Method(name) => method(name),
            Op::Super { method, .. } => format!("super().{method}({})", rest.join(", ")),
        }
    }
}
