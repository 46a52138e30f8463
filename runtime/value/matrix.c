#include "runtime/value/matrix.h"

#include "runtime/value/layout.h"

/* What the start of a loop is taken to be worth. */
enum { LEAST_ROUNDS = 16 };

static const Tuple *array_in(Value v, Layout layout)
{
    const Tuple *array = (const Tuple *)setl_object(v);
    return setl_is_object_of(v, KIND_TUPLE) && setl_layout_of(array) == layout ? array : NULL;
}

static uint32_t least_length(const Tuple *rows, Layout layout)
{
    uint32_t least = rows->length ? UINT32_MAX : 0;
    for (size_t i = 0; i < rows->length && least; i++) {
        const Tuple *row = array_in(rows->items[i], layout);
        least = !row ? 0 : row->length < least ? row->length : least;
    }
    return least;
}

/* A loop with no rounds may count them as a negative number. */
void setl_survey_matrix(MatrixSurvey *survey, Value matrix, uint64_t layout, uint64_t rounds)
{
    const Tuple *rows = survey->credit == UINT64_MAX ? NULL : array_in(matrix, LAYOUT_WORDS);
    if (!rows)
        return;
    survey->credit += LEAST_ROUNDS + (rounds <= UINT32_MAX ? rounds : 0);
    if (survey->credit >= rows->length)
        *survey = (MatrixSurvey){least_length(rows, (Layout)layout), UINT64_MAX};
}
