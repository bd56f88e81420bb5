//! Property tests. proptest makes the inputs and, when one fails, shrinks it to a small one that
//! still does (after Claessen and Hughes, "QuickCheck", 2000). Every run tries the same inputs.

use std::cell::RefCell;

use glam::DVec3;
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

/// A large input may never finish shrinking, so it is reported as it is after this long.
const SHRINK_MILLISECONDS: u32 = 30_000;

/// Real numbers are made from integers up to this, which shrink in far fewer steps than floats.
const STEPS: i32 = 1 << 30;

/// Calls `property`, which fails by panicking, with `cases` of the `inputs`.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, inputs: S, property: impl FnMut(S::Value)) {
    check_with_seed(0, cases, inputs, property);
}

/// As [`check`], for a test that wants other inputs each time round a loop.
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
    // proptest takes no `FnMut`, but tests keep count of what their inputs have covered.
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

/// Shrinks towards `low`.
pub fn between(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (0..STEPS).prop_map(move |step| low + (high - low) * f64::from(step) / f64::from(STEPS))
}

/// A point of the cube that reaches `reach` from the origin along each axis. Shrinks towards the origin.
pub fn point(reach: f64) -> impl Strategy<Value = DVec3> {
    uniform3(-STEPS..STEPS)
        .prop_map(move |steps| DVec3::from(steps.map(f64::from)) * reach / f64::from(STEPS))
}

/// From one item to about `most`. They are made in bundles, so that shrinking can drop many at once.
pub fn many<S: Strategy>(item: S, most: usize) -> impl Strategy<Value = Vec<S::Value>> {
    let side = most.isqrt();
    let bundle = vec(item, 1..2 * side);
    vec(bundle, 1..=side).prop_map(|bundles| bundles.into_iter().flatten().collect())
}
