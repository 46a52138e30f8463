/* Strings recoded: letter case, hexadecimal, and the spelling of a literal. */
#include "runtime/library/arguments.h"
#include "runtime/library/ascii.h"
#include "runtime/library/draft.h"

/* The escapes for the consecutive characters from '\a' to '\r'. */
static const char escape_letters[] = "abtnvfr";

/* Flips the case of the 26 letters from `first`, in each byte. */
static inline uint64_t with_case_changed(uint64_t text, unsigned first)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX, tops = ones << 7;
    uint64_t low = text & ~tops;
    uint64_t is_letter = (low + (128 - first) * ones) & ~(low + (128 - first - 26) * ones);
    return text ^ (is_letter & ~text & tops) >> 2;
}

/* The last word may overlap the one before. */
static Value change_case(const char *who, Value string, unsigned first)
{
    StringView text;
    setl_need_string(who, 0, string, &text);
    if (!setl_is_object(string))
        return setl_short_string(with_case_changed(string, first), text.length);
    Value changed = setl_string(text.bytes, text.length);
    char *out = ((StringHead *)setl_object(changed))->bytes;
    uint64_t word;
    for (size_t at = 0; at < text.length; at += sizeof word) {
        size_t start = at + sizeof word < text.length ? at : text.length - sizeof word;
        memcpy(&word, text.bytes + start, sizeof word);
        memcpy(out + start, &(uint64_t){with_case_changed(word, first)}, sizeof word);
    }
    return changed;
}

Value setl_to_upper(Value string)
{
    return change_case("to_upper", string, 'a');
}

Value setl_to_lower(Value string)
{
    return change_case("to_lower", string, 'A');
}

Value setl_hex(Value string)
{
    static const char digits[] = "0123456789ABCDEF";
    StringView text;
    setl_need_string("hex", 0, string, &text);
    Draft draft;
    setl_draft_start(&draft);
    char *out = setl_draft_extend(&draft, 2 * text.length);
    for (size_t i = 0; i < text.length; i++) {
        *out++ = digits[(unsigned char)text.bytes[i] >> 4];
        *out++ = digits[text.bytes[i] & 15];
    }
    return setl_draft_finish(&draft);
}

Value setl_unhex(Value string)
{
    StringView text;
    setl_need_string("unhex", 0, string, &text);
    if (text.length % 2)
        return SETL_OM;
    Draft draft;
    setl_draft_start(&draft);
    for (size_t i = 0; i < text.length; i += 2) {
        int high = ascii_digit_value(text.bytes[i]), low = ascii_digit_value(text.bytes[i + 1]);
        if (high >= 16 || low >= 16) {
            setl_draft_discard(&draft);
            return SETL_OM;
        }
        setl_draft_add_byte(&draft, (char)(high << 4 | low));
    }
    return setl_draft_finish(&draft);
}

static void add_escaped(Draft *draft, unsigned char c)
{
    if (ascii_is_printable(c)) {
        if (c == '\'' || c == '\\')
            setl_draft_add_byte(draft, c);
        setl_draft_add_byte(draft, c);
    } else if (c >= '\a' && c <= '\r') {
        setl_draft_add(draft, (char[]){'\\', escape_letters[c - '\a']}, 2);
    } else {
        setl_draft_add(draft, (char[]){'\\', '0' + (c >> 6), '0' + (c >> 3 & 7), '0' + (c & 7)}, 4);
    }
}

Value setl_pretty(Value v)
{
    Value string = setl_holds_string(v) ? setl_retain(v) : setl_str(v);
    StringView text;
    setl_string_view(string, &text);
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_add_byte(&draft, '\'');
    for (size_t i = 0; i < text.length; i++)
        add_escaped(&draft, text.bytes[i]);
    setl_draft_add_byte(&draft, '\'');
    setl_release(string);
    return setl_draft_finish(&draft);
}

/* The value of up to `most` digits, or -1 if there is none. */
static int take_digits(const char **next, const char *end, int radix, int most)
{
    int code = 0, count = 0;
    for (; count < most && *next < end && ascii_digit_value(**next) < radix; count++)
        code = code * radix + ascii_digit_value(*(*next)++);
    return count ? code : -1;
}

/* The character that the text after a backslash stands for, or -1. */
static int take_escape(const char **next, const char *end)
{
    if (*next == end)
        return -1;
    if (**next >= '0' && **next <= '3')
        return take_digits(next, end, 8, 3);
    char c = *(*next)++;
    if (c == 'x')
        return take_digits(next, end, 16, 2);
    if (!ascii_is_printable(c))
        return -1;
    const char *letter = strchr(escape_letters, c);
    if (letter)
        return '\a' + (int)(letter - escape_letters);
    return ascii_digit_value(c) < RADIX_MAX ? -1 : c;
}

Value setl_unpretty(Value string)
{
    StringView text;
    setl_need_string("unpretty", 0, string, &text);
    char quote = text.length >= 2 ? text.bytes[0] : 0;
    if ((quote != '\'' && quote != '"') || text.bytes[text.length - 1] != quote)
        setl_fault_operand(0, string, "unpretty needs text between matching quotes");
    Draft draft;
    setl_draft_start(&draft);
    for (const char *next = text.bytes + 1, *end = text.bytes + text.length - 1; next < end;) {
        int c = (unsigned char)*next++;
        if (c < ' ' || c == 0x7f)
            setl_fault_operand(0, string, "unpretty needs control characters to be escaped");
        if (c == quote && (next == end || *next != quote))
            setl_fault_operand(0, string, "unpretty needs an inner quote to be doubled or escaped");
        next += c == quote;
        if (c == '\\')
            c = take_escape(&next, end);
        if (c < 0)
            setl_fault_operand(0, string, "unpretty needs a valid escape after each backslash");
        setl_draft_add_byte(&draft, (char)c);
    }
    return setl_draft_finish(&draft);
}
