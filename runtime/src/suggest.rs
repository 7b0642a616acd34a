//! Known names that are close to an unknown one.

const MOST: usize = 3;

/// At most three of `names`, the closest first. Of equally close ones, the earlier comes first.
pub fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let (length, lower) = (word.chars().count(), word.to_lowercase());
    let tolerance = (length / 3).clamp(1, 4);
    let distance = |name: &str| {
        let in_namespace = name.split_once(':').is_some_and(|(_, rest)| rest == word);
        let edits = (name.chars().count().abs_diff(length) <= tolerance)
            .then(|| strsim::osa_distance(&lower, &name.to_lowercase()))
            .filter(|&edits| edits <= tolerance && edits < length);
        // A forgotten namespace is likelier than one slip, and less likely than a wrong case.
        if in_namespace { Some(1) } else { edits.map(|edits| 2 * edits) }
    };
    let mut close: Vec<_> = names.filter_map(|name| Some((distance(name)?, name))).collect();
    close.sort_by_key(|&(distance, _)| distance);
    let mut best = Vec::new();
    for (_, name) in close {
        if best.len() < MOST && name != word && !best.contains(&name) {
            best.push(name);
        }
    }
    best
}
