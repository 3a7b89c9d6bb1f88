/* An Atom feed that links each CAP alert in force. */
#ifndef API_PRODUCTS_ATOM_H
#define API_PRODUCTS_ATOM_H

#include <stdio.h>

#include "api/products/alert.h"

void atom_begin(FILE *out, const level_scheme *levels, double now_s);

/* An entry for an event's standing message or, if the number is not 0, for that issued one. */
void atom_add(FILE *out, const alert *a, int issued, int rank, double updated_s);

void atom_end(FILE *out);

#endif
