//! Tests of glTF materials and textures.

use glam::vec2;
use serde_json::json;

use super::gltf::{add_floats, embedded, scene_with};
use super::*;

#[test]
fn factors_textures_and_vertex_colours_mix_in_linear_space() {
    let scene = scene_with(|document| {
        let black_then_white: [&[f32]; 4] = [&[0.0; 3], &[1.0; 3], &[1.0; 3], &[1.0; 3]];
        let colors = add_floats(document, "VEC3", &black_then_white);
        document["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = colors;
        document["images"][0]["uri"] = embedded(&png(Color::rgb(255, 128, 128))).into();
    });
    // The sRGB level 128 is 0.2159 in linear light, and green has a factor of 0.5.
    let halfway = scene.color_at(0, vec3(0.5, 0.5, 0.0));
    assert_eq!(Color::from_vec3(halfway), Color::rgb(188, 66, 92));
}

#[test]
fn each_map_has_its_own_uv_set_and_transform() {
    let scene = scene_with(|document| {
        let second = add_floats(document, "VEC2", &[&[0.25, 0.25][..]; 4]);
        document["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_1"] = second;
        let moved =
            |transform| json!({ "index": 0, "extensions": { "KHR_texture_transform": transform } });
        let quarter_turn = std::f64::consts::FRAC_PI_2;
        document["materials"][0] = json!({
            "pbrMetallicRoughness": { "baseColorTexture": moved(json!({ "scale": [2, 3], "offset": [0.5, 0] })) },
            "normalTexture": moved(json!({ "rotation": quarter_turn })),
            "emissiveTexture": moved(json!({ "texCoord": 1 })),
        });
    });
    // The file has (1, 0) at this corner. In a picture, with v downwards, a quarter turn takes that to (0, -1).
    let painted = scene.painted(0);
    let in_pictures = [vec2(2.5, 0.0), vec2(0.0, -1.0), vec2(0.25, 0.25)];
    assert_eq!(painted.paint.maps().count(), 3);
    for (map, expected) in painted.paint.maps().zip(in_pictures) {
        let [_, ours, _] = painted.corners_in(map.mapping);
        assert!(
            vec2(ours.x, 1.0 - ours.y).abs_diff_eq(expected, 1e-6),
            "{ours}"
        );
    }
}

#[test]
fn unsupported_features_warn_and_keep_the_geometry() {
    let scene = scene_with(|document| {
        document["extensionsUsed"] = json!([
            "KHR_texture_basisu",
            "KHR_lights_punctual",
            "KHR_materials_sheen"
        ]);
        document["extensionsRequired"] = document["extensionsUsed"].clone();
        document["animations"] = json!([{}]);
        document["textures"][0] =
            json!({ "extensions": { "KHR_texture_basisu": { "source": 0 } } });
        document["materials"][0] = json!({
            "pbrMetallicRoughness": { "baseColorFactor": "red", "baseColorTexture": { "index": 0 } },
            "occlusionTexture": { "index": 0 },
            "extensions": { "KHR_materials_sheen": {} },
        });
    });
    assert_rectangle(&scene.meshes[0]);
    let names = [
        "KHR_lights_punctual",
        "an animation",
        "KTX2",
        "KHR_materials_sheen",
        "a colour",
    ];
    let warnings = scene.warnings();
    assert_eq!(warnings.len(), names.len(), "{warnings:?}");
    for (warning, name) in warnings.iter().zip(names) {
        assert!(warning.contains(name), "{warning}");
    }
}

#[test]
fn a_finish_has_the_specifications_defaults_and_its_maps() {
    let material_of = |material: serde_json::Value| {
        let scene = scene_with(|document| document["materials"][0] = material);
        assert_eq!(scene.warnings(), [""; 0]);
        scene.meshes[0].materials[0].clone()
    };
    let factors =
        |material: &crate::Material| [material.finish.metallic, material.finish.roughness];
    assert_eq!(factors(&material_of(json!({}))), [1.0, 1.0]);

    let mapped = material_of(json!({
        "pbrMetallicRoughness": {
            "metallicFactor": 0.25, "roughnessFactor": 0.75, "metallicRoughnessTexture": { "index": 0 },
        },
        "occlusionTexture": { "index": 0, "strength": 0.5 },
    }));
    assert_eq!(factors(&mapped), [0.25, 0.75]);
    let finish = &mapped.finish;
    assert!(
        finish.metallic_map.is_some()
            && finish.roughness_map.is_some()
            && finish.occlusion_map.is_some()
    );
    assert_eq!((finish.occlusion_strength, mapped.is_unlit), (0.5, false));

    let glossy = json!({ "diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 1, 0], "glossinessFactor": 0.75 });
    let glossy =
        material_of(json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": glossy } }));
    assert_eq!(factors(&glossy), [1.0, 0.25]);
    assert!(material_of(json!({ "extensions": { "KHR_materials_unlit": {} } })).is_unlit);
}
