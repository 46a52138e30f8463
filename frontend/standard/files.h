/* Reads a source together with the files of the packages that it uses, and parses them. */
#ifndef SETL_STANDARD_FILES_H
#define SETL_STANDARD_FILES_H

#include "frontend/standard/parser/parser.h"

/* The parts of the source at `index`, after those of the packages that it takes from other files.
 */
PartList parse_with_packages(Parser *parser, uint32_t index, const FrontendOptions *options);

/* Parses just these tokens. The packages that they use are read only for their operators, and
 * nothing is said of one that is missing or faulty. */
void parse_alone(Parser *parser, TokenList tokens, const FrontendOptions *options);

/* The parts of a classic file and its packages. Its own one is a program or a package. */
PartList parse_for_guest(Parser *parser, Guest *guest, bool is_package,
                         const FrontendOptions *options);

#endif
