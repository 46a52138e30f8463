/* JSON from a string, a source, or each line of a source. */
#include "runtime/operators/atoms.h"
#include "runtime/packages/json/parse.h"
#include "runtime/packages/reader.h"
#include "runtime/packages/utf8.h"

enum { LINE_MEBIBYTES_MAX = 1024 };

Value setl_json_null(void)
{
    return SETL_JSON_NULL;
}

/* "line 3, column 7" */
static const char *place_of(const char *text, const char *at)
{
    size_t line = 1;
    for (const char *end; (end = setl_line_end(text)) < at; line++)
        text = after_line_end(end, at);
    return setl_worded("line %zu, column %zu", line, setl_utf8_count(text, at) + 1);
}

Value setl_from_json(Value string)
{
    StringView view;
    setl_need_string("from_json", 0, string, &view);
    Draft padded;
    setl_draft_start(&padded);
    char *text =
        memcpy(setl_draft_extend(&padded, view.length + FEED_PADDING), view.bytes, view.length);
    char *end = memset(text + view.length, '\n', FEED_PADDING);
    if (memcmp(text, UTF8_MARK, strlen(UTF8_MARK)) == 0)
        text += strlen(UTF8_MARK);
    JsonMistake mistake;
    Value v = setl_json_parse(text, end, false, &mistake);
    const char *place = v ? NULL : place_of(text, mistake.at);
    setl_draft_discard(&padded);
    if (!v)
        setl_fault("JSON text, %s: %s", place, mistake.cause ? mistake.cause : "it is not UTF-8");
    return v;
}

static Value parse_from(const Feed *feed, const char *text, const char *end, JsonMistake *mistake)
{
    Value v = setl_json_parse(text, end, feed->decoding != AS_BYTES, mistake);
    if (!v && !mistake->cause)
        mistake->cause = feed->encoding ? setl_feed_bad_byte(feed) : "this byte is out of place";
    return v;
}

Value setl_read_json(Value source, Value rest)
{
    PackageOptions options = setl_options("read_json", 1, rest, "encoding");
    Feed feed;
    setl_feed_open(&feed, options.who, source, &options);
    setl_feed_fill_all(&feed);
    JsonMistake mistake;
    Value v = parse_from(&feed, feed.text.next, feed.text.end, &mistake);
    const char *place = v ? NULL : place_of(feed.text.next, mistake.at);
    setl_feed_close(&feed);
    if (!v)
        setl_fault("%s, %s: %s", feed.title, place, mistake.cause);
    return v;
}

static Value read_line(Reader *reader)
{
    Feed *feed = &reader->feed;
    const char *end;
    while (
        !is_whole_line_end(end = setl_line_end(feed->text.next), feed->text.end, feed->is_final)) {
        if (feed_length(&feed->text) >> 20 >= LINE_MEBIBYTES_MAX)
            setl_feed_fault(feed, reader->line, "the line is longer than the limit of %d MiB",
                            LINE_MEBIBYTES_MAX);
        setl_feed_fill(feed);
    }
    const char *text = feed->text.next;
    if (text == feed->text.end)
        return SETL_OM;
    size_t line = reader->line++;
    feed->text.next = (char *)after_line_end(end, feed->text.end);
    const char *first = text;
    while (*first == ' ' || *first == '\t')
        first++;
    if (first == end)
        return 0;
    JsonMistake mistake;
    Value v = parse_from(feed, text, end, &mistake);
    if (!v)
        setl_reader_reject(reader, line, setl_utf8_count(text, mistake.at) + 1, text,
                           (size_t)(end - text), mistake.cause);
    return v;
}

Value setl_json_lines_open(Value source, Value rest)
{
    PackageOptions options = setl_options("read_json_lines", 1, rest, "bad_row, encoding");
    return setl_from_object(setl_reader_new(sizeof(Reader), source, &options, read_line));
}
