//! Many results against one reference.

use super::*;

#[test]
fn a_bad_file_is_reported_and_the_rest_are_done() {
    let folder = rendered();
    write(
        &folder,
        "z = np.load('depth.npy')\npfm('right.pfm', z)\npfm('=a,\"b\".pfm', z[::-1])",
    );
    folder.write("cut.pfm", &folder.read("right.pfm")[..999]);
    let command = r#"rastrum compare depth.npy right.pfm cut.pfm ours.png '=a,"b".pfm' -o marks.csv -o sheet.png"#;
    let [report, errors] = folder.ends(1, command);
    assert!(
        report.lines().count() == 2 && report.contains("upside down"),
        "{report}"
    );
    assert!(
        errors.contains("cut.pfm: it is cut off") && errors.contains("ours.png holds a picture"),
        "{errors}"
    );
    assert!(folder.picture("sheet.png").size().x > 3 * 160);
    folder.python(
        r#"import csv
right, cut, picture, flipped = csv.DictReader(open('marks.csv', newline=''))
assert (right['file'], right['kind'], float(right['agreement']), right['explanation']) == ('right.pfm', 'depth', 1, '')
assert 'cut off' in cut['error'] and picture['agreement'] == ''
assert flipped['file'] == '\'=a,"b".pfm' and 'upside down' in flipped['explanation']"#,
    );

    let [report, notes] = folder.ends(
        3,
        "rastrum compare depth.npy =* right.pfm --threshold 1 --json",
    );
    assert!(
        report.lines().all(|line| line.starts_with(r#"{"file":"#)) && report.lines().count() == 2
    );
    assert!(
        notes.starts_with("=a,") && notes.lines().count() == 1,
        "{notes}"
    );
}
