//! Curves a coarse mesh and keeps the result: `cargo run --example tessellate [FILE]`.

use rastrum::glam::uvec2;
use rastrum::tessellate::{Settings, Tessellator};
use rastrum::{Camera, Color, Gpu, Result, Scene, Target};

fn main() -> Result<()> {
    let file = std::env::args().nth(1);
    let scene = Scene::load(file.as_deref().unwrap_or("sample:pawn.obj"))?;
    let size = uvec2(800, 600);
    let camera = Camera::framing(scene.bounds(), size);
    let mut settings = Settings::default();
    settings.level = Some(4);

    let gpu = Gpu::headless()?;
    let target = Target::new(&gpu, size, 4)?;
    let mut tessellator = Tessellator::new(&gpu, &scene)?;
    tessellator.draw(&settings, &camera, Color::WHITE, &target)?;
    target.read()?.save("tessellate.png")?;

    let mesh = tessellator.capture(&settings, &camera, size)?;
    mesh.save("tessellate.ply")?;
    let triangles = mesh.triangles().len();
    println!("wrote tessellate.png and tessellate.ply, with {triangles} triangles");
    Ok(())
}
