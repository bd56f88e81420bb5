//! The window's part of `rastrum check`. Pictures go through the presenter, and a second OpenGL context reads them, as
//! the panels' context would.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::presenter::{Presented, Presenter};
use crate::scene::View;
use crate::tools::check::judge::judge;
use crate::tools::check::run::{CheckRun, SIZE};
use crate::tools::check::{Check, Finding, scenes};
use crate::tools::run::marks::Marks;
use crate::tools::run::outcome::{Image, Outcome, Report};
use crate::{Color, Difference, Gpu, Picture, Result, Target};

pub const ALL: &[Check] = &[
    Check {
        name: "window: marks, through a shared texture",
        run: marks,
    },
    Check {
        name: "window: the heat map, through a shared texture",
        run: heat_map,
    },
];

fn as_the_panels_see_it(
    gpu: &Gpu,
    presenter: &Presenter,
    presented: &Presented,
    expected: Picture,
) -> Result<Finding> {
    presenter.finish()?;
    let Presented::Shared(pooled) = presented else {
        unreachable!("a presenter with a GPU shares its pictures");
    };
    if let Some(found) = pooled.shared.read_in_another_context(gpu)? {
        return Ok(judge(expected, found));
    }
    Ok(match judge(expected, pooled.read()?) {
        Finding::Right(found) => Finding::Right(format!(
            "{found}, read back, since this driver shares no textures"
        )),
        wrong => wrong,
    })
}

fn marks(gpu: &Gpu) -> Result<Finding> {
    let CheckRun { model, camera, .. } = CheckRun::of(scenes::ribbon()?);
    let bounds = model.scene.bounds();
    let mut marks = Marks::new(View::new(&camera, bounds, SIZE)?);
    marks.add_box(bounds, |corner| corner, Color::MAGENTA);
    let target = Target::new(gpu, SIZE, 1)?;
    target.begin(Color::WHITE);
    let outcome = Outcome {
        report: Report::default(),
        image: Some(Image::Texture(&target)),
        marks: vec![marks],
        exports: None,
    };
    let mut presenter = Presenter::new(Some(gpu));
    let presented = presenter.outcome(&outcome)?;
    as_the_panels_see_it(gpu, &presenter, &presented, outcome.picture()?)
}

fn heat_map(gpu: &Gpu) -> Result<Finding> {
    let mut pictures = [Vec::new(), Vec::new()];
    for y in 0..SIZE.y {
        for x in 0..SIZE.x {
            let place = UVec2::new(x, y).as_vec2() / SIZE.as_vec2();
            pictures[0].push(Color::from_vec3(Vec3::splat(place.x)).0);
            pictures[1].push(Color::from_vec3(Vec3::splat(place.max_element())).0);
        }
    }
    let [a, b] = pictures.map(|pixels| Arc::new(Picture::from_pixels(SIZE, pixels)));
    let mut presenter = Presenter::new(Some(gpu));
    let sides = [&presenter.reference(&a)?, &presenter.reference(&b)?];
    let presented = presenter.heat_map(sides, 0)?;
    as_the_panels_see_it(
        gpu,
        &presenter,
        &presented,
        Difference::heat_map(&a, &b, 0)?,
    )
}
