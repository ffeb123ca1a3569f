//! Columns of numbers, and what is made of them. Each panics on a missing column, on no numbers and on a NaN, any of
//! which could otherwise pass for a good result.

use psiwave::Snapshot;

#[track_caller]
pub fn checked(what: &str, values: Option<Vec<f64>>) -> Vec<f64> {
    let Some(values) = values else { panic!("there is no {what}") };
    assert!(!values.is_empty(), "{what} has no numbers");
    assert!(!values.iter().any(|value| value.is_nan()), "{what} has a NaN");
    values
}

#[track_caller]
pub fn column(snapshot: &Snapshot, name: &str) -> Vec<f64> {
    checked(name, snapshot.column(name))
}

#[track_caller]
fn selection(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    checked("the selection", Some(values.into_iter().collect()))
}

#[track_caller]
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    selection(values).into_iter().fold(f64::NEG_INFINITY, f64::max)
}

#[track_caller]
pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    selection(values).into_iter().fold(f64::INFINITY, f64::min)
}

#[track_caller]
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values = selection(values);
    values.iter().sum::<f64>() / values.len() as f64
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;
    use crate::lab::{Engine, Lab};

    #[track_caller]
    fn fails<T>(cause: &str, work: impl FnOnce() -> T) {
        let payload = catch_unwind(AssertUnwindSafe(work)).err().expect("it gave a result");
        let message = payload.downcast_ref::<String>().unwrap();
        assert!(message.contains(cause), "{message}");
    }

    #[test]
    fn no_numbers_or_a_nan_give_no_result() {
        for (reduce, expected) in [(largest as fn(Vec<f64>) -> f64, -1.0), (least, -5.0), (mean, -3.0)] {
            assert_eq!(reduce(vec![-1.0, -5.0]), expected);
            fails("no numbers", || reduce(Vec::new()));
            fails("NaN", || reduce(vec![1.0, f64::NAN]));
            fails("NaN", || reduce(vec![-f64::NAN, 1.0]));
        }
    }

    #[test]
    fn a_run_gives_nothing_for_a_column_or_a_time_that_it_lacks() {
        let mut run = Lab::new(Engine::Cpu, true, false).run("sod n=40 t_end=0.1").unwrap();
        assert!(run.at("kinetic", 0.1) > 0.0 && run.rate_from("kinetic", 0.05) > 0.0);
        fails("there is no renamed", || run.values("renamed"));
        fails("there is no renamed", || run.drift("renamed"));
        fails("there is no renamed", || run.reference("renamed"));
        fails("the run ends at", || run.at("kinetic", 0.2));
        fails("too few samples", || run.mean_from("kinetic", 0.2));
        fails("too few samples", || run.rate_from("kinetic", 0.2));
        fails("not above zero", || run.rate_from("kinetic", 0.0));
    }
}
