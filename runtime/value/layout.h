/* The parts of objects that generated code reads and writes. Changing one changes the ABI. */
#ifndef SETL_LAYOUT_H
#define SETL_LAYOUT_H

#include "runtime/value/value.h"

/* How a tuple holds single items: LAYOUT(id, the logarithm of an item's bytes, name). All but the
 * first are raw: they have no holes, and nothing in them is counted. */
#define TUPLE_LAYOUTS                   \
    LAYOUT(WORDS, 3, "words")           \
    LAYOUT(BOOLEANS, 0, "booleans")     \
    LAYOUT(INT8, 0, "8-bit integers")   \
    LAYOUT(INT32, 2, "32-bit integers") \
    LAYOUT(REALS, 3, "reals")

/* Reals may have 32-bit integers among them, as in a table that starts as zeros. Each is
 * *disguised* as a signalling NaN, by adding this to its word. Invariant: no real has such bits.
 * Arithmetic never gives them, and what comes from outside goes through setl_undisguisable. */
#define DISGUISE UINT64_C(0x7ff3000000000000)
#define DISGUISE_REACH (UINT64_C(1) << 32) /* of the words, either side of 0 */

static inline bool setl_is_disguised(uint64_t bits)
{
    return bits - DISGUISE + DISGUISE_REACH < 2 * DISGUISE_REACH;
}

/* The number, or the quiet NaN that any use would make of it, if it or its negative looks
 * disguised.
 */
static inline double setl_undisguisable(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return setl_is_disguised(bits & INT64_MAX) ? number + number : number;
}

/* Between a word and its bits among reals. The word is a real, or near enough to 0. */
static inline uint64_t setl_bits_of_number(Value number)
{
    bool is_real = (number & 3) == TAG_REAL || setl_is_object(number);
    uint64_t bits = DISGUISE + number;
    if (is_real)
        memcpy(&bits, &(double){setl_real_value(number)}, sizeof bits);
    return bits;
}

static inline Value setl_number_of_bits(uint64_t bits)
{
    double real;
    memcpy(&real, &bits, sizeof real);
    return setl_is_disguised(bits) ? bits - DISGUISE : setl_real(real);
}

static inline uint64_t setl_bits_at(const void *reals, size_t offset)
{
    uint64_t bits;
    memcpy(&bits, (const double *)reals + offset, sizeof bits);
    return bits;
}

/* The other layouts keep records side by side, as flat_records.h explains. There is one for each
 * width and each sort of fields: raw reals, words that are never counted, or any words. */
typedef enum { FIELDS_REAL = 1, FIELDS_UNCOUNTED, FIELDS_COUNTED } Fields;

enum { RECORD_WIDTH_MAX = 8 };

typedef enum {
#define LAYOUT(id, shift, name) LAYOUT_##id,
    TUPLE_LAYOUTS
#undef LAYOUT
        LAYOUT_COUNT,                                /* of those */
    LAYOUT_RECORDS = FIELDS_REAL * RECORD_WIDTH_MAX, /* the first of the others */
    LAYOUT_COUNTED_RECORDS = FIELDS_COUNTED * RECORD_WIDTH_MAX,
    LAYOUT_LAST = LAYOUT_COUNTED_RECORDS + RECORD_WIDTH_MAX - 1,
} Layout;

/* A tuple's flags are its layout, under this mask. With any other flag, only the runtime updates
 * it.
 */
enum { TUPLE_LAYOUT_MASK = LAYOUT_LAST };

static inline bool setl_layout_is_raw(Layout layout)
{
    return layout != LAYOUT_WORDS && layout < LAYOUT_COUNT;
}

static inline bool setl_layout_has_records(Layout layout)
{
    return layout >= LAYOUT_RECORDS;
}

static inline Layout setl_layout_of_records(Fields fields, size_t width)
{
    return (Layout)((size_t)fields * RECORD_WIDTH_MAX + width - 1);
}

static inline Fields setl_fields_of(Layout layout)
{
    return (Fields)(layout / RECORD_WIDTH_MAX);
}

static inline size_t setl_record_width(Layout layout)
{
    return layout % RECORD_WIDTH_MAX + 1;
}

/* The first field of a hole. Among reals it is a signalling NaN, which no arithmetic gives. A real
 * that has these very bits is stored as the quiet NaN that any use would make of it. */
#define HOLE_AMONG_REALS UINT64_C(0x7ff5d1c3a96e0b47)
#define HOLE_AMONG_REALS_QUIETED (HOLE_AMONG_REALS | UINT64_C(1) << 51)

static inline uint64_t setl_hole_mark(Layout layout)
{
    return setl_fields_of(layout) == FIELDS_REAL ? HOLE_AMONG_REALS : SETL_ABSENT;
}

/* Of an item. */
static inline size_t setl_layout_bytes(Layout layout)
{
#define LAYOUT(id, shift, name) 1 << (shift),
#define EACH_WIDTH 8, 16, 24, 32, 40, 48, 56, 64
    static const uint8_t bytes[LAYOUT_LAST + 1] = {TUPLE_LAYOUTS[LAYOUT_RECORDS] = EACH_WIDTH,
                                                   EACH_WIDTH, EACH_WIDTH};
#undef EACH_WIDTH
#undef LAYOUT
    return bytes[layout];
}

/* How many items fit in so many bytes. */
static inline size_t setl_items_in(size_t bytes, Layout layout)
{
    size_t each = setl_layout_bytes(layout);
    return LIKELY(!(each & (each - 1))) ? bytes >> __builtin_ctzl(each) : bytes / each;
}

/* An empty tuple is about to grow, so it starts with room for so many items. */
enum { ROOM_IF_EMPTY = 5 };

/* Invariant: the last item is not om, except while a former is filling the tuple.
 * A new short tuple keeps its items in `own`. When they move out, `own` is the runtime's. */
typedef struct {
    Object object;
    uint32_t length;
    uint32_t capacity; /* slots from `items` on */
    Value *items;      /* words only in LAYOUT_WORDS */
    Value own[];
} Tuple;

static inline Layout setl_layout_of(const Tuple *tuple)
{
    return (Layout)(tuple->object.flags & TUPLE_LAYOUT_MASK);
}

/* A tuple whose length is a multiple of this loses an item in the general way, which lets go of
 * storage that is mostly unused. */
enum { STORAGE_CHECK_PERIOD = 64 };

/* How every set that is an Object begins. Its first `ordered` members in canonical order stand in
 * `members`; the runtime extends that prefix when asked for more. The fields line up with those of
 * a Tuple, so one loop walks either. */
typedef struct {
    Object object;
    uint32_t ordered;
    uint32_t count;
    Value *members;
} SetHead;

/* A set with these flags has only words. If they lie this far into its cell, that is all it has. */
enum { SET_IS_WORDS = 0, OWN_MEMBERS_OFFSET = 32 };

/* One with these is a wide mask. It has nothing but its cell, unless it has listed its members. */
enum { SET_IS_WIDE = 8 };

/* And one with these is a shaped map, which set/shaped.h explains. Each slot of its cell has a
 * value or om. */
enum { SET_IS_SHAPED = 9 };

typedef struct {
    SetHead head;
    uint32_t hash, capacity; /* as in any set */
    struct MapShape *shape;
    Value values[];
} ShapedMap;

static inline size_t setl_slots_in_cell(const ShapedMap *map)
{
    return ((size_t)map->head.object.granules * GRANULE_BYTES - sizeof *map) / sizeof(Value);
}

/* No hash is this. A plain map that has it for one, and no room for a prefix, has its range in
 * place of `members`, as a mask of 0..59. Any update forgets that, as it does a hash. */
#define HASH_IF_RANGE_IS_KEPT UINT32_MAX

/* How every string that is an Object begins. The bytes need not end in a zero. */
typedef struct {
    Object object;
    size_t length;
    char *bytes;
} StringHead;

#endif
