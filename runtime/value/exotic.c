/* Bit strings and values of a user's kind. */
#include "runtime/value/exotic.h"

#include "runtime/core/memory.h"

Value setl_wrap(Kind kind, int64_t code, Value inner)
{
    Wrapper *wrapper = setl_object_new(kind, sizeof(Wrapper));
    wrapper->code = code;
    wrapper->inner = inner;
    return setl_from_object(wrapper);
}
