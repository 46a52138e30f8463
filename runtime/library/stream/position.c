/* Direct access: a file's position and size. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/library/stream/stream.h"
#include "runtime/value/integer.h"

static off_t move_to(const char *who, Value f, off_t offset, int whence)
{
    Stream *stream = setl_stream_for(who, f, CAN_SEEK);
    setl_stream_auto_flush(stream);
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

static Stream *move_to_index(const char *who, Value f, Value index, Ability purpose)
{
    move_to(who, f, setl_need_between(who, 1, index, 1, SMALL_MAX) - 1, SEEK_SET);
    return setl_stream_for(who, f, purpose);
}

Value setl_gets(Value f, Value index, Value count, Value *target)
{
    size_t most = setl_need_count("gets", 2, count);
    *target = setl_stream_take_bytes(move_to_index("gets", f, index, CAN_READ), most);
    return SETL_OM;
}

Value setl_puts(Value f, Value index, Value string)
{
    StringView text;
    setl_need_string("puts", 2, string, &text);
    return setl_putc(setl_small(move_to_index("puts", f, index, CAN_WRITE)->fd), string);
}

/* Where the system will put the pending output, or -1. */
static off_t system_position(const Stream *stream)
{
    if (setl_modes[stream->mode].medium != MEDIUM_FILE)
        return -1;
    struct stat file;
    bool appends = stream->pending && fcntl(stream->fd, F_GETFL) & O_APPEND &&
                   fstat(stream->fd, &file) == 0 && S_ISREG(file.st_mode);
    return appends ? file.st_size : lseek(stream->fd, 0, SEEK_CUR);
}

Value setl_filepos(Value f)
{
    const Stream *stream = setl_stream_require("filepos", f);
    off_t position = system_position(stream);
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
    off_t length = setl_need_between("ftrunc", 1, size, INT64_MIN, INT64_MAX);
    Stream *stream = setl_stream_find("ftrunc", f, 0);
    if (stream) {
        if (stream->is_inherited)
            setl_refuse_if_restricted("ftrunc", f);
        setl_stream_auto_flush(stream);
        setl_stream_drain(stream);
    } else if (setl_holds_string(f)) {
        setl_refuse_if_restricted("ftrunc", f);
        return setl_outcome(truncate(setl_need_c_string("ftrunc", 0, f), length));
    }
    return setl_outcome(ftruncate(setl_stream_descriptor("ftrunc", f), length));
}
