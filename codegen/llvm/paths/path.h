/* Fast paths. The runtime defines every operation; a path is a shortcut to the same answer.
 *
 * An instruction tries its paths in turn. Each begins with guards, which lead to the next path when
 * they fail, and changes nothing before its last guard. Guards that the types have settled cost
 * nothing. After the last path comes the call to the runtime, or for a speculative instruction the
 * way out of its typed loop. */
#ifndef SETL_PATH_H
#define SETL_PATH_H

#include "codegen/llvm/lower/cells.h"

enum { PATH_OPERANDS = 8, CHARACTER_TAG = 1 << 5 | TAG_SHORT_STRING };

typedef struct {
    LLVMValueRef value; /* NULL for an unbuilt key, until word_of builds it */
    Repr repr;
    const Type *type;
    uint32_t encodings; /* those that it may still have on this path */
    bool is_owned;      /* this path must consume or release it */
} Operand;

typedef struct {
    Lowering *lw;
    const Inst *inst;
    const FastPath *path; /* the one being emitted */
    const Inst *unmade;   /* a store whose copy this path does without; see row_keys.h */
    Operand operands[PATH_OPERANDS];
    size_t count;
    LLVMBasicBlockRef miss; /* NULL until a guard needs it */
    Join results;
    LLVMValueRef copied_back[JOINED_MAX]; /* with each of those, if a RESULT follows */
} Path;

/* Gives false, having emitted nothing, if the path cannot apply to operands of these types. */
typedef bool PathEmitter(Path *p);

static inline bool may_have(const Path *p, size_t index, uint32_t encodings)
{
    return p->operands[index].encodings & encodings;
}

static inline bool surely_has(const Path *p, size_t index, uint32_t encodings)
{
    return !(p->operands[index].encodings & ~encodings);
}

/* Is some operand held as a real, though it may be none? */
static inline bool is_mostly_real(const Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (p->operands[i].repr == REPR_NUMBER && may_have(p, i, AS_REAL))
            return true;
    return false;
}

/* Where a guard that fails goes. */
LLVMBasicBlockRef miss_of(Path *p);
/* A guard is for what is likely, and a branch for one of several alternatives. */
void guard(Path *p, LLVMValueRef condition);
void branch_on(Path *p, LLVMValueRef condition);
void guard_encoding(Path *p, size_t index, uint32_t encodings);
void branch_on_encoding(Path *p, size_t index, uint32_t encodings);

/* The operand as REPR_INTEGER, once it is known to be small. */
LLVMValueRef guard_small(Path *p, size_t index);

/* The code of the operand, once it is known to be a string of one character. */
LLVMValueRef guard_character(Path *p, size_t index);

LLVMValueRef word_of(Path *p, size_t index);
LLVMValueRef kind_of_operand(Path *p, size_t index); /* as word_of_like_kind */

/* The operand with a count of its own, to store or to give as the result. */
LLVMValueRef take_word(Path *p, size_t index);

/* Each ends the path, and gives true. An element is one that its container still holds. */
bool yield(Path *p, LLVMValueRef result, Repr repr);
bool yield_element(Path *p, LLVMValueRef word);

/* For `in` and `notin`. */
bool yield_membership(Path *p, LLVMValueRef is_member);

/* The intrinsic or C function of a ..._FUNCTION path, on an argument for each operand. */
LLVMValueRef apply_raw_function(Path *p, LLVMValueRef *arguments);

/* Lowers an instruction that has paths: a BUILTIN, TUPLE, PROBE, NEW_SET, PLACE, TAKE or PUT. */
void lower_with_paths(Lowering *lw, const Inst *inst);

/* instruction.c: any but phis and terminators. */
void lower_instruction(Lowering *lw, const Inst *inst);

/* map_walks.c: a step of a walk that has flat entries, or goes over slots. */
void lower_map_walk(Lowering *lw, const Inst *inst);

/* shaped_walks.c: likewise over those of a shaped map. False if it is no such step. */
bool lower_shaped_walk(Lowering *lw, const Inst *inst);

/* tuple_literals.c: a PROBE's tuple, which lasts until the next. */
LLVMValueRef tuple_in_frame(Lowering *lw, const Inst *inst);

/* unbuilt.c: defines the value of an unbuilt operand here. True if it must then be released. */
bool build_operand(Lowering *lw, const Inst *user, size_t index);

/* An item of an unbuilt tuple, with a count of its own; and a guard that it is not om. */
LLVMValueRef owned_item(Lowering *lw, const Inst *pair, size_t index);
void guard_item_defined(Path *p, const Inst *pair, size_t index);

#define PATH(id, emitter, serves) PathEmitter emitter;
#include "codegen/builtins/paths.def"
#undef PATH

#endif
