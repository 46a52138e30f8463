/* `setl --for-host`, by which the Python module compiles. It is no option for users, and its output
 * may change with any release. */
#ifndef SETL_FOR_HOST_H
#define SETL_FOR_HOST_H

/* `words` are: [options for compiling] [--snippet] [--in NAME]... [--out NAME]... -- PATH.
 * A snippet's text is on standard input, and its PATH is only a title.
 *
 * Writes records on standard output. Each is a line with its tag and the lengths of its fields, and
 * then those fields:
 *
 *   source              name, "file" or "", decoded text; in the order of their numbers
 *   error warning note  message; and if it has a place: source, line, column, end column, the line
 *   start snippet       the symbol of the routine that initialises the module, or is the snippet
 *   routine             name, symbol, parameters as in "a,rw b,c(*)", "source:offset ..." of
 * headers variable            name, symbol code                an object file for this processor;
 * it is last, and missing after an error */
int compile_for_host(char **words);

#endif
