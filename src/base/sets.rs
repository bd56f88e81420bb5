//! Disjoint sets, or union-find (Tarjan, "Efficiency of a Good But Not Linear Set Union Algorithm", 1975).

/// A union-find forest over items numbered from 0. A parent has a lower number than its child, so each root is the
/// lowest item of its set.
pub struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    /// Puts each of `count` items in a set of its own.
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count as u32).collect(),
        }
    }

    #[inline]
    pub fn unite(&mut self, a: u32, b: u32) {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// Finds the root of the set that holds `item`, with path halving.
    #[inline]
    fn root(&mut self, mut item: u32) -> u32 {
        while self.parents[item as usize] != item {
            let grandparent = self.parents[self.parents[item as usize] as usize];
            self.parents[item as usize] = grandparent;
            item = grandparent;
        }
        item
    }

    /// For each item, the lowest-numbered item of its set.
    pub fn into_roots(self) -> Vec<u32> {
        let mut firsts = self.parents;
        for item in 0..firsts.len() {
            firsts[item] = firsts[firsts[item] as usize];
        }
        firsts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_finds_the_first_of_its_set() {
        let mut sets = Sets::new(6);
        for (a, b) in [(5, 4), (4, 3), (0, 2), (3, 1)] {
            sets.unite(a, b);
        }
        assert_eq!(sets.into_roots(), [0, 1, 0, 1, 1, 1]);
    }
}
