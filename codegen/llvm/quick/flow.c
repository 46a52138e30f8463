/* A function's blocks, in their order, with the jumps between them. */
#include <stdlib.h>

#include "codegen/llvm/quick/assembly.h"

/* A phi takes its value on the edge that leads to it. */
typedef struct {
    LLVMValueRef phi, value;
} Move;

typedef LIST(Move) Moves;

typedef struct {
    uint32_t offset;        /* 0 until the block is reached */
    LIST(uint32_t) waiting; /* jumps that were made before then */
    Moves moves;            /* on all the edges that leave it */
} Label;

typedef struct {
    int64_t key;
    LLVMBasicBlockRef block;
} Case;

static Label *label_of(Assembly *a, LLVMBasicBlockRef block)
{
    return pointer_map_note(a->frame.arena, &a->frame.labels, block, sizeof(Label));
}

static void list_moves(Assembly *a, LLVMBasicBlockRef block)
{
    for (LLVMValueRef phi = LLVMGetFirstInstruction(block); LLVMIsAPHINode(phi);
         phi = LLVMGetNextInstruction(phi))
        for (unsigned i = 0, count = LLVMCountIncoming(phi); i < count; i++) {
            Label *from = label_of(a, LLVMGetIncomingBlock(phi, i));
            PUSH(a->frame.arena, from->moves, (Move){phi, LLVMGetIncomingValue(phi, i)});
        }
}

static Moves moves_towards(Assembly *a, LLVMBasicBlockRef to)
{
    Moves moves = {0};
    if (!LLVMIsAPHINode(LLVMGetFirstInstruction(to)))
        return moves;
    const Label *from = label_of(a, a->frame.block);
    FOR_EACH (move, from->moves)
        if (LLVMGetInstructionParent(move.phi) == to && move.phi != move.value)
            PUSH(a->frame.arena, moves, move);
    return moves;
}

static bool reads_a_target(Move move)
{
    return LLVMIsAPHINode(move.value) &&
           LLVMGetInstructionParent(move.value) == LLVMGetInstructionParent(move.phi);
}

/* They take place at once, so a value that one of them may overwrite waits on the stack. */
static void make_moves(Assembly *a, Moves moves)
{
    for (uint32_t i = moves.count; i--;)
        if (reads_a_target(moves.items[i])) {
            fetch(a, RAX, moves.items[i].value);
            x86_push(a->code, RAX);
        }
    FOR_EACH (move, moves) {
        if (reads_a_target(move))
            x86_pop(a->code, RAX);
        else
            fetch(a, RAX, move.value);
        x86_store(a->code, WORD_BYTES, RAX, RBP, (int32_t)location_of(a, move.phi).number);
    }
}

static void jump(Assembly *a, Condition condition, LLVMBasicBlockRef to)
{
    Label *label = label_of(a, to);
    uint32_t end = x86_jump(a->code, condition);
    if (label->offset)
        x86_aim(a->code, end, label->offset);
    else
        PUSH(a->frame.arena, label->waiting, end);
}

static void leave_if(Assembly *a, Condition condition, LLVMBasicBlockRef to)
{
    Moves moves = moves_towards(a, to);
    if (!moves.count) {
        jump(a, condition, to);
        return;
    }
    uint32_t staying = x86_jump(a->code, x86_opposite(condition));
    make_moves(a, moves);
    jump(a, ALWAYS, to);
    x86_aim(a->code, staying, a->code->size);
}

static void end_block(Assembly *a, LLVMBasicBlockRef to)
{
    make_moves(a, moves_towards(a, to));
    if (to != a->frame.next_block)
        jump(a, ALWAYS, to);
}

static void assemble_branch(Assembly *a, LLVMValueRef branch)
{
    unsigned last = 0;
    if (LLVMIsConditional(branch)) {
        Condition condition = fetch_truth(a, LLVMGetCondition(branch));
        last = LLVMGetSuccessor(branch, 0) != a->frame.next_block;
        leave_if(a, last ? condition : x86_opposite(condition), LLVMGetSuccessor(branch, !last));
    }
    end_block(a, LLVMGetSuccessor(branch, last));
}

/* Searches by halves for RAX. Adds the jumps that are taken if it is none of the keys. */
static void search(Assembly *a, const Case *cases, size_t count, Slots *misses)
{
    while (count) {
        size_t middle = count / 2;
        x86_move_number(a->code, RCX, cases[middle].key);
        x86_compare(a->code);
        leave_if(a, IF_EQUAL, cases[middle].block);
        if (middle + 1 < count) {
            uint32_t lower = x86_jump(a->code, IF_LESS);
            search(a, cases + middle + 1, count - middle - 1, misses);
            x86_aim(a->code, lower, a->code->size);
        }
        count = middle;
    }
    PUSH(a->frame.arena, *misses, (int32_t)x86_jump(a->code, ALWAYS));
}

static int compare_cases(const void *a, const void *b)
{
    int64_t first = ((const Case *)a)->key, second = ((const Case *)b)->key;
    return (first > second) - (first < second);
}

static void assemble_switch(Assembly *a, LLVMValueRef inst)
{
    unsigned count = LLVMGetNumSuccessors(inst) - 1;
    Case *cases = NEW_ARRAY(a->frame.arena, Case, count);
    for (unsigned i = 1; i <= count; i++)
        cases[i - 1] =
            (Case){location_of(a, LLVMGetOperand(inst, 2 * i)).number, LLVMGetSuccessor(inst, i)};
    qsort(cases, count, sizeof *cases, compare_cases);
    Slots misses = {0};
    fetch(a, RAX, LLVMGetOperand(inst, 0));
    search(a, cases, count, &misses);
    FOR_EACH (miss, misses)
        x86_aim(a->code, miss, a->code->size);
    end_block(a, LLVMGetSwitchDefaultDest(inst));
}

static void assemble_instruction(Assembly *a, LLVMValueRef inst)
{
    LLVMOpcode opcode = LLVMGetInstructionOpcode(inst);
    switch (opcode) {
    case LLVMPHI:
        break;
    case LLVMCall:
        assemble_call(a, inst);
        break;
    case LLVMBr:
        assemble_branch(a, inst);
        break;
    case LLVMSwitch:
        assemble_switch(a, inst);
        break;
    case LLVMRet:
        assemble_return(a, inst);
        break;
    case LLVMUnreachable:
        x86_trap(a->code);
        break;
    default:
        assemble_operation(a, inst, opcode);
    }
}

static void go_on_at_site(Assembly *a, uint32_t site)
{
    if (a->rows.count && a->rows.items[a->rows.count - 1].offset == a->code->size)
        a->rows.count--;
    if (site != (a->rows.count ? a->rows.items[a->rows.count - 1].site : 0))
        PUSH(a->image.arena, a->rows, (CodeRow){a->code->size, site});
}

static void assemble_block(Assembly *a, LLVMBasicBlockRef block)
{
    Label *label = label_of(a, block);
    label->offset = a->code->size;
    FOR_EACH (end, label->waiting)
        x86_aim(a->code, end, label->offset);
    a->frame.block = block;
    a->frame.next_block = LLVMGetNextBasicBlock(block);
    for (LLVMValueRef inst = LLVMGetFirstInstruction(block); inst; inst = a->frame.next) {
        a->frame.next = LLVMGetNextInstruction(inst);
        go_on_at_site(a, LLVMGetDebugLocLine(inst));
        assemble_instruction(a, inst);
    }
    free_slots_of_block(a);
}

void assemble_function(Assembly *a, LLVMValueRef function)
{
    give_up_unless(a, LLVMGetFunctionCallConv(function) == LLVMCCallConv);
    a->frame = (Frame){.arena = arena_new()};
    LLVMBasicBlockRef first = LLVMGetFirstBasicBlock(function);
    for (LLVMBasicBlockRef block = first; block; block = LLVMGetNextBasicBlock(block))
        list_moves(a, block);
    go_on_at_site(a, 0);
    section_extend(a->code, X86_PROLOGUE_ROOM);
    uint32_t body = a->code->size;
    receive_arguments(a, function);
    for (LLVMBasicBlockRef block = first; block; block = a->frame.next_block)
        assemble_block(a, block);

    Symbol *symbol = image_symbol(&a->image, function);
    symbol->section = SECTION_CODE;
    symbol->offset = x86_prologue(a->code, body, -frame_room(a, 0, SECTION_ALIGNMENT));
    symbol->size = a->code->size - symbol->offset;
    arena_free(a->frame.arena);
    a->frame = (Frame){0};
}
