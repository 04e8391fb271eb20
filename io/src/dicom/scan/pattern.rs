//! Names with wildcards.

/// `*` stands for any text and `?` for one character. Letter case does not matter.
pub fn matches(pattern: &str, name: &str) -> bool {
    let name: Vec<char> = name.to_lowercase().chars().collect();
    // Whether the pattern so far covers the first so many characters.
    let mut covers = vec![false; name.len() + 1];
    covers[0] = true;
    for wanted in pattern.trim().to_lowercase().chars() {
        if wanted == '*' {
            (1..covers.len()).for_each(|end| covers[end] |= covers[end - 1]);
        } else {
            for (place, &found) in name.iter().enumerate().rev() {
                covers[place + 1] = covers[place] && (wanted == '?' || wanted == found);
            }
            covers[0] = false;
        }
    }
    covers[name.len()]
}
