//! Tests of meshes whose layers, slivers or instances are many more than their cells.

use glam::DAffine3;

use super::*;
use crate::base::work;
use crate::mesh::shapes;
use crate::testing::awkward::{cone, moved, plates, tilt};
use crate::testing::placed;
use crate::voxel::surface::lattice;

#[test]
fn plates_that_need_several_bands_fill_exactly_the_cells_whose_centres_they_hold() {
    const COUNT: u32 = 301;
    let grid = voxelize(&soup(&plates(COUNT)).into(), &at(128, Fill::Inside)).unwrap();
    let mut filled_layers = 0;
    for y in 0..grid.dims().y {
        let height = grid.origin().y + (f64::from(y) + 0.5) * grid.voxel_size();
        let is_in_plate = (height * f64::from(COUNT)).fract() < 0.5;
        assert!(
            (0..128).all(|x| grid.contains(uvec3(x, y, 127 - x)) == is_in_plate),
            "layer {y}"
        );
        filled_layers += u32::from(is_in_plate);
    }
    assert!((50..80).contains(&filled_layers));
}

#[test]
fn a_slanted_sliver_costs_its_length_and_not_the_volume_of_its_box() {
    let rows_a_sliver = |grid: u32| {
        let slivers = 8 * grid;
        let scene = soup(&moved(&cone(slivers), tilt())).into();
        work::of(|| drop(voxelize(&scene, &at(grid, Fill::Surface)).unwrap())) / slivers as usize
    };
    // In cells, a sliver is then four times as long and just as wide, and its box is 64 times as large. Both
    // sizes are past that at which slivers are cut into pieces, which doubles their cost once.
    let [coarse, fine] = [256, 1024].map(rows_a_sliver);
    assert!(fine < 6 * coarse, "{coarse} rows, and then {fine}");
}

#[test]
fn instances_in_several_rounds_give_the_cells_of_one_of_each_place() {
    let knot = shapes::knot(20_000);
    let places = [0.0, 3.0, 7.0].map(|x| DAffine3::from_translation(DVec3::X * x) * tilt());
    let many: Vec<DAffine3> = places.iter().flat_map(|&place| [place; 20]).collect();
    let crowd = placed(knot.clone(), &many);
    let rounds = lattice::rounds(&crowd);
    assert!(rounds.len() > 1 && rounds.iter().all(|round| round.len() <= 54));
    let settings = at(48, Fill::Surface);
    assert_eq!(
        on_both(crowd, settings),
        voxelize(&placed(knot, &places), &settings).unwrap()
    );
}
