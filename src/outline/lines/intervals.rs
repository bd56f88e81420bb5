//! Sets of intervals along a segment, whose parameter runs from 0 at its start to 1 at its end.

/// Intervals that are no farther apart than this are merged.
const TOUCHING: f64 = 1e-9;

/// A set of `[start, end]` intervals, which are sorted and do not touch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Intervals(Vec<[f64; 2]>);

impl Intervals {
    pub fn whole() -> Self {
        Self(vec![[0.0, 1.0]])
    }

    pub fn is_whole(&self) -> bool {
        self.covers([0.0, 1.0])
    }

    pub fn covers(&self, [start, end]: [f64; 2]) -> bool {
        let first = self.0.partition_point(|known| known[1] < end - TOUCHING);
        self.0
            .get(first)
            .is_some_and(|known| known[0] <= start + TOUCHING)
    }

    /// Whether any interval overlaps this one by more than touching it.
    pub fn reaches_into(&self, [start, end]: [f64; 2]) -> bool {
        let first = self.0.partition_point(|known| known[1] <= start + TOUCHING);
        self.0
            .get(first)
            .is_some_and(|known| known[0] < end - TOUCHING)
    }

    pub fn iter(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().copied()
    }

    pub fn add(&mut self, [mut start, mut end]: [f64; 2]) {
        if start >= end {
            return;
        }
        let first = self.0.partition_point(|known| known[1] < start - TOUCHING);
        let past_last = self.0.partition_point(|known| known[0] <= end + TOUCHING);
        if first < past_last {
            start = start.min(self.0[first][0]);
            end = end.max(self.0[past_last - 1][1]);
        }
        self.0.splice(first..past_last, [[start, end]]);
    }

    /// The parts of the segment that no interval covers.
    pub fn complement(&self) -> Self {
        let mut complement = Vec::new();
        let mut reached = 0.0;
        for [start, end] in self.iter().chain([[1.0, 1.0]]) {
            if start > reached + TOUCHING {
                complement.push([reached, start]);
            }
            reached = end;
        }
        Self(complement)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = Vec::new();
        let mut own = self.iter().peekable();
        let mut others = other.iter().peekable();
        while let (Some(&one), Some(&another)) = (own.peek(), others.peek()) {
            let start = one[0].max(another[0]);
            let end = one[1].min(another[1]);
            if end > start + TOUCHING {
                common.push([start, end]);
            }
            if one[1] < another[1] {
                own.next();
            } else {
                others.next();
            }
        }
        Self(common)
    }

    /// Closes the gaps that are shorter than `shortest`, and then drops the intervals that are. `shortest` is capped at
    /// half the segment.
    pub fn without_slivers(&self, shortest: f64) -> Self {
        self.without_gaps(shortest.min(0.5))
            .without_short(shortest.min(0.5))
    }

    pub fn without_gaps(&self, shortest: f64) -> Self {
        self.complement().without_short(shortest).complement()
    }

    pub fn without_short(mut self, shortest: f64) -> Self {
        self.0.retain(|[start, end]| end - start >= shortest);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(list: &[[f64; 2]]) -> Intervals {
        let mut intervals = Intervals::default();
        for &interval in list {
            intervals.add(interval);
        }
        intervals
    }

    #[test]
    fn intervals_merge_and_have_a_complement_and_an_intersection() {
        let some = of(&[[0.8, 1.0], [0.1, 0.2], [0.3, 0.5], [0.2, 0.4]]);
        assert_eq!(some.0, [[0.1, 0.5], [0.8, 1.0]]);
        assert_eq!(some.complement().0, [[0.0, 0.1], [0.5, 0.8]]);
        assert_eq!(
            some.intersection(&of(&[[0.4, 0.9]])).0,
            [[0.4, 0.5], [0.8, 0.9]]
        );
        assert_eq!(some.without_slivers(0.25).0, [[0.0, 0.5]]);
        assert!(of(&[[0.5, 1.0], [0.0, 0.5]]).is_whole());
    }
}
