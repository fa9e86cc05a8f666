//! A private copy of the live nodes, in which neighbouring variables can trade places.
//!
//! Reordering works on this copy. A swap here needs no atomics, locks or renumbering of levels, skips what it
//! does not change, and can be abandoned at a limit, where a swap inside OxiDD would abort the process.

use rustc_hash::FxHashMap;

use crate::Var;
use crate::apply::Apply;
use crate::store::{Edge, Nodes};

/// Ends a hash chain. Node 0 is the constant, which is in no chain.
const END: u32 = 0;

/// Its edges name nodes of the snapshot, and `high` is never complemented.
#[derive(Clone, Copy)]
struct Node {
    var: u32,
    low: Edge,
    high: Edge,
    parents: u32,
    next: u32,
}

/// The unique table of one variable.
struct Table {
    chains: Vec<u32>,
    len: usize,
}

impl Table {
    fn chain(&self, low: Edge, high: Edge) -> usize {
        let hash = (u64::from(low.0) << 32 | u64::from(high.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (u64::BITS - self.chains.len().ilog2())) as usize
    }
}

pub(crate) struct Snapshot {
    nodes: Vec<Node>,
    free: Vec<u32>,
    tables: Vec<Table>,
    roots: Vec<Edge>,
    moving: Vec<u32>,
}

impl Snapshot {
    pub(crate) fn take(store: Nodes<'_, '_>, roots: &[Edge], var_at: &[Var]) -> Self {
        let constant = Node { var: u32::MAX, low: Edge::TRUE, high: Edge::TRUE, parents: 1, next: END };
        let tables = var_at.iter().map(|_| Table { chains: vec![END; 2], len: 0 }).collect();
        let mut snapshot = Self { nodes: vec![constant], free: vec![], tables, roots: vec![], moving: vec![] };
        let mut copies = FxHashMap::from_iter([(Edge::TRUE, Edge::TRUE)]);
        for &root in roots {
            let copy = snapshot.copy(store, root, var_at, &mut copies);
            snapshot.node_mut(copy).parents += 1;
            snapshot.roots.push(copy);
        }
        snapshot
    }

    fn copy(&mut self, store: Nodes<'_, '_>, edge: Edge, var_at: &[Var], copies: &mut FxHashMap<Edge, Edge>) -> Edge {
        let copy = copies.get(&edge.regular()).copied().unwrap_or_else(|| {
            let (level, low, high) = store.top(edge.regular());
            let [low, high] = [low, high].map(|child| self.copy(store, child, var_at, copies));
            let copy = self.add(var_at[level as usize].0, low, high);
            copies.insert(edge.regular(), copy);
            copy
        });
        copy.complement_if(edge.is_complemented())
    }

    /// Builds the roots in the store. The levels must agree with the order that the swaps have led to.
    pub(crate) fn restore(&self, apply: &mut Apply<'_, '_>, level_of: &[u32]) -> Vec<Edge> {
        let mut built = vec![None; self.nodes.len()];
        built[0] = Some(Edge::TRUE);
        self.roots.iter().map(|&root| self.build(root, apply, level_of, &mut built)).collect()
    }

    fn build(&self, edge: Edge, apply: &mut Apply<'_, '_>, level_of: &[u32], built: &mut [Option<Edge>]) -> Edge {
        let index = edge.regular().0 as usize;
        let result = built[index].unwrap_or_else(|| {
            let node = self.nodes[index];
            let [low, high] = [node.low, node.high].map(|child| self.build(child, apply, level_of, built));
            *built[index].insert(apply.node(level_of[node.var as usize], low, high))
        });
        result.complement_if(edge.is_complemented())
    }

    /// The number of nodes.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// The number of nodes that test a variable.
    pub(crate) fn width(&self, var: Var) -> usize {
        self.tables[var.index()].len
    }

    fn node_mut(&mut self, edge: Edge) -> &mut Node {
        &mut self.nodes[edge.regular().0 as usize]
    }

    /// Lets `upper` sink below `lower`, which lies directly under it. Returns the number of nodes visited.
    pub(crate) fn swap(&mut self, upper: Var, lower: Var) -> usize {
        if self.width(upper) == 0 || self.width(lower) == 0 {
            return 0;
        }
        let visited = self.width(upper);
        let moving = self.unlink_parents(upper, lower);
        for &index in &moving {
            let Node { low, high, .. } = self.nodes[index as usize];
            let ([f00, f01], [f10, f11]) = (self.cofactors(low, lower), self.cofactors(high, lower));
            let (new_low, new_high) = (self.obtain(upper.0, f00, f10), self.obtain(upper.0, f01, f11));
            self.release(low);
            self.release(high);
            let node = &mut self.nodes[index as usize];
            (node.var, node.low, node.high) = (lower.0, new_low, new_high);
            self.link(index);
        }
        for var in [upper, lower] {
            if self.tables[var.index()].chains.len() > 8 * self.width(var).max(1) {
                self.rehash(var.0);
            }
        }
        let rewritten = moving.len();
        self.moving = moving;
        visited + 4 * rewritten
    }

    /// Takes out of `upper`'s table the nodes that have a child on `lower`.
    fn unlink_parents(&mut self, upper: Var, lower: Var) -> Vec<u32> {
        let mut moving = std::mem::take(&mut self.moving);
        moving.clear();
        let table = &mut self.tables[upper.index()];
        for head in &mut table.chains {
            let mut index = std::mem::replace(head, END);
            while index != END {
                let Node { low, high, next, .. } = self.nodes[index as usize];
                if self.nodes[low.regular().0 as usize].var == lower.0 || self.nodes[high.0 as usize].var == lower.0 {
                    moving.push(index);
                } else {
                    self.nodes[index as usize].next = std::mem::replace(head, index);
                }
                index = next;
            }
        }
        table.len -= moving.len();
        moving
    }

    fn cofactors(&self, edge: Edge, var: Var) -> [Edge; 2] {
        let node = &self.nodes[edge.regular().0 as usize];
        if node.var == var.0 {
            [node.low, node.high].map(|e| e.complement_if(edge.is_complemented()))
        } else {
            [edge; 2]
        }
    }

    /// The node with these cofactors, with one more parent.
    fn obtain(&mut self, var: u32, low: Edge, high: Edge) -> Edge {
        let complement = high.is_complemented();
        let (low, high) = (low.complement_if(complement), high.regular());
        let edge =
            if low == high { low } else { self.find(var, low, high).unwrap_or_else(|| self.add(var, low, high)) };
        self.node_mut(edge).parents += 1;
        edge.complement_if(complement)
    }

    fn find(&self, var: u32, low: Edge, high: Edge) -> Option<Edge> {
        let table = &self.tables[var as usize];
        let mut index = table.chains[table.chain(low, high)];
        while index != END {
            let node = &self.nodes[index as usize];
            if (node.low, node.high) == (low, high) {
                return Some(Edge(index));
            }
            index = node.next;
        }
        None
    }

    fn add(&mut self, var: u32, low: Edge, high: Edge) -> Edge {
        let node = Node { var, low, high, parents: 0, next: END };
        self.node_mut(low).parents += 1;
        self.node_mut(high).parents += 1;
        let index = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        });
        self.nodes[index as usize] = node;
        self.link(index);
        Edge(index)
    }

    fn link(&mut self, index: u32) {
        let node = &mut self.nodes[index as usize];
        let (var, table) = (node.var, &mut self.tables[node.var as usize]);
        let chain = table.chain(node.low, node.high);
        node.next = std::mem::replace(&mut table.chains[chain], index);
        table.len += 1;
        if table.len > table.chains.len() {
            self.rehash(var);
        }
    }

    fn rehash(&mut self, var: u32) {
        let table = &mut self.tables[var as usize];
        let chains = vec![END; (table.len + 1).next_power_of_two().max(2)];
        for mut index in std::mem::replace(&mut table.chains, chains) {
            while index != END {
                let node = &mut self.nodes[index as usize];
                let chain = table.chain(node.low, node.high);
                index = std::mem::replace(&mut node.next, std::mem::replace(&mut table.chains[chain], index));
            }
        }
    }

    /// Takes a parent from a node. Its children survive it, since the swap has just given them new parents.
    fn release(&mut self, edge: Edge) {
        let index = edge.regular().0;
        self.node_mut(edge).parents -= 1;
        let Node { var, low, high, parents: 0, next } = self.nodes[index as usize] else { return };
        let table = &mut self.tables[var as usize];
        let chain = table.chain(low, high);
        table.len -= 1;
        let mut previous = table.chains[chain];
        if previous == index {
            table.chains[chain] = next;
        } else {
            while self.nodes[previous as usize].next != index {
                previous = self.nodes[previous as usize].next;
            }
            self.nodes[previous as usize].next = next;
        }
        self.node_mut(low).parents -= 1;
        self.node_mut(high).parents -= 1;
        self.free.push(index);
    }
}
