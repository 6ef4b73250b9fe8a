//! Association lists, as AVL trees: `t` is empty, and a node is `t(Key, Value, Height, Smaller, Greater)`.
//!
//! An update copies the path to the key and shares the rest. A term that is no such tree is a type error.

use std::cmp::Ordering;

use smallvec::SmallVec;
use tain_vm::{Atom, Cell, Error, Heap, Result};

use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] =
    &[("get_assoc", 3, get_assoc), ("put_assoc", 4, put_assoc), ("del_assoc", 4, del_assoc)];

/// More than the height of any balanced tree that fits in memory.
const MAX_HEIGHT: usize = 96;
const HEIGHT: usize = 2;
const SMALLER: usize = 3;
const GREATER: usize = 4;

type Node = [Cell; 5];
/// The nodes from the root down, each with the side that was taken.
type Path = SmallVec<[(Cell, usize); 32]>;

/// One operation on the tree in the second argument.
#[derive(Clone, Copy)]
struct Tree {
    name: Atom,
    root: Cell,
}

impl Tree {
    fn new(call: &mut Call) -> Result<Tree> {
        let root = call.bound(1)?;
        let name = call.heap().as_compound(root).map(|node| node.name).or(root.as_atom());
        let name = name.filter(|&name| call.text(name) == "t").ok_or_else(|| Error::type_error("assoc", root))?;
        Ok(Tree { name, root })
    }

    #[cold]
    fn malformed(self) -> Error {
        Error::type_error("assoc", self.root)
    }

    #[inline]
    fn node(self, heap: &Heap, tree: Cell) -> Result<Node> {
        heap.unpack(tree, self.name).ok_or_else(|| self.malformed())
    }

    #[inline]
    fn height(self, heap: &Heap, tree: Cell) -> i64 {
        let node = heap.as_compound(tree).filter(|node| node.arity == 5);
        node.and_then(|node| heap.arg(node, HEIGHT).as_int()).map_or(0, |height| height.clamp(0, MAX_HEIGHT as i64))
    }

    /// Walks down from `tree` for as long as `choose` picks a side by a node's key, and gives where it stops.
    #[inline]
    fn descend(self, heap: &Heap, mut tree: Cell, mut choose: impl FnMut(Cell, Cell) -> Option<usize>) -> Result<Cell> {
        for _ in 0..MAX_HEIGHT {
            match heap.as_compound(tree).filter(|node| node.is(self.name, 5)) {
                Some(node) => match choose(tree, heap.arg(node, 0)) {
                    Some(side) => tree = heap.arg(node, side),
                    None => return Ok(tree),
                },
                None if tree == self.name.into() => return Ok(tree),
                None => break,
            }
        }
        Err(self.malformed())
    }

    /// The node of the key in the first argument, or the empty tree where it would be.
    #[inline]
    fn find(self, call: &Call, mut passed: impl FnMut((Cell, usize))) -> Result<Cell> {
        let (heap, wanted) = (&call.machine.heap, call.arg(0));
        self.descend(heap, self.root, |node, key| {
            let side = match heap.compare(&call.machine.atoms, wanted, key) {
                Ordering::Less => SMALLER,
                Ordering::Equal => return None,
                Ordering::Greater => GREATER,
            };
            passed((node, side));
            Some(side)
        })
    }

    /// Builds `node` with `child` on one side, and the height that follows.
    fn build(self, heap: &mut Heap, mut node: Node, side: usize, child: Cell) -> Result<Cell> {
        node[side] = child;
        node[HEIGHT] = Cell::int(1 + self.height(heap, node[SMALLER]).max(self.height(heap, node[GREATER])));
        heap.new_compound(self.name, &node)
    }

    /// Like [`Tree::build`], rotating if the sides differ in height by two.
    fn balance(self, heap: &mut Heap, mut node: Node, side: usize, child: Cell) -> Result<Cell> {
        node[side] = child;
        let (high, low) = match self.height(heap, node[SMALLER]) - self.height(heap, node[GREATER]) {
            2.. => (SMALLER, GREATER),
            ..=-2 => (GREATER, SMALLER),
            _ => return self.build(heap, node, side, child),
        };
        let mut top = self.node(heap, node[high])?;
        if self.height(heap, top[low]) > self.height(heap, top[high]) {
            let mut inner = self.node(heap, top[low])?;
            inner[high] = self.build(heap, top, low, inner[high])?;
            top = inner;
        }
        let lowered = self.build(heap, node, high, top[low])?;
        self.build(heap, top, low, lowered)
    }

    /// Copies `path` with `new` in the place of `old` at its end.
    fn rebuild(self, heap: &mut Heap, path: &Path, mut old: Cell, mut new: Cell) -> Result<Cell> {
        let mut is_settled = false;
        for &(parent, side) in path.iter().rev() {
            let mut node = self.node(heap, parent)?;
            is_settled = is_settled || self.height(heap, old) == self.height(heap, new);
            node[side] = new;
            new = if is_settled { heap.new_compound(self.name, &node)? } else { self.balance(heap, node, side, new)? };
            old = parent;
        }
        Ok(new)
    }

    /// The two sides of `node` as one tree.
    fn without_root(self, heap: &mut Heap, mut node: Node) -> Result<Cell> {
        let mut path = Path::new();
        self.descend(heap, node[GREATER], |node, _| {
            path.push((node, SMALLER));
            Some(SMALLER)
        })?;
        let Some((least, _)) = path.pop() else { return Ok(node[SMALLER]) };
        let [key, value, _, _, rest] = self.node(heap, least)?;
        let greater = self.rebuild(heap, &path, least, rest)?;
        (node[0], node[1]) = (key, value);
        self.balance(heap, node, GREATER, greater)
    }
}

/// `get_assoc(+Key, +Assoc, ?Value)`: the value of a key.
fn get_assoc(call: &mut Call) -> Outcome {
    let found = Tree::new(call)?.find(call, drop)?;
    let value = call.heap().as_compound(found).map(|node| call.heap().arg(node, 1));
    value.map_or(Ok(false), |value| call.unify(2, value))
}

/// `put_assoc(+Key, +Assoc, ?Value, -New)`: adds a key, or replaces its value.
fn put_assoc(call: &mut Call) -> Outcome {
    let (tree, mut path) = (Tree::new(call)?, Path::new());
    let found = tree.find(call, |step| path.push(step))?;
    let (key, value, heap) = (call.arg(0), call.arg(2), call.heap());
    let mut node = heap.unpack(found, tree.name).unwrap_or([key, value, Cell::int(1), found, found]);
    node[1] = value;
    let new = heap.new_compound(tree.name, &node)?;
    let new = tree.rebuild(heap, &path, found, new)?;
    call.unify(3, new)
}

/// `del_assoc(+Key, +Assoc, ?Value, -New)`: removes a key; fails if it is not there.
fn del_assoc(call: &mut Call) -> Outcome {
    let (tree, mut path) = (Tree::new(call)?, Path::new());
    let (found, heap) = (tree.find(call, |step| path.push(step))?, call.heap());
    let Some(node) = heap.unpack(found, tree.name) else { return Ok(false) };
    let new = tree.without_root(heap, node)?;
    let new = tree.rebuild(heap, &path, found, new)?;
    Ok(call.unify(2, node[1])? && call.unify(3, new)?)
}
