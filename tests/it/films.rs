//! Films, as Pillow reads them.

use crate::support::Folder;

/// Prints the number of frames, their total time in milliseconds, and the greatest difference from the PNG files.
const COMPARE: &str = "
from PIL import Image, ImageSequence
for name in ['film.apng', 'film.gif']:
    worst = time = 0
    for index, frame in enumerate(ImageSequence.Iterator(Image.open(name))):
        found, expected = (np.array(image.convert('RGBA'), int) for image in [frame, Image.open(f'{index:04}.png')])
        worst = max(worst, abs(found * (found[..., 3:] > 0) - expected * (expected[..., 3:] > 0)).max())
        time += frame.info['duration']
    print(index + 1, round(time), worst)
";

fn film_figures(command: &str) -> [[u32; 3]; 2] {
    let folder = Folder::new();
    let [_, warnings] = folder.ends(
        0,
        &format!("{command} -o film.apng -o film.gif -o {{frame}}.png"),
    );
    assert_eq!(warnings, "");
    let numbers: Vec<u32> = folder
        .python(COMPARE)
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    [&numbers[..3], &numbers[3..]].map(|three| three.try_into().unwrap())
}

#[test]
fn a_film_of_few_colours_holds_every_frame_exactly_and_rests_on_the_last_step() {
    let command = "rastrum render sample:dozen.obj --original --algorithm hzb --size 90x60 --film 13 --fps 10";
    assert_eq!(film_figures(command), [[13, 2700, 0]; 2]);
}

#[test]
fn a_turntable_keeps_its_transparency_and_its_frame_rate() {
    let command = "rastrum render sample:dozen.obj --size 90x60 --frames 6 --orbit 25 --background transparent";
    assert_eq!(film_figures(command), [[6, 200, 0]; 2]);
}

#[test]
fn a_gif_of_many_colours_is_close_and_an_apng_is_exact() {
    let [apng, gif] = film_figures(
        "rastrum render --shading smooth --samples 4 --size 160x120 --frames 3 --orbit 9",
    );
    assert!(
        apng == [3, 100, 0] && gif[..2] == [3, 100] && gif[2] <= 16,
        "{apng:?} {gif:?}"
    );
}

#[test]
fn a_film_runs_from_step_0_to_the_last_with_legends_of_one_size() {
    let folder = Folder::new();
    for technique in [
        "render sample:dozen.obj --algorithm interval",
        "render sample:dozen.obj --leaf-size 1",
        "voxelize sample:pawn.obj --grid 8",
    ] {
        let command = format!("rastrum {technique} --original --size 60x40");
        folder.run(&format!("{command} --film 3 -o {{frame}}.png"));
        let steps = folder.json(&command)["steps"].as_u64().unwrap();
        for (frame, step) in [0, steps.div_ceil(2), steps].into_iter().enumerate() {
            folder.run(&format!("{command} --step {step} -o step.png"));
            assert!(
                folder.picture("step.png") == folder.picture(&format!("000{frame}.png")),
                "{technique}"
            );
        }
        folder.run(&format!("{command} --film 5 --legend -o film.gif"));
    }
}
