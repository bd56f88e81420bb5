//! Every public item of the first release, commit d3d8c39.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use rastrum::glam::{DAffine3, DVec3, UVec3, Vec3, dvec3, uvec2};
use rastrum::{
    Bounds, Camera, Color, Difference, Error, Gpu, Mesh, Picture, Projection, Result, Scene,
    Target, Up, outline, raster, tessellate, voxel,
};

use crate::{SIZE, scene_and_camera, tetrahedron};

#[test]
fn types_keep_their_traits() {
    implements!([Bounds, Camera, Color, Difference, Projection]: Copy + Debug + PartialEq);
    implements!([Bounds, Mesh, Picture, Scene]: Clone + Debug + Default);
    implements!([Color, Error, Picture]: Clone + Eq);
    implements!([Color, Difference, Error]: Display);
    implements!([Color]: FromStr<Err = Error>);
    implements!([Error]: std::error::Error);
    implements!([Gpu]: Clone);
    implements!([voxel::Grid]: Clone + Debug + PartialEq);
    implements!([raster::Culled]: Copy + Debug + Default + Eq);
    implements!([outline::Stats, raster::Stats, tessellate::Stats]: Copy + Debug + Default);
    implements!(
        [outline::Settings, raster::Settings, tessellate::Settings, voxel::Settings]:
        Copy + Debug + Default + PartialEq
    );
    implements!(
        [
            Bounds, Camera, Color, Difference, Error, Mesh, Picture, Projection, Scene,
            outline::Settings, outline::Stats, tessellate::Settings, tessellate::Stats,
            raster::Culled, raster::Frame, raster::Renderer, raster::Settings, raster::Stats,
            voxel::Grid, voxel::Settings
        ]: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
    );
}

#[test]
fn enums_keep_their_variants() {
    variants!(Up: Y, Z);
    variants!(outline::Method: Edges, CandidateQuads, Depth, Normal, None);
    variants!(outline::Shading: Smooth, Flat, Toon, None);
    variants!(outline::Lighting: Studio, Report);
    variants!(outline::WidthUnit: Pixels, Model);
    variants!(outline::HiddenStyle: Dashed, Faint);
    variants!(outline::Matching: Fast, Pairwise);
    variants!(tessellate::Surface: Flat, Normalized, Angles, Polar, Pn, Phong);
    variants!(tessellate::Spacing: Equal, Fractional);
    variants!(tessellate::Coloring: Material, Level, Distance, Area);
    variants!(tessellate::Look: Mended, Report);
    variants!(voxel::Method: Exact, SingleAxis, DominantAxis, Conservative);
    variants!(voxel::Fill: Surface, Solid, Inside);
    variants!(voxel::Axis: X, Y, Z);
    variants!(voxel::Anchor: Centre, Corner);
    variants!(raster::Algorithm: Octree, Hzb, Scanline, Interval, ZBuffer);
    variants!(raster::Cull: None, Back);
    variants!(raster::Shading: Flat, Smooth, Id, Depth, Normal, Overdraw);
}

#[test]
fn errors() {
    let missing: Result<Scene> = Scene::load("absent.obj");
    let Err(Error::File {
        path, line, cause, ..
    }) = missing
    else {
        panic!("a missing file is an error that names it");
    };
    let (path, line, cause): (PathBuf, Option<usize>, String) = (path, line, cause);
    assert_eq!((path, line), ("absent.obj".into(), None));
    assert!(cause.starts_with("cannot read it"));

    for make in [Error::Invalid, Error::Gpu, Error::Shader] {
        assert_eq!(make(String::from("why")).to_string(), "why");
    }
    let with_another_error: Result<(), u8> = Err(7);
    assert_eq!(with_another_error.err(), Some(7));
    assert_eq!(Error::Cancelled.to_string(), "cancelled");
}

#[test]
fn colours_pictures_and_differences() {
    const RED: Color = Color::rgb(255, 0, 0);
    let Color(channels) = RED;
    assert_eq!(channels, [255u8, 0, 0, 255]);
    assert_eq!("red".parse(), Ok(Color([255, 0, 0, 255])));
    assert_eq!(
        [Color::TRANSPARENT.0, Color::BLACK.0, Color::WHITE.0],
        [[0; 4], [0, 0, 0, 255], [255; 4]]
    );

    let black = Picture::new(uvec2(2, 1), Color::BLACK).unwrap();
    let mut marked = black.clone();
    let pixels: &mut [[u8; 4]] = marked.pixels_mut();
    pixels[0] = RED.0;
    let folder = tempfile::tempdir().unwrap();
    let saved: Result<()> = marked.save(folder.path().join("a.png"));
    saved.unwrap();
    let loaded: Picture = Picture::load(folder.path().join("a.png")).unwrap();
    let pixels: &[[u8; 4]] = loaded.pixels();
    assert_eq!(pixels, [RED.0, Color::BLACK.0]);
    assert_eq!(loaded.size(), uvec2(2, 1));

    let difference: Difference = Difference::between(&black, &loaded, 0u8).unwrap();
    assert_eq!(difference.differing_pixels, 1u64);
    assert_eq!(difference.max_error, 255u8);
    assert_eq!(difference.psnr_db.map(f64::round), Some(8.0));
    assert_eq!([difference.agreement, difference.overlap], [0.0f64; 2]);
}

#[test]
fn meshes_and_scenes() {
    let mesh = tetrahedron();
    let positions: &[Vec3] = mesh.positions();
    let triangles: &[[u32; 3]] = mesh.triangles();
    assert_eq!((positions[1], triangles[3]), (Vec3::X, [1, 2, 3]));
    let folder = tempfile::tempdir().unwrap();
    let saved: Result<()> = mesh.save(folder.path().join("a.ply"));
    saved.unwrap();

    let mut scene: Scene = Scene::load(folder.path().join("a.ply")).unwrap();
    let moved = DAffine3::from_translation(DVec3::X);
    let added: Result<()> = scene.add(&Arc::new(mesh), moved, Some(Color::WHITE));
    added.unwrap();
    let Bounds { low, high } = scene.bounds();
    assert_eq!((low, high), (DVec3::ZERO, dvec3(2.0, 1.0, 1.0)));
    assert_eq!(Bounds { low, high }.centre(), dvec3(1.0, 0.5, 0.5));
    assert_eq!(Bounds { low, high }.size(), high);
    assert_eq!(scene.triangle_count(), 8u32);
    assert_eq!(scene.warnings(), Vec::<String>::new());
}

#[test]
fn cameras() {
    let mut camera = Camera::new(DVec3::Z, DVec3::ZERO);
    assert_eq!((camera.eye, camera.target), (DVec3::Z, DVec3::ZERO));
    assert_eq!(camera.up, Up::Y);
    assert_eq!(camera.projection, Projection::Perspective(45.0f64));
    assert_eq!((camera.clip, camera.turn), (None::<[f64; 2]>, 0.0f64));
    camera.projection = Projection::Parallel(1.0f64);
    assert!(camera.orbited(90.0f64).eye.abs_diff_eq(DVec3::X, 1e-12));

    let (_, framing) = scene_and_camera();
    assert_eq!(framing.target, DVec3::splat(0.5));
    assert!(framing.eye.abs_diff_eq(dvec3(0.5, 0.5, 2.898_815), 1e-5));
}

#[test]
fn contexts_and_targets() {
    let gpu: Gpu = Gpu::headless().unwrap();
    let name: String = gpu.renderer();
    let is_software: bool = gpu.is_software();
    assert!(!name.is_empty());
    assert!(is_software || !name.contains("llvmpipe"));
    let folder = tempfile::tempdir().unwrap();
    let () = gpu.use_shader_folder(folder.path());
    let () = gpu.use_shader_folder(String::from("absent"));
    let target: Target = Target::new(&gpu, SIZE, 4u32).unwrap();
    let picture: Picture = target.read().unwrap();
    assert_eq!([target.size(), picture.size()], [SIZE; 2]);
    assert_eq!(gpu.finish(), Ok(()));
}

#[test]
fn outline_settings() {
    let settings = outline::Settings::default();
    assert_eq!(settings.method, outline::Method::Edges);
    assert_eq!(settings.width, None::<f32>);
    assert_eq!(settings.width_unit, outline::WidthUnit::Pixels);
    assert_eq!(settings.color, None::<Color>);
    assert!(settings.silhouettes && settings.boundaries && settings.junctions);
    assert!(settings.creases && settings.material_borders && !settings.hidden);
    assert_eq!(settings.hidden_style, outline::HiddenStyle::Dashed);
    assert_eq!(
        [settings.crease, settings.depth_jump, settings.grazing],
        [40.0f32, 0.03, 18.0]
    );
    assert_eq!(settings.shading, outline::Shading::Smooth);
    assert_eq!(settings.lighting, outline::Lighting::Studio);
    assert_eq!(settings.matching, outline::Matching::Fast);

    let original = outline::Settings::original();
    assert_eq!(original.method, outline::Method::CandidateQuads);
    assert_eq!(original.color, Some(Color::rgb(255, 0, 255)));
    assert_eq!(original.lighting, outline::Lighting::Report);
}

#[test]
fn outlines() {
    let (scene, camera) = scene_and_camera();
    let settings = outline::Settings::default();
    let mut outliner: outline::Outliner = outline::Outliner::new(&scene).unwrap();
    let svg: String = outliner
        .svg(&settings, &camera, SIZE, Some(Color::WHITE))
        .unwrap();
    assert!(svg.contains("<path"));

    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let stats: outline::Stats = outliner
        .draw(&gpu, &settings, &camera, Color::WHITE, &target)
        .unwrap();
    assert!(target.read().unwrap().pixels().contains(&Color::BLACK.0));
    assert_eq!(
        [stats.edges, stats.boundary_edges, stats.triangles],
        [6usize, 0, 4]
    );
    assert!(stats.vertices >= 4usize && stats.edge_bytes > 0usize);
    assert!(stats.adjacency_ms > 0.0f64 && stats.frame_ms > 0.0f64);
}

#[test]
fn tessellation_settings() {
    let settings = tessellate::Settings::default();
    assert_eq!(settings.surface, None::<tessellate::Surface>);
    assert_eq!(settings.level, None::<u32>);
    assert_eq!(settings.edge_pixels, None::<f32>);
    assert!(!settings.by_depth && settings.wireframe && !settings.lowered);
    assert_eq!(settings.spacing, tessellate::Spacing::Equal);
    assert_eq!(settings.crease, 50.0f32);
    assert_eq!(settings.coloring, tessellate::Coloring::Material);
    assert_eq!(settings.look, tessellate::Look::Mended);

    let original = tessellate::Settings::original();
    assert_eq!(original.level, Some(5));
    assert_eq!(original.look, tessellate::Look::Report);
    assert!(original.by_depth && original.lowered);
}

#[test]
fn tessellation() {
    let (scene, camera) = scene_and_camera();
    let mut settings = tessellate::Settings::default();
    settings.level = Some(2);
    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let mut tessellator = tessellate::Tessellator::new(&gpu, &scene).unwrap();
    let stats: tessellate::Stats = tessellator
        .draw(&settings, &camera, Color::WHITE, &target)
        .unwrap();
    assert_eq!([stats.patches, stats.triangles], [4u64, 24]);
    assert!(stats.frame_ms > 0.0f64);

    let mut octants: tessellate::Tessellator = tessellate::Tessellator::octants(&gpu).unwrap();
    let mesh: Mesh = octants.capture(&settings, &camera, SIZE).unwrap();
    assert_eq!(mesh.triangles().len(), 12);
}

#[test]
fn voxel_settings() {
    let settings = voxel::Settings::default();
    assert_eq!(settings.grid, 128u32);
    assert_eq!(settings.voxel_size, None::<f64>);
    assert_eq!(settings.bounds, None::<Bounds>);
    assert_eq!(settings.anchor, voxel::Anchor::Centre);
    assert_eq!(settings.method, voxel::Method::Exact);
    assert_eq!(settings.fill, voxel::Fill::Surface);
    assert_eq!(settings.axis, voxel::Axis::Z);
    assert!(settings.discard);

    let original = voxel::Settings::original();
    assert_eq!(original.method, voxel::Method::Conservative);
    assert_eq!(original.anchor, voxel::Anchor::Corner);
}

#[test]
fn voxels() {
    let (scene, _) = scene_and_camera();
    let mut settings = voxel::Settings::default();
    settings.grid = 2;
    settings.fill = voxel::Fill::Inside;
    let grid: voxel::Grid = voxel::voxelize(&scene, &settings).unwrap();
    assert_eq!((grid.dims(), grid.origin()), (UVec3::splat(2), DVec3::ZERO));
    assert_eq!((grid.voxel_size(), grid.filled()), (0.5f64, 1u64));
    assert_eq!(grid.cells().collect::<Vec<UVec3>>(), [UVec3::ZERO]);
    assert_eq!(grid.centre(UVec3::ZERO), DVec3::splat(0.25));
    assert!(grid.contains(UVec3::ZERO) && !grid.contains(UVec3::X));

    let folder = tempfile::tempdir().unwrap();
    let saved: Result<()> = grid.save(folder.path().join("a.vox"), &scene, Up::Y);
    saved.unwrap();
    let mut on_gpu: voxel::GpuVoxelizer = voxel::GpuVoxelizer::new(&Gpu::headless().unwrap());
    assert_eq!(on_gpu.voxelize(&scene, &settings), Ok(grid));
}

#[test]
fn rendering() {
    let (scene, camera) = scene_and_camera();
    let settings = raster::Settings::default();
    assert_eq!(settings.algorithm, raster::Algorithm::Octree);
    assert_eq!(settings.cull, raster::Cull::None);
    assert_eq!(settings.shading, raster::Shading::Flat);

    let mut frame: raster::Frame = raster::Frame::new(SIZE, 1u32).unwrap();
    let mut renderer: raster::Renderer = raster::Renderer::new(&scene).unwrap();
    let stats: raster::Stats = renderer
        .draw(&settings, &camera, Color::WHITE, &mut frame)
        .unwrap();
    let picture: &Picture = frame.picture();
    let ids: Vec<u32> = frame.ids();
    let depths: Vec<f32> = frame.depths();
    assert_eq!([frame.size(), picture.size()], [SIZE; 2]);
    assert_eq!((ids[0], depths[0]), (u32::MAX, f32::INFINITY));
    assert_eq!(raster::Frame::NO_TRIANGLE, u32::MAX);
    assert!(ids.contains(&3));

    let culled: raster::Culled = stats.culled;
    let counts: [u64; 4] = [
        culled.outside,
        culled.back_facing,
        culled.between_pixels,
        culled.occluded,
    ];
    assert_eq!(culled.total(), counts.iter().sum::<u64>());
    assert_eq!(stats.frame_ms(), stats.visibility_ms + stats.shading_ms);
    assert!(stats.build_ms > 0.0f64);
}

/// `tests/run` also runs this without optimisation, as a user's `cargo run` does.
#[test]
fn smooth_shading_fits_a_threads_stack() {
    use rastrum::raster::{Frame, Renderer, Settings, Shading};

    let scene = rastrum::Scene::load("sample:knot.obj").unwrap();
    let mut frame = Frame::new(rastrum::glam::uvec2(64, 64), 1).unwrap();
    let camera = rastrum::Camera::framing(scene.bounds(), frame.size());
    let mut settings = Settings::default();
    settings.shading = Shading::Smooth;
    let background = rastrum::Color::WHITE;
    let mut renderer = Renderer::new(&scene).unwrap();
    renderer
        .draw(&settings, &camera, background, &mut frame)
        .unwrap();
    assert!(frame.picture().pixels().iter().any(|pixel| pixel[0] < 200));
}
