//! What somebody who mistyped a name may have meant.

/// Up to three candidates near to `typed`, the nearest first. Case is ignored.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let folded = typed.to_lowercase();
    let length = folded.chars().count();
    // Any two short names are near, so they must match but for case.
    let allowed = (length / 3).min(3);
    let mut near: Vec<(usize, &str)> = candidates
        .into_iter()
        .filter(|&name| name != typed && name.chars().count().abs_diff(length) <= allowed)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .collect();
    near.sort_unstable();
    near.dedup();
    let best = near.first().map(|&(distance, _)| distance);
    near.into_iter()
        .take_while(|&(distance, _)| Some(distance) == best)
        .take(3)
        .map(|(_, name)| name)
        .collect()
}
