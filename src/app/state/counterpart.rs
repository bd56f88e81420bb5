//! Side B's settings. They follow A's, except those that B started with as its own or that the user has changed on B.

use std::collections::BTreeSet;

use crate::base::files::input;
use crate::gpu::shader::Tweak;
use crate::settings::{ModelKind, Role, Usage};
use crate::shaders::Passes;
use crate::tools::{Configuration, Options, OwnShaders};

#[derive(Clone, PartialEq)]
pub struct Counterpart {
    pub configuration: Configuration,
    /// B's configuration just after it last followed A. Any difference from `configuration` is an edit by the user.
    b_at_last_follow: Configuration,
    /// A's configuration when B last followed it.
    a_at_last_follow: Configuration,
    /// The flags of the settings in which B does not follow A.
    own_flags: BTreeSet<&'static str>,
    /// The names of the uniforms in which B does not follow A.
    own_uniforms: BTreeSet<String>,
    /// Whether B has a choice of program, passes and shader folder of its own.
    has_own_shaders: bool,
}

impl Counterpart {
    pub fn new(a: &Configuration, model: ModelKind) -> Self {
        let mut configuration = a.clone();
        let pinned = configuration
            .options
            .common_mut()
            .switch_to_comparison_method(model);
        let mut own_flags = a.options.flags_that_differ(configuration.options);
        own_flags.extend(pinned);
        Self {
            own_flags,
            own_uniforms: BTreeSet::new(),
            has_own_shaders: false,
            b_at_last_follow: configuration.clone(),
            a_at_last_follow: a.clone(),
            configuration,
        }
    }

    /// A side B that has all of A's settings, and none of the user's shaders.
    pub fn with_built_in_shaders(a: &Configuration) -> Self {
        let mut configuration = a.clone();
        configuration.shaders = OwnShaders {
            ignores_folder: true,
            shown_buffer: a
                .shaders
                .shown_buffer
                .clone()
                .filter(|name| Passes::COMMON_BUFFERS.contains(&name.as_str())),
            ..OwnShaders::default()
        };
        Self {
            own_flags: BTreeSet::new(),
            own_uniforms: BTreeSet::new(),
            has_own_shaders: true,
            b_at_last_follow: configuration.clone(),
            a_at_last_follow: a.clone(),
            configuration,
        }
    }

    /// A saved side B. All in which it differs from A is its own.
    pub fn restored(a: &Configuration, b: Configuration) -> Self {
        let all_tweaks = a.tweaks.iter().chain(&b.tweaks);
        let differing =
            all_tweaks.filter(|tweak| a.tweaks.contains(tweak) != b.tweaks.contains(tweak));
        Self {
            own_flags: a.options.flags_that_differ(b.options),
            own_uniforms: differing.map(|tweak| tweak.name.clone()).collect(),
            has_own_shaders: a.shaders != b.shaders,
            b_at_last_follow: b.clone(),
            a_at_last_follow: a.clone(),
            configuration: b,
        }
    }

    /// Whether A has switched to another preset, in which case B has to be made anew.
    pub fn is_outdated_by(&self, a: &Configuration) -> bool {
        a.preset != self.a_at_last_follow.preset
    }

    pub fn follow(&mut self, a: &Configuration) {
        self.note_edits();
        let options = &mut self.configuration.options;
        let before = *options;
        options.copy_settings(a.options, |flag| {
            !self.own_flags.contains(flag) && flag != Options::WIDTH
        });
        // A width in pixels means nothing in model units, so it is reset when the unit changes.
        if !options.has_same_width_unit(&before) {
            let defaults = Options::new(a.technique(), a.preset);
            options.copy_settings(defaults, |flag| flag == Options::WIDTH);
            self.own_flags.remove(Options::WIDTH);
        }
        if options.has_same_width_unit(&a.options) && !self.own_flags.contains(Options::WIDTH) {
            options.copy_settings(a.options, |flag| flag == Options::WIDTH);
        }

        let is_own = |tweak: &Tweak| self.own_uniforms.contains(&tweak.name);
        let tweaks = &mut self.configuration.tweaks;
        tweaks.retain(is_own);
        tweaks.extend(a.tweaks.iter().filter(|tweak| !is_own(tweak)).cloned());

        let shaders = &mut self.configuration.shaders;
        let shown_buffer = shaders.shown_buffer.clone();
        if !self.has_own_shaders {
            shaders.clone_from(&a.shaders);
        }
        // B keeps its buffer until A's changes. It can follow only to one that every frame has.
        shaders.shown_buffer = match &a.shaders.shown_buffer {
            name if *name == self.a_at_last_follow.shaders.shown_buffer => shown_buffer,
            Some(name) if !Passes::COMMON_BUFFERS.contains(&name.as_str()) => None,
            name => name.clone(),
        };

        self.b_at_last_follow = self.configuration.clone();
        self.a_at_last_follow = a.clone();
    }

    /// Marks the settings and uniforms that the user has changed on B as B's own. A setting that is changed to A's
    /// value follows A again.
    fn note_edits(&mut self) {
        let now = &self.configuration;
        let unlike_a = now.options.flags_that_differ(self.a_at_last_follow.options);
        for flag in now.options.flags_that_differ(self.b_at_last_follow.options) {
            if unlike_a.contains(flag) {
                self.own_flags.insert(flag);
            } else {
                self.own_flags.remove(flag);
            }
        }
        let without_buffer = |configuration: &Configuration| OwnShaders {
            shown_buffer: None,
            ..configuration.shaders.clone()
        };
        if without_buffer(now) != without_buffer(&self.b_at_last_follow) {
            self.has_own_shaders = without_buffer(now) != without_buffer(&self.a_at_last_follow);
        }
        for tweak in now.tweaks.iter().chain(&self.b_at_last_follow.tweaks) {
            if now.tweaks.contains(tweak) != self.b_at_last_follow.tweaks.contains(tweak) {
                self.own_uniforms.insert(tweak.name.clone());
            }
        }
    }
}

/// Lists the settings of `own` that differ from `other`, such as "candidate-quads, width 0.01". If none does, returns
/// the method's name.
pub fn differences(own: &Configuration, other: &Configuration, usage: Usage) -> String {
    let flags = own.options.flags_that_differ(other.options);
    let mut options = own.options;
    let mut method = String::new();
    let mut words = Vec::new();
    for mut setting in options.settings(usage) {
        let value = setting.value_in_words();
        if setting.role == Role::Method {
            method.clone_from(&value);
            if flags.contains(setting.flag) {
                words.push(value);
            }
        } else if flags.contains(setting.flag) && setting.unmet_need.is_none() {
            words.push(format!("{} {value}", setting.flag));
        }
    }
    for tweak in own
        .tweaks
        .iter()
        .filter(|tweak| !other.tweaks.contains(tweak))
    {
        words.push(tweak.to_string());
    }
    words.extend(shader_differences(&own.shaders, &other.shaders));
    if words.is_empty() {
        method
    } else {
        words.join(", ")
    }
}

fn shader_differences(own: &OwnShaders, other: &OwnShaders) -> Vec<String> {
    let mut words = Vec::new();
    for (own, other) in [(&own.program, &other.program), (&own.passes, &other.passes)] {
        if own != other {
            words.extend(own.iter().map(|path| input::file_name(path)));
        }
    }
    if own.ignores_folder && !other.ignores_folder {
        words.push("built-in shaders".into());
    } else if other.ignores_folder && !own.ignores_folder && words.is_empty() {
        words.push("your shaders".into());
    }
    if own.shown_buffer != other.shown_buffer {
        words.extend(own.shown_buffer.clone());
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Preset;
    use crate::tools::Technique;

    fn set(configuration: &mut Configuration, flag: &str, value: &str) {
        let mut settings = configuration.options.settings(Usage::ANY);
        let setting = settings.iter_mut().find(|setting| setting.flag == flag);
        setting.unwrap().parse(value).unwrap();
    }

    fn labels(a: &Configuration, b: &mut Counterpart) -> [String; 2] {
        b.follow(a);
        let b = &b.configuration;
        [differences(a, b, Usage::ANY), differences(b, a, Usage::ANY)]
    }

    #[test]
    fn side_b_follows_a_except_in_its_own_settings() {
        let mut a = Configuration::new(Technique::Voxelize, Preset::Default);
        let mut b = Counterpart::new(&a, ModelKind::Loaded);
        set(&mut a, "grid", "40");
        a.tweaks.push("tint=1".parse().unwrap());
        assert_eq!(labels(&a, &mut b), ["exact", "conservative"]);

        set(&mut b.configuration, "grid", "20");
        b.configuration.tweaks = vec!["tint=2".parse().unwrap()];
        b.follow(&a);
        set(&mut a, "method", "conservative");
        set(&mut a, "grid", "50");
        assert_eq!(labels(&a, &mut b), ["grid 50, tint=1", "grid 20, tint=2"]);

        // B's method stays its own, though A had the same for a while. B's grid is set to A's, and so follows A again.
        set(&mut b.configuration, "grid", "50");
        b.follow(&a);
        set(&mut a, "method", "exact");
        set(&mut a, "grid", "60");
        assert_eq!(
            labels(&a, &mut b),
            ["exact, tint=1", "conservative, tint=2"]
        );
    }

    #[test]
    fn a_width_is_followed_only_in_the_same_unit() {
        let mut a = Configuration::new(Technique::Outline, Preset::Default);
        let mut b = Counterpart::new(&a, ModelKind::Loaded);
        set(&mut a, "width", "5");
        assert_eq!(
            labels(&a, &mut b),
            ["edges, width 5", "candidate-quads, width 0.01"]
        );
        set(&mut b.configuration, "method", "depth");
        assert_eq!(labels(&a, &mut b), ["edges", "depth"]);

        set(&mut b.configuration, "method", "edges");
        set(&mut b.configuration, "width", "8");
        b.follow(&a);
        set(&mut a, "width-unit", "model");
        set(&mut a, "width", "0.02");
        b.follow(&a);
        assert_eq!(b.configuration, a);
    }

    #[test]
    fn side_b_of_a_tessellated_mesh_is_the_untessellated_mesh() {
        let a = Configuration::new(Technique::Tessellate, Preset::Default);
        let mut b = Counterpart::new(&a, ModelKind::Loaded);
        assert_eq!(labels(&a, &mut b), ["pn, level 8", "flat, level 1"]);
    }

    #[test]
    fn b_keeps_what_its_method_needs_even_if_a_had_the_same() {
        let mut a = Configuration::new(Technique::Voxelize, Preset::Default);
        let mut b = Counterpart::new(&a, ModelKind::Loaded);
        set(&mut a, "device", "cpu");
        b.follow(&a);
        assert_eq!(b.configuration.options.common().check(), Ok(()));

        let mut a = Configuration::new(Technique::Tessellate, Preset::Default);
        set(&mut a, "level", "1");
        let mut b = Counterpart::new(&a, ModelKind::Loaded);
        set(&mut a, "level", "2");
        assert_eq!(labels(&a, &mut b), ["pn, level 2", "flat, level 1"]);
    }
}
