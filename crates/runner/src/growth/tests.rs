//! Sequences whose law is known.

use super::*;

type Sequence = fn(f64) -> f64;

const DOUBLING: &[i64] = &[16, 32, 64, 128, 256, 512, 1024];
const TENFOLD: &[i64] = &[10, 100, 1000, 10_000];
const EVEN: &[i64] = &[100, 200, 300, 400, 500, 600, 700, 800];
const RAGGED: &[i64] = &[10, 20, 50, 100, 200, 500, 1000];

fn law(xs: &[i64], sequence: Sequence) -> Law {
    Law::of(
        xs.iter()
            .map(|&x| (x, sequence(x as f64).round() as u64))
            .collect(),
    )
}

fn fib_calls(n: f64) -> f64 {
    (0..n as u32)
        .fold((1.0, 1.0), |(a, b), _| (b, a + b + 1.0))
        .0
}

fn merge_sort(n: f64) -> f64 {
    n * n.log2().ceil() - n.log2().ceil().exp2() + 1.0
}

#[test]
fn polynomials_are_exact() {
    let laws: [(Sequence, &str); 7] = [
        (|_| 0.0, "y = 0"),
        (|_| 7.0, "y = 7"),
        (|n| 3.0 * n - 2.0, "y = 3n - 2"),
        (|n| 2000.0 - n, "y = -n + 2000"),
        (|n| (n + 1.0) * (n + 1.0), "y = n² + 2n + 1"),
        (|n| n * (3.0 * n - 1.0) / 2.0, "y = 3n²/2 - n/2"),
        (|n| n.powi(4), "y = n⁴"),
    ];
    for (sequence, formula) in laws {
        for xs in [DOUBLING, EVEN, RAGGED] {
            assert_eq!(law(xs, sequence).formula("y", "n"), formula);
        }
    }
    assert_eq!(law(EVEN, |n| n.powi(4)).name(), "degree 4");
    assert_eq!(
        law(&[9, -3, 0, 5], |n| 2.0 * n + 6.0).formula("y", "size"),
        "y = 2·size + 6"
    );
}

#[test]
fn a_base_case_may_lie_off_the_polynomial() {
    let found = law(&[0, 1, 2, 3, 4, 5], |n| (2.0 * n - 1.0).max(0.0));
    assert_eq!(found.formula("y", "n"), "y = 2n - 1 for n ≥ 1");
}

#[test]
fn few_points_give_no_guess() {
    assert_eq!(law(&[1, 2, 3], |n| n), Law::TooFewPoints);
    // Four Fibonacci numbers lie on a parabola.
    assert_eq!(Law::of(vec![(3, 2), (4, 3), (5, 5), (6, 8)]), Law::Unclear);
    assert_eq!(
        law(&[100, 101, 102, 103, 104], merge_sort).class(),
        Some(Class::Linear)
    );
    assert_eq!(
        law(&[100, 110, 120, 130, 140], |n| n * n.ln()),
        Law::Unclear
    );
    // Nor is a polynomial exact with one point to spare.
    assert_eq!(law(TENFOLD, |n| n * n), Law::Class(Class::Quadratic));
}

#[test]
fn exponentials_have_their_base() {
    let laws: [(&[i64], Sequence, f64); 8] = [
        (&[5, 10, 15, 20], fib_calls, 1.618),
        (&[10, 11, 12, 13, 14, 15], fib_calls, 1.618),
        (
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
            fib_calls,
            1.618,
        ),
        (&[1, 2, 3, 4], |n| n.exp2() - 1.0, 2.0),
        (&[2, 4, 6, 8, 10], |n| n.exp2() + 1000.0, 2.0),
        (&[2, 4, 8, 16, 32], |n| 5.0 * n.exp2() + n, 2.0),
        (&[4, 6, 8, 10, 12], |n| 3_f64.powf(n) + n * n, 3.0),
        (EVEN, |n| 100.0 * 1.01_f64.powf(n), 1.01),
    ];
    for (xs, sequence, expected) in laws {
        let found = law(xs, sequence);
        assert!(
            matches!(found, Law::Exponential { base, has_factor: false } if (base - expected).abs() < 0.01),
            "{xs:?}: {found:?}"
        );
    }
    assert_eq!(
        law(&[5, 10, 15, 20], fib_calls).formula("y", "n"),
        "base 1.62"
    );
    for xs in [&[5, 10, 15, 20][..], &[4, 6, 8, 10, 12, 14]] {
        assert_eq!(
            law(xs, |n| n * fib_calls(n)).formula("y", "n"),
            "base about 1.6, times a polynomial"
        );
        assert_eq!(
            law(xs, |n| n * n.exp2()).formula("y", "n"),
            "base about 2.0, times a polynomial"
        );
    }
}

#[test]
fn classes_are_told_apart() {
    let laws: [(Sequence, Class); 14] = [
        (|n| n.log2().floor() + 1.0, Class::Logarithmic),
        (|n| 7.0 * n.log2().ceil() + 40.0, Class::Logarithmic),
        (|n| 3.0 * n + n.log2().floor(), Class::Linear),
        (|n| (2.0 * n / 3.0).floor() + 5.0, Class::Linear),
        (|n| 10.0 * n + n % 7.0, Class::Linear),
        (|n| n * n.log2(), Class::Linearithmic),
        (|n| 3.0 * n * n.log2() + 10.0 * n + 4.0, Class::Linearithmic),
        (merge_sort, Class::Linearithmic),
        (|n| n * n.log2() + 20.0 * n, Class::Linearithmic),
        (|n| (n * n / 7.0).floor() + 3.0, Class::Quadratic),
        (|n| n * n + 50.0 * n + n % 7.0, Class::Quadratic),
        (|n| n * n + n * n.log2(), Class::Quadratic),
        (|n| (n.powi(3) / 7.0).floor(), Class::Cubic),
        (|n| n.powi(3) + 20.0 * n * n + n % 7.0, Class::Cubic),
    ];
    let dense: Vec<i64> = (1..=500).collect();
    let mut wrong = Vec::new();
    for (index, (sequence, class)) in laws.into_iter().enumerate() {
        for xs in [DOUBLING, TENFOLD, EVEN, RAGGED, &dense] {
            // Stairs can hide the class of a short range, but must never give another.
            let may_be_unclear =
                class == Class::Logarithmic && xs == EVEN || class == Class::Cubic && xs == TENFOLD;
            let found = law(xs, sequence);
            if found.class() != Some(class) && !(may_be_unclear && found == Law::Unclear) {
                wrong.push(format!(
                    "law {index} from {} to {:?}: {found:?}",
                    xs[0],
                    xs.last()
                ));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn counts_that_follow_the_digits_are_logarithmic() {
    // The calls of SICP's `fast-expt`.
    fn squaring(n: f64) -> f64 {
        match n % 2.0 {
            _ if n == 0.0 => 1.0,
            0.0 => 1.0 + squaring(n / 2.0),
            _ => 1.0 + squaring(n - 1.0),
        }
    }
    let tens: Vec<i64> = (10..=100).step_by(10).collect();
    let dense: Vec<i64> = (1..=20).collect();
    for xs in [&tens, &dense, EVEN, RAGGED, DOUBLING, &[2, 4, 8, 16]] {
        for sequence in [squaring, |n| 3.0 * squaring(n - 1.0) + 2.0] {
            assert_eq!(law(xs, sequence), Law::Class(Class::Logarithmic), "{xs:?}");
        }
        assert_eq!(law(xs, |n| n.sqrt().floor()), Law::Unclear, "{xs:?}");
    }
    let decimal_digits = law(TENFOLD, |n| n.to_string().len() as f64);
    assert_eq!(decimal_digits, Law::Class(Class::Logarithmic));
}

#[test]
fn what_has_no_class_is_unclear() {
    let laws: [Sequence; 12] = [
        |n| n.log2().powi(2),
        |n| n * n.log2().powi(2),
        |n| n * n.log2() * (n.log2() + 3.0),
        |n| n * n.log2().powi(2) + 5.0 * n,
        |n| 10.0 * n.sqrt(),
        |n| n.powf(1.5),
        |n| n.powf(1.585),
        |n| n.powf(2.5),
        |n| n * n * n.log2(),
        |n| n.powi(4) / 7.0 + n.log2(),
        |n| 100.0 + (n * n * 7919.0) % 61.0,
        |n| 100_000.0 / n,
    ];
    let mut wrong = Vec::new();
    for (index, sequence) in laws.into_iter().enumerate() {
        for xs in [DOUBLING, TENFOLD, EVEN, RAGGED] {
            let found = law(xs, sequence);
            if found != Law::Unclear {
                wrong.push(format!("law {index} on {xs:?}: {found:?}"));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
    let factorial: Sequence = |n| (1..=n as u32).map(f64::from).product();
    assert_eq!(law(&[3, 4, 5, 6, 7, 8], factorial), Law::Unclear);
    assert_eq!(law(&[4, 8, 12, 16, 20], factorial), Law::Unclear);
}
