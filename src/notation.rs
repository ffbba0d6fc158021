//! How a language writes values: plain data that the front ends supply and the runtime follows.

#[derive(Debug, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(Default))]
pub struct Notation {
    pub true_word: &'static str,
    pub false_word: &'static str,
    pub null_word: &'static str,
    /// Whether a whole decimal prints as `3` (and negative zero as `0`) rather than `3.0`.
    pub bare_whole_decimals: bool,
    /// Whether a list prints as `a, b`, without brackets or quotes, rather than `["a", "b"]`.
    /// Its literal is then `{"a", "b"}`.
    pub bare_lists: bool,
    /// The quote around a text literal.
    pub quote: char,
    /// Whether a text's escapes are `#` and `[x]`, rather than `\n` and `\x`.
    pub bracket_escapes: bool,
    /// Whether a truth value's literal is in quotes, as `"TRUE"` is.
    pub quoted_truth: bool,
    /// The function that gives a length, if there is one.
    pub length_function: Option<&'static str>,
    /// What the language calls an integer, a decimal, a truth value and a character.
    pub type_names: [&'static str; 4],
}

impl Notation {
    pub const BASIC: Self = Self {
        true_word: "true",
        false_word: "false",
        null_word: "no value",
        bare_whole_decimals: false,
        bare_lists: false,
        quote: '"',
        bracket_escapes: false,
        quoted_truth: false,
        length_function: Some("length"),
        type_names: ["integer", "float", "boolean", "character"],
    };

    /// Whether a text is shown as Python's `repr` shows it.
    pub fn has_python_literals(&self) -> bool {
        self.quote == '\''
    }
}
