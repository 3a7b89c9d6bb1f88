/* An Atom feed that links each CAP alert in force. */
#ifndef API_PRODUCTS_ATOM_H
#define API_PRODUCTS_ATOM_H

#include <stdio.h>

#include "api/products/alert.h"

void atom_begin(FILE *out, const level_scheme *levels, double now_s);

/* An entry for each of an alert's runs that has not cleared its region, and has not expired. */
void atom_add(FILE *out, const alert *a, double now_s);

void atom_end(FILE *out);

#endif
