//! Grammar rules to clauses.
//!
//! The translation is steadfast: a clause behaves the same whether or not its rest is bound when it is called. Every
//! goal keeps the span of the part it came from. Nothing recurses, so a body may be as long as memory allows.

use crate::term::{Kind, Term, Var};
use bumpalo::Bump;
use tain_vm::{Atom, atom};

/// Why a rule or a body has no translation, with the part to blame.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum GrammarError<'a> {
    /// An `instantiation_error`.
    #[error("the head of a grammar rule, or the end of a list of terminals, cannot be a variable")]
    Unbound(Term<'a>),
    /// A `type_error(callable, _)`.
    #[error("this is neither a nonterminal nor a list of terminals")]
    NotCallable(Term<'a>),
    /// A `type_error(list, _)`.
    #[error("terminals must be a list")]
    NotList(Term<'a>),
    /// A `permission_error(define, dcg_nonterminal, _)`.
    #[error("a list or a control construct cannot be the head of a grammar rule")]
    Reserved(Term<'a>),
}

impl<'a> GrammarError<'a> {
    pub fn culprit(self) -> Term<'a> {
        match self {
            Self::Unbound(term) | Self::NotCallable(term) | Self::NotList(term) | Self::Reserved(term) => term,
        }
    }
}

type Result<'a, T = Term<'a>> = std::result::Result<T, GrammarError<'a>>;

/// The clause `Head :- Body` for the rule `head --> body`. New variables are numbered from `variables`, which grows.
pub fn translate_rule<'a>(arena: &'a Bump, head: Term<'a>, body: Term<'a>, variables: &mut u32) -> Result<'a> {
    let mut translator = Translator { arena, variables };
    let (start, end) = (translator.fresh(), translator.fresh());
    let (goal, body_goal) = match head.unpack(atom::COMMA) {
        Some([nonterminal, pushback]) => {
            let middle = translator.fresh();
            let goal = translator.head(nonterminal, start, end)?;
            let parts = [translator.body(body, start, middle)?, translator.terminals(pushback, end, middle)?];
            (goal, translator.make(atom::COMMA, &parts, body))
        }
        None => (translator.head(head, start, end)?, translator.body(body, start, end)?),
    };
    let mut clause = translator.make(atom::NECK, &[goal, body_goal], head);
    clause.span.end = body.span.end;
    Ok(clause)
}

/// The goal that holds if `body` describes the list `start` as far as its rest `end`.
pub fn translate_body<'a>(
    arena: &'a Bump,
    body: Term<'a>,
    start: Term<'a>,
    end: Term<'a>,
    variables: &mut u32,
) -> Result<'a> {
    Translator { arena, variables }.body(body, start, end)
}

struct Translator<'a, 'v> {
    arena: &'a Bump,
    variables: &'v mut u32,
}

enum Task<'a> {
    /// A body, and the lists before and after it.
    Body(Term<'a>, Term<'a>, Term<'a>),
    /// A result that needs no work.
    Done(Term<'a>),
    /// Puts the last results together under a functor, in the place of a term.
    Join(Atom, usize, Term<'a>),
}

impl<'a> Translator<'a, '_> {
    fn fresh(&mut self) -> Term<'a> {
        *self.variables += 1;
        Term::var(Var(*self.variables - 1))
    }

    fn make(&self, name: Atom, arguments: &[Term<'a>], source: Term<'a>) -> Term<'a> {
        Term::compound(self.arena, name, arguments).at(source.span)
    }

    fn head(&self, head: Term<'a>, start: Term<'a>, end: Term<'a>) -> Result<'a> {
        let (mut modules, mut inner) = (Vec::new(), head);
        while let Some([module, rest]) = inner.unpack(atom::COLON) {
            modules.push(module);
            inner = rest;
        }
        let goal = match inner.as_callable() {
            None if inner.as_var().is_some() => Err(GrammarError::Unbound(inner)),
            Some((atom::NIL | atom::CUT | atom::CURLY, []) | (atom::CURLY | atom::NOT, [_]))
            | Some((atom::DOT | atom::COMMA | atom::SEMICOLON | atom::BAR | atom::ARROW | atom::SOFT_ARROW, [_, _])) => {
                Err(GrammarError::Reserved(inner))
            }
            _ => self.nonterminal(inner, start, end),
        }?;
        Ok(modules.into_iter().rfold(goal, |goal, module| self.make(atom::COLON, &[module, goal], head)))
    }

    fn nonterminal(&self, term: Term<'a>, start: Term<'a>, end: Term<'a>) -> Result<'a> {
        let (name, arguments) = term.as_callable().ok_or(GrammarError::NotCallable(term))?;
        let argument =
            |index: usize| arguments.get(index).copied().unwrap_or_else(|| [start, end][index - arguments.len()]);
        Ok(Term::new(Kind::Compound(name, self.arena.alloc_slice_fill_with(arguments.len() + 2, argument)))
            .at(term.span))
    }

    fn terminals(&self, list: Term<'a>, start: Term<'a>, end: Term<'a>) -> Result<'a> {
        match list.list_items() {
            (items, tail) if tail.as_atom() == Some(atom::NIL) => {
                Ok(self.make(atom::EQUALS, &[start, Term::list(self.arena, &items, end)], list))
            }
            (_, tail) if tail.as_var().is_some() => Err(GrammarError::Unbound(tail)),
            _ => Err(GrammarError::NotList(list)),
        }
    }

    fn body(&mut self, body: Term<'a>, start: Term<'a>, end: Term<'a>) -> Result<'a> {
        let (mut tasks, mut results) = (vec![Task::Body(body, start, end)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Body(body, start, end) => self.step(body, start, end, &mut tasks)?,
                Task::Done(goal) => results.push(goal),
                Task::Join(name, arity, source) => {
                    let first = results.len() - arity;
                    results[first] = self.make(name, &results[first..], source);
                    results.truncate(first + 1);
                }
            }
        }
        Ok(results[0])
    }

    /// Pushes the tasks that translate `body`, the last to be done first.
    fn step(&mut self, body: Term<'a>, start: Term<'a>, end: Term<'a>, tasks: &mut Vec<Task<'a>>) -> Result<'a, ()> {
        let join = |name| Task::Join(name, 2, body);
        let stay = |this: &Self| Task::Done(this.make(atom::EQUALS, &[start, end], body));
        match body.as_callable() {
            // What these stand for is known only when the rule runs.
            None if body.as_var().is_some() => {
                tasks.push(Task::Done(self.make(atom::PHRASE, &[body, start, end], body)))
            }
            Some((atom::DOWN, [_])) => tasks.push(Task::Done(self.make(atom::PHRASE, &[body, start, end], body))),
            Some((name @ (atom::COMMA | atom::ARROW | atom::SOFT_ARROW), &[first, second])) => {
                let middle = self.fresh();
                tasks.extend([join(name), Task::Body(second, middle, end), Task::Body(first, start, middle)]);
            }
            Some((atom::SEMICOLON | atom::BAR, &[first, second])) => {
                tasks.extend([join(atom::SEMICOLON), Task::Body(second, start, end), Task::Body(first, start, end)]);
            }
            Some((atom::NOT, &[inner])) => {
                let negated = Task::Body(inner, start, self.fresh());
                tasks.extend([join(atom::COMMA), stay(self), Task::Join(atom::NOT, 1, body), negated]);
            }
            Some((atom::COLON, &[module, inner])) => {
                tasks.extend([join(atom::COLON), Task::Body(inner, start, end), Task::Done(module)]);
            }
            Some((atom::CURLY, &[goal])) => tasks.extend([join(atom::COMMA), stay(self), Task::Done(goal)]),
            Some((atom::CUT, [])) => tasks.extend([join(atom::COMMA), stay(self), Task::Done(body)]),
            Some((atom::CURLY, [])) => tasks.push(stay(self)),
            Some((atom::NIL, []) | (atom::DOT, [_, _])) => tasks.push(Task::Done(self.terminals(body, start, end)?)),
            _ => tasks.push(Task::Done(self.nonterminal(body, start, end)?)),
        }
        Ok(())
    }
}
