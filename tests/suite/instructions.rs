//! The instruction set against its reference page, and the verifier against code that breaks its rules.

use std::fs;

use tain_vm::code::{Bytecode, Class, Constant, FAIL, Instr, Op};
use tain_vm::{Cell, Functor, atom};

const HEADING: &str = "| instruction | operands | what it does |\n|---|---|---|\n";

/// `TAIN_REWRITE=1` writes the table instead of comparing it.
#[test]
fn the_reference_lists_every_instruction() {
    let row = |op: &Op| {
        let owner = if op.class() == Class::Internal { " *Internal.*" } else { "" };
        format!("| `{}` | {} |{}{owner} |\n", op.name(), op.operand_names().join(", "), op.description())
    };
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/instructions.md");
    let page = fs::read_to_string(path).unwrap();
    let (text, table) = page.split_once(HEADING).unwrap();
    let expected: String = Op::ALL.iter().map(row).collect();
    if std::env::var_os("TAIN_REWRITE").is_some() {
        return fs::write(path, format!("{text}{HEADING}{expected}")).unwrap();
    }
    assert_eq!(table, expected, "run this test with TAIN_REWRITE=1");
}

fn fault(code: &[Instr]) -> Option<&'static str> {
    let constants = vec![Constant::Cell(Cell::NIL), Constant::Predicate(atom::USER, Functor::new(atom::CALL, 1))];
    let mut bytecode = Bytecode { constants, ..Bytecode::default() };
    code.iter().for_each(|&instr| bytecode.push(instr));
    bytecode.verify().err().map(|fault| fault.reason)
}

#[test]
fn the_verifier_refuses_what_the_machine_cannot_run() {
    use Instr::{Allocate, Call, Deallocate, Execute, IfList, Jump, Move, Proceed, Restore, Resume, Trust, Try};
    let (call, end) = (Call { arity: 1, callee: 1 }, Proceed {});
    assert_eq!(fault(&[Allocate { slots: 1 }, call, Restore { to: 0, slot: 0 }, Deallocate {}, end]), None);
    let cases: &[(&[Instr], &str)] = &[
        (&[], "not instructions"),
        (&[Move { to: 0, from: 1 }], "leaves the code"),
        (&[Jump { target: 0 }], "goes back"),
        (&[Move { to: 1 << 16, from: 0 }, end], "out of range"),
        (&[Execute { arity: 1, callee: 0 }], "out of range"),
        (&[Execute { arity: 2, callee: 1 }], "out of range"),
        (&[Allocate { slots: 1 }, Restore { to: 0, slot: 1 }, Deallocate {}, end], "out of range"),
        (&[call, end], "out of step"),
        (&[Allocate { slots: 0 }, end], "out of step"),
        (&[IfList { term: 0, no: 2, unbound: FAIL }, Allocate { slots: 0 }, Deallocate {}, end], "disagree"),
        (&[Try { level: 0, saved: 0, alternative: 1 }, Trust { saved: 0 }, end], "must not"),
        (&[Resume {}], "no such instruction"),
    ];
    for (code, reason) in cases {
        assert!(fault(code).is_some_and(|found| found.contains(reason)), "{code:?}: {:?}", fault(code));
    }
}
