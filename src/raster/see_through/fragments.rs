//! The see-through triangles, put through the same setup as all others and binned into tiles.

use glam::{IVec2, UVec2};
use rayon::prelude::*;

use crate::Scene;
use crate::raster::culled::Fate;
use crate::raster::lens::Fragment;
use crate::raster::setup::clip;
use crate::raster::setup::screen::{Key, Projector, Rect, Screen};
use crate::raster::setup::triangle::Triangle;
use crate::raster::shading::flat::InstanceInView;
use crate::raster::shading::ray::{PixelRays, TriangleInView};
use crate::raster::tiling::bins::tile_counts;
use crate::raster::tiling::tile::TILE;
use crate::scene::Instance;
use crate::scene::paint::PaintedTriangle;

/// The see-through triangles of one frame.
pub struct SeeThrough<'a> {
    scene: &'a Scene,
    screen: &'a Screen,
    posed: &'a [InstanceInView],
    rays: PixelRays,
    triangles: Vec<Triangle>,
    /// For each tile, the indices in `triangles` of those that may reach it.
    by_tile: Vec<Vec<u32>>,
    /// Through a lens there are no such triangles, but for each tile their fragments, sorted by triangle.
    fragments_by_tile: Vec<Vec<Fragment>>,
}

/// The pixels that a piece covers.
#[derive(Clone, Copy)]
enum Cover<'a> {
    Triangle(&'a Triangle),
    Fragments(&'a [Fragment]),
}

/// A see-through triangle, or one of the triangles that clipping cut it into, with what its alpha test needs.
pub struct Piece<'a> {
    pub painted: PaintedTriangle<'a>,
    cover: Cover<'a>,
    screen: &'a Screen,
    in_view: TriangleInView,
    rays: &'a PixelRays,
}

impl<'a> SeeThrough<'a> {
    /// Sets up and bins the triangles that the projectors leave out. Returns `None` if the picture has none.
    pub fn new(
        scene: &'a Scene,
        screen: &'a Screen,
        projectors: &[Projector],
        posed: &'a [InstanceInView],
    ) -> Option<Self> {
        if projectors
            .iter()
            .all(|projector| projector.left_out.is_none())
        {
            return None;
        }
        let instances = scene.instances.par_iter().zip(projectors);
        let triangles: Vec<Triangle> = instances
            .flat_map(|(instance, projector)| set_up(scene, screen, instance, projector))
            .collect();

        let tiles = tile_counts(screen.rect().high);
        let mut by_tile = vec![Vec::new(); tiles.element_product() as usize];
        for (index, triangle) in (0..).zip(&triangles) {
            let first = triangle.rect.low / TILE as i32;
            let end = tile_counts(triangle.rect.high);
            for y in first.y..end.y {
                for x in first.x..end.x {
                    by_tile[(y * tiles.x + x) as usize].push(index);
                }
            }
        }
        (!triangles.is_empty()).then_some(Self {
            scene,
            screen,
            posed,
            rays: PixelRays::new(&screen.view, None),
            triangles,
            fragments_by_tile: vec![Vec::new(); by_tile.len()],
            by_tile,
        })
    }

    /// Like [`Self::new`], from the fragments that the irregular z-buffer has found.
    pub fn of_fragments<'f>(
        scene: &'a Scene,
        screen: &'a Screen,
        fragments: impl Iterator<Item = &'f Fragment>,
        posed: &'a [InstanceInView],
        rays: PixelRays,
    ) -> Option<Self> {
        let mut fragments = fragments.peekable();
        fragments.peek()?;
        let tiles = tile_counts(screen.rect().high).as_uvec2();
        let mut fragments_by_tile = vec![Vec::new(); tiles.element_product() as usize];
        for &fragment in fragments {
            let tile = fragment.pixel / TILE as u32;
            fragments_by_tile[(tile.y * tiles.x + tile.x) as usize].push(fragment);
        }
        fragments_by_tile.par_iter_mut().for_each(|own| {
            own.sort_unstable_by_key(|fragment: &Fragment| screen.triangle_of(fragment.key));
        });
        Some(Self {
            scene,
            screen,
            posed,
            rays,
            triangles: Vec::new(),
            by_tile: vec![Vec::new(); fragments_by_tile.len()],
            fragments_by_tile,
        })
    }

    pub(super) fn pieces_in(&self, tile: usize) -> impl Iterator<Item = Piece<'_>> {
        let triangles = self.by_tile[tile]
            .iter()
            .map(|&index| &self.triangles[index as usize]);
        let triangles = triangles.map(|triangle| (triangle.index, Cover::Triangle(triangle)));
        let triangle_of = |fragment: &Fragment| self.screen.triangle_of(fragment.key);
        let runs =
            self.fragments_by_tile[tile].chunk_by(move |a, b| triangle_of(a) == triangle_of(b));
        let runs = runs.map(move |run| (triangle_of(&run[0]), Cover::Fragments(run)));
        triangles.chain(runs).map(|(triangle, cover)| {
            let instance_index = self.scene.instance_of(triangle);
            let instance = &self.scene.instances[instance_index];
            let posed = &self.posed[instance_index];
            let in_mesh = triangle - instance.first_triangle;
            let corners = self.scene.mesh_of(instance).corners(in_mesh as usize);
            Piece {
                painted: self.scene.painted_in(instance, in_mesh),
                cover,
                screen: self.screen,
                in_view: TriangleInView::new(
                    &posed.view_from_local,
                    corners.map(|corner| posed.space.point(corner)),
                ),
                rays: &self.rays,
            }
        })
    }

    pub(super) fn screen(&self) -> &Screen {
        self.screen
    }
}

/// Sets up the triangles of one instance that its projector leaves out.
fn set_up(
    scene: &Scene,
    screen: &Screen,
    instance: &Instance,
    projector: &Projector,
) -> Vec<Triangle> {
    let mut projector = projector.clone();
    let Some(left_out) = projector.left_out.take() else {
        return Vec::new();
    };
    let mesh = scene.mesh_of(instance);
    let space = mesh.local_space();
    let add = |mut found: Vec<Triangle>, index: usize| {
        let corners = mesh.corners(index).map(|corner| space.point(corner));
        clip::set_up(
            screen,
            &projector,
            corners,
            index as u32,
            screen.rect(),
            |piece| {
                found.push(*piece);
                Fate::Drawn
            },
        );
        found
    };
    let indices = (0..mesh.triangles.len()).into_par_iter().with_min_len(1024);
    let found: Vec<_> = indices
        .filter(|&index| left_out[index])
        .fold(Vec::new, add)
        .collect();
    found.concat()
}

impl Piece<'_> {
    /// Calls `visit` with each pixel of `region` that the piece covers, holes included, and with its key there.
    #[inline]
    pub fn each_pixel(&self, region: Rect, mut visit: impl FnMut(UVec2, Key)) {
        let triangle = match self.cover {
            Cover::Triangle(triangle) => triangle,
            Cover::Fragments(fragments) => {
                for fragment in fragments {
                    visit(fragment.pixel, fragment.key);
                }
                return;
            }
        };
        let low = triangle.rect.low.max(region.low);
        let high = triangle.rect.high.min(region.high);
        let edges = triangle.edges();
        let keys = triangle.keys(self.screen);
        for y in low.y..high.y {
            for x in low.x..high.x {
                let pixel = IVec2::new(x, y);
                if edges.iter().all(|edge| edge.at(pixel) >= 0) {
                    visit(pixel.as_uvec2(), keys.at(pixel));
                }
            }
        }
    }

    /// Whether the surface covers more than `share` of the pixel.
    #[inline]
    pub fn covers_at(&self, pixel: UVec2, share: f32) -> bool {
        let opacity = &self.painted.paint.material.opacity;
        opacity.coverage(opacity.factor) > share
            && opacity.coverage(self.painted.alpha(self.in_view.spot(self.rays, pixel))) > share
    }

    #[inline]
    pub fn has_hole_at(&self, pixel: UVec2) -> bool {
        self.painted
            .has_hole_at(self.in_view.weights(self.rays.through(pixel)))
    }
}
