//! Draws a mesh's lines as a picture and as SVG: `cargo run --example outline [FILE]`.

use std::error::Error;

use rastrum::glam::uvec2;
use rastrum::outline::{Outliner, Settings, Shading};
use rastrum::{Camera, Color, Gpu, Scene, Target};

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::env::args().nth(1);
    let scene = Scene::load(file.as_deref().unwrap_or("sample:nozzle.obj"))?;
    let size = uvec2(800, 600);
    let camera = Camera::framing(scene.bounds(), size).orbited(30.0);
    let mut settings = Settings::default();
    settings.shading = Shading::Toon;
    settings.hidden = true;

    let gpu = Gpu::headless()?;
    let target = Target::new(&gpu, size, 4)?;
    let mut outliner = Outliner::new(&scene)?;
    let stats = outliner.draw(&gpu, &settings, &camera, Color::WHITE, &target)?;
    target.read()?.save("outline.png")?;

    let svg = outliner.svg(&settings, &camera, size, None)?;
    std::fs::write("outline.svg", svg)?;
    println!(
        "wrote outline.png and outline.svg, from {} edges",
        stats.edges
    );
    Ok(())
}
