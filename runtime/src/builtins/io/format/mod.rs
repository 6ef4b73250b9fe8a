//! `format/2`: a text with directives, filled in from a list of arguments.
//!
//! The whole text is made before any of it is written, so a call that raises an error writes nothing. Directives that
//! run a goal are dealt with first: the library runs those goals, and comes back with their output as the arguments.

mod columns;
mod directives;
mod numbers;

use tain_vm::{Cell, Error, ErrorKind, ListEnd, Number, Result, atom};

use self::columns::Page;
use self::directives::{Count, Directives, Piece};
use super::access::{Content, Handle};
use super::text::{TextSink, coded_character, text_of};
use crate::call::{Builtin, Call, Outcome};
use crate::writer::{WriteOptions, grouped, to_string};

pub const TABLE: &[Builtin] =
    &[("format", 1, format), ("format", 2, format), ("format", 3, format), ("$format_called", 3, format_called)];

enum Target {
    Stream(Handle),
    Text(TextSink),
}

/// A template being filled in.
struct Filling<'c, 'e> {
    call: &'c mut Call<'e>,
    page: Page,
    arguments: Vec<Cell>,
    used: usize,
    /// Whether the arguments of the directives that run a goal are that goal's output by now.
    has_called: bool,
    /// The goals that are yet to be run, each as `Output-Goal`.
    goals: Vec<Cell>,
}

/// `format(+Template)`: writes a template that takes no arguments.
/// `format(+Template, +Arguments)`: writes a template, filling in its `~` directives.
/// `format(+Output, +Template, +Arguments)`: formats to a stream, or to `atom(A)`, `codes(Cs)` or `chars(Cs)`.
fn format(call: &mut Call) -> Outcome {
    run(call, false)
}

/// `'$format_called'(+Output, +Template, +Arguments)`: `format/3`, once the goals among the arguments have run.
fn format_called(call: &mut Call) -> Outcome {
    run(call, true)
}

fn run(call: &mut Call, has_called: bool) -> Outcome {
    let target = match TextSink::new(call, call.arg(0)).filter(|_| call.arity == 3) {
        Some(sink) => Target::Text(sink),
        None => Target::Stream(Handle::output(call, 2, Content::Text)?),
    };
    let template = call.arg(usize::from(call.arity == 3));
    let text = text_of(call, template)?;
    let given = if call.arity == 1 { Cell::NIL } else { call.arg(call.arity - 1) };
    let arguments = match call.machine.heap.skip_list(given) {
        (_, ListEnd::Nil) => call.machine.heap.list_items(given)?,
        _ => vec![given],
    };
    let column = if let Target::Stream(handle) = target { handle.stream(call).position().column } else { 0 };
    let page = Page::new(column, call.machine.heap.room());
    let mut filling = Filling { call, page, arguments, used: 0, has_called, goals: Vec::new() };
    filling.fill(&text)?;
    let Filling { page, arguments, goals, .. } = filling;
    if goals.is_empty() {
        return match target {
            Target::Stream(handle) => handle.write(call, &page.text),
            Target::Text(sink) => sink.unify(call, &page.text),
        };
    }
    let output = if let Target::Stream(handle) = target { handle.term(call)? } else { call.arg(0) };
    let parts = [call.term(&goals[..])?, output, template, call.term(&arguments[..])?];
    let goal = call.structure("$format_after", &parts)?;
    call.continue_with(goal)
}

impl Filling<'_, '_> {
    fn fill(&mut self, template: &str) -> Result<()> {
        for piece in Directives::new(template) {
            match piece {
                Piece::Text(text) => self.page.push(text)?,
                Piece::Unfinished => return Err(self.mistake("the template ends inside a directive")),
                Piece::Directive { count, is_grouped, letter } => {
                    let count = match count {
                        Count::Absent => None,
                        Count::Given(count) => Some(count),
                        Count::Argument => Some(self.count_argument()?),
                    };
                    self.directive(letter, count, is_grouped)?;
                    self.call.machine.poll()?;
                }
            }
        }
        if self.used < self.arguments.len() { Err(self.mistake("too many arguments")) } else { Ok(()) }
    }

    /// `format(Message)`, the error for a template that is wrong or does not fit its arguments.
    fn mistake(&mut self, message: &str) -> Error {
        let formal = self.call.term(message).and_then(|message| self.call.structure("format", &[message]));
        formal.map_or_else(|error| error, |formal| ErrorKind::Formal(formal).into())
    }

    fn next(&mut self) -> Result<Cell> {
        self.used += 1;
        self.arguments.get(self.used - 1).copied().ok_or_else(|| self.mistake("not enough arguments"))
    }

    /// The next argument, and its value as an expression.
    fn number(&mut self) -> Result<(Cell, Number)> {
        let (expression, machine) = (self.next()?, &mut *self.call.machine);
        Ok((expression, machine.evaluator.evaluate(&mut machine.heap, expression)?))
    }

    fn count_argument(&mut self) -> Result<usize> {
        let count = self.next()?;
        usize::try_from(self.call.integer_of(count)?).map_err(|_| Error::domain("not_less_than_zero", count))
    }

    fn directive(&mut self, letter: char, count: Option<usize>, is_grouped: bool) -> Result<()> {
        match letter {
            'w' => self.term(&WriteOptions::plain()),
            'q' => self.term(&WriteOptions::quoted()),
            'k' => self.term(&WriteOptions::canonical()),
            'p' | 'W' | '@' => self.goal(letter),
            'a' | 's' => {
                let text = self.next()?;
                let is_name = letter == 'a' && !text.is_var() && !text.is_compound();
                if is_name {
                    self.write(text, &WriteOptions::plain())
                } else {
                    self.page.push(&text_of(self.call, text)?)
                }
            }
            'c' => {
                let code = self.next()?;
                self.call.integer_of(code)?;
                let character = coded_character(code).ok_or_else(|| Error::representation("character_code"))?;
                self.page.repeat(character, count.unwrap_or(1))
            }
            'd' | 'D' | 'I' | 'r' | 'R' => self.integer(letter, count, is_grouped),
            'e' | 'f' | 'g' => {
                let ((_, number), digits) = (self.number()?, count.unwrap_or(6));
                self.page.make_room(digits)?;
                self.page.push(&numbers::real(&number, letter, digits, is_grouped)?)
            }
            'i' => self.next().map(drop),
            '~' => self.page.push("~"),
            'n' => self.page.repeat('\n', count.unwrap_or(1)),
            'N' => self.page.start_line(),
            't' => {
                let fill = count.map_or(Some(' '), |code| char::from_u32(code.try_into().ok()?));
                self.page.add_fill(fill.ok_or_else(|| Error::representation("character_code"))?);
                Ok(())
            }
            '|' => self.page.stop_at(count),
            '+' => self.page.stop_after(count.unwrap_or(8)),
            _ => Err(self.mistake(&format!("there is no directive ~{}", letter.escape_debug()))),
        }
    }

    fn term(&mut self, options: &WriteOptions) -> Result<()> {
        let term = self.next()?;
        self.write(term, options)
    }

    fn write(&mut self, term: Cell, options: &WriteOptions) -> Result<()> {
        match term.as_atom() {
            Some(name) if !options.quoted => self.page.push(self.call.text(name)),
            _ => self.page.push(&to_string(self.call.machine, &self.call.state.syntax, term, options)?),
        }
    }

    fn goal(&mut self, letter: char) -> Result<()> {
        let (index, argument) = (self.used, self.next()?);
        let options = if letter == 'W' { Some(self.next()?) } else { None };
        if self.has_called {
            return self.write(argument, &WriteOptions::plain());
        }
        let call = &mut *self.call;
        let goal = match options {
            Some(options) => call.structure("write_term", &[argument, options])?,
            None if letter == 'p' => call.structure("print", &[argument])?,
            None => call.machine.heap.new_compound(atom::COLON, &[call.module.into(), argument])?,
        };
        self.arguments[index] = call.heap().new_var()?;
        self.goals.push(call.heap().new_compound(atom::MINUS, &[self.arguments[index], goal])?);
        Ok(())
    }

    fn integer(&mut self, letter: char, count: Option<usize>, is_grouped: bool) -> Result<()> {
        let (argument, number) = self.number()?;
        let (is_negative, digits) = match (&number, letter, count) {
            (Number::Float(_), ..) => return Err(Error::type_error("integer", argument)),
            (_, 'r' | 'R', Some(radix @ 2..=36)) => numbers::digits(&number, radix as u8),
            (_, 'r' | 'R', _) => return Err(self.mistake("~r needs a radix from 2 to 36, as in ~16r")),
            _ => numbers::digits(&number, 10),
        };
        let text = match letter {
            'r' => digits,
            'R' => digits.to_uppercase(),
            'I' => grouped(&digits, count.unwrap_or(3), '_'),
            _ => {
                self.page.make_room(count.unwrap_or(0))?;
                numbers::scaled(digits, count.unwrap_or(0), is_grouped || letter == 'D')
            }
        };
        self.page.push(if is_negative { "-" } else { "" })?;
        self.page.push(&text)
    }
}
