#include "api/products/page.h"

#include <stdlib.h>

FILE *page_open(file_bytes *into)
{
    *into = (file_bytes){0};
    return open_memstream(&into->data, &into->size);
}

tsu_status page_close(FILE *page, file_bytes *into, tsu_error *err)
{
    bool failed = ferror(page);
    if (fclose(page) == 0 && !failed && into->data)
        return TSU_OK;
    free(into->data);
    *into = (file_bytes){0};
    return tsu_no_memory(err);
}
