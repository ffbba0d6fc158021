//! Builds whatever introduces a name: variables, parameters, functions and types.

use smol_str::SmolStr;

use super::parser::{Built, Mode, Parser};
use crate::ast::{Declaration, Expr, Function, Name, Parameter, Scalar, StmtKind, Type, TypeKind};
use crate::lang::problem::{FollowsFrom, Lexical};
use crate::lang::spec::{Idea, SyntaxKind, SyntaxNode, lookup};
use crate::source::Span;

impl Parser<'_> {
    pub(super) fn name(&mut self, node: SyntaxNode) -> Built<Name> {
        let (text, span) = (self.text_of(node), self.span_of(node));
        let is_exempt = self.mode == Mode::Library || (self.mode == Mode::Prompt && text == "_");
        let Some(rule) = (self.language.syntax.name_rule)(text).filter(|_| !is_exempt) else {
            return Ok(Name { text: SmolStr::new(text), key: self.language.key(text), span });
        };
        let cause = (!self.bad_names.insert(text)).then_some(FollowsFrom::BadName);
        Err(self.log.report_with(cause, Lexical::BadName { rule }.at(span)))
    }

    pub(super) fn inner_name(&mut self, parent: SyntaxNode) -> Built<Name> {
        self.name(parent.the(SyntaxKind::Name))
    }

    pub(super) fn declarations(&mut self, node: SyntaxNode) -> Built<Vec<Declaration>> {
        let base = self.optional_type(node.child(SyntaxKind::AsType).unwrap_or(node))?;
        let constant = node.child(SyntaxKind::ConstantMark).is_some();
        self.each(node.all(SyntaxKind::Declarator), |this, declarator| {
            let name = this.inner_name(declarator)?;
            let ty = this.with_dimensions(base.clone(), declarator)?;
            let sizes = this.each(declarator.all(SyntaxKind::Dimension), Self::optional_expression)?;
            Ok(Declaration { name, ty, sizes, value: this.initialiser(declarator)?, constant })
        })
    }

    fn initialiser(&mut self, parent: SyntaxNode) -> Built<Option<Expr>> {
        parent.child(SyntaxKind::Initialiser).map(|value| self.inner_expression(value)).transpose()
    }

    /// `input("Age?") let age`.
    pub(super) fn input_declaration(&mut self, node: SyntaxNode) -> Built<Declaration> {
        let value = Some(self.operand(node.the(SyntaxKind::Operand))?);
        let ty = self.optional_type(node)?;
        Ok(Declaration { name: self.inner_name(node)?, ty, sizes: Vec::new(), value, constant: false })
    }

    /// The header alone: its body is empty.
    pub(super) fn function(&mut self, node: SyntaxNode) -> Built<Function> {
        let result = self.optional_type(node)?;
        let name = self.inner_name(node)?;
        if self.mode != Mode::Library && result.is_none() && self.is_type_word(&name) {
            return Err(self.log.report(Lexical::ReservedFunctionName.at(name.span)));
        }
        let parameters = node.child(SyntaxKind::Parameters).map_or(Ok(Vec::new()), |list| self.parameters(list))?;
        Ok(Function { name, parameters, result, body: self.no_body(node), span: self.span_of(node) })
    }

    fn is_type_word(&self, name: &Name) -> bool {
        self.language.keywords.contains(&name.key.as_str()) && self.language.spelling(Idea::Main) != Some(&name.key)
    }

    pub(super) fn parameters(&mut self, parent: SyntaxNode) -> Built<Vec<Parameter>> {
        self.each(parent.all(SyntaxKind::Parameter), Self::parameter)
    }

    fn parameter(&mut self, node: SyntaxNode) -> Built<Parameter> {
        let ty = self.optional_type(node)?;
        let name = match node.child(SyntaxKind::Name) {
            Some(name) => self.name(name)?,
            None => Name { text: SmolStr::default(), key: SmolStr::default(), span: self.span_of(node) },
        };
        Ok(Parameter { name, ty: self.with_dimensions(ty, node)?, default: self.initialiser(node)? })
    }

    pub(super) fn record(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        let name = Box::new(self.inner_name(node)?);
        let mut fields = Vec::new();
        let mut parts = node.the(SyntaxKind::Fields).children();
        while let Some(declaration) = parts.next() {
            fields.append(&mut self.declarations(declaration)?);
            if parts.next_if(SyntaxKind::Semicolon).is_none() {
                self.missing_semicolon(self.span_of(declaration), None);
            }
        }
        Ok(StmtKind::Record { name, fields })
    }

    pub(super) fn enumeration(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        let name = Box::new(self.inner_name(node)?);
        let members = node.the(SyntaxKind::Members).children().filter(|node| node.kind != SyntaxKind::Comma);
        Ok(StmtKind::Enumeration { name, members: self.each(members, Self::member)? })
    }

    fn member(&mut self, node: SyntaxNode) -> Built<Name> {
        if node.kind == SyntaxKind::Name {
            return self.name(node);
        }
        let text = self.text_literal(node)?;
        Ok(Name { key: self.language.key(&text), text, span: self.span_of(node) })
    }

    fn optional_type(&mut self, parent: SyntaxNode) -> Built<Option<Type>> {
        parent.child(SyntaxKind::Type).map(|ty| self.type_name(ty)).transpose()
    }

    fn type_name(&mut self, node: SyntaxNode) -> Built<Type> {
        let mut parts = node.children();
        let element = self.base_type(parts.pop())?;
        self.nested(parts.clone().count(), node, |this| {
            Ok(parts.fold(element, |element, mark| list_of(this.span(node.start, mark.end), element)))
        })
    }

    fn base_type(&mut self, node: SyntaxNode) -> Built<Type> {
        let kind = match node.kind {
            SyntaxKind::TypeWord => self.scalar(node).map_or(TypeKind::Void, TypeKind::Scalar),
            SyntaxKind::ListType => {
                let element = node.child(SyntaxKind::ElementType).map(|own| self.base_type(own.children().pop()));
                TypeKind::List(element.transpose()?.map(Box::new))
            }
            _ if let Some(meant) = (self.meant_type)(self, node) => meant,
            _ => TypeKind::Named(self.name(node)?),
        };
        Ok(Type { kind, span: self.span_of(node) })
    }

    pub(super) fn scalar(&self, word: SyntaxNode) -> Option<Scalar> {
        lookup(self.language.syntax.types, self.text_of(word))
    }

    /// Makes a list of the type for each `[]` after the name.
    fn with_dimensions(&mut self, ty: Option<Type>, named: SyntaxNode) -> Built<Option<Type>> {
        let dimensions = named.all(SyntaxKind::Dimension).count();
        let in_lists = |ty: Type| (0..dimensions).fold(ty, |element, _| list_of(element.span, element));
        self.nested(dimensions, named, |_| Ok(ty.map(in_lists)))
    }
}

fn list_of(span: Span, element: Type) -> Type {
    Type { kind: TypeKind::List(Some(Box::new(element))), span }
}
