//! The native half of the Python package. The Python half, in `rastrum/`, checks and shapes the arrays.

mod cameras;
mod compare;
mod drawing;
mod environments;
mod errors;
mod scene;
mod settings;
mod shot;
mod simulation;
mod work;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<drawing::Drawing>()?;
    module.add_class::<scene::Scene>()?;
    module.add_class::<settings::Settings>()?;
    module.add_class::<shot::Shot>()?;
    module.add_class::<simulation::SignedDistance>()?;
    module.add_function(wrap_pyfunction!(simulation::labels, module)?)?;
    module.add_function(wrap_pyfunction!(simulation::fractions, module)?)?;
    module.add_function(wrap_pyfunction!(simulation::surface_particles, module)?)?;
    module.add_function(wrap_pyfunction!(simulation::mass_properties, module)?)?;
    module.add_function(wrap_pyfunction!(compare::compare, module)?)?;
    module.add_function(wrap_pyfunction!(cameras::load_cameras, module)?)
}
