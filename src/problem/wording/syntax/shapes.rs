//! Headers, declarations and statements in the wrong shape.

use crate::diagnostic::Diagnostic;
use crate::lang::Misshapen::{self, *};
use crate::lang::{Idea, Terms, is_advice};
use crate::problem::wording::Speaker;
use crate::source::Span;

pub(super) fn word(kind: Misshapen, s: &Speaker) -> Diagnostic {
    let (it, title) = (s.text(s.at), s.language.title);
    let Terms { integer, void, list, list_type, join, output, and, .. } = s.language.words;
    let [test, retest, otherwise, repeat] = [Idea::If, Idea::ElseIf, Idea::Else, Idea::While].map(|idea| s.own(idea));
    let [declare, as_type, import, input] =
        [Idea::Variable, Idea::TypeMark, Idea::Import, Idea::Input].map(|idea| s.own(idea));
    let loop_example = || format!("this loop is written `{}`", s.own(Idea::For));
    match kind {
        NoCondition(word) => s.say(format!("`{word}` needs a condition")),
        BareCondition => s.replace(format!("({it})"), "this condition should be in parentheses"),
        UnbracketedCondition(word) => s.say(format!("the condition of `{word}` goes in parentheses: `{word} (…)`")),
        SplitCondition(word) => s.say(format!("the whole condition of `{word}` goes inside one pair of parentheses")),
        CommaInCondition => s.say(format!("conditions are joined with `{and}`, not `,`")),
        AssignmentAsCondition => s.replace("==", "`=` assigns a value: a condition compares with `==`"),
        WordBeforeCondition { keyword, word } => {
            s.say(format!("`{keyword}` is followed directly by its condition, without `{word}`"))
        }
        WordAfterCondition { keyword, word } => {
            s.say(format!("`{word}` is not part of the condition of this `{keyword}`, or of its body"))
        }
        MisplacedNoise(word) => {
            let (error, advice) = (s.say(format!("`{it}` does not go after `{word}`")), s.own(Idea::Then));
            if is_advice(advice) { error.hint(advice) } else { error.fix(s.at, "") }
        }
        NoHeaderWord => s.say(format!("a word such as `{test}` or `{repeat}` is missing before this condition")),
        UnknownHeaderWord => {
            s.say(format!("`{it}` is not a word of {title}: a condition follows `{test}` or `{repeat}`"))
        }
        IfAfterElseIf(word) => s.replace(retest, format!("`{retest}` needs no `{word}` after it")),
        ElseIfWithoutCondition => s.replace(
            otherwise,
            format!("`{retest}` needs a condition: the last alternative, which has none, is `{otherwise}`"),
        ),
        ElseWithCondition if is_advice(retest) => s.say(format!("`{otherwise}` takes no condition")).hint(retest),
        ElseWithCondition => s.replace(retest, format!("`{otherwise}` takes no condition: write `{retest}`")),
        ChoiceWithoutElse(word) => s.say(format!("a `{word}` that follows a value needs its `{otherwise}`")),
        LoopHeader => s.say(loop_example()),
        ForParts => s.say("the header of a `for` has three parts, with a `;` between each two").hint(loop_example()),
        CountingLoop(word) => s
            .say(format!("`{word}` needs a counter, its first value and a limit, as in `{word} i = 0 < 5`"))
            .hint("`<` and `<=` count up; `>` and `>=` count down"),
        WithinOutsideLoop => s.replace("in", format!("`{it}` belongs in a `for`: to look for a value, write `in`")),
        BareSubject(word) => s.say(format!("the value of `{word}` goes in parentheses: `{word} (…)`")),
        NoSubject(word) => s.say(format!("`{word}` needs a value to choose by")),
        CaseList(word) => s.say(format!("each value needs a `{word}` of its own, as in `{word} 1: {word} 2:`")),
        NamedException => s.say("an exception is named with `as`: write `except ValueError as e`"),
        ImportAll => s.say(format!("`{import}` takes no `*`: list the names that you need")),
        ImportPath => {
            s.say(format!("`{import}` takes a module's bare name, without quotes or dots, as in `{import} shapes;`"))
        }
        ImportFrom => s.say(format!("this statement is written `{} shapes {import} area;`", s.own(Idea::ImportFrom))),
        NoParameterList { name, gap } => {
            s.say(format!("a function needs parentheses, even without parameters: write `{name}()`")).fix(gap, "()")
        }
        NoFunctionStart => s.say(match s.language.word(Idea::Function) {
            Some(keyword) => format!("a function starts with `{keyword}`: write `{keyword} {it}(…)`"),
            None => format!("a function starts with the type of its result, or with `{void}` if it has none"),
        }),
        NoElementType => {
            s.say(format!("a {list} needs the type of its elements, as in `{}`", list_type.replace("{}", integer)))
        }
        Untyped { is_field } => {
            let what = if is_field { "field" } else { "parameter" };
            s.say(format!("the {what} `{it}` needs its own type, as in `{integer} {it}`"))
        }
        SecondType { comma } => {
            s.say("a new type needs a new declaration: write `;` instead of the `,`").fix(comma, ";")
        }
        InitialiserSign(sign) => s.replace("=", format!("a variable gets its first value with `=`, not `{sign}`")),
        NoDeclarationWord => s
            .say(format!("a declaration starts with `{declare}`"))
            .fix(Span { end: s.at.start, ..s.at }, format!("{declare} ")),
        NoTypeMark { ty } => s.say(format!("a declaration ends with its type, as in `{as_type} {ty}`")),
        NoTypeAfterMark => {
            let mut types = Vec::from_iter(s.language.syntax.types.iter().map(|(word, _)| format!("`{word}`")));
            let last = types.pop().unwrap_or_default();
            s.say(format!("a type must follow `{as_type}`: {} or {last}", types.join(", ")))
        }
        NameAfterType => s.say(format!("a `{declare}` line has one type, at its end: start a new line for the rest")),
        ValueAfterType { name, ty } => {
            s.say(format!("the value goes before the type, as in `{declare} {name} = … {as_type} {ty}`"))
        }
        TypeInCall { removal } => s
            .say(format!("a type is written only where a variable is declared: leave out `{it}` here"))
            .fix(removal, ""),
        NoArguments(word) => s.say(format!("`{word}` needs parentheses: write `{word}(…)`")),
        NoColon { keyword, found } => s.replace(":", format!("`{keyword}` is followed by `:`, not `{found}`")),
        CommaInOutput(word) => {
            s.replace(format!(" {join}"), format!("`{word}` takes one value: join the parts with `{join}`, not `,`"))
        }
        NothingToRead(word) => s.say(format!("`{word}` needs the variable to read into, as in `{word}(x);`")),
        InputAsValue => s
            .say(format!("`{it}` is a statement that fills a variable, and has no value"))
            .hint(if is_advice(input) { input.to_owned() } else { format!("write `{input}`") }),
        InputSeparator(word) => s.replace(",", format!("the variables of `{word}` are separated with `,`, not `{it}`")),
        TextInInput(word) => s.say(format!("`{word}` takes only variables: show a prompt with `{output}` first")),
        UnknownCommand => {
            s.say(format!("`{it}` is not a word of {title}: `{output} …` shows values, and `{input}` reads them"))
        }
        LoneWord => s.say(format!("`{it}` alone is not a statement")),
        AfterJump(word) => s.say(format!("`{word}` stands alone, with nothing but `;` after it")),
        NoFunctions => s.say(format!("{title} has no functions to call")),
        NoMembers => s.say(format!("{title} has no fields or methods to follow a `.`")),
    }
}
