#include "codegen/llvm/lower/set_offsets.h"

#include "runtime/set/universe.h"

#define AT(member) offsetof(Set, member)

const SetOffsets in_set = {
    .forms = {FORM_WORDS, FORM_ARRAY, FORM_BITSET, FORM_HASHED, FORM_MAP, FORM_MULTIMAP, FORM_FLAT,
              FORM_NESTED, FORM_PILE, FORM_PAIR_PILE, FORM_NUMBERED},
    .hash = AT(hash),
    .capacity = AT(capacity),
    .table =
        {
            .slots = AT(keyed.table.slots),
            .tags = AT(keyed.table.tags),
            .first_key = AT(keyed.table.first_key),
            .salt = AT(keyed.table.salt),
            .size = AT(keyed.table.size),
            .used = AT(keyed.table.used),
            .shift = AT(keyed.table.shift),
            .flags = AT(keyed.table.forecast) + 1,
            .order = AT(keyed.order),
            .layout = AT(keyed.layout),
            .retired = AT(keyed.retired),
            .group_slots = GROUP_SLOTS,
            .line_slots = LINE_SLOTS,
            .empty_tag = SLOT_EMPTY,
            .first_tag = SLOT_FIRST_TAG,
            .tag_shift = TAG_SHIFT,
        },
    .bitset = {AT(bits.words), AT(bits.base), AT(bits.size), AT(bits.skip)},
    .flat = {AT(flat.codes), AT(flat.layout)},
    .nested = {AT(nested.images), AT(nested.retired), AT(nested.length)},
    .numbered = {AT(numbered.universe), AT(numbered.low), AT(numbered.rest),
                 offsetof(Universe, gain), NUMBERED_WORDS, NUMBERED_TEST_GAIN},
};

unsigned flags_of_table_without_bits(void)
{
    static const Set map = {.keyed.table = {.width = MAP_WIDTH, .lacks_bits = true}};
    return ((const unsigned char *)&map)[in_set.table.flags];
}
