//! Semantic tokens: the lexer's classes, refined by what each name means, so that an editor needs no grammar.

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};

use super::document::Document;
use super::names::Names;
use super::position::Positions;
use crate::check::SymbolKind;
use crate::lang::{Language, TokenClass};

const TYPES: &[Type] = &[
    Type::KEYWORD,
    Type::TYPE,
    Type::COMMENT,
    Type::STRING,
    Type::NUMBER,
    Type::OPERATOR,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::FUNCTION,
    Type::METHOD,
    Type::STRUCT,
    Type::CLASS,
    Type::ENUM,
    Type::ENUM_MEMBER,
    Type::NAMESPACE,
];

/// Each is the bit of its place in the legend.
const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;
const BUILT_IN: u32 = 4;

pub fn legend() -> SemanticTokensLegend {
    let token_modifiers = vec![Modifier::DECLARATION, Modifier::READONLY, Modifier::DEFAULT_LIBRARY];
    SemanticTokensLegend { token_types: TYPES.to_vec(), token_modifiers }
}

pub fn tokens(document: &Document) -> SemanticTokens {
    let (names, mut positions) = (document.names(), Positions::new(document.source()));
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for token in 0..names.tokens.len() {
        let Some((ty, token_modifiers_bitset)) = classify(names, token, document.language) else { continue };
        let token_type = TYPES.iter().position(|own| *own == ty).expect("the legend has every type") as u32;
        // Not every editor takes a token of several lines.
        let mut offset = names.span(token).start;
        for line in names.text(token).split('\n') {
            let (start, length) = (positions.at(offset), line.encode_utf16().count() as u32);
            offset += line.len() as u32 + 1;
            if length > 0 {
                let delta_line = start.line - previous.line;
                let delta_start = start.character - if delta_line == 0 { previous.character } else { 0 };
                data.push(SemanticToken { delta_line, delta_start, length, token_type, token_modifiers_bitset });
                previous = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

fn classify(names: &Names, token: usize, language: &Language) -> Option<(Type, u32)> {
    let (text, words) = (names.text(token), &language.words);
    if let Some(symbol) = names.meaning(token) {
        let declaration = if symbol.span == names.span(token) { DECLARATION } else { 0 };
        let read_only = if symbol.kind == SymbolKind::Constant { READ_ONLY } else { 0 };
        return Some((type_of(symbol.kind), declaration | read_only));
    }
    let is_type = || {
        let types = [words.truth, words.integer, words.decimal, words.character, words.text, words.list, words.void];
        types.iter().any(|name| language.key(name) == language.key(text))
    };
    let ty = match names.tokens[token].class {
        TokenClass::Identifier if names.is_built_in(token) => return Some((Type::FUNCTION, BUILT_IN)),
        TokenClass::Identifier if names.owner_of(token).is_some() => Type::PROPERTY,
        TokenClass::Identifier => Type::VARIABLE,
        TokenClass::Keyword | TokenClass::ReservedWord if is_type() => Type::TYPE,
        TokenClass::Keyword | TokenClass::ReservedWord | TokenClass::NoiseWord => Type::KEYWORD,
        TokenClass::Literal if names.is_word(token) => Type::KEYWORD,
        TokenClass::Literal if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') => Type::NUMBER,
        TokenClass::Literal => Type::STRING,
        TokenClass::Comment => Type::COMMENT,
        TokenClass::Operator => Type::OPERATOR,
        // A string that is still being typed keeps its colour.
        TokenClass::Invalid if text.starts_with(['"', '\'']) => Type::STRING,
        TokenClass::Delimiter | TokenClass::Invalid => return None,
    };
    Some((ty, 0))
}

fn type_of(kind: SymbolKind) -> Type {
    match kind {
        SymbolKind::Variable | SymbolKind::Constant => Type::VARIABLE,
        SymbolKind::Parameter => Type::PARAMETER,
        SymbolKind::Field => Type::PROPERTY,
        SymbolKind::Function => Type::FUNCTION,
        SymbolKind::Method => Type::METHOD,
        SymbolKind::Record => Type::STRUCT,
        SymbolKind::Class => Type::CLASS,
        SymbolKind::Enumeration => Type::ENUM,
        SymbolKind::Member => Type::ENUM_MEMBER,
        SymbolKind::Module => Type::NAMESPACE,
    }
}
