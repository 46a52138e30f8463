/* The standard dialect's share of core/hosting.h. */
#ifndef SETL_STANDARD_HOSTED_H
#define SETL_STANDARD_HOSTED_H

#include "frontend/standard/parser/parser.h"

/* Before the parts are resolved: notes what a file offers, or gives a snippet its inputs and
 * outputs. */
void host_parts(Parser *p, PartList parts, TokenList tokens);

#endif
