//! The direct parts of a statement or an expression, for walks that treat most kinds alike.
//!
//! The visitor is `dyn`, as a copy of these walks for each of their many callers would be a tenth of the build.

use super::{Block, Declaration, Expr, ExprKind, Function, Stmt, StmtKind};

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Expr(&'a Expr),
    /// A statement in a header, such as the first part of a `for`.
    Stmt(&'a Stmt),
    Block(&'a Block),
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
            StmtKind::While(round) => [Expr(&round.condition), Block(&round.body)].into_iter().for_each(visit),
            StmtKind::DoWhile(round) => [Block(&round.body), Expr(&round.condition)].into_iter().for_each(visit),
            StmtKind::For(header) => {
                let tests = header.condition.iter().chain(&header.step).map(Expr);
                header.init.iter().map(Part::Stmt).chain(tests).chain([Block(&header.body)]).for_each(visit);
            }
            StmtKind::Count(header) => {
                header.start.iter().chain([&header.limit]).map(Expr).chain([Block(&header.body)]).for_each(visit);
            }
            StmtKind::ForEach(header) => {
                [Expr(&header.target), Expr(&header.sequence), Block(&header.body)].into_iter().for_each(visit);
            }
            StmtKind::Switch { subject, cases } => {
                let cases = cases.iter().flat_map(|case| case.labels.iter().map(Expr).chain([Block(&case.body)]));
                [Expr(subject)].into_iter().chain(cases).for_each(visit);
            }
            StmtKind::Function(function) | StmtKind::Prototype(function) => function.parts(visit),
            StmtKind::Class(class) => class.base.iter().map(Expr).chain([Block(&class.body)]).for_each(visit),
            StmtKind::Try(attempt) => {
                let handlers = attempt
                    .handlers
                    .iter()
                    .flat_map(|handler| handler.classes.iter().map(Expr).chain([Block(&handler.body)]));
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
            ExprKind::Binary(first, rest) | ExprKind::Comparisons(first, rest) => {
                each(&mut [&**first].into_iter().chain(rest.iter().map(|operation| &operation.operand)));
            }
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
}

impl Function {
    fn parts<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        let defaults = self.parameters.iter().flat_map(|parameter| &parameter.default).map(Part::Expr);
        defaults.chain([Part::Block(&self.body)]).for_each(visit);
    }
}

impl Declaration {
    /// Its sizes, then its value.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.sizes.iter().flatten().chain(&self.value)
    }
}
