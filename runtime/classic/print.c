/* Values as the classic dialect prints them: as text that reads back equal. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/classic/classic.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/library/library.h"
#include "runtime/library/stream/stream.h"
#include "runtime/operators/text.h"
#include "runtime/value/routine.h"

static Value append(Value string, const char *text)
{
    return setl_string_append(string, text, strlen(text));
}

static Value append_real(Value string, double number)
{
    if (isnan(number))
        return append(string, "nan");
    /* The word `inf` would read back as a string. */
    if (isinf(number))
        return append(string, number > 0 ? "1e+999" : "-1e+999");

    /* A normal number that needs fewer than DBL_DIG digits loses the rest as trailing zeros. */
    char text[32];
    for (int digits = isnormal(number) ? DBL_DIG : 1; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    string = append(string, text);
    return strpbrk(text, ".e") ? string : append(string, ".0");
}

static bool needs_quotes(const char *bytes, size_t length)
{
    if (!length || setl_classify_word(bytes, length) != BARE_STRING)
        return true;
    for (size_t i = 0; i < length; i++) {
        unsigned char c = bytes[i];
        if (c <= ' ' || c == 0x7f || strchr(",{}<>'", c))
            return true;
    }
    return memmem(bytes, length, LEFT_ANGLE, WIDE_SIGN_BYTES) ||
           memmem(bytes, length, RIGHT_ANGLE, WIDE_SIGN_BYTES) ||
           memmem(bytes, length, BYTE_ORDER_MARK, WIDE_SIGN_BYTES);
}

static Value append_string(Value string, Value text, size_t limit)
{
    StringView view;
    setl_string_view(text, &view);
    const char *at = view.bytes, *end = at + (view.length < limit ? view.length : limit);
    if (limit == SIZE_MAX && !needs_quotes(at, end - at))
        return setl_string_append(string, at, end - at);

    string = append(string, "'");
    for (const char *quote; (quote = memchr(at, '\'', end - at)); at = quote + 1)
        string = append(setl_string_append(string, at, quote - at), "''");
    return append(setl_string_append(string, at, end - at), "'");
}

static Value append_bits(Value string, Value bits)
{
    StringView digits;
    setl_string_view(setl_wrapped(bits), &digits);
    return append(setl_string_append(string, digits.bytes, digits.length),
                  digits.length ? "b" : "nulb");
}

static Value append_simple(Value string, Value v, size_t limit)
{
    switch (setl_kind(v)) {
    case KIND_OM:
        return append(string, "om");
    case KIND_BOOLEAN:
        return append(string, v == SETL_TRUE ? "t" : "f");
    case KIND_REAL:
        return append_real(string, setl_real_value(v));
    case KIND_STRING:
        return append_string(string, v, limit);
    case KIND_BITS:
        return append_bits(string, v);
    case KIND_ROUTINE:
        return append(append(string, "#"), ((const SetlRoutine *)setl_object(v))->name);
    default:
        return setl_append_str(string, v);
    }
}

/* A set or tuple that is being printed. They are stacked, since values nest without limit. */
typedef struct Frame {
    struct Frame *outer;
    Value container;
    size_t printed;
} Frame;

/* Borrowed, or 0 if all are printed. */
static Value next_part(const Frame *frame)
{
    if (setl_kind(frame->container) == KIND_SET) {
        bool remains = frame->printed < setl_set_count(frame->container);
        return remains ? setl_set_member(frame->container, frame->printed) : 0;
    }
    bool remains = frame->printed < setl_tuple_length(frame->container);
    return remains ? setl_tuple_item(frame->container, frame->printed) : 0;
}

static Frame *pop(Frame *frame)
{
    Frame *outer = frame->outer;
    setl_block_free(frame, sizeof *frame);
    return outer;
}

static size_t length_of(Value string)
{
    StringView view;
    setl_string_view(string, &view);
    return view.length;
}

Value setl_append_classic(Value string, Value v, size_t limit)
{
    Frame *top = NULL;
    do {
        if (setl_kind(v) == KIND_USER)
            v = setl_wrapped(v);
        if (setl_kind(v) == KIND_SET || setl_kind(v) == KIND_TUPLE) {
            string = append(string, setl_kind(v) == KIND_SET ? "{" : "<");
            Frame *frame = setl_block_new(sizeof *frame);
            *frame = (Frame){top, v, 0};
            top = frame;
        } else {
            string = append_simple(string, v, limit);
        }
        for (; top && !(v = next_part(top)); top = pop(top))
            string = append(string, setl_kind(top->container) == KIND_SET ? "}" : ">");
        if (top && top->printed++)
            string = append(string, ", ");
    } while (top && length_of(string) <= limit);

    while (top)
        top = pop(top);
    return string;
}

static Value append_line(Value string, Value v)
{
    return append(setl_append_classic(string, v, SIZE_MAX), "\n");
}

Value setl_classic_print(Value v)
{
    Value line = append_line(SETL_EMPTY_STRING, v);
    StringView view;
    setl_string_view(line, &view);
    setl_stdout_write(view.bytes, view.length);
    setl_release(line);
    return SETL_OM;
}

void setl_refuse_in_check(const char *operation)
{
    if (setl_is_in_trial())
        setl_fault("a check may not %s a stream", operation);
}

Value setl_classic_print_on(Value f, Value v)
{
    setl_refuse_in_check("print on");
    Value line = append_line(SETL_EMPTY_STRING, v);
    StringView view;
    setl_string_view(line, &view);
    Stream *stream = setl_output_begin("print", f);
    setl_stream_write(stream, view.bytes, view.length);
    setl_output_end(stream);
    setl_release(line);
    return SETL_OM;
}

void setl_check_buffer(Value buffer, const char *operation)
{
    TupleView view = {0};
    if (setl_kind(buffer) == KIND_TUPLE)
        setl_tuple_view(buffer, &view);
    if (view.length != 2 || setl_kind(view.items[0]) != KIND_INTEGER ||
        setl_kind(view.items[1]) != KIND_STRING)
        setl_fault_operand(
            0, buffer, "%s needs an open stream before it, or <pointer, string> such as <1, ''>",
            operation);
}

Value setl_classic_print_to(Value buffer, Value v)
{
    setl_check_buffer(buffer, "print");
    Value line = append_line(SETL_EMPTY_STRING, v);
    Value pointer = setl_apply(buffer, setl_small(1)), text = setl_apply(buffer, setl_small(2));
    /* Letting go of the pair first leaves the text with one holder, so it grows in place. */
    setl_release(buffer);
    return setl_pair(pointer, setl_add(text, line));
}

Value setl_classic_start(void)
{
    setl_brief_style = setl_append_classic;
    return SETL_OM;
}
