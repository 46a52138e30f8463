/* Decodes the codes of a walk. Where they rise and the keys are packed, one sum gives each further
 * key of a row. */
#ifndef SETL_SET_KEY_DECODER_H
#define SETL_SET_KEY_DECODER_H

#include "runtime/set/key_layout.h"
#include "runtime/set/member.h"

typedef struct {
    const KeyLayout *layout;
    bool codes_rise;
    Value code, key;
    uint64_t reach; /* codes that are less far on differ from that key only in their last item */
    unsigned shift; /* from such a distance to the packed word */
} Decoder;

static inline void decoder_start_row(Decoder *decoder, Value code, Value key)
{
    int last = decoder->layout->shape.leaf_count - 1;
    unsigned bits = last == 1 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
    KeyField field = decoder->layout->digits[last].field;
    Value item = setl_packed_item(key, last);
    uint64_t in_field = 2 * field.span - (item - field.low);
    uint64_t in_word = setl_small(INT64_C(1) << (bits - 1)) - item;
    decoder->code = code;
    decoder->key = key;
    decoder->reach = in_field < in_word ? in_field : in_word;
    decoder->shift = 63 - (unsigned)(last + 1) * bits;
}

/* As setl_key_decode. */
static ALWAYS_INLINE Value decode_next(Decoder *decoder, Value code)
{
    uint64_t distance = code - decoder->code;
    if (distance < decoder->reach)
        return decoder->key + (distance << decoder->shift);
    Value key = setl_key_decode(decoder->layout, code);
    if (decoder->codes_rise && setl_is_packed_tuple(key))
        decoder_start_row(decoder, code, key);
    return key;
}

#endif
