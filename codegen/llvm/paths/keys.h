/* Keys and members in generated code: from what is in registers to the word that a container
 * stores. runtime/set/key_layout.h explains leaves and codes. */
#ifndef SETL_KEYS_H
#define SETL_KEYS_H

#include "codegen/llvm/paths/path.h"

enum {
    KEY_LEAVES_MAX = 8,
    /* Reading the items of a longer array one by one takes more code than a call saves. */
    KEY_ARRAY_MAX = 5,
};

/* A value, or a tuple that has not been built. */
typedef struct {
    const Use *use;
    const Type *type;
    uint32_t encodings;

    bool is_likely_dense;     /* each leaf is of a kind that direct tables have */
    bool is_dense_as_symbols; /* likewise, if the program's own strings count as such */
    bool may_have_masks;
    unsigned listed_leaves;  /* a bit for each that is one of a few of the program's strings */
    unsigned name_leaves;    /* and for each that may be a string, but no character */
    unsigned integer_leaves; /* a bit for each that is small once it is gathered or guarded */
    bool is_in_hand;         /* that has been done */

    /* For a tuple whose shape the types suggest, or a board. */
    uint64_t signature; /* else 0 */
    bool may_pack;
    bool is_edge; /* a literal such as {u, v}, whose leaves are its members in order */
    bool is_row;  /* see row_keys.h. No layout has its signature, and its array is its first leaf */
    unsigned board_leaves; /* a bit for each */
    size_t leaf_count;
    LLVMValueRef leaves[KEY_LEAVES_MAX]; /* any other key is its own first leaf */
    uint32_t leaf_encodings[KEY_LEAVES_MAX];
    LLVMValueRef ordinals[KEY_LEAVES_MAX]; /* if it `takes_symbols`, of those that may be strings */
} Key;

/* Emits nothing. False if the key is unlikely to be a word or to have a code. */
bool plan_key(const Use *use, Key *key);

/* Does its code know the layouts of runtime/set/symbol_keys.h? */
static inline bool takes_symbols(const Lowering *lw, const Key *key)
{
    return key->signature && key->name_leaves && lw->module->symbols.count;
}

/* Each goes to the path's miss unless the key is as planned. The first is for one with a signature,
 * and the second gives the word of one without, which is neither om nor an Object. */
void gather_leaves(Path *p, Key *key);
LLVMValueRef guard_key_word(Path *p, Key *key);

/* A code is the sum of these numbers. A loop in which only the last leaf changes has one row. */
typedef struct {
    LLVMValueRef row, column;
} Code;

/* Of gathered leaves. The first misses unless the layout is of the key's shape, and goes to
 * `misfit` if the key has no code in it. */
Code guard_code(Path *p, Key *key, LLVMValueRef layout, LLVMBasicBlockRef misfit);

/* What a container with no layout stores, for a key that `may_be_word`. */
LLVMValueRef guard_packed_key(Path *p, const Key *key);

static inline bool may_be_word(const Key *key)
{
    return key->may_pack || (key->is_edge && key->encodings & AS_MASK);
}

static inline LLVMValueRef word_of_code(Lowering *lw, Code code)
{
    return convert(lw, doubled(lw, binary(lw, LLVMAdd, code.row, code.column)), REPR_INTEGER,
                   REPR_WORD);
}

static inline LLVMValueRef layout_word(Lowering *lw, LLVMValueRef layout, size_t offset)
{
    return load(lw, lw->i64, field(lw, layout, offset), SORT_KIND);
}

/* As key_leaf_in. */
LLVMValueRef leaf_in_field(Lowering *lw, const Key *key, size_t index, LLVMValueRef low);

/* As key_digit. */
LLVMValueRef digit_of(Lowering *lw, LLVMValueRef word, LLVMValueRef low, LLVMValueRef shift);

#endif
