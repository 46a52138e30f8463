#include "codegen/llvm/lower/walk_views.h"

#include "codegen/llvm/lower/views.h"

/* Without small members the only mask of integers is the empty one, which has no rounds. */
uint32_t encodings_of_rounds(const Type *iterable)
{
    uint32_t encodings = encodings_of(iterable);
    return encodings & ~AS_MASK && !type_may_be(type_member(iterable), TY_SMALL)
               ? encodings & ~AS_MASK
               : encodings;
}

static const Inst *own_element(const Lowering *lw)
{
    return lw->views->loop->set_walk.element;
}

enum { SET, EXTENT, CURSOR };

static LLVMValueRef own_operand(Lowering *lw, size_t index)
{
    return value_as(lw, ir_operand(own_element(lw), index), REPR_WORD);
}

static unsigned element_shift(const Lowering *lw)
{
    return own_element(lw)->has_flat_entries ? 4 : 3;
}

/* Addresses are numbers here, since they may lie outside what is allocated. */
static LLVMValueRef elements_on(Lowering *lw, LLVMValueRef from, LLVMValueRef count)
{
    return binary(lw, LLVMAdd, from, binary_by(lw, LLVMShl, count, element_shift(lw)));
}

static LLVMValueRef part(Lowering *lw, LLVMValueRef local)
{
    return load(lw, lw->i64, local, SORT_UNKNOWN);
}

static void keep_list(Lowering *lw, LLVMValueRef next, LLVMValueRef end, LLVMValueRef past_last)
{
    store(lw, next, lw->views->next, SORT_UNKNOWN);
    store(lw, end, lw->end_of_list, SORT_UNKNOWN);
    store(lw, past_last, lw->views->past_last, SORT_UNKNOWN);
}

/* A cursor counts the elements that are left. */
static LLVMValueRef offset_now(Lowering *lw)
{
    return binary(lw, LLVMSub, own_operand(lw, EXTENT), own_operand(lw, CURSOR));
}

static LLVMValueRef count_listed(Lowering *lw, LLVMValueRef set)
{
    return widened(lw, load(lw, lw->i32, field(lw, set, offsetof(SetHead, ordered)), SORT_LENGTH));
}

/* A strip does not. */
static bool walks_to_end(const Inst *element)
{
    const Inst *extent = ir_operand(element, EXTENT);
    return extent->op == IR_EXTENT &&
           ir_same_value(ir_operand(extent, 0), ir_operand(element, SET));
}

static void keep_listed(Lowering *lw)
{
    LLVMValueRef set = object_of(lw, own_operand(lw, SET)), extent = own_operand(lw, EXTENT),
                 listed = count_listed(lw, set);
    if (!walks_to_end(own_element(lw)))
        listed = call_intrinsic(lw, "llvm.umin", VALUES(listed, extent));
    LLVMValueRef members = LLVMBuildPtrToInt(
        lw->builder, load(lw, lw->ptr, field(lw, set, offsetof(SetHead, members)), SORT_POINTER),
        lw->i64, "");
    keep_list(lw, elements_on(lw, members, offset_now(lw)), elements_on(lw, members, listed),
              elements_on(lw, members, extent));
}

void open_walk(Lowering *lw, bool may_be_empty)
{
    lw->end_of_list = add_local(lw, lw->i64);
    lw->views->next = add_local(lw, lw->i64);
    lw->views->past_last = add_local(lw, lw->i64);
    Join join = {0};
    if (may_be_empty) {
        LLVMBasicBlockRef object = add_block(lw, "");
        go_on_if(lw, compare_to(lw, LLVMIntEQ, own_operand(lw, SET), SETL_EMPTY_SET), object,
                 false);
        keep_list(lw, constant(lw, 0), constant(lw, 0), constant(lw, 0));
        join_add(lw, &join, NULL);
        go_on_in(lw, object);
    }
    keep_listed(lw);
    join_add(lw, &join, NULL);
    join_finish(lw, &join);
}

LLVMValueRef cursor_by_addresses(Lowering *lw)
{
    LLVMValueRef left =
        binary(lw, LLVMSub, part(lw, lw->views->past_last), part(lw, lw->views->next));
    return binary_by(lw, LLVMLShr, left, element_shift(lw));
}

/* A set may give a member without listing it. */
static void keep_alone(Lowering *lw, LLVMValueRef member)
{
    LLVMValueRef local = add_local(lw, lw->i64);
    store(lw, member, local, SORT_ITEM);
    LLVMValueRef alone = LLVMBuildPtrToInt(lw->builder, local, lw->i64, "");
    keep_list(lw, alone, elements_on(lw, alone, constant(lw, 1)),
              elements_on(lw, alone, own_operand(lw, CURSOR)));
}

void refill_walk(Lowering *lw)
{
    LLVMValueRef set = own_operand(lw, SET), offset = offset_now(lw);
    LLVMBasicBlockRef listed = add_block(lw, "listed");
    Join join = {0};
    go_on_if(lw, compare(lw, LLVMIntUGE, offset, count_listed(lw, object_of(lw, set))), listed,
             false);
    LLVMValueRef member = call_runtime(lw, RT_SET_MEMBER, VALUES(set, offset));
    if (own_element(lw)->has_flat_entries) {
        LLVMBuildBr(lw->builder, listed);
    } else {
        keep_alone(lw, member);
        join_add(lw, &join, NULL);
    }
    go_on_in(lw, listed);
    keep_listed(lw);
    join_add(lw, &join, NULL);
    join_finish(lw, &join);
}

LLVMValueRef has_more(Lowering *lw, const Inst *more)
{
    if (!lw->end_of_list || more != lw->views->loop->set_walk.more)
        return compare_to(lw, LLVMIntNE, value_as(lw, ir_operand(more, 0), REPR_WORD), 0);
    LLVMValueRef next = part(lw, lw->views->next);
    LLVMBasicBlockRef spent = add_block(lw, "spent");
    Join join = {0};
    go_on_if(lw, compare(lw, LLVMIntULT, next, part(lw, lw->end_of_list)), spent, false);
    join_add(lw, &join, LLVMConstInt(lw->i1, true, false));
    go_on_in(lw, spent);
    go_on_if(lw, compare(lw, LLVMIntEQ, next, part(lw, lw->views->past_last)), lw->views->refill,
             true);
    join_add(lw, &join, LLVMConstNull(lw->i1));
    return join_finish(lw, &join);
}

LLVMValueRef take_from_list(Lowering *lw, const Inst *element)
{
    if (!lw->end_of_list || element != own_element(lw))
        return NULL;
    LLVMValueRef next = part(lw, lw->views->next);
    store(lw, elements_on(lw, next, constant(lw, 1)), lw->views->next, SORT_UNKNOWN);
    return object_of(lw, next);
}

uint32_t encodings_in_version(const Lowering *lw, const Inst *step, uint32_t encodings)
{
    const OpenViews *open = lw->views;
    bool is_own = open && open->walked &&
                  ir_same_value(ir_operand(step, 0), ir_operand(open->loop->set_walk.element, 0));
    return is_own && (step->op == IR_ITEM || step->op == IR_ADVANCE) ? open->walked : encodings;
}
