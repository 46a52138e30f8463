/* Reads a function's blocks and phis. A local that is only loaded and stored is a *variable*, and
 * gets phis too: where its values differ, and at the head of every loop. */
#include <string.h>

#include "codegen/llvm/x86_64/warm/reader.h"

typedef struct {
    LLVMBasicBlockRef llvm;
    Node **variables;     /* at its end; NULL until it has been read */
    Node **variable_phis; /* at its start, or NULL */
} Source;

static NodeBlock *block_for(Reader *r, LLVMBasicBlockRef llvm)
{
    NodeBlock **block = pointer_map_note(r->g->arena, &r->blocks, llvm, sizeof *block);
    if (!*block) {
        *block = new_node_block(r->g);
        (*block)->note = arena_copy(r->g->arena, &(Source){.llvm = llvm}, sizeof(Source));
    }
    return *block;
}

static Source *source_of(const NodeBlock *block)
{
    return block->note;
}

static void add_edges(Reader *r, NodeBlock *block)
{
    LLVMValueRef end = LLVMGetBasicBlockTerminator(source_of(block)->llvm);
    for (unsigned i = 0, count = LLVMGetNumSuccessors(end); i < count; i++) {
        NodeBlock *next = block_for(r, LLVMGetSuccessor(end, i));
        NodeBlocks before = next->predecessors;
        if (!before.count || before.items[before.count - 1] != block)
            add_edge(r->g, block, next);
    }
}

/* Variables */

static bool is_variable(LLVMValueRef local)
{
    LLVMTypeRef type = LLVMGetAllocatedType(local);
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    for (LLVMUseRef use = LLVMGetFirstUse(local); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        LLVMValueRef value =
            LLVMIsAStoreInst(user) ? LLVMGetOperand(user, 0) : LLVMIsALoadInst(user);
        if (!value || value == local || LLVMTypeOf(value) != type || LLVMGetVolatile(user))
            return false;
    }
    return kind == LLVMPointerTypeKind || kind == LLVMDoubleTypeKind ||
           (kind == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(type) <= WORD_BITS);
}

/* A variable has no address. Its second part is a phi in no block, which others are modelled on. */
static void find_variables(Reader *r, LLVMBasicBlockRef entry, Nodes *models)
{
    Nodes values = {0};
    for (LLVMValueRef inst = LLVMGetFirstInstruction(entry); inst;
         inst = LLVMGetNextInstruction(inst)) {
        if (!LLVMIsAAllocaInst(inst) || !is_variable(inst))
            continue;
        Shape shape = shape_of(r, LLVMGetAllocatedType(inst));
        Node *model = bare_node(r->g, N_PHI, yield_of(shape));
        model->number = r->variable_count++;
        model->zeros = ~low_bits(shape.bits);
        note_for_value(r, inst)->part[1] = model;
        PUSH(r->g->arena, *models, model);
        PUSH(r->g->arena, values, zero_node(r->g, model->yield));
    }
    r->variables = values.items;
}

static const Node *variable_at(Reader *r, LLVMValueRef address)
{
    const Parts *parts = LLVMIsAAllocaInst(address) ? note_for_value(r, address) : NULL;
    return parts && !parts->part[0] ? parts->part[1] : NULL;
}

static void set_variable(Reader *r, size_t number, Node *value)
{
    if (!r->owns_variables)
        r->variables = arena_copy(r->g->arena, r->variables, r->variable_count * sizeof(Node *));
    r->owns_variables = true;
    r->variables[number] = value;
}

static void join_variable(Reader *r, NodeBlock *block, const Node *model)
{
    Source *source = source_of(block);
    if (!source->variable_phis)
        source->variable_phis = NEW_ARRAY(r->g->arena, Node *, r->variable_count);
    if (source->variable_phis[model->number])
        return;
    Node *phi = source->variable_phis[model->number] = new_phi(r->g, block, model->yield);
    phi->zeros = model->zeros;
    set_variable(r, model->number, phi);
}

static void join_variables(Reader *r, NodeBlock *block, Nodes models)
{
    FOR_EACH (from, block->predecessors)
        if (from->id < block->id)
            r->variables = source_of(from)->variables;
    r->owns_variables = false;
    Node *const *some = r->variables;
    FOR_EACH (from, block->predecessors) {
        Node *const *theirs = source_of(from)->variables;
        for (size_t i = 0; theirs != some && i < models.count; i++)
            if (!theirs || theirs[i] != some[i])
                join_variable(r, block, models.items[i]);
    }
}

/* Phis */

static Parts read_phi(Reader *r, LLVMValueRef inst)
{
    Shape shape = shape_of(r, LLVMTypeOf(inst));
    Parts parts = {0};
    for (unsigned i = 0; i < part_count(shape); i++) {
        parts.part[i] = new_phi(r->g, r->g->block, yield_of(shape));
        parts.part[i]->zeros = shape.lanes ? 0 : ~low_bits(shape.bits);
    }
    return parts;
}

static void fill_phi(Reader *r, LLVMValueRef inst)
{
    Parts phis = parts_of(r, inst);
    for (unsigned i = 0, count = LLVMCountIncoming(inst); i < count; i++) {
        const NodeBlock *from = block_for(r, LLVMGetIncomingBlock(inst, i));
        if (!from->end)
            continue;
        Parts values = parts_of(r, LLVMGetIncomingValue(inst, i));
        for (size_t part = 0; part < 2 && phis.part[part]; part++)
            phis.part[part]->in.items[from->mark] = values.part[part];
    }
}

static void fill_phis(Reader *r, NodeBlock *block)
{
    uint32_t count = block->predecessors.count;
    const Source *source = source_of(block);
    FOR_EACH (phi, block->phis)
        phi->in = (Nodes){NEW_ARRAY(r->g->arena, Node *, count), count, count};
    FOR_EACH (from, block->predecessors) {
        from->mark = from_at;
        for (size_t i = 0; source->variable_phis && i < r->variable_count; i++)
            if (source->variable_phis[i])
                source->variable_phis[i]->in.items[from_at] = source_of(from)->variables[i];
    }
    for (LLVMValueRef inst = LLVMGetFirstInstruction(source->llvm); LLVMIsAPHINode(inst);
         inst = LLVMGetNextInstruction(inst))
        fill_phi(r, inst);
}

/* Blocks */

static uint8_t unlikely_ways(Reader *r, LLVMValueRef branch)
{
    enum { ODDS = 16 };
    LLVMValueRef weights = LLVMGetMetadata(branch, r->weights_kind), parts[3];
    if (!weights || LLVMGetMDNodeNumOperands(weights) != COUNT_OF(parts))
        return 0;
    LLVMGetMDNodeOperands(weights, parts);
    uint64_t first = LLVMConstIntGetZExtValue(parts[1]),
             second = LLVMConstIntGetZExtValue(parts[2]);
    return first > ODDS * second ? 2 : second > ODDS * first;
}

static void read_cases(Reader *r, NodeBlock *block, LLVMValueRef inst)
{
    FOR_EACH (successor, block->successors)
        successor->mark = successor_at;
    for (unsigned i = 1, count = LLVMGetNumSuccessors(inst); i < count; i++)
        PUSH(r->g->arena, block->cases,
             (SwitchCase){node_of(r, LLVMGetOperand(inst, 2 * i))->number,
                          block_for(r, LLVMGetSuccessor(inst, i))->mark});
}

static Node *read_end(Reader *r, NodeBlock *block, LLVMValueRef inst, LLVMOpcode opcode)
{
    Graph *g = r->g;
    if (block->successors.count == 1)
        return bare_node(g, N_JUMP, GIVES_NOTHING);
    Node *end = bare_node(g, N_TRAP, GIVES_NOTHING);
    if (opcode == LLVMBr) {
        end->op = N_BRANCH;
        end->condition = IF_NOT_EQUAL;
        block->unlikely = unlikely_ways(r, inst);
    } else if (opcode == LLVMSwitch) {
        end->op = N_SWITCH;
        read_cases(r, block, inst);
    } else if (opcode == LLVMRet) {
        end->op = N_RETURN;
    }
    if (LLVMGetNumOperands(inst)) {
        Shape shape = shape_of(r, LLVMTypeOf(LLVMGetOperand(inst, 0)));
        give_up_unless(g->assembly, !shape.lanes && part_count(shape) == 1);
        add_input(g, end, node_of(r, LLVMGetOperand(inst, 0)));
    }
    return end;
}

static void read_within_block(Reader *r, LLVMValueRef inst, LLVMOpcode opcode)
{
    const Node *variable = opcode == LLVMLoad     ? variable_at(r, LLVMGetOperand(inst, 0))
                           : opcode == LLVMStore  ? variable_at(r, LLVMGetOperand(inst, 1))
                           : opcode == LLVMAlloca ? variable_at(r, inst)
                                                  : NULL;
    if (variable && opcode == LLVMStore)
        set_variable(r, variable->number, node_of(r, LLVMGetOperand(inst, 0)));
    else if (variable && opcode == LLVMLoad)
        note_for_value(r, inst)->part[0] = r->variables[variable->number];
    else if (!variable)
        *note_for_value(r, inst) =
            opcode == LLVMPHI ? read_phi(r, inst) : read_instruction(r, inst, opcode);
}

static void read_block(Reader *r, NodeBlock *block)
{
    LLVMValueRef inst = LLVMGetFirstInstruction(source_of(block)->llvm);
    for (LLVMValueRef next; !r->g->assembly->has_given_up; inst = next) {
        r->g->site = LLVMGetDebugLocLine(inst);
        if (!(next = LLVMGetNextInstruction(inst))) {
            block->end = read_end(r, block, inst, LLVMGetInstructionOpcode(inst));
            break;
        }
        read_within_block(r, inst, LLVMGetInstructionOpcode(inst));
    }
    source_of(block)->variables = r->variables;
}

/* A parameter's `number` is its register, or its offset in the frame if it has `bytes` there. */
static void read_parameters(Reader *r, LLVMValueRef function)
{
    Passing passing = {0};
    for (LLVMValueRef value = LLVMGetFirstParam(function); value; value = LLVMGetNextParam(value)) {
        give_up_unless(r->g->assembly, bits_of(r->g->assembly, value) == WORD_BITS);
        Passage passage = next_passage(&passing, is_real(value));
        Node *node = bare_node(r->g, N_PARAMETER, is_real(value) ? GIVES_REAL : GIVES_WORD);
        node->bytes = passage.way == ON_STACK ? WORD_BYTES : 0;
        node->number = passage.way == ON_STACK
                           ? X86_FIRST_STACK_ARGUMENT + (int)passage.index * WORD_BYTES
                       : passage.way == AS_REAL ? XMM0 + (int)passage.index
                                                : x86_argument_registers[passage.index];
        note_for_value(r, value)->part[0] = add_node(r->g, node);
    }
}

static unsigned kind_of_metadata(LLVMValueRef function, const char *name)
{
    return LLVMGetMDKindIDInContext(LLVMGetTypeContext(LLVMTypeOf(function)), name,
                                    (unsigned)strlen(name));
}

void read_function(Graph *g, LLVMValueRef function)
{
    enum { CONSTANTS = 255 };
    Reader r = {g, .tbaa_kind = kind_of_metadata(function, "tbaa"),
                .weights_kind = kind_of_metadata(function, "prof")};
    g->constants = new_node_table(g, CONSTANTS + LLVMCountBasicBlocks(function) / 4);
    g->block = block_for(&r, LLVMGetEntryBasicBlock(function));
    FOR_EACH (block, g->blocks)
        add_edges(&r, block);
    order_blocks(g);
    read_parameters(&r, function);
    Nodes models = {0};
    find_variables(&r, LLVMGetEntryBasicBlock(function), &models);
    FOR_EACH (block, g->blocks) {
        join_variables(&r, g->block = block, models);
        read_block(&r, block);
    }
    uint32_t count = g->blocks.count; /* phis also name blocks that cannot be reached */
    for (uint32_t i = 0; i < count && !g->assembly->has_given_up; i++)
        if (g->blocks.items[i]->phis.count)
            fill_phis(&r, g->blocks.items[i]);
    g->blocks.count = count;
    FOR_EACH (block, g->blocks)
        block->mark = 0;
}
