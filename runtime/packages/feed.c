/* Text that is not UTF-8 is converted as it comes. What cannot be becomes the byte 0xff, so that
 * the reader who meets it can name the line. */
#include "runtime/packages/feed.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#include "runtime/core/memory.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/packages/utf8.h"

enum { PIECE_BYTES = 1 << 16, MARK_BYTES = 4, WORDED_BYTES = 1024 };

#define NOT_A_CHARACTER '\xff'

static const char *worded(const char *format, va_list arguments)
{
    char *text = setl_bytes_new(WORDED_BYTES);
    vsnprintf(text, WORDED_BYTES, format, arguments);
    return text;
}

const char *setl_worded(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = worded(format, arguments);
    va_end(arguments);
    return text;
}

void setl_feed_fault(Feed *feed, size_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *cause = worded(format, arguments);
    va_end(arguments);
    setl_feed_close(feed);
    if (line)
        setl_fault("%s, line %zu: %s", feed->title, line, cause);
    setl_fault("%s: %s", feed->title, cause);
}

const char *setl_feed_bad_byte(const Feed *feed)
{
    if (feed->decoding != AS_UTF8)
        return setl_worded("the text is not valid %s", feed->encoding);
    return "the text is not UTF-8; the option 'encoding' can name what it is, such as "
           "'windows-1252'";
}

/* Buffers */

static void free_buffer(FeedBuffer *buffer)
{
    if (buffer->block)
        setl_bytes_free(buffer->block, buffer->capacity + FEED_PADDING);
    *buffer = (FeedBuffer){0};
}

/* Gives the room after the unused bytes, which is at least `extra`. */
static size_t make_room(FeedBuffer *buffer, size_t extra)
{
    size_t length = feed_length(buffer);
    if (buffer->end && (size_t)(buffer->block + buffer->capacity - buffer->end) >= extra)
        return (size_t)(buffer->block + buffer->capacity - buffer->end);
    bool must_grow = !buffer->block || length + extra > buffer->capacity;
    size_t capacity =
        must_grow ? length + (extra > length ? extra : length) + PIECE_BYTES : buffer->capacity;
    char *block = must_grow ? setl_bytes_new(capacity + FEED_PADDING) : buffer->block;
    assert(block);
    if (buffer->next)
        memmove(block, buffer->next, length);
    if (must_grow)
        free_buffer(buffer);
    *buffer = (FeedBuffer){block, capacity, block, block + length};
    return capacity - length;
}

static void add_bytes(FeedBuffer *buffer, const char *bytes, size_t length)
{
    make_room(buffer, length + 1);
    memcpy(buffer->end, bytes, length);
    buffer->end += length;
}

/* Bytes */

SETL_FAULTS static void fail_to_read(Feed *feed, int error)
{
    setl_feed_fault(feed, 0, "%s cannot read it: %s", feed->who, strerror(error));
}

static void open_path(Feed *feed)
{
    feed->fd = (int)INTERRUPTIBLY(open(feed->title, O_RDONLY | O_CLOEXEC | O_NOCTTY));
    if (feed->fd < 0 || fstat(feed->fd, &feed->file))
        fail_to_read(feed, errno);
}

void setl_feed_park(Feed *feed)
{
    if (feed->fd >= 0 && S_ISREG(feed->file.st_mode)) {
        close(feed->fd);
        feed->fd = -1;
    }
}

static void read_file(Feed *feed, FeedBuffer *buffer)
{
    size_t room = make_room(buffer, PIECE_BYTES);
    bool was_parked = feed->fd < 0;
    if (was_parked) {
        struct stat before = feed->file;
        open_path(feed);
        if (before.st_ino != feed->file.st_ino || before.st_dev != feed->file.st_dev)
            setl_feed_fault(feed, 0, "it was replaced while %s was reading it", feed->who);
    }
    ssize_t count =
        INTERRUPTIBLY(S_ISREG(feed->file.st_mode) ? pread(feed->fd, buffer->end, room, feed->offset)
                                                  : read(feed->fd, buffer->end, room));
    if (count < 0)
        fail_to_read(feed, errno);
    if (was_parked)
        setl_feed_park(feed);
    buffer->end += count;
    feed->offset += count;
    feed->is_final = count == 0;
}

static void read_stream(Feed *feed, FeedBuffer *buffer)
{
    Stream *stream = setl_stream_find(feed->who, feed->stream, CAN_READ);
    if (!stream || !setl_stream_can(stream, CAN_READ))
        setl_feed_fault(feed, 0, "it was closed while %s was reading it", feed->who);
    setl_input_announce(stream);
    feed->is_final = !window_length(&stream->unread) && !setl_stream_fill(stream);
    if (feed->is_final && stream->pending_error)
        fail_to_read(feed, stream->pending_error);
    make_room(buffer, 1);
    if (!feed->is_final)
        add_bytes(buffer, stream->unread.next, window_length(&stream->unread));
    stream->unread.next = stream->unread.end;
    setl_input_end(stream, !feed->is_final);
}

static void read_some(Feed *feed, FeedBuffer *buffer)
{
    (feed->stream ? read_stream : read_file)(feed, buffer);
}

/* Decoding. UTF-16 is done here, since a static executable may have no iconv modules. */

static uint32_t unit_at(const Feed *feed, const char *at)
{
    bool is_big = feed->decoding == AS_UTF16BE;
    return (uint32_t)(uint8_t)at[!is_big] << 8 | (uint8_t)at[is_big];
}

static void decode_utf16(Feed *feed, Draft *out)
{
    FeedBuffer *in = &feed->undecoded;
    for (; feed_length(in) >= 2; in->next += 2) {
        uint32_t code = unit_at(feed, in->next);
        if (is_high_surrogate(code) && feed_length(in) < 4)
            break;
        if (is_high_surrogate(code) && is_low_surrogate(unit_at(feed, in->next + 2)))
            code = join_surrogates(code, unit_at(feed, in->next += 2));
        setl_utf8_add(out, code); /* a lone surrogate makes bytes that are not UTF-8 */
    }
}

static void decode_by_iconv(Feed *feed, Draft *out)
{
    FeedBuffer *in = &feed->undecoded;
    for (size_t left; (left = feed_length(in));) {
        char piece[sizeof out->local], *end = piece;
        size_t room = sizeof piece;
        int error = iconv(feed->converter, &in->next, &left, &end, &room) == SIZE_MAX ? errno : 0;
        setl_draft_add(out, piece, (size_t)(end - piece));
        if (error == EINVAL)
            break;
        if (error && error != E2BIG) {
            setl_draft_add_byte(out, NOT_A_CHARACTER);
            in->next++;
        }
    }
}

static void decode(Feed *feed)
{
    Draft out;
    setl_draft_start(&out);
    (feed->decoding == BY_ICONV ? decode_by_iconv : decode_utf16)(feed, &out);
    if (feed->is_final && feed_length(&feed->undecoded))
        setl_draft_add_byte(&out, NOT_A_CHARACTER);
    add_bytes(&feed->text, out.bytes, out.length);
    setl_draft_discard(&out);
}

static bool is_converted(const Feed *feed)
{
    return feed->decoding != AS_BYTES && feed->decoding != AS_UTF8;
}

static void pad(Feed *feed)
{
    memset(feed->text.end, '\n', FEED_PADDING);
}

void setl_feed_fill(Feed *feed)
{
    size_t length = feed_length(&feed->text);
    size_t wanted = length < PIECE_BYTES ? length + 1 : 2 * length;
    while (!feed->is_final && feed_length(&feed->text) < wanted) {
        read_some(feed, is_converted(feed) ? &feed->undecoded : &feed->text);
        if (is_converted(feed))
            decode(feed);
    }
    pad(feed);
}

void setl_feed_fill_all(Feed *feed)
{
    if (feed->file.st_size > feed->offset && !is_converted(feed))
        make_room(&feed->text, (size_t)(feed->file.st_size - feed->offset));
    pad(feed);
    while (!feed->is_final)
        setl_feed_fill(feed);
}

static bool starts_with(const FeedBuffer *buffer, const char *bytes, size_t length)
{
    return feed_length(buffer) >= length && memcmp(buffer->next, bytes, length) == 0;
}

/* By the byte order mark, or by the zeros beside the first characters. NULL if nothing shows it. */
static const char *evident_encoding(const FeedBuffer *start)
{
    static const struct {
        const char *mark;
        size_t length;
        const char *encoding;
    } marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
                 {"\0\0\xfe\xff", 4, "UTF-32BE"},
                 {"\xff\xfe", 2, "UTF-16LE"},
                 {"\xfe\xff", 2, "UTF-16BE"},
                 {UTF8_MARK, 3, "UTF-8"}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (starts_with(start, marks[i].mark, marks[i].length))
            return marks[i].encoding;
    const char *b = start->next;
    if (feed_length(start) < MARK_BYTES || !b[0] == !b[1] || !b[0] != !b[2] || !b[1] != !b[3])
        return NULL;
    return b[0] ? "UTF-16LE" : "UTF-16BE";
}

static Decoding decoding_named(const char *encoding)
{
    static const char *const names[] = {[AS_BYTES] = "bytes",
                                        [AS_UTF8] = "UTF-8",
                                        [AS_UTF16LE] = "UTF-16LE",
                                        [AS_UTF16BE] = "UTF-16BE"};
    Decoding decoding = AS_BYTES;
    while (decoding < BY_ICONV && strcasecmp(encoding, names[decoding]) != 0)
        decoding++;
    return decoding;
}

static void refuse_archives(Feed *feed)
{
    if (starts_with(&feed->text, "PK\3\4", 4) || starts_with(&feed->text, "\xd0\xcf\x11\xe0", 4))
        setl_feed_fault(feed, 0, "it is a workbook or a ZIP archive, not text");
    if (starts_with(&feed->text, "\x1f\x8b\x08", 3))
        setl_feed_fault(feed, 0, "it is compressed by gzip; read it from a pipe of `gzip -dc`");
}

static void start_text(Feed *feed, const char *stated)
{
    FeedBuffer *text = &feed->text;
    while (!feed->is_final && feed_length(text) < MARK_BYTES &&
           !(feed_length(text) > 1 && text->end[-1] == '\n'))
        read_some(feed, text);
    if (stated && decoding_named(stated) == AS_BYTES)
        return;
    refuse_archives(feed);
    const char *evident = evident_encoding(text);
    feed->encoding = evident ? evident : stated ? stated : "UTF-8";
    if (strcasecmp(feed->encoding, "latin-1") == 0)
        feed->encoding = "ISO-8859-1";
    Decoding decoding = decoding_named(feed->encoding);
    if (decoding == BY_ICONV &&
        (intptr_t)(feed->converter = iconv_open("UTF-8", feed->encoding)) == -1)
        setl_feed_fault(feed, 0, "this system knows no encoding '%s'", feed->encoding);
    feed->decoding = decoding;
    if (is_converted(feed)) {
        feed->undecoded = *text;
        *text = (FeedBuffer){0};
        decode(feed);
    }
    while (starts_with(text, UTF8_MARK, strlen(UTF8_MARK)))
        text->next += strlen(UTF8_MARK);
}

/* A name under which the program has been writing stands for the file, with all that is written. */
static void open_source(Feed *feed, Value source)
{
    if (!setl_holds_string(source) && !setl_is_small(source))
        setl_fault_operand(0, source, "%s needs a path or an open stream", feed->who);
    Stream *stream = setl_stream_find(feed->who, source, CAN_READ);
    if (setl_is_small(source) || (stream && setl_stream_can(stream, CAN_READ))) {
        stream = setl_stream_for(feed->who, source, CAN_READ);
        bool is_named = !stream->is_inherited && setl_holds_string(stream->name);
        feed->title = is_named ? setl_string_to_c(stream->name) : setl_stream_title(stream);
        feed->stream = setl_small(stream->fd);
        return;
    }
    feed->title = setl_need_c_string(feed->who, 0, source);
    setl_check_open_allowed(source, MODE_READ);
    if (stream)
        setl_stream_auto_flush(stream);
    open_path(feed);
}

void setl_feed_open(Feed *feed, const char *who, Value source, const PackageOptions *options)
{
    Value encoding = options ? setl_option(options, "encoding") : SETL_OM;
    if (encoding != SETL_OM && !setl_holds_string(encoding))
        setl_option_refuse(options, "encoding", "a name, such as 'windows-1252'");
    *feed = (Feed){.who = who, .fd = -1};
    open_source(feed, source);
    make_room(&feed->text, PIECE_BYTES);
    if (options)
        start_text(feed, encoding == SETL_OM ? NULL : setl_string_to_c(encoding));
    pad(feed);
}

void setl_feed_close(Feed *feed)
{
    if (feed->fd >= 0)
        close(feed->fd);
    if (feed->decoding == BY_ICONV)
        iconv_close(feed->converter);
    free_buffer(&feed->undecoded);
    free_buffer(&feed->text);
    feed->fd = -1;
    feed->decoding = AS_BYTES;
    feed->is_final = true;
}
