//! That the passes fire. `tests/random` shows that they change no answer.

use crate::check::{Program, Purpose};
use crate::ir::cfg::Cfg;
use crate::ir::{Block, Cond, Function, Op, Region, Rounding};
use crate::lang::{CMPLE, Language, SIMPLICTY, SPYC};
use crate::lower::{entry_of, lower};
use crate::opt::{FunctionCache, Loops};
use crate::session::{Request, Script, analyse};

fn optimised_top_level(language: &'static Language, text: &str) -> Function {
    let (mut program, mut library) = (Program::default(), FunctionCache::new(true));
    let request =
        Request { strict: true, ..Request::new(language, Purpose::Run, std::rc::Rc::new(crate::source::Disk)) };
    let analysis = analyse(&mut program, Script::new("test", text), request);
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics);
    let top = entry_of(analysis.checked.top);
    library.prepare(top, |id| lower(&program, id));
    let function = library.take(top);
    library.finish(function, Some(&[]))
}

/// Checks whether the usual way round any loop has such an operation.
#[track_caller]
fn expect(is_present: bool, language: &'static Language, text: &str, is_sought: impl Fn(&Op) -> bool) {
    let function = optimised_top_level(language, text);
    let loops = Loops::find(&Cfg::new(&function));
    let hot = function.blocks.iter().filter(|(id, block)| !block.cold && loops.innermost(*id).is_some());
    let ops: Vec<&Op> = hot.flat_map(|(_, block)| &block.insts).map(|inst| &inst.op).collect();
    assert!(!ops.is_empty() && ops.into_iter().any(is_sought) == is_present, "{function}");
}

const LISTS: &str = "integer n = input(); integer m = input(); float a[m]; float b[m];";

#[test]
fn a_counted_loop_has_no_checks() {
    let text = format!("{LISTS} for (integer i = 1; i < n; i++) a[2 * i] = b[i - 1] + i;");
    expect(false, &SIMPLICTY, &text, Op::is_check);
}

#[test]
fn an_index_that_depends_on_data_keeps_its_check() {
    let text = "integer n = input(); integer a[n]; for (integer i = 0; i < n; i++) a[a[i]] = i;";
    expect(true, &SIMPLICTY, text, |op| matches!(op, Op::Index { .. }));
}

#[test]
fn small_functions_are_inlined_and_globals_stay_in_registers() {
    let text = "integer total = 0; void add(integer x) { total += x; } integer n = input();
        for (integer i = 0; i < n; i++) add(i); display(total);";
    expect(false, &SIMPLICTY, text, |op| matches!(op, Op::Call(..) | Op::Load(_) | Op::Store(_)));
}

#[test]
fn element_wise_doubles_use_vectors() {
    let text = format!("{LISTS} for (integer i = 0; i < n; i++) a[i] += 0.3 * b[i];");
    expect(true, &SIMPLICTY, &text, |op| *op == Op::StorePair);
}

#[test]
fn a_short_choice_is_a_select() {
    let text = "integer x = input(); while (x > 1) { if (x % 2 == 0) x = x / 2; else x = 3 * x + 1; } display(x);";
    expect(true, &SIMPLICTY, text, |op| *op == Op::Select);
    expect(false, &SIMPLICTY, text, |op| matches!(op, Op::Divide(_) | Op::CheckedDivide(_)));
}

#[test]
fn a_record_keeps_its_branch() {
    let text = "integer n = input(); integer a[n]; integer best = 0;
        for (integer j = 1; j < n; j++) if (a[j] < a[best]) best = j; display(best);";
    expect(false, &SIMPLICTY, text, |op| *op == Op::Select);
}

#[test]
fn a_chain_of_letters_is_one_test() {
    let text = "string s = input(); integer vowels = 0;
        for (integer i = 0; i < length(s); i++) if (s[i] == 'a' || s[i] == 'e' || s[i] == 'u') vowels++; display(vowels);";
    expect(true, &SIMPLICTY, text, |op| matches!(op, Op::IsAmong { bits, .. } if bits.count_ones() == 3));
}

#[test]
fn a_search_for_divisors_has_a_copy_for_small_numbers() {
    let text = "integer n = input(); integer d = 2; while (d * d <= n && n % d != 0) d++; display(d);";
    expect(
        true,
        &SIMPLICTY,
        text,
        |op| matches!(op, Op::Divide(division) if division.rounding == Rounding::Unsigned24),
    );
}

#[test]
fn a_quotient_serves_for_its_remainder() {
    let text = "integer n = input(); integer base = input(); integer sum = 0;
        while (n > 0 && base > 1) { sum += n % base; n /= base; } display(sum);";
    expect(false, &SIMPLICTY, text, |op| matches!(op, Op::Divide(division) if division.remainder));
}

#[test]
fn a_few_rounds_are_laid_out() {
    let text = "integer n = input(); integer a[n];
        for (integer i = 1; i < n - 1; i++) for (integer j = i - 1; j <= i + 1; j++) a[i] += a[j];";
    let function = optimised_top_level(&SIMPLICTY, text);
    assert!(Loops::find(&Cfg::new(&function)).all.iter().all(|found| found.is_innermost), "{function}");
}

#[test]
fn enumerating_makes_no_tuples() {
    let text =
        "strA = read(); intSum = 0; for intI, charC within enumerate(strA) intSum += intI * ord(charC); write(intSum);";
    expect(false, &SPYC, text, |op| *op == Op::New);
}

#[test]
fn an_updated_key_is_found_once() {
    let text = "dictA = {0: 0}; intN = read(); for intI within scope(intN) dictA[intI % 5] += 1;";
    let function = optimised_top_level(&SPYC, text);
    let hot = function.blocks.values().filter(|block| !block.cold).flat_map(|block| &block.insts);
    // The other search is the literal's.
    assert_eq!(hot.filter(|inst| matches!(inst.op, Op::Load(Region::DictPosition(_)))).count(), 2, "{function}");
}

#[test]
fn cmple_counts_in_integers() {
    let text = "Collection [Number] a = {1, 2}; Number n; read(n); for (Number i = 0; i < n; i++) a[i] = i % 7;";
    expect(false, &CMPLE, text, |op| matches!(op, Op::FloatToInt | Op::FloatRemainder | Op::Require(_)));
}

#[test]
fn an_inlined_generator_needs_no_object() {
    let text = "def odd(intN) { for intI within scope(intN) yield 2 * intI + 1; }
        intN = read(); intSum = 0; for intX within odd(intN) intSum += intX; write(intSum);";
    let uses_frame =
        |op: &Op| matches!(op, Op::Call(..) | Op::Load(Region::Frame { .. }) | Op::Store(Region::Frame { .. }));
    expect(false, &SPYC, text, uses_frame);
}

#[test]
fn cmple_guesses_at_integers() {
    let text = "Number x; read(x); while (x > 1) { if (x % 2 == 0) { x = x / 2; } else { x = 3 * x + 1; } } write(x);";
    expect(false, &CMPLE, text, |op| matches!(op, Op::Float(_) | Op::FloatRemainder | Op::FloatCompare(_)));
}

#[test]
fn a_loop_appends_in_place_unless_it_shows_the_text() {
    for (is_built, last) in [(true, ""), (false, "display(s);")] {
        let text = format!("integer n = input(); string s; while (n > 0) {{ s += 'x'; n--; {last} }} display(s);");
        expect(is_built, &SIMPLICTY, &text, |op| *op == Op::TextPut);
    }
}

#[test]
fn a_tuple_that_a_loop_replaces_stays_in_registers() {
    let text = "tupleA = (0, 1); intN = read();
        for intI within scope(intN) tupleA = (tupleA[1], (tupleA[0] + tupleA[1]) % 1000); write(tupleA[0]);";
    expect(false, &SPYC, text, |op| *op == Op::New);
}

#[test]
fn a_range_of_letters_is_one_test() {
    let text =
        "string s = input(); for (integer i = 0; i < length(s); i++) if (s[i] >= 'a' && s[i] <= 'z') display(i);";
    expect(true, &SIMPLICTY, text, |op| *op == Op::Compare(Cond::Below));
}

#[test]
fn a_generator_walks_its_list_without_checks() {
    let text = "def each(listA) { for intX within listA yield intX; }
        intN = read(); intSum = 0; for intX within each([1] * intN) intSum += intX; write(intSum);";
    expect(false, &SPYC, text, |op| matches!(op, Op::Assigned | Op::Index { .. } | Op::Load(Region::ListLength)));
}

#[test]
fn rounds_of_a_matrix_product_share_their_inner_loop() {
    let text = "integer n = input(); float a[n]; float b[n][n]; float c[n];
        for (integer j = 0; j < n; j++) {
            float sum = 0; for (integer k = 0; k < n; k++) sum += a[k] * b[k][j]; c[j] = sum;
        }";
    expect(true, &SIMPLICTY, text, |op| *op == Op::LoadPair);
}

#[test]
fn a_running_sum_is_carried_in_a_register() {
    let text = format!("{LISTS} for (integer i = 1; i < n; i++) a[i] = a[i - 1] + i;");
    let function = optimised_top_level(&SIMPLICTY, &text);
    let stores = |block: &&Block| block.insts.iter().filter(|inst| matches!(inst.op, Op::Store(_))).count();
    let unrolled = function.blocks.values().max_by_key(stores).expect("there are blocks");
    assert!(stores(&unrolled) > 1 && !unrolled.insts.iter().any(|inst| matches!(inst.op, Op::Load(_))), "{function}");
}
