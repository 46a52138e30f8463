/* The instructions for a node that is neither a call nor the end of a block. */
#include "codegen/llvm/x86_64/warm/emitter.h"

/* The operations of the opcodes 00 to 3F, 81 and 83. */
typedef enum { ALU_ADD, ALU_OR, ALU_AND = 4, ALU_SUB, ALU_XOR, ALU_CMP } Alu;

enum { LEA = 0x8d, IMUL = WIDE | ESCAPE | 0xaf };

static bool is_immediate(const Node *node)
{
    return node->op == N_NUMBER && node->is_modest;
}

static void put_immediate(Emitter *e, int32_t number, bool is_byte)
{
    if (is_byte)
        x86_put_byte(e->code, number);
    else
        x86_put_int32(e->code, number);
}

/* Not in the pool, as what follows would move the end of the instruction. */
static X86Operand register_or_slot(Emitter *e, Node *value)
{
    return is_constant_node(value) ? x86_register(in_register(e, value)) : source_for(e, value).x86;
}

static void put_alu_by(Emitter *e, Alu alu, uint32_t width, X86Operand operand, int32_t number)
{
    bool is_byte = number == (int8_t)number;
    x86_put(e->code, width | (is_byte ? 0x83 : 0x81), alu, 0, operand);
    put_immediate(e, number, is_byte);
}

static void put_product_by(Emitter *e, Register to, X86Operand operand, int32_t number)
{
    bool is_byte = number == (int8_t)number;
    x86_put(e->code, WIDE | (is_byte ? 0x6b : 0x69), to, 0, operand);
    put_immediate(e, number, is_byte);
}

/* Of the operands from `first` on. */
static Source address_of(Emitter *e, const Node *node, size_t first)
{
    Node *base = input(node, first);
    X86Operand address = x86_memory(RBP, (int32_t)node->number);
    if (base->op == N_FRAME || base->op == N_SYMBOL)
        address.offset += (int32_t)base->number;
    if (base->op != N_FRAME)
        address.base =
            in_register(e, base->op == N_SYMBOL ? address_node(e->g, base->symbol, 0) : base);
    if (node->in.count > first + 1) {
        address.index = in_register(e, input(node, first + 1));
        address.shift = node->shift;
    }
    return (Source){address, NULL};
}

static void put_giving(Emitter *e, uint32_t opcode, Source source)
{
    put_instruction(e, opcode, result_register(e), 0, source);
}

static bool can_be_overwritten(const Emitter *e, const Node *value)
{
    return dies_here(e, value) && value->life->reg != NO_REGISTER;
}

/* A sum that would first need a copy, or a mask that an instruction of its own can apply. */
static bool emit_without_copy(Emitter *e, const Node *node, Node *a, Node *b)
{
    if (node->op == N_AND && b->op == N_NUMBER &&
        (b->ones == UINT8_MAX || b->ones == UINT16_MAX || b->ones == UINT32_MAX)) {
        unsigned bytes = __builtin_popcountll(b->ones) / 8;
        put_giving(e, x86_loading(bytes) | (bytes == 1 ? BYTE : 0), source_for(e, a));
        return true;
    }
    if (node->op != N_ADD || node->bytes || can_be_overwritten(e, a) ||
        register_of(a) == NO_REGISTER || (!is_immediate(b) && register_of(b) == NO_REGISTER))
        return false;
    X86Operand sum = x86_memory(in_register(e, a), is_immediate(b) ? (int32_t)b->number : 0);
    if (!is_immediate(b))
        sum.index = in_register(e, b);
    put_giving(e, WIDE | LEA, (Source){sum, NULL});
    return true;
}

static Operation operation_of(const Node *node)
{
    if (node->op != N_CHECKED)
        return node->op;
    return node->test == BY_ADDING ? N_ADD : node->test == BY_SUBTRACTING ? N_SUBTRACT : N_MULTIPLY;
}

/* Is it better to overwrite b? */
static bool is_better_swapped(const Emitter *e, const Node *node, const Node *a, const Node *b)
{
    return can_be_overwritten(e, b) &&
           (!can_be_overwritten(e, a) || (b->op == N_PHI && node->life->feeds == b));
}

static void emit_arithmetic(Emitter *e, const Node *node)
{
    static const Alu alus[] = {[N_ADD] = ALU_ADD,
                               [N_AND] = ALU_AND,
                               [N_OR] = ALU_OR,
                               [N_XOR] = ALU_XOR,
                               [N_SUBTRACT] = ALU_SUB};
    Operation op = operation_of(node);
    bool swaps = op != N_SUBTRACT && is_better_swapped(e, node, input(node, 0), input(node, 1));
    Node *a = input(node, swaps), *b = input(node, !swaps);
    if (emit_without_copy(e, node, a, b))
        return;
    bool is_narrow = node->bytes || (op == N_AND && b->op == N_NUMBER && b->ones <= UINT32_MAX);
    uint32_t width = is_narrow ? 0 : WIDE;
    if (op == N_MULTIPLY && is_immediate(b)) {
        X86Operand factor = register_or_slot(e, a);
        put_product_by(e, result_register(e), factor, (int32_t)b->number);
    } else if (is_immediate(b) || (is_narrow && b->op == N_NUMBER)) {
        put_alu_by(e, alus[op], width, x86_register(result_register_with(e, a)),
                   (int32_t)b->number);
    } else {
        Source source = source_for(e, b);
        put_instruction(e, op == N_MULTIPLY ? IMUL : width | alus[op] << 3 | 3,
                        result_register_with(e, a), 0, source);
    }
    e->in_flags = node;
}

static void emit_shift(Emitter *e, const Node *node)
{
    static const struct {
        uint32_t by_register;
        uint8_t by_number;
    } opcodes[] = {{PREFIX_66, 4}, {PREFIX_F2, 5}, {PREFIX_F3, 7}};
    Node *value = input(node, 0), *count = input(node, 1);
    size_t row = node->op - N_SHIFT_LEFT;
    if (count->op != N_NUMBER) {
        Register by = in_register(e, count);
        Source source = source_for(e, value);
        put_instruction(e, VEX | WIDE | ESCAPE_38 | opcodes[row].by_register | 0xf7,
                        result_register(e), by, source);
    } else if (node->op == N_SHIFT_LEFT && count->number == 1) {
        X86Operand twice = x86_memory(in_register(e, value), 0);
        twice.index = twice.base;
        put_giving(e, WIDE | LEA, (Source){twice, NULL});
    } else {
        x86_put(e->code, WIDE | 0xc1, opcodes[row].by_number, 0,
                x86_register(result_register_with(e, value)));
        x86_put_byte(e->code, count->ones % WORD_BITS);
        e->in_flags = NULL;
    }
}

static void emit_machine(Emitter *e, const Node *node)
{
    uint32_t opcode = node->opcode, count = node->in.count;
    Node *other = input(node, count > 1);
    Register second = count > 1 ? in_register(e, input(node, 0)) : 0;
    Register mask = count > 2 ? in_register(e, input(node, 2)) : 0;
    bool needs_register = (opcode & RESULT_IS_OTHER) || opcode == VPMOVMSKB ||
                          opcode == VMOVMSKPD ||
                          ((opcode & READS_PAST_REAL) && !is_constant_node(other));
    Source source = needs_register ? from_register(in_register(e, other)) : source_for(e, other);
    if (opcode & RESULT_IS_OTHER)
        x86_put(e->code, opcode, source.x86.base, 0, x86_register(result_register(e)));
    else
        put_instruction(e, opcode, result_register(e), second, source);
    if (count > 2 || (opcode & TAKES_BYTE))
        put_last_byte(e, source, count > 2 ? mask << 4 : node->number);
    if (!(opcode & VEX))
        e->in_flags = NULL;
}

static void emit_wide(Emitter *e, Node *node)
{
    const RegisterSet both = ONLY(RAX) | ONLY(RDX);
    Node *a = input(node, 0), *b = input(node, 1);
    Register by = register_of(b);
    if (by == NO_REGISTER || (ONLY(by) & both))
        make_move(e, (Move){spot_in(by = R11), spot_of(e, b), GIVES_WORD});
    Spot from = spot_of(e, a);
    let_dying_go(e);
    RegisterSet avoided = both | ONLY(by) | (from.reg == NO_REGISTER ? 0 : ONLY(from.reg));
    vacate(e, RAX, avoided);
    vacate(e, RDX, avoided);
    make_move(e, (Move){spot_in(RAX), from, GIVES_WORD});
    if (node->opcode == WIDE_IDIV)
        x86_put_short(e->code, WIDE | 0x99, 0); /* fills RDX with the sign */
    else if (node->opcode == WIDE_DIV)
        x86_move_number(e->code, RDX, 0);
    x86_put(e->code, WIDE | 0xf7, node->opcode, 0, x86_register(by));
    hold(e, node->number, node, false);
    e->in_flags = NULL;
}

/* Tests */

static bool is_in_flags(const Emitter *e, const Node *node, const Node *a, const Node *b)
{
    const Node *last = e->in_flags;
    if (!last || node->test >= BY_ADDING)
        return last && last->op == N_CHECKED && last->test == node->test && input(last, 0) == a &&
               input(last, 1) == b;
    if ((node->condition & ~1U) != IF_EQUAL || operation_of(last) == N_MULTIPLY)
        return false;
    if (node->test == BY_MASKING)
        return (last == a && a == b) ||
               (last->op == N_AND && input(last, 0) == a && input(last, 1) == b);
    return node->test == BY_COMPARING && last == a && is_number(b, 0);
}

static void emit_masking(Emitter *e, Node *a, Node *b)
{
    if (b->op == N_NUMBER && (b->is_modest || b->ones <= UINT32_MAX)) {
        bool is_byte = b->ones <= UINT8_MAX;
        x86_put(e->code, is_byte ? BYTE | 0xf6 : (b->number < 0 ? WIDE : 0) | 0xf7, 0, 0,
                register_or_slot(e, a));
        put_immediate(e, (int32_t)b->number, is_byte);
        return;
    }
    Register first = in_register(e, a);
    put_instruction(e, WIDE | 0x85, first, 0, source_for(e, b));
}

static void emit_comparing(Emitter *e, Node *a, Node *b)
{
    if (is_number(b, 0) && register_of(a) != NO_REGISTER) {
        emit_masking(e, a, a);
    } else if (is_immediate(b)) {
        put_alu_by(e, ALU_CMP, WIDE, register_or_slot(e, a), (int32_t)b->number);
    } else if (register_of(a) == NO_REGISTER && register_of(b) != NO_REGISTER) {
        Register second = in_register(e, b);
        put_instruction(e, WIDE | ALU_CMP << 3 | 1, second, 0, source_for(e, a));
    } else {
        Register first = in_register(e, a);
        put_instruction(e, WIDE | ALU_CMP << 3 | 3, first, 0, source_for(e, b));
    }
}

/* Of the node's last two operands. */
void emit_test(Emitter *e, const Node *node)
{
    if (node->test == BY_COUNTING)
        return;
    Node *a = input(node, node->in.count - 2), *b = last_input(node);
    if (is_in_flags(e, node, a, b))
        return;
    e->in_flags = NULL;
    if (node->test == BY_COMPARING || node->test == BY_SUBTRACTING) {
        emit_comparing(e, a, b);
    } else if (node->test == BY_MASKING) {
        emit_masking(e, a, b);
    } else if (node->test == BY_BIT) {
        Register word = in_register(e, a);
        x86_put(e->code, WIDE | ESCAPE | 0xa3, in_register(e, b), 0, x86_register(word));
    } else if (node->test == BY_REALS) {
        Register first = in_register(e, a);
        put_instruction(e, VUCOMISD, first, 0, source_for(e, b));
    } else {
        make_move(e, (Move){spot_in(R11), spot_of(e, a), GIVES_WORD});
        put_instruction(e, node->test == BY_ADDING ? WIDE | ALU_ADD << 3 | 3 : IMUL, R11, 0,
                        source_for(e, b));
    }
}

static void emit_truth(Emitter *e, const Node *node)
{
    emit_test(e, node);
    Register to = result_register(e);
    x86_put(e->code, BYTE | ESCAPE | 0x90 | node->condition, 0, 0, x86_register(to));
    x86_put(e->code, BYTE | x86_loading(1), to, 0, x86_register(to));
}

static void emit_selection(Emitter *e, const Node *node)
{
    emit_test(e, node);
    e->pinned = 0;
    bool swaps = is_better_swapped(e, node, input(node, 1), input(node, 0));
    Node *then = input(node, swaps), *otherwise = input(node, !swaps);
    Condition condition = swaps ? x86_opposite(node->condition) : node->condition;
    if (is_word(node)) {
        Source source = source_for(e, then);
        put_instruction(e, WIDE | ESCAPE | 0x40 | condition, result_register_with(e, otherwise), 0,
                        source);
        return;
    }
    Register from = in_register(e, then), to = result_register_with(e, otherwise);
    uint32_t skip = x86_jump(e->code, x86_opposite(condition));
    make_move(e, (Move){spot_in(to), spot_in(from), node->yield});
    x86_aim(e->code, skip, e->code->size);
}

static void emit_store(Emitter *e, const Node *node)
{
    Node *value = input(node, 0);
    Source address = address_of(e, node, 1);
    if (!is_immediate(value) || node->bytes == 2) {
        put_instruction(e, node->opcode ? node->opcode : x86_storing(node->bytes),
                        in_register(e, value), 0, address);
        return;
    }
    put_instruction(e, node->bytes == 1 ? 0xc6 : (node->bytes == WORD_BYTES ? WIDE : 0) | 0xc7, 0,
                    0, address);
    put_immediate(e, (int32_t)value->number, node->bytes == 1);
}

void emit_operation(Emitter *e, Node *node)
{
    enum { PREFETCH = ESCAPE | 0x18, INTO_ALL_CACHES = 1, BSWAP = WIDE | ESCAPE | 0xc8 };
    switch (node->op) {
    case N_ADD ... N_SUBTRACT:
    case N_CHECKED:
        emit_arithmetic(e, node);
        break;
    case N_SHIFT_LEFT ... N_SHIFT_SIGNED:
        emit_shift(e, node);
        break;
    case N_SWAP_BYTES:
        x86_put_short(e->code, BSWAP, result_register_with(e, input(node, 0)));
        break;
    case N_SIGN_EXTEND:
        put_giving(e, x86_sign_extending(node->bytes), source_for(e, input(node, 0)));
        break;
    case N_ADDRESS:
        put_giving(e, WIDE | LEA, address_of(e, node, 0));
        break;
    case N_MACHINE:
        emit_machine(e, node);
        break;
    case N_COMPARE:
        emit_truth(e, node);
        break;
    case N_SELECT:
        emit_selection(e, node);
        break;
    case N_WIDE:
        emit_wide(e, node);
        break;
    case N_LOAD:
        put_giving(e, node->opcode ? node->opcode : x86_loading(node->bytes),
                   address_of(e, node, 0));
        break;
    case N_STORE:
        emit_store(e, node);
        break;
    case N_COUNT:
        put_alu_by(e, ALU_ADD, node->bytes == WORD_BYTES ? WIDE : 0, address_of(e, node, 1).x86,
                   (int32_t)input(node, 0)->number);
        break;
    case N_PREFETCH:
        put_instruction(e, PREFETCH, INTO_ALL_CACHES, 0, address_of(e, node, 0));
        break;
    case N_SECOND:
        hold(e, RDX, node, false);
        break;
    default: /* a parameter is in its place */
        break;
    }
}
