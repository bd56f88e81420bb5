//! Property tests. proptest makes the inputs and, when one fails, shrinks it to a small one that
//! still does (after Claessen and Hughes, "QuickCheck", 2000). Every run tries the same inputs.

use std::cell::RefCell;

use glam::DVec3;
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

/// The time limit for shrinking. A large input may never finish, and is then reported as far as it has shrunk.
const SHRINK_MILLISECONDS: u32 = 30_000;

/// The range of the integers that real numbers are generated from. Integers shrink in far fewer steps than floats.
const STEPS: i32 = 1 << 30;

/// Calls `property` on `cases` values drawn from `inputs`. The property fails by panicking.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, inputs: S, property: impl FnMut(S::Value)) {
    check_with_seed(0, cases, inputs, property);
}

/// Like [`check`] with a chosen seed, for a test that needs different inputs in each iteration of a loop.
#[track_caller]
pub fn check_with_seed<S: Strategy>(
    seed: u64,
    cases: u32,
    inputs: S,
    property: impl FnMut(S::Value),
) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 1_000_000,
        max_shrink_time: SHRINK_MILLISECONDS,
        ..Config::default()
    };
    // proptest accepts no `FnMut`, but tests need one to count the cases that their inputs have covered.
    let property = RefCell::new(property);
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        property.borrow_mut()(input);
        Ok(())
    });
    match outcome {
        Ok(()) => {}
        Err(TestError::Fail(cause, input)) => panic!("{cause}\nsmallest failing input: {input:?}"),
        Err(TestError::Abort(cause)) => panic!("{cause}"),
    }
}

/// Generates a number from `low` up to `high`, which shrinks towards `low`.
pub fn between(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (0..STEPS).prop_map(move |step| low + (high - low) * f64::from(step) / f64::from(STEPS))
}

/// Generates a point with each coordinate from `-reach` up to `reach`, which shrinks towards the origin.
pub fn point(reach: f64) -> impl Strategy<Value = DVec3> {
    uniform3(-STEPS..STEPS)
        .prop_map(move |steps| DVec3::from(steps.map(f64::from)) * reach / f64::from(STEPS))
}

/// Generates a list of one to about `most` items. They are generated in bundles, so that shrinking can drop many at
/// once.
pub fn many<S: Strategy>(item: S, most: usize) -> impl Strategy<Value = Vec<S::Value>> {
    let side = most.isqrt();
    let bundle = vec(item, 1..2 * side);
    vec(bundle, 1..=side).prop_map(|bundles| bundles.into_iter().flatten().collect())
}
