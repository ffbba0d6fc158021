//! Wrong keywords and types that the grammar accepts, because they are legal names.

use crate::ast::TypeKind;
use crate::lang::parse::{ClauseMatch, Mode, Parser};
use crate::lang::problem::{Habit, Lexical};
use crate::lang::spec::{Idea, Language, ParseFailure, SyntaxKind, SyntaxNode, SyntaxTree, Terminator, WordClass};
use crate::spelling::nearest;

/// Fails on a wrong keyword that the grammar took for a type, as in `retrun x;`, or for a whole statement.
pub fn refuse_disguise(parser: &Parser, tree: &SyntaxTree, found: ClauseMatch) -> Result<ClauseMatch, ParseFailure> {
    let clause = tree.roots().pop();
    let word = match clause.kind {
        SyntaxKind::Evaluate if parser.mode == Mode::File => lone_keyword(parser, clause, found.lacks_semicolon),
        _ => keyword_as_type(parser, clause),
    };
    word.map_or(Ok(found), |word| Err(ParseFailure::Stuck { at: word.end, expected: Vec::new() }))
}

fn lone_keyword<'t>(parser: &Parser, clause: SyntaxNode<'t>, lacks_semicolon: bool) -> Option<SyntaxNode<'t>> {
    let word = clause.child(SyntaxKind::Expression)?.child(SyntaxKind::Operand)?.child(SyntaxKind::Name)?;
    let (language, text) = (parser.language, parser.text_of(word));
    let marks = [Idea::Else, Idea::BlockStart, Idea::BlockEnd].into_iter().filter_map(|idea| language.spelling(idea));
    let is_keyword = || language.equivalent_as(WordClass::Keyword, text).is_some() || nearest(text, marks).is_some();
    let is_alone = (word.start, word.end) == (clause.start, clause.end);
    (is_alone && (language.syntax.terminator == Terminator::LineEnd || (lacks_semicolon && is_keyword())))
        .then_some(word)
}

fn keyword_as_type<'t>(parser: &Parser, clause: SyntaxNode<'t>) -> Option<SyntaxNode<'t>> {
    let word = clause.children().next_if(SyntaxKind::Type)?.child(SyntaxKind::NamedType)?;
    is_meant_as_keyword(parser.language, parser.text_of(word)).then_some(word)
}

fn is_meant_as_keyword(language: &Language, word: &str) -> bool {
    let resembles = |keyword: &str| language.key(word) != keyword && nearest(word, [keyword]).is_some();
    if language.spelling(Idea::Record).is_some() {
        // A type of the program's own may be called `Returns`.
        let is_likely = |own: &&str| word.len() <= own.len() || word.starts_with(&own[..1]);
        return language.spelling(Idea::Return).filter(is_likely).is_some_and(resembles);
    }
    let statements = [language.spelling(Idea::Return), language.spelling(Idea::Else), Some(language.words.output)];
    language.equivalent(word).is_some_and(|foreign| matches!(foreign.class(), WordClass::Keyword | WordClass::Function))
        || statements.into_iter().flatten().any(resembles)
}

/// Reports a type that is misspelt or another language's, and gives the one that was meant, so that the rest of the
/// program is checked as its author intended. Where programs define types, only the checker can tell.
pub fn meant_type(parser: &mut Parser, node: SyntaxNode) -> Option<TypeKind> {
    let (language, word, span) = (parser.language, parser.text_of(node), parser.span_of(node));
    if language.spelling(Idea::Record).is_some() {
        return None;
    }
    let scalars = language.syntax.types.iter().map(|&(word, scalar)| (word, TypeKind::Scalar(scalar)));
    let list = language.spelling(Idea::List).filter(|word| language.keywords.contains(word));
    let others = list.map(|word| (word, TypeKind::List(None))).into_iter();
    let mut types = scalars.chain(others).chain([(language.words.void, TypeKind::Void)]);
    let foreign = language.equivalent(word);
    let foreign =
        foreign.map(|own| if own.idea == Idea::Null { language.equivalent_of(Idea::Void, word) } else { own });
    let keyword = match &foreign {
        Some(foreign) => foreign.replacement()?,
        None => nearest(word, types.clone().map(|(word, _)| word))?,
    };
    let (_, kind) = types.find(|&(word, _)| word == keyword)?;
    match foreign {
        Some(foreign) => parser.log.report(Habit::Word(foreign).at(span)),
        None => parser.log.report(Lexical::Misspelt { keyword }.at(span)),
    };
    Some(kind)
}
