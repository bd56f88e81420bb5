//! Fills a mesh with voxels, and draws them cut open: `cargo run --example voxelize [FILE]`.

use std::sync::Arc;

use rastrum::glam::uvec2;
use rastrum::voxel::{self, Fill, Settings, ViewSettings, Viewer};
use rastrum::{Camera, Color, Gpu, Result, Scene, Target, Up};

fn main() -> Result<()> {
    let file = std::env::args().nth(1);
    let scene = Scene::load(file.as_deref().unwrap_or("sample:knot.obj"))?;
    let mut settings = Settings::default();
    settings.grid = 64;
    settings.fill = Fill::Solid;
    let grid = Arc::new(voxel::voxelize(&scene, &settings)?);
    grid.save("voxelize.vox", &scene, Up::Y)?;

    // Only the picture needs OpenGL.
    let gpu = Gpu::headless()?;
    let target = Target::new(&gpu, uvec2(800, 600), 4)?;
    let camera = Camera::framing(scene.bounds(), target.size()).orbited(30.0);
    let mut look = ViewSettings::default();
    look.cut = Some(0.6);
    Viewer::new(&gpu, &scene)?.draw(&grid, &look, &camera, Color::WHITE, &target)?;
    target.read()?.save("voxelize.png")?;
    println!(
        "wrote voxelize.vox and voxelize.png, with {} cells",
        grid.filled()
    );
    Ok(())
}
