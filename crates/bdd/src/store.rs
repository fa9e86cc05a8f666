//! The only contact with OxiDD: its node store, through edges without reference counts.
//!
//! Invariant: every [`Edge`] in this crate names a node of its kernel's store. Nodes disappear only in
//! [`Nodes::collect`], which the kernel calls between operations with all edges that it will use again.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Not;

use oxidd::bcdd::{BCDDManagerRef, new_manager};
use oxidd::{InnerNode, Manager, ManagerRef, Node};
use oxidd_core::util::{Own, Ref};
use oxidd_core::{HasLevel, LevelView};

use crate::{Limit, machine};

type Oxidd<'id> = <BCDDManagerRef as ManagerRef>::Manager<'id>;
type OxiddEdge<'id> = <Oxidd<'id> as Manager>::Edge;
type OxiddNode<'id> = <Oxidd<'id> as Manager>::InnerNode;

/// Node numbers stay below this, which leaves the cache three bits of an edge for the operation.
pub(crate) const MAX_NODES: usize = 1 << 28;
/// The level of the constants.
pub(crate) const BOTTOM: u32 = u32::MAX;
/// A store that never held more nodes than this is cheaper to clear than to replace.
const REUSABLE_NODES: usize = 1 << 16;

/// Makes OxiDD reserve 1 MiB for its idle worker thread instead of 1 GiB, which matters under `ulimit -v`.
///
/// Call it first in `main`. It sets `OXIDD_STACK_SIZE`, and so does nothing once a second thread exists.
pub fn reserve_less_address_space() {
    if machine::is_single_threaded() {
        // SAFETY: no other thread exists that could read the environment meanwhile.
        unsafe { std::env::set_var("OXIDD_STACK_SIZE", "1048576") };
    }
}

/// OxiDD's encoding of an edge: a node number, and a complement in the top bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge(pub(crate) u32);

impl Edge {
    const COMPLEMENT: u32 = 1 << 31;
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(Self::COMPLEMENT);

    pub(crate) fn is_complemented(self) -> bool {
        self.0 & Self::COMPLEMENT != 0
    }

    pub(crate) fn is_constant(self) -> bool {
        self.regular() == Self::TRUE
    }

    pub(crate) fn regular(self) -> Self {
        Self(self.0 & !Self::COMPLEMENT)
    }

    pub(crate) fn complement_if(self, complement: bool) -> Self {
        Self(self.0 ^ (u32::from(complement) << 31))
    }

    fn oxidd<'id>(self) -> OxiddEdge<'id> {
        // SAFETY: OxiDD's edge is a transparent `u32`, and by the module's invariant this one is valid.
        unsafe { std::mem::transmute::<u32, OxiddEdge<'id>>(self.0) }
    }

    fn borrowed<'a, 'id>(self) -> Ref<'a, OxiddEdge<'id>> {
        // SAFETY: the node lives until the next collection, and no borrow is held across one.
        unsafe { Ref::from_raw(self.oxidd()) }
    }
}

impl Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        self.complement_if(true)
    }
}

thread_local! {
    /// A new store starts two threads, which would dominate a run of many small games.
    static SPARE: Cell<Option<Store>> = const { Cell::new(None) };
}

/// An OxiDD manager. Its variable `n` always sits on level `n`; the kernel maps its own variables to levels.
pub(crate) struct Store {
    oxidd: BCDDManagerRef,
    capacity: usize,
}

impl Store {
    /// An empty store for up to `capacity` nodes. Memory is touched only as nodes are made.
    pub(crate) fn new(capacity: usize) -> Self {
        // The headroom keeps OxiDD's own collector, which wakes at 95%, asleep.
        let fresh = || Self { oxidd: new_manager(capacity + capacity / 8 + (1 << 17), 1, 1), capacity };
        SPARE.take().filter(|spare| spare.capacity == capacity).unwrap_or_else(fresh)
    }

    /// Offers the store, whose nodes are all dead, to this thread's next kernel.
    pub(crate) fn recycle(&self, peak_nodes: usize) {
        if peak_nodes <= REUSABLE_NODES {
            self.with(|nodes| nodes.collect(&[]));
            // At the end of the thread the slot may be gone already, and then no one needs a spare.
            let _ =
                SPARE.try_with(|spare| spare.set(Some(Self { oxidd: self.oxidd.clone(), capacity: self.capacity })));
        }
    }

    pub(crate) fn ensure_levels(&self, count: u32) {
        self.oxidd.with_manager_exclusive(|oxidd| {
            oxidd.add_vars(count.saturating_sub(oxidd.num_levels()));
        });
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(Nodes<'_, '_>) -> T) -> T {
        self.oxidd.with_manager_shared(|oxidd| work(Nodes(oxidd)))
    }
}

/// Access to the nodes for the length of one operation.
#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a, 'id: 'a>(&'a Oxidd<'id>);

impl Nodes<'_, '_> {
    /// The level of the top node, and the cofactors for false and true there.
    #[inline(always)]
    pub(crate) fn top(self, edge: Edge) -> (u32, Edge, Edge) {
        match self.0.get_node(edge.borrowed()) {
            Node::Terminal(_) => (BOTTOM, edge, edge),
            Node::Inner(node) => {
                let child = |n| Edge(node.child(n).raw().raw()).complement_if(edge.is_complemented());
                (node.level(), child(1), child(0))
            }
        }
    }

    /// The node with these distinct cofactors, and whether it is new.
    #[inline]
    pub(crate) fn make(self, level: u32, low: Edge, high: Edge) -> (Edge, bool) {
        let complement = high.is_complemented();
        let children = [high.complement_if(complement), low.complement_if(complement)];
        let mut table = self.0.level(level);
        // SAFETY: the probe owns no counts, and gives none back: it is forgotten after the look-up.
        let probe = OxiddNode::new(level, children.map(|child| unsafe { Own::from_raw(child.oxidd()) }));
        let probe = std::mem::ManuallyDrop::new(probe);
        if let Some(found) = table.get(&probe) {
            return (Edge(found.raw().raw()).complement_if(complement), false);
        }
        let node = OxiddNode::new(level, children.map(|child| self.0.clone_edge(child.borrowed())));
        let Ok(owned) = table.get_or_insert(node) else { Limit::Memory.raise() };
        let edge = Edge(owned.raw().raw());
        self.0.drop_edge(owned);
        (edge.complement_if(complement), true)
    }

    /// Frees all nodes that the roots do not reach, and returns how many remain.
    pub(crate) fn collect(self, roots: &[Edge]) -> usize {
        let held: Vec<_> = roots.iter().map(|root| self.0.clone_edge(root.borrowed())).collect();
        self.0.gc();
        held.into_iter().for_each(|root| self.0.drop_edge(root));
        self.0.num_inner_nodes()
    }
}
