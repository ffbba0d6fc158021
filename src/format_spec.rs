//! The little languages of C's `%5.2f` and Python's `>5.2f`, read into one description. The
//! checker reads them to find mistakes, and the runtime to follow them.

/// No width or precision may be larger.
pub const LARGEST: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    pub fill: Option<char>,
    /// `<`, `>`, `^`, or `=` for padding after the sign.
    pub align: Option<char>,
    /// What stands before a number that is not negative.
    pub sign: Option<char>,
    /// Whether the digits of another base start with its mark, as in `0x`.
    pub marks_base: bool,
    pub width: usize,
    pub grouping: Option<char>,
    pub precision: Option<usize>,
    pub kind: Option<char>,
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn one_of(&mut self, set: &str) -> Option<char> {
        let c = self.0.chars().next().filter(|&c| set.contains(c))?;
        self.0 = &self.0[c.len_utf8()..];
        Some(c)
    }

    fn number(&mut self) -> usize {
        let digits = std::iter::from_fn(|| self.one_of("0123456789")?.to_digit(10));
        digits.fold(0, |number, digit| number.saturating_mul(10).saturating_add(digit as usize))
    }
}

impl Spec {
    /// The conversion that `text` starts with, if it does, and its length.
    pub fn c(text: &str) -> Option<(Spec, usize)> {
        let mut reader = Reader(text.strip_prefix('%')?);
        let flags: String = std::iter::from_fn(|| reader.one_of("-+0")).collect();
        let width = reader.number();
        let precision = reader.one_of(".").map(|_| reader.number());
        let is_long = reader.one_of("l").inspect(|_| _ = reader.one_of("l")).is_some();
        let kind = reader.one_of(if is_long { "difegx" } else { "difegcsx" })?;
        let zeros = flags.contains('0') && !flags.contains('-') && !"cs".contains(kind);
        let align = if flags.contains('-') {
            '<'
        } else if zeros {
            '='
        } else {
            '>'
        };
        let spec = Spec {
            fill: zeros.then_some('0'),
            align: Some(align),
            sign: flags.contains('+').then_some('+'),
            marks_base: false,
            width,
            grouping: None,
            precision,
            kind: Some(if kind == 'i' { 'd' } else { kind }),
        };
        Some((spec, text.len() - reader.0.len()))
    }

    pub fn python(text: &str) -> Option<Spec> {
        const ALIGNS: &str = "<>^=";
        let fill = text.chars().next().filter(|_| text.chars().nth(1).is_some_and(|c| ALIGNS.contains(c)));
        let mut reader = Reader(&text[fill.map_or(0, char::len_utf8)..]);
        let align = reader.one_of(ALIGNS);
        let sign = reader.one_of("+- ").filter(|&sign| sign != '-');
        let (marks_base, zero) = (reader.one_of("#").is_some(), reader.one_of("0"));
        let (width, grouping) = (reader.number(), reader.one_of(",_"));
        let precision = reader.one_of(".").map(|_| reader.number());
        let kind = reader.one_of("bcdeEfFgGosxX%");
        let (fill, align) = (fill.or(zero), align.or(zero.map(|_| '=')));
        let spec = Spec { fill, align, sign, marks_base, width, grouping, precision, kind };
        (reader.0.is_empty() && !spec.is_too_large()).then_some(spec)
    }

    pub fn is_too_large(&self) -> bool {
        self.width.max(self.precision.unwrap_or(0)) > LARGEST
    }
}
