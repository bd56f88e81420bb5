//! The results that named settings can be for.

use crate::base::choice::choice;
use crate::base::product::{Product, Products};
use crate::settings::{SharedUses, Usage};

choice! {
    /// The result that settings are for. It decides which flags there are.
    pub enum Purpose {
        /// A picture and its arrays, from the CPU.
        Render = "render",
        /// A voxel grid.
        Voxelize = "voxelize",
        /// A distance field.
        Distance = "distance",
        /// A vector drawing.
        Outline = "outline",
        /// A tessellated mesh.
        Tessellate = "tessellate",
        /// A closed solid.
        Remesh = "remesh",
        /// What needs only the grid's place: fractions and surface particles.
        Fractions = "fractions",
        /// The signed distances of given points.
        Query = "query",
    }
}

impl Purpose {
    pub(super) fn usage(self) -> Usage {
        let product = match self {
            Self::Render => Product::Picture,
            Self::Voxelize => Product::Cells,
            Self::Distance => Product::Distances,
            Self::Outline => Product::Lines,
            Self::Tessellate | Self::Remesh => Product::Mesh,
            Self::Fractions => Product::Fractions,
            Self::Query => Product::PointDistances,
        };
        Usage {
            products: Products::NONE.with(product),
            ..Usage::ANY
        }
    }

    /// The shared settings that can matter to this result. Textures are set on the scene instead.
    pub(super) fn possible_uses(self) -> SharedUses {
        let has_camera = matches!(self, Self::Render | Self::Outline | Self::Tessellate);
        SharedUses {
            camera: has_camera,
            up: has_camera,
            frozen_camera: false,
            background: matches!(self, Self::Render | Self::Outline),
            samples: self == Self::Render,
            texture: false,
            normal_map: false,
            height_map: false,
            environment: self == Self::Render,
        }
    }
}
