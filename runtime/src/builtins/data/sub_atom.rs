//! `sub_atom/5`. It leaves a choicepoint only if another answer may follow, and a step costs the same anywhere in an
//! atom, whether or not the atom is ASCII.

use tain_vm::{Atom, Atoms, Cell};

use super::text::atom_or_number;
use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] = &[("sub_atom", 5, sub_atom)];

/// The byte offset of every `STRIDE`th character of the long atom beyond ASCII that was last cut.
#[derive(Default)]
struct Offsets {
    atom: Option<Atom>,
    bytes: Vec<usize>,
}

const STRIDE: usize = 32;

impl Extension for Offsets {
    fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.atom.iter().for_each(|&atom| visit(&[atom.into()]));
    }
}

impl Offsets {
    fn of(&mut self, atoms: &Atoms, atom: Atom) -> &[usize] {
        if self.atom.replace(atom) != Some(atom) {
            self.bytes = atoms.text(atom).char_indices().step_by(STRIDE).map(|(offset, _)| offset).collect();
        }
        &self.bytes
    }
}

/// The byte offset of the character at `position`, which may be just past the last one.
#[inline]
fn offset(call: &mut Call, atom: Atom, position: usize) -> usize {
    let atoms = &call.machine.atoms;
    let (text, size) = (atoms.text(atom), atoms.char_count(atom));
    if text.len() == size {
        return position;
    } else if position == size {
        return text.len();
    }
    let start =
        if position < STRIDE { 0 } else { call.state.extensions.get::<Offsets>().of(atoms, atom)[position / STRIDE] };
    start + text[start..].chars().take(position % STRIDE).map(char::len_utf8).sum::<usize>()
}

/// The position of the first occurrence of `part` at or after `from`.
fn find(call: &mut Call, whole: Atom, part: Atom, from: usize) -> Option<usize> {
    let size = call.machine.atoms.char_count(whole);
    let start = (from <= size).then(|| offset(call, whole, from))?;
    let (text, part) = (&call.text(whole)[start..], call.text(part));
    let found = match *part.as_bytes() {
        [byte] => text.bytes().position(|other| other == byte),
        _ => text.find(part),
    }?;
    Some(from + if call.text(whole).len() == size { found } else { text[..found].chars().count() })
}

/// `sub_atom(+Atom, ?Before, ?Length, ?After, ?Sub)`: a part of an atom, and the characters before, in and after it.
fn sub_atom(call: &mut Call) -> Outcome {
    let whole = atom_or_number(call, 0)?;
    let part = call.optional(4, Call::atom)?;
    let count = |index| call.optional(index, Call::length);
    let (before, length, after) = (count(1)?, count(2)?, count(3)?);
    let size = call.machine.atoms.char_count(whole);
    let length = part.map(|part| call.machine.atoms.char_count(part)).or(length);
    let Some(slack) = [before, length, after].into_iter().flatten().try_fold(size, usize::checked_sub) else {
        return Ok(false);
    };
    let resumed = if call.is_redo { Some((call.length(5)?, call.length(6)?)) } else { None };
    let (at, span) = resumed.unwrap_or((0, 0));
    // The start and length of this answer, and of the next.
    let (this, next) = match (before, length, after, part) {
        (Some(before), Some(length), ..) => ((before, length), None),
        (Some(before), None, Some(_), _) => ((before, slack), None),
        (None, Some(length), Some(_), _) => ((slack, length), None),
        (None, Some(length), None, Some(part)) => {
            let Some(at) = resumed.map(|_| at).or_else(|| find(call, whole, part, 0)) else { return Ok(false) };
            ((at, length), find(call, whole, part, at + 1).map(|next| (next, length)))
        }
        (None, Some(length), None, None) => ((at, length), (at < slack).then_some((at + 1, length))),
        (Some(before), None, None, _) => ((before, span), (span < slack).then_some((before, span + 1))),
        (None, None, Some(_), _) => ((at, slack - at), (at < slack).then_some((at + 1, 0))),
        (None, None, None, _) if at + span < size => ((at, span), Some((at, span + 1))),
        (None, None, None, _) => ((at, span), (at < size).then_some((at + 1, 0))),
    };
    if let Some((at, span)) = next {
        call.retry_with(&[Cell::int(at as i64), Cell::int(span as i64)])?;
    }
    let (at, span) = this;
    if !(call.unify(1, at)? && call.unify(2, span)? && call.unify(3, size - at - span)?) {
        return Ok(false);
    }
    let range = offset(call, whole, at)..offset(call, whole, at + span);
    let text = &call.text(whole)[range];
    match (part, call.machine.atoms.find(text)) {
        (Some(part), _) => Ok(call.text(part) == text),
        (None, Some(known)) => call.unify(4, known),
        (None, None) => call.unify(4, text.to_owned().as_str()),
    }
}
