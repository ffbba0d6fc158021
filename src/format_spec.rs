//! The little languages of C's `%5.2f` and Python's `>5.2f`, read into one description. The
//! checker reads them to find mistakes, and the runtime to follow them.

/// No width or precision may be larger.
pub const LARGEST: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    pub fill: Option<char>,
    /// `<`, `>`, `^`, or `=` for padding after the sign.
    pub align: Option<char>,
    /// `+`, a space or `-`: what stands before a number that is not negative, where `-` means nothing.
    pub sign: Option<char>,
    /// Python's `z`: a number that rounds to zero loses its minus sign.
    pub unsigned_zero: bool,
    /// `#`: another base is marked, as in `0x`, and a decimal keeps its point.
    pub alternate: bool,
    /// `0`: unless the fill and the alignment say otherwise, a number is padded with zeros after its sign.
    pub zero_padded: bool,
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

    fn number(&mut self) -> Option<usize> {
        let digits = std::iter::from_fn(|| Some(self.one_of("0123456789")?.to_digit(10)? as usize));
        digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
    }
}

impl Spec {
    /// The conversion that `text` starts with, if it does, and its length.
    pub fn c(text: &str) -> Option<(Spec, usize)> {
        let mut reader = Reader(text.strip_prefix('%')?);
        let flags: String = std::iter::from_fn(|| reader.one_of("-+#0")).collect();
        let width = reader.number().unwrap_or(0);
        let precision = reader.one_of(".").map(|_| reader.number().unwrap_or(0));
        let is_long = reader.one_of("l").inspect(|_| _ = reader.one_of("l")).is_some();
        let kind = reader.one_of("diuoxXfeEgG").or_else(|| reader.one_of("cs").filter(|_| !is_long))?;
        let spec = Spec {
            align: flags.contains('-').then_some('<'),
            sign: flags.contains('+').then_some('+'),
            alternate: flags.contains('#'),
            zero_padded: flags.contains('0') && !flags.contains('-'),
            width,
            precision,
            kind: Some(if kind == 'i' { 'd' } else { kind }),
            ..Spec::default()
        };
        Some((spec, text.len() - reader.0.len()))
    }

    pub fn python(text: &str) -> Option<Spec> {
        const ALIGNS: &str = "<>^=";
        let fill = text.chars().next().filter(|_| text.chars().nth(1).is_some_and(|c| ALIGNS.contains(c)));
        let mut reader = Reader(&text[fill.map_or(0, char::len_utf8)..]);
        let spec = Spec {
            fill,
            align: reader.one_of(ALIGNS),
            sign: reader.one_of("+- "),
            unsigned_zero: reader.one_of("z").is_some(),
            alternate: reader.one_of("#").is_some(),
            zero_padded: fill.is_none() && reader.one_of("0").is_some(),
            width: reader.number().unwrap_or(0),
            grouping: reader.one_of(",_"),
            precision: if reader.one_of(".").is_some() { Some(reader.number()?) } else { None },
            kind: reader.one_of("bcdeEfFgGnosxX%"),
        };
        (reader.0.is_empty() && !spec.is_too_large()).then_some(spec)
    }

    pub fn is_too_large(&self) -> bool {
        self.width.max(self.precision.unwrap_or(0)) > LARGEST
    }
}

pub enum Piece<'a> {
    Text(String),
    /// With its spelling.
    Conversion(Spec, &'a str),
}

impl Piece<'_> {
    pub fn is_conversion(&self) -> bool {
        matches!(self, Piece::Conversion(..))
    }
}

/// Cuts a C format that is given so many values into its text and its conversions.
///
/// `%u`, `%o`, `%X`, `%E` and `%G` can also be a per cent sign before a word, as in `20%off`. They are that after a
/// digit, and wherever only that reading suits the number of values.
pub fn c_pieces(format: &str, values: usize) -> Vec<Piece<'_>> {
    let count = |pieces: &[Piece]| pieces.iter().filter(|piece| piece.is_conversion()).count();
    let usual = cut(format, |before| before.ends_with(|c: char| c.is_ascii_digit()));
    if count(&usual) == values {
        return usual;
    }
    let prose = cut(format, |_| true);
    if [0, values].contains(&count(&prose)) { prose } else { usual }
}

/// `is_prose` is asked about the text before each conversion that may be the start of a word.
fn cut(format: &str, is_prose: impl Fn(&str) -> bool) -> Vec<Piece<'_>> {
    let (mut pieces, mut text, mut at) = (Vec::new(), String::new(), 0);
    while let Some(c) = format[at..].chars().next() {
        let starts_word = |&(spec, length): &(Spec, usize)| {
            spec.kind.is_some_and(|kind| "uoXEG".contains(kind))
                && (spec.width, spec.precision) == (0, None)
                && format[at + length..].starts_with(char::is_alphabetic)
        };
        at += match Spec::c(&format[at..]).filter(|found| !(starts_word(found) && is_prose(&format[..at]))) {
            Some((spec, length)) => {
                pieces.push(Piece::Text(std::mem::take(&mut text)));
                pieces.push(Piece::Conversion(spec, &format[at..at + length]));
                length
            }
            None => {
                text.push(c);
                if format[at..].starts_with("%%") { 2 } else { c.len_utf8() }
            }
        };
    }
    pieces.push(Piece::Text(text));
    pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    pieces
}
