#include "codegen/builtins/pieces.h"

size_t read_plan(const Inst *join, PlannedPiece *pieces)
{
    uint64_t plan = (uint64_t)setl_small_value(ir_operand(join, join->uses.count - 1)->word);
    size_t count = 0;
    for (size_t next = 0; count < PIECES_MAX && (uint8_t)plan; count++, plan >>= 8) {
        size_t number = plan & PIECE_NUMBER;
        PlannedPiece *piece = &pieces[count];
        *piece = (PlannedPiece){.source = next, .is_reversed = plan & PIECE_IS_REVERSED};
        if (!(plan & PIECE_OF_SOURCE))
            next += piece->item_count = number;
        else if (number)
            piece->source = pieces[number - 1].source;
        else
            next++;
        piece->first = plan & PIECE_HAS_FIRST ? next++ : 0;
        piece->last = plan & PIECE_HAS_LAST ? next++ : 0;
    }
    return count;
}
