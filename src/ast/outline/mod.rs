//! The tree as plain labelled nodes, for showing it to a person.

mod print;

use super::{
    Alias, Block, Declaration, Expr, ExprKind, Function, Name, Operation, Part, Stmt, StmtKind, Type, TypeKind,
};
use crate::source::{SourceFile, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What it is, followed by its own words from the source: `name total`, `operator +`.
    pub label: String,
    pub span: Span,
    pub children: Vec<Node>,
}

/// A `program` node with the statements under it. Words and signs keep the spelling of the source.
pub fn outline(statements: &[Stmt], file: &SourceFile) -> Node {
    let outliner = Outliner { file };
    node("program", file.span(0, file.text.len()), statements.iter().map(|statement| outliner.statement(statement)))
}

fn node(label: impl Into<String>, span: Span, children: impl IntoIterator<Item = Node>) -> Node {
    Node { label: label.into(), span, children: children.into_iter().collect() }
}

impl Node {
    fn and(mut self, children: impl IntoIterator<Item = Node>) -> Self {
        self.children.extend(children);
        self
    }
}

fn named(role: &str, name: &Name) -> Node {
    node(format!("{role} {}", name.text), name.span, [])
}

fn wrap(label: &str, child: Node) -> Node {
    node(label, child.span, [child])
}

fn alias(role: &str, alias: &Alias) -> Node {
    named(role, &alias.name).and(alias.alias.iter().map(|name| named("as", name)))
}

/// Longer chains of operators are listed under one node: nested, they would be as deep as they are long.
const LONGEST_NESTED_CHAIN: usize = 8;

struct Outliner<'a> {
    file: &'a SourceFile,
}

impl Outliner<'_> {
    fn parts(&self, parent: Part) -> Vec<Node> {
        let mut children = Vec::new();
        parent.parts(&mut |part| {
            children.push(match part {
                Part::Expr(value) => self.expression(value),
                Part::Stmt(statement) => self.statement(statement),
                Part::Block(block) => self.block("body", block),
            });
        });
        children
    }

    fn block(&self, label: &str, block: &Block) -> Node {
        node(label, block.span, self.parts(Part::Block(block)))
    }

    fn role(&self, label: &str, value: &Expr) -> Node {
        wrap(label, self.expression(value))
    }

    fn roles<'e>(&self, label: &str, values: impl IntoIterator<Item = &'e Expr>) -> impl Iterator<Item = Node> {
        values.into_iter().map(move |value| self.role(label, value))
    }

    fn statement(&self, statement: &Stmt) -> Node {
        let span = statement.span;
        let plain = |label: &str| node(label, span, self.parts(Part::Stmt(statement)));
        let names =
            |label: &str, role: &str, names: &[Name]| node(label, span, names.iter().map(|name| named(role, name)));
        let body = |block| [self.block("body", block)];
        let test = |condition| self.role("condition", condition);
        match &statement.kind {
            StmtKind::Invalid(_) => plain("invalid"),
            StmtKind::Empty => plain("empty statement"),
            StmtKind::Expr(_) => plain("expression statement"),
            StmtKind::Show(_) => plain("show"),
            StmtKind::Break => plain("break"),
            StmtKind::Continue => plain("continue"),
            StmtKind::Return(_) => plain("return"),
            StmtKind::Yield(_) => plain("yield"),
            StmtKind::Read(_) => plain("input"),
            StmtKind::Write(_) => plain("output"),
            StmtKind::Raise(_) => plain("raise"),
            StmtKind::Assert { .. } => plain("assert"),
            StmtKind::Delete(_) => plain("delete"),
            StmtKind::Global(list) => names("global", "name", list),
            StmtKind::Nonlocal(list) => names("nonlocal", "name", list),
            StmtKind::Enumeration { name, members } => names(&format!("enumeration {}", name.text), "member", members),
            StmtKind::Block(block) => self.block("block", block),
            StmtKind::Declare(list) => node("declaration", span, list.iter().map(|one| self.variable("variable", one))),
            StmtKind::Record { name, fields } => {
                node(format!("record {}", name.text), span, fields.iter().map(|field| self.variable("field", field)))
            }
            StmtKind::Function(function) => self.function("function", function, true),
            StmtKind::Prototype(function) => self.function("prototype", function, false),
            StmtKind::Import(modules) => node("import", span, modules.iter().map(|module| alias("module", module))),
            StmtKind::ImportFrom { module, names } => {
                node(format!("import from {}", module.text), span, names.iter().map(|name| alias("name", name)))
            }
            StmtKind::If { branches, otherwise } => {
                let tested = branches.iter().flat_map(|own| [test(&own.condition), self.block("then", &own.body)]);
                node("if", span, tested).and(otherwise.iter().map(|body| self.block("else", body)))
            }
            StmtKind::While(round) => node("while", span, [test(&round.condition)]).and(body(&round.body)),
            StmtKind::DoWhile(round) => node("do while", span, body(&round.body)).and([test(&round.condition)]),
            StmtKind::For(header) => {
                node("for", span, header.init.iter().map(|own| wrap("start", self.statement(own))))
                    .and(header.condition.iter().map(test))
                    .and(self.roles("step", &header.step))
                    .and(body(&header.body))
            }
            StmtKind::Count(header) => {
                let before = header.start.as_ref().map_or(header.counter.span, |start| start.span);
                node("counting loop", span, [named("counter", &header.counter)])
                    .and(self.roles("start", &header.start))
                    .and([self.role(&format!("limit {}", self.between(before, header.limit.span)), &header.limit)])
                    .and(body(&header.body))
            }
            StmtKind::ForEach(header) => {
                let parts = [self.role("target", &header.target), self.role("sequence", &header.sequence)];
                node("for each", span, parts).and(body(&header.body))
            }
            StmtKind::Switch { subject, cases } => {
                node("switch", span, [self.role("subject", subject)]).and(cases.iter().map(|case| {
                    let default = case.default.map(|span| node("default", span, []));
                    node("case", case.body.span, self.roles("label", &case.labels)).and(default).and(body(&case.body))
                }))
            }
            StmtKind::Class(class) => {
                node(format!("class {}", class.name.text), span, self.roles("base", &class.base)).and(body(&class.body))
            }
            StmtKind::Try(attempt) => node("try", span, body(&attempt.body))
                .and(attempt.handlers.iter().map(|own| {
                    let name = own.name.iter().map(|name| named("as", name));
                    node("handler", own.body.span, self.roles("class", &own.classes)).and(name).and(body(&own.body))
                }))
                .and(attempt.otherwise.iter().map(|body| self.block("else", body)))
                .and(attempt.finally.iter().map(|body| self.block("finally", body))),
            StmtKind::With { manager, name, body: block } => {
                let name = name.iter().map(|name| named("as", name));
                node("with", span, [self.expression(manager)]).and(name).and(body(block))
            }
        }
    }

    fn variable(&self, role: &str, declaration: &Declaration) -> Node {
        let role = if declaration.constant { "constant" } else { role };
        let ty = declaration.ty.iter().map(|ty| self.ty(ty));
        let sizes = self.roles("size", declaration.sizes.iter().flatten());
        named(role, &declaration.name).and(ty).and(sizes).and(self.roles("value", &declaration.value))
    }

    fn function(&self, role: &str, function: &Function, has_body: bool) -> Node {
        let result = function.result.iter().map(|ty| wrap("result", self.ty(ty)));
        let parameters = function.parameters.iter().map(|parameter| {
            let ty = parameter.ty.iter().map(|ty| self.ty(ty));
            let default = self.roles("default", &parameter.default);
            node(format!("parameter {}", parameter.name.text).trim_end(), parameter.name.span, ty.chain(default))
        });
        let body = has_body.then(|| self.block("body", &function.body));
        node(format!("{role} {}", function.name.text), function.span, result.chain(parameters).chain(body))
    }

    fn ty(&self, ty: &Type) -> Node {
        match &ty.kind {
            TypeKind::List(Some(element)) => node("list type", ty.span, [self.ty(element)]),
            _ => node(format!("type {}", self.file.slice(ty.span)), ty.span, []),
        }
    }

    fn expression(&self, value: &Expr) -> Node {
        let span = value.span;
        let leaf = |label: &str| node(format!("{label} {}", self.file.slice(span)), span, []);
        let parent = |label: &str| node(label, span, self.parts(Part::Expr(value)));
        let (start, end) = (Span { end: span.start, ..span }, Span { start: span.end, ..span });
        match &value.kind {
            ExprKind::Null | ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Float(_) => leaf("literal"),
            ExprKind::Char(_) | ExprKind::Text(_) => leaf("literal"),
            ExprKind::Name(_) => leaf("name"),
            ExprKind::Constant(_) => leaf("constant"),
            ExprKind::Type(_) => leaf("type"),
            ExprKind::Group(_) => parent("parentheses"),
            ExprKind::List(_) => parent("list"),
            ExprKind::Tuple(_) => parent("tuple"),
            ExprKind::Dict(_) => parent("dict"),
            ExprKind::Conditional { .. } => parent("conditional"),
            ExprKind::Index { .. } => parent("index"),
            ExprKind::Member { name, .. } => parent(&format!("member {}", name.text)),
            ExprKind::Unary(_, operand) | ExprKind::Step { target: operand, postfix: false, .. } => {
                parent(&format!("prefix {}", self.between(start, operand.span)))
            }
            ExprKind::Step { target, .. } => parent(&format!("postfix {}", self.between(target.span, end))),
            ExprKind::Assign { target, value, .. } => {
                parent(&format!("assignment {}", self.between(target.span, value.span)))
            }
            ExprKind::Binary(first, rest) => self.operations(first, rest, LONGEST_NESTED_CHAIN),
            ExprKind::Comparisons(first, rest) => self.operations(first, rest, 1),
            ExprKind::Call { callee, arguments } => {
                let arguments = arguments.iter().map(|argument| match &argument.name {
                    Some(name) => self.role(&format!("argument {}", name.text), &argument.value),
                    None => self.expression(&argument.value),
                });
                node("call", span, [self.expression(callee)]).and(arguments)
            }
            ExprKind::Slice { base, bounds } => {
                let roles = ["start", "stop", "step"].into_iter().zip(bounds.iter());
                let bounds = roles.filter_map(|(role, bound)| Some(self.role(role, bound.as_ref()?)));
                node("slice", span, [self.expression(base)]).and(bounds)
            }
            ExprKind::Lambda(function) => Node { label: "lambda".into(), ..self.function("", function, true) },
        }
    }

    /// Nests operators from the left, as a textbook draws them, unless there are more than `longest`.
    fn operations(&self, first: &Expr, rest: &[Operation], longest: usize) -> Node {
        let label = |next: &Operation| format!("operator {}", self.file.slice(next.op_span)).trim_end().to_owned();
        let first = self.expression(first);
        if rest.len() <= longest {
            return rest.iter().fold(first, |left, next| {
                node(label(next), left.span.to(next.operand.span), [left, self.expression(&next.operand)])
            });
        }
        let span = rest.last().map_or(first.span, |last| first.span.to(last.operand.span));
        node("chain", span, [first]).and(rest.iter().map(|next| self.role(&label(next), &next.operand)))
    }

    /// The sign between two spans.
    fn between(&self, left: Span, right: Span) -> &str {
        self.file.slice(Span { start: left.end, end: right.start.max(left.end), ..left }).trim()
    }
}
