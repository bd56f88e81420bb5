//! Programs written against the releases. They name every public item with its exact type, and have to compile and
//! pass for good: add to them, and change nothing. `tests/run` builds them with and without the default features.

use rastrum::glam::{UVec2, Vec3, uvec2};
use rastrum::{Camera, Mesh, Scene};

const SIZE: UVec2 = uvec2(64, 48);

/// Compiles only if each type has all the bounds.
macro_rules! implements {
    ([$($kind:ty),+]: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$kind>();)+
    }};
}

/// An enum's variants, in the order that `as usize` numbers them.
macro_rules! variants {
    ($kind:ty: $($variant:ident),+) => {{
        implements!([$kind]: Copy + Debug + Eq + Hash + Send + Sync + UnwindSafe + RefUnwindSafe);
        for (number, variant) in [$(<$kind>::$variant),+].into_iter().enumerate() {
            assert_eq!(variant as usize, number, "{variant:?}");
        }
    }};
}

mod first;
mod second;

/// The unit cube's corner at the origin: four triangles.
fn tetrahedron() -> Mesh {
    let positions: Vec<Vec3> = vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
    let triangles: Vec<[u32; 3]> = vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    Mesh::new(positions, triangles).unwrap()
}

fn scene_and_camera() -> (Scene, Camera) {
    let scene = Scene::from(tetrahedron());
    let camera = Camera::framing(scene.bounds(), SIZE);
    (scene, camera)
}
