//! What the second release, commit 8713b59, added to the first.

use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use rastrum::glam::{DAffine3, DVec3, UVec2, UVec3, Vec2, Vec3, dvec2, dvec3, uvec2};
use rastrum::{
    Bounds, Camera, CameraFile, CameraSettings, Color, Difference, Error, Extrinsics, Gpu, Info,
    Instance, Intrinsics, Material, Mesh, NamedCamera, Picture, Progress, Projection, Repair,
    Repairs, Result, Scene, Target, Up, Viewpoint, outline, raster, tessellate, voxel,
};

use crate::{SIZE, scene_and_camera, tetrahedron};

/// Checks that each name parses as the variant that `as usize` gives its place in the list.
macro_rules! names {
    ($kind:ty: $names:literal) => {{
        implements!([$kind]: FromStr<Err = Error>);
        for (number, name) in $names.split(' ').enumerate() {
            assert_eq!(name.parse::<$kind>().unwrap() as usize, number, "{name}");
        }
    }};
}

#[test]
fn types_keep_their_traits() {
    implements!([CameraSettings, Extrinsics, Intrinsics, Repairs]: Copy + Debug + PartialEq);
    implements!([CameraFile, Info, Instance, Material, NamedCamera]: Clone + Debug);
    implements!([CameraSettings, Material, Progress, Repairs]: Debug + Default);
    implements!([Info, NamedCamera]: PartialEq);
    implements!([Repairs]: Eq);
    implements!([raster::Renderer, voxel::DistanceField]: Clone);
    implements!([voxel::DistanceField]: Debug);
    implements!([voxel::Stats]: Copy + Debug + Default);
    implements!([voxel::DistanceSettings, voxel::ViewSettings]: Copy + Debug + Default + PartialEq);
    implements!(
        [
            CameraFile, CameraSettings, Extrinsics, Info, Instance, Intrinsics, Material, NamedCamera,
            Progress, Repairs, outline::LineArt,
            voxel::DistanceField, voxel::DistanceSettings, voxel::Stats, voxel::ViewSettings
        ]: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
    );
}

#[test]
fn enums_keep_their_variants() {
    variants!(Repair: On, Off);
    variants!(Viewpoint: Front, Back, Left, Right, Top, Bottom, Iso);
    variants!(raster::Form: Tuned, Original);
    variants!(voxel::Shape: Cubes, Spheres);
    variants!(voxel::Coloring: Material, Axis, Error);
}

#[test]
fn enums_parse_their_names() {
    names!(Repair: "on off");
    names!(Up: "y z");
    names!(Viewpoint: "front back left right top bottom ISO");
    names!(outline::Method: "edges candidate-quads depth normal none");
    names!(outline::Shading: "smooth flat toon none");
    names!(outline::Lighting: "studio report");
    names!(outline::WidthUnit: "pixels model");
    names!(outline::HiddenStyle: "dashed faint");
    names!(outline::Matching: "fast pairwise");
    names!(tessellate::Surface: "flat normalized angles polar pn phong");
    names!(tessellate::Spacing: "equal fractional");
    names!(tessellate::Coloring: "material level distance area");
    names!(tessellate::Look: "mended report");
    names!(voxel::Method: "exact single-axis dominant-axis conservative");
    names!(voxel::Fill: "surface solid inside");
    names!(voxel::Axis: "x y z");
    names!(voxel::Anchor: "centre corner");
    names!(voxel::Shape: "cubes spheres");
    names!(voxel::Coloring: "material axis error");
    names!(raster::Algorithm: "octree hzb scanline interval zbuffer");
    names!(raster::Form: "tuned original");
    names!(raster::Cull: "none back");
    names!(raster::Shading: "flat smooth id depth normal overdraw");
}

#[test]
fn progress_cancels_loading() {
    let progress = Progress::default();
    assert_eq!(progress.current(), None::<(&'static str, f32)>);
    let mesh: Mesh = Mesh::load_with_progress("sample:pawn.obj", &progress).unwrap();
    assert_eq!(mesh.triangles().len(), 176);
    let () = progress.cancel();
    let scene: Result<Scene> = Scene::load_with_progress("sample:pawn.obj", &progress);
    assert_eq!(scene.err(), Some(Error::Cancelled));
}

#[test]
fn heat_maps() {
    let black = Picture::new(uvec2(2, 1), Color::BLACK).unwrap();
    let mut marked = black.clone();
    marked.pixels_mut()[0] = Color::WHITE.0;
    let map: Picture = Difference::heat_map(&black, &marked, 0u8).unwrap();
    assert_ne!(map.pixels()[0], map.pixels()[1]);
}

#[test]
fn a_meshs_attributes() {
    let far = dvec3(4_500_000.25, 0.0, 0.0);
    let corners = [far, far + DVec3::X, far + DVec3::Y];
    let mut mesh: Mesh = Mesh::from_exact_positions(&corners, vec![[0u32, 1, 2]]).unwrap();
    assert_eq!(mesh.exact_positions(), Vec::from(corners));
    let bounds: Bounds = mesh.bounds();
    assert_eq!(bounds.low, far);

    let mut material = Material::default();
    assert_eq!(material.texture, None::<Arc<Picture>>);
    assert_eq!(material.normal_map, None::<Arc<Picture>>);
    material.color = Some(Vec3::X);
    let results: [Result<()>; 4] = [
        mesh.set_normals(vec![Vec3::Z; 3]),
        mesh.set_texture_coordinates(vec![Vec2::ONE; 3]),
        mesh.set_colors(vec![Vec3::Y; 3]),
        mesh.set_materials(vec![material], &[Some(0u32)]),
    ];
    assert!(results.iter().all(Result::is_ok));
    let vectors: [&[Vec3]; 2] = [mesh.normals(), mesh.colors()];
    assert_eq!(vectors, [[Vec3::Z; 3], [Vec3::Y; 3]]);
    let coordinates: &[Vec2] = mesh.texture_coordinates();
    assert_eq!(coordinates, [Vec2::ONE; 3]);
    let materials: &[Material] = mesh.materials();
    assert_eq!(materials[0].color, Some(Vec3::X));
    assert_eq!(mesh.triangle_materials(), vec![Some(0u32)]);
}

#[test]
fn a_loaded_mesh_has_its_used_vertices_in_the_order_of_first_use() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    std::fs::write(&path, "v 9 9 9\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 4 2 3\n").unwrap();
    let mesh: Mesh = Mesh::load(path).unwrap();
    assert_eq!(mesh.positions(), [Vec3::Z, Vec3::X, Vec3::Y]);
    assert_eq!(mesh.triangles(), [[0, 1, 2]]);
    let name: &str = mesh.name();
    assert_eq!(name, "a.obj");
    assert_eq!(mesh.warnings(), Vec::<String>::new());
}

#[test]
fn a_scenes_contents() {
    let mut scene = Scene::load("sample:piercing.txt").unwrap();
    let meshes: &[Arc<Mesh>] = scene.meshes();
    let instances: &[Instance] = scene.instances();
    assert_eq!([meshes.len(), instances.len()], [1, 3]);
    let second = &instances[1];
    assert_eq!((second.mesh, second.first_triangle), (0usize, 176u32));
    assert_eq!(second.color, Some(Vec3::new(0.3, 0.75, 0.78)));
    assert_ne!(second.world_from_mesh, DAffine3::IDENTITY);
    let camera: Option<Camera> = scene.camera();
    assert_eq!(camera.unwrap().eye, dvec3(1.1, 1.4, 3.1));
    assert_eq!(scene.background(), None::<Color>);
    let sources: &[PathBuf] = scene.sources();
    assert_eq!(sources.len(), 2);
    assert_eq!(scene.object_names().collect::<Vec<&str>>(), ["pawn.obj"; 3]);
    assert_eq!(scene.objects_of(&[176u32, u32::MAX]), vec![1u32, u32::MAX]);

    let picture = Picture::new(SIZE, Color::WHITE).unwrap();
    assert_eq!(scene.set_texture(Some(Arc::new(picture))), Ok(()));
    assert_eq!(scene.set_normal_map(None::<Arc<Picture>>), Ok(()));
}

#[test]
fn a_scenes_figures_and_repairs() {
    let mut triangles = tetrahedron().triangles().to_vec();
    triangles[0].swap(1, 2);
    let scene = Scene::from(Mesh::new(tetrahedron().positions().to_vec(), triangles).unwrap());
    let info: Info = scene.info();
    assert_eq!(info, scene.info_with(Repair::Off));
    let format: &'static str = info.format;
    assert_eq!((format, info.bounds), ("scene", scene.bounds()));
    assert_eq!(
        [info.meshes, info.instances, info.vertices, info.triangles],
        [1usize, 1, 4, 4]
    );
    let faults = [
        info.boundary_edges,
        info.non_manifold_edges,
        info.degenerate_triangles,
    ];
    assert_eq!((faults, info.is_closed()), ([0usize; 3], true));
    assert_eq!([info.materials, info.textures], [0usize; 2]);
    assert!(!(info.has_normals || info.has_texture_coordinates || info.has_vertex_colors));
    assert!((info.area - 2.366_025f64).abs() < 1e-6);

    let repairs: Repairs = scene.repairs();
    let counts: [usize; 7] = [
        repairs.joined_vertices,
        repairs.t_junctions,
        repairs.slivers,
        repairs.repeated_faces,
        repairs.two_sided_faces,
        repairs.flipped_faces,
        repairs.inverted_parts,
    ];
    assert_eq!(counts, [0, 0, 0, 0, 0, 1, 0]);
}

#[test]
fn framing() {
    let (scene, camera) = scene_and_camera();
    assert_eq!(camera.roll, 0.0f64);
    assert_eq!(scene.visible_side(Up::Y), DVec3::Z);
    let framed: Camera = scene.framed(camera, SIZE);
    assert_eq!(framed.target, DVec3::splat(0.5));
    let from_behind: Camera = scene.framed_from(Viewpoint::Back, camera, SIZE);
    assert!(from_behind.eye.z < 0.0);

    let mut settings = CameraSettings::default();
    assert_eq!(settings.viewpoint, None::<Viewpoint>);
    assert_eq!([settings.eye, settings.target], [None::<DVec3>; 2]);
    assert_eq!([settings.fov, settings.ortho], [None::<f64>; 2]);
    assert_eq!(settings.intrinsics, None::<Intrinsics>);
    assert_eq!(settings.extrinsics, None::<Extrinsics>);
    assert_eq!([settings.roll, settings.turn], [0.0f64; 2]);
    assert_eq!((settings.clip, settings.up), (None::<[f64; 2]>, Up::Y));
    settings.viewpoint = Some(Viewpoint::Back);
    assert_eq!(settings.camera(&scene, SIZE), from_behind);
}

#[test]
fn calibrated_cameras() {
    let intrinsics: Intrinsics = Intrinsics::new(dvec2(10.0, 10.0), dvec2(3.0, 4.0)).unwrap();
    assert_eq!(intrinsics.focal(), dvec2(10.0, 10.0));
    assert_eq!(intrinsics.centre(), dvec2(3.0, 4.0));
    assert_eq!(intrinsics.rows()[0], [10.0f64, 0.0, 3.0]);
    let rows: [[f64; 4]; 4] = [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 5.0],
        [0.0, 0.0, 0.0, 1.0],
    ];
    let extrinsics: Extrinsics = Extrinsics::from_rows(&rows[..3]).unwrap();
    assert_eq!(extrinsics.rows(), rows);

    let mut camera = Camera::new(DVec3::NEG_Z * 5.0, DVec3::ZERO);
    camera.projection = Projection::Calibrated(intrinsics, SIZE);
    assert_eq!(camera.intrinsics(SIZE), intrinsics);
    assert_eq!(camera.extrinsics().rows()[2], rows[2]);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("cameras.txt"), "1 PINHOLE 8 6 10 10 3 4").unwrap();
    std::fs::write(folder.path().join("images.txt"), "1 1 0 0 0 0 0 5 1 a.jpg").unwrap();
    let file: CameraFile = CameraFile::load(folder.path(), None::<UVec2>).unwrap();
    let sources: Vec<PathBuf> = file.sources;
    assert_eq!((file.warnings, sources.len()), (Vec::<String>::new(), 2));
    let cameras: Vec<NamedCamera> = file.cameras;
    assert_eq!(cameras[0].name, String::from("a"));
    assert_eq!(cameras[0].size, uvec2(8, 6));
    assert_eq!(cameras[0].intrinsics, intrinsics);
    assert_eq!(cameras[0].extrinsics, extrinsics);
}

#[test]
fn outline_settings() {
    let settings = outline::Settings::default();
    assert!(settings.intersections && settings.clean_scans && !settings.suggestive);
    assert!(settings.show_texture && settings.show_normal_map);
    assert_eq!(settings.suggestive_threshold, 0.5f32);
    assert_eq!([settings.mm_per_unit, settings.tolerance], [None::<f64>; 2]);
    assert_eq!(settings.search_threads, None::<u32>);
    assert_eq!(settings.repair, Repair::On);

    let original = outline::Settings::original();
    assert!(!original.intersections && !original.clean_scans);
    assert_eq!(original.repair, Repair::Off);
}

#[test]
fn line_art() {
    let (scene, camera) = scene_and_camera();
    let settings = outline::Settings::default();
    let mut line_art: outline::LineArt = outline::LineArt::new(&scene).unwrap();
    let stats: outline::Stats = line_art.prepare(&settings, &Progress::default()).unwrap();
    assert!(stats.analysis_ms > 0.0f64 && !stats.has_too_many_intersections);
    let svg: String = line_art.svg(&settings, &camera, SIZE, None).unwrap();
    let dxf: String = line_art.dxf(&settings, &camera, SIZE).unwrap();
    assert!(svg.contains("<path") && dxf.contains("ENTITIES"));

    let mut outliner = outline::Outliner::new(&scene).unwrap();
    let stats: outline::Stats = outliner.prepare(&settings, &Progress::default()).unwrap();
    assert_eq!(stats.edges, 6);
    assert_eq!(outliner.dxf(&settings, &camera, SIZE), Ok(dxf));
}

/// The command line refused these values, but the library took them.
#[test]
fn values_beyond_the_flags_ranges_are_still_taken() {
    let (scene, camera) = scene_and_camera();
    let mut lines = outline::Settings::default();
    lines.suggestive_threshold = 5000.0;
    lines.depth_jump = 0.0;
    lines.grazing = 120.0;
    let mut line_art = outline::LineArt::new(&scene).unwrap();
    assert!(line_art.svg(&lines, &camera, SIZE, None).is_ok());

    let mut levels = tessellate::Settings::default();
    levels.by_depth = true;
    levels.far_level = 100;
    let mut tessellator = tessellate::Tessellator::new(&Gpu::headless().unwrap(), &scene).unwrap();
    assert!(tessellator.capture(&levels, &camera, SIZE).is_ok());

    let mut cells = voxel::Settings::default();
    cells.grid = 0;
    cells.voxel_size = Some(0.5);
    let mut distances = voxel::DistanceSettings::default();
    distances.band = Some(1e9);
    assert!(voxel::distance_field(&scene, &cells, &distances).is_ok());
}

#[test]
fn tessellation() {
    let mut settings = tessellate::Settings::default();
    assert_eq!([settings.near_depth, settings.far_depth], [5.0f32, 20.0]);
    assert_eq!((settings.far_level, settings.repair), (2u32, Repair::On));
    assert_eq!(tessellate::Settings::original().repair, Repair::Off);

    let (scene, camera) = scene_and_camera();
    settings.level = Some(2);
    let gpu = Gpu::headless().unwrap();
    assert_eq!(gpu.shader_folder_warnings(), Vec::<String>::new());
    let mut tessellator = tessellate::Tessellator::new(&gpu, &scene).unwrap();
    assert_eq!(
        tessellator.highest_level(&settings, &camera, SIZE),
        Ok(2u32)
    );
    let mesh: Result<Mesh> =
        tessellator.capture_with_progress(&settings, &camera, SIZE, &Progress::default());
    assert_eq!(mesh.unwrap().triangles().len(), 24);
}

#[test]
fn voxels_and_their_picture() {
    let (scene, camera) = scene_and_camera();
    let mut settings = voxel::Settings::default();
    assert_eq!((settings.padding, settings.repair), (0u32, Repair::On));
    assert_eq!(voxel::Settings::original().repair, Repair::Off);
    settings.grid = 2;
    settings.fill = voxel::Fill::Inside;
    let progress = Progress::default();
    let grid: voxel::Grid = voxel::voxelize_with_progress(&scene, &settings, &progress).unwrap();
    let words: &[u64] = grid.words();
    assert_eq!(words, [1, 0, 0, 0]);
    let cells: Vec<bool> = grid.to_array().unwrap();
    assert_eq!(cells[..2], [true, false]);

    let gpu = Gpu::headless().unwrap();
    let on_gpu =
        voxel::GpuVoxelizer::new(&gpu).voxelize_with_progress(&scene, &settings, &progress);
    assert_eq!(on_gpu, Ok(grid.clone()));

    let look = voxel::ViewSettings::default();
    assert_eq!(look.shape, voxel::Shape::Cubes);
    assert_eq!(look.coloring, voxel::Coloring::Material);
    assert_eq!((look.cut, look.cut_axis), (None::<f32>, voxel::Axis::Z));
    assert!(!look.show_mesh);
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let mut viewer: voxel::Viewer = voxel::Viewer::new(&gpu, &scene).unwrap();
    let stats: voxel::Stats = viewer
        .draw(&Arc::new(grid), &look, &camera, Color::WHITE, &target)
        .unwrap();
    assert!(stats.exposed_cells == 1u64 && stats.frame_ms > 0.0f64);
}

#[test]
fn distance_fields() {
    let (scene, _) = scene_and_camera();
    let mut settings = voxel::Settings::default();
    settings.grid = 2;
    let distances = voxel::DistanceSettings::default();
    assert_eq!((distances.band, distances.unsigned), (None::<f32>, false));
    let field: voxel::DistanceField = voxel::distance_field(&scene, &settings, &distances).unwrap();
    assert_eq!(
        (field.dims(), field.origin()),
        (UVec3::splat(2), DVec3::ZERO)
    );
    assert_eq!(field.voxel_size(), 0.5f64);
    let first: f32 = field.get(UVec3::ZERO).unwrap();
    assert!((first + 0.25 / 3f32.sqrt()).abs() < 1e-6);
    let values: Vec<f32> = field.to_array().unwrap();
    let again =
        voxel::distance_field_with_progress(&scene, &settings, &distances, &Progress::default());
    assert_eq!(again.unwrap().to_array(), Ok(values));
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.npy", "a.nrrd", "a.vdb"] {
        assert_eq!(field.save(folder.path().join(name)), Ok(()));
    }
}

#[test]
fn arrays_on_the_cpu_and_on_the_gpu() {
    let (scene, camera) = scene_and_camera();
    let settings = raster::Settings::default();
    assert_eq!(settings.form, raster::Form::Tuned);
    assert_eq!(settings.repair, Repair::On);
    let mut frame = raster::Frame::new(SIZE, 1).unwrap();
    let mut renderer = raster::Renderer::new(&scene).unwrap();
    let () = renderer.prepare(&settings);
    let stats: raster::Stats = renderer
        .draw_unshaded(&settings, &camera, &mut frame)
        .unwrap();
    assert_eq!(stats.repair_ms, 0.0f64);
    let ids: &[u32] = frame.id_array();
    let depths: &[f32] = frame.depth_array();
    let normals: Vec<Vec3> = renderer.normals(&settings, &camera, SIZE, ids).unwrap();
    let weights: Vec<Vec3> = renderer.barycentrics(&camera, SIZE, ids).unwrap();
    let pixel = 64 * 30 + 26;
    assert!(normals[pixel].abs_diff_eq(Vec3::ONE.normalize(), 1e-5));
    assert!((weights[pixel].element_sum() - 1.0).abs() < 1e-5);

    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let mut on_gpu: raster::GpuRenderer = raster::GpuRenderer::new(&gpu, &scene).unwrap();
    let stats: Result<raster::Stats> = on_gpu.draw(&settings, &camera, Color::WHITE, &target);
    assert!(stats.unwrap().frame_ms() > 0.0);
    let (gl_ids, gl_depths): (Vec<u32>, Vec<f32>) =
        on_gpu.ids_and_depths(&settings, &camera, SIZE).unwrap();
    assert_eq!([gl_ids[pixel], ids[pixel]], [3, 3]);
    assert!((gl_depths[pixel] - depths[pixel]).abs() < 1e-3);
}
