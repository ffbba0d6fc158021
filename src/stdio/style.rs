//! How text and figures look on a terminal.

use std::time::Duration;

pub const BOLD: &str = "1";
pub const DIM: &str = "2";

/// `style` is the parameter of an ANSI "select graphic rendition" sequence.
pub fn paint(text: &str, style: &str, colour: bool) -> String {
    if colour && !text.is_empty() { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
}

/// With two or three digits, in the unit that suits.
pub fn duration(time: Duration) -> String {
    let nanoseconds = time.as_secs_f64() * 1e9;
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| nanoseconds >= size * 0.9995).unwrap_or((1.0, "ns"));
    let amount = nanoseconds / size;
    format!("{amount:.*} {unit}", usize::from(amount < 9.95 && size > 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_takes_the_unit_that_suits() {
        let shown = [40, 1_260, 999_900, 310_400_000, 75_000_000_000].map(|time| duration(Duration::from_nanos(time)));
        assert_eq!(shown, ["40 ns", "1.3 µs", "1.0 ms", "310 ms", "75 s"]);
    }
}
