//! Reading a number, a text or a truth value that nothing can have assigned yet.
//!
//! One walk in the order of the text is enough. An assignment excuses every later read, and also earlier ones that
//! a loop or a call could bring it before.

use rustc_hash::FxHashMap;

use super::LintProblem::Unassigned;
use super::{Lint, Linter, effects};
use crate::ast::{Declaration, Expr, ExprKind, Function, Name, Part, Stmt, StmtKind, TypeKind};
use crate::lang::{Declaring, Mode};
use crate::source::Span;

pub(super) fn check(linter: &Linter) -> Vec<Lint> {
    if !linter.has_unset_variable || !linter.language.rules.warns_unassigned {
        return Vec::new();
    }
    let (variables, visible, scope, loops) = Default::default();
    let mut walk = EarlyReads { linter, variables, visible, scope, loops, functions: 0 };
    linter.program.iter().for_each(|statement| walk.statement(statement));
    walk.variables.iter().filter_map(|variable| variable.warning(linter)).collect()
}

struct Tracked<'a> {
    name: &'a Name,
    /// The variable that it hides.
    hidden: Option<usize>,
    /// How many loops and functions surround its declaration.
    loops: usize,
    functions: usize,
    /// Whether a function could assign to it without the walk seeing so.
    is_global: bool,
    is_assigned: bool,
    early_read: Option<EarlyRead>,
}

#[derive(Clone, Copy)]
struct EarlyRead {
    span: Span,
    /// The outermost loop that repeats the read but not the declaration.
    repeated_by: Option<Span>,
    in_function: bool,
}

impl Tracked<'_> {
    fn warning(&self, linter: &Linter) -> Option<Lint> {
        let is_set_by_call = || self.is_global && linter.set_by_functions().contains(self.name.key.as_str());
        let at = self.early_read.filter(|_| !is_set_by_call())?.span;
        let callee = linter.file.text[..at.start as usize].strip_suffix('(');
        let input = linter.language.words.input_function;
        let is_read_into = callee.zip(input).is_some_and(|(text, input)| text.ends_with(input));
        Some(Unassigned { declared: self.name.clone(), is_read_into }.at(at))
    }
}

struct EarlyReads<'l, 'a> {
    linter: &'l Linter<'a>,
    variables: Vec<Tracked<'a>>,
    visible: FxHashMap<&'a str, usize>,
    /// The variables of the open scopes, innermost last.
    scope: Vec<usize>,
    loops: Vec<Span>,
    functions: usize,
}

impl<'a> EarlyReads<'_, 'a> {
    fn blocks_are_scopes(&self) -> bool {
        self.linter.language.rules.declaring != Declaring::FunctionWide
    }

    fn scoped(&mut self, is_scope: bool, walk: impl FnOnce(&mut Self)) {
        let outer = self.scope.len();
        walk(self);
        let Self { scope, variables, visible, .. } = self;
        for index in scope.drain(if is_scope { outer } else { scope.len() }..).rev() {
            let Tracked { name, hidden, .. } = variables[index];
            match hidden {
                Some(hidden) => visible.insert(&name.key, hidden),
                None => visible.remove(name.key.as_str()),
            };
        }
    }

    fn introduce(&mut self, name: &'a Name, is_assigned: bool) {
        let index = self.variables.len();
        let hidden = self.visible.insert(&name.key, index);
        let (loops, functions) = (self.loops.len(), self.functions);
        let is_global = functions == 0 || !self.blocks_are_scopes();
        self.variables.push(Tracked { name, hidden, loops, functions, is_global, is_assigned, early_read: None });
        self.scope.push(index);
    }

    fn declare(&mut self, declaration: &'a Declaration) {
        declaration.expressions().for_each(|value| self.expression(value));
        let is_scalar = match &declaration.ty {
            Some(ty) => matches!(ty.kind, TypeKind::Scalar(_)),
            None => self.linter.is_named_as_scalar(&declaration.name.key),
        };
        self.introduce(&declaration.name, declaration.value.is_some() || !is_scalar);
    }

    fn read(&mut self, name: &Name) {
        let Some(&index) = self.visible.get(name.key.as_str()) else { return };
        // A later input may assign it, and a function may make its own variable of that name by assigning.
        let is_unsure = self.linter.mode == Mode::Prompt || !self.blocks_are_scopes();
        let variable = &mut self.variables[index];
        let in_function = self.functions > variable.functions;
        if !(variable.is_assigned || (in_function && is_unsure)) {
            let repeated_by = self.loops.get(variable.loops).copied();
            variable.early_read.get_or_insert(EarlyRead { span: name.span, repeated_by, in_function });
        }
    }

    fn assign(&mut self, key: &str) {
        let Some(&index) = self.visible.get(key) else { return };
        let variable = &mut self.variables[index];
        variable.is_assigned = true;
        let own_loop = self.loops.get(variable.loops).copied();
        variable.early_read.take_if(|read| read.in_function || (own_loop.is_some() && read.repeated_by == own_loop));
    }

    fn target(&mut self, target: &'a Expr) {
        match &target.ungrouped().kind {
            ExprKind::Name(name) => self.assign(&name.key),
            ExprKind::Tuple(targets) | ExprKind::List(targets) => targets.iter().for_each(|target| self.target(target)),
            _ => self.expression(target),
        }
    }

    fn function(&mut self, function: &'a Function) {
        self.functions += 1;
        self.scoped(true, |walk| {
            function.parameters.iter().for_each(|parameter| walk.introduce(&parameter.name, true));
            walk.part(Part::Block(&function.body));
        });
        self.functions -= 1;
    }

    fn expression(&mut self, value: &'a Expr) {
        match &value.kind {
            ExprKind::Name(name) => self.read(name),
            ExprKind::Lambda(function) => self.function(function),
            ExprKind::Step { target, .. } => self.target(target),
            // The target comes first, so that `n = n + 1` counts as an update.
            ExprKind::Assign { target, value, .. } => {
                self.target(target);
                self.expression(value);
            }
            _ => value.parts(&mut |part| self.part(part)),
        }
    }

    fn statement(&mut self, statement: &'a Stmt) {
        effects::bound_keys(statement).for_each(|key| self.assign(key));
        match &statement.kind {
            StmtKind::Declare(declarations) => declarations.iter().for_each(|declaration| self.declare(declaration)),
            StmtKind::Read(targets) | StmtKind::Delete(targets) => targets.iter().for_each(|own| self.target(own)),
            StmtKind::Function(function) => self.function(function),
            StmtKind::Class(class) => self.scoped(true, |walk| walk.part(Part::Block(&class.body))),
            _ if effects::is_loop(statement) => self.scoped(self.blocks_are_scopes(), |walk| walk.repeat(statement)),
            _ => statement.parts(&mut |part| self.part(part)),
        }
    }

    fn repeat(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::For(header) => header.init.iter().for_each(|init| self.statement(init)),
            StmtKind::ForEach(header) => self.target(&header.target),
            _ => {}
        }
        self.loops.push(statement.span);
        match &statement.kind {
            // Its condition sees the body's variables.
            StmtKind::DoWhile(round) => {
                round.body.statements.iter().for_each(|inner| self.statement(inner));
                self.expression(&round.condition);
            }
            _ => statement.parts(&mut |part| match part {
                Part::Stmt(_) => {}
                _ => self.part(part),
            }),
        }
        self.loops.pop();
    }

    fn part(&mut self, part: Part<'a>) {
        match part {
            Part::Expr(value) => self.expression(value),
            Part::Stmt(statement) => self.statement(statement),
            Part::Block(_) => self.scoped(self.blocks_are_scopes(), |walk| part.parts(&mut |inner| walk.part(inner))),
        }
    }
}
