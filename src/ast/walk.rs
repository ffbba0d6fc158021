//! The direct parts of a statement or an expression, for walks that treat most kinds alike.
//!
//! The visitor is `dyn`, as a copy of these walks for each of their many callers would be a tenth of the build.

use super::shape::operands;
use super::{Block, Declaration, Expr, ExprKind, Function, Stmt, StmtKind};

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Expr(&'a Expr),
    /// A statement in a header, such as the first part of a `for`.
    Stmt(&'a Stmt),
    Block(&'a Block),
}

/// The expressions of a header, and then its body.
fn headed<'a>(header: impl IntoIterator<Item = &'a Expr>, body: &'a Block) -> impl Iterator<Item = Part<'a>> {
    header.into_iter().map(Part::Expr).chain([Part::Block(body)])
}

impl Stmt {
    /// Visits each direct part, in the order of the text.
    pub fn parts<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        crate::cancel::poll();
        use Part::{Block, Expr};
        match &self.kind {
            StmtKind::Expr(value) | StmtKind::Show(value) | StmtKind::Yield(value) => visit(Expr(value)),
            StmtKind::Return(value) | StmtKind::Raise(value) => value.iter().map(Expr).for_each(visit),
            StmtKind::Read(values) | StmtKind::Write(values) | StmtKind::Delete(values) => {
                values.iter().map(Expr).for_each(visit);
            }
            StmtKind::Declare(declarations) | StmtKind::Record { fields: declarations, .. } => {
                declarations.iter().flat_map(Declaration::expressions).map(Expr).for_each(visit);
            }
            StmtKind::Block(block) => visit(Block(block)),
            StmtKind::If { branches, otherwise } => {
                let tested = branches.iter().flat_map(|branch| [Expr(&branch.condition), Block(&branch.body)]);
                tested.chain(otherwise.iter().map(Block)).for_each(visit);
            }
            StmtKind::While(round) => headed([&round.condition], &round.body).for_each(visit),
            StmtKind::DoWhile(round) => [Block(&round.body), Expr(&round.condition)].into_iter().for_each(visit),
            StmtKind::For(header) => {
                let rest = headed(header.condition.iter().chain(&header.step), &header.body);
                header.init.iter().map(Part::Stmt).chain(rest).for_each(visit);
            }
            StmtKind::Count(count) => headed(count.start.iter().chain([&count.limit]), &count.body).for_each(visit),
            StmtKind::ForEach(each) => headed([&each.target, &each.sequence], &each.body).for_each(visit),
            StmtKind::Switch { subject, cases } => {
                let cases = cases.iter().flat_map(|case| headed(&case.labels, &case.body));
                [Expr(subject)].into_iter().chain(cases).for_each(visit);
            }
            StmtKind::Function(function) | StmtKind::Prototype(function) => function.parts(visit),
            StmtKind::Class(class) => headed(&class.base, &class.body).for_each(visit),
            StmtKind::Try(attempt) => {
                let handlers = attempt.handlers.iter().flat_map(|own| headed(&own.classes, &own.body));
                let last = attempt.otherwise.iter().chain(&attempt.finally).map(Block);
                [Block(&attempt.body)].into_iter().chain(handlers).chain(last).for_each(visit);
            }
            StmtKind::Assert { condition, message } => {
                [condition].into_iter().chain(message).for_each(|value| visit(Expr(value)));
            }
            StmtKind::With { manager, body, .. } => [Expr(manager), Block(body)].into_iter().for_each(visit),
            StmtKind::Invalid(_)
            | StmtKind::Empty
            | StmtKind::Break
            | StmtKind::Continue
            | StmtKind::Enumeration { .. }
            | StmtKind::Global(_)
            | StmtKind::Nonlocal(_)
            | StmtKind::Import(_)
            | StmtKind::ImportFrom { .. } => {}
        }
    }
}

impl Expr {
    /// Visits each direct part, in the order of the text.
    pub fn parts<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        let mut each = |values: &mut dyn Iterator<Item = &'a Expr>| values.map(Part::Expr).for_each(&mut *visit);
        match &self.kind {
            ExprKind::Constant(inner)
            | ExprKind::Group(inner)
            | ExprKind::Unary(_, inner)
            | ExprKind::Step { target: inner, .. }
            | ExprKind::Member { base: inner, .. } => visit(Part::Expr(inner)),
            ExprKind::List(items) | ExprKind::Tuple(items) => each(&mut items.iter()),
            ExprKind::Dict(entries) => each(&mut entries.iter().flat_map(|(key, value)| [key, value])),
            ExprKind::Binary(first, rest) | ExprKind::Comparisons(first, rest) => each(&mut operands(first, rest)),
            ExprKind::Assign { target: left, value: right, .. } | ExprKind::Index { base: left, index: right } => {
                each(&mut [&**left, right].into_iter());
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                each(&mut [&**then, condition, otherwise].into_iter())
            }
            ExprKind::Call { callee, arguments } => {
                each(&mut [&**callee].into_iter().chain(arguments.iter().map(|argument| &argument.value)));
            }
            ExprKind::Slice { base, bounds } => each(&mut [&**base].into_iter().chain(bounds.iter().flatten())),
            ExprKind::Lambda(function) => function.parts(visit),
            ExprKind::Null
            | ExprKind::Bool(_)
            | ExprKind::Int(_)
            | ExprKind::Float(_)
            | ExprKind::Char(_)
            | ExprKind::Text(_)
            | ExprKind::Name(_)
            | ExprKind::Type(_) => {}
        }
    }
}

impl<'a> Part<'a> {
    /// Visits each direct part of this part.
    pub fn parts(self, visit: &mut dyn FnMut(Part<'a>)) {
        match self {
            Part::Expr(value) => value.parts(visit),
            Part::Stmt(statement) => statement.parts(visit),
            Part::Block(block) => block.statements.iter().map(Part::Stmt).for_each(visit),
        }
    }

    /// Visits this part and all that is in it, in the order of the text.
    pub fn walk(self, visit: &mut impl FnMut(Part<'a>)) {
        visit(self);
        self.parts(&mut |inner| inner.walk(visit));
    }

    /// Whether this part, or any in it, passes a test.
    pub fn any(self, test: &impl Fn(Part<'a>) -> bool) -> bool {
        let mut found = test(self);
        self.parts(&mut |inner| found = found || inner.any(test));
        found
    }

    pub fn expression(self) -> Option<&'a Expr> {
        if let Part::Expr(value) = self { Some(value) } else { None }
    }
}

impl Function {
    fn parts<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        headed(self.parameters.iter().flat_map(|parameter| &parameter.default), &self.body).for_each(visit);
    }
}

impl Declaration {
    /// Its sizes, then its value.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.sizes.iter().flatten().chain(&self.value)
    }
}
