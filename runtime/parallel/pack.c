/* Writing parcels. It runs on trial, and gives up by faulting. */
#include <stdlib.h>

#include "runtime/core/code_map.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/parallel/parcel.h"
#include "runtime/parallel/plain_sets.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/value/big.h"
#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/items.h"
#include "runtime/value/routine.h"

/* About what it takes to pack, carry and unpack each, in nanoseconds. */
enum { WORD_COST = 2, OBJECT_COST = 25, MEMBER_COST = 25 };

enum { FIRST_WORDS = 256, FIRST_SLOTS = 64 };

typedef struct {
    Value object; /* held, so that no other gets its address; 0 in a free slot */
    size_t number;
} Sighting;

typedef struct {
    Common common;
    const void *preface;
    Message *message; /* NULL while the body is on the tray */
    uint64_t *body;
    size_t used, room; /* words of the body */
    int64_t budget;
    Sighting *seen;
    size_t slots, numbered;
    unsigned searches; /* for an earlier version of a tuple */
} Packer;

SETL_FAULTS static void give_up(void)
{
    setl_fault("this value cannot be sent to another process");
}

static inline void charge(Packer *p, size_t cost)
{
    p->budget -= (int64_t)cost;
    if (UNLIKELY(p->budget < 0))
        give_up();
}

static void grow(Packer *p, size_t words)
{
    size_t room = p->used + words + p->used / 2 + FIRST_WORDS;
    Message *larger = setl_message_resize(p->message, room * sizeof(uint64_t));
    if (!larger)
        give_up();
    if (!p->message && p->used)
        memcpy(larger->body, p->body, p->used * sizeof(uint64_t));
    p->message = larger;
    p->body = larger->body;
    p->room = room;
}

static inline uint64_t *extend(Packer *p, size_t words)
{
    charge(p, words * WORD_COST);
    if (UNLIKELY(words > p->room - p->used))
        grow(p, words);
    p->used += words;
    return p->body + p->used - words;
}

static void add_label(Packer *p, unsigned tag, size_t count)
{
    *extend(p, 1) = count << LABEL_COUNT_SHIFT | tag << LABEL_TAG_SHIFT;
}

static void add_bytes(Packer *p, const void *bytes, size_t length)
{
    size_t count = setl_words_for(length);
    uint64_t *words = extend(p, count);
    if (count)
        words[count - 1] = 0;
    memcpy(words, bytes, length);
}

static Sighting *slot_for(const Packer *p, Value object)
{
    for (size_t i = setl_hash_word(object) >> 32;; i++) {
        Sighting *slot = &p->seen[i & (p->slots - 1)];
        if (!slot->object || slot->object == object)
            return slot;
    }
}

static void grow_sightings(Packer *p)
{
    Sighting *old = p->seen;
    size_t old_slots = p->slots, slots = old_slots ? 4 * old_slots : FIRST_SLOTS;
    p->seen = memset(setl_block_new(slots * sizeof *old), 0, slots * sizeof *old);
    p->slots = slots;
    for (size_t i = 0; i < old_slots; i++)
        if (old[i].object)
            *slot_for(p, old[i].object) = old[i];
    setl_block_free(old, old_slots * sizeof *old);
}

/* Gives the number that the Object already had, or else SIZE_MAX, and notes the next for it. */
static size_t sight(Packer *p, Value object)
{
    if (2 * p->numbered >= p->slots)
        grow_sightings(p);
    Sighting *slot = slot_for(p, object);
    if (slot->object)
        return slot->number;
    *slot = (Sighting){setl_retain(object), p->numbered};
    return SIZE_MAX;
}

static void add_other(Packer *p, Value v);

/* A mask of letters is spelled out. */
static inline void add_value(Packer *p, Value v)
{
    if (!setl_is_plain_word(v))
        add_other(p, v);
    else
        *extend(p, 1) = v;
}

static bool share_item(const Tuple *a, const Tuple *b, size_t at)
{
    return at < b->length && a->items[at] == b->items[at] && setl_is_object(a->items[at]);
}

/* The number of a known tuple that has some of its Objects in the same places; else SIZE_MAX. */
static size_t earlier_version(Packer *p, const Tuple *tuple)
{
    enum { LEAST_LENGTH = 4, MOST_SEARCHES = 64 };
    if (tuple->length < LEAST_LENGTH || setl_layout_of(tuple) != LAYOUT_WORDS ||
        p->searches++ >= MOST_SEARCHES)
        return SIZE_MAX;
    for (size_t i = 0; i < setl_tuple_length(p->common.known); i++) {
        Value item = setl_tuple_item(p->common.known, i);
        const Tuple *known = (const Tuple *)setl_object(item);
        if (setl_is_object_of(item, KIND_TUPLE) && setl_layout_of(known) == LAYOUT_WORDS &&
            (share_item(tuple, known, 0) || share_item(tuple, known, tuple->length / 2) ||
             share_item(tuple, known, tuple->length - 1)))
            return i;
    }
    return SIZE_MAX;
}

/* So a table that gains or changes a few rows between two splits is not sent whole. */
static bool add_if_revised(Packer *p, const Tuple *tuple)
{
    size_t number = earlier_version(p, tuple);
    if (number == SIZE_MAX)
        return false;
    const Tuple *known = (const Tuple *)setl_object(setl_tuple_item(p->common.known, number));
    add_label(p, LABEL_REVISED, tuple->length);
    *extend(p, 1) = number;
    for (size_t i = 0; i < tuple->length; i++)
        add_value(p, share_item(tuple, known, i) ? AS_BEFORE : tuple->items[i]);
    return true;
}

static void add_tuple(Packer *p, const Tuple *tuple)
{
    if (add_if_revised(p, tuple))
        return;
    Layout layout = setl_layout_of(tuple);
    add_label(p, LABEL_TUPLE + layout, tuple->length);
    size_t bytes = tuple->length * setl_layout_bytes(layout), words = bytes / sizeof(Value);
    if ((int64_t)words * WORD_COST > p->budget)
        give_up();
    if (!setl_layout_is_scanned(layout) || setl_are_plain_words(tuple->items, words)) {
        add_bytes(p, tuple->items, bytes);
        return;
    }
    for (size_t i = 0; i < words; i++)
        add_value(p, tuple->items[i]);
}

static bool add_member(Value member, void *packer)
{
    add_value(packer, member);
    return true;
}

static void add_map(Packer *p, const Set *map)
{
    bool is_relation = form_of(map) == FORM_MULTIMAP;
    add_label(p, is_relation ? LABEL_RELATION : LABEL_MAP, map->keyed.table.used);
    for (Cursor at = {0}; table_next(&map->keyed.table, &at);) {
        Value key = map_key(map, at.key);
        add_value(p, key);
        setl_release(key);
        bool is_lone = !map_holds_image(map, at.place);
        if (is_relation && is_lone)
            add_label(p, LABEL_SET, 1);
        add_value(p, is_lone ? *map_lone_value(map, at.place) : *at.place);
    }
}

static bool add_if_plain(Packer *p, Value set)
{
    Span spans[MOST_SPANS];
    size_t count = setl_is_object(set) ? setl_plain_spans(set, spans) : 0;
    if (count)
        add_label(p, LABEL_PLAIN, 0);
    for (size_t i = 0; i < count; i++)
        add_bytes(p, spans[i].bytes, spans[i].length);
    return count;
}

static void add_shaped_map(Packer *p, Value map)
{
    add_label(p, LABEL_MAP, count_of(map));
    for (size_t i = 0; i < count_of(map); i++) {
        MapEntry entry = setl_shaped_entry(map, i);
        add_value(p, entry.key);
        add_value(p, entry.value);
    }
}

static void add_set(Packer *p, Value set)
{
    if (has_form(set, FORM_WALKER))
        give_up();
    if (add_if_plain(p, set))
        return;
    charge(p, count_of(set) * MEMBER_COST);
    if (is_shaped(set)) {
        add_shaped_map(p, set);
        return;
    }
    if (setl_is_object(set) && is_map(as_set(set))) {
        add_map(p, as_set(set));
        return;
    }
    add_label(p, LABEL_SET, count_of(set));
    setl_set_each(set, add_member, p);
}

static uintptr_t distance_to(const Packer *p, uintptr_t address)
{
    return address - (uintptr_t)p->common.module;
}

/* Indexes and watches pass for routines, but are in cells, and have no flags. */
static void add_routine(Packer *p, Value v)
{
    const SetlRoutine *routine = (const SetlRoutine *)setl_object(v);
    bool is_closure = routine->object.flags & IS_CLOSURE;
    if (!is_closure && routine->object.granules)
        give_up();
    const SetlCodeMap *code = setl_code_map_at((uintptr_t)routine->entry);
    if (!code || code->module != p->common.module)
        give_up();
    add_label(p, is_closure ? LABEL_CLOSURE : LABEL_ROUTINE, 0);
    if (!is_closure) {
        *extend(p, 1) = distance_to(p, v);
        return;
    }
    Closure closure = *(const Closure *)routine;
    closure.routine.entry = (SetlEntry *)distance_to(p, (uintptr_t)routine->entry);
    closure.routine.name = (const char *)distance_to(p, (uintptr_t)routine->name);
    add_bytes(p, &closure, sizeof closure);
    add_value(p, closure.captured);
}

static void add_contents(Packer *p, Value v)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_TUPLE) {
        add_tuple(p, (const Tuple *)setl_object(v));
    } else if (kind == KIND_SET) {
        add_set(p, v);
    } else if (kind == KIND_STRING) {
        const StringHead *string = (const StringHead *)setl_object(v);
        add_label(p, LABEL_STRING, string->length);
        add_bytes(p, string->bytes, string->length);
    } else if (kind == KIND_INTEGER) {
        const BigInteger *big = setl_as_big(v);
        size_t limbs = (size_t)abs(big->size);
        add_label(p, big->size < 0 ? LABEL_NEGATIVE : LABEL_POSITIVE, limbs);
        add_bytes(p, big->limbs, limbs * sizeof(mp_limb_t));
    } else if (kind == KIND_REAL) {
        add_label(p, LABEL_REAL, 0);
        add_bytes(p, &(double){setl_real_value(v)}, sizeof(double));
    } else if (kind == KIND_ROUTINE) {
        add_routine(p, v);
    } else {
        add_label(p, kind == KIND_BITS ? LABEL_BITS : LABEL_USER, (size_t)setl_wrapper(v)->code);
        add_value(p, setl_wrapper(v)->inner);
    }
}

/* An Object with one holder cannot be met again. */
static void add_other(Packer *p, Value v)
{
    if (!setl_stack_has_room(__builtin_frame_address(0)))
        give_up();
    charge(p, OBJECT_COST);
    if (!setl_is_object(v) || setl_object(v)->holders == 1 || setl_object(v)->kind == KIND_REAL) {
        add_contents(p, v);
        return;
    }
    size_t number = sight(p, v), label = p->used;
    if (number != SIZE_MAX) {
        add_label(p, LABEL_EARLIER, number);
        return;
    }
    p->numbered++;
    add_contents(p, v);
    p->body[label] |= 1 << LABEL_SHARED_SHIFT;
}

static Value pack(size_t preface_bytes, Value *arguments)
{
    Packer *p = (Packer *)arguments[0];
    for (; p->numbered < setl_tuple_length(p->common.known); p->numbered++) {
        Value item = setl_tuple_item(p->common.known, p->numbered);
        if (setl_is_object(item))
            sight(p, item);
    }
    if (preface_bytes)
        add_bytes(p, p->preface, preface_bytes);
    add_value(p, arguments[1]);
    return SETL_TRUE;
}

static Message *finish(const Packer *p, Header header)
{
    header.length = p->used * sizeof(uint64_t);
    header.on_tray = p->message ? NULL : p->body;
    if (!p->message) {
        p->common.tray->used += p->used;
        return setl_message_new(header);
    }
    *p->message = (Message){1, header};
    return p->message;
}

Message *setl_pack(Header header, const void *preface, Value v, Common common, int64_t budget)
{
    Packer p = {.common = common, .preface = preface, .budget = budget};
    if (common.tray) {
        p.body = common.tray->words + common.tray->used;
        p.room = common.tray->room - common.tray->used;
    }
    bool is_packed = setl_call_on_trial(pack, header.length, (Value[]){(Value)&p, v});
    for (size_t i = 0; i < p.slots; i++)
        if (p.seen[i].object)
            setl_release(p.seen[i].object);
    setl_block_free(p.seen, p.slots * sizeof *p.seen);
    if (is_packed)
        return finish(&p, header);
    free(p.message);
    return NULL;
}
