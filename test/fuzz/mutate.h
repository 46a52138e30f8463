/* Changing bytes at random seldom leaves a program that compiles, so the passes would see little.
 * Most mutations here move whole words, statements or bracketed groups about instead. */
#ifndef SETL_FUZZ_MUTATE_H
#define SETL_FUZZ_MUTATE_H

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

typedef enum { PIECE_WORD, PIECE_STATEMENT, PIECE_GROUP, PIECE_KINDS } PieceKind;

typedef struct {
    size_t begin, end;
} Piece;

static bool is_inside(PieceKind kind, uint8_t byte)
{
    return kind == PIECE_WORD ? isalnum(byte) || byte == '_' : byte != ';';
}

/* The first bracketed group at or after `at`; empty if there is none. */
static Piece group_from(const uint8_t *data, size_t size, size_t at)
{
    while (at < size && !memchr("([{", data[at], 3))
        at++;
    for (size_t end = at, depth = 0; end < size; end++) {
        depth += memchr("([{", data[end], 3) != NULL;
        if (memchr(")]}", data[end], 3) && !--depth)
            return (Piece){at, end + 1};
    }
    return (Piece){at, at};
}

static Piece random_piece(const uint8_t *data, size_t size, PieceKind kind, unsigned *seed)
{
    size_t at = (size_t)rand_r(seed) % size;
    if (kind == PIECE_GROUP)
        return group_from(data, size, at);
    while (at < size && !is_inside(kind, data[at]))
        at++;
    Piece piece = {at, at};
    while (piece.begin && is_inside(kind, data[piece.begin - 1]))
        piece.begin--;
    while (piece.end < size && is_inside(kind, data[piece.end]))
        piece.end++;
    return piece;
}

/* Puts a copy of one piece in the place of another. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    unsigned choice = (unsigned)rand_r(&seed) % (PIECE_KINDS + 1);
    if (choice == PIECE_KINDS || !size)
        return LLVMFuzzerMutate(data, size, room);
    Piece from = random_piece(data, size, choice, &seed),
          to = random_piece(data, size, choice, &seed);
    size_t length = from.end - from.begin, new_size = size - (to.end - to.begin) + length;
    if (!length || new_size > room)
        return LLVMFuzzerMutate(data, size, room);

    uint8_t *copy = malloc(length);
    memcpy(copy, data + from.begin, length);
    memmove(data + to.begin + length, data + to.end, size - to.end);
    memcpy(data + to.begin, copy, length);
    free(copy);
    return new_size;
}

#endif
