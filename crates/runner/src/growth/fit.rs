//! Least squares, with each error taken relative to its count so that small counts matter too.

pub(super) type Term<'a> = &'a dyn Fn(f64) -> f64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    /// The root mean square of the relative errors.
    pub error: f64,
    /// The coefficient of the last term.
    pub leading: f64,
}

/// The best constant plus multiples of `terms`, by Gram-Schmidt.
pub(super) fn fit(points: &[(f64, f64)], terms: &[Term]) -> Fit {
    let column =
        |term: Term| -> Vec<f64> { points.iter().map(|&(x, y)| term(x) / y.max(1.0)).collect() };
    let mut residue: Vec<f64> = points.iter().map(|&(_, y)| y / y.max(1.0)).collect();
    let mut done: Vec<Vec<f64>> = Vec::new();
    let mut leading = 0.0;
    for mut next in std::iter::once(column(&|_| 1.0)).chain(terms.iter().map(|term| column(term))) {
        for earlier in &done {
            project_out(&mut next, earlier);
        }
        leading = project_out(&mut residue, &next);
        done.push(next);
    }
    Fit {
        error: (dot(&residue, &residue) / points.len() as f64).sqrt(),
        leading,
    }
}

/// The exponent with which `a·xᵖ + b` fits best, and that fit. An exponent of 0 is the logarithm.
pub(super) fn best_power(points: &[(f64, f64)]) -> (f64, Fit) {
    let with = |p: f64| {
        (
            p,
            fit(
                points,
                &[&|x: f64| {
                    if p.abs() < 1e-9 {
                        x.ln()
                    } else {
                        x.powf(p) / p
                    }
                }],
            ),
        )
    };
    let mut best = with(2.0);
    for (step, reach) in [(0.1, 40), (0.01, 10), (0.001, 10)] {
        let around = best.0;
        let tried = (-reach..=reach).map(|index| with(around + f64::from(index) * step));
        best = tried.fold(best, |best, next| {
            if next.1.error < best.1.error {
                next
            } else {
                best
            }
        });
    }
    best
}

/// Takes from `vector` its part along `direction`, and returns that multiple.
fn project_out(vector: &mut [f64], direction: &[f64]) -> f64 {
    let multiple = dot(vector, direction) / dot(direction, direction).max(f64::MIN_POSITIVE);
    vector
        .iter_mut()
        .zip(direction)
        .for_each(|(item, along)| *item -= multiple * along);
    multiple
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
