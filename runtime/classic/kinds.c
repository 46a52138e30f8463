/* Kind codes: `type`, `iskind` and `as`. */
#include "runtime/classic/classic.h"
#include "runtime/classic/kind_codes.h"

static int64_t next_user_code = CODE_FIRST_USER;

Value setl_classic_type(Value v)
{
    static const KindCode codes[] = {
        [KIND_ATOM] = CODE_BLANK,     [KIND_BOOLEAN] = CODE_BOOLEAN, [KIND_INTEGER] = CODE_INTEGER,
        [KIND_REAL] = CODE_REAL,      [KIND_ROUTINE] = CODE_ROUTINE, [KIND_SET] = CODE_SET,
        [KIND_STRING] = CODE_CSTRING, [KIND_TUPLE] = CODE_TUPLE,     [KIND_BITS] = CODE_BSTRING,
    };
    Kind kind = setl_kind(v);
    if (kind == KIND_OM)
        return SETL_OM;
    return setl_small(kind == KIND_USER ? ((const Wrapper *)setl_object(v))->code : codes[kind]);
}

static bool is_between(Value v, int64_t least, int64_t most)
{
    return setl_is_small(v) && setl_small_value(v) >= least && setl_small_value(v) <= most;
}

static bool is_standard_code(Value v)
{
    return is_between(v, CODE_SETLKIND, CODE_ROUTINE);
}

static bool is_user_code(Value v)
{
    return is_between(v, CODE_FIRST_USER, next_user_code - 1);
}

Value setl_classic_iskind(Value code)
{
    return is_standard_code(code) || is_user_code(code) ? code : setl_small(next_user_code++);
}

Value setl_classic_as(Value v, Value code)
{
    bool has_user_kind = setl_kind(v) == KIND_USER;
    if (!is_user_code(code) && !is_standard_code(code))
        setl_fault_operand(1, code, "`as` needs a kind; `k = iskind k;` makes one");
    if (is_standard_code(code) && code != setl_small(CODE_SETLKIND) &&
        code != setl_classic_type(has_user_kind ? setl_wrapped(v) : v))
        setl_fault_operand(0, v,
                           "`as` does not convert: it gives a user's kind, or with `setlkind` "
                           "takes one away");
    Value plain = has_user_kind ? setl_unwrap(v) : v;
    return is_user_code(code) ? setl_wrap(KIND_USER, setl_small_value(code), plain) : plain;
}

Value setl_classic_str(Value v)
{
    if (setl_kind(v) == KIND_USER)
        setl_fault_operand(0, v, "`str` needs a plain value; write `x as setlkind`");
    return setl_str(v);
}
