//! What the command line does, done by a program through the public API alone.

use rastrum::glam::{UVec2, uvec2};
use rastrum::{Camera, Error, Gpu, Progress, Scene, tessellate, voxel};

const SIZE: UVec2 = uvec2(96, 64);

fn sample(name: &str) -> (Scene, Camera) {
    let scene = Scene::load(format!("sample:{name}")).unwrap();
    let camera = Camera::framing(scene.bounds(), SIZE);
    (scene, camera)
}

#[test]
fn slow_work_can_be_cancelled() {
    let (scene, camera) = sample("pawn.obj");
    let gpu = Gpu::headless().unwrap();
    let progress = Progress::default();
    progress.cancel();

    let settings = voxel::Settings::default();
    let on_cpu = voxel::voxelize_with_progress(&scene, &settings, &progress);
    assert_eq!(on_cpu, Err(Error::Cancelled));
    let on_gpu =
        voxel::GpuVoxelizer::new(&gpu).voxelize_with_progress(&scene, &settings, &progress);
    assert_eq!(on_gpu, Err(Error::Cancelled));

    let mut tessellator = tessellate::Tessellator::new(&gpu, &scene).unwrap();
    let captured = tessellator.capture_with_progress(&Default::default(), &camera, SIZE, &progress);
    assert_eq!(captured.err(), Some(Error::Cancelled));
}
