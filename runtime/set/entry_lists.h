/* Listing the next entries of a map's table from a cursor, as keys and values in turn. They are
 * borrowed, and the keys are as the table stores them. */
#ifndef SETL_SET_ENTRY_LISTS_H
#define SETL_SET_ENTRY_LISTS_H

#include "runtime/set/form.h"

/* For a plain map that has so many left. */
void setl_copy_entries(const Table *table, Cursor *at, Value *entries, size_t count);

/* A map with no more entries has them all listed at once, in a walker's own cell. */
enum { FEW_ENTRIES = (FREE_LIST_MAX * GRANULE_BYTES - sizeof(Set)) / sizeof(MapEntry) };

/* All the entries of such a map's table, borrowed. */
void setl_copy_entries_in_order(const Table *table, MapEntry *sorted);

/* Is the table of a map with a layout direct, and is every key a word? The second function then
 * gives the entries that were just listed their keys, for their codes. */
bool setl_codes_are_packed(const Keyed *keyed);
void setl_decode_entries(const Keyed *keyed, MapEntry *entries, size_t count);

/* For a multimap. It stops before an image that does not fit whole, or is hard to list, and gives
 * how many it has written. */
size_t setl_copy_images(const Table *images, Cursor *cursor, MapEntry *entries, size_t room);

#endif
