//! The things that a run of a technique can make.

/// One result of a run. A file format says which products it can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    not(feature = "app"),
    expect(dead_code, reason = "only the front ends name every product")
)]
pub enum Product {
    /// All the counts and times that `--json` prints, even those that no file needs.
    Figures,
    Picture,
    /// A drawing as vector paths.
    Lines,
    Mesh,
    /// A voxel grid.
    Cells,
    /// A distance for every cell of a grid.
    Distances,
    /// The distances near the surface alone, for a sparse file.
    DistanceBand,
    /// The distances of given points.
    PointDistances,
    /// The object that each cell of a grid belongs to.
    Labels,
    /// The share of each cell of a grid that is inside.
    Fractions,
    /// Points on the skin, with normals.
    SurfaceParticles,
    /// The index of each pixel's triangle.
    Ids,
    /// Each pixel's depth, as a float.
    Depth,
    /// Each pixel's depth as a 16-bit integer, the way that depth cameras store it.
    DepthLevels,
    /// Each pixel's smooth normal.
    Normals,
    /// Each pixel's barycentric coordinates in its triangle.
    Barycentrics,
    /// The index of each pixel's object.
    Objects,
}

/// The set of products that a run is asked for. It makes only those, and what they need.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Products(u32);

impl Products {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);
    #[cfg(feature = "app")]
    pub const FIGURES: Self = Self::NONE.with(Product::Figures);
    #[cfg(feature = "app")]
    pub const PICTURE: Self = Self::NONE.with(Product::Picture);

    pub const fn with(self, product: Product) -> Self {
        Self(self.0 | (1 << product as u32))
    }

    pub const fn without(self, product: Product) -> Self {
        Self(self.0 & !(1 << product as u32))
    }

    pub fn has(self, product: Product) -> bool {
        self.with(product) == self
    }

    pub fn has_picture(self) -> bool {
        self.has(Product::Picture)
    }

    /// Whether there is any product besides the picture and the figures.
    pub fn has_exports(self) -> bool {
        self.without(Product::Picture).without(Product::Figures) != Self::NONE
    }

    /// Whether a frame is drawn: for its picture, or else for its figures when there is no export to take them from.
    pub fn has_frame(self) -> bool {
        self.has_picture() || !self.has_exports()
    }
}

impl FromIterator<Product> for Products {
    fn from_iter<I: IntoIterator<Item = Product>>(products: I) -> Self {
        products.into_iter().fold(Self::NONE, Self::with)
    }
}
