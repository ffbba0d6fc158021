//! What the protocol calls each kind of symbol: in an outline, in a completion and as a semantic token.

use lsp_types::{CompletionItemKind as Offer, SemanticTokenType as Token, SymbolKind as Outline};

use crate::session::SymbolKind;

pub fn of(kind: SymbolKind) -> (Outline, Offer, Token) {
    match kind {
        SymbolKind::Variable => (Outline::VARIABLE, Offer::VARIABLE, Token::VARIABLE),
        SymbolKind::Parameter => (Outline::VARIABLE, Offer::VARIABLE, Token::PARAMETER),
        SymbolKind::Constant => (Outline::CONSTANT, Offer::CONSTANT, Token::VARIABLE),
        SymbolKind::Field => (Outline::FIELD, Offer::FIELD, Token::PROPERTY),
        SymbolKind::Function => (Outline::FUNCTION, Offer::FUNCTION, Token::FUNCTION),
        SymbolKind::Method => (Outline::METHOD, Offer::METHOD, Token::METHOD),
        SymbolKind::Record => (Outline::STRUCT, Offer::STRUCT, Token::STRUCT),
        SymbolKind::Class => (Outline::CLASS, Offer::CLASS, Token::CLASS),
        SymbolKind::Enumeration => (Outline::ENUM, Offer::ENUM, Token::ENUM),
        SymbolKind::Member => (Outline::ENUM_MEMBER, Offer::ENUM_MEMBER, Token::ENUM_MEMBER),
        SymbolKind::Module => (Outline::MODULE, Offer::MODULE, Token::NAMESPACE),
    }
}
