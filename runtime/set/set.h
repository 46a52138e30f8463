/* Finite sets and maps with value semantics, behind one interface.
 *
 * A set picks its own representation, and may change it even while borrowed: what it means never
 * changes then, and neither does the life of a member that was lent out.
 * Invariant: no member is om, and no member changes while it is in a set.
 * Every `set` and `map` argument here is a set; other operands are checked before any is consumed.
 */
#ifndef SETL_SET_H
#define SETL_SET_H

#include "runtime/value/layout.h"

size_t setl_set_count(Value set);
bool setl_set_has(Value set, Value member);

/* The member at `index` < count in canonical order. It is borrowed: valid until the set is updated
 * or dies. Asking for the first few of a changing set costs a logarithm each. */
Value setl_set_member(Value set, size_t index);

/* Consumes the members, leaving out om. */
Value setl_set_of(size_t count, const Value *members);

/* The `count` integers from `first` in steps of `step`. */
Value setl_set_progression(int64_t first, int64_t step, uint64_t count);

/* Each consumes `set`. `with` also consumes `member`, and ignores om. The copy of a shared map
 * need not have the form of a map. */
MUST_USE Value setl_set_with(Value set, Value member);
MUST_USE Value setl_set_less(Value set, Value member);

/* Likewise, but a table that loses a member at one end may become a queue, even if it is a map. */
MUST_USE Value setl_set_take_out(Value set, Value member);
MUST_USE Value setl_set_less_first(Value set);

/* As `with`, for a set that is only added to until it is given to setl_settle. Meanwhile it may be
 * a pile. The second adds a pair of which neither part is om. `uses` are as in uses.h. */
MUST_USE Value setl_set_gather(Value set, Value member, size_t uses);
MUST_USE Value setl_set_gather_pair(Value set, Value key, Value value, size_t uses);

/* Likewise for a union, which consumes both. setl_set_union too accepts a pile as its first. */
MUST_USE Value setl_set_gather_all(Value set, Value more);

/* Adds to a flat set with one holder the member that has this code, unless it is due a review. */
bool setl_flat_add(Value flat, Value code);

/* Each consumes both, and works in place in whichever is best of those that have one holder. */
MUST_USE Value setl_set_union(Value a, Value b);
MUST_USE Value setl_set_intersection(Value a, Value b);
MUST_USE Value setl_set_difference(Value a, Value b);
MUST_USE Value setl_set_symmetric_difference(Value a, Value b);

bool setl_set_is_subset(Value part, Value whole);

/* What a loop that asks for every member in turn had best go through: the set, or a walker, for
 * which setl_set_member is all that may be called. It is owned. */
Value setl_set_walk(Value set, bool in_order);

/* Likewise in any order, for a loop that may stop early. */
Value setl_set_walk_to_search(Value set);

/* As setl_destroy, for a set none of whose members is counted. */
void setl_set_destroy_flat(Value set);

/* For compare.h, setl_destroy and setl_unshare. The last three take only Objects. */
bool setl_set_same(Value a, Value b);
int setl_set_order(Value a, Value b);
uint64_t setl_set_hash(Value set);
void setl_set_destroy(Value set);
MUST_USE Value setl_set_unshare(Value set);

/* Maps in the standard dialect. These fault on a set that is not a map, and on a key that is om. */

/* f(key). The result is borrowed from the map. */
Value setl_map_get(Value map, Value key);

/* f(key) := value. Consumes `map` and `value`. */
MUST_USE Value setl_map_put(Value map, Value key, Value value);

/* Likewise in the empty set, for a string and a value that is not om. The map is shaped even if
 * that is one character. */
Value setl_map_of_name(Value name, Value value);

/* Where the one image of `key` is kept, for the caller to replace with anything but om; or NULL if
 * there is no such place. `map` is an Object with one holder. Never faults, whatever the set and
 * key, and is right for the classic dialect too. The place lasts until the map is next used. */
Value *setl_map_place(Value map, Value key);

/* For generated code, which has checked the map's form and worked out the word that it stores for a
 * key. The first gives its place, or NULL. The second is for a key that is absent from a plain map
 * that is ready to be updated: it gives a place that holds om, or NULL if that takes more work. */
Value *setl_map_find_word(Value map, Value stored);
Value *setl_map_enter_word(Value map, Value stored);

/* As setl_destroy, for a set of pairs none of whose second items is counted. */
void setl_map_destroy_flat(Value map);

/* Two borrowed values, returned in registers. */
typedef struct {
    Value key;
    Value value;
} MapEntry;

/* The entry at `index` < count in canonical order, of a map that is single-valued. */
MapEntry setl_map_entry(Value map, size_t index);

/* Likewise for all of them, as setl_set_walk. The walker's `members` are keys and values in turn,
 * and setl_set_member may be called only for an entry beyond `ordered`, to make it ready there.
 */
Value setl_map_walk(Value map, bool in_order);

/* Likewise in order, for a loop that may stop early. Only a small map is sorted whole. */
Value setl_map_walk_partly(Value map);

/* f(key) and f(key) = value in the classic dialect. The first gives an owned value; the second
 * consumes `set` and `value`. */
Value setl_relation_get(Value set, Value key);
MUST_USE Value setl_relation_put(Value set, Value key, Value value);

#endif
