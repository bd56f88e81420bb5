//! Sections, layers, profiles and sheets from the command line. Other programs read each file.

use crate::support::{Folder, number};

const TOP: &str = "LD_LIBRARY_PATH=lib rastrum outline --up z --view top --mm-per-unit 1";

fn without_a_driver() -> Folder {
    Folder::new()
        .with_tricky_inputs()
        .with("lib/libEGL.so.1", "")
        .with("lib/libEGL.so", "")
}

/// The entities of a DXF file's layer, once ezdxf's audit has found nothing.
fn entities(folder: &Folder, file: &str, layer: &str) -> String {
    folder.python(&format!(
        "import ezdxf
document = ezdxf.readfile('{file}')
audit = document.audit()
assert not audit.errors and not audit.fixes
for entity in document.modelspace().query('*[layer==\"{layer}\"]'):
    if entity.dxftype() == 'POLYLINE':
        print(len(entity), 'corners,', sum(vertex.dxf.bulge != 0 for vertex in entity.vertices), 'arcs,', entity.is_closed)
    elif entity.dxftype() == 'TEXT':
        print(ezdxf.decode_dxf_unicode(entity.dxf.text))
    else:
        print(entity.dxftype(), round(2 * entity.dxf.radius, 2))"
    ))
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn bores_are_circles_in_cuts_and_in_plain_views_only_if_asked() {
    let folder = without_a_driver();
    for (flags, layer, expected) in [
        (
            "plate.stl --arcs on",
            "silhouettes",
            ["4 corners, 0 arcs, True", "CIRCLE 3.0", "CIRCLE 8.0"],
        ),
        (
            "plate.stl --section z",
            "section",
            ["4 corners, 0 arcs, True", "CIRCLE 3.0", "CIRCLE 8.0"],
        ),
        (
            "bracket.stl --profile",
            "profile",
            ["6 corners, 1 arcs, True", "CIRCLE 3.0", "CIRCLE 8.0"],
        ),
        (
            "plate.stl --profile --kerf 0.2",
            "profile",
            ["4 corners, 0 arcs, True", "CIRCLE 2.8", "CIRCLE 7.8"],
        ),
    ] {
        folder.run(&format!("{TOP} {flags} -o a.dxf"));
        assert_eq!(
            sorted_lines(&entities(&folder, "a.dxf", layer)),
            expected,
            "{flags}"
        );
    }
    for flags in ["", "--profile --arcs off"] {
        folder.run(&format!("{TOP} plate.stl {flags} -o a.dxf"));
        assert!(!folder.text("a.dxf").contains("CIRCLE"));
    }
}

#[test]
fn an_arc_that_ends_behind_a_face_keeps_its_centre_and_its_side() {
    let folder = without_a_driver();
    folder.run(&format!("{TOP} plate.stl --section y --arcs on -o arcs.dxf && {TOP} plate.stl --section y --arcs off -o lines.dxf"));
    let script = "import ezdxf, numpy, ezdxf.path
def points(name):
    paths = map(ezdxf.path.make_path, ezdxf.readfile(name).modelspace())
    return numpy.array([point for path in paths for point in path.flattening(1e-4, 8)])
arcs, lines = points('arcs.dxf'), points('lines.dxf')
print(len(arcs) > len(lines), numpy.linalg.norm(arcs[:, None] - lines, axis=2).min(axis=1).max() < 0.2)";
    assert_eq!(folder.python(script), "True True\n");
}

#[test]
fn each_layer_gets_a_file_or_all_share_a_numbered_sheet() {
    let folder = without_a_driver();
    let json = folder.json(&format!(
        "{TOP} tapered-bar.stl --layers 2 -o 'out/{{layer}}/cut.svg' -o all.dxf -o all.png"
    ));
    let count = number(&json, "layers") as usize;
    assert!(count > 1 && number(&json, "section_ms") > 0.0);
    let numbers: Vec<String> = (1..=count).map(|layer| format!("{layer:04}")).collect();
    assert_eq!(folder.list("out"), numbers);
    assert_eq!(
        folder.run("head -qn1 out/*/cut.svg | uniq | wc -l").trim(),
        "1"
    );
    assert_eq!(
        entities(&folder, "all.dxf", "labels").lines().count(),
        count
    );
    assert!(
        folder
            .picture("all.png")
            .pixels()
            .iter()
            .any(|pixel| pixel[0] < 200)
    );
}

#[test]
fn a_pdf_measures_right_and_a_name_stays_text_in_every_format() {
    const NAME: &str = "<a&b> (5%%c^J) 部.stl";
    let folder = without_a_driver();
    folder.write(NAME, folder.read("plate.stl"));
    let [_, errors] = folder.ends(
        0,
        &format!("{TOP} '{NAME}' --sheet a4 -o a.pdf -o a.svg -o a.dxf"),
    );
    assert!(errors.contains("not Western European"), "{errors}");
    assert!(folder.run("pdfinfo a.pdf").contains("(A4)"));
    let script = "import xml.etree.ElementTree as tree; print(*(text.text for text in tree.parse('a.svg').iterfind('.//{*}text')))";
    for texts in [
        folder.run("pdftotext a.pdf -"),
        folder.python(script),
        entities(&folder, "a.dxf", "labels"),
    ] {
        assert!(texts.contains(NAME) && texts.contains("Ø8"), "{texts}");
    }

    // At 254 dots an inch, a pixel is a tenth of a millimetre.
    folder.run(&format!(
        "{TOP} plate.stl --profile --width 0.4 -o b.pdf && pdftoppm -r 254 -png -singlefile b.pdf b"
    ));
    let script = "import numpy, trimesh; from PIL import Image
ink = numpy.argwhere(numpy.array(Image.open('b.png').convert('L')) < 200)
print(numpy.allclose(numpy.ptp(ink, axis=0)[::-1] / 10, trimesh.load('plate.stl').extents[:2], atol=0.15))";
    assert_eq!(folder.python(script), "True\n");
}

#[test]
fn each_kind_of_line_can_have_a_colour_of_its_own() {
    let folder = without_a_driver();
    folder
        .run("rastrum outline sample:piercing.txt --section z --hidden --kind-colors on -o a.svg");
    let text = folder.text("a.svg");
    let visible = text
        .lines()
        .filter(|line| line.starts_with("<g") && !line.contains("hidden-"));
    let mut colors: Vec<&str> = visible
        .map(|line| line.split('"').nth(5).unwrap())
        .collect();
    let count = colors.len();
    colors.sort_unstable();
    colors.dedup();
    assert!(count >= 4 && colors.len() == count, "{colors:?}");
}

#[test]
fn a_cut_that_makes_no_sense_is_refused_with_its_cause() {
    let folder = without_a_driver();
    for (code, flags, message) in [
        (2, "--section w=1", "as z=12"),
        (2, "--layers 1 --profile", "cannot go with"),
        (1, "--layers 1e-9", "raise --layers"),
        (1, "--section z=-50", "the whole model"),
    ] {
        folder.assert_fails(code, &format!("{TOP} plate.stl {flags} -o a.svg"), message);
    }
}
