//! The traces that the inspectors show.

use super::*;

#[test]
fn the_row_inspector_sees_the_edges_and_where_bisection_cut() {
    let wall = |left: f64, right: f64| {
        [
            dvec3(8.0, -9.0, left),
            dvec3(100.0, 0.5, right),
            dvec3(8.0, 11.0, left),
        ]
    };
    let scene = soup(&[wall(1.0, -3.0), wall(0.0, 0.0)]).into();
    for &form in Form::ALL {
        let settings = Settings {
            algorithm: Algorithm::Interval,
            form,
            ..ID
        };
        let mut renderer = Renderer::new(&scene).unwrap();
        let trace = renderer
            .trace_row(&settings, &parallel(64.0, 0.5, 0.5), uvec2(128, 1), 0)
            .unwrap();
        let columns: Vec<i32> = trace.edges().iter().map(|edge| edge.column).collect();
        assert_eq!(columns, [8, 8, 100, 100]);
        assert!(
            trace.bisections.contains(&31) && trace.bisections.len() <= 6,
            "{trace:?}"
        );
    }
}
