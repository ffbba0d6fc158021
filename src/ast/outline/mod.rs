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

fn named(role: &str, name: &Name) -> Node {
    node(format!("{role} {}", name.text), name.span, [])
}

fn wrap(label: &str, child: Node) -> Node {
    node(label, child.span, [child])
}

fn alias(role: &str, alias: &Alias) -> Node {
    Node { children: alias.alias.iter().map(|name| named("as", name)).collect(), ..named(role, &alias.name) }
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

    fn statement(&self, statement: &Stmt) -> Node {
        let span = statement.span;
        let plain = |label: &str| node(label, span, self.parts(Part::Stmt(statement)));
        let names =
            |label: &str, role: &str, names: &[Name]| node(label, span, names.iter().map(|name| named(role, name)));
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
            StmtKind::Declare(list) => {
                node("declaration", span, list.iter().map(|one| self.declaration("variable", one)))
            }
            StmtKind::Record { name, fields } => {
                node(format!("record {}", name.text), span, fields.iter().map(|field| self.declaration("field", field)))
            }
            StmtKind::Function(function) => self.function("function", function, true),
            StmtKind::Prototype(function) => self.function("prototype", function, false),
            StmtKind::Import(modules) => node("import", span, modules.iter().map(|module| alias("module", module))),
            StmtKind::ImportFrom { module, names } => {
                node(format!("import from {}", module.text), span, names.iter().map(|name| alias("name", name)))
            }
            compound => {
                let (label, children) = self.compound(compound);
                node(label, span, children)
            }
        }
    }

    /// A statement with a header and bodies.
    fn compound(&self, kind: &StmtKind) -> (String, Vec<Node>) {
        let mut children = Vec::new();
        let label = match kind {
            StmtKind::If { branches, otherwise } => {
                for branch in branches {
                    children.extend([self.role("condition", &branch.condition), self.block("then", &branch.body)]);
                }
                children.extend(otherwise.iter().map(|body| self.block("else", body)));
                "if"
            }
            StmtKind::While(round) => {
                children.extend([self.role("condition", &round.condition), self.block("body", &round.body)]);
                "while"
            }
            StmtKind::DoWhile(round) => {
                children.extend([self.block("body", &round.body), self.role("condition", &round.condition)]);
                "do while"
            }
            StmtKind::For(header) => {
                children.extend(header.init.iter().map(|statement| wrap("start", self.statement(statement))));
                children.extend(header.condition.iter().map(|condition| self.role("condition", condition)));
                children.extend(header.step.iter().map(|step| self.role("step", step)));
                children.push(self.block("body", &header.body));
                "for"
            }
            StmtKind::Count(header) => {
                let limit = self
                    .between(header.start.as_ref().map_or(header.counter.span, |start| start.span), header.limit.span);
                children.push(named("counter", &header.counter));
                children.extend(header.start.iter().map(|start| self.role("start", start)));
                children
                    .extend([self.role(&format!("limit {limit}"), &header.limit), self.block("body", &header.body)]);
                "counting loop"
            }
            StmtKind::ForEach(header) => {
                children.extend([self.role("target", &header.target), self.role("sequence", &header.sequence)]);
                children.push(self.block("body", &header.body));
                "for each"
            }
            StmtKind::Switch { subject, cases } => {
                children.push(self.role("subject", subject));
                children.extend(cases.iter().map(|case| {
                    let labels = case.labels.iter().map(|label| self.role("label", label));
                    let default = case.default.map(|span| node("default", span, []));
                    node("case", case.body.span, labels.chain(default).chain([self.block("body", &case.body)]))
                }));
                "switch"
            }
            StmtKind::Class(class) => {
                children.extend(class.base.iter().map(|base| self.role("base", base)));
                children.push(self.block("body", &class.body));
                return (format!("class {}", class.name.text), children);
            }
            StmtKind::Try(attempt) => {
                children.push(self.block("body", &attempt.body));
                children.extend(attempt.handlers.iter().map(|handler| {
                    let classes = handler.classes.iter().map(|class| self.role("class", class));
                    let name = handler.name.iter().map(|name| named("as", name));
                    node("handler", handler.body.span, classes.chain(name).chain([self.block("body", &handler.body)]))
                }));
                children.extend(attempt.otherwise.iter().map(|body| self.block("else", body)));
                children.extend(attempt.finally.iter().map(|body| self.block("finally", body)));
                "try"
            }
            StmtKind::With { manager, name, body } => {
                children.push(self.expression(manager));
                children.extend(name.iter().map(|name| named("as", name)).chain([self.block("body", body)]));
                "with"
            }
            _ => "statement",
        };
        (label.to_owned(), children)
    }

    fn declaration(&self, role: &str, declaration: &Declaration) -> Node {
        let role = if declaration.constant { "constant" } else { role };
        let ty = declaration.ty.iter().map(|ty| self.ty(ty));
        let sizes = declaration.sizes.iter().flatten().map(|size| self.role("size", size));
        let value = declaration.value.iter().map(|value| self.role("value", value));
        Node { children: ty.chain(sizes).chain(value).collect(), ..named(role, &declaration.name) }
    }

    fn function(&self, role: &str, function: &Function, has_body: bool) -> Node {
        let result = function.result.iter().map(|ty| wrap("result", self.ty(ty)));
        let parameters = function.parameters.iter().map(|parameter| {
            let ty = parameter.ty.iter().map(|ty| self.ty(ty));
            let default = parameter.default.iter().map(|value| self.role("default", value));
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
                node("call", span, [self.expression(callee)].into_iter().chain(arguments))
            }
            ExprKind::Slice { base, bounds } => {
                let roles = ["start", "stop", "step"].into_iter().zip(bounds.iter());
                let bounds = roles.filter_map(|(role, bound)| Some(self.role(role, bound.as_ref()?)));
                node("slice", span, [self.expression(base)].into_iter().chain(bounds))
            }
            ExprKind::Lambda(function) => Node { label: "lambda".into(), ..self.function("", function, true) },
        }
    }

    /// Nests operators from the left, as a textbook draws them, unless there are more than `longest`.
    fn operations(&self, first: &Expr, rest: &[Operation], longest: usize) -> Node {
        let label =
            |operation: &Operation| format!("operator {}", self.file.slice(operation.op_span)).trim_end().to_owned();
        let first = self.expression(first);
        if rest.len() <= longest {
            return rest.iter().fold(first, |left, operation| {
                node(
                    label(operation),
                    left.span.to(operation.operand.span),
                    [left, self.expression(&operation.operand)],
                )
            });
        }
        let span = rest.last().map_or(first.span, |last| first.span.to(last.operand.span));
        node("chain", span, [first].into_iter().chain(rest.iter().map(|next| self.role(&label(next), &next.operand))))
    }

    /// The sign between two spans.
    fn between(&self, left: Span, right: Span) -> &str {
        self.file.slice(Span { start: left.end, end: right.start.max(left.end), ..left }).trim()
    }
}
