/* Values to JSON text, spaced as Python does it. */
#include <math.h>
#include <stdio.h>

#include "runtime/operators/atoms.h"
#include "runtime/packages/exact_text.h"
#include "runtime/packages/json/parse.h"
#include "runtime/packages/options.h"
#include "runtime/packages/target.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/set.h"
#include "runtime/value/hooks.h"

enum { INDENT_MAX = 100, ONE_LINE = -1 };

typedef struct {
    const char *who;
    int64_t indent;
    size_t depth;
    Draft text;
} Writer;

static void add_text(Writer *w, const char *text)
{
    setl_draft_add(&w->text, text, strlen(text));
}

static void add_escape(Writer *w, uint8_t byte)
{
    static const char meanings[] = "\"\\\b\f\n\r\t", letters[] = "\"\\bfnrt";
    const char *meaning = memchr(meanings, byte, sizeof meanings - 1);
    char escape[sizeof "\\u0000"];
    if (meaning)
        snprintf(escape, sizeof escape, "\\%c", letters[meaning - meanings]);
    else
        snprintf(escape, sizeof escape, "\\u%04x", byte < 0x80 ? byte : ESCAPED_BYTES + byte);
    add_text(w, escape);
}

static void add_string(Writer *w, Value string)
{
    StringView view;
    setl_string_view(string, &view);
    const char *run = view.bytes, *end = run + view.length;
    setl_draft_add_byte(&w->text, '"');
    for (const char *at = run; at < end;) {
        uint8_t byte = (uint8_t)*at;
        size_t length =
            byte < 0x80 ? byte >= ' ' && byte != '"' && byte != '\\' : setl_utf8_length(at, end);
        if (!length) {
            setl_draft_add(&w->text, run, (size_t)(at - run));
            add_escape(w, byte);
            run = ++at;
        }
        at += length;
    }
    setl_draft_add(&w->text, run, (size_t)(end - run));
    setl_draft_add_byte(&w->text, '"');
}

static void add_real(Writer *w, double number)
{
    if (isfinite(number))
        setl_draft_add_real(&w->text, number);
    else
        add_text(w, isnan(number) ? "NaN" : number < 0 ? "-Infinity" : "Infinity");
}

static void break_line(Writer *w)
{
    size_t blanks = (size_t)w->indent * w->depth;
    setl_draft_add_byte(&w->text, '\n');
    memset(setl_draft_extend(&w->text, blanks), ' ', blanks);
}

/* Keys of one kind are together in the canonical order. */
static bool is_object(Value set)
{
    size_t count = setl_set_count(set);
    return !count ||
           (setl_test_smap(set) == SETL_TRUE && setl_holds_string(setl_map_entry(set, 0).key) &&
            setl_holds_string(setl_map_entry(set, count - 1).key));
}

static void add_value(Writer *w, Value v);

static void add_container(Writer *w, Value v)
{
    bool is_set = setl_kind(v) == KIND_SET, has_keys = is_set && is_object(v);
    size_t count = is_set ? setl_set_count(v) : setl_tuple_length(v);
    if (++w->depth > JSON_DEPTH_MAX)
        setl_fault("%s cannot write a value that nests more than %d deep", w->who, JSON_DEPTH_MAX);
    setl_draft_add_byte(&w->text, has_keys ? '{' : '[');
    for (size_t i = 0; i < count; i++) {
        if (i)
            add_text(w, w->indent == ONE_LINE ? ", " : ",");
        if (w->indent != ONE_LINE)
            break_line(w);
        if (has_keys) {
            MapEntry entry = setl_map_entry(v, i);
            add_string(w, entry.key);
            add_text(w, ": ");
            add_value(w, entry.value);
        } else {
            add_value(w, is_set ? setl_set_member(v, i) : setl_tuple_item(v, i));
        }
    }
    w->depth--;
    if (count && w->indent != ONE_LINE)
        break_line(w);
    setl_draft_add_byte(&w->text, has_keys ? '}' : ']');
}

static void add_value(Writer *w, Value v)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_STRING)
        add_string(w, v);
    else if (kind == KIND_INTEGER)
        setl_draft_add_value(&w->text, v);
    else if (kind == KIND_REAL)
        add_real(w, setl_real_value(v));
    else if (kind == KIND_SET || kind == KIND_TUPLE)
        add_container(w, v);
    else if (kind == KIND_BOOLEAN)
        add_text(w, v == SETL_TRUE ? "true" : "false");
    else if (v == SETL_JSON_NULL || v == SETL_OM)
        add_text(w, "null");
    else
        setl_fault("%s cannot write %s: JSON has nothing like %s", w->who, setl_brief(v),
                   setl_kind_phrase(v));
}

static void write_whole(Writer *w, const char *who, int place, Value v, Value rest)
{
    PackageOptions options = setl_options(who, place + 1, rest, "indent");
    w->who = who;
    w->indent = setl_option_count(&options, "indent", INDENT_MAX, ONE_LINE);
    w->depth = 0;
    setl_draft_start(&w->text);
    add_value(w, v);
}

Value setl_to_json(Value v, Value rest)
{
    Writer w;
    write_whole(&w, "to_json", 0, v, rest);
    return setl_draft_finish(&w.text);
}

Value setl_write_json(Value target, Value v, Value rest)
{
    Writer w;
    write_whole(&w, "write_json", 1, v, rest);
    setl_draft_add_byte(&w.text, '\n');
    setl_write_target(w.who, target, &w.text, false);
    return SETL_OM;
}
