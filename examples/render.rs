//! Draws four sides of a mesh on four threads, from one octree and without OpenGL:
//! `cargo run --example render [FILE]`.

use rastrum::glam::uvec2;
use rastrum::raster::{Frame, Renderer, Settings, Shading};
use rastrum::{Camera, Color, Result, Scene};

fn main() -> Result<()> {
    let file = std::env::args().nth(1);
    let scene = Scene::load(file.as_deref().unwrap_or("sample:knot.obj"))?;
    let renderer = Renderer::new(&scene)?;
    let threads = [0, 90, 180, 270].map(|degrees| {
        let renderer = renderer.clone();
        let scene = scene.clone();
        std::thread::spawn(move || draw_side(renderer, &scene, degrees))
    });
    for thread in threads {
        thread.join().expect("drawing does not panic")?;
    }
    Ok(())
}

fn draw_side(mut renderer: Renderer, scene: &Scene, degrees: u32) -> Result<()> {
    let mut frame = Frame::new(uvec2(800, 600), 1)?;
    let camera = Camera::framing(scene.bounds(), frame.size()).orbited(degrees.into());
    let mut settings = Settings::default();
    settings.shading = Shading::Smooth;
    renderer.draw(&settings, &camera, Color::WHITE, &mut frame)?;

    let path = format!("render-{degrees}.png");
    frame.picture().save(&path)?;
    let nearest = frame
        .depth_array()
        .iter()
        .copied()
        .fold(f32::INFINITY, f32::min);
    println!("wrote {path}; the nearest point is {nearest} away");
    Ok(())
}
