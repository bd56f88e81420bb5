//! However a clean mesh is spoiled, every technique gives what it gave before.

use proptest::prelude::*;
use proptest::sample::subsequence;
use rastrum::glam::DVec3;
use rastrum::voxel::{self, Fill};
use rastrum::{Bounds, Gpu, Mesh, Repair};

use crate::measures::*;
use crate::properties::{between, check, point};
use crate::shapes::*;

/// In the order in which they are done.
#[derive(Clone, Copy, Debug)]
enum Harm {
    TJunctions,
    Flip,
    Double,
    Jitter,
    MoveFar,
}

const HARMS: [Harm; 5] = [
    Harm::TJunctions,
    Harm::Flip,
    Harm::Double,
    Harm::Jitter,
    Harm::MoveFar,
];

/// The triangles, or their corners, take these in turn.
#[derive(Clone, Debug)]
struct Dice {
    is_chosen: bool,
    share: f64,
    shift: DVec3,
}

fn dice() -> impl Strategy<Value = Vec<Dice>> {
    let one = (prop::bool::weighted(0.3), between(0.2, 0.8), point(1.0));
    let one = one.prop_map(|(is_chosen, share, shift)| Dice {
        is_chosen,
        share,
        shift,
    });
    prop::collection::vec(one, 1..100)
}

fn spoil(soup: &Soup, harm: Harm, dice: &[Dice], size: f64) -> Soup {
    let mut spoiled = Vec::new();
    let mut shifts = dice.iter().cycle().map(|dice| 1e-6 * size * dice.shift);
    for (&corners, dice) in soup.iter().zip(dice.iter().cycle()) {
        match harm {
            Harm::TJunctions if dice.is_chosen => {
                spoiled.extend(with_t_junction(corners, dice.share));
            }
            Harm::Flip if dice.share > 0.6 => spoiled.extend(flipped(&[corners])),
            Harm::TJunctions | Harm::Flip => spoiled.push(corners),
            Harm::Double => spoiled.extend(two_sided(&[corners])),
            Harm::Jitter => spoiled.push(corners.map(|corner| corner + shifts.next().unwrap())),
            Harm::MoveFar => spoiled.push(corners.map(|corner| corner + FAR)),
        }
    }
    spoiled
}

const FAR: DVec3 = DVec3::splat(5e6);

fn assert_survives(gpu: &Gpu, name: &str, clean: &Soup, cases: u32) {
    let bounds = mesh(clean).bounds();
    let size = bounds.size().max_element();
    // Both get one grid, askew to the mesh, so that no flat face lies on its cells' centres.
    let fill = |soup: &Soup, shift: DVec3| {
        let mut settings = fill_settings(Fill::Inside, 64);
        settings.bounds = Some(Bounds {
            low: bounds.low + shift - 0.013 * size,
            high: bounds.high + shift + 0.029 * size,
        });
        voxel::voxelize(&scene(soup), &settings).unwrap().filled() as f64
    };
    let ink_of = |soup: &Soup| {
        let scene = scene(soup);
        ink(&lines(gpu, &scene, &from_a_corner(&scene), Repair::On))
    };
    let clean_fill = fill(clean, DVec3::ZERO);
    let clean_ink = ink_of(clean);
    let clean_areas = areas_of_cuts(&scene(clean));
    assert!(clean_fill > 1000.0 && clean_ink > 100.0, "{name}");

    let each_alone = HARMS.map(|harm| Just(vec![harm]).boxed());
    for harms in each_alone
        .into_iter()
        .chain([subsequence(&HARMS, 2..=5).boxed()])
    {
        check(cases, (harms, dice()), |(harms, dice)| {
            let mut soup = clean.clone();
            for &harm in &harms {
                soup = spoil(&soup, harm, &dice, size);
            }
            let is_far = matches!(harms.last(), Some(Harm::MoveFar));
            let fill_share = fill(&soup, if is_far { FAR } else { DVec3::ZERO }) / clean_fill;
            let ink_share = ink_of(&soup) / clean_ink;
            assert!(
                (fill_share - 1.0).abs() <= 0.002,
                "{name}: fill {fill_share}"
            );
            assert!((ink_share - 1.0).abs() <= 0.02, "{name}: ink {ink_share}");
            for (area, clean) in areas_of_cuts(&scene(&soup)).into_iter().zip(clean_areas) {
                assert!(
                    (area / clean - 1.0).abs() <= 0.001,
                    "{name}: area {area}, not {clean}"
                );
            }
            assert!(
                is_closed(&tessellated(gpu, &scene(&soup), 2)),
                "{name}: open"
            );
        });
    }
}

#[test]
fn our_own_shapes_survive() {
    let gpu = Gpu::headless().unwrap();
    let pawn = soup_of(&Mesh::load("sample:pawn.obj").unwrap());
    for (name, soup) in [
        ("ball", ball()),
        ("washer", washer().concat()),
        ("plate", rounded_plate()),
        ("pawn", pawn),
    ] {
        assert_survives(&gpu, name, &soup, 4);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_models_survive() {
    let gpu = Gpu::headless().unwrap();
    for name in ["spot.obj", "fandisk.obj"].into_iter().chain(REAL_PARTS) {
        assert_survives(&gpu, name, &shared(name), 4);
    }
}
