/* `span`, `break`, `any`, `notany`, `match` and `len`, where the piece that they cut fits a word.
 * All its bytes are tested at once, so its length takes no branch. */
#include "codegen/ir/constant_values.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/paths/strings.h"

#define EACH_BYTE (UINT64_MAX / UINT8_MAX)
#define TOP_BITS (EACH_BYTE << 7)

enum { ASCII_CODES = 128, MOST_RUNS = 4 };

/* ASCII characters, as runs of consecutive codes. */
typedef struct {
    Range runs[MOST_RUNS];
    size_t count;
} CharacterClass;

typedef struct {
    LLVMValueRef text; /* a word of bytes with the first on top, and anything after the last */
    LLVMValueRef size;
} Front;

static bool read_class(const Path *p, CharacterClass *class)
{
    uint64_t table[2] = {0};
    if (!ir_constant_characters(p->lw->module, ir_operand(p->inst, 1), table))
        return false;
    for (int64_t code = 0; code < ASCII_CODES; code++) {
        if (!(table[code / 64] >> code % 64 & 1))
            continue;
        if (class->count && class->runs[class->count - 1].high == code - 1)
            class->runs[class->count - 1].high = code;
        else if (class->count < MOST_RUNS)
            class->runs[class->count++] = (Range){code, code};
        else
            return false;
    }
    return true;
}

/* The top bit of each byte says whether it is in the class. The other bits mean nothing. */
static LLVMValueRef members_in(Lowering *lw, LLVMValueRef text, const CharacterClass *class)
{
    LLVMValueRef raised = binary_by(lw, LLVMOr, text, TOP_BITS), members = constant(lw, 0);
    for (const Range *run = class->runs; run < class->runs + class->count; run++) {
        LLVMValueRef from_low = binary_by(lw, LLVMSub, raised, (uint64_t)run->low * EACH_BYTE);
        LLVMValueRef above = binary_by(lw, LLVMSub, raised, (uint64_t)(run->high + 1) * EACH_BYTE);
        members = binary(lw, LLVMOr, binary(lw, LLVMXor, from_low, above), members);
    }
    return binary(lw, LLVMAnd, members, negation(lw, text));
}

static Front guard_front(Path *p)
{
    Lowering *lw = p->lw;
    guard_encoding(p, 0, AS_TEXT);
    LLVMValueRef string = word_of(p, 0);
    if (!may_have(p, 0, AS_STRING))
        return (Front){string, size_of_string(p, 0)};
    Join text = {0};
    LLVMBasicBlockRef in_word = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, string, AS_TEXT, AS_STRING), in_word, false);
    LLVMValueRef bytes = load(lw, lw->i64, bytes_of(lw, string), SORT_BYTE);
    LLVMSetAlignment(bytes, 1);
    LLVMValueRef sizes[] = {size_of_object(lw, string, AS_STRING), NULL};
    join_add(lw, &text, call_intrinsic(lw, "llvm.bswap", 1, &bytes));
    go_on_in(lw, in_word);
    sizes[1] = size_of_object(lw, string, AS_SHORT_STRING);
    join_add(lw, &text, string);
    LLVMValueRef joined = join_finish(lw, &text);
    return (Front){joined, join_beside(lw, &text, sizes)};
}

static void yield_cut(Path *p, uint32_t encodings, LLVMValueRef piece, LLVMValueRef rest)
{
    Operand subject = p->operands[0];
    p->operands[0].encodings = encodings;
    p->copied_back[p->results.count] = rest ? rest : take_word(p, 0);
    yield(p, piece, REPR_WORD);
    p->operands[0] = subject;
}

/* The length is from 1 to a word's worth, and the subject has that many bytes. */
static bool cut_front(Path *p, Front front, LLVMValueRef length)
{
    Lowering *lw = p->lw;
    LLVMValueRef string = word_of(p, 0), left = binary(lw, LLVMSub, front.size, length);
    LLVMValueRef piece = short_part(lw, front.text, (Stretch){constant(lw, 0), length});
    note_rewrite(REWRITE_CUT_IN_LINE, p->inst);
    if (may_have(p, 0, AS_STRING) && p->operands[0].is_owned) {
        LLVMBasicBlockRef in_word = add_block(lw, "");
        go_on_if(lw, has_encoding(lw, string, AS_TEXT, AS_STRING), in_word, false);
        guard(p, compare_to(lw, LLVMIntUGT, left, SHORT_STRING_MAX));
        narrow_string(p, (Stretch){length, left});
        yield_cut(p, AS_STRING, piece, NULL);
        go_on_in(lw, in_word);
    } else {
        branch_on_encoding(p, 0, AS_SHORT_STRING);
    }
    yield_cut(p, AS_SHORT_STRING, piece, short_part(lw, string, (Stretch){length, left}));
    return true;
}

/* Unless the condition holds, nothing is cut. */
static void go_on_if_found(Path *p, LLVMValueRef is_found)
{
    LLVMBasicBlockRef found = add_block(p->lw, "");
    go_on_if(p->lw, negation(p->lw, is_found), found, false);
    yield_cut(p, p->operands[0].encodings, constant(p->lw, SETL_EMPTY_STRING), NULL);
    go_on_in(p->lw, found);
}

/* A class that is no constant is taken to be one character, and that is made code 0. */
bool run_cut(Path *p)
{
    Lowering *lw = p->lw;
    BuiltinId builtin = p->inst->builtin;
    CharacterClass class = {0};
    bool is_constant = ir_is_constant(ir_operand(p->inst, 1));
    if (!is_surely_string(p, 0) || !is_surely_string(p, 1) ||
        (is_constant ? !read_class(p, &class) : !may_have(p, 1, AS_SHORT_STRING)))
        return false;
    Front front = guard_front(p);
    LLVMValueRef text = front.text;
    if (!is_constant) {
        class = (CharacterClass){{{0, 0}}, 1};
        text = binary(lw, LLVMXor, text, binary_by(lw, LLVMMul, guard_character(p, 1), EACH_BYTE));
    }
    LLVMValueRef stops = members_in(lw, text, &class);
    if (builtin == BI_SPAN || builtin == BI_ANY)
        stops = negation(lw, stops);
    go_on_if_found(p, binary(lw, LLVMAnd, compare_to(lw, LLVMIntSGE, stops, 0),
                             compare_to(lw, LLVMIntNE, front.size, 0)));
    if (builtin == BI_ANY || builtin == BI_NOTANY)
        return cut_front(p, front, constant(lw, 1));
    LLVMValueRef bits = call_intrinsic(
        lw, "llvm.ctlz",
        VALUES(binary_by(lw, LLVMAnd, stops, TOP_BITS), LLVMConstInt(lw->i1, false, false)));
    LLVMValueRef length =
        call_intrinsic(lw, "llvm.umin", VALUES(binary_by(lw, LLVMLShr, bits, 3), front.size));
    guard(p, compare_to(lw, LLVMIntULE, length, SHORT_STRING_MAX));
    return cut_front(p, front, length);
}

bool match_cut(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_surely_string(p, 0) || !is_surely_string(p, 1) || !may_have(p, 1, AS_SHORT_STRING))
        return false;
    guard_encoding(p, 1, AS_SHORT_STRING);
    Front front = guard_front(p);
    LLVMValueRef expected = word_of(p, 1), length = size_of_object(lw, expected, AS_SHORT_STRING);
    LLVMValueRef piece = short_part(lw, front.text, (Stretch){constant(lw, 0), length});
    LLVMValueRef fits = compare(lw, LLVMIntULT, binary_by(lw, LLVMSub, length, 1), front.size);
    go_on_if_found(p, binary(lw, LLVMAnd, compare(lw, LLVMIntEQ, piece, expected), fits));
    return cut_front(p, front, length);
}

bool count_cut(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_surely_string(p, 0) || !may_have(p, 1, AS_SMALL) ||
        p->operands[1].type->range.low > SHORT_STRING_MAX)
        return false;
    LLVMValueRef length = halved(lw, guard_small(p, 1));
    Front front = guard_front(p);
    guard(p, is_within(lw, length, (Range){1, SHORT_STRING_MAX}));
    guard(p, compare(lw, LLVMIntULE, length, front.size));
    return cut_front(p, front, length);
}
