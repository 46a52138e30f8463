/* A function's blocks, in their order, with the jumps between them. */
#include <stdlib.h>

#include "codegen/llvm/x86_64/quick/frame.h"
#include "codegen/llvm/x86_64/quick/quick.h"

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

static Label *label_of(Frame *f, LLVMBasicBlockRef block)
{
    return pointer_map_note(f->arena, &f->labels, block, sizeof(Label));
}

static void list_moves(Frame *f, LLVMBasicBlockRef block)
{
    for (LLVMValueRef phi = LLVMGetFirstInstruction(block); LLVMIsAPHINode(phi);
         phi = LLVMGetNextInstruction(phi))
        for (unsigned i = 0, count = LLVMCountIncoming(phi); i < count; i++) {
            Label *from = label_of(f, LLVMGetIncomingBlock(phi, i));
            PUSH(f->arena, from->moves, (Move){phi, LLVMGetIncomingValue(phi, i)});
        }
}

static Moves moves_towards(Frame *f, LLVMBasicBlockRef to)
{
    Moves moves = {0};
    if (!LLVMIsAPHINode(LLVMGetFirstInstruction(to)))
        return moves;
    const Label *from = label_of(f, f->block);
    FOR_EACH (move, from->moves)
        if (LLVMGetInstructionParent(move.phi) == to && move.phi != move.value)
            PUSH(f->arena, moves, move);
    return moves;
}

static bool reads_a_target(Move move)
{
    return LLVMIsAPHINode(move.value) &&
           LLVMGetInstructionParent(move.value) == LLVMGetInstructionParent(move.phi);
}

/* They take place at once, so a value that one of them may overwrite waits on the stack. */
static void make_moves(Frame *f, Moves moves)
{
    for (uint32_t i = moves.count; i--;)
        if (reads_a_target(moves.items[i])) {
            fetch(f, RAX, moves.items[i].value);
            x86_push(f->code, RAX);
        }
    FOR_EACH (move, moves) {
        if (reads_a_target(move))
            x86_pop(f->code, RAX);
        else
            fetch(f, RAX, move.value);
        x86_store(f->code, WORD_BYTES, RAX, RBP, (int32_t)location_of(f, move.phi).number);
    }
}

static void jump(Frame *f, Condition condition, LLVMBasicBlockRef to)
{
    Label *label = label_of(f, to);
    uint32_t end = x86_jump(f->code, condition);
    if (label->offset)
        x86_aim(f->code, end, label->offset);
    else
        PUSH(f->arena, label->waiting, end);
}

static void leave_if(Frame *f, Condition condition, LLVMBasicBlockRef to)
{
    Moves moves = moves_towards(f, to);
    if (!moves.count) {
        jump(f, condition, to);
        return;
    }
    uint32_t staying = x86_jump(f->code, x86_opposite(condition));
    make_moves(f, moves);
    jump(f, ALWAYS, to);
    x86_aim(f->code, staying, f->code->size);
}

static void end_block(Frame *f, LLVMBasicBlockRef to)
{
    make_moves(f, moves_towards(f, to));
    if (to != f->next_block)
        jump(f, ALWAYS, to);
}

static void assemble_branch(Frame *f, LLVMValueRef branch)
{
    unsigned last = 0;
    if (LLVMIsConditional(branch)) {
        Condition condition = fetch_truth(f, LLVMGetCondition(branch));
        last = LLVMGetSuccessor(branch, 0) != f->next_block;
        leave_if(f, last ? condition : x86_opposite(condition), LLVMGetSuccessor(branch, !last));
    }
    end_block(f, LLVMGetSuccessor(branch, last));
}

/* Searches by halves for RAX. Adds the jumps that are taken if it is none of the keys. */
static void search(Frame *f, const Case *cases, size_t count, Slots *misses)
{
    while (count) {
        size_t middle = count / 2;
        x86_move_number(f->code, RCX, cases[middle].key);
        x86_compare(f->code);
        leave_if(f, IF_EQUAL, cases[middle].block);
        if (middle + 1 < count) {
            uint32_t lower = x86_jump(f->code, IF_LESS);
            search(f, cases + middle + 1, count - middle - 1, misses);
            x86_aim(f->code, lower, f->code->size);
        }
        count = middle;
    }
    PUSH(f->arena, *misses, (int32_t)x86_jump(f->code, ALWAYS));
}

static int compare_cases(const void *a, const void *b)
{
    int64_t first = ((const Case *)a)->key, second = ((const Case *)b)->key;
    return (first > second) - (first < second);
}

static void assemble_switch(Frame *f, LLVMValueRef inst)
{
    unsigned count = LLVMGetNumSuccessors(inst) - 1;
    Case *cases = NEW_ARRAY(f->arena, Case, count);
    for (unsigned i = 1; i <= count; i++)
        cases[i - 1] =
            (Case){location_of(f, LLVMGetOperand(inst, 2 * i)).number, LLVMGetSuccessor(inst, i)};
    qsort(cases, count, sizeof *cases, compare_cases);
    Slots misses = {0};
    fetch(f, RAX, LLVMGetOperand(inst, 0));
    search(f, cases, count, &misses);
    FOR_EACH (miss, misses)
        x86_aim(f->code, miss, f->code->size);
    end_block(f, LLVMGetSwitchDefaultDest(inst));
}

static void assemble_instruction(Frame *f, LLVMValueRef inst)
{
    LLVMOpcode opcode = LLVMGetInstructionOpcode(inst);
    switch (opcode) {
    case LLVMPHI:
        break;
    case LLVMCall:
        assemble_call(f, inst);
        break;
    case LLVMBr:
        assemble_branch(f, inst);
        break;
    case LLVMSwitch:
        assemble_switch(f, inst);
        break;
    case LLVMRet:
        assemble_return(f, inst);
        break;
    case LLVMUnreachable:
        x86_trap(f->code);
        break;
    default:
        assemble_operation(f, inst, opcode);
    }
}

static void assemble_block(Frame *f, LLVMBasicBlockRef block)
{
    Label *label = label_of(f, block);
    label->offset = f->code->size;
    FOR_EACH (end, label->waiting)
        x86_aim(f->code, end, label->offset);
    f->block = block;
    f->next_block = LLVMGetNextBasicBlock(block);
    for (LLVMValueRef inst = LLVMGetFirstInstruction(block); inst; inst = f->next) {
        f->next = LLVMGetNextInstruction(inst);
        go_on_at_site(f->assembly, LLVMGetDebugLocLine(inst));
        assemble_instruction(f, inst);
    }
    free_slots_of_block(f);
}

void assemble_quick_function(Assembly *a, LLVMValueRef function)
{
    Frame frame = {a, a->code, .arena = arena_new()}, *f = &frame;
    LLVMBasicBlockRef first = LLVMGetFirstBasicBlock(function);
    for (LLVMBasicBlockRef block = first; block; block = LLVMGetNextBasicBlock(block))
        list_moves(f, block);
    go_on_at_site(a, 0);
    section_extend(a->code, X86_PROLOGUE_ROOM);
    uint32_t body = a->code->size;
    receive_arguments(f, function);
    for (LLVMBasicBlockRef block = first; block; block = f->next_block)
        assemble_block(f, block);
    end_function(a, function, x86_prologue(a->code, body, -frame_room(f, 0, SECTION_ALIGNMENT)));
    arena_free(f->arena);
}
