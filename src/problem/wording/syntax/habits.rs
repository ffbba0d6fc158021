//! What would be right in another language, and what this one has instead.

use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Habit::{self, *};
use crate::lang::{Equivalent, Idea, Language, Library, Output, decimal_places, is_advice};
use crate::problem::wording::Speaker;
use crate::source::Span;

pub(super) fn word(kind: Habit, s: &Speaker) -> Diagnostic {
    let (language, title) = (s.language, s.language.title);
    let (list, join) = (language.words.list, language.words.join);
    let (start, end) = (s.own(Idea::BlockStart), s.own(Idea::BlockEnd));
    let pasted = |what: &str| s.replace("", format!("{what} is not part of the program: remove it"));
    let lacks = |written: &str, instead: &str| s.say(format!("{title} has no `{written}`: write `{instead}`"));
    match kind {
        Word(foreign) => foreign.diagnostic(s.at),
        Construct(foreign) => s.say(foreign.sentence()),
        Comment { opener, is_block } => comment(opener, is_block, s),
        Directive(directive) => s.replace("", format!("{title} needs no `{directive}`: remove this line")),
        Macro => s.say(format!("{title} has no `#define`: declare a variable")),
        CodeFence => pasted("a line of backticks"),
        Prompt => pasted("a prompt"),
        LineNumber => pasted("a line's number"),
        NumberSuffix { number, suffix } => {
            s.replace(&*number, format!("a number takes no `{suffix}` after it: write `{number}`"))
        }
        Radix => s.say(format!("numbers in {title} are written in decimal")),
        WordAfterEnd(word) => s.replace("", format!("`{end}` stands alone: leave out the `{word}`")),
        ColonBeforeBody => s.say(format!("{title} puts a body between braces, `{{` and `}}`, not after a `:`")),
        Braces => s.say(format!("{title} puts a block between `{start}` and `{end}` lines, not between braces")),
        SignEndsLine(sign) => s.replace("", format!("a line in {title} does not end with `{sign}`")),
        SemicolonInLine => s.say(format!("{title} has no `;`: each statement goes on a line of its own")),
        ElementLoop { list } => {
            let length = language.notation.length_function.unwrap_or_default();
            let counting = s.own(Idea::For).replace("< n", &format!("< {length}({list})"));
            s.say(format!("{title} has no loop over elements"))
                .hint(format!("count with `{counting}`, and use `{list}[i]`"))
        }
        TypeBeforeFunction => {
            let keyword = s.own(Idea::Function);
            s.replace(keyword, format!("a function in {title} starts with `{keyword}`, and its type is inferred"))
        }
        TypeBeforePrefixed { name } => {
            s.replace(&*name, format!("a variable's type is the start of its name, with no space: write `{name}`"))
        }
        TypeBeforeList => s.say("a list's name starts with `list`, with no type before it: `listA = [1, 2];`"),
        TypeFirst { ty, name } => {
            let pattern = language.words.declaration.replace(" = {value}", "");
            let example = pattern.replace("{type}", &ty).replace("{name}", &name);
            s.say(format!("a declaration in {title} is written `{example}`"))
        }
        TypeLast { ty, name } => s.say(format!("in {title}, the type goes before the name: write `{ty} {name}`")),
        TypeAfterPrefixed(ty) => {
            s.say(format!("in {title}, a type is the start of a name, as in `intN`: leave out `: {ty}`"))
        }
        ResultArrow => {
            let place = if language.word(Idea::Function).is_some() { "is inferred" } else { "goes before its name" };
            s.say(format!("in {title}, the type of a function's result {place}: leave out the `->`"))
        }
        ElementType => s.say(format!("a {list} takes its type from its elements: write `{list} a = [1, 2];`")),
        SizedList => {
            let example = language.word(Idea::List).map(|word| format!("declare a list, as in `{word} a = [1, 2];`"));
            s.say(format!("{title} has no `[` in this place: {}", example.as_deref().unwrap_or(s.own(Idea::List))))
        }
        DefaultValue => s.say(format!("a parameter in {title} has no default value")),
        VoidParameters(word) => s.say(format!("a function without parameters has empty parentheses, not `({word})`")),
        Cast { ty, own } if language.spelling(Idea::ToInteger).is_some() => {
            s.say(format!("{title} converts a value with `{own}(…)`, not `({ty})`"))
        }
        Cast { ty, .. } => s.say(format!("{title} has no conversions such as `({ty})`")),
        Pointer(sign) => s.replace("", format!("{title} has no pointers: leave out the `{sign}`")),
        AddressOf => s.replace("", format!("{title} has no addresses: leave out the `&`")),
        JoinSign(sign) => s.replace(join, format!("{title} joins texts with `{join}`, not `{sign}`")),
        ArrowFunction => s.say("a short function is written `lambda intN: intN * 2`"),
        Step { written, name, sign, statement } => {
            let has_updates = language.is_standard_operator(&format!("{sign}="));
            let instead = if has_updates { format!("{name} {sign}= 1") } else { format!("{name} = {name} {sign} 1") };
            statement.into_iter().fold(lacks(&written, &instead), |error, statement| error.fix(statement, &instead))
        }
        Update { written, name, sign } => lacks(&written, &format!("{name} = {name} {sign} …")),
        Format { places } => s.say(language.instead_of_places(places.as_deref())),
        FString => s.say(format!("{title} has no f-strings: join the parts with `{join}`")),
        Comprehension => s.say(format!("{title} has no comprehensions: build the {list} in a loop")),
        ConditionalValue => s.say(format!("{title} has no `if` inside a value: {}", s.own(Idea::Ternary))),
        Slice => s.say(format!("{title} has no slices: a part of a text is `substring(s, start, count)`")),
        MultipleAssignment => s.say(format!("{title} assigns to one variable at a time: write a statement for each")),
        List => s.say(format!("{title} has no lists: a variable holds one value")),
        ListInBrackets => s.say(format!("the elements of a {list} go in braces, as in `{{1, 2}}`")),
        ListInBraces => s.say(format!("the elements of a {list} go in square brackets, as in `[1, 2]`")),
        DictInBrackets => s.say("square brackets make a list: a dict is written `{key: value}`"),
        Set => s.say("braces make a dict, with `key: value` entries: a list is written `[1, 2]`"),
    }
}

fn comment(opener: &str, is_block: bool, s: &Speaker) -> Diagnostic {
    let (title, line) = (s.language.title, s.own(Idea::LineComment));
    match s.language.spelling(Idea::BlockComment) {
        _ if s.language.syntax.whole_line_comments => {
            s.say(format!("a comment in {title} is a whole line that starts with `{line}`, not `{opener}`"))
        }
        Some(block) if is_block => s
            .say(format!("a comment in {title} is written `{block}`, not with `{opener}`"))
            .hint(format!("one that ends with its line starts with `{line}`")),
        _ => s.replace(line, format!("a comment in {title} starts with `{line}`, not `{opener}`")),
    }
}

impl Equivalent {
    pub(in crate::problem) fn sentence(&self) -> String {
        let (foreign, language) = (self.word(), self.language);
        match self.own {
            None => format!("`{foreign}` is not part of {language}, which has no {}", self.idea.row().what),
            Some(advice) if self.is_used_differently() => {
                format!("`{foreign}` is used differently in {language}: {advice}")
            }
            Some(advice) if is_advice(advice) => format!("{language} has no `{foreign}`: {advice}"),
            Some(own) if self.function() == Some(foreign) => format!("in {language}, `{foreign}` is written `{own}`"),
            Some(own) => format!("{language} writes `{own}` instead of `{foreign}`"),
        }
    }

    pub(in crate::problem) fn diagnostic(&self, span: Span) -> Diagnostic {
        Diagnostic::error(Code::ForeignHabit, span, self.sentence()).fix_if(span, self.replacement())
    }

    /// Adds what to write to the error about a misspelling of the foreign word.
    pub(in crate::problem) fn advise(&self, error: Diagnostic, span: Span) -> Diagnostic {
        let Diagnostic { message, fix, .. } = self.diagnostic(span);
        Diagnostic { fix, ..error.hint(format!("did you mean `{}`? {message}", self.word())) }
    }
}

impl Language {
    pub(in crate::problem) fn how_to_show_values(&self) -> String {
        let (output, join) = (self.words.output, self.words.join);
        match self.rules.output {
            Output::Exact => format!("join the text and the values with `{join}`"),
            _ => format!("give each value as an item of its own, as in `{output}(\"total:\", x)`"),
        }
    }

    /// How to get what a text with C's conversions asks for.
    pub(in crate::problem) fn instead_of_format(&self, text: &str) -> String {
        self.instead_of_places(decimal_places(text))
    }

    fn instead_of_places(&self, places: Option<&str>) -> String {
        if self.rules.output == Output::SpacedOrFormatted {
            return "a format is the whole first item, and its values follow it, each after a `,`".to_owned();
        }
        let rounded = match (self.rules.library, places) {
            (Library::Common, Some(n)) => format!("; `fixed(x, {n})` gives a number that many decimals"),
            (Library::Python, Some(n)) => format!("; `format(x, \".{n}f\")` gives a number that many decimals"),
            _ => String::new(),
        };
        format!("{} has no formats: {}{rounded}", self.title, self.how_to_show_values())
    }
}
