//! What uniforms mean by their conventional names: those of de Vries's LearnOpenGL, of Wolff's "OpenGL 4 Shading
//! Language Cookbook", and a few that many other courses share.
//!
//! A name is looked up by its [key](key_of), so that `u_lightPos`, `LightPos` and `light_pos` are the same.

use std::f64::consts::TAU;

use super::maps::MapKind;
use crate::gpu::shader::variable_of;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Model,
    View,
    Projection,
    ModelView,
    ViewProjection,
    ModelViewProjection,
    NormalMatrix,
    Viewport,
    Resolution,
    Near,
    Far,
    EyePosition,
    ModelCentre,
    LightPosition,
    /// The direction towards the light, times this sign.
    LightDirection(f64),
    /// A brightness that all the lights share among them.
    Brightness(f64),
    /// The same at the model, for lights that fall off with the square of their distance.
    Radiance(f64),
    /// The material's colour, times this factor.
    MaterialColor(f64),
    Rgb([f64; 3]),
    Number(f64),
    True,
    /// The distance from the eye to the model's centre, and this many of its radii more.
    Distance(f64),
    /// The longest side of the model's box, times this factor.
    Size(f64),
    /// The tessellation level that suits the model, times this factor.
    Level(f64),
}

use Quantity as Q;

/// The keys of each quantity, and what it is in words that follow "filled with".
#[rustfmt::skip]
const QUANTITIES: &[(&str, Quantity, &str)] = &[
    ("model modelmatrix world worldmatrix", Q::Model, "the model matrix"),
    ("view viewmatrix", Q::View, "the view matrix"),
    ("projection projectionmatrix proj projmatrix", Q::Projection, "the projection matrix"),
    ("modelview modelviewmatrix mv mvmatrix", Q::ModelView, "view × model"),
    ("viewprojection viewprojectionmatrix viewproj vp", Q::ViewProjection, "projection × view"),
    ("mvp mvpmatrix modelviewprojection modelviewprojectionmatrix transform", Q::ModelViewProjection,
        "projection × view × model"),
    ("normalmatrix", Q::NormalMatrix, "the matrix for normals"),
    ("viewportmatrix", Q::Viewport, "the matrix from clip space to pixels"),
    ("resolution viewportsize screensize", Q::Resolution, "the picture's size"),
    ("near nearplane znear", Q::Near, "the near plane's distance"),
    ("far farplane zfar", Q::Far, "the far plane's distance"),
    ("viewpos viewposition campos camerapos cameraposition worldcameraposition eyepos eyeposition", Q::EyePosition,
        "the eye's position in the world"),
    ("modelcentre modelcenter", Q::ModelCentre, "the centre of the model's box"),
    ("modelsize", Q::Size(1.0), "the longest side of the model's box"),

    ("lightpos lightposition lightpositions light.position light.pos", Q::LightPosition,
        "a place above and behind the eye's left"),
    ("lightdir", Q::LightDirection(1.0), "the direction towards the light"),
    ("lightdirection light.direction", Q::LightDirection(-1.0), "the direction from the light to the model"),
    ("lightcolor lightintensity light.color light.intensity light.l la ld ls light.la light.ld light.ls",
        Q::Brightness(1.0), "white light"),
    ("light.ambient", Q::Brightness(0.25), "dim white light"),
    ("light.diffuse light.specular", Q::Brightness(0.8), "white light"),
    // A diffuse surface gives back 1/π of the light, and the tone mapping of physically based programs halves that.
    ("lightcolors", Q::Radiance(TAU), "white light that is bright enough for its distance"),
    ("light.constant", Q::Number(1.0), "no attenuation"),
    ("light.linear light.quadratic", Q::Number(0.0), "no attenuation"),
    ("light.radius", Q::Size(100.0), "a reach past the model"),
    ("light.cutoff", Q::Number(0.990), "the cosine of 8°"),
    ("light.outercutoff", Q::Number(0.966), "the cosine of 15°"),
    ("light.exponent", Q::Number(20.0), "a soft spot"),

    ("objectcolor color albedo basecolor diffusecolor materialcolor quadcolor material.ambient material.diffuse \
        material.color", Q::MaterialColor(1.0), "the material's colour"),
    ("kd material.kd", Q::MaterialColor(0.8), "most of the material's colour"),
    ("ka material.ka", Q::MaterialColor(0.2), "a fifth of the material's colour"),
    ("ks material.ks material.specular", Q::Rgb([0.4; 3]), "a grey highlight"),
    ("shininess material.shininess material.shine", Q::Number(40.0), "a small highlight"),
    ("metallic", Q::Number(0.0), "no metal"),
    ("roughness", Q::Number(0.4), "a satin finish"),
    ("ao exposure", Q::Number(1.0), "no darkening"),
    ("gamma", Q::Number(2.2), "a screen's gamma"),
    ("reflectfactor", Q::Number(0.85), "a good mirror"),
    ("material.eta", Q::Number(0.67), "the refraction of glass"),
    ("material.reflectionfactor", Q::Number(0.1), "the reflection of glass"),

    ("fog.mindist mindepth", Q::Distance(-1.0), "the distance of the model's front"),
    ("fog.maxdist maxdepth", Q::Distance(1.0), "the distance of the model's back"),
    ("fog.color", Q::Rgb([0.5; 3]), "grey"),
    ("linewidth line.width", Q::Number(0.75), "a thin line"),
    ("linecolor line.color", Q::Rgb([0.05, 0.0, 0.05]), "nearly black"),
    ("drawwireframe", Q::True, "true"),
    ("edgewidth", Q::Number(0.01), "a line of a few pixels"),
    ("pctextend", Q::Number(0.25), "a quarter of an edge"),
    ("size2", Q::Size(0.005), "a small sprite"),
    ("tesslevel maxtesslevel inner outer numsegments", Q::Level(1.0), "a level that suits the model"),
    ("mintesslevel", Q::Level(0.25), "a quarter of a level that suits the model"),
    ("numstrips", Q::Number(1.0), "one curve"),
];

/// The Cookbook's `Spot.cutoff` is an angle, where LearnOpenGL's `cutOff` is a cosine.
const CUTOFF_ANGLE: (&str, Quantity, &str) = ("Spot.cutoff", Q::Number(15.0), "15°");

#[rustfmt::skip]
const MAPS: &[(&str, MapKind, &str)] = &[
    ("texturediffuse1 texture0 texture1 texture2 ourtexture diffusemap diffusetexture floortexture albedomap colormap \
        material.diffuse tex tex1 colortex basetex difftex bricktex", MapKind::Color,
        "the material's texture, or else its colour"),
    ("texturenormal1 normalmap normalmaptex material.normal", MapKind::Normal,
        "the material's normal map, or else a flat one"),
    ("material.emission emissionmap emissivemap", MapKind::Emission, "the material's emission"),
    ("texturespecular1 specularmap material.specular roughnessmap", MapKind::Grey(100), "grey"),
    ("metallicmap", MapKind::Grey(0), "black"),
    ("aomap aotex", MapKind::Grey(255), "white"),
];

/// A name in lower case, without underscores, indices and a prefix of `u`. A struct's member keeps in front of it what
/// the struct is, if its name tells that: `pointLights[2].outerCutOff` gives `light.outercutoff`.
fn key_of(name: &str) -> String {
    let variable = plain(variable_of(name));
    let Some((_, member)) = name.rsplit_once('.') else {
        return variable;
    };
    let member = plain(variable_of(member));
    let kinds = [
        ("light", "light"),
        ("spot", "light"),
        ("material", "material"),
        ("fog", "fog"),
        ("line", "line"),
    ];
    match kinds.into_iter().find(|(word, _)| variable.contains(word)) {
        Some((_, kind)) => format!("{kind}.{member}"),
        None => member,
    }
}

fn plain(word: &str) -> String {
    let starts_a_word =
        |rest: &&str| rest.starts_with(|letter: char| letter == '_' || letter.is_uppercase());
    word.strip_prefix('u')
        .filter(starts_a_word)
        .unwrap_or(word)
        .to_lowercase()
        .replace('_', "")
}

fn look_up<T: Copy>(table: &[(&str, T, &'static str)], name: &str) -> Option<(T, &'static str)> {
    let key = key_of(name);
    let (_, found, meaning) = table
        .iter()
        .find(|(keys, ..)| keys.split_whitespace().any(|known| known == key))?;
    Some((*found, meaning))
}

pub fn quantity_of(name: &str) -> Option<(Quantity, &'static str)> {
    match CUTOFF_ANGLE {
        (known, quantity, meaning) if known == name => Some((quantity, meaning)),
        _ => look_up(QUANTITIES, name),
    }
}

pub fn map_of(name: &str) -> Option<(MapKind, &'static str)> {
    look_up(MAPS, name)
}

/// What tells a uniform's light from the program's other lights: `pointLights[2]` for a member of that, `[2]` for
/// `lightColors[2]`, and nothing for `lightPos`.
pub fn light_of(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((light, _)) => light,
        None => &name[variable_of(name).len()..],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_leaves_out_case_underscores_indices_and_prefixes() {
        for name in [
            "lightPos",
            "u_light_pos",
            "uLightPos",
            "LightPos[3]",
            "Scene.lightPos",
        ] {
            assert_eq!(key_of(name), "lightpos");
        }
        assert_eq!(key_of("pointLights[2].outerCutOff"), "light.outercutoff");
        assert_eq!(key_of("up"), "up");
    }

    #[test]
    fn no_key_has_two_meanings() {
        let mut keys: Vec<&str> = QUANTITIES
            .iter()
            .flat_map(|(keys, ..)| keys.split_whitespace())
            .collect();
        keys.sort_unstable();
        assert_eq!(keys.array_windows().find(|[a, b]| a == b), None);
    }
}
