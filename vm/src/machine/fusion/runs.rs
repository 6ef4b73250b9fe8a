//! The runs of instructions that are fused.
//!
//! They were chosen one at a time, each the one that saved the most dispatches in traces of some thirty programs of
//! equal weight, and each run by several of those. More would save next to nothing. `tain profile --opcodes` shows the
//! pairs that a program runs. An instruction without a fast path gains nothing from being here.

use super::Run;
use crate::code::{Op, linked};
use crate::machine::dispatch::{THREADED, handler};

macro_rules! sequence {
    () => { () };
    ($first:ident $($rest:ident)*) => { (linked::$first, sequence!($($rest)*)) };
}

macro_rules! fused {
    ($($($op:ident)+,)*) => {
        &[$((&[$(Op::$op),+], handler::<sequence!($($op)+), THREADED>)),*]
    };
}

pub(super) static RUNS: &[Run] = fused! {
    Add Add, Add Unify, Add Unify Proceed,
    AddInt Execute, AddInt Unify,
    Allocate Save, Allocate Save Call, Allocate Save Constant Call, Allocate Save Constant Constant Call,
    Allocate Save NewVar Save Call, Allocate Save NewVar Save NewVar Save, Allocate Save NewVar Save Save,
    Allocate Save NewVar Save Save Call, Allocate Save Save, Allocate Save Save Call, Allocate Save Save Move Move Call,
    Allocate Save Save Save, Allocate Save Save Save Call, Allocate Save Save Save Save Save,
    BindStruct Push, BindStruct Push2, BindStruct Push2 Move, BindStruct Push3, BindStruct PushConstant,
    BindStruct PushConstant PushConstant, BindStruct PushVar, BindStruct PushVar PushVar, BindStruct Restore,
    Constant Call, Constant Constant Call, Constant Execute, Constant IntDivide, Constant Mod, Constant Mod IfEqualInt,
    Constant Multiply, Constant Restore, Constant Restore Call, Constant Restore Multiply,
    Constant Restore NewList Restore, Constant UnifyListNewOld,
    Constant UnifyListOldNew Constant UnifyListOldNew Constant,
    Cut Proceed,
    Deallocate Execute, Deallocate Proceed,
    IfAtMost Execute, IfAtMost Proceed, IfAtMost Unify Proceed,
    IfConstant IfConstant, IfConstant IfList, IfConstant IfType, IfConstant IfType Unify Proceed, IfConstant Load,
    IfConstant Proceed,
    IfLessInt Unify,
    IfList IfList, IfList IfList Load, IfList Load, IfList Load2, IfList Load2 Add,
    IfList Load2 Allocate Save NewVar Save, IfList Load2 Try, IfList Load2 UnifyListNewNew,
    IfList Load2 UnifyListNewNew MatchStruct, IfList Load2 UnifyListOldNew, IfList Load2 UnifyListOldNew Execute,
    IfList Mark,
    IfStruct IfStruct, IfStruct Load, IfStruct Load2,
    IfType IfType, IfType IfType IfType, IfType Load, IfType Proceed, IfType UnifyConstant Proceed,
    IfUnequal Subtract IfUnequal,
    Load Execute, Load IfList, Load IfSame, Load IfType, Load Jump, Load Load, Load UnifyConstant, Load UnifyListOldNew,
    Load2 Allocate Save NewVar Save, Load2 Execute, Load2 MatchStruct, Load2 Unify, Load2 UnifyConstant,
    Load3 Jump, Load3 Load, Load3 MatchStruct,
    Mark NewStruct PushVar,
    MatchStruct Load, MatchStruct Load2 Jump, MatchStruct Load3, MatchStruct Load3 Load, MatchStruct Move,
    Move Call, Move Constant Execute, Move Execute, Move Move, Move Move Call, Move Move Constant Call,
    Move Move Execute, Move Move Move, Move NewVar,
    NewList Execute,
    NewStruct Push, NewStruct Push NewStruct Push, NewStruct Push NewStruct Push PushConstant, NewStruct Push PushVar,
    NewStruct Push2, NewStruct Push2 NewStruct Push2, NewStruct Push3, NewStruct PushConstant, NewStruct PushVar,
    NewStruct PushVar Push, NewStruct Restore Push, NewStruct Restore Restore Push2,
    NewVar Allocate Save Call, NewVar Allocate Save NewVar Save Save, NewVar Allocate Save Save Call,
    NewVar Allocate Save Save Save, NewVar NewList, NewVar NewVar Allocate Save Save,
    NewVar NewVar NewVar Save Save Save, NewVar NewVar Save Save, NewVar Restore, NewVar Restore Call, NewVar Save,
    NewVar Save Call, NewVar Save Constant Restore Call, NewVar Save Restore Call, NewVar Save Restore Restore Call,
    NewVar Save Save Save Call,
    Push Move, Push Proceed, Push PushVar Move,
    Push2 Move Move, Push2 NewStruct PushVar,
    PushConstant Proceed, PushConstant PushConstant, PushConstant PushVar,
    PushVar Execute, PushVar Move, PushVar Push, PushVar PushConstant, PushVar PushVar, PushVar PushVar Move Move Move,
    PushVar PushVar PushVar PushVar,
    Restore AddInt, Restore AddInt Restore Deallocate Execute, Restore Call, Restore Cut,
    Restore Cut Deallocate Proceed, Restore Cut Fail, Restore Cut NewVar NewVar Save, Restore Cut Restore Restore,
    Restore Deallocate Execute, Restore MatchStruct, Restore Multiply Constant Mod, Restore NewList NewVar,
    Restore Restore, Restore Restore Call, Restore Restore Constant Call, Restore Restore Deallocate,
    Restore Restore Deallocate Execute, Restore Restore NewList, Restore Restore NewList Restore Deallocate Execute,
    Restore Restore Push2, Restore Restore Restore Call, Restore Restore Restore Deallocate Execute,
    Restore Restore Restore Restore Deallocate Execute, Restore Restore Restore Restore Restore, Restore Restore Unify,
    Restore Unify Deallocate Proceed,
    Retry Jump, Retry UnifyConstant Proceed,
    Save Call, Save Move Move, Save Move Move Call, Save NewVar, Save NewVar Save Save Save Call,
    Save Restore Restore Call, Save Save, Save Save Call, Save Save Move Call, Save Save Move Move Call,
    Save Save Restore Restore Call, Save Save Save Save Move, Save Save Save Save Save, Save Save Save Save Save Save,
    Subtract IfUnequal,
    Trust AddInt Execute, Trust Constant, Trust Deallocate Proceed, Trust Execute, Trust Jump, Trust Load2,
    Trust UnifyConstant, Trust UnifyListNewNew, Trust UnifyListNewNew Execute,
    Trust UnifyListNewNew UnifyListOldNew Execute,
    Try Allocate Save Call, Try Execute, Try Jump, Try Load, Try MatchStruct, Try NewVar Allocate Save Save Save,
    Try Restore, Try Unify, Try Unify Proceed, Try Unify Unify, Try UnifyConstant, Try UnifyConstant Proceed,
    Try UnifyListOldNew, Try UnifyListOldNew Proceed, Try UnifyListOldOld, Try UnifyListOldOld Proceed,
    Unify Execute, Unify Proceed, Unify Unify, Unify Unify Proceed, Unify Unify Unify Proceed,
    UnifyConstant Proceed, UnifyConstant Unify, UnifyConstant Unify Proceed, UnifyConstant UnifyConstant Proceed,
    UnifyConstant UnifyConstant UnifyConstant Proceed, UnifyConstant UnifyListOldNew,
    UnifyListNewNew Execute, UnifyListNewNew MatchStruct, UnifyListNewNew NewVar, UnifyListNewNew UnifyListNewNew,
    UnifyListNewNew UnifyListOldNew Execute,
    UnifyListOldNew AddInt, UnifyListOldNew Constant UnifyListOldNew, UnifyListOldNew IfLess, UnifyListOldNew Jump,
    UnifyListOldOld Proceed,

    // These make counting for a profile cheaper.
    CountCall CountCall, IfList CountCall, IfStruct CountCall, IfConstant CountCall, CountReturn Restore,
    CountChoice Try,
    CountCall Proceed,
    CountCall Try,
    CountCall Try Unify Proceed,
    IfList CountCall Load2,
    IfList CountCall Load2 UnifyListOldNew Execute,
    IfList Load2 CountCall Try,
    CountRedo Trust Execute,
    CountRedo Trust Jump,
    CountRedo Trust UnifyListNewNew Execute,
    CountRedo Retry, CountRedo Trust,
};
