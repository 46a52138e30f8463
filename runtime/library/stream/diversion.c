/* Standard output and error that a host takes for itself. */
#include "runtime/library/library.h"
#include "runtime/library/stream/stream.h"

const Diversion *setl_diversion;

bool setl_stream_is_diverted(const Stream *stream)
{
    return setl_diversion && stream->is_inherited;
}

void setl_stream_flush_immediate(Stream *stream)
{
    if (!setl_stream_is_diverted(stream) || setl_diversion->is_due())
        setl_stream_flush(stream);
}
