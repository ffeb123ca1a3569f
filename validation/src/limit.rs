//! A limit, as the files of tolerances write it.

use anyhow::{Context, Result, bail};

/// A number, or a product such as `1.25 × 0.076`.
fn bound(text: &str) -> Result<f64> {
    text.split(" × ").map(|factor| factor.parse::<f64>().with_context(|| format!("`{factor}` is no number"))).product()
}

fn meets_one(value: f64, condition: &str) -> Result<bool> {
    if let Some((low, high)) = condition.split_once(" to ") {
        return Ok((bound(low)?..=bound(high)?).contains(&value));
    }
    if let Some((middle, reach)) = condition.split_once(" ± ") {
        let middle = bound(middle)?;
        let reach = match reach.strip_suffix('%') {
            Some(percent) => bound(percent)? / 100.0 * middle.abs(),
            None => bound(reach)?,
        };
        return Ok((value - middle).abs() <= reach);
    }
    Ok(match condition.split_once(' ') {
        Some(("≤", most)) => value <= bound(most)?,
        Some(("<", ceiling)) => value < bound(ceiling)?,
        Some(("≥", least)) => value >= bound(least)?,
        Some((">", floor)) => value > bound(floor)?,
        Some(("=", exact)) => value == bound(exact)?,
        None if condition == "none" => true,
        _ => bail!("`{condition}` is no limit"),
    })
}

/// A number that is not finite meets no limit: a gain is infinite where something has been wiped out.
pub fn meets(value: f64, limit: &str) -> Result<bool> {
    limit.split(" and ").try_fold(value.is_finite(), |so_far, condition| Ok(meets_one(value, condition)? && so_far))
}

/// Whether a value is more than a tenth worse than the `usual` one, where the limit says which way is worse.
pub fn is_worse(value: f64, usual: f64, limit: &str) -> bool {
    (limit.starts_with(['≤', '<']) && value > 1.1 * usual) || (limit.starts_with(['≥', '>']) && value < 0.9 * usual)
}

#[test]
fn each_kind_of_limit_can_be_met_and_missed() {
    for (limit, good, bad) in [
        ("≤ 1e-3", &[1e-3, -1.0][..], &[1.1e-3][..]),
        ("< 2 × 3", &[5.9], &[6.0]),
        ("≥ 2", &[2.0], &[1.9]),
        ("> 1", &[1.1], &[1.0]),
        ("= 6", &[6.0], &[5.0, 7.0]),
        ("-0.12 to -0.06", &[-0.12, -0.06], &[-0.13, 0.09]),
        ("-2 ± 10%", &[-1.81, -2.19], &[-1.79, -2.21, 2.0]),
        ("0 ± 0.5", &[-0.5, 0.5], &[-0.6, 0.6]),
        ("> 1 and ≤ 2", &[2.0], &[1.0, 2.1]),
        ("none", &[0.0], &[]),
    ] {
        assert!(good.iter().all(|value| meets(*value, limit).unwrap()), "{limit}");
        let mut bad = bad.iter().chain(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY]);
        assert!(bad.all(|value| !meets(*value, limit).unwrap()), "{limit}");
    }
    for misprint in ["", "3", "<= 3", "≤ three", "1 to", "≥ 2 and about 3"] {
        assert!(meets(1.0, misprint).is_err(), "{misprint}");
    }
}
