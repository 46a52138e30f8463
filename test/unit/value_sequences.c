/* Random edits of a few tuples or strings that alias one another, against plain arrays.
 * The argument is the number of steps, and the seed. With FLAT_RECORDS set, the tuples are of
 * those; a record that is read whole is then left to the collector. */
#include <stdlib.h>

#include "runtime/value/compare.h"
#include "runtime/value/flat_records.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "test/unit/value_check.h"

/* A model holds codes: a string's bytes, or indices into `elements`, where 0 is om. */
enum { VARIABLES = 4, LENGTH_MAX = 1500, CODES = 40, OBJECT_CODES = 8 };

typedef struct {
    Value value;
    size_t length;
    char codes[4 * LENGTH_MAX];
} Model;

static Model variables[VARIABLES];
static Value elements[CODES];
static bool is_tuple;
static Layout favoured_layout;
static size_t raw_steps; /* that left a tuple in that layout */

static char choose_code(void)
{
    size_t least = favoured_layout && choose(100) ? OBJECT_CODES + 1 : 0;
    return (char)(least + choose(CODES - least));
}

static Value element_for(char code)
{
    return is_tuple ? setl_retain(elements[(int)code]) : setl_character((unsigned char)code);
}

/* A record that lies side by side with others is built afresh. */
static bool is_element(Value found, Value expected)
{
    return setl_layout_has_records(favoured_layout) ? setl_same(found, expected)
                                                    : found == expected;
}

static Value value_of(const char *codes, size_t length)
{
    if (!is_tuple)
        return setl_string(codes, length);
    static Value items[4 * LENGTH_MAX];
    for (size_t i = 0; i < length; i++)
        items[i] = element_for(codes[i]);
    return setl_tuple_of(length, items);
}

static void trim(Model *model)
{
    while (is_tuple && model->length && !model->codes[model->length - 1])
        model->length--;
}

static void splice(Model *model, size_t start, size_t removed, const char *codes, size_t inserted)
{
    for (; model->length < start; model->length++)
        model->codes[model->length] = is_tuple ? 0 : ' ';
    memmove(model->codes + start + inserted, model->codes + start + removed,
            model->length - start - removed);
    memcpy(model->codes + start, codes, inserted);
    model->length += inserted - removed;
    trim(model);
}

static Value index_value(size_t n)
{
    return setl_small((int64_t)n);
}

/* Favours the ends, and goes a little past the last. */
static size_t choose_offset(size_t length)
{
    size_t near = choose(4);
    size_t choices[] = {near, length + 1 - (near <= length ? near : 0), choose(length + 3)};
    return choices[choose(3)];
}

/* A held copy of a variable, or something new. */
static void choose_operand(Model *operand)
{
    if (choose(3) == 0) {
        *operand = variables[choose(VARIABLES)];
        setl_retain(operand->value);
        return;
    }
    operand->length = choose(choose(10) ? 5 : 300);
    size_t least = choose(2) && !favoured_layout ? 0 : OBJECT_CODES + 1;
    for (size_t i = 0; i < operand->length; i++)
        operand->codes[i] = (char)(least + choose(CODES - least));
    trim(operand);
    operand->value = value_of(operand->codes, operand->length);
    if (favoured_layout && choose(4))
        operand->value = setl_tuple_lay_out(operand->value, favoured_layout);
}

static void assign(Model *model, const Model *operand)
{
    setl_release(model->value);
    *model = *operand;
}

static void append(Model *model, const Model *operand)
{
    model->value = setl_add(model->value, operand->value);
    splice(model, model->length, 0, operand->codes, operand->length);
}

static void prepend(Model *model, const Model *operand)
{
    model->value = setl_add(operand->value, model->value);
    splice(model, 0, 0, operand->codes, operand->length);
}

static size_t clipped_length(const Model *model, size_t start, size_t end)
{
    if (end > model->length)
        end = model->length;
    return end > start ? end - start : 0;
}

static void store_slice(Model *model, const Model *operand)
{
    size_t start = choose_offset(model->length);
    size_t end = start + choose(choose(8) ? 3 : 200);
    model->value =
        setl_store_slice(model->value, index_value(start + 1), index_value(end), operand->value);
    splice(model, start, clipped_length(model, start, end), operand->codes, operand->length);
}

static void slice(Model *model)
{
    size_t start = choose(4) ? choose(3) : choose_offset(model->length);
    size_t end = choose(2) ? model->length : choose_offset(model->length);
    model->value = setl_slice(model->value, index_value(start + 1), index_value(end));
    model->length = clipped_length(model, start, end);
    memmove(model->codes, model->codes + start, model->length);
    trim(model);
}

static void store(Model *model)
{
    size_t offset = choose_offset(model->length);
    char code = choose_code();
    model->value = setl_layout_has_records(favoured_layout) && choose(2)
                       ? setl_records_put(model->value, offset, element_for(code), favoured_layout)
                       : setl_store(model->value, index_value(offset + 1), element_for(code));
    splice(model, offset, offset < model->length, &code, 1);
}

static void drop_ends(Model *model)
{
    bool is_first = choose(2);
    for (size_t left = choose(choose(8) ? 3 : 100); left && model->length; left--) {
        size_t offset = is_first ? 0 : model->length - 1;
        Value expected = element_for(model->codes[offset]);
        Value taken = is_first ? setl_fromb(model->value) : setl_frome(model->value);
        CHECK(is_element(taken, expected));
        setl_release(taken);
        setl_release(expected);
        model->value = is_first ? setl_drop_first(model->value) : setl_drop_last(model->value);
        splice(model, offset, 1, "", 0);
    }
}

static void push(Model *model)
{
    for (size_t left = choose(20); left; left--) {
        char code = choose_code();
        model->value = (is_tuple ? setl_with : setl_accumulate)(model->value, element_for(code));
        splice(model, model->length, 0, &code, 1);
    }
}

static void reverse(Model *model)
{
    Model old = *model;
    model->value = setl_reverse(model->value);
    for (size_t i = 0; i < old.length; i++)
        model->codes[i] = old.codes[old.length - 1 - i];
    trim(model);
}

static void repeat(Model *model)
{
    size_t times = choose(8) ? 2 : choose(4);
    model->value = setl_multiply(model->value, index_value(times));
    for (size_t i = 1; i < times; i++)
        memcpy(model->codes + i * model->length, model->codes, model->length);
    model->length *= times;
}

static void unshare(Model *model)
{
    bool keeps_records = setl_layout_has_records(favoured_layout) && choose(8);
    model->value = (keeps_records ? setl_tuple_unshare : setl_unshare)(model->value);
    if (is_tuple)
        CHECK(setl_object(model->value)->holders == 1 &&
              setl_object(model->value)->flags <= TUPLE_LAYOUT_MASK);
}

static void verify(const Model *model)
{
    CHECK(setl_size(model->value) == index_value(model->length));
    for (size_t i = 0; i < model->length; i += 1 + i / 8) {
        Value found = setl_apply(model->value, index_value(i + 1));
        Value expected = element_for(model->codes[i]);
        CHECK(is_element(found, expected));
        setl_release(found);
        setl_release(expected);
    }
    Value fresh = value_of(model->codes, model->length);
    CHECK(setl_same(fresh, model->value) && setl_equal(model->value, fresh) == SETL_TRUE);
    CHECK(setl_order(model->value, fresh) == 0 && setl_hash(fresh) == setl_hash(model->value));
    setl_release(fresh);
}

static void step(void)
{
    static void (*const unary[])(Model *) = {slice, slice,   store,  drop_ends, drop_ends,
                                             push,  reverse, repeat, unshare};
    static void (*const binary[])(Model *, const Model *) = {assign, append, prepend, store_slice};
    Model *model = &variables[choose(VARIABLES)];
    if (choose(2)) {
        unary[choose(sizeof unary / sizeof *unary)](model);
    } else {
        Model operand;
        choose_operand(&operand);
        binary[choose(sizeof binary / sizeof *binary)](model, &operand);
    }
    while (model->length > LENGTH_MAX)
        slice(model);
    raw_steps += is_tuple && setl_is_object(model->value) &&
                 setl_layout_of((const Tuple *)setl_object(model->value)) == favoured_layout;
    verify(model);
    verify(&variables[choose(VARIABLES)]);
}

static void run_steps(size_t count)
{
    for (size_t i = 0; i < VARIABLES; i++)
        variables[i] = (Model){.value = value_of("", 0)};
    for (size_t i = 0; i < count; i++)
        step();
    for (size_t i = 0; i < VARIABLES; i++)
        setl_release(variables[i].value);
}

static Value record_for(Layout layout, size_t n)
{
    Fields fields = setl_fields_of(layout);
    Value items[RECORD_WIDTH_MAX];
    size_t width = setl_record_width(layout);
    for (size_t i = 0; i < width; i++)
        items[i] = fields == FIELDS_REAL               ? setl_real((double)(n + i) * 1e-39)
                   : fields == FIELDS_COUNTED && i % 2 ? setl_pair(SETL_TRUE, index_value(n))
                   : (n + i) % 5                       ? index_value(n + i)
                                                       : SETL_OM;
    return setl_tuple_of(width, items);
}

/* Most elements suit one layout, so that tuples take it and are then widened by the others. */
static void run_on_layout(Layout layout, size_t count)
{
    Value strangers[] = {SETL_TRUE, setl_real(0.5), setl_small(INT8_MAX + 1),
                         setl_small((int64_t)INT32_MIN - 1)};
    for (size_t i = 1; i < CODES; i++)
        elements[i] = setl_layout_has_records(layout) ? record_for(layout, i)
                      : layout == LAYOUT_BOOLEANS     ? setl_boolean(i % 2)
                      : layout == LAYOUT_REALS        ? setl_real((double)i)
                                                      : index_value(i);
    for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++)
        elements[1 + i] = strangers[i];
    favoured_layout = layout;
    raw_steps = 0;
    run_steps(count);
    CHECK(raw_steps > count / 10);
}

static void check_sequences(void *count)
{
    elements[0] = SETL_OM;
    for (size_t i = 1; i < CODES; i++)
        elements[i] = i <= OBJECT_CODES ? setl_pair(SETL_TRUE, index_value(i)) : index_value(i);
    run_steps(*(size_t *)count);
    is_tuple = true;
    run_steps(*(size_t *)count);
    for (size_t i = 1; i <= OBJECT_CODES; i++) {
        CHECK(setl_object(elements[i])->holders == 1);
        setl_release(elements[i]);
    }
    for (Layout layout = LAYOUT_WORDS + 1; layout < LAYOUT_COUNT; layout++)
        run_on_layout(layout, *(size_t *)count / 2);
}

static void check_flat_records(void *count)
{
    elements[0] = SETL_OM;
    is_tuple = true;
    for (Fields fields = FIELDS_REAL; fields <= FIELDS_COUNTED; fields++)
        for (size_t width = 2; width <= RECORD_WIDTH_MAX; width += 3)
            run_on_layout(setl_layout_of_records(fields, width), *(size_t *)count);
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, getenv("FLAT_RECORDS") ? check_flat_records : check_sequences);
}
