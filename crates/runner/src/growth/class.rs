//! The class of counts that no polynomial meets exactly.
//!
//! Every class is compared with a power that has a free exponent, and one with a logarithm also with
//! the square of that. So `√n`, `n^1.5` and `n log² n` are not given the name of a neighbour.

use std::ops::Range;

use super::fit::{Fit, Term, best_power, fit};
use super::{Class, FEWEST_POINTS, Law};

/// Over a narrower range than this factor, every smooth curve looks alike.
const NARROWEST_RANGE: f64 = 4.0;
/// A few counts below this suit many laws.
const SMALLEST_PEAK: f64 = 10.0;
/// The most relative error that a fit may have.
const TOLERANCE: f64 = 0.04;
/// How far the best exponent may lie from a class's own.
const EXPONENT_SLACK: f64 = 0.07;
const POWERS: [(Class, f64); 3] = [
    (Class::Linear, 1.0),
    (Class::Quadratic, 2.0),
    (Class::Cubic, 3.0),
];

/// `points` are sorted by their swept value.
pub(super) fn classify(points: &[(f64, f64)]) -> Law {
    // The number that is divided may be n - 1, as in a test for primes, or n + 1.
    let in_base = |base| [0.0, -1.0, 1.0].map(|shift| follows_digits(points, base, shift));
    if [2, 3, 10].map(in_base).as_flattened().contains(&true) {
        return Law::Class(Class::Logarithmic);
    }
    if points.iter().all(|&(_, y)| y < SMALLEST_PEAK) && points.len() == FEWEST_POINTS {
        return Law::Unclear;
    }
    if let Some(law) = exponential(points) {
        return law;
    }
    let positive = &points[points.partition_point(|&(x, _)| x <= 0.0)..];
    // Base cases and lower terms weigh most at the start, so the later points get a second chance.
    let later = &positive[positive.len() / 3..];
    let class = slower_class(positive)
        .or_else(|| slower_class(later).filter(|_| later.len() > FEWEST_POINTS));
    class.map_or(Law::Unclear, Law::Class)
}

/// Repeated squaring takes some steps for each binary digit of its exponent, and more for each 1.
/// Such counts zigzag too much for any curve, but the digits give them exactly.
fn follows_digits(points: &[(f64, f64)], base: u64, shift: f64) -> bool {
    let digits = |x: f64| {
        let rest = |&n: &u64| (n >= base).then_some(n / base);
        std::iter::successors(Some((x + shift) as u64), rest).map(|n| (n % base) as f64)
    };
    let (length, sum) = (|x| digits(x).count() as f64, |x| digits(x).sum());
    // A base case may lie off the law.
    let points = &points[points.partition_point(|&(x, _)| x + shift < 1.0)..];
    let is_exact = |terms: &[Term]| {
        let found = fit(points, terms);
        points.len() > terms.len() + 2 && found.error < 1e-9 && found.leading > 0.5
    };
    matches!(points, [first, .., last] if length(last.0) >= length(first.0) + 2.0)
        && (is_exact(&[&length]) || is_exact(&[&sum, &length]))
}

fn exponential(points: &[(f64, f64)]) -> Option<Law> {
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
    from_increments.or_else(|| steady_rate(points))
}

/// The law, if the slope of the logarithm stays the same over the later points.
fn steady_rate(points: &[(f64, f64)]) -> Option<Law> {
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
    let is_steady = (late / early).ln().abs() <= allowed_drift && tail.iter().all(on_line);
    // A factor of xᵏ adds k times the rate of x itself, which would pass for a larger base.
    let rate_of_x = |from: (f64, f64), to: (f64, f64)| rate((from.0, from.0), (to.0, to.0));
    let factor = ((early - late) / (rate_of_x(first, middle) - rate_of_x(middle, last))).round();
    let has_factor =
        first.0 > 0.0 && factor >= 1.0 && factor * rate_of_x(middle, last) < late / 2.0;
    let own_rate = if has_factor {
        late - factor * rate_of_x(middle, last)
    } else {
        late
    };
    is_steady.then_some(Law::Exponential {
        base: own_rate.exp(),
        has_factor,
    })
}

fn slower_class(points: &[(f64, f64)]) -> Option<Class> {
    let (first, last) = (*points.first()?, *points.last()?);
    if points.len() < FEWEST_POINTS || last.0 < NARROWEST_RANGE * first.0 || last.1 <= first.1 {
        return None;
    }
    let (exponent, power) = best_power(points);
    if is_logarithmic(points, exponent, power) {
        return Some(Class::Logarithmic);
    }
    // On top of a large constant, the errors must be small beside the rise, and not just the count.
    let tolerance = TOLERANCE * (1.0 - first.1 / last.1) + rounding(points).min(TOLERANCE);
    let by_exponent = POWERS
        .into_iter()
        .find(|&(_, own)| (exponent - own).abs() <= EXPONENT_SLACK);
    let by_exponent = by_exponent
        .filter(|_| power.error <= tolerance)
        .map(|(class, _)| class);
    with_lower_terms(points, exponent, power)
        .filter(|(_, fit)| fit.error <= tolerance)
        .map(|(class, _)| class)
        .or(by_exponent)
        .filter(|&class| class != Class::Linearithmic || !has_squared_logarithm(points))
}

/// Whether x log² x explains the counts better than x log x.
fn has_squared_logarithm(points: &[(f64, f64)]) -> bool {
    let (x, x_log_x) = (&|x: f64| x, &|x: f64| x * x.ln());
    let plain = fit(points, &[x, x_log_x]);
    let squared = fit(points, &[x, &|x| x * x.ln().powi(2)]);
    // To imitate the square, x log(x/k) needs a large k. A sort has one of at most 4.
    let k = (-fit(points, &[x_log_x, x]).leading / plain.leading).exp();
    squared.error < if k > 8.0 { 1.2 } else { 0.5 } * plain.error
}

/// Lower terms pull the best exponent below a class's own. Such a class is taken only if those terms
/// explain the counts clearly better than that exponent does.
fn with_lower_terms(points: &[(f64, f64)], exponent: f64, power: Fit) -> Option<(Class, Fit)> {
    let (x, x_log_x) = (&|x: f64| x, &|x: f64| x * x.ln());
    let (square, cube) = (&|x: f64| x * x, &|x: f64| x * x * x);
    // Near 1, the answer would otherwise be "linear", so that is the rival to beat.
    let is_near_linear = (1.0..=1.0 + EXPONENT_SLACK).contains(&exponent);
    let power = if is_near_linear {
        fit(points, &[x])
    } else {
        power
    };
    // Counts can hardly tell n log n from the power nearest to it, and programs make it likelier.
    let x_log_x_share = if is_near_linear { 0.2 } else { 1.5 };
    // The exponents that a class can explain, its terms, and how much of the power's error may be left.
    let models: [(Class, Range<f64>, &[Term], f64); 4] = [
        (Class::Linear, 0.7..1.0, &[&f64::ln, x], 0.5),
        (
            Class::Linearithmic,
            1.02..1.55,
            &[x, x_log_x],
            x_log_x_share,
        ),
        (Class::Quadratic, 1.02..2.0, &[x, square], 0.2),
        (
            Class::Cubic,
            2.0 + EXPONENT_SLACK..3.0,
            &[x, square, cube],
            0.05,
        ),
    ];
    let possible = models.into_iter().filter(|(_, exponents, terms, _)| {
        exponents.contains(&exponent) && points.len() > terms.len() + 1
    });
    let fitted = possible.map(|(class, _, terms, share)| (class, fit(points, terms), share));
    let (class, best, share) = fitted.min_by(|a, b| a.1.error.total_cmp(&b.1.error))?;
    // To beat a power that errs by no more than rounding is luck.
    let is_luck = share < 1.0 && power.error <= rounding(points);
    (best.leading > 0.0 && best.error <= share * power.error && !is_luck).then_some((class, best))
}

/// The relative error that comes from counts being whole numbers.
fn rounding(points: &[(f64, f64)]) -> f64 {
    let squares: f64 = points
        .iter()
        .map(|&(_, y)| (0.3 / y.max(1.0)).powi(2))
        .sum();
    (squares / points.len() as f64).sqrt()
}

/// A count that halves its input climbs in stairs, so it may lie off the curve by most of one.
fn is_logarithmic(points: &[(f64, f64)], exponent: f64, power: Fit) -> bool {
    let curve = fit(points, &[&f64::log2]);
    let mean = points.iter().map(|&(_, y)| y).sum::<f64>() / points.len() as f64;
    let doublings = (points[points.len() - 1].0 / points[0].0).log2();
    let off_in_stairs = curve.error * mean / curve.leading;
    let is_beaten = power.error < 0.25 * curve.error && curve.error > 2.0 * rounding(points);
    let is_squared = fit(points, &[&|x| x.ln().powi(2)]).error < 0.5 * curve.error;
    curve.leading > 0.0
        && exponent.abs() <= 0.2
        && !(is_beaten || is_squared)
        && off_in_stairs <= (0.1 * doublings).min(1.0)
}
