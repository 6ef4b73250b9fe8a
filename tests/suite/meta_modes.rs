//! The meta-moding that `tain check` infers for random programs, against a search through all modings and against runs.

use std::fmt;

use tain_runtime::Engine;
use tain_runtime::internal::CheckOptions;

use crate::support::{Rng, rounds};

/// The arities of `p0`, `p1` and so on.
const ARITIES: [usize; 4] = [1, 2, 2, 3];
const SLOTS: usize = 8;
/// Built-ins, with the arguments that they call.
const BUILT_INS: [(&str, &[bool]); 7] = [
    ("','", &[true, true]),
    (";", &[true, true]),
    ("\\+", &[true]),
    ("call", &[true]),
    ("forall", &[true, true]),
    ("=", &[false, false]),
    ("nonvar", &[false]),
];
/// Each rule spends a step, so that every run ends.
const FUEL: &str = "step :- nb_getval(fuel, N), N > 0, M is N - 1, nb_setval(fuel, M).\n";

#[derive(Clone, PartialEq)]
enum Term {
    Var(usize),
    True,
    Program(usize, Vec<Term>),
    BuiltIn(usize, Vec<Term>),
}

struct Clause {
    predicate: usize,
    head: Vec<Term>,
    body: Term,
}

/// A bit for each argument of each predicate.
type Moding = u32;

fn bit(predicate: usize, position: usize) -> Moding {
    1 << (ARITIES[..predicate].iter().sum::<usize>() + position)
}

impl Term {
    fn random(rng: &mut Rng, depth: usize, variables: &[usize]) -> Term {
        let arguments = |rng: &mut Rng, count| (0..count).map(|_| Term::random(rng, depth - 1, variables)).collect();
        match rng.usize(..if depth == 0 { 4 } else { 12 }) {
            0..3 => rng.choice(variables).map_or(Term::True, |&number| Term::Var(number)),
            3 => Term::True,
            4..9 => {
                let predicate = rng.usize(..ARITIES.len());
                Term::Program(predicate, arguments(rng, ARITIES[predicate]))
            }
            _ => {
                let index = rng.usize(..BUILT_INS.len());
                Term::BuiltIn(index, arguments(rng, BUILT_INS[index].1.len()))
            }
        }
    }

    /// Whether each meta-variable of this goal is `allowed`.
    fn calls_only(&self, moding: Moding, allowed: &dyn Fn(&Term) -> bool) -> bool {
        let all = |arguments: &[Term], is_called: &dyn Fn(usize) -> bool| {
            arguments.iter().enumerate().all(|(at, term)| !is_called(at) || term.calls_only(moding, allowed))
        };
        match self {
            Term::Var(_) => allowed(self),
            Term::True => true,
            Term::Program(predicate, arguments) => all(arguments, &|at| moding & bit(*predicate, at) != 0),
            Term::BuiltIn(index, arguments) => all(arguments, &|at| BUILT_INS[*index].1[at]),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let joined = |arguments: &[Term]| arguments.iter().map(Term::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Term::Var(number) => write!(f, "_V{number}"),
            Term::True => write!(f, "true"),
            Term::Program(predicate, arguments) => write!(f, "p{predicate}({})", joined(arguments)),
            Term::BuiltIn(index, arguments) => write!(f, "{}({})", BUILT_INS[*index].0, joined(arguments)),
        }
    }
}

impl Clause {
    fn random(rng: &mut Rng, predicate: usize, may_repeat: bool) -> Clause {
        let number = |rng: &mut Rng, position| if may_repeat { rng.usize(..2) } else { position };
        let mut argument = |position| match Term::Var(number(rng, position)) {
            variable if rng.u8(..12) == 0 => Term::BuiltIn(2, vec![variable]),
            variable => variable,
        };
        let head: Vec<_> = (0..ARITIES[predicate]).map(&mut argument).collect();
        let is_used = |number: &usize| head.contains(&Term::Var(*number)) || rng.u8(..16) == 0;
        let variables: Vec<_> = (0..4).filter(is_used).collect();
        Clause { predicate, body: Term::random(rng, 2, &variables), head }
    }

    fn is_well_moded(&self, moding: Moding) -> bool {
        let is_guarded = |variable: &Term| {
            self.head.iter().enumerate().any(|(at, term)| term == variable && moding & bit(self.predicate, at) != 0)
        };
        self.body.calls_only(moding, &is_guarded)
    }
}

struct Trial {
    clauses: Vec<Clause>,
    text: String,
    engine: Engine,
}

impl Trial {
    fn new(rng: &mut Rng, may_repeat: bool) -> Trial {
        let mut clauses = Vec::new();
        for predicate in 0..ARITIES.len() {
            clauses.extend((0..rng.usize(1..3)).map(|_| Clause::random(rng, predicate, may_repeat)));
        }
        let show = |Clause { predicate, head, body }: &Clause| {
            format!("{} :- step, {body}.\n", Term::Program(*predicate, head.clone()))
        };
        let text = clauses.iter().map(show).collect::<String>() + FUEL;
        let mut engine = Engine::new().unwrap();
        engine.load_text("random.pl", &text).unwrap();
        Trial { clauses, text, engine }
    }

    /// The moding that the check gives, and whether it finds nothing to say.
    fn check(&mut self, goal: Option<&str>) -> (Option<Moding>, bool) {
        let report = self.engine.check(goal, CheckOptions { is_about_modes: true, is_incomplete: false }).unwrap();
        let bits = |(name, positions): (String, Vec<usize>)| -> Moding {
            positions.iter().map(|position| bit(name[1..2].parse().unwrap(), position - 1)).sum()
        };
        (report.modes.map(|modes| modes.into_iter().map(bits).sum()), report.findings.is_empty())
    }

    fn is_well_moded(&self, moding: Moding) -> bool {
        self.clauses.iter().all(|clause| clause.is_well_moded(moding))
    }
}

#[test]
fn where_no_head_repeats_a_variable_the_moding_is_the_least_there_is() {
    let (mut rng, mut seen) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..rounds(100) {
        let mut trial = Trial::new(&mut rng, false);
        let least = (0..1 << SLOTS).filter(|&moding| trial.is_well_moded(moding)).reduce(|a, b| a & b);
        assert_eq!(trial.check(None), (least, least.is_some()), "{}", trial.text);
        seen[usize::from(least.is_some_and(|moding| moding != 0))] += 1;
    }
    assert!(seen[0] > 0 && seen[1] > 0, "{seen:?}");
}

#[test]
fn a_well_meta_moded_program_and_query_never_call_an_unbound_variable() {
    let (mut rng, mut runs) = (Rng::with_seed(2), 0);
    for round in 0..rounds(100) {
        let mut trial = Trial::new(&mut rng, round % 2 == 0);
        let Some(moding) = trial.check(None).0 else { continue };
        assert!(trial.is_well_moded(moding), "{}", trial.text);
        for _ in 0..10 {
            let query = Term::random(&mut rng, 3, &[0, 1]);
            let is_safe = query.calls_only(moding, &|_| false);
            assert_eq!(trial.check(Some(&query.to_string())), (Some(moding), is_safe), "{}?- {query}", trial.text);
            if is_safe {
                let outcome = trial.engine.once(&format!("nb_setval(fuel, 50), {query}, fail"));
                assert!(matches!(outcome, Ok(None)), "{}?- {query}: {outcome:?}", trial.text);
                runs += 1;
            }
        }
    }
    assert!(runs > 0);
}
