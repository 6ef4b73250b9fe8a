//! Reflective predicates against Sugano's operational semantics, on random programs: the same answers, and the same
//! final program with each.

#[path = "rprolog/model.rs"]
mod model;
#[path = "rprolog/terms.rs"]
mod terms;

use tain_runtime::Engine;

use crate::support::Rng;

const MOST_ANSWERS: usize = 5;

const DECLARATIONS: &str = "reflective (add/1, push/1, drop/1, pop/0, skip/0, either/2, save/1, restore/1, only/1, \
                            try/1, keep/1, set/2, put/2, unset/1, get/2, clear/0).";

const DEFINITIONS: &[&str] = &[
    "(add([C], P, Q, S, S) ← insert_clause(C, P, Q))",
    "(push([C], P, [C|P], S, S) ← true)",
    "(drop([C], P, Q, S, S) ← delete_clause(C, P, Q))",
    "(pop([], [C|P], P, S, S) ← true)",
    "(skip([], [C, D|P], [D, C|P], S, S) ← true)",
    "(either([C, D], P, Q, S, S) ← insert_clause(C, P, Q))",
    "(either([C, D], P, P, S, S) ← true)",
    "(either([C, D], P, Q, S, S) ← add(C), insert_clause(D, P, Q))",
    "(save([P], P, P, S, S) ← true)",
    "(restore([Q], P, Q, S, S) ← true)",
    "(only([C], P, [C, '(save([A], A, A, B, B) ← true), '(restore([A], B, A, C, C) ← true)], S, S) ← true)",
    "(try([G], P, P, S, S) ← ↓G)",
    "(keep([G], P, Q, S, T) ← ↓G)",
    "(set([N, V], P, P, S, T) ← set_binding(S, N, V, T))",
    "(put([N, V], P, P, S, [[N, V]|S]) ← true)",
    "(unset([N], P, P, S, T) ← remove_binding(S, N, T))",
    "(get([N, V], P, P, S, S) ← get_binding(S, N, V))",
    "(clear([], P, P, S, []) ← true)",
];

/// A predicate's rules call only those before it, so every computation ends.
const PREDICATES: [&str; 3] = ["p", "q", "r"];

struct Generator(Rng);

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn constant(&mut self) -> &'static str {
        self.pick(&["a", "b", "c", "d", "f(a)"])
    }

    /// A clause for one of the first `below` predicates.
    fn clause(&mut self, below: usize) -> String {
        let level = self.0.usize(..below);
        if level == 0 || self.0.bool() {
            return format!("({}({}) ← true)", PREDICATES[level], self.constant());
        }
        let call = format!("{}(A)", self.pick(&PREDICATES[..level]));
        match self.0.u8(..3) {
            0 => format!("({}(A) ← {call})", PREDICATES[level]),
            1 => format!("({}(A) ← {call}, {})", PREDICATES[level], self.change(level)),
            _ => format!("({}(A) ← {}, {call})", PREDICATES[level], self.change(level)),
        }
    }

    /// A goal that changes the program.
    fn change(&mut self, below: usize) -> String {
        match self.0.u8(..12) {
            0..=2 => format!("add('{})", self.clause(below)),
            3 => format!("push('{})", self.clause(below)),
            4 => format!("drop('{}({}))", self.pick(&PREDICATES), self.constant()),
            5..=7 => format!("drop(['{}, _{}])", self.pick(&PREDICATES), self.0.u32(..)),
            8 => "pop".to_owned(),
            9 => "skip".to_owned(),
            _ => format!("either('{}, '{})", self.clause(below), self.clause(below)),
        }
    }

    fn goal(&mut self) -> String {
        let (variable, saved) = (self.pick(&["X", "Y"]), self.pick(&["_S", "_T"]));
        match self.0.u8(..32) {
            0..=7 => format!("{}({variable})", self.pick(&PREDICATES)),
            8..=10 => format!("{}(_{})", self.pick(&PREDICATES), self.0.u32(..)),
            11..=18 => self.change(3),
            19..=20 => format!("save({saved})"),
            21..=22 => format!("restore({saved})"),
            23 => format!("only('{})", self.clause(3)),
            24..=26 => format!("{}(↑{}({variable}))", self.pick(&["try", "keep"]), self.pick(&PREDICATES)),
            27..=28 => format!("{}('{variable}, '{})", self.pick(&["set", "put"]), self.constant()),
            29 => format!("unset('{variable})"),
            30 => format!("get('{variable}, Z)"),
            _ => "clear".to_owned(),
        }
    }

    fn case(&mut self) -> (Vec<String>, Vec<String>) {
        let mut clauses: Vec<_> = (0..self.0.usize(4..20)).map(|_| self.clause(3)).collect();
        clauses.extend(DEFINITIONS.iter().map(|&definition| definition.to_owned()));
        let goals = (0..self.0.usize(1..8)).map(|_| self.goal()).chain(["save(Final)".to_owned()]).collect();
        (clauses, goals)
    }
}

/// An answer without what the two writers may spell differently.
fn plain(answer: &str) -> String {
    answer.replace("/\\", "↑").replace("\\/", "↓").replace(":-", "←").replace(['(', ')', '"', ' '], "")
}

#[test]
fn random_programs_agree_with_the_operational_semantics() {
    let mut answered = 0;
    for seed in 0..200 {
        let (clauses, goals) = Generator(Rng::with_seed(seed)).case();
        let Some(expected) = model::answers(&clauses, &goals, MOST_ANSWERS) else { continue };
        let (text, query) = (format!("{DECLARATIONS}\n{}.\n", clauses.join(".\n")), goals.join(", "));
        let mut engine = Engine::new().unwrap();
        engine.load_text("random.rpl", &text).unwrap();
        let answers = engine.query(&query).unwrap().take(MOST_ANSWERS);
        let found: Vec<_> = answers.map(|answer| answer.map(|answer| plain(&answer.to_string())).unwrap()).collect();
        let expected: Vec<_> = expected.iter().map(|answer| plain(answer)).collect();
        assert!(found == expected, "seed {seed}\n{text}?- {query}.\nfound {found:#?}\nexpected {expected:#?}");
        answered += usize::from(!found.is_empty());
    }
    assert!(answered > 70, "only {answered} of the queries had an answer");
}
