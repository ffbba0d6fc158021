//! Programs made from templates, for the passes that the oracle's programs seldom reach, and for CFPL and Cmple. Here
//! `-O0` is the judge.

use crate::random::Random;
use crate::trial::Mode;
use crate::{FILE, seeds};

/// Replaces each `‹a¦b¦c›` by one of its choices.
fn fill(template: &str, random: &mut Random) -> String {
    let mut text = template.to_owned();
    while let Some(start) = text.rfind('‹') {
        let end = start + text[start..].find('›').expect("choices are closed");
        let choice = random.pick(&text[start + '‹'.len_utf8()..end].split('¦').collect::<Vec<_>>()).to_owned();
        text.replace_range(start..end + '›'.len_utf8(), &choice);
    }
    text
}

fn agrees_with_unoptimised(language: &str, template: &str) {
    let (seeds, mut finished) = (seeds(0..30), 0);
    for seed in seeds.clone() {
        let text = fill(template, &mut Random::new(seed));
        let [optimised, plain] = [true, false].map(|optimises| Mode { optimises, ..FILE }.run(language, &text));
        assert_eq!(optimised, plain, "seed {seed}:\n{text}");
        let is_bug = String::from_utf8_lossy(&plain.stderr).contains("internal-error");
        assert!(matches!(plain.status.code(), Some(0 | 70)) && !is_bug, "seed {seed}:\n{text}\n{plain:#?}");
        finished += usize::from(plain.status.success());
    }
    assert!(finished >= seeds.count() / 8, "only {finished} programs reached their end");
}

#[test]
fn element_wise_loops_agree() {
    let element = "‹a¦b¦c›[‹i¦i¦i¦i + 1¦i - 1¦i + shift¦3›]";
    let template = format!(
        "void mix(float a[], float b[], float c[], integer shift, integer n) {{
            for (integer i = ‹1¦1¦1¦2¦0›; i ‹<¦<=› n; i++) {{
                ‹a¦b›[‹i¦i¦i + 1›] = {element} ‹+¦-¦*› ‹0.3¦2.0¦abs({element})¦{element} / 4¦-{element}›;
                ‹¦¦c[i] += {element} * 0.7;›
            }}
        }}
        float x[40]; float y[40]; float z[40];
        for (integer i = 0; i < 40; i++) {{ x[i] = i / 7.0; y[i] = 3 - i * 0.1; z[i] = i % 3; }}
        mix(x, ‹x¦y¦y›, ‹x¦y¦z¦z›, ‹0¦1¦2¦-1›, ‹0¦5¦9¦17¦26¦36¦37¦40›);
        display(x, y, z);"
    );
    agrees_with_unoptimised("simplicty", &template);
}

#[test]
fn matrix_products_agree() {
    let template = "void multiply(float a[][], float b[][], float c[][], integer n) {
            for (integer i = 0; i < n; i++) {
                for (integer j = ‹0¦0¦1¦i›; j < n; j++) {
                    float sum = ‹0¦0¦j¦c[i][j]›;
                    for (integer k = 0; k < ‹n¦n¦n¦i¦j¦n + 1›; k++) sum += a[i][k] ‹*¦*¦/¦-› b‹[k][j]¦[k][j]¦[j][k]¦[k][j + 1]¦[k][j] / (j + k + 1)›;
                    c[i][j] = sum;
                }
            }
        }
        float x[9][9]; float y[9][9]; float z[9][9];
        for (integer i = 0; i < 81; i++) { x[i / 9][i % 9] = i / 7.0; y[i / 9][i % 9] = ‹3¦3.05› - i * 0.125; }
        ‹¦¦¦y[5] = [1.0, 2.0, 3.0];¦z[4] = y[6];¦z[2] = x[2];›
        multiply(x, y, ‹z¦z¦z¦x¦y›, ‹3¦4¦7¦8¦8¦9›);
        display(x, y, z);";
    agrees_with_unoptimised("simplicty", template);
}

#[test]
fn counting_in_doubles_agrees() {
    let template = "Collection [Number] a = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8};
        Collection [Number] limits = {7, 7.5, 11, -0.5, 12, 1e300 * 1e300 - 1e300 * 1e300, 0};
        Number limit = limits[length(a) % 12 + ‹0¦1¦2¦3¦4¦5¦6›];
        for (Number i = ‹0¦1¦1¦1¦0.5¦-0¦-1›; i ‹<¦<=› ‹limit¦limit¦length(a) - 1›; i++) {
            a[i] = a[i‹¦¦ + 1¦ - 1›] + ‹i % 3¦7 % (i + 1)¦7 % i¦(i - 1) % 2¦i / 2›;
        }
        for (Number i = ‹length(a) - 1¦10›; i ‹>¦>=› ‹limit¦0¦2.5›; i--) write(a[i] + \" \" + i % 4 + \" \");
        Number huge = ‹9007199254740989¦9007199254740992¦-9007199254740990¦5›;
        for (Number round = 0; round < 6; round++) {
            huge‹++¦--›;
            write(fixed(huge, 0) + \" \" + a[round] + \" \" + huge % 10 + \" \");
        }";
    agrees_with_unoptimised("cmple", template);
}

#[test]
fn tested_remainders_agree() {
    let template = "integer from[] = {‹0¦-40¦16777100¦8388500¦4294967200¦16769000›, ‹1¦1¦-9¦4090¦16777190¦5592400›};
        for (integer a = from[0]; a < from[0] + 200; a++) {
            for (integer b = from[1]; b < from[1] + 40; b++) {
                if (a % b ‹== 0¦== 0¦< 2¦== b - 1¦> 16777000›) display(a, b, \"\");
            }
        }";
    agrees_with_unoptimised("simplicty", template);
}

#[test]
fn searches_for_divisors_agree() {
    let template = "Number n = ‹0¦-30¦16777190¦46340 * 46340¦9007199254740980›;
        for (Number round = 0; round < 40; round++) {
            n++;
            Number d = ‹2¦2¦1¦0¦4090¦94906260›;
            for (Number tries = 0; tries < 5000 && d * d ‹<=¦<› n; tries++) {
                if (n % d == 0) then { write(d + \" \"); }
                d++;
            }
            write(d + \" \" + n % ‹2¦10¦0.3¦-7› + \" \");
        }";
    agrees_with_unoptimised("cmple", template);
    let template = "integer from[] = {‹0¦-30¦16777190¦9223372036854775000›};
        for (integer n = from[0]; n < from[0] + 40; n++) {
            integer d = ‹2¦2¦1¦0¦-5¦4090¦3037000490›;
            for (integer tries = 0; tries < 5000 && ‹d * d <= n¦d * d <= n¦n > d * d¦d <= n / 2¦d * d != n›; tries++) {
                if (n % d ‹== 0¦== 0¦== 7›) display(d, ‹n / d¦n / d + n % d¦0›, \"\");
                d++;
            }
        }";
    agrees_with_unoptimised("simplicty", template);
}

#[test]
fn neighbourhoods_agree() {
    let test =
        "‹a[r] == 3¦a[r] == 7¦a[r] == 66¦a[r] == -2¦a[c] > r¦!a[c]¦b[r]¦!b[c]¦f[r] < f[c]¦!(f[c] >= 2)¦a[r + 2] > 0›";
    let template = format!(
        "integer a[] = {{3, 0, 7, -2, 66, 2, 0, 67, 3, 61, 5, 9}};
        boolean b[] = {{true, false, false, true, true, false, true, false, false, true, true, true}};
        float f[] = {{1, 2, 1e300 * 1e300 - 1e300 * 1e300, 0, 5, 2, 2, 9, -1, 3, 3, 0}};
        for (integer i = ‹1¦1¦1¦0›; i < length(a) - ‹3¦3¦3¦1›; i++) {{
            integer count = 0;
            for (integer r = i - 1; r ‹<¦<=› i + 1; r++) {{
                for (integer c = ‹0¦r¦i - 1›; c ‹<¦<=› ‹3¦i + 1¦r + 2›; c++) {{
                    if ({test} ‹&&¦||› {test} ‹&&¦||¦||› {test}) count += c + 1; ‹¦else a[c] = a[r];¦else break;›
                }}
            }}
            display(count, \"\");
        }}"
    );
    agrees_with_unoptimised("simplicty", &template);
}

#[test]
fn recursions_near_the_ends_agree() {
    let start = "‹0¦0¦9¦-2147483640¦2147483640¦-9223372036854775800¦9223372036854775800›";
    let template = format!(
        "integer walk(integer left, integer down, integer up) {{
            if (left == 0 ‹¦|| down == up›) return ‹1¦down % 7¦up / 3 % 5 + up % 3›;
            return walk(left - 1, down - ‹1¦2›, up) + walk(left - 1, ‹down¦up›, ‹up + 1¦down + 3›);
        }}
        display(walk(‹3¦6¦10›, {start}, {start}));"
    );
    agrees_with_unoptimised("simplicty", &template);
}

#[test]
fn base_cases_agree() {
    let template = "integer seen = 0; integer table[] = {3, 1, 4, 1, 5, 9, 2, 6};
        integer count(integer n, integer k) {
            ‹if (n < 2) return n;¦if (n <= 0) return 0; if (n == 1) return k;¦if (n < 0 || k == n) return 1;¦if (n < 3) return 6 / (n + ‹1¦2›);›
            ‹¦¦if (table[n] == k) { seen++; return 2; }¦if (k > 5 && n < 4) return table[k];¦seen += n; if (n == 3) return seen;›
            return count(n - 1, k‹¦ + 1¦ * 900000›) ‹+¦-¦*› count(n - ‹1¦2¦2›, k)‹¦ + count(n - 3, 1)¦ + seen›;
        }
        for (integer n = -1; n < ‹7¦12›; n++) display(count(n, ‹0¦2¦4611686018427387904›), seen);";
    agrees_with_unoptimised("simplicty", template);
}

#[test]
fn stacks_agree() {
    let item = "‹intI * 7 % 11¦intI / 4¦intI % 3 == 0¦'item number ' + intI¦(intI, 1)›";
    let template = format!(
        "def item(intI) {{ return {item}; }}
        def work(listA, listB, intN) {{
            for intI within scope(intN) {{
                ‹listA.append(item(intI));¦whenever (intI % 3 < 2) listB.append(item(intI));¦›
                ‹whenever (intI % 4 == 1) write(listA.pop());¦while (len(listB) > 5) listA.pop();¦whenever (intI % 9 == 8) listA.pop(0);›
                ‹¦write(listB[-1]);¦write(listB[intI % 4]);¦for intJ within scope(len(listB)) whenever (intJ > 4) write(listB[intJ - 2], listB.pop());›
            }}
        }}
        listA = []; listB = [];
        for intI within scope(6) {{ listA.append(item(intI)); listB.append(item(intI + 1)); }}
        work(listA, ‹listA¦listB›, ‹3¦12¦40›);
        write(listA, listB);"
    );
    agrees_with_unoptimised("spyc", &template);
}

#[test]
fn quotients_with_their_remainders_agree() {
    let template = "listA = [‹7¦-7¦-9223372036854775807 - 1¦4294967299›, 100, -3, 0];
        for intB within [3, -3, 4294967296, 1, ‹2¦2¦-1¦0›] {
            for intA within listA {
                whenever (‹True¦intB > 0¦intA >= 0 && intB > 0›) write(‹intA % intB, intA // intB¦intA // intB, intA % intB›);
            }
        }";
    agrees_with_unoptimised("spyc", template);
}

#[test]
fn dicts_agree() {
    let key = "‹intI * 7 % 40¦intI * 4294967296 % 97¦str(intI % 30)¦'a long key ' + str(intI % 30)¦(intI % 5, 2)¦intI % 9 / 2›";
    let template = format!(
        "def key(intI) {{ return {key}; }}
        dictA = {{}};
        dictB = ‹dictA¦{{key(0): 0}}›;
        for intI within scope(‹3¦50¦300›) {{
            dictA[key(intI)] = dictA.get(key(intI), 0) + 1;
            ‹¦dictB[key(intI + 1)] = intI;¦whenever (key(intI + 3) in dictB) del dictB[key(intI + 3)];›
            ‹¦dictA[key(intI)] += dictB.pop(key(0), 5);¦write(key(2) in dictA, dictA[key(‹intI¦intI¦0¦intI + 1›)]);›
        }}
        write(dictA, dictB);"
    );
    agrees_with_unoptimised("spyc", &template);
}

#[test]
fn narrow_integers_agree() {
    let template = "VAR i=‹0¦1¦-5¦2147483630¦46330›, n, sum=‹0¦0¦2147483000¦-2147483600› AS INT
        START
          n = i + ‹0¦7¦12¦17›
          WHILE (i ‹<¦<=› n)
          START
            sum = ‹sum + i % 100¦i * i¦sum - i / 3¦n - i¦sum + 100 / (n - i + 1)¦i * 2›
            OUTPUT: sum & \" \"
            i = i + ‹1¦1¦2¦5›
          STOP
        STOP";
    agrees_with_unoptimised("cfpl", template);
}

#[test]
fn appending_to_shared_texts_agrees() {
    let template = "string pieces[] = {\"\", \"a\", \"é\", \"1234567\", \"‹ß¦→¦12345678›\", \"xyz\"};
        string text = \"‹¦ab¦long enough already›\";
        string kept = text;
        for (integer i = 0; i < ‹5¦40¦200›; i++) {
            text += pieces[i * ‹1¦5¦7› % ‹2¦4¦6›];
            if (i % ‹3¦16› == 0) kept = text;
            ‹¦kept += 'k';¦kept += character(‹97¦250¦0› + i % 9);¦text += 'é';¦kept = kept + pieces[i % 6];›
            if (kept == text ‹¦|| kept[length(kept) / 2] == 'a'›) display(i);
        }
        display(text, kept, length(text));";
    agrees_with_unoptimised("simplicty", template);
}

#[test]
fn guessed_integers_agree() {
    let start = "‹27¦27¦0¦-0¦-6¦2.5¦97¦281474976710650¦4503599627370497¦1e300 * 1e300¦1e300 * 1e300 - 1e300 * 1e300›";
    let step = "‹x / 2¦3 * x + 1¦floor(x / 10)¦(x - x % 10) / 10¦x - y¦x * y¦x * x % 1009¦x * 16807 % 2147483647¦y % x¦x / y¦floor(x / y)¦x + 0.5¦x * 0¦x * 1000¦floor((x + y) / 2)¦a[i % 6]›";
    let template = format!(
        "Collection [Number] a = {{3, 0, 7, ‹2¦-2¦0.25¦-0›, 12, ‹5¦4294967296›}};
        Collection [Number] from = {{{start}, {start}, ‹30¦30¦7.5¦1e18¦-1›}};
        Number y = from[length(a) - 5];
        for (Number round = 0; round < 3; round++) {{
            Number x = from[round % 2] ‹¦+ round¦* round›;
            for (Number i = 0; i < 25 && ‹x != 1¦x > 0¦x <= from[2]¦from[2] > i¦true›; i = i + ‹1¦2›) {{
                if (x % ‹2¦2¦3¦(y + 0.5)› ‹== 0¦< 1›) {{ x = {step}; }} else {{ x = {step}; ‹¦y = {step};› }}
                ‹¦write(x + \" \" + pow(x, -1) + \" \");¦a[‹x % 6¦(i + round) % 6¦floor(i / 5)›] += 1;›
                ‹¦for (Number j = i; j < ‹6¦6¦y›; j += 2) {{ a[j] = j * x; }}›
            }}
            write(x + \" \" + y + \" \" + a + \"\\n\");
        }}"
    );
    agrees_with_unoptimised("cmple", &template);
}

#[test]
fn built_texts_agree() {
    let piece = "‹'k'¦character(97 + i % 9)¦character(‹250¦0› + i % 9)¦pieces[i % ‹2¦5¦7›]¦\"é·\"¦i¦kept›";
    let template = format!(
        "string pieces[] = {{\"\", \"a\", \"é\", \"1234567\", \"123456789\", \"→\", \"xyz\"}};
        string build(string text, string kept, integer n) {{
            string other = ‹text¦kept¦\"\"›;
            for (integer i = 0; i < n; i++) {{
                ‹text += {piece};¦if (i % 3 == 0) text += {piece}; else text = text + {piece} + {piece};›
                ‹¦other += {piece};¦for (integer j = 0; j < i % 4; j++) text += {piece};¦if (i % 50 == 9) other = text;›
                ‹¦¦if (i == 33) break;¦if (i == 41) return text;¦if (i % 7 == 0) continue; text += '.';¦if (i == 20) text = kept;›
            }}
            return text + \"|\" + other;
        }}
        string first = build(\"‹¦ab¦long enough already›\", \"‹kept¦kept for longer›\", ‹0¦5¦60¦300›);
        display(build(first, first, 9), build(first, \"x\", ‹2¦70›), first, length(first));"
    );
    agrees_with_unoptimised("simplicty", &template);
    let template = "string text = \"a start of some length\"; string before = text;
        for (integer i = 0; i < 90; i++) {
            ‹before = text;¦if (i == 30) before = text;› text += 'x';
            if (i == ‹40¦100›) { display(‹before¦text›); break; }
        }
        display(‹text¦before¦text + before›);";
    agrees_with_unoptimised("simplicty", template);
}

#[test]
fn objects_in_registers_agree() {
    let template = "class Point {
            def init(self, doubleX, strY) { self.doubleX = doubleX; self.strY = strY; }
            def moved(self, intBy) { return Point(self.doubleX ‹+¦*› intBy, self.strY + intBy); }
        }
        def split(intN) { whenever (intN % 3 == 0) return (intN, 'third'); return (intN // 2, 'number ' + intN); }
        def walk(intN) {
            PointA = Point(0.5, 'a');
            PointB = ‹Point(2.0, 'b')¦Point(2.0, 'b')¦PointA¦None›;
            for intI within scope(intN) {
                intHalf, strName = split(intI);
                ‹PointA = PointA.moved(intHalf);¦whenever (intI % 2 == 0) PointA = Point(PointA.doubleX + 1, strName);›
                ‹¦PointA, PointB = PointB, PointA;¦PointB = PointA;¦PointB = PointA.moved(2);›
                ‹¦¦PointA.doubleX += 1;¦whenever (intI == 3) PointB.strY = 'changed';¦write(PointA is PointB);›
            }
            write(PointA.doubleX, PointA.strY‹¦, PointB.doubleX, PointB.strY›);
        }
        for intN within [0, 1, 9] walk(intN);";
    agrees_with_unoptimised("spyc", template);
}

#[test]
fn tests_of_ranges_agree() {
    let limit = "‹0¦0¦3¦-4¦7¦n¦9223372036854775807¦-9223372036854775807›";
    let template = format!(
        "integer a[] = {{0, 1, 2, 3, 4, 6, 7, 8, -1, -4, -5, 9223372036854775807, -9223372036854775807 - 1}};
        for (integer i = 0; i < length(a) * length(a); i++) {{
            integer x = a[i % length(a)], n = a[i / length(a)];
            if (‹x ‹>=¦>› {limit} && x ‹<¦<=› {limit}¦x ‹>=¦>› {limit} || x ‹<¦<=› {limit}¦x < n && x >= 0›) display(i, \"\");
        }}"
    );
    agrees_with_unoptimised("simplicty", &template);
}

#[test]
fn narrow_quotients_agree() {
    let template = "integer by = ‹3¦5¦7¦10¦26¦100¦641¦1000¦65537¦1000000007¦2147483647¦4294967295›;
        integer top = 4294967295 / by * by;
        integer a[] = {0, 1, by - 1, by, top - 1, top, 2147483647, 2147483648, 4294967294, 4294967295};
        for (integer i = 0; i < length(a); i++) {
            integer x = a[i];
            if (x >= 0) { if (x <= 4294967295) display(x / by, x % by, \"\"); }
        }";
    agrees_with_unoptimised("simplicty", template);
}
