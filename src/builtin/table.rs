//! Every built-in: its home, its name, its parameters, its purity, its implementation and its help.

use std::f64::consts::{E, PI};

use super::Adapter::*;
use super::Extreme::{Greatest, Least};
use super::Implementation::{Constant, Intrinsic as Own, Library, Routine as Calls};
use super::Intrinsic::*;
use super::{Builtin, Home, Implementation, Intrinsic, Purity, Walks};
use crate::ast::Scalar;
use crate::ir::Routine::{self, *};
use crate::ir::layout::{NULL, SPACE};

const fn routine(routine: Routine) -> Implementation {
    Calls(routine, &[], Plain)
}

const fn library(function: &'static str) -> Implementation {
    Library(function, Walks::None)
}

macro_rules! table {
    ($($home:ident { $($name:ident $parameters:literal $purity:ident $implementation:expr, $help:literal;)* })*) => {
        pub static TABLE: &[Builtin] = &[$($(Builtin {
            home: Home::$home,
            name: stringify!($name),
            parameters: $parameters,
            purity: Purity::$purity,
            implementation: $implementation,
            help: $help,
        },)*)*];
    };
}

table! {
    Common {
        abs "x" Pure Own(Abs), "the number without its sign";
        min "a, b, more…" Pure Own(Extreme(Least)), "the least of the values";
        max "a, b, more…" Pure Own(Extreme(Greatest)), "the greatest of the values";
        pow "base, exponent" Pure routine(FloatPower), "the base to the power of the exponent";
        sqrt "x" Pure Own(Sqrt), "the square root";
        floor "x" Pure Own(Floor), "the number rounded down";
        ceil "x" Pure Own(Ceil), "the number rounded up";
        round "x, places?" Pure Own(Round), "the number rounded, with halves away from zero";
        sin "angle" Pure routine(Sin), "the sine of an angle in radians";
        cos "angle" Pure routine(Cos), "the cosine of an angle in radians";
        tan "angle" Pure routine(Tan), "the tangent of an angle in radians";
        atan2 "y, x" Pure routine(Atan2), "the angle of a point, in radians";
        exp "x" Pure routine(Exp), "e to the power of the number";
        log "x" Pure routine(Log), "the natural logarithm";
        log10 "x" Pure routine(Log10), "the logarithm to base 10";
        length "x" Pure Own(Length), "how many characters or elements it has";
        upper "text" Pure Calls(Upper, &[], KeepsCharacter), "the text in capitals";
        lower "text" Pure Calls(Lower, &[], KeepsCharacter), "the text in small letters";
        trim "text" Pure Calls(Strip, &[NULL], Plain), "the text without the spaces at its ends";
        substring "text, start, count" Pure routine(Substring), "so many characters, from an index on";
        find "text, part" Pure Calls(TextFind, &[NULL, NULL], Plain), "the index of the part, or -1";
        fixed "x, places" Pure routine(Fixed), "the number as a text with so many decimals";
        pad "x, width" Pure Calls(Pad, &[SPACE], Prints), "the value as a text, padded with spaces";
        random "low, high" Effectful routine(RandomBetween), "a whole number from low to high, both included";
        clock "" Effectful routine(Clock), "a time in seconds, for measuring how long something takes";
    }
    Growing {
        append "list, x" InPlace Own(Append), "adds the value at the end";
        remove "list, index" InPlace Own(RemoveAt), "takes out the element at an index";
    }
    Python {
        len "x" Pure Own(Length), "how many characters, elements or keys it has";
        abs "x" Pure Own(Abs), "the number without its sign";
        min "items, more…" Pure Own(ExtremeOfAny(Least)), "the least item, or the least of several values";
        max "items, more…" Pure Own(ExtremeOfAny(Greatest)), "the greatest item, or the greatest of several values";
        sum "items, start?" Pure Own(Sum), "the items added up";
        round "x, places?" Pure Own(RoundToEven), "the number rounded, with halves to the even neighbour";
        sorted "items, key?, reverse?" Pure Library("sorted", Walks::First), "a new list of the items in order";
        reversed "items" Pure Own(Reversed), "the items from last to first";
        enumerate "items, start?" Pure Library("enumerate", Walks::Lazily), "each item with its number";
        zip "a, b, c?, d?" Pure Library("zip", Walks::Lazily), "the items of several sequences, side by side";
        map "function, items, more?" Pure Library("map", Walks::Lazily), "the function's result for each item";
        filter "test, items" Pure Own(Filter), "the items that pass the test";
        int "x?, base?" Pure Own(Convert(Scalar::Int)), "the value as an int, without its fraction";
        integer "x?, base?" Pure Own(Convert(Scalar::Int)), "the same as `int`";
        double "x?" Pure Own(Convert(Scalar::Float)), "the value as a double";
        float "x?" Pure Own(Convert(Scalar::Float)), "the same as `double`";
        str "x?" Pure Own(Convert(Scalar::Text)), "the value as it prints";
        string "x?" Pure Own(Convert(Scalar::Text)), "the same as `str`";
        bool "x?" Pure Own(Convert(Scalar::Bool)), "whether the value counts as true";
        boolean "x?" Pure Own(Convert(Scalar::Bool)), "the same as `bool`";
        char "x" Pure Own(Convert(Scalar::Char)), "the character with a code, or a text of one character";
        character "x" Pure Own(Convert(Scalar::Char)), "the same as `char`";
        ord "character" Pure Own(Ord), "the character's code";
        chr "code" Pure Own(Convert(Scalar::Char)), "the character with a code";
        list "items?" Effectful Own(ToList), "a new list of the items";
        isinstance "x, classes" Pure Own(IsInstance), "whether the value is of a class, or of one in a tuple";
        format "x, specification?" Pure Own(Format), "the value as a text, by a specification such as `>8.2f`";
        scope "start, stop?, step?" Pure Own(Range), "the ints up to, and without, the stop";
        write "items…" Effectful Own(Write), "shows the items";
    }
    Input {
        input "prompt?" Effectful Own(Intrinsic::Read), "what is typed next";
        read "prompt?" Effectful Own(Intrinsic::Read), "what is typed next";
    }
    Math {
        pi "" Pure Constant(PI), "a circle's circumference divided by its diameter";
        e "" Pure Constant(E), "the base of natural logarithms";
        sqrt "x" Pure Own(Sqrt), "the square root";
        floor "x" Pure Own(Floor), "the number rounded down";
        ceil "x" Pure Own(Ceil), "the number rounded up";
        pow "base, exponent" Pure routine(MathPower), "the base to the power of the exponent, as a double";
        sin "angle" Pure Calls(Sin, &[], FiniteAngle), "the sine of an angle in radians";
        cos "angle" Pure Calls(Cos, &[], FiniteAngle), "the cosine of an angle in radians";
        tan "angle" Pure Calls(Tan, &[], FiniteAngle), "the tangent of an angle in radians";
        atan2 "y, x" Pure routine(Atan2), "the angle of a point, in radians";
        exp "x" Pure routine(Exp), "e to the power of the number";
        log "x" Pure Calls(Log, &[], Longer("base__log")), "the natural logarithm, or that to a base given next";
        gcd "a, b" Pure library("math__gcd"), "the greatest common divisor";
    }
    Random {
        seed "number" Effectful routine(RandomSeed), "makes the numbers that follow repeatable";
        random "" Effectful routine(RandomFraction), "a double from 0 up to, and without, 1";
        randint "low, high" Effectful routine(RandomBetween), "an int from low to high, both included";
        choice "items" Effectful library("random__choice"), "one of the items";
        shuffle "list" InPlace library("random__shuffle"), "puts the list in a random order";
    }
    Text {
        upper "" Copies routine(Upper), "the text in capitals";
        lower "" Copies routine(Lower), "the text in small letters";
        strip "characters?" Copies Calls(Strip, &[NULL], Plain), "the text without spaces, or those, at its ends";
        split "separator?, most?" Copies Calls(Split, &[NULL, -1], Plain), "a list of the pieces between separators";
        join "items" Pure Own(Join), "the items, with this text between them";
        replace "old, new, most?" Copies Calls(Replace, &[-1], Plain), "the text with one part in place of another";
        find "part, start?, stop?" Pure Calls(TextFind, &[NULL, NULL], Plain), "the index of the part, or -1";
        startswith "part" Pure Calls(StartsWith, &[], ForTuple("str__startswith")), "whether it starts so";
        endswith "part" Pure Calls(EndsWith, &[], ForTuple("str__endswith")), "whether it ends so";
        isdigit "" Pure routine(IsDigit), "whether it has digits, and nothing else";
        isalpha "" Pure routine(IsAlpha), "whether it has letters, and nothing else";
        count "part, start?, stop?" Pure Calls(TextCount, &[NULL, NULL], Plain), "how often it has the part";
        ljust "width, fill?" Pure library("str__ljust"), "the text, padded on the right";
        rjust "width, fill?" Pure library("str__rjust"), "the text, padded on the left";
    }
    List {
        append "x" InPlace Own(Append), "adds the value at the end";
        pop "index?" Effectful Own(Pop), "takes out an element, the last if none is named, and gives it";
        insert "index, x" InPlace Own(Intrinsic::Insert), "puts the value before an index";
        remove "x" InPlace library("list__remove"), "takes out the first element that is equal to the value";
        index "x, start?, stop?" Pure library("list__index"), "the index of the first equal element";
        count "x" Pure library("list__count"), "how many elements are equal to the value";
        sort "key?, reverse?" InPlace library("list__sort"), "puts the list in order";
        reverse "" InPlace library("list__reverse"), "turns the list round";
        copy "" Pure Own(Copy), "a new list with the same elements";
        clear "" InPlace Own(Clear), "takes out every element";
        extend "items" InPlace library("list__extend"), "adds the items at the end";
    }
    Dict {
        keys "" Pure Own(Keys), "the keys, in the order that they were added";
        values "" Pure Own(Values), "the values";
        items "" Pure library("dict__items"), "each key with its value";
        get "key, default?" Pure Own(Get), "the key's value, or else the default";
        pop "key, default?" Effectful Own(PopKey), "takes out a key, and gives its value";
    }
    Tuple {
        index "x, start?, stop?" Pure library("list__index"), "the index of the first equal part";
        count "x" Pure library("list__count"), "how many parts are equal to the value";
    }
    Internal {
        int "text, base" Pure routine(ParseInt), "the integer that the text spells";
        pad "text, width, fill" Pure routine(Pad), "the text padded, on the right if the width is negative";
        stride "start, count, step" Pure Own(Stride), "`start + count * step`, which wraps round";
        term "x" Pure Own(Term), "the value as a number, for a sum";
        snapshot "items" Pure Own(Snapshot), "a copy of a list, and any other sequence as it is";
        literal "x" Pure Own(Quote), "the value as its literal";
        printf "x, conversion" Pure Own(Intrinsic::FormatLikeC), "the value by a conversion such as `%5.2f`";
    }
}
