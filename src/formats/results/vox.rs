//! Reads MagicaVoxel's format as one grid, which is the box around all its models.

use dot_vox::{DotVoxData, Model, SceneNode};
use glam::I64Vec3;

use super::array::{Array, Convention, Element, Order, element_count};
use crate::base::foreign;
use crate::base::memory;

/// The packed form of the rotation that turns nothing.
const UNTURNED: &str = "4";

/// A model, and the place of its low corner.
struct Placed<'a> {
    model: &'a Model,
    low: I64Vec3,
}

pub fn read(bytes: &[u8]) -> Result<Array, String> {
    let file = foreign::decode(|| dot_vox::load_bytes(bytes))
        .map_err(|cause| format!("it is damaged: {cause}"))?;
    let models = placed_models(&file)?;
    let low = models.iter().map(|placed| placed.low).reduce(I64Vec3::min);
    let high = models
        .iter()
        .map(|placed| placed.low + size_of(placed.model))
        .reduce(I64Vec3::max);
    let (low, high) = low.zip(high).ok_or("it holds no model")?;

    let dims = (high - low).as_usizevec3();
    let shape = dims.to_array().to_vec();
    let mut cells: Vec<u8> = memory::try_zeroed(element_count(&shape)?, "its cells")
        .map_err(|error| error.to_string())?;
    for placed in models {
        for voxel in &placed.model.voxels {
            let in_model = I64Vec3::from([voxel.x, voxel.y, voxel.z].map(i64::from));
            if in_model.cmpge(size_of(placed.model)).any() {
                return Err(format!("the cell {in_model} lies outside its model"));
            }
            let cell = (placed.low - low + in_model).as_usizevec3();
            cells[(cell.x * dims.y + cell.y) * dims.z + cell.z] = 1;
        }
    }
    let array = Array::new(shape, Element::BOOL, Order::C, cells)?;
    Ok(array.with_convention(Convention::ZUp))
}

fn size_of(model: &Model) -> I64Vec3 {
    I64Vec3::from([model.size.x, model.size.y, model.size.z].map(i64::from))
}

/// Walks the scene graph, whose translations place the models' middles. A file without one has all models at the
/// origin.
fn placed_models(file: &DotVoxData) -> Result<Vec<Placed<'_>>, String> {
    if file.scenes.is_empty() {
        let low = I64Vec3::ZERO;
        return Ok(file
            .models
            .iter()
            .map(|model| Placed { model, low })
            .collect());
    }
    let mut placed = Vec::new();
    let mut pending = vec![(0, I64Vec3::ZERO)];
    let mut is_visited = vec![false; file.scenes.len()];
    while let Some((node, mut middle)) = pending.pop() {
        let is_visited = is_visited
            .get_mut(node as usize)
            .ok_or("its scene graph names a missing node")?;
        if std::mem::replace(is_visited, true) {
            return Err("its scene graph is not a tree".into());
        }
        match &file.scenes[node as usize] {
            SceneNode::Transform { frames, child, .. } => {
                if let Some(frame) = frames.first() {
                    if frame
                        .attributes
                        .get("_r")
                        .is_some_and(|turn| turn != UNTURNED)
                    {
                        return Err("it has a turned model, and those are not read".into());
                    }
                    if let Some(shift) = frame.position() {
                        middle += I64Vec3::from([shift.x, shift.y, shift.z].map(i64::from));
                    }
                }
                pending.push((*child, middle));
            }
            SceneNode::Group { children, .. } => {
                pending.extend(children.iter().map(|&child| (child, middle)));
            }
            SceneNode::Shape { models, .. } => {
                let model = models
                    .first()
                    .and_then(|first| file.models.get(first.model_id as usize));
                let model = model.ok_or("its scene graph names a missing model")?;
                let low = middle - size_of(model) / 2;
                placed.push(Placed { model, low });
            }
        }
    }
    Ok(placed)
}
