//! Rows or columns grouped by their number of entries, in doubly linked lists, so that the sparsest are found at once.

const END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Node {
    previous: u32,
    next: u32,
    count: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    heads: Vec<u32>,
    nodes: Vec<Node>,
}

impl Buckets {
    /// Starts again with `size` lines, each with a count of zero. Such lines are in no bucket.
    pub(super) fn reset(&mut self, size: usize) {
        self.heads.clear();
        self.heads.resize(size + 1, END);
        self.nodes.clear();
        self.nodes.resize(size, Node { previous: END, next: END, count: 0 });
    }

    #[inline]
    pub(super) fn set_count(&mut self, line: usize, count: usize) {
        let old = self.nodes[line];
        if old.count as usize == count {
            return;
        }
        if old.count > 0 {
            match old.previous {
                END => self.heads[old.count as usize] = old.next,
                previous => self.nodes[previous as usize].next = old.next,
            }
            if old.next != END {
                self.nodes[old.next as usize].previous = old.previous;
            }
        }
        let next = if count > 0 { std::mem::replace(&mut self.heads[count], line as u32) } else { END };
        if next != END {
            self.nodes[next as usize].previous = line as u32;
        }
        self.nodes[line] = Node { previous: END, next, count: count as u32 };
    }

    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let link = |line: u32| (line != END).then_some(line as usize);
        std::iter::successors(link(self.heads[count]), move |&line| link(self.nodes[line].next))
    }
}
