//! The instruction set. Encoding, linking, verification, liveness and disassembly all come from this one table.
//!
//! There is no mode flag and no structure pointer: a term that exists is taken apart with `load`, and one that does
//! not is built from the leaves up, by separate code. A test leaves the register that it looks at dereferenced.

use super::table::{Class, Role};

instructions! {
    /// Copies a register.
    Move "move" Passive { to: Out, from: In }
    /// Puts an atom or a small integer in a register.
    Constant "constant" Passive { to: Out, value: Value }
    /// Copies a register to a slot of the environment.
    Save "save" Passive { from: In, slot: NewSlot }
    /// Copies a slot of the environment to a register.
    Restore "restore" Passive { to: Out, slot: Slot }

    /// Makes a variable.
    NewVar "new_var" Passive { to: Out }
    /// Makes the float with these bits.
    NewFloat "new_float" Passive { to: Out, low: Number, high: Number }
    /// Makes a list cell.
    NewList "new_list" Passive { to: Out, head: In, tail: In }
    /// Begins a structure, whose arguments are pushed next.
    NewStruct "new_struct" Passive { to: Out, functor: Header }
    /// Begins a structure and binds an unbound, dereferenced variable to it.
    BindStruct "bind_struct" Passive { var: In, functor: Header }
    /// Adds an argument to the structure being built.
    Push "push" Passive { a: In }
    /// Adds two arguments.
    Push2 "push2" Passive { a: In, b: In }
    /// Adds three arguments.
    Push3 "push3" Passive { a: In, b: In, c: In }
    /// Adds a new variable as an argument.
    PushVar "push_var" Passive { to: Out }
    /// Adds an atom or a small integer as an argument.
    PushConstant "push_constant" Passive { value: Value }
    /// Copies a term that was built at compile time.
    Paste "paste" Passive { to: Out, term: Term }
    /// Raises a resource error if the heap is full; only very long clauses need it.
    CheckHeap "check_heap" Passive {}

    /// Reads a word of a dereferenced list cell or structure. A structure's first argument is word 1.
    Load "load" Passive { a: Out, term: In, word: Number }
    /// Reads two words in a row.
    Load2 "load2" Passive { a: Out, b: Out, term: In, word: Number }
    /// Reads three words in a row.
    Load3 "load3" Passive { a: Out, b: Out, c: Out, term: In, word: Number }

    /// Unifies two registers.
    Unify "unify" Passive { a: In, b: In }
    /// Unifies a register with an atom or a small integer.
    UnifyConstant "unify_constant" Passive { term: In, value: Value }
    /// Unifies a register with a list cell of two new variables.
    UnifyListNewNew "unify_list_new_new" Passive { term: In, head: Out, tail: Out }
    /// Unifies a register with a list cell whose tail is a new variable.
    UnifyListOldNew "unify_list_old_new" Passive { term: In, head: In, tail: Out }
    /// Unifies a register with a list cell whose head is a new variable.
    UnifyListNewOld "unify_list_new_old" Passive { term: In, head: Out, tail: In }
    /// Unifies a register with the list cell of two others.
    UnifyListOldOld "unify_list_old_old" Passive { term: In, head: In, tail: In }
    /// Goes on for a structure with this functor, branches for a variable, and otherwise fails.
    MatchStruct "match_struct" Passive { term: In, unbound: Label, functor: Header }

    /// Goes on for a term of one of a set of types.
    IfType "if_type" Active { term: In, types: Number, no: Label }
    /// Goes on for a list cell.
    IfList "if_list" Active { term: In, no: Label, unbound: Label }
    /// Goes on for this atom or small integer.
    IfConstant "if_constant" Active { term: In, no: Label, unbound: Label, value: Value }
    /// Goes on for a structure with this functor.
    IfStruct "if_struct" Active { term: In, no: Label, unbound: Label, functor: Header }
    /// Branches to the `case` for a term's value or functor, through a hash table.
    Switch "switch" Active { term: In, no: Label, unbound: Label, cases: Cases }
    /// One row of the `switch` before it.
    Case "case" Active { target: Label, key: Key }
    /// Goes on if two terms are the same word, and tells those that cannot unify at a glance from the rest.
    IfSame "if_same" Active { a: In, b: In, no: Label, unsure: Label }
    /// Goes on if two terms are identical.
    IfIdentical "if_identical" Active { a: In, b: In, no: Label }
    /// Goes on if the standard order of two terms is one of a set: 1 before, 2 the same, 4 after.
    IfOrder "if_order" Active { a: In, b: In, orders: Number, no: Label }

    /// Goes on if `a < b`. Here and below, with a label for `other`, operands that are not both ordered numbers
    /// branch there; without one they are evaluated.
    IfLess "if_less" Active { a: In, b: In, no: Label, other: Label }
    /// Goes on if `a =< b`.
    IfAtMost "if_at_most" Active { a: In, b: In, no: Label, other: Label }
    /// Goes on if `a =:= b`.
    IfEqual "if_equal" Active { a: In, b: In, no: Label, other: Label }
    /// Goes on if `a =\= b`.
    IfUnequal "if_unequal" Active { a: In, b: In, no: Label, other: Label }
    /// Goes on if `a` is less than a small integer.
    IfLessInt "if_less_int" Active { a: In, no: Label, other: Label, b: Value }
    /// Goes on if `a` is at most a small integer.
    IfAtMostInt "if_at_most_int" Active { a: In, no: Label, other: Label, b: Value }
    /// Goes on if `a` is greater than a small integer.
    IfGreaterInt "if_greater_int" Active { a: In, no: Label, other: Label, b: Value }
    /// Goes on if `a` is at least a small integer.
    IfAtLeastInt "if_at_least_int" Active { a: In, no: Label, other: Label, b: Value }
    /// Goes on if `a` equals a small integer.
    IfEqualInt "if_equal_int" Active { a: In, no: Label, other: Label, b: Value }
    /// Goes on unless `a` equals a small integer.
    IfUnequalInt "if_unequal_int" Active { a: In, no: Label, other: Label, b: Value }

    /// The value of an expression. The instructions below evaluate their operands too.
    Evaluate "evaluate" Active { to: Out, a: In }
    /// `a + b`.
    Add "add" Active { to: Out, a: In, b: In }
    /// `a` plus a small integer.
    AddInt "add_int" Active { to: Out, a: In, b: Value }
    /// `a - b`.
    Subtract "subtract" Active { to: Out, a: In, b: In }
    /// `a * b`.
    Multiply "multiply" Active { to: Out, a: In, b: In }
    /// `a // b`.
    IntDivide "int_divide" Active { to: Out, a: In, b: In }
    /// `a mod b`.
    Mod "mod" Active { to: Out, a: In, b: In }
    /// The bitwise and.
    And "and" Active { to: Out, a: In, b: In }
    /// The bitwise or.
    Or "or" Active { to: Out, a: In, b: In }
    /// `a << b`.
    ShiftLeft "shift_left" Active { to: Out, a: In, b: In }
    /// `a >> b`.
    ShiftRight "shift_right" Active { to: Out, a: In, b: In }
    /// Any other function of one argument.
    Unary "unary" Active { to: Out, a: In, function: Number }
    /// Any other function of two arguments.
    Binary "binary" Active { to: Out, a: In, b: In, function: Number }

    /// `compare/3`.
    Compare "compare" Active { to: Out, a: In, b: In }
    /// Raises the error of `compare/3` for a first argument that is neither a variable nor an order.
    CheckOrder "check_order" Active { order: In }
    /// `arg/3`. It branches if there is no such argument.
    Arg "arg" Active { to: Out, index: In, term: In, no: Label }
    /// `functor/3` with a new variable for the name and the arity.
    FunctorOf "functor_of" Active { name: Out, arity: Out, term: In }
    /// `functor/3` in any mode.
    Functor "functor" Active { term: In, name: In, arity: In }

    /// Makes an environment, and keeps the continuation in it.
    Allocate "allocate" Passive { slots: Number }
    /// Leaves the environment, and takes the continuation back.
    Deallocate "deallocate" Passive {}
    /// Calls a predicate. Calls and returns make the one test for collection, signals and limits.
    Call "call" Call { arity: Arity, callee: Predicate }
    /// Calls a predicate as the last goal.
    Execute "execute" End { arity: Arity, callee: Predicate }
    /// `call/N`: calls the first argument, with the others added.
    CallTerm "call_term" Call { arity: Arity, module: Value }
    /// `call/N` as the last goal.
    ExecuteTerm "execute_term" End { arity: Arity, module: Value }
    /// Returns to the continuation.
    Proceed "proceed" End {}
    /// Branches always.
    Jump "jump" End { target: Label }
    /// Backtracks.
    Fail "fail" End {}

    /// Makes a choicepoint that keeps the first registers, and gives the level that cuts it away.
    Try "try" Active { level: Out, saved: Number, alternative: Label }
    /// Goes back to the state in the choicepoint, and gives it another alternative.
    Retry "retry" Alternative { level: Out, saved: Number, alternative: Label }
    /// Goes back to the state in the choicepoint, and removes it.
    Trust "trust" Alternative { saved: Number }
    /// Gives the level of the newest choicepoint.
    Mark "mark" Active { level: Out }
    /// Removes the choicepoints above a level, for `!` or at the end of a condition.
    Cut "cut" Active { level: In }
    /// A cut where only woken goals can have left a choicepoint. It takes no time otherwise.
    Commit "commit" Active {}
    /// Takes the alternative away from the choicepoint at a level, for `*->`.
    SoftCut "soft_cut" Active { level: In }

    /// Makes a choicepoint that catches exceptions, and a variable that is bound while its goal is not running.
    Catch "catch" Active { exited: Out, catcher: In, recovery: In }
    /// Makes a choicepoint whose removal runs a goal.
    Cleanup "cleanup" Active { exited: Out, goal: In }
    /// Ends the goal of a `catch` or a `cleanup`, and removes that choicepoint if it is the newest.
    Leave "leave" Active { exited: In }
    /// Begins to collect answers for a result that must be a list or a partial list.
    OpenBag "open_bag" Active { result: In }
    /// Adds a copy of a term to the newest bag.
    AddToBag "add_to_bag" Active { term: In }
    /// Gives the newest bag as a list that ends in `tail`.
    CloseBag "close_bag" Active { to: Out, tail: In }

    /// Loads an atomic name.
    Quote "quote" Passive { to: Out, name: Value }
    /// Loads a compound name that was built at compile time.
    QuoteTerm "quote_term" Passive { to: Out, name: Term }
    /// The name of a term. For each unbound part it leaves an equation that waits.
    Up "up" Active { name: Out, term: In, naming: Number }
    /// What a name names. For each unbound part it leaves an equation that waits.
    Down "down" Active { term: Out, name: In, naming: Number }
    /// Calls the goal that the first argument names.
    CallName "call_name" Call { arity: Arity, naming: Number, module: Value }
    /// Calls a name as the last goal.
    ExecuteName "execute_name" End { arity: Arity, naming: Number, module: Value }
    /// Reflective clause lookup: unifies the arguments with the head and the body of each clause in turn.
    CallClauses "call_clauses" Call { arity: Arity, module: Value }
    /// Reflective clause lookup as the last goal.
    ExecuteClauses "execute_clauses" End { arity: Arity, module: Value }

    /// In a profile, counts a call of a predicate or a clause. The linker adds this and the next three.
    CountCall "count_call" Passive { part: Number }
    /// Tells the profile which clause a call has returned to.
    CountReturn "count_return" Passive { part: Number }
    /// Counts the choicepoint that the next instruction makes.
    CountChoice "count_choice" Passive { part: Number }
    /// Counts a failure, and the redo of the alternative that follows.
    CountRedo "count_redo" Passive { part: Number }

    /// The entry of a predicate whose definition the runtime has yet to find.
    Resolve "resolve" Internal { arity: Arity, index: Number, predicate: Predicate }
    /// The entry of a predicate written in Rust.
    Builtin "builtin" Internal { arity: Arity, index: Number, predicate: Predicate }
    /// The entry of an imported meta-predicate: it adds the caller's module to the goal arguments.
    Qualify "qualify" Internal { arity: Arity, index: Number, predicate: Predicate }
    /// The entry of a reflective predicate: it calls the definition with the arguments, the program and the bindings.
    EnterReflective "enter_reflective" Internal { arity: Arity, index: Number, predicate: Predicate }
    /// Where that definition returns: it puts in force the program and the bindings that it gives back.
    LeaveReflective "leave_reflective" Internal { arity: Arity }
    /// The entry of a predicate that runs from its stored clauses.
    Lookup "lookup" Internal { arity: Arity, index: Number, predicate: Predicate }
    /// The alternative of a built-in with more answers.
    Redo "redo" Internal {}
    /// The alternative of a search through stored clauses.
    NextClause "next_clause" Internal {}
    /// The alternative of a choicepoint that has nothing to try.
    Discard "discard" Internal {}
    /// The alternative of a `cleanup`.
    CleanUpAndFail "clean_up_and_fail" Internal {}
    /// Where woken goals and cleanups return: it goes on with the code that they interrupted.
    Resume "resume" Internal {}
    /// Where a query returns.
    Answer "answer" Internal {}
    /// The alternative of a query.
    Exhausted "exhausted" Internal {}
}
