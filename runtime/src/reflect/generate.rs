//! The wrapper of a predicate that has axioms or solve rules, and the predicates that stand for its names.
//!
//! With all that may be needed, the wrapper of `p/1` is
//!
//! ```text
//! '$1 p'(X) :-
//!     '$mark'(Level),
//!     (   '$cutting p'(X, Level)
//!     ;   '$axioms p'(X, Level)
//!     ;   '$enter_rules'(m, p(X), Exit), '$rules p'(X, Exit), '$exit_rules'(Exit)
//!     ).
//! ```

use bumpalo::Bump;
use tain_compiler::reflect::{Role, VariableKind};
use tain_compiler::term::{Recorder, Term, Var};
use tain_vm::names::Naming;
use tain_vm::{Atom, Cell, PredId, Record, Result, atom};

use super::plans::{Plan, Shape};
use super::rules::Rules;
use super::{Editor, Key};
use crate::program::{Kind, NO_ORIGIN, layer};

/// The wrapper that reflection uses. It is the innermost, so `block` and tables cover what reflection adds.
pub const LAYER: u8 = 1;

/// Writes the clauses that are generated for one predicate.
struct Writer<'a, 'e, 'r> {
    editor: &'r mut Editor<'e>,
    arena: &'a Bump,
    key: Key,
    pred: PredId,
    arguments: Vec<Term<'a>>,
    level: Term<'a>,
    exit: Term<'a>,
    has_axioms: bool,
    rules: Rules,
    is_checked: bool,
    plan: Plan,
}

impl Editor<'_> {
    /// Generates all that the solving modules can be seen to need, so that an image holds it.
    pub fn plan_all(&mut self) -> Result<()> {
        for (module, _) in self.reflection.solving.clone() {
            let keys: Vec<Key> = self.predicates_of(module).into_iter().map(|functor| (module, functor)).collect();
            // The rules of one predicate may mention the roles of another.
            keys.iter().try_for_each(|&key| self.rules(key).map(drop))?;
            keys.into_iter().try_for_each(|key| self.ensure_plan(key))?;
        }
        Ok(())
    }

    /// Gives a module that has solve rules on a `solve/1` of its own.
    pub fn define_solve(&mut self, module: Atom) -> Result<()> {
        self.ensure_plan((module, self.reflection.solve))
    }

    pub fn ensure_plan(&mut self, key: Key) -> Result<()> {
        if self.reflection.plans.all.contains_key(&key) { Ok(()) } else { self.plan(key, false) }
    }

    /// Generates the wrapper of a predicate and each role of it that has been mentioned. With `must_exist`, it is
    /// defined even if it has no clauses.
    pub fn plan(&mut self, key: Key, must_exist: bool) -> Result<()> {
        let (arena, arity, must_exist) = (Bump::new(), key.1.arity, must_exist || self.reflection.is_solve(key));
        let (pred, rules) = (self.machine.predicate(key.0, key.1)?, self.rules(key)?);
        let is_checked = rules.can_apply && self.rules_can_recur(key)?;
        let has_axioms = self.axiom_store(key).is_some();
        let plan = Plan { is_own: must_exist || has_axioms || self.own(key).is_some(), ..Plan::default() };
        let variable = |number| Term::var(Var(number));
        let (arguments, level, exit) = ((0..arity).map(variable).collect(), variable(arity), variable(arity + 1));
        let mut writer = Writer {
            editor: self,
            arena: &arena,
            key,
            pred,
            arguments,
            level,
            exit,
            has_axioms,
            rules,
            is_checked,
            plan,
        };
        writer.write_wrapper(must_exist)?;
        if writer.plan.is_own {
            writer.editor.table_if_needed(pred, key, None)?;
        }
        for role in [Role::Theory, Role::Facts, Role::Solve, Role::Object] {
            if role.find(&writer.editor.machine.atoms, key.1).is_some() {
                writer.write_role(role)?;
            }
        }
        let plan = writer.plan;
        self.reflection.plans.all.insert(key, plan);
        Ok(())
    }
}

impl<'a> Writer<'a, '_, '_> {
    fn write_wrapper(&mut self, must_exist: bool) -> Result<()> {
        if !self.plan.is_own {
            return Ok(());
        }
        let (body, is_needed) = if self.is_solve() {
            (self.library("$solve_name", &[self.module(), self.arguments[0]]), true)
        } else {
            let is_needed = self.has_axioms || self.rules.can_apply || self.refuses_mention();
            (self.search(None)?, is_needed)
        };
        let (record, editor) = (self.record(None, body), &mut *self.editor);
        let wrapper = layer(editor.machine, self.pred, LAYER)?;
        let stored = editor.machine.clauses(wrapper).next().map(|clause| &clause.record);
        if stored.map_or(is_needed || must_exist, |stored| *stored != record) {
            editor.program.wrap(editor.machine, self.pred, LAYER, record)?;
        }
        Ok(())
    }

    fn write_role(&mut self, role: Role) -> Result<()> {
        let has_outer_wrapper = self.editor.program[self.pred].top_layer > LAYER;
        let body = match role {
            Role::Facts => self.facts()?,
            Role::Solve | Role::Object if has_outer_wrapper || self.is_solve() => self.goal(),
            _ => self.search(Some(role))?,
        };
        let record = self.record((role == Role::Solve).then_some(self.exit), body);
        let store = self.editor.reflection.role(self.editor.machine, role, self.key)?;
        self.editor.set_clauses(store, Kind::Static, vec![(record, NO_ORIGIN)])?;
        self.editor.table_if_needed(store, self.key, Some(role))
    }

    /// The body for a role, or for the wrapper: the clauses, then the axioms, and then perhaps the solve rules.
    fn search(&mut self, role: Option<Role>) -> Result<Term<'a>> {
        let (with_rules, is_trusted) = (role != Some(Role::Theory) && self.rules.can_apply, role == Some(Role::Object));
        let is_cutting = self.plan.is_own && (self.has_axioms || with_rules) && self.shape().has_cut;
        let clauses = if is_cutting { self.cutting()? } else { self.clauses()? };
        let mut branches = vec![self.on_objects(!is_trusted && self.is_object_level(), clauses)];
        if self.has_axioms {
            let axioms = self.role(Role::Axioms, self.level);
            branches.push(self.on_objects(is_trusted, axioms));
        }
        if with_rules {
            let rules = self.try_rules(role != Some(Role::Solve));
            branches.push(self.on_objects(is_trusted, rules));
        }
        let mut steps = if is_trusted { Vec::new() } else { self.mention_checks() };
        if is_cutting || self.has_axioms {
            steps.push(self.library("$mark", &[self.level]));
        }
        steps.push(self.join(atom::SEMICOLON, &branches));
        Ok(self.join(atom::COMMA, &steps))
    }

    fn try_rules(&mut self, owns_exit: bool) -> Term<'a> {
        let enter = self.is_checked.then(|| self.library("$enter_rules", &[self.module(), self.goal(), self.exit]));
        // Rules that replace these while this runs may pass the variable on, so it is bound in any case.
        let leave = owns_exit.then(|| match self.is_checked || self.rules.passes_exit {
            true => self.library("$exit_rules", &[self.exit]),
            false => self.term(atom::EQUALS, &[self.exit, Term::atom(atom::NIL)]),
        });
        let steps: Vec<_> = enter.into_iter().chain([self.role(Role::Rules, self.exit)]).chain(leave).collect();
        self.join(atom::COMMA, &steps)
    }

    /// `goal`, after a check that keeps names out of the arguments if that `is_wanted`.
    fn on_objects(&mut self, is_wanted: bool, goal: Term<'a>) -> Term<'a> {
        let kind = Term::immediate(Cell::int(VariableKind::Object as i64));
        let checked = if is_wanted { self.arguments.clone() } else { Vec::new() };
        let checks = checked.into_iter().map(|argument| self.library("$kind", &[kind, argument]));
        let steps: Vec<_> = checks.chain([goal]).collect();
        self.join(atom::COMMA, &steps)
    }

    fn is_object_level(&self) -> bool {
        self.editor.reflection.object_level.contains(&self.key)
    }

    /// The goal that tries the facts among the clauses and the axioms.
    fn facts(&mut self) -> Result<Term<'a>> {
        let facts = match self.plan.is_own.then(|| self.shape()) {
            Some(Shape { has_rule: false, .. }) => self.clauses()?,
            // A program that was built by hand keeps its clauses elsewhere.
            Some(Shape { has_expansion: false, .. }) if !self.editor.program.has_reflective_predicates() => {
                self.structure("$clause", &[self.goal(), Term::atom(atom::TRUE)])
            }
            _ => self.library("$fact", &[self.module(), self.goal()]),
        };
        let mut branches = vec![self.on_objects(self.is_object_level(), facts)];
        if self.has_axioms {
            let axiom = self.role(Role::Axioms, self.level);
            branches.push(self.library("$fact", &[self.module(), axiom]));
        }
        let mut steps = self.mention_checks();
        steps.push(self.join(atom::SEMICOLON, &branches));
        Ok(self.join(atom::COMMA, &steps))
    }

    /// The goal that runs the bare clauses, or whatever else the predicate means in its module.
    fn clauses(&mut self) -> Result<Term<'a>> {
        if !self.plan.is_own {
            return Ok(self.library("$if_defined", &[self.module(), self.goal()]));
        }
        let bare = layer(self.editor.machine, self.pred, 0)?;
        Ok(self.term(self.editor.machine.key(bare).1.name, &self.arguments))
    }

    fn cutting(&mut self) -> Result<Term<'a>> {
        if self.plan.copies.is_none() {
            self.plan.copies = Some(self.editor.copy_clauses(self.pred)?);
        }
        Ok(self.role(Role::Cutting, self.level))
    }

    fn shape(&mut self) -> Shape {
        let (editor, pred) = (&*self.editor, self.pred);
        *self.plan.shape.get_or_insert_with(|| editor.shape(pred, Shape::default(), editor.machine.clauses(pred)))
    }

    fn is_solve(&self) -> bool {
        self.editor.reflection.is_solve(self.key)
    }

    /// Whether a call with the predicate's own name among its arguments must fail.
    fn refuses_mention(&self) -> bool {
        self.editor.reflection.solving(self.key.0) == Some(Naming::Reflective) && self.key.1.arity > 0
    }

    fn mention_checks(&mut self) -> Vec<Term<'a>> {
        let symbol = Term::immediate(self.editor.reflection.symbol(self.key.0, self.key.1.name));
        let checked = if self.refuses_mention() { self.arguments.clone() } else { Vec::new() };
        checked.into_iter().map(|argument| self.library("$unmentioned", &[symbol, argument])).collect()
    }

    fn record(&self, extra: Option<Term<'a>>, body: Term<'a>) -> Record {
        Recorder::default().record(self.arguments.iter().copied().chain(extra).chain([body]))
    }

    fn module(&self) -> Term<'a> {
        Term::atom(self.key.0)
    }

    fn goal(&self) -> Term<'a> {
        self.term(self.key.1.name, &self.arguments)
    }

    fn role(&mut self, role: Role, extra: Term<'a>) -> Term<'a> {
        let name = role.functor(&mut self.editor.machine.atoms, self.key.1).name;
        self.term(name, &[&self.arguments[..], &[extra]].concat())
    }

    fn term(&self, name: Atom, arguments: &[Term<'a>]) -> Term<'a> {
        Term::compound(self.arena, name, arguments)
    }

    fn structure(&mut self, name: &'static str, arguments: &[Term<'a>]) -> Term<'a> {
        let name = self.editor.machine.atoms.intern_static(name);
        self.term(name, arguments)
    }

    fn library(&mut self, name: &'static str, arguments: &[Term<'a>]) -> Term<'a> {
        let goal = self.structure(name, arguments);
        self.term(atom::COLON, &[Term::atom(atom::LIBRARY), goal])
    }

    fn join(&self, connective: Atom, goals: &[Term<'a>]) -> Term<'a> {
        let joined = goals.iter().copied().rev().reduce(|rest, goal| self.term(connective, &[goal, rest]));
        joined.unwrap_or(Term::atom(atom::TRUE))
    }
}
