//! Tests of drawing sheets.

use super::*;
use crate::mesh::topology::points_of;
use crate::outline::Path;

fn sheet_of(scene: &Scene, paper: Paper, change: impl FnOnce(&mut Settings)) -> Drawing {
    let mut settings = Settings {
        sheet: Some(paper),
        ..Settings::default()
    };
    change(&mut settings);
    drawn_from(Viewpoint::Iso, scene, settings)
}

fn texts_of(sheet: &Drawing) -> Vec<&str> {
    sheet
        .labels
        .iter()
        .map(|label| label.text.as_str())
        .collect()
}

/// Asserts that no label lies on another or on a line, and that everything is within the frame.
fn assert_tidy(name: &str, mut sheet: Drawing) {
    let is_framed = |point: DVec2| {
        point.cmpge(DVec2::splat(9.999)).all() && point.cmple(sheet.size() - 9.999).all()
    };
    assert!(
        sheet
            .groups()
            .iter()
            .flat_map(Group::paths)
            .flat_map(Path::points)
            .copied()
            .all(is_framed),
        "{name}"
    );
    assert!(
        sheet
            .labels
            .iter()
            .flat_map(|label| label.corners())
            .all(is_framed),
        "{name}"
    );
    while let Some(label) = sheet.labels.pop() {
        assert!(sheet.has_room_for(&label), "{name}: {}", label.text);
    }
}

fn assert_tidy_in_every_layout(name: &str, scene: &Scene) {
    for (paper, section) in [
        (Paper::A4, None),
        (Paper::Letter, Some("x")),
        (Paper::A3, Some("z")),
    ] {
        let sheet = sheet_of(scene, paper, |settings| {
            settings.section = section.map(|text| text.parse().unwrap());
        });
        let letters = texts_of(&sheet)
            .into_iter()
            .filter(|&text| text == "A")
            .count();
        assert_eq!(letters, 2 * section.iter().count(), "{name}");
        assert_tidy(name, sheet);
    }
}

#[test]
fn a_plates_sheet_has_its_sizes_its_bores_and_the_largest_scale_that_fits() {
    let plate = input("plate.stl");
    let size = plate
        .bounds()
        .size()
        .to_array()
        .map(|side| side.to_string());
    let sheet = sheet_of(&plate, Paper::A4, |_| {});
    for text in ["plate.stl", "Ø8", "Ø3", &size[0], &size[1], &size[2]] {
        assert!(
            texts_of(&sheet).contains(&text),
            "{text} in {:?}",
            texts_of(&sheet)
        );
    }
    assert_eq!(group_in(&sheet, "centre-marks").len(), 4);
    assert!(
        sheet
            .groups()
            .iter()
            .any(|group| group.name().starts_with("hidden-"))
    );
    assert_eq!(sheet.size(), DVec2::new(297.0, 210.0));

    let cube: Scene = soup(&cuboid(DVec3::ZERO, DVec3::splat(30.0))).into();
    let scale_of = |paper, unit| {
        sheet_of(&cube, paper, |settings| settings.mm_per_unit = Some(unit))
            .scale
            .unwrap()
    };
    let scales = [
        (Paper::A4, 1.0),
        (Paper::A4, 1.2),
        (Paper::A2, 1.0),
        (Paper::A4, 1000.0),
        (Paper::A4, 0.01),
    ];
    assert_eq!(
        scales.map(|(paper, unit)| scale_of(paper, unit)),
        ["2:1", "1:1", "5:1", "1:500", "200:1"]
    );
}

#[test]
fn the_top_view_is_below_the_front_in_first_angle_and_above_it_in_third() {
    let plate = input("plate.stl");
    for (angle, is_below) in [(SheetAngle::First, true), (SheetAngle::Third, false)] {
        let sheet = sheet_of(&plate, Paper::A3, |settings| {
            settings.sheet_angle = Some(angle);
        });
        let [width, bore] = [&plate.bounds().size().x.to_string(), "Ø8"].map(|text| {
            sheet
                .labels
                .iter()
                .find(|label| label.text == text)
                .unwrap()
                .start
        });
        assert_eq!(bore.y > width.y, is_below);
    }
}

#[test]
fn a_boss_is_no_bore_and_a_hole_in_a_mesh_that_faces_inward_is_one() {
    let has_bore = |scene: &Scene| {
        texts_of(&sheet_of(scene, Paper::A4, |_| {}))
            .concat()
            .contains('Ø')
    };
    assert!(!has_bore(
        &soup(&crate::testing::awkward::cylinder(48)).into()
    ));
    let plate = &input("plate.stl").meshes[0];
    let inward: Vec<[DVec3; 3]> = plate
        .triangles
        .iter()
        .map(|&[a, b, c]| points_of(&plate.positions, [a, c, b]))
        .collect();
    assert!(has_bore(&soup(&inward).into()));
}

#[test]
fn no_label_lies_on_another_or_on_a_line() {
    for name in [
        "plate.stl",
        "bracket.stl",
        "two-bores.stl",
        "tapered-bar.stl",
        "filleted-boss.obj",
    ] {
        assert_tidy_in_every_layout(name, &input(name));
    }
    let needle = soup(&cuboid(DVec3::ZERO, dvec3(0.123, 1234.56, 0.5)));
    assert_tidy_in_every_layout("needle", &needle.into());
}

#[test]
#[ignore = "needs ../shared"]
fn no_label_lies_on_another_or_on_a_line_on_any_printed_part() {
    let files: Vec<_> = std::fs::read_dir(shared("models/printed"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(files.len() > 20);
    for path in files {
        assert_tidy_in_every_layout(&path.display().to_string(), &Scene::load(&path).unwrap());
    }
}
