//! Tessellates a mesh, and then voxelizes the result: `cargo run --example smooth_voxels [FILE]`.

use rastrum::glam::uvec2;
use rastrum::tessellate::{self, Tessellator};
use rastrum::voxel::{self, Fill};
use rastrum::{Camera, Gpu, Mesh, Result, Scene, Up};

fn main() -> Result<()> {
    let file = std::env::args().nth(1);
    let coarse = Scene::from(Mesh::load(file.as_deref().unwrap_or("sample:pawn.obj"))?);

    let mut curving = tessellate::Settings::default();
    curving.level = Some(6);
    // At a fixed level, the camera and the picture's size make no difference.
    let size = uvec2(800, 600);
    let camera = Camera::framing(coarse.bounds(), size);
    let mut tessellator = Tessellator::new(&Gpu::headless()?, &coarse)?;
    let smooth = Scene::from(tessellator.capture(&curving, &camera, size)?);

    let mut filling = voxel::Settings::default();
    filling.fill = Fill::Inside;
    for (name, scene) in [("coarse", &coarse), ("smooth", &smooth)] {
        let grid = voxel::voxelize(scene, &filling)?;
        grid.save(format!("{name}.vox"), scene, Up::Y)?;
        let volume = grid.filled() as f64 * grid.voxel_size().powi(3);
        println!("wrote {name}.vox: a volume of {volume:.4}");
    }
    Ok(())
}
