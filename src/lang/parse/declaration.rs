//! Builds whatever introduces a name: variables, parameters, functions and types.

use smol_str::SmolStr;

use super::context::{Built, Reported};
use super::{Context, Mode};
use crate::ast::{Declaration, Function, Name, Parameter, Scalar, StmtKind, Type, TypeKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::nearest;
use crate::lang::spec::Idea;
use crate::lang::spec::lookup;
use crate::lang::spec::{SyntaxKind, SyntaxNode};
use crate::source::Span;

impl Context<'_> {
    pub(super) fn name(&mut self, node: SyntaxNode) -> Built<Name> {
        let (text, span) = (self.text_of(node), self.span_of(node));
        let is_exempt = self.mode == Mode::Library || (self.mode == Mode::Prompt && text == "_");
        match (self.language.syntax.name_rule)(text).filter(|_| !is_exempt) {
            None => Ok(Name { text: SmolStr::new(text), key: self.language.key(text), span }),
            Some(_) if !self.bad_names.insert(text) => Err(Reported),
            Some(rule) => Err(self.report(self.bad_name(text, span, rule))),
        }
    }

    fn bad_name(&self, text: &str, span: Span, rule: &str) -> Diagnostic {
        let error = Diagnostic::error(Code::InvalidName, span, rule);
        let mended = without_underscores(text);
        match self.language.equivalent(text) {
            Some(equivalent) => error.hint(equivalent.diagnostic(span).message),
            None if self.language.can_spell(&mended) => error.hint(format!("`{mended}` would do")),
            None => error,
        }
    }

    pub(super) fn declarations(&mut self, node: SyntaxNode) -> Built<Vec<Declaration>> {
        let written = node.child(SyntaxKind::AsType).unwrap_or(node).child(SyntaxKind::Type);
        let base = written.map(|ty| self.type_name(ty)).transpose()?;
        let constant = node.child(SyntaxKind::ConstantMark).is_some();
        self.each(node.all(SyntaxKind::Declarator), |this, declarator| {
            let name = this.name(declarator.the(SyntaxKind::Name))?;
            let ty = this.with_dimensions(base.clone(), declarator)?;
            let sizes = this.each(declarator.all(SyntaxKind::Dimension), Self::optional_expression)?;
            let value = declarator
                .child(SyntaxKind::Initialiser)
                .map(|value| this.expression(value.the(SyntaxKind::Expression)));
            Ok(Declaration { name, ty, sizes, value: value.transpose()?, constant })
        })
    }

    /// `input("Age?") let age`.
    pub(super) fn input_declaration(&mut self, node: SyntaxNode) -> Built<Declaration> {
        let value = Some(self.operand(node.the(SyntaxKind::Operand))?);
        let ty = node.child(SyntaxKind::Type).map(|ty| self.type_name(ty)).transpose()?;
        Ok(Declaration { name: self.name(node.the(SyntaxKind::Name))?, ty, sizes: Vec::new(), value, constant: false })
    }

    /// The header alone: its body is empty.
    pub(super) fn function(&mut self, node: SyntaxNode) -> Built<Function> {
        let result = node.child(SyntaxKind::Type).map(|ty| self.type_name(ty)).transpose()?;
        let name = self.name(node.the(SyntaxKind::Name))?;
        if self.mode != Mode::Library && result.is_none() && self.is_type_word(&name) {
            let message = format!("`{}` is a reserved word, so it can't be a function's name", name.text);
            return Err(self.error(Code::InvalidName, name.span, message));
        }
        let parameters = match node.child(SyntaxKind::Parameters) {
            Some(parameters) => self.parameters(parameters)?,
            None => Vec::new(),
        };
        Ok(Function { name, parameters, result, body: self.no_body(node), span: self.span_of(node) })
    }

    fn is_type_word(&self, name: &Name) -> bool {
        self.language.keywords.contains(&name.key.as_str()) && self.language.spelling(Idea::Main) != Some(&name.key)
    }

    pub(super) fn parameters(&mut self, parent: SyntaxNode) -> Built<Vec<Parameter>> {
        self.each(parent.all(SyntaxKind::Parameter), |this, node| {
            let ty = node.child(SyntaxKind::Type).map(|ty| this.type_name(ty)).transpose()?;
            let name = match node.child(SyntaxKind::Name) {
                Some(name) => this.name(name)?,
                None => Name { text: SmolStr::default(), key: SmolStr::default(), span: this.span_of(node) },
            };
            let default =
                node.child(SyntaxKind::Initialiser).map(|value| this.expression(value.the(SyntaxKind::Expression)));
            Ok(Parameter { name, ty: this.with_dimensions(ty, node)?, default: default.transpose()? })
        })
    }

    pub(super) fn record(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        let name = Box::new(self.name(node.the(SyntaxKind::Name))?);
        let mut fields = Vec::new();
        let mut parts = node.the(SyntaxKind::Fields).children();
        while let Some(declaration) = parts.next() {
            fields.append(&mut self.declarations(declaration)?);
            if parts.next_if(SyntaxKind::Semicolon).is_none() {
                self.missing_semicolon(self.span_of(declaration));
            }
        }
        Ok(StmtKind::Record { name, fields })
    }

    pub(super) fn enumeration(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        let name = Box::new(self.name(node.the(SyntaxKind::Name))?);
        let members = self.each(
            node.the(SyntaxKind::Members).children().filter(|node| node.kind != SyntaxKind::Comma),
            |this, member| {
                if member.kind == SyntaxKind::Name {
                    return this.name(member);
                }
                let text = this.text_literal(member)?;
                Ok(Name { key: this.language.key(&text), text, span: this.span_of(member) })
            },
        )?;
        Ok(StmtKind::Enumeration { name, members })
    }

    fn type_name(&mut self, node: SyntaxNode) -> Built<Type> {
        let mut parts = node.children();
        let element = self.base_type(parts.pop())?;
        self.nested(parts.clone().count(), node, |this| {
            Ok(parts.fold(element, |element, mark| list_of(element, this.span(node.start, mark.end))))
        })
    }

    fn base_type(&mut self, node: SyntaxNode) -> Built<Type> {
        let kind = match node.kind {
            SyntaxKind::TypeWord => self.scalar(node).map_or(TypeKind::Void, TypeKind::Scalar),
            SyntaxKind::ListType => {
                let element =
                    node.child(SyntaxKind::ElementType).map(|element| self.base_type(element.children().pop()));
                TypeKind::List(element.transpose()?.map(Box::new))
            }
            _ => match self.meant_type(node) {
                Some(meant) => meant,
                None => TypeKind::Named(self.name(node)?),
            },
        };
        Ok(Type { kind, span: self.span_of(node) })
    }

    /// Reports a type that is misspelt or another language's, and gives the one that was meant, so that the rest of the
    /// program is checked as its author intended. Where programs define types, only the checker can tell.
    fn meant_type(&mut self, node: SyntaxNode) -> Option<TypeKind> {
        let (language, word, span) = (self.language, self.text_of(node), self.span_of(node));
        if language.spelling(Idea::Record).is_some() {
            return None;
        }
        let scalars = language.syntax.types.iter().map(|&(word, scalar)| (word, TypeKind::Scalar(scalar)));
        let list = language.spelling(Idea::List).filter(|word| language.keywords.contains(word));
        let others = list.map(|word| (word, TypeKind::List(None))).into_iter();
        let mut types = scalars.chain(others).chain([(language.words.void, TypeKind::Void)]);
        let foreign = match language.equivalent(word) {
            Some(foreign) if foreign.idea() == Idea::Null => language.equivalent_of(Idea::Void, word),
            foreign => foreign,
        };
        let (meant, diagnostic) = match foreign {
            Some(foreign) => (foreign.replacement()?, foreign.diagnostic(span)),
            None => {
                let near = nearest(word, types.clone().map(|(word, _)| word))?;
                (near, language.misspelling(span, word, near))
            }
        };
        let (_, kind) = types.find(|&(word, _)| word == meant)?;
        self.report(diagnostic);
        Some(kind)
    }

    pub(super) fn scalar(&self, word: SyntaxNode) -> Option<Scalar> {
        lookup(self.language.syntax.types, self.text_of(word))
    }

    /// Makes a list of the type for each `[]` after the name.
    fn with_dimensions(&mut self, ty: Option<Type>, named: SyntaxNode) -> Built<Option<Type>> {
        let dimensions = named.all(SyntaxKind::Dimension).count();
        self.nested(dimensions, named, |_| {
            Ok(ty.map(|ty| {
                let span = ty.span;
                (0..dimensions).fold(ty, |element, _| list_of(element, span))
            }))
        })
    }
}

fn list_of(element: Type, span: Span) -> Type {
    Type { kind: TypeKind::List(Some(Box::new(element))), span }
}

/// `my_age` as `myAge`.
fn without_underscores(name: &str) -> String {
    let mut parts = name.split('_').filter(|part| !part.is_empty());
    let mut joined = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let mut letters = part.chars();
        joined.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
    }
    joined
}
