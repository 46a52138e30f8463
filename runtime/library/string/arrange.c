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
    Value blanks = setl_string_append_copies(SETL_EMPTY_STRING, " ", 1, wanted - text.length);
    return side > 0 ? setl_string_join(blanks, setl_retain(string))
                    : setl_string_join(setl_retain(string), blanks);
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
    if (parts.length == 1 && setl_holds_string(parts.items[0]))
        return setl_retain(parts.items[0]);
    Draft draft;
    setl_draft_start(&draft);
    for (size_t i = 0; i < parts.length; i++) {
        if (i)
            setl_draft_add_string(&draft, glue);
        if (LIKELY(setl_holds_string(parts.items[i])))
            setl_draft_add_string(&draft, parts.items[i]);
        else
            setl_draft_add_value(&draft, parts.items[i]);
    }
    return setl_draft_finish(&draft);
}
