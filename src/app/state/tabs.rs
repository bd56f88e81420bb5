//! Each technique's settings, for A and for B.

use glam::DVec3;

use super::counterpart::Counterpart;
use crate::settings::{ModelKind, Preset};
use crate::tools::split::Side;
use crate::tools::technique_options::WindowLook;
use crate::tools::{Configuration, Options, Technique};

#[derive(Clone, PartialEq)]
pub struct Tabs {
    pub current: Technique,
    /// Whether A was drawn with edited shaders when the view was split.
    pub has_edited_shaders: bool,
    tabs: [Tab; Technique::ALL.len()],
}

#[derive(Clone, PartialEq)]
struct Tab {
    a: Configuration,
    /// Side B's settings, which are made from A's when first needed.
    b: Option<Counterpart>,
}

impl Tabs {
    pub fn new(current: Technique, look: WindowLook) -> Self {
        let tabs = Technique::ALL.map(|technique| {
            let mut a = Configuration::new(technique, Preset::Default);
            a.options.common_mut().use_window_look(look);
            Tab { a, b: None }
        });
        Self {
            current,
            has_edited_shaders: false,
            tabs,
        }
    }

    /// Shows a tab with these sides.
    pub fn restore(&mut self, a: Configuration, b: Option<Configuration>) {
        self.current = a.technique();
        let b = b.map(|b| Counterpart::restored(&a, b));
        self.tabs[self.current as usize] = Tab { a, b };
    }

    /// Side A's settings in the current tab. They determine the camera and background of both sides.
    pub fn a(&self) -> &Configuration {
        &self.tabs[self.current as usize].a
    }

    /// A side's settings in the current tab, B's being first brought up to date with A's. `model` is the kind of model
    /// that the tab shows.
    pub fn side(&mut self, side: Side, model: ModelKind) -> &mut Configuration {
        let Tab { a, b } = &mut self.tabs[self.current as usize];
        if side == Side::A {
            return a;
        }
        b.take_if(|b| b.is_outdated_by(a));
        let b = b.get_or_insert_with(|| {
            if self.has_edited_shaders || a.shaders.has_files() {
                Counterpart::with_built_in_shaders(a)
            } else {
                Counterpart::new(a, model)
            }
        });
        b.follow(a);
        &mut b.configuration
    }

    /// Puts the key light in this direction on side A of every tab, so that it stays there when the tab changes.
    pub fn move_light(&mut self, direction: DVec3) {
        for tab in &mut self.tabs {
            if tab.a.preset == Preset::Default
                && let Some(lights) = tab.a.options.common_mut().lights()
            {
                lights.direction = Some(direction);
            }
        }
    }

    /// Discards side B in every tab. It is made anew from A when next needed.
    pub fn forget_b(&mut self) {
        for tab in &mut self.tabs {
            tab.b = None;
        }
    }

    /// Discards side B and the settings in model units. Call this when another model is opened, whose units may differ.
    pub fn forget_lengths(&mut self) {
        self.forget_b();
        for tab in &mut self.tabs {
            tab.a.options.common_mut().forget_lengths();
        }
    }

    /// Unsets the Tessellate settings that work only on the octants. Call this when a mesh replaces the octants.
    pub fn drop_what_needs_octants(&mut self) {
        if let Options::Tessellate(options) =
            &mut self.tabs[Technique::Tessellate as usize].a.options
        {
            options.drop_what_needs_octants();
        }
    }
}
