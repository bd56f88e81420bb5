//! A cage, and one round of subdividing it.
//!
//! Texture coordinates and colours may jump at *seams*. So they live on a second net, of the same faces but cut open
//! along the seams into *charts*. It is subdivided by the same rules.

use glam::{Vec2, Vec3, Vec3A};

use super::connectivity::{Connectivity, Layout, Mixed, NO_TWIN, Table};
use super::scheme::{Scheme, Value};
use super::sharpness::Sharpness;

pub struct Net<C> {
    pub links: C,
    pub sharpness: Sharpness,
}

pub struct Cage<C> {
    pub surface: Net<C>,
    /// The positions of the surface's vertices, in the mesh's local space.
    pub positions: Vec<Vec3A>,
    /// The charts, whose sides are numbered as the surface's are. `None` if there are no `uvs`, `colors` or `extras`.
    pub charts: Option<Net<C>>,
    /// The texture coordinates of the charts' vertices, or nothing.
    pub uvs: Vec<Vec2>,
    /// The colours of the charts' vertices, or nothing.
    pub colors: Vec<Vec3A>,
    /// The second texture coordinates and the alpha of the charts' vertices, or nothing.
    pub extras: Vec<Vec3>,
}

impl<C: Connectivity> Net<C> {
    /// Whether each side is sharp.
    pub fn sharp_sides(&self) -> Vec<bool> {
        let mut is_sharp = vec![false; self.links.counts().sides as usize];
        for &(side, _) in &self.sharpness.sides {
            is_sharp[side as usize] = true;
        }
        is_sharp
    }

    pub fn split<S: Scheme>(&self) -> Net<S::Split<'_, C>> {
        let links = S::split(&self.links);
        Net {
            sharpness: self.sharpness.after(&links),
            links,
        }
    }

    pub fn subdivided_values<S: Scheme, V: Value>(&self, values: &[V]) -> Vec<V> {
        if values.is_empty() {
            return Vec::new();
        }
        let mut children = S::smooth_values(&self.links, values);
        self.sharpness.apply(&self.links, values, &mut children);
        children
    }

    pub fn stored(self) -> Net<Table<C::Layout>> {
        Net {
            links: Table::of(&self.links),
            sharpness: self.sharpness,
        }
    }

    fn part(&self, layout: Mixed, sides: &[u32], places: &[u32]) -> Net<Table<Mixed>> {
        Net {
            links: Table::part_of(&self.links, layout, sides, places),
            sharpness: self.sharpness.of_part(places),
        }
    }
}

impl<C: Connectivity> Cage<C> {
    /// The net whose vertices carry the texture coordinates and colours.
    pub fn charts(&self) -> &Net<C> {
        self.charts.as_ref().unwrap_or(&self.surface)
    }

    /// The cage after one round.
    pub fn subdivided<S: Scheme>(&self) -> Cage<S::Split<'_, C>> {
        Cage {
            surface: self.surface.split::<S>(),
            positions: self.surface.subdivided_values::<S, _>(&self.positions),
            charts: self.charts.as_ref().map(Net::split::<S>),
            uvs: self.charts().subdivided_values::<S, _>(&self.uvs),
            colors: self.charts().subdivided_values::<S, _>(&self.colors),
            extras: self.charts().subdivided_values::<S, _>(&self.extras),
        }
    }

    pub fn stored(self) -> Cage<Table<C::Layout>> {
        Cage {
            surface: self.surface.stored(),
            positions: self.positions,
            charts: self.charts.map(Net::stored),
            uvs: self.uvs,
            colors: self.colors,
            extras: self.extras,
        }
    }

    /// A cage of these faces, in this order. Subdividing it gives the right values only at vertices that have kept all
    /// their faces, and on the edges and faces that meet there.
    pub fn part(&self, faces: &[u32]) -> Cage<Table<Mixed>> {
        let links = &self.surface.links;
        let sides_of = |&face: &u32| links.layout().sides_of(face);
        let layout = Mixed::new(faces.iter().map(|face| sides_of(face).len()));
        let sides: Vec<u32> = faces.iter().flat_map(sides_of).collect();
        let mut places = vec![NO_TWIN; links.counts().sides as usize];
        for (place, &side) in (0..).zip(&sides) {
            places[side as usize] = place;
        }
        let charts = self
            .charts
            .as_ref()
            .map(|charts| charts.part(layout.clone(), &sides, &places));
        let surface = self.surface.part(layout, &sides, &places);
        let whole_charts = &self.charts().links;
        let own_charts = &charts.as_ref().unwrap_or(&surface).links;
        Cage {
            positions: values_of_part(&self.positions, links, &surface.links, &sides),
            uvs: values_of_part(&self.uvs, whole_charts, own_charts, &sides),
            colors: values_of_part(&self.colors, whole_charts, own_charts, &sides),
            extras: values_of_part(&self.extras, whole_charts, own_charts, &sides),
            surface,
            charts,
        }
    }
}

/// `sides` has the index in `whole` of each side of `part`.
fn values_of_part<V: Value>(
    values: &[V],
    whole: &impl Connectivity,
    part: &Table<Mixed>,
    sides: &[u32],
) -> Vec<V> {
    if values.is_empty() {
        return Vec::new();
    }
    let value_of = |vertex| {
        let side = sides[part.side_of_vertex(vertex) as usize];
        values[whole.vertex(side) as usize]
    };
    (0..part.counts().vertices).map(value_of).collect()
}
