//! The call graph with reflection in it, explored as far as it is asked about.
//!
//! A call that is not known until it runs may lead anywhere, and so may a dynamic predicate once it has a rule. Whatever
//! reaches one counts as recursive, which keeps what is known true under most changes to the program.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::reflect::{Role, callees, split_clause};
use tain_vm::{Functor, PredId, Result, atom};

use super::clauses::{is_fact, tree};
use super::{Editor, Key};
use crate::program::{Kind, MetaArgument};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// The clauses and the axioms of a predicate.
    Theory(Key),
    /// The solve rules, specialised for it.
    Rules(Key),
}

/// What is known of a node.
#[derive(Clone, Copy)]
enum Mark {
    /// Its component is still being explored, and it has this position among the open nodes.
    Open(usize),
    Closed {
        is_on_cycle: bool,
        escapes: bool,
    },
}

/// Where a node leads.
#[derive(Default)]
struct Edges {
    targets: Vec<Node>,
    /// Whether it leads to a call that is not known.
    escapes: bool,
}

/// A node on the path of the search.
struct Visit {
    edges: Edges,
    position: usize,
    /// The earliest open node that it reaches.
    reaches: usize,
}

#[derive(Default)]
pub struct Graph {
    marks: FxHashMap<Node, Mark>,
    /// The functors for which a new rule, in any module, could make a mark wrong.
    relied_on: FxHashSet<Functor>,
}

impl Graph {
    pub fn relies_on(&self, functor: Functor) -> bool {
        self.relied_on.contains(&functor)
    }
}

impl Editor<'_> {
    /// Whether the solve rules can come to be tried for a predicate while they are running for it.
    pub fn rules_can_recur(&mut self, key: Key) -> Result<bool> {
        self.can_recur(Node::Rules(key))
    }

    /// The same for the clauses and axioms of a predicate.
    pub fn clauses_can_recur(&mut self, key: Key) -> Result<bool> {
        self.can_recur(Node::Theory(key))
    }

    fn can_recur(&mut self, node: Node) -> Result<bool> {
        let mut marks = std::mem::take(&mut self.reflection.plans.graph.marks);
        self.explore(&mut marks, node)?;
        let mark = marks[&node];
        self.reflection.plans.graph.marks = marks;
        Ok(!matches!(mark, Mark::Closed { is_on_cycle: false, escapes: false }))
    }

    /// Marks all that `root` reaches, by Tarjan's search for strongly connected components.
    fn explore(&mut self, marks: &mut FxHashMap<Node, Mark>, root: Node) -> Result<()> {
        let (mut open, mut next) = (Vec::new(), root);
        let mut path = vec![Visit { edges: Edges::default(), position: 0, reaches: usize::MAX }];
        loop {
            match (marks.get(&next), path.last_mut()) {
                (Some(&Mark::Open(position)), Some(visit)) => visit.reaches = visit.reaches.min(position),
                (Some(&Mark::Closed { escapes, .. }), Some(visit)) => visit.edges.escapes |= escapes,
                _ => {
                    marks.insert(next, Mark::Open(open.len()));
                    path.push(Visit { edges: self.edges(next)?, position: open.len(), reaches: usize::MAX });
                    open.push(next);
                }
            }
            next = loop {
                if let Some(target) = path.last_mut().and_then(|visit| visit.edges.targets.pop()) {
                    break target;
                }
                let (Some(done), Some(caller)) = (path.pop(), path.last_mut()) else { return Ok(()) };
                caller.edges.escapes |= done.edges.escapes;
                if done.reaches < done.position {
                    caller.reaches = caller.reaches.min(done.reaches);
                } else {
                    let mark = Mark::Closed { is_on_cycle: done.reaches == done.position, escapes: done.edges.escapes };
                    marks.extend(open.drain(done.position..).map(|node| (node, mark)));
                }
            };
        }
    }

    fn edges(&mut self, node: Node) -> Result<Edges> {
        let (key, stores) = match node {
            Node::Theory(key) => (key, [self.own(key), self.axiom_store(key)]),
            Node::Rules(key) => {
                (key, [self.rules(key)?.can_apply.then(|| self.find_role(Role::Rules, key)).flatten(), None])
            }
        };
        // Axioms that are computed on demand are not there to be looked at.
        let mut edges = Edges { escapes: self.reflection.has_principle_on_demand(), ..Edges::default() };
        stores.into_iter().flatten().try_for_each(|store| self.add_calls(store, &mut edges))?;
        if node == Node::Theory(key) && !edges.escapes {
            self.reflection.plans.graph.relied_on.insert(key.1);
        }
        Ok(edges)
    }

    fn add_calls(&mut self, store: PredId, edges: &mut Edges) -> Result<()> {
        let (arena, (module, functor)) = (Bump::new(), self.machine.key(store));
        let rules = self.machine.clauses(store).filter(|clause| !is_fact(self.program, clause, functor.arity));
        let bodies: Vec<_> =
            rules.map(|rule| split_clause(tree(&arena, &rule.record, functor.arity, functor).0).1).collect();
        edges.escapes |= !bodies.is_empty() && self.program[store].kind == Kind::Dynamic;
        for body in bodies {
            let declared = self.declared(module, body)?;
            for callee in callees(&self.machine.atoms, &|_, functor| declared.get(functor), module, body) {
                match callee.predicate {
                    Some(called) => self.add_call(called, edges)?,
                    None => edges.escapes = true,
                }
            }
        }
        Ok(())
    }

    fn add_call(&mut self, (module, called): Key, edges: &mut Edges) -> Result<()> {
        let (role, functor) = Role::of(&self.machine.atoms, called).unwrap_or((Role::Solve, called));
        let role = if role == Role::Object { Role::Solve } else { role };
        let found = self.program.find(self.machine, module, functor)?;
        let homes = match found {
            _ if role == Role::Facts => return Ok(()),
            Some(home) if self.program[home].is_library => {
                let takes_goal = |argument: &_| matches!(argument, MetaArgument::Qualified | MetaArgument::Grammar);
                edges.escapes |= self.program[home].meta.iter().flatten().any(takes_goal);
                vec![]
            }
            Some(home) => vec![self.machine.key(home)],
            None => vec![(module, functor), (atom::USER, functor)],
        };
        let name = self.machine.atoms.text(functor.name);
        edges.escapes |=
            functor == self.reflection.solve || matches!(name, "$solve" | "$call_name" | "$call_user_name");
        // Solve rules also apply to the name of a predicate that the module does not define.
        edges.targets.extend((role == Role::Solve && called != functor).then_some(Node::Rules((module, functor))));
        for home in homes {
            edges.targets.push(Node::Theory(home));
            edges.targets.extend((role == Role::Solve || home.0 != module).then_some(Node::Rules(home)));
        }
        Ok(())
    }
}
