//! The paths of a drawing, and its files.

use super::*;

#[test]
fn a_cubes_svg_is_a_few_straight_paths_grouped_by_kind() {
    let svg = Outliner::new(&shapes::cube().into())
        .unwrap()
        .svg(
            &Settings {
                hidden: true,
                ..lines(1.0)
            },
            &corner_view(),
            SIZE,
            None,
        )
        .unwrap();
    let group = |name: &str| {
        svg.split(&format!("id=\"{name}\""))
            .nth(1)
            .unwrap()
            .split("</g>")
            .next()
            .unwrap()
    };
    assert_eq!(
        (
            group("silhouettes").matches("<path").count(),
            group("creases").matches("<path").count()
        ),
        (1, 2)
    );
    assert!(
        group("silhouettes").matches('L').count() == 6
            && group("hidden-creases").contains("stroke-dasharray")
            && !svg.contains("<rect")
    );
}
