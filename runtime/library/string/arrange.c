/* Strings padded and joined. */
#include "runtime/library/arguments.h"
#include "runtime/library/draft.h"

/* `side` is 1 for the left and -1 for the right. */
static Value pad(const char *who, int side, Value string, Value width)
{
    StringView text;
    setl_need_string(who, 0, string, &text);
    size_t wanted = setl_need_count(who, 1, width);
    if (wanted <= text.length)
        return setl_retain(string);
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_add(&draft, text.bytes, text.length);
    setl_draft_pad(&draft, side * (int64_t)wanted);
    return setl_draft_finish(&draft);
}

Value setl_lpad(Value string, Value width)
{
    return pad("lpad", 1, string, width);
}

Value setl_rpad(Value string, Value width)
{
    return pad("rpad", -1, string, width);
}

Value setl_join(Value tuple, Value glue)
{
    TupleView parts;
    setl_need_tuple("join", 0, tuple, &parts);
    StringView between;
    setl_need_string("join", 1, glue, &between);
    Draft draft;
    setl_draft_start(&draft);
    for (size_t i = 0; i < parts.length; i++) {
        if (i)
            setl_draft_add(&draft, between.bytes, between.length);
        setl_draft_add_value(&draft, parts.items[i]);
    }
    return setl_draft_finish(&draft);
}
