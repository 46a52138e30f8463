/* What a nest of loops keeps in its frame about a tuple of rows that it only reads, so that
 * `m(k)(j)` need not look at each row's kind, layout and length. It is part of the ABI. */
#ifndef SETL_VALUE_MATRIX_H
#define SETL_VALUE_MATRIX_H

#include "runtime/value/value.h"

/* All zero when the nest starts. */
typedef struct {
    uint64_t width; /* if not 0, every row is an Object of one layout with at least so many items */
    uint64_t credit; /* the rounds run so far; or UINT64_MAX once the rows have been looked at */
} MatrixSurvey;

/* For a loop that is about to run, in about so many rounds. It looks at the rows once the nest has
 * run as many rounds as there are rows. It takes any value. */
void setl_survey_matrix(MatrixSurvey *survey, Value matrix, uint64_t layout, uint64_t rounds);

#endif
