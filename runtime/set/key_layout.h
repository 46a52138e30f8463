/* Flat keys: tuples of one shape, each coded as a small integer.
 *
 * The leaves of a key are the words left once it is taken apart at every depth. A layout gives each
 * leaf a field, which is a run of evenly spaced words of one kind, and the leaf's place in that run
 * is a digit. The code is the number with those digits, the first leaf's the highest. So keys are
 * the same when their codes are, and unless a leaf is a set they order as their codes do. A board
 * counts as a leaf, and may be a key by itself.
 *
 * The codes of a layout never change, and containers share it. Generated code reads it: it is part
 * of the ABI.
 */
#ifndef SETL_SET_KEY_LAYOUT_H
#define SETL_SET_KEY_LAYOUT_H

#include "runtime/set/wide_layout.h"

enum { CODE_BITS = 62, KEY_FIELDS_MAX = CODE_BITS, KEY_NODES_MAX = 96 };

/* The code of a key that does not fit. No container has this word, so it may be searched for. */
#define NO_CODE SETL_ABSENT

/* The `span` words from `low`, 2 ** shift apart. The shift is never less than the width of their
 * tag, so no word of another kind lies among them; for integers it is 1. */
typedef struct {
    Value low;
    uint64_t span;
    uint64_t shift;
} KeyField;

/* A field's part in the codes of a layout. */
typedef struct {
    KeyField field;
    uint64_t weight;     /* the product of the later spans */
    uint64_t reciprocal; /* 2 ** 64 - 1 over the weight */
    int64_t least;       /* in a row of integers, the first of the field */
} KeyDigit;

/* A row has at least so many items. If they are integers from 0 that would all fit an equal share
 * of the bits, a loose layout is the *plain* one for their length, which generated code knows. */
enum { ROW_ITEMS_MIN = 4 };

static inline unsigned plain_row_bits(size_t length)
{
    return (unsigned)(CODE_BITS / length);
}

/* No tuple has this length. */
#define NO_ROW UINT32_MAX

/* A tuple's length, or 0 for a leaf, and then likewise for each of its items. */
typedef struct {
    uint8_t leaf_count, node_count;
    bool is_of_sets;    /* its one row stands for a set; see set_keys.h */
    bool has_wide_sets; /* as the one that it was learnt from was */
    uint8_t held_as;    /* the Layout of that one, which is what the program's code expects */
    uint8_t nodes[KEY_NODES_MAX];
} KeyShape;

/* Is it a tuple of leaves? */
static inline bool shape_is_row(const KeyShape *shape)
{
    return shape->node_count == shape->leaf_count + 1;
}

/* Which leaves are boards, and the squares that those may have; see board_keys.h. */
typedef struct {
    uint64_t leaves;
    uint16_t size, first, length; /* the squares, and the words from the first to the last in use */
    bool lists_places;            /* a board may then have any `most` squares */
    uint16_t most;
    uint64_t words[WIDE_WORDS];
} Region;

typedef struct {
    uint64_t signature; /* of the shape; 0 if only the runtime codes its keys */
    uint32_t holders;
    uint32_t suited;   /* the most keys at which a review has kept a container in it */
    uint8_t widenings; /* since the container last had no layout, or a snug one */
    bool keeps_order;

    /* A snug layout leaves few codes unused from `first_code` to `last_code`, between which its
     * keys lay when it was made. A loose one spends all the bits, so as seldom to be outgrown. */
    bool is_snug;
    uint8_t stretches; /* that led to it */

    /* If the keys are rows whose leaves all have one field, the bits of a digit; else 0. */
    uint8_t row_bits;
    uint8_t matrix_width;  /* if the keys are tuples of rows that all have so many leaves; else 0 */
    uint32_t row_length;   /* of keys that are rows of integers (integer_rows.h); else NO_ROW */
    uint32_t plain_length; /* likewise, if it is the plain layout; else 0 */
    int64_t first_code, last_code;
    uint64_t symbol_leaves; /* a bit for each; see symbol_keys.h */
    Region region;
    KeyShape shape;
    KeyDigit digits[];
} KeyLayout;

static inline size_t key_layout_bytes(const KeyShape *shape)
{
    return sizeof(KeyLayout) + shape->leaf_count * sizeof(KeyDigit);
}

/* A signature is a shape in one word: start from the first, and add each node. It is 0 for a shape
 * that is too large. A board has a node of its own there: no tuple so long would fit. */
enum { EMPTY_SIGNATURE = 1, SIGNATURE_NODE_BITS = 4, BOARD_NODE = 15 };
enum { PAIR_SIGNATURE = (EMPTY_SIGNATURE << SIGNATURE_NODE_BITS | 2) << 2 * SIGNATURE_NODE_BITS };

/* That of an *edge*, a set of two integers. No shape leads to it. */
enum { EDGE_SIGNATURE = 2 };

static inline uint64_t key_signature_with(uint64_t signature, size_t node)
{
    bool fits =
        signature && !(signature >> (64 - SIGNATURE_NODE_BITS) | node >> SIGNATURE_NODE_BITS);
    return fits ? signature << SIGNATURE_NODE_BITS | node : 0;
}

/* The place of `word` in the run from `low`. A word that is out of step gets one far out of range.
 */
static inline uint64_t key_digit(Value word, Value low, unsigned shift)
{
    uint64_t distance = word - low;
    return distance >> shift | distance << (-shift & 63);
}

/* The word of the empty set is out of step with masks of characters. So in a field of those, which
 * is one that starts at `low`, the mask with no bits stands for it. */
static inline Value key_leaf_in(Value low, Value leaf)
{
    return leaf == SETL_EMPTY_SET && setl_is_letters(low) ? TAG_LETTERS : leaf;
}

/* False if the key's shape is too large, or it is neither a tuple nor a set that is an Object. */
bool setl_key_shape(Value key, KeyShape *shape);

/* Writes the leaves of a key, borrowed. False if it has another shape. */
bool setl_key_leaves(const KeyShape *shape, Value key, Value *leaves);
void setl_code_leaves(const KeyLayout *layout, Value code, Value *leaves);

Value setl_key_encode(const KeyLayout *layout, Value key);

/* The key, owned and packed. */
Value setl_key_decode(const KeyLayout *layout, Value code);

/* A layout with one holder, and a field for each leaf. */
KeyLayout *setl_key_layout_new(const KeyShape *shape, const KeyField *fields);

/* Do the words of a field that has this one order as their digits do? */
static inline bool word_keeps_order(Value word)
{
    return !setl_is_mask(word) && !setl_is_letters(word);
}

/* Do they give every key the same code? */
bool setl_key_layouts_agree(const KeyLayout *a, const KeyLayout *b);

/* Consumes the layout, or NULL, that a review of so many keys has given again. Containers that
 * share one are mostly those of one line, and alike. So the others need no review until they are
 * larger. */
void setl_key_layout_confirm(KeyLayout *layout, size_t count);

/* Both accept NULL. */
static inline KeyLayout *key_layout_retain(KeyLayout *layout)
{
    if (layout)
        layout->holders++;
    return layout;
}

void setl_key_layout_release(KeyLayout *layout);

/* Carries keys over from one layout to another that they all fit. NULL stands for no layout. */
typedef struct {
    const KeyLayout *from, *to;
    /* Codes that agree before the last field that has changed all move by the same distance. */
    Value run_start;
    uint64_t run_length, distance;
} Recoder;

Value setl_key_recode(Recoder *recoder, Value stored);

/* Borrows a key as `from` stores it, and gives it owned as `to` does. */
static inline Value key_recode(Recoder *recoder, Value stored)
{
    return stored - recoder->run_start < recoder->run_length ? stored + recoder->distance
                                                             : setl_key_recode(recoder, stored);
}

#endif
