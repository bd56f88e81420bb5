//! The moments of a solid, which add up, and the mass properties that follow from them.

use glam::{DMat3, DVec3};

/// The mass properties of a solid of density 1, in the mesh's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MassProperties {
    /// The volume, which is also the mass.
    pub volume: f64,
    /// The centre of mass in world coordinates. Without any volume it is the middle of the bounds.
    pub centre_of_mass: DVec3,
    /// The inertia tensor about the centre of mass, along the world's axes.
    pub inertia: DMat3,
    /// Whether the mesh is open or its parts overlap, so that these were measured by rays and are not exact.
    pub is_estimate: bool,
}

/// The integrals of 1, of p and of p pᵀ over a solid.
pub struct Moments {
    pub volume: f64,
    pub first: DVec3,
    pub second: DMat3,
    pub is_estimate: bool,
}

impl Default for Moments {
    fn default() -> Self {
        Self {
            volume: 0.0,
            first: DVec3::ZERO,
            second: DMat3::ZERO,
            is_estimate: false,
        }
    }
}

fn outer(column: DVec3, row: DVec3) -> DMat3 {
    DMat3::from_cols(column * row.x, column * row.y, column * row.z)
}

fn outer_square(vector: DVec3) -> DMat3 {
    outer(vector, vector)
}

impl Moments {
    pub fn add(&mut self, more: &Self) {
        self.volume += more.volume;
        self.first += more.first;
        self.second += more.second;
        self.is_estimate |= more.is_estimate;
    }

    /// The moments of the solid after each point p has moved to `linear * p + shift`.
    pub fn transformed(&self, linear: DMat3, shift: DVec3) -> Self {
        let scale = linear.determinant().abs();
        let first = linear * self.first;
        let mixed = outer(first, shift) + outer(shift, first);
        Self {
            volume: scale * self.volume,
            first: scale * (first + self.volume * shift),
            second: scale
                * (linear * self.second * linear.transpose()
                    + mixed
                    + self.volume * outer_square(shift)),
            is_estimate: self.is_estimate,
        }
    }

    /// Adds the signed tetrahedron from the origin to a face.
    pub fn add_tetrahedron(&mut self, [a, b, c]: [DVec3; 3]) {
        let volume = a.dot(b.cross(c)) / 6.0;
        let sum = a + b + c;
        self.volume += volume;
        self.first += volume / 4.0 * sum;
        self.second += volume / 20.0
            * (outer_square(a) + outer_square(b) + outer_square(c) + outer_square(sum));
    }

    /// Adds a thin rod around `centre`, which runs the length of `span`.
    pub fn add_rod(&mut self, volume: f64, centre: DVec3, span: DVec3) {
        self.volume += volume;
        self.first += volume * centre;
        self.second += volume * (outer_square(centre) + outer_square(span) / 12.0);
    }

    /// The properties, given the point in the world that the moments were taken about.
    pub fn about(&self, origin: DVec3) -> MassProperties {
        let centre = if self.volume > 0.0 {
            self.first / self.volume
        } else {
            DVec3::ZERO
        };
        let spread = self.second - self.volume * outer_square(centre);
        let trace = spread.x_axis.x + spread.y_axis.y + spread.z_axis.z;
        MassProperties {
            volume: self.volume,
            centre_of_mass: origin + centre,
            inertia: DMat3::IDENTITY * trace - spread,
            is_estimate: self.is_estimate,
        }
    }
}
