//! Laws of up and down, on random terms and random orders of binding.

use super::*;
use crate::term::{Atom, Atoms, Cell, Heap, Number, atom};

struct Bench {
    heap: Heap,
    names: Names,
    symbols: [Atom; 3],
    seed: u64,
}

impl Bench {
    fn new() -> Bench {
        let mut atoms = Atoms::default();
        let (names, symbols) = (Names::new(&mut atoms), [atoms.intern("f"), atoms.intern("g"), atom::DOT]);
        Bench { heap: Heap::new(64 << 20).unwrap(), names, symbols, seed: 1 }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    fn variables(&mut self, count: usize) -> Vec<Cell> {
        (0..count).map(|_| self.heap.new_var().unwrap()).collect()
    }

    fn term(&mut self, depth: usize, variables: &[Cell]) -> Cell {
        let symbol = self.below(3);
        let symbol = self.symbols[symbol];
        let arguments = |bench: &mut Bench| -> Vec<Cell> {
            (0..1 + bench.below(2)).map(|_| bench.term(depth - 1, variables)).collect()
        };
        match self.below(if depth == 0 { 9 } else { 14 }) {
            0 => symbol.into(),
            1 => atom_name(symbol),
            2 => {
                let number = [Number::Int(-3), Number::Int(1 << 40), Number::Float(0.5)][self.below(3)].clone();
                self.heap.new_number(&number).unwrap()
            }
            3..9 => variables[self.below(variables.len())],
            9..12 => {
                let arguments = arguments(self);
                self.heap.new_compound(symbol, &arguments).unwrap()
            }
            _ => {
                let [head, tail] = [atom_name(symbol), Cell::NIL].map(|known| match self.below(4) {
                    0 => variables[self.below(variables.len())],
                    _ => known,
                });
                let arguments = arguments(self);
                let list = self.heap.new_partial_list(&arguments, tail).unwrap();
                self.heap.new_compound(atom::AT, &[head, list]).unwrap()
            }
        }
    }

    fn up(&mut self, term: Cell) -> Option<Cell> {
        self.names.up(&mut self.heap, 0, term).unwrap()
    }

    fn down(&mut self, name: Cell) -> Option<Cell> {
        self.names.down(&mut self.heap, 0, name).unwrap()
    }

    /// Unifies, and wakes the equations as the machine would.
    fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let mut holds = self.heap.unify_with_occurs_check(left, right);
        for (attributes, value) in std::mem::take(&mut self.heap.woken) {
            let [_, links, _] = self.heap.unpack(attributes, atom::ATT).unwrap();
            holds = holds && self.names.wake(&mut self.heap, links, value).unwrap();
        }
        assert!(self.heap.woken.is_empty());
        holds
    }

    /// Posts `left = right`, `left = /\right` or `left = \/right`.
    fn post(&mut self, (kind, left, right): (usize, Cell, Cell)) -> bool {
        let image = match kind {
            0 => Some(right),
            1 => self.up(right),
            _ => self.down(right),
        };
        image.is_some_and(|image| self.unify(left, image))
    }
}

#[test]
fn down_undoes_up() {
    let mut bench = Bench::new();
    for _ in 0..3000 {
        let variables = bench.variables(3);
        let term = bench.term(4, &variables);
        let name = bench.up(term).unwrap();
        let name_of_name = bench.up(name).unwrap();
        let back = bench.down(name_of_name).and_then(|name| bench.down(name)).unwrap();
        assert!(bench.heap.identical(term, back));
        assert!(bench.heap.deref(name).is_var() || Names::is_name(&bench.heap, name));
    }
}

#[test]
fn down_undoes_up_with_lists_for_names() {
    let mut bench = Bench::new();
    for _ in 0..300 {
        let mark = bench.heap.mark();
        let variables = bench.variables(3);
        let term = bench.term(4, &variables);
        let name = bench.names.up(&mut bench.heap, Naming::RPROLOG_CODE, term).unwrap().unwrap();
        let back = bench.names.down(&mut bench.heap, Naming::RPROLOG_CODE, name).unwrap().unwrap();
        assert!(bench.heap.is_ground(name) && bench.heap.identical(term, back));
        bench.heap.undo(mark);
    }
}

#[test]
fn the_order_of_equations_does_not_matter() {
    let (mut bench, mut solved) = (Bench::new(), 0);
    for round in 0..60_000 {
        let outer = bench.heap.mark();
        let variables = bench.variables(5);
        let all = bench.heap.new_list(&variables).unwrap();
        let equations: Vec<_> = (0..4)
            .map(|_| {
                let (left, right) = (bench.below(5) / 3, bench.below(3));
                (bench.below(3), bench.term(left, &variables), bench.term(right, &variables))
            })
            .collect();
        // What waits may have no solution, so each run ends by closing every variable in the same way.
        let fillers = [atom_name(bench.symbols[0]), raise_immediate(atom_name(bench.symbols[0])).unwrap(), Cell::NIL];
        let closing: Vec<_> = variables.iter().map(|&var| (var, fillers[bench.below(3)])).collect();
        let results = [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]].map(|order| {
            let mark = bench.heap.mark();
            let holds = order.iter().all(|&index| bench.post(equations[index]))
                && closing.iter().all(|&(var, filler)| !bench.heap.deref(var).is_var() || bench.unify(var, filler));
            let result = holds.then(|| bench.heap.capture(&[all], false).unwrap());
            bench.heap.undo(mark);
            result
        });
        assert!(results[0] == results[1] && results[1] == results[2], "round {round}: {results:?}");
        solved += usize::from(results[0].is_some());
        bench.heap.undo(outer);
    }
    assert!(solved > 100);
}

#[test]
fn cyclic_terms_have_no_name_and_shared_ones_stay_shared() {
    let mut bench = Bench::new();
    let var = bench.variables(1)[0];
    let cyclic = bench.heap.new_compound(bench.symbols[0], &[var, var]).unwrap();
    assert!(bench.heap.unify(var, cyclic));
    assert_eq!(bench.up(cyclic), None);

    let doubled = |term, _| bench.heap.new_compound(bench.symbols[0], &[term, term]).unwrap();
    let shared = (0..200).fold(Cell::NIL, doubled);
    let back = bench.up(shared).and_then(|name| bench.down(name)).unwrap();
    assert!(bench.heap.identical(shared, back));
}
