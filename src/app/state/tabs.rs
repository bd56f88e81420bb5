//! Each technique's settings, for A and for B.

use super::counterpart::Counterpart;
use crate::app::split::Side;
use crate::settings::{ModelKind, Preset};
use crate::tools::{Configuration, Options, Technique};

pub struct Tabs {
    pub current: Technique,
    tabs: [Tab; Technique::ALL.len()],
}

struct Tab {
    a: Configuration,
    /// Made from A when it is first needed.
    b: Option<Counterpart>,
}

impl Tabs {
    pub fn new(first: Configuration) -> Self {
        let current = first.technique();
        let mut tabs = Technique::ALL.map(|technique| {
            let mut a = Configuration::new(technique, Preset::Default);
            a.options.common_mut().take_window_shading();
            Tab { a, b: None }
        });
        tabs[current as usize].a = first;
        Self { current, tabs }
    }

    /// It gives both sides their camera and background.
    pub fn a(&self) -> &Configuration {
        &self.tabs[self.current as usize].a
    }

    /// `model` is the kind that the current tab shows.
    pub fn side(&mut self, side: Side, model: ModelKind) -> &mut Configuration {
        let Tab { a, b } = &mut self.tabs[self.current as usize];
        if side == Side::A {
            return a;
        }
        b.take_if(|b| b.is_outdated_by(a));
        let b = b.get_or_insert_with(|| Counterpart::new(a, model));
        b.follow(a);
        &mut b.configuration
    }

    /// B then starts again from whatever A is by that time.
    pub fn forget_b(&mut self) {
        for tab in &mut self.tabs {
            tab.b = None;
        }
    }

    /// For when another model is opened.
    pub fn forget_lengths(&mut self) {
        self.forget_b();
        for tab in &mut self.tabs {
            tab.a.options.common_mut().forget_lengths();
        }
    }

    /// For when a mesh takes the octants' place.
    pub fn drop_what_needs_octants(&mut self) {
        if let Options::Tessellate(options) =
            &mut self.tabs[Technique::Tessellate as usize].a.options
        {
            options.drop_what_needs_octants();
        }
    }
}
