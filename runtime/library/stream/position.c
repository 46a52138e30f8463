/* Direct access: a file's position and size. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/restricted.h"
#include "runtime/library/stream/stream.h"
#include "runtime/library/system/error.h"
#include "runtime/value/integer.h"

static off_t move_to(const char *who, Value f, off_t offset, int whence)
{
    Stream *stream = setl_stream_for(who, f, CAN_SEEK);
    setl_stream_flush(stream);
    setl_stream_drain(stream);
    off_t position = lseek(stream->fd, offset, whence);
    if (position < 0)
        setl_fault("%s cannot move in %s: %s", who, setl_stream_title(stream), strerror(errno));
    stream->first_line = position == 0;
    return position;
}

Value setl_seek(Value f, Value offset, Value whence)
{
    off_t distance = setl_need_between("seek", 1, offset, INT64_MIN, INT64_MAX);
    int origin = whence == SETL_ABSENT
                     ? SEEK_SET
                     : (int)setl_need_between("seek", 2, whence, SEEK_SET, SEEK_END);
    return setl_integer(move_to("seek", f, distance, origin));
}

Value setl_rewind(Value f)
{
    move_to("rewind", f, 0, SEEK_SET);
    return SETL_OM;
}

/* Gives the stream's descriptor. */
static Value move_to_index(const char *who, Value f, Value index, Ability purpose)
{
    move_to(who, f, setl_need_between(who, 1, index, 1, SMALL_MAX) - 1, SEEK_SET);
    return setl_small(setl_stream_for(who, f, purpose)->fd);
}

Value setl_gets(Value f, Value index, Value count, Value *target)
{
    setl_need_count("gets", 2, count);
    *target = setl_getn(move_to_index("gets", f, index, CAN_READ), count);
    return SETL_OM;
}

Value setl_puts(Value f, Value index, Value string)
{
    StringView text;
    setl_need_string("puts", 2, string, &text);
    return setl_putc(move_to_index("puts", f, index, CAN_WRITE), string);
}

Value setl_filepos(Value f)
{
    const Stream *stream = setl_stream_require("filepos", f);
    bool is_file = setl_modes[stream->mode].medium == MEDIUM_FILE;
    off_t position = is_file ? lseek(stream->fd, 0, SEEK_CUR) : -1;
    if (position < 0)
        position = stream->transferred;
    return setl_integer(position + (off_t)stream->pending - (off_t)window_length(&stream->unread));
}

Value setl_fsize(Value f)
{
    struct stat file;
    bool is_path = setl_holds_string(f) && !setl_stream_find("fsize", f, 0);
    int result = is_path ? stat(setl_need_c_string("fsize", 0, f), &file)
                         : fstat(setl_stream_descriptor("fsize", f), &file);
    return setl_succeeded(result) ? setl_integer(file.st_size) : SETL_OM;
}

Value setl_ftrunc(Value f, Value size)
{
    off_t length = (off_t)setl_need_count("ftrunc", 1, size);
    Stream *stream = setl_stream_find("ftrunc", f, 0);
    if (stream) {
        if (stream->is_inherited)
            setl_refuse_if_restricted("ftrunc", f);
        setl_stream_flush(stream);
        setl_stream_drain(stream);
    } else if (setl_holds_string(f)) {
        setl_refuse_if_restricted("ftrunc", f);
        return setl_outcome(truncate(setl_need_c_string("ftrunc", 0, f), length));
    }
    return setl_outcome(ftruncate(setl_stream_descriptor("ftrunc", f), length));
}
