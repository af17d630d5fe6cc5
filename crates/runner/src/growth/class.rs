//! The class of counts that no polynomial meets exactly.
//!
//! The rival of every class is a power with a free exponent. It keeps `√n` and `n^1.5` from being
//! given the name of a neighbour.

use super::fit::{Fit, best_power, fit};
use super::{Class, FEWEST_POINTS, Law};

/// Over a narrower range than this factor, every smooth curve looks alike.
const NARROWEST_RANGE: f64 = 4.0;
/// A few counts below this suit many laws.
const SMALLEST_PEAK: f64 = 10.0;
/// The most relative error that a fit may have.
const TOLERANCE: f64 = 0.04;
/// How far the best exponent may lie from a class's own.
const EXPONENT_SLACK: f64 = 0.07;

/// `points` are sorted by their swept value.
pub(super) fn classify(points: &[(f64, f64)]) -> Law {
    if points.iter().all(|&(_, y)| y < SMALLEST_PEAK) && points.len() == FEWEST_POINTS {
        return Law::Unclear;
    }
    if let Some(base) = exponential_base(points) {
        return Law::Exponential { base };
    }
    let positive = &points[points.partition_point(|&(x, _)| x <= 0.0)..];
    // Base cases and lower terms weigh most at the start, so the later points get a second chance.
    let later = &positive[positive.len() / 3..];
    let class = slower_class(positive)
        .or_else(|| slower_class(later).filter(|_| later.len() > FEWEST_POINTS));
    class.map_or(Law::Unclear, Law::Class)
}

fn exponential_base(points: &[(f64, f64)]) -> Option<f64> {
    let spacing = points[1].0 - points[0].0;
    let is_even = points
        .windows(2)
        .all(|pair| pair[1].0 - pair[0].0 == spacing);
    // Increments are free of a constant term, but only even spacing keeps their base.
    let increments = points
        .windows(2)
        .map(|pair| (pair[0].0.midpoint(pair[1].0), pair[1].1 - pair[0].1));
    let from_increments = is_even
        .then(|| steady_rate(&increments.collect::<Vec<_>>()))
        .flatten();
    from_increments
        .or_else(|| steady_rate(points))
        .map(f64::exp)
}

/// The slope of the logarithm over the later points, if it stays the same.
fn steady_rate(points: &[(f64, f64)]) -> Option<f64> {
    let last = *points.last()?;
    let rises_from =
        |start: &usize| points[*start].1 > 0.0 && last.1 >= NARROWEST_RANGE * points[*start].1;
    let latest = (points.len() / 2).min(points.len().saturating_sub(FEWEST_POINTS));
    let tail = &points[(0..=latest).rev().find(rises_from)?..];
    // Halves, and not neighbours, are compared, so that rounding in a dense sweep does no harm.
    let (first, middle) = (tail[0], tail[tail.len() / 2]);
    let rate = |from: (f64, f64), to: (f64, f64)| (to.1 / from.1).ln() / (to.0 - from.0);
    let (early, late, whole) = (rate(first, middle), rate(middle, last), rate(first, last));
    // A power's rate falls as 1/x, and a factorial's rises as log x.
    let moved = (middle.0 + last.0) / (first.0 + middle.0);
    let allowed_drift = if moved > 1.0 {
        (0.18 * moved.ln()).min(0.15)
    } else {
        0.02
    };
    let on_line = |&point: &(f64, f64)| {
        let off = (point.1 / first.1).ln() - whole * (point.0 - first.0);
        off.abs() <= 0.05 * whole * (last.0 - first.0)
    };
    ((late / early).ln().abs() <= allowed_drift && tail.iter().all(on_line)).then_some(late)
}

fn slower_class(points: &[(f64, f64)]) -> Option<Class> {
    let (first, last) = (*points.first()?, *points.last()?);
    if points.len() < FEWEST_POINTS || last.0 < NARROWEST_RANGE * first.0 || last.1 <= first.1 {
        return None;
    }
    let (exponent, power) = best_power(points);
    if is_logarithmic(points, exponent) {
        return Some(Class::Logarithmic);
    }
    // An error of this size may be no more than the rounding of a count.
    let rounding = (points
        .iter()
        .map(|&(_, y)| (0.3 / y.max(1.0)).powi(2))
        .sum::<f64>()
        / points.len() as f64)
        .sqrt();
    let is_good = |fit: Fit| fit.leading > 0.0 && fit.error <= TOLERANCE;
    let beats_power =
        |fit: Fit| is_good(fit) && fit.error <= 0.5 * power.error && power.error > rounding;
    if last.1 < 2.0 * first.1 && power.error > 0.1 * TOLERANCE * (last.1 / first.1 - 1.0) {
        return None;
    }
    let (x, square, cube) = (&|x: f64| x, &|x: f64| x * x, &|x: f64| x * x * x);
    let near = |own: f64, below: f64| (own - below..=own + EXPONENT_SLACK).contains(&exponent);
    let x_log_x = fit(points, &[x, &|x: f64| x * x.ln()]);
    let is_linearithmic = (1.0 + EXPONENT_SLACK..1.5).contains(&exponent)
        && is_good(x_log_x)
        && x_log_x.error <= 1.5 * power.error
        && !(power.error <= rounding && x_log_x.error > rounding);
    let quadratic = fit(points, &[x, square]);
    if near(1.0, EXPONENT_SLACK) && is_good(power) {
        // A large linear term can hide a faster one.
        Some(match (beats_power(x_log_x), beats_power(quadratic)) {
            _ if exponent <= 1.0 || points.len() == FEWEST_POINTS => Class::Linear,
            (_, true) if quadratic.error < 0.1 * x_log_x.error => Class::Quadratic,
            (true, _) if x_log_x.error < 0.1 * power.error => Class::Linearithmic,
            _ => Class::Linear,
        })
    } else if near(2.0, EXPONENT_SLACK) && is_good(power) {
        Some(Class::Quadratic)
    } else if near(3.0, EXPONENT_SLACK) && is_good(power) {
        Some(Class::Cubic)
    } else if (1.0..2.0).contains(&exponent)
        && beats_power(quadratic)
        && quadratic.error < x_log_x.error
    {
        Some(Class::Quadratic)
    } else if is_linearithmic {
        Some(Class::Linearithmic)
    } else if exponent > 0.0
        && exponent < 1.0
        && beats_power(fit(points, &[&f64::ln, x]))
        && exponent > 0.7
    {
        Some(Class::Linear)
    } else {
        let cubic = fit(points, &[x, square, cube]);
        let fits = (2.0..3.0).contains(&exponent)
            && points.len() > FEWEST_POINTS
            && cubic.error <= 0.05 * power.error;
        (fits && beats_power(cubic)).then_some(Class::Cubic)
    }
}

/// A count that halves its input climbs in stairs, so it may lie off the curve by most of one.
fn is_logarithmic(points: &[(f64, f64)], exponent: f64) -> bool {
    let curve = fit(points, &[&f64::log2]);
    let mean = points.iter().map(|&(_, y)| y).sum::<f64>() / points.len() as f64;
    let doublings = (points[points.len() - 1].0 / points[0].0).log2();
    let off_in_stairs = curve.error * mean / curve.leading;
    curve.leading > 0.0 && exponent.abs() <= 0.2 && off_in_stairs <= (0.1 * doublings).min(1.0)
}
