//! A list of the window's controls, for scripts and tests that drive it from outside.
//!
//! If `RASTRUM_CONTROLS` names a file, the window keeps in it a JSON list of each control's name and rectangle. Both
//! come from egui's accessibility tree.

use std::collections::HashMap;
use std::path::PathBuf;

use egui::accesskit::{Node, NodeId, Role};
use egui::{Context, FullOutput, Plugin};
use serde::Serialize;

use crate::base::files::output;

pub struct ControlDirectory {
    path: PathBuf,
    /// The list that was last written to the file.
    written: Vec<Control>,
}

#[derive(PartialEq, Serialize)]
struct Control {
    name: String,
    /// The left, top, right and bottom edges, in points from the window's top left corner.
    rectangle: [i32; 4],
}

impl ControlDirectory {
    pub fn install_if_asked_for(context: &Context) {
        if let Some(path) = std::env::var_os("RASTRUM_CONTROLS") {
            context.enable_accesskit();
            context.add_plugin(Self {
                path: path.into(),
                written: Vec::new(),
            });
        }
    }
}

impl Plugin for ControlDirectory {
    fn debug_name(&self) -> &'static str {
        "ControlDirectory"
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        let Some(tree) = &output.platform_output.accesskit_update else {
            return;
        };
        let controls = controls_of(&tree.nodes);
        if controls == self.written {
            return;
        }
        // A failed write is no reason to stop the window. It is tried again after the next pass.
        if output::write(&self.path, |out| Ok(serde_json::to_writer(out, &controls)?)).is_ok() {
            self.written = controls;
        }
    }
}

/// The named controls, from the top down.
fn controls_of(nodes: &[(NodeId, Node)]) -> Vec<Control> {
    let by_id: HashMap<NodeId, &Node> = nodes.iter().map(|(id, node)| (*id, node)).collect();
    let mut controls = Vec::new();
    for (_, node) in nodes.iter().filter(|(_, node)| node.role() != Role::Label) {
        let label = node.labelled_by().first().and_then(|id| by_id.get(id));
        let name = label.and_then(|label| label.value()).or(node.label());
        if let (Some(name), Some(bounds)) = (name, node.bounds()) {
            let edges = [bounds.x0, bounds.y0, bounds.x1, bounds.y1];
            controls.push(Control {
                name: name.into(),
                rectangle: edges.map(|edge| edge.round() as i32),
            });
        }
    }
    controls.sort_by_key(|control| (control.rectangle[1], control.rectangle[0]));
    controls
}
