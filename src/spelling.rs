//! Finds the word that a misspelt one was meant to be.

/// The candidate closest to `word`, if any is close enough to suggest: one that differs only in letter case, or
/// else the fewest edits away. `word` itself is never suggested.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Longer names are not typed by hand, and comparing them takes quadratic time.
    const LONGEST: usize = 100;

    let folded = word.to_lowercase();
    let length = folded.chars().count();
    let allowed = match length {
        0..=1 | LONGEST.. => 0,
        2..=5 => 1,
        6..=9 => 2,
        _ => 3,
    };
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let other_length = candidate.chars().count();
        if candidate == folded {
            return Some(0);
        }
        if allowed == 0 || length.abs_diff(other_length) > allowed {
            return None;
        }
        // Any two short words are one edit apart, so there only a swap counts.
        if length.max(other_length) <= 2 {
            return candidate.chars().rev().eq(folded.chars()).then_some(1);
        }
        Some(strsim::osa_distance(&folded, &candidate)).filter(|&edits| edits <= allowed && edits < other_length)
    };
    // Ties are broken by the text, so that the answer does not depend on the candidates' order.
    let ranked = candidates.into_iter().filter(|&candidate| candidate != word).filter_map(|candidate| {
        let edits = distance(candidate)?;
        // A letter is more often left out or swapped than hit by mistake.
        let has_stray_letter = !word.chars().all(|letter| candidate.contains(letter));
        Some((edits, candidate.chars().next() != word.chars().next(), has_stray_letter, candidate))
    });
    ranked.min().map(|(.., candidate)| candidate)
}

pub fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn letter_case_beats_an_edit() {
        assert_eq!(nearest("rowcount", ["rowcounts", "rowCount"]), Some("rowCount"));
        assert_eq!(nearest("X", ["y", "x"]), Some("x"));
    }

    #[test]
    fn a_swap_is_one_edit() {
        assert_eq!(nearest("retrun", ["repeat", "return"]), Some("return"));
        assert_eq!(nearest("fi", ["do", "if"]), Some("if"));
    }

    #[test]
    fn unrelated_words_are_not_suggested() {
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("id", ["if"]), None);
        assert_eq!(nearest("height", ["width"]), None);
        assert_eq!(nearest("same", ["same"]), None);
    }
}
