#include "runtime/parallel/mpi/post.h"

#include <stdlib.h>
#include <unistd.h>

#include "runtime/parallel/mpi/library.h"

enum { TAG_HEADER, TAG_PIECE };

enum { FINISHING_MICROSECONDS = 200 };

typedef struct Sending {
    MpiRequest request;
    Message *message;
    struct Sending *next;
} Sending;

static size_t piece_bytes;
static Sending *sendings;

void setl_post_start(size_t bytes)
{
    piece_bytes = bytes;
}

static void *needed(void *memory)
{
    if (!memory)
        setl_mpi_fail("out of memory, for a message between ranks");
    return memory;
}

static int piece_at(const Message *message, size_t offset)
{
    size_t left = message->header.length - offset;
    return (int)(left < piece_bytes ? left : piece_bytes);
}

static void send_part(Message *message, const void *bytes, int length, int rank, int tag)
{
    Sending *sending = needed(malloc(sizeof *sending));
    *sending = (Sending){setl_mpi_send(bytes, length, rank, tag), message, sendings};
    message->holders++;
    sendings = sending;
}

void setl_post_send(Message *message, int rank)
{
    send_part(needed(message), &message->header, sizeof(Header), rank, TAG_HEADER);
    for (size_t at = 0; at < message->header.length; at += piece_bytes)
        send_part(message, (char *)message->body + at, piece_at(message, at), rank, TAG_PIECE);
}

static void drop_finished_sends(void)
{
    for (Sending **link = &sendings, *sending; (sending = *link);) {
        if (!setl_mpi_is_done(&sending->request)) {
            link = &sending->next;
            continue;
        }
        *link = sending->next;
        setl_message_release(sending->message);
        free(sending);
    }
}

/* The pieces were all posted with the header, so waiting for them cannot deadlock. */
Message *setl_post_receive(void)
{
    int rank = setl_mpi_sender(TAG_HEADER);
    if (rank < 0) {
        drop_finished_sends();
        return NULL;
    }
    Header header;
    setl_mpi_receive(&header, sizeof header, rank, TAG_HEADER);
    Message *message = needed(setl_message_new(header));
    for (size_t at = 0; at < header.length; at += piece_bytes)
        setl_mpi_receive((char *)message->body + at, piece_at(message, at), rank, TAG_PIECE);
    return message;
}

bool setl_post_is_hauling(void)
{
    for (const Sending *sending = sendings; sending; sending = sending->next)
        if (sending->message->header.length)
            return true;
    return false;
}

static void discard_arrivals(void)
{
    for (Message *message; (message = setl_post_receive());)
        setl_message_release(message);
    usleep(FINISHING_MICROSECONDS);
}

void setl_post_finish(void)
{
    while (sendings)
        discard_arrivals();
    for (MpiRequest barrier = setl_mpi_barrier(); !setl_mpi_is_done(&barrier);)
        discard_arrivals();
}
