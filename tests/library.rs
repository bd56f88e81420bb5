//! What the command line does, done by a program through the public API alone.

use std::sync::Arc;

use rastrum::glam::{DAffine3, DVec3, UVec2, Vec2, Vec3, uvec2};
use rastrum::{
    Camera, Color, Error, Gpu, Material, Mesh, Picture, Progress, Scene, Target, outline, raster,
    tessellate, voxel,
};
use rayon::prelude::*;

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

/// From (0, 0) to (1, 1), in two triangles.
fn square() -> Mesh {
    let positions = vec![Vec3::ZERO, Vec3::X, Vec3::X + Vec3::Y, Vec3::Y];
    Mesh::new(positions, vec![[0, 1, 2], [0, 2, 3]]).unwrap()
}

fn texture_of(color: Color) -> Option<Arc<Picture>> {
    Some(Arc::new(Picture::new(UVec2::ONE, color).unwrap()))
}

/// The colours in the lower right and the upper left triangle of a square.
fn colors_of(scene: &Scene, shading: raster::Shading) -> [[u8; 4]; 2] {
    let mut settings = raster::Settings::default();
    settings.shading = shading;
    let camera = Camera::framing(scene.bounds(), SIZE);
    let mut frame = raster::Frame::new(SIZE, 1).unwrap();
    let mut renderer = raster::Renderer::new(scene).unwrap();
    renderer
        .draw(&settings, &camera, Color::BLACK, &mut frame)
        .unwrap();
    [(58, 42), (38, 22)].map(|(x, y)| frame.picture().pixels()[96 * y + x])
}

fn brightest_channels(scene: &Scene) -> [usize; 2] {
    let brightest = |pixel: [u8; 4]| (0..3).max_by_key(|&channel| pixel[channel]).unwrap();
    colors_of(scene, raster::Shading::Smooth).map(brightest)
}

#[test]
fn a_loaded_mesh_has_its_attributes_and_materials() {
    let knot = Mesh::load("sample:knot.obj").unwrap();
    assert_eq!(knot.name(), "knot.obj");
    assert_eq!(knot.texture_coordinates().len(), knot.positions().len());
    assert!(knot.colors().is_empty());
    assert!(knot.materials()[0].texture.is_some());
    assert_eq!(
        knot.triangle_materials(),
        vec![Some(0); knot.triangles().len()]
    );
    assert_eq!(knot.bounds(), sample("knot.obj").0.bounds());

    let error = Mesh::load("sample:crowd.txt").unwrap_err().to_string();
    assert!(error.starts_with("sample:crowd.txt: ") && error.contains("Scene::load"));
}

#[test]
fn a_loaded_meshs_warnings_reach_its_scene() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    std::fs::write(
        &path,
        "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    )
    .unwrap();
    let mesh = Mesh::load(&path).unwrap();
    let expected = ["cannot find the material library 'gone.mtl'"];
    assert_eq!(mesh.warnings(), expected);
    assert_eq!(Scene::from(mesh).warnings(), expected);
    assert_eq!(Scene::load(&path).unwrap().warnings(), expected);
}

#[test]
fn attributes_that_are_set_reach_the_picture() {
    let mut mesh = square();
    mesh.set_normals(vec![Vec3::new(0.6, 0.0, 0.8); 4]).unwrap();
    let normals = colors_of(&mesh.clone().into(), raster::Shading::Normal);
    assert_eq!(normals, [[204, 128, 230, 255]; 2]);

    mesh.set_colors(vec![Vec3::Y; 4]).unwrap();
    assert_eq!(brightest_channels(&mesh.clone().into()), [1, 1]);
    mesh.set_colors(Vec::new()).unwrap();

    let mut materials = vec![Material::default(); 2];
    materials[0].color = Some(Vec3::Y);
    materials[1].texture = texture_of(Color::rgb(255, 0, 0));
    mesh.set_materials(materials, &[Some(1), Some(0)]).unwrap();
    mesh.set_texture_coordinates(vec![Vec2::ZERO; 4]).unwrap();
    assert_eq!(mesh.triangle_materials(), [Some(1), Some(0)]);
    assert_eq!(brightest_channels(&mesh.into()), [0, 1]);
}

#[test]
fn attributes_that_do_not_fit_are_refused_and_change_nothing() {
    let mut mesh = square();
    let mut hollow = Material::default();
    hollow.texture = Some(Arc::default());
    for (result, cause) in [
        (
            mesh.set_normals(vec![Vec3::Z; 3]),
            "3 normals, but the mesh has 4",
        ),
        (
            mesh.set_colors(vec![Vec3::NAN; 4]),
            "not finite at vertex 0",
        ),
        (
            mesh.set_materials(Vec::new(), &[None]),
            "given for 1 triangles",
        ),
        (
            mesh.set_materials(Vec::new(), &[None, Some(0)]),
            "uses material 0",
        ),
        (
            mesh.set_materials(vec![hollow], &[None, None]),
            "has no pixels",
        ),
    ] {
        assert!(result.unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert!(mesh.normals().is_empty() && mesh.colors().is_empty() && mesh.materials().is_empty());
}

#[test]
fn a_scene_gives_its_meshes_placings_camera_and_figures() {
    let (piercing, _) = sample("piercing.txt");
    assert_eq!(piercing.meshes()[0].name(), "pawn.obj");
    assert_eq!(
        piercing.instances()[1].color,
        Some(Vec3::new(0.3, 0.75, 0.78))
    );
    assert_eq!(piercing.camera().unwrap().eye, DVec3::new(1.1, 1.4, 3.1));
    assert_eq!(piercing.background(), None);
    assert_eq!(piercing.sources().len(), 2);

    let mut scene = Scene::from(square());
    let doubled = DAffine3::from_scale(DVec3::splat(2.0));
    scene
        .add(&scene.meshes()[0].clone(), doubled, None)
        .unwrap();
    assert_eq!(scene.instances()[1].world_from_mesh, doubled);
    assert_eq!(scene.instances()[1].first_triangle, 2);
    let info = scene.info();
    assert_eq!([info.meshes, info.instances], [1, 2]);
    assert_eq!(
        [info.vertices, info.triangles, info.boundary_edges],
        [8, 4, 8]
    );
    assert_eq!((info.area, info.is_closed()), (5.0, false));
}

#[test]
fn a_scenes_texture_can_be_replaced_and_put_back() {
    let mut mesh = square();
    mesh.set_colors(vec![Vec3::new(0.9, 1.0, 0.9); 4]).unwrap();
    let mut without_coordinates = Scene::from(mesh.clone());
    without_coordinates
        .set_normal_map(texture_of(Color::WHITE))
        .unwrap();
    assert!(without_coordinates.warnings()[0].contains("no texture coordinates"));

    mesh.set_texture_coordinates(vec![Vec2::ZERO; 4]).unwrap();
    let mut scene = Scene::from(mesh);
    scene
        .set_texture(texture_of(Color::rgb(255, 0, 0)))
        .unwrap();
    assert_eq!(brightest_channels(&scene), [0, 0]);
    scene.set_texture(None).unwrap();
    assert_eq!(brightest_channels(&scene), [1, 1]);
    assert!(scene.set_texture(Some(Arc::default())).is_err());
}

#[test]
fn clones_of_a_renderer_draw_side_by_side_what_one_draws_alone() {
    let (scene, camera) = sample("piercing.txt");
    let draw = |renderer: &mut raster::Renderer, step: u32| {
        let camera = camera.orbited(f64::from(20 * step));
        let mut frame = raster::Frame::new(SIZE, 1).unwrap();
        renderer
            .draw(&Default::default(), &camera, Color::BLACK, &mut frame)
            .unwrap();
        frame.ids()
    };
    let shared = raster::Renderer::new(&scene).unwrap();
    let steps = (0..16).into_par_iter();
    let side_by_side: Vec<_> = steps.map_init(|| shared.clone(), draw).collect();

    let mut alone = raster::Renderer::new(&scene).unwrap();
    let in_turn: Vec<_> = (0..16).map(|step| draw(&mut alone, step)).collect();
    assert!(side_by_side == in_turn && in_turn[0] != in_turn[1]);
}

#[test]
fn a_frame_lends_the_arrays_of_its_last_view_from_the_same_memory() {
    let (scene, camera) = sample("knot.obj");
    let mut renderer = raster::Renderer::new(&scene).unwrap();
    let mut frame = raster::Frame::new(SIZE, 1).unwrap();
    assert_eq!(frame.id_array(), [raster::Frame::NO_TRIANGLE; 96 * 64]);
    let memory = frame.id_array().as_ptr();
    for degrees in [0.0, 60.0] {
        let before = frame.depth_array().to_vec();
        let camera = camera.orbited(degrees);
        renderer
            .draw(&Default::default(), &camera, Color::BLACK, &mut frame)
            .unwrap();
        assert!(frame.id_array() == frame.ids() && frame.depth_array() == frame.depths());
        assert!(frame.depth_array() != before);
        assert_eq!(frame.id_array().as_ptr(), memory);
    }
}

#[test]
fn a_grid_lends_its_bits_and_unpacks_them() {
    let (scene, _) = sample("knot.obj");
    let mut settings = voxel::Settings::default();
    settings.grid = 150;
    let grid = voxel::voxelize(&scene, &settings).unwrap();
    let [_, ny, nz] = grid.dims().to_array().map(|side| side as usize);
    assert!(nz > 64, "rows take several words");

    let array = grid.to_array().unwrap();
    assert_eq!(
        array.iter().filter(|&&cell| cell).count() as u64,
        grid.filled()
    );
    for cell in grid.cells() {
        let [x, y, z] = cell.to_array().map(|index| index as usize);
        let row = x * ny + y;
        assert!(array[row * nz + z]);
        assert_eq!(
            (grid.words()[row * nz.div_ceil(64) + z / 64] >> (z % 64)) & 1,
            1
        );
    }
}

#[test]
fn line_art_is_drawn_on_another_thread_and_can_be_cancelled() {
    let (scene, camera) = sample("nozzle.obj");
    let mut settings = outline::Settings::default();
    let expected = outline::Outliner::new(&scene)
        .unwrap()
        .svg(&settings, &camera, SIZE, None);
    let mut line_art = outline::LineArt::new(&scene).unwrap();

    let progress = Progress::default();
    progress.cancel();
    settings.matching = outline::Matching::Pairwise;
    assert_eq!(
        line_art.prepare(&settings, &progress).err(),
        Some(Error::Cancelled)
    );

    let drawing =
        std::thread::spawn(move || line_art.svg(&Default::default(), &camera, SIZE, None));
    assert_eq!(drawing.join().unwrap().unwrap(), expected.unwrap());
}

#[test]
fn a_viewer_draws_whichever_grid_it_is_given() {
    let (scene, camera) = sample("pawn.obj");
    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let draw = |viewer: &mut voxel::Viewer, grid: u32, cut: Option<f32>| {
        let mut settings = voxel::Settings::default();
        settings.grid = grid;
        let grid = Arc::new(voxel::voxelize(&scene, &settings).unwrap());
        let mut look = voxel::ViewSettings::default();
        look.cut = cut;
        let stats = viewer
            .draw(&grid, &look, &camera, Color::BLACK, &target)
            .unwrap();
        (stats.exposed_cells, target.read().unwrap())
    };
    let mut kept = voxel::Viewer::new(&gpu, &scene).unwrap();
    assert_eq!(draw(&mut kept, 1, None).0, 1);
    assert_eq!(draw(&mut kept, 16, Some(0.0)).0, 0);
    let mut pictures = Vec::new();
    for (grid, cut) in [(16, None), (16, Some(0.5)), (24, Some(0.5))] {
        let mut fresh = voxel::Viewer::new(&gpu, &scene).unwrap();
        let drawn = draw(&mut kept, grid, cut);
        assert!(drawn == draw(&mut fresh, grid, cut) && !pictures.contains(&drawn));
        pictures.push(drawn);
    }
}

#[test]
fn cpu_objects_can_change_threads() {
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(Mesh, Material, Scene, rastrum::Info, Progress)>();
    is_send_and_sync::<(
        outline::LineArt,
        raster::Renderer,
        raster::Frame,
        voxel::Grid,
    )>();
    let progress = Arc::new(Progress::default());
    let (scene, _) = sample("pawn.obj");
    let other = progress.clone();
    std::thread::spawn(move || other.cancel()).join().unwrap();
    let cancelled = voxel::voxelize_with_progress(&scene, &Default::default(), &progress);
    assert_eq!(cancelled, Err(Error::Cancelled));
}

#[test]
fn results_carry_the_command_lines_warnings() {
    let scene = Scene::from(square());
    let mut settings = voxel::Settings::default();
    settings.grid = 4;
    assert!(
        voxel::voxelize(&scene, &settings)
            .unwrap()
            .warnings()
            .is_empty()
    );
    settings.fill = voxel::Fill::Inside;
    let [open, empty] = voxel::voxelize(&scene, &settings)
        .unwrap()
        .warnings()
        .try_into()
        .unwrap();
    assert!(open.starts_with("the mesh is not closed: it has 4 open edges"));
    assert_eq!(empty, "no cell is filled");

    let field = voxel::distance_field(&scene, &settings, &Default::default()).unwrap();
    assert_eq!(field.warnings(), [open]);
    let folder = tempfile::tempdir().unwrap();
    let of_band = field
        .save_with_warnings(folder.path().join("a.vdb"))
        .unwrap();
    assert!(of_band[0].starts_with("the band reaches past the grid"));
    let knot = Mesh::load("sample:knot.obj").unwrap();
    let of_materials = knot.save_with_warnings(folder.path().join("a.stl"));
    assert_eq!(
        of_materials.unwrap(),
        [".stl holds no materials; .glb and .obj keep them"]
    );

    let camera = Camera::framing(scene.bounds(), SIZE);
    let mut line_art = outline::LineArt::new(&scene).unwrap();
    for (settings, count) in [
        (outline::Settings::original(), 1),
        (outline::Settings::default(), 0),
    ] {
        line_art.svg(&settings, &camera, SIZE, None).unwrap();
        assert_eq!(line_art.warnings().len(), count);
    }

    let blank = Picture::new(SIZE, Color::WHITE).unwrap();
    assert!(blank.warnings(Color::WHITE)[0].starts_with("the picture is blank"));
    assert!(blank.warnings(Color::BLACK).is_empty());
}
