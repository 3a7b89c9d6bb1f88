/* Text written into memory with stdio, and checked once, at its end. */
#ifndef API_PRODUCTS_PAGE_H
#define API_PRODUCTS_PAGE_H

#include <stdio.h>

#include "scenarios/text/file.h"

/* NULL when out of memory. *into must stay where it is until page_close. */
FILE *page_open(file_bytes *into);

/* Afterwards the caller owns into->data, which is NULL on failure. */
tsu_status page_close(FILE *page, file_bytes *into, tsu_error *err);

#endif
