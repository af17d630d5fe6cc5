//! Medians and ratios with confidence intervals.
//!
//! Times are skewed and have outliers, so nothing here assumes a distribution. The interval of a
//! median lies between two of the sorted samples, and which two follows from the binomial law.

const WANTED_CONFIDENCE: f64 = 0.95;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
    /// The chance that such an interval holds the true median. It is 0 for one sample.
    pub confidence: f64,
}

impl Estimate {
    pub fn exact(value: f64) -> Estimate {
        Estimate {
            value,
            low: value,
            high: value,
            confidence: 1.0,
        }
    }

    /// Of ratios, which are not negative. The interval holds every mean that theirs allow.
    pub fn geometric_mean(ratios: impl Iterator<Item = Estimate>) -> Option<Estimate> {
        let ratios: Vec<Estimate> = ratios.collect();
        let mean = |part: fn(&Estimate) -> f64| {
            let logarithms = ratios.iter().map(|ratio| part(ratio).ln());
            (logarithms.sum::<f64>() / ratios.len() as f64).exp()
        };
        Some(Estimate {
            confidence: ratios.iter().map(|it| it.confidence).reduce(f64::min)?,
            value: mean(|it| it.value),
            low: mean(|it| it.low),
            high: mean(|it| it.high),
        })
    }

    /// With the narrowest interval of at least 95%. Fewer than six samples give their range.
    pub fn median(samples: &[f64]) -> Option<Estimate> {
        let mut sorted = samples.to_vec();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len().checked_sub(1)?;
        let (trimmed, confidence) = trim(sorted.len());
        Some(Estimate {
            value: sorted[last / 2].midpoint(sorted[sorted.len() / 2]),
            low: sorted[trimmed],
            high: sorted[last - trimmed],
            confidence,
        })
    }

    /// The interval holds every ratio that the two intervals allow, so it errs on the wide side.
    pub fn over(&self, baseline: &Estimate) -> Option<Estimate> {
        (baseline.low > 0.0).then(|| Estimate {
            value: self.value / baseline.value,
            low: self.low / baseline.high,
            high: self.high / baseline.low,
            confidence: self.confidence.min(baseline.confidence),
        })
    }

    pub fn is_confident(&self) -> bool {
        self.confidence >= WANTED_CONFIDENCE
    }

    /// For a ratio: whether the samples fail to tell it from 1. Too few of them always do.
    pub fn is_within_noise(&self) -> bool {
        !self.is_confident() || (self.low..=self.high).contains(&1.0)
    }
}

/// How many of `size` samples to drop from each end, and the confidence that is left.
fn trim(size: usize) -> (usize, f64) {
    // In logarithms, since one half to the power of a thousand samples is too small for a float.
    let mut log_chance = -(size as f64) * std::f64::consts::LN_2;
    let mut one_tail = log_chance.exp();
    let mut trimmed = 0;
    loop {
        log_chance += ((size - trimmed) as f64 / (trimmed + 1) as f64).ln();
        if 1.0 - 2.0 * (one_tail + log_chance.exp()) < WANTED_CONFIDENCE {
            return (trimmed, if size == 1 { 0.0 } else { 1.0 - 2.0 * one_tail });
        }
        one_tail += log_chance.exp();
        trimmed += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_ranks(size: u32) -> Estimate {
        Estimate::median(&(1..=size).rev().map(f64::from).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn intervals_are_those_of_the_sign_test() {
        for (size, low, high) in [
            (6, 1., 6.),
            (9, 2., 8.),
            (10, 2., 9.),
            (20, 6., 15.),
            (100, 40., 61.),
            (2000, 956., 1045.),
        ] {
            let estimate = of_ranks(size);
            assert_eq!((estimate.low, estimate.high), (low, high), "{size}");
            assert_eq!(estimate.value, f64::from(size + 1) / 2.0);
            assert!(estimate.is_confident());
        }
        assert!((of_ranks(10).confidence - (1.0 - 22.0 / 1024.0)).abs() < 1e-12);
    }

    #[test]
    fn a_geometric_mean_takes_its_interval_from_those_of_the_ratios() {
        let noisy = Estimate {
            value: 8.0,
            low: 2.0,
            high: 32.0,
            confidence: 0.96,
        };
        let mean = Estimate::geometric_mean([noisy, Estimate::exact(0.5)].into_iter()).unwrap();
        for (found, expected) in [(mean.value, 2.0), (mean.low, 1.0), (mean.high, 4.0)] {
            assert!((found - expected).abs() < 1e-12, "{mean:?}");
        }
        assert_eq!(mean.confidence, 0.96);
        assert_eq!(Estimate::geometric_mean([].into_iter()), None);
    }

    #[test]
    fn few_samples_claim_little() {
        assert_eq!(Estimate::median(&[]), None);
        assert!((of_ranks(3).confidence - 0.75).abs() < 1e-12);
        assert!(!of_ranks(5).is_confident());
        for size in 1..=6 {
            let [slow, fast] = [9.0, 1.0].map(|it| Estimate::median(&vec![it; size]).unwrap());
            assert_eq!(slow.over(&fast).unwrap().is_within_noise(), size < 6);
        }
    }

    #[test]
    fn ratios_cover_the_truth_and_tell_a_real_difference() {
        let mut state = 1_u64;
        let mut samples = |scale: f64| {
            let skewed = std::iter::repeat_with(|| {
                state = state
                    .wrapping_mul(6364136223846793005)
                    .wrapping_add(1442695040888963407);
                scale * (1.0 - 0.2 * (((state >> 11) + 1) as f64 / (1_u64 << 53) as f64).ln())
            });
            Estimate::median(&skewed.take(10).collect::<Vec<_>>()).unwrap()
        };
        let (mut covered, mut told, mut false_alarms) = (0, 0, 0);
        for _ in 0..1000 {
            let ratio = samples(2.0).over(&samples(1.0)).unwrap();
            covered += usize::from((ratio.low..=ratio.high).contains(&2.0));
            told += usize::from(!ratio.is_within_noise());
            false_alarms +=
                usize::from(!samples(1.0).over(&samples(1.0)).unwrap().is_within_noise());
        }
        assert!(
            covered >= 950 && told >= 950 && false_alarms <= 50,
            "{covered} {told} {false_alarms}"
        );
    }
}
