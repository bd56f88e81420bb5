//! Removing overlaps, so that no stroke is drawn twice. Pieces are ranked by visibility, grade, kind and length. In
//! that order, each keeps only the parts that do not lie along a piece that was kept before it.

use glam::DVec2;

use super::piece::{Grade, Piece};
use crate::mesh::search::BoxTree;
use crate::outline::lines::edges::LineKind;
use crate::outline::lines::intervals::Intervals;
use crate::scene::positive_part;

/// Two pieces cross rather than overlap, however short they are, if the sine of the angle between them is above this.
const MOST_SINE: f64 = 0.5;

/// No less than this many tolerances are cut out of a long piece. Among many lines side by side, each stub that is kept
/// would cut a hole into the next line, and each hole leave a stub in the one after, without end.
const SHORTEST_CUT: f64 = 4.0;

/// Removes the overlapping parts of pieces. `reach_of` gives the distance, in sheet units, within which a piece of each
/// grade counts as lying on another.
pub fn without_overlaps(
    mut pieces: Vec<Piece>,
    tolerance: f64,
    reach_of: impl Fn(Grade) -> f64,
) -> Vec<Piece> {
    pieces.retain(|piece| piece.length() > 0.0);
    pieces.sort_by(|a, b| {
        let rank = |piece: &Piece| {
            (
                piece.is_hidden,
                piece.grade,
                piece.kind != LineKind::Section,
                piece.kind as u32,
            )
        };
        rank(a)
            .cmp(&rank(b))
            .then(b.length().total_cmp(&a.length()))
    });
    let in_space = |piece: &Piece| piece.ends.map(|end| end.extend(0.0));
    let tree = BoxTree::of_segments(pieces.len(), |index| in_space(&pieces[index as usize]));

    let mut kept: Vec<Piece> = Vec::new();
    // What remains of piece `n` is `kept[first_kept[n]..first_kept[n + 1]]`.
    let mut first_kept = vec![0];
    for (turn, piece) in pieces.iter().enumerate() {
        let reach = reach_of(piece.grade);
        let mut covered = Intervals::default();
        tree.near_segment(in_space(piece), reach, |other| {
            let other = other as usize;
            if other < turn {
                for earlier in &kept[first_kept[other]..first_kept[other + 1]] {
                    if let Some(interval) = overlap_with(piece.ends, earlier.ends, reach) {
                        covered.add(interval);
                    }
                }
            }
        });
        let [from, to] = piece.ends;
        let length = piece.length();
        let mut covered = covered.without_slivers(0.1 * reach / length);
        if length > 2.0 * SHORTEST_CUT * tolerance {
            covered = covered
                .without_gaps(tolerance / 2.0 / length)
                .without_short(SHORTEST_CUT * tolerance / length);
        }
        for interval in covered.complement().iter() {
            let ends = interval.map(|share| from.lerp(to, share));
            if ends[0] != ends[1] {
                kept.push(Piece { ends, ..*piece });
            }
        }
        first_kept.push(kept.len());
    }
    kept
}

/// The interval of the first segment that projects onto the second, if all of it lies within `reach` of the second.
pub fn overlap_with(
    [from, to]: [DVec2; 2],
    [start, end]: [DVec2; 2],
    reach: f64,
) -> Option<[f64; 2]> {
    let direction = (end - start).try_normalize()?;
    if direction.perp_dot(to - from).abs() > MOST_SINE * from.distance(to) {
        return None;
    }
    let within_ends = |point: DVec2| [direction.dot(point - start), direction.dot(end - point)];
    let abreast = positive_part(within_ends(from), within_ends(to))?;
    let is_within_reach =
        |&share: &f64| direction.perp_dot(from.lerp(to, share) - start).abs() <= reach;
    abreast.iter().all(is_within_reach).then_some(abreast)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::lines::edges::LineKind;

    fn piece(is_hidden: bool, ends: [[f64; 2]; 2]) -> Piece {
        Piece {
            grade: Grade::Exact,
            kind: LineKind::Crease,
            is_hidden,
            ends: ends.map(DVec2::from),
        }
    }

    #[test]
    fn a_visible_piece_cuts_the_middle_out_of_a_hidden_one_but_a_crossing_one_does_not() {
        let pieces = vec![
            piece(true, [[0.0, 0.0], [16.0, 0.0]]),
            piece(false, [[4.0, 0.05], [8.0, 0.05]]),
            piece(false, [[10.0, -0.2], [14.0, 0.2]]),
            piece(false, [[8.0, 0.0], [4.0, 0.0]]),
        ];
        let kept = without_overlaps(pieces, 0.2, |_| 0.1);
        let spans: Vec<_> = kept
            .iter()
            .map(|piece| (piece.is_hidden, piece.ends.map(|end| end.x)))
            .collect();
        assert_eq!(
            spans,
            [
                (false, [10.0, 14.0]),
                (false, [4.0, 8.0]),
                (true, [0.0, 4.0]),
                (true, [8.0, 16.0])
            ]
        );
    }
}
