/* Turning a set of pairs into a map. */
#include "runtime/set/from_members.h"
#include "runtime/set/grouping.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/value/widening.h"

static bool is_pair(Value member, void *unused)
{
    Value key, value;
    (void)unused;
    return member_split(member, &key, &value);
}

static bool add_member(Value member, void *context)
{
    Value *map = context, key = 0, value = 0;
    member_split(member, &key, &value);
    *map =
        (*map == SETL_EMPTY_SET ? setl_map_set_value : setl_map_add)(*map, key, setl_retain(value));
    return true;
}

static bool list_pair(Value member, void *next)
{
    MapEntry *pair = (*(MapEntry **)next)++;
    member_split(member, &pair->key, &pair->value);
    members_retain((Value[]){pair->key, pair->value}, 2);
    return true;
}

static Set *map_of_pairs(Value set)
{
    size_t count = count_of(set);
    Value map = SETL_EMPTY_SET;
    if (count <= OWN_MEMBERS / 2 || count > BULK_WORDS_MAX / 2) {
        setl_set_each(set, add_member, &map);
        return as_set(map);
    }
    MapEntry *pairs = setl_block_new(count * sizeof *pairs), *next = pairs;
    setl_set_each(set, list_pair, (void *)&next);
    map = setl_relation_of(pairs, count, USED_FOR_VALUES);
    setl_block_free(pairs, count * sizeof *pairs);
    return as_set(map);
}

static bool convert(Set *set, bool may_be_on_loan)
{
    if (!setl_set_each(setl_from_object(set), is_pair, NULL))
        return false;
    Set *map = map_of_pairs(setl_from_object(set));
    if (may_be_on_loan)
        map->keyed.retired = setl_set_retire_members(set);
    if (form_of(set) == FORM_SHAPED) {
        setl_note_widening("shaped map to table");
        setl_shape_note_loss(((ShapedMap *)set)->shape);
        set->head.object.granules = map->head.object.granules; /* the rest goes unused */
    }
    setl_set_clear(set);
    set_form(set, form_of(map));
    set->keyed = map->keyed;
    setl_object_free(&map->head.object);
    return true;
}

bool setl_map_convert(Set *set)
{
    return is_map(set) || convert(set, true);
}

bool setl_map_convert_in_update(Set *set)
{
    return convert(set, false);
}
