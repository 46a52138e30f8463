/* The function that setl-gdb.py calls in the program being debugged. Only the runtime knows all the
 * ways in which a value may be held. */
#include "runtime/debug/debug_text.h"

#include "runtime/operators/text.h"
#include "runtime/value/string.h"

const char *setl_debug_text(Value v)
{
    if (v == SETL_OM)
        return "om";
    Value text = setl_append_str(SETL_EMPTY_STRING, v);
    const char *bytes = setl_string_to_c(text);
    setl_release(text);
    return bytes;
}
