//! The runtime's routines. Each is declared once, in `declare_routines!`: this module makes the compiler's view of it
//! from that row, and the runtime makes its entry point from the same row, so a mismatch does not compile.

use super::Effects;

/// Hands the declarations to another macro. A row is `Name(operand: Kind, …) -> Kind, behaviour, function;`.
///
/// | Behaviour | Meaning | The function's signature |
/// |---|---|---|
/// | `pure` | the result depends on the operands alone | `fn(operands…) -> T` |
/// | `faults` | it can fault, but changes nothing | `fn(&Runtime, operands…) -> Fallible<T>` |
/// | `writes(E)` | it can also allocate, and has those [`Effects`] | `fn(&mut Runtime, operands…) -> Fallible<T>` |
///
/// In `value: Value[shape]`, the brackets name the operand that describes this one. Only the runtime resolves the
/// function's path.
macro_rules! declare_routines {
    ($expand:ident) => {
        $expand! {
            // Numbers
            IntPower(base: Int, exponent: Int) -> Int, faults, number::int_power;
            /// The divisor is not zero.
            IntQuotient(dividend: Int, divisor: Int) -> Float, faults, number::int_quotient;
            /// A double that compares with `other` as the integer does.
            IntBeside(whole: Int, other: Float) -> Float, faults, number::int_beside;
            /// Python's `math.pow`, which has other faults than its operator.
            MathPower(base: Float, exponent: Float) -> Float, faults, number::math_power;
            FloatPower(base: Float, exponent: Float) -> Float, faults, number::float_power;
            FloatRemainder(dividend: Float, divisor: Float) -> Float, pure, std::ops::Rem::rem;
            FloatModulo(dividend: Float, divisor: Float) -> Float, pure, number::modulo;
            FloatFloorDivide(dividend: Float, divisor: Float) -> Float, pure, number::floor_divide;
            Sin(angle: Float) -> Float, pure, f64::sin;
            Cos(angle: Float) -> Float, pure, f64::cos;
            Tan(angle: Float) -> Float, pure, f64::tan;
            Atan2(y: Float, x: Float) -> Float, pure, f64::atan2;
            Exp(exponent: Float) -> Float, faults, number::exp;
            Log(number: Float) -> Float, faults, number::log;
            Log10(number: Float) -> Float, faults, number::log10;
            RoundHalfAway(number: Float) -> Float, pure, f64::round;
            RoundPlacesAway(number: Float, places: Int) -> Float, pure, number::round_places_away;
            RoundPlacesEven(number: Float, places: Int) -> Float, faults, number::round_places_even;
            RandomBetween(low: Int, high: Int) -> Int, writes(WORLD), number::random_between;
            RandomFraction() -> Float, writes(WORLD), number::random_fraction;
            RandomSeed(seed: Int) -> Nothing, writes(WORLD), number::random_seed;
            Clock() -> Float, writes(WORLD), Runtime::clock;

            // Text
            TextJoin(left: Text, right: Text) -> Text, writes(WORLD), text::join;
            /// For these two, code 0 is the empty character.
            PushChar(text: Text, code: Int) -> Text, writes(WORLD), text::push_char;
            TextFromChar(code: Int) -> Text, writes(WORLD), text::from_char;
            PushCode(text: Text, code: Int) -> Text, writes(WORLD), text::push_code;
            TextFromCode(code: Int) -> Text, writes(WORLD), text::from_code;
            TextEqual(left: NullableText, right: NullableText) -> Bool, pure, search::equal;
            /// Gives -1, 0 or 1.
            TextCompare(left: Text, right: Text) -> Int, pure, search::compare;
            TextSlice(text: Text, start: Bound, stop: Bound, step: Bound) -> Text, writes(WORLD), text::slice;
            Substring(text: Text, start: Int, count: Int) -> Text, writes(WORLD), text::substring;
            TextFind(text: Text, part: Text, start: Bound, stop: Bound) -> Int, writes(WORLD), search::find;
            TextCount(text: Text, part: Text, start: Bound, stop: Bound) -> Int, writes(WORLD), search::count;
            StartsWith(text: Text, part: Text) -> Bool, pure, search::starts_with;
            EndsWith(text: Text, part: Text) -> Bool, pure, search::ends_with;
            Upper(text: Text) -> Text, writes(WORLD), text::upper;
            Lower(text: Text) -> Text, writes(WORLD), text::lower;
            /// Null stands for whitespace.
            Strip(text: Text, characters: NullableText) -> Text, writes(WORLD), text::strip;
            /// Null stands for whitespace.
            Split(text: Text, separator: NullableText, most: Int) -> Texts, writes(WORLD), search::split;
            JoinList(separator: Text, texts: Texts) -> Text, writes(WORLD), text::join_list;
            Replace(text: Text, old: Text, new: Text, most: Int) -> Text, writes(WORLD), search::replace;
            IsDigit(text: Text) -> Bool, faults, search::is_digit;
            IsAlpha(text: Text) -> Bool, faults, search::is_alpha;
            TextRepeat(text: Text, times: Int) -> Text, writes(WORLD), text::repeat;
            /// A negative width pads on the right.
            Pad(text: Text, width: Int, fill: Text) -> Text, writes(WORLD), text::pad;
            /// Adds a space on each flagged side that has a letter or a digit.
            SpaceWord(text: Text, before: Bool, after: Bool) -> Text, writes(WORLD), text::space_word;

            // Between values and text
            ToText(value: Value[shape], shape: Shape) -> Text, writes(WORLD), print::to_text;
            ToLiteral(value: Value[shape], shape: Shape) -> Text, writes(WORLD), print::to_literal;
            FromText(text: Text, shape: Shape) -> Scalar, writes(WORLD), input::from_text;
            ParseInt(text: Text, base: Int) -> Int, faults, numeral::integer;
            ParseFloat(text: Text) -> Float, faults, numeral::decimal;
            /// By a conversion such as `%5.2f`.
            FormatLikeC(value: Value[shape], shape: Shape, format: Text) -> Text, writes(WORLD), format::like_c;
            /// By a specification such as `>5.2f`.
            FormatLikePython(value: Value[shape], shape: Shape, format: Text) -> Text,
                writes(WORLD), format::like_python;
            Fixed(number: Float, places: Int) -> Text, writes(WORLD), format::fixed;
            Equal(left: First[pair], right: Second[pair], pair: Shape) -> Bool, writes(WORLD), compare::equal_values;
            /// Gives -1, 0 or 1, or a NaN if one decides the order.
            Compare(left: First[pair], right: Second[pair], pair: Shape) -> Float, writes(WORLD), compare::order_values;

            // Lists
            NewList(length: Int, fill: Word, element: Element) -> List, writes(WORLD), list::new;
            /// Makes room for one more.
            Grow(list: List[element], element: Element) -> Nothing, writes(LIST_SHAPES), list::grow;
            Insert(list: List[element], index: Int, value: Word, element: Element) -> Nothing,
                writes(LISTS), list::insert;
            /// The index is in range.
            Remove(list: List[element], index: Int, element: Element) -> Nothing, writes(LISTS), list::remove;
            ListSlice(list: List[element], start: Bound, stop: Bound, step: Bound, element: Element) -> List,
                writes(WORLD), list::slice;
            Splice(list: List[element], start: Bound, stop: Bound, new: List[element], element: Element) -> Nothing,
                writes(LISTS), list::splice;
            ListRepeat(list: List[element], times: Int, element: Element) -> List, writes(WORLD), list::repeat;

            // Dicts
            NewDict() -> Dict, writes(WORLD), dict::new;
            /// Gives the position of the value among the entries' words, or -1.
            DictFind(dict: Dict, key: Value[keys], keys: Shape) -> Int, faults, dict::find;
            /// As `DictFind`, but a missing key is a fault. It is called only for one.
            DictLocate(dict: Dict, key: Value[keys], keys: Shape) -> Int, faults, dict::locate;
            /// Adds a missing key, and gives its value's position. Before lowering, which stores the value itself,
            /// that value follows the key.
            DictStore(dict: Dict, key: Value[keys], keys: Shape) -> Int, writes(DICTS), dict::add;
            DictRemove(dict: Dict, position: Int) -> Nothing, writes(DICTS), dict::remove;
            DictColumn(dict: Dict, wants_values: Bool, element: Element) -> List, writes(WORLD), dict::column;

            // Input and output: `flags` are those of `layout::item`
            WriteInt(number: Int, flags: Int) -> Nothing, writes(WORLD), output::write_int;
            WriteText(text: Text, flags: Int) -> Nothing, writes(WORLD), output::write_text;
            WriteValue(value: Value[shape], shape: Shape, flags: Int) -> Nothing, writes(WORLD), output::write_value;
            Read(shape: Shape) -> Word, writes(WORLD), input::read;
            ReadListed(shape: Shape, still_to_come: Int) -> Scalar, writes(WORLD), input::read_listed;

            // Exceptions
            Raise(exception: Exception[shape], shape: Shape) -> Nothing, writes(WORLD), exception::raise;
            /// Takes the fault in flight, and gives it as an exception.
            Catch(handler: Site) -> Word, writes(WORLD), exception::catch;
            /// Sends a caught exception on with its chain of calls.
            Rethrow(exception: Exception[shape], shape: Shape) -> Nothing, writes(WORLD), exception::rethrow;
        }
    };
}

pub(crate) use declare_routines;

/// What a routine's operand or result means. In the IR each is a [`super::Repr::Word`], a double as its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    /// A result that is always zero.
    Nothing,
    Int,
    /// One of a slice, which is null where it is left out.
    Bound,
    Bool,
    Float,
    /// A number, a truth value or a character.
    Scalar,
    /// A value of any type, which the routine does not look inside.
    Word,
    Text,
    NullableText,
    List,
    /// A list of texts.
    Texts,
    Dict,
    Exception,
    /// A value of the type that a `Shape` operand describes.
    Value,
    /// The first and the second of two values that a `Shape` operand describes as a tuple.
    First,
    Second,
    /// The address of a [`super::Descriptor`].
    Shape,
    /// A [`super::layout::Element`].
    Element,
    /// The instruction's own site. It comes last, and the code generator supplies it.
    Site,
}

impl RoutineKind {
    /// Whether it can be the address of an object in the heap.
    pub fn may_be_address(self) -> bool {
        use RoutineKind::*;
        !matches!(self, Nothing | Int | Bound | Bool | Float | Scalar | Shape | Element | Site)
    }
}

struct RoutineSignature {
    params: &'static [RoutineKind],
    result: RoutineKind,
    /// `None` if it is pure.
    effects: Option<Effects>,
}

#[rustfmt::skip]
macro_rules! effects {
    (pure) => { None };
    (faults) => { Some(Effects::NONE) };
    (writes $effects:ident) => { Some(Effects::$effects) };
}

macro_rules! signatures {
    ($(
        $(#[$doc:meta])*
        $name:ident($($operand:ident: $kind:ident $([$description:ident])?),*) -> $result:ident,
        $behaviour:ident $(($effects:ident))?, $function:path;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Routine {
            $($(#[$doc])* $name,)*
        }

        /// In the order of the variants.
        static SIGNATURES: &[RoutineSignature] = &[$(RoutineSignature {
            params: &[$(RoutineKind::$kind),*],
            result: RoutineKind::$result,
            effects: effects!($behaviour $($effects)?),
        }),*];
    };
}

declare_routines!(signatures);

impl Routine {
    fn signature(self) -> &'static RoutineSignature {
        &SIGNATURES[self as usize]
    }

    /// The operands of its instruction.
    pub fn params(self) -> &'static [RoutineKind] {
        let params = self.signature().params;
        params.strip_suffix(&[RoutineKind::Site]).unwrap_or(params)
    }

    /// Whether its entry point takes the instruction's site after those operands.
    pub fn takes_site(self) -> bool {
        self.signature().params.ends_with(&[RoutineKind::Site])
    }

    pub fn result(self) -> RoutineKind {
        self.signature().result
    }

    /// Whether its result depends on its operands alone, and it cannot fault.
    pub fn is_pure(self) -> bool {
        self.signature().effects.is_none()
    }

    /// Whether it serves only operands that programs seldom have, so that a block which calls it is cold.
    pub fn is_rare(self) -> bool {
        matches!(self, Routine::IntQuotient | Routine::IntBeside)
    }

    pub fn can_fault(self) -> bool {
        !self.is_pure()
    }

    pub fn writes(self) -> Effects {
        self.signature().effects.unwrap_or(Effects::NONE)
    }
}
