//! The kinds of node, and the rule names that make each.

macro_rules! kinds {
    // `$d` is a dollar sign, for the macro that this one defines.
    ($d:tt $($kind:ident: $($rule:ident)+,)* _: $($nodeless:ident)*) => {
        /// What a node of a clause's tree is, in any language.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum SyntaxKind {
            $($kind,)*
        }

        /// Lets `Rule::name` be written for every grammar: a variant hides the constant of its name, and a rule
        /// that the grammar lacks stands for `ABSENT`.
        #[allow(non_upper_case_globals, dead_code)]
        pub trait Vocabulary: Copy {
            const ABSENT: Self;
            $($(const $rule: Self = Self::ABSENT;)+)*
            $(const $nodeless: Self = Self::ABSENT;)*
        }

        /// Defines `kind_of` and `KINDS` for the `Rule` in scope, given its own rules that make no node. The `match`
        /// has no wildcard, so a rule that nothing maps does not compile.
        macro_rules! map_rules {
            ($d($d own:ident)*) => {
                use $crate::lang::spec::{SyntaxKind, Vocabulary};

                impl Vocabulary for Rule {
                    const ABSENT: Self = Self::EOI;
                }

                #[allow(unreachable_patterns)]
                fn kind_of(rule: Rule) -> Option<SyntaxKind> {
                    match rule {
                        Rule::EOI $(| Rule::$nodeless)* $d(| Rule::$d own)* => None,
                        $($(Rule::$rule)|+ => Some(SyntaxKind::$kind),)*
                    }
                }

                const KINDS: u128 =
                    0 $($(| ((Rule::$rule as u32 != Rule::EOI as u32) as u128) << SyntaxKind::$kind as u32)+)*;
            };
        }
        pub(crate) use map_rules;
    };
}

kinds! {
    $

    // Lexemes
    Space: space, Comment: comment, UnclosedComment: unclosed_comment, UnclosedQuote: unclosed_quote,
    Keyword: keyword, ReservedWord: reserved_word, NoiseWord: noise_word, Word: word, BadNumber: bad_number,
    Sign: sign word_sign, Dash: dash, Delimiter: delimiter, Invalid: invalid,

    // Marks and headers
    Open: open, Close: close, Start: block_start, End: block_end, EndWord: end_word,
    If: if_header, ElseIf: else_if_header, ElseIfWord: else_if_word, Else: else_header,
    While: while_header, Do: do_header, For: for_header, ForParts: for_parts, Count: count_header,
    Each: each_header, Within: within, Switch: switch_header, Case: case_label, Default: default_label,
    Try: try_header, Except: except_header, Finally: finally_header, With: with_header, Resource: resource,
    Function: function_header, Parameters: parameters, Parameter: parameter, Class: class_header,
    Condition: condition, BareCondition: bare_condition, Noise: noise then_noise do_noise, Alias: alias,

    // Simple statements
    Declaration: declaration, InputDeclaration: input_declaration, Declarator: declarator, Dimension: dimension,
    Initialiser: initialiser, ConstantMark: constant_mark, AsType: as_type,
    Record: record, Fields: fields, Enumeration: enumeration, Members: members,
    Write: write_statement, Read: read_statement, Return: return_statement, Yield: yield_statement,
    Break: break_statement, Continue: continue_statement, Pass: pass_statement, Empty: empty_statement,
    Raise: raise_statement, Assert: assert_statement, Delete: delete_statement,
    Global: global_statement, Nonlocal: nonlocal_statement,
    Import: import_statement, From: from_statement, Imported: imported, Evaluate: expression_statement,

    // Types
    Type: type_name, TypeWord: type_word, NamedType: named_type, ListType: list_type,
    ElementType: element_type, ListMark: list_mark,

    // Expressions
    Expression: expression assignments values targets terms, Operand: operand variable caught,
    Operator: operator, Assignment: assignment, Gap: gap, Choice: choice,
    Prefix: prefix, Cast: cast, Lambda: lambda,
    Arguments: arguments written, Label: label, Index: index, Step: step, Member: member,
    Name: name input_name main_name type_as_name, Number: number, Text: text, Character: character,
    Truth: truth, Null: null, Constant: constant, Conversion: conversion,
    Group: group, List: list, Dict: dict,

    // Punctuation that matters
    Semicolon: semicolon, Comma: comma, Colon: colon, LineEnd: line_end,

    // Rules that hand their children to their parent, and that several grammars have
    _: statements statement block if_statement loop_statement do_statement switch_statement function
       header simple_statement expressions unary primary scalar
}
