//! Semantic tokens: the lexer's classes, refined by what each name means, so that an editor needs no grammar.

use lsp_types::{Position, SemanticToken, SemanticTokens, SemanticTokensLegend};
use lsp_types::{SemanticTokenModifier as Modifier, SemanticTokenType as Type};

use super::client::Client;
use super::document::Document;
use super::kinds;
use super::names::Names;
use crate::session::{Language, SymbolKind, TokenClass};

const LEXEMES: &[Type] = &[Type::KEYWORD, Type::TYPE, Type::COMMENT, Type::STRING, Type::NUMBER, Type::OPERATOR];
const VALUES: &[Type] = &[Type::VARIABLE, Type::PARAMETER, Type::PROPERTY, Type::FUNCTION, Type::METHOD];
const DEFINITIONS: &[Type] = &[Type::STRUCT, Type::CLASS, Type::ENUM, Type::ENUM_MEMBER, Type::NAMESPACE];

const MODIFIERS: &[Modifier] = &[Modifier::DECLARATION, Modifier::READONLY, Modifier::DEFAULT_LIBRARY];

/// Each is the bit of its place in that list.
const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;
const BUILT_IN: u32 = 4;

/// The types and modifiers that the client knows.
pub fn legend(client: &Client) -> SemanticTokensLegend {
    let (mut token_types, mut token_modifiers) = ([LEXEMES, VALUES, DEFINITIONS].concat(), MODIFIERS.to_vec());
    token_types.retain(|own| client.knows_name("/textDocument/semanticTokens/tokenTypes", own.as_str()));
    token_modifiers.retain(|own| client.knows_name("/textDocument/semanticTokens/tokenModifiers", own.as_str()));
    SemanticTokensLegend { token_types, token_modifiers }
}

/// The number of a type in the legend, or else of a more general one.
fn number_in(legend: &SemanticTokensLegend, ty: &Type) -> Option<u32> {
    let general = match ty.as_str() {
        "parameter" | "property" | "enumMember" | "namespace" => Type::VARIABLE,
        "method" => Type::FUNCTION,
        "struct" | "class" | "enum" => Type::TYPE,
        _ => ty.clone(),
    };
    let number = [ty, &general].into_iter().find_map(|ty| legend.token_types.iter().position(|own| own == ty))?;
    Some(number as u32)
}

fn bits_in(legend: &SemanticTokensLegend, modifiers: u32) -> u32 {
    let present = MODIFIERS.iter().enumerate().filter(|(bit, _)| modifiers >> bit & 1 != 0);
    let places = present.filter_map(|(_, modifier)| legend.token_modifiers.iter().position(|own| own == modifier));
    places.map(|place| 1 << place).sum()
}

pub fn tokens(document: &Document) -> SemanticTokens {
    let (names, legend, mut positions) = (document.names(), legend(&document.client), document.view().positions());
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for token in 0..names.tokens.len() {
        let Some((ty, modifiers)) = classify(names, token, document.language) else { continue };
        let Some(token_type) = number_in(&legend, &ty) else { continue };
        let token_modifiers_bitset = bits_in(&legend, modifiers);
        // Not every editor takes a token of several lines.
        let mut offset = names.span(token).start;
        for line in names.text(token).split('\n') {
            let start = positions.at(offset);
            let length = positions.at(offset + line.len() as u32).character - start.character;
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
        return Some((kinds::of(symbol.kind).2, declaration | read_only));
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
