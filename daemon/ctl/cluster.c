/* How ranks fail together. */
#include "daemon/ctl/cluster.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/ctl/ctl.h"

tsu_status cluster_agree(ranks *r, tsu_status own, const region *mesh_of, tsu_error *err)
{
    if (!r)
        return own;
    char first[sizeof mesh_of->checksum] = "";
    if (own == TSU_OK)
        memcpy(first, mesh_of->checksum, sizeof first);
    ranks_broadcast(r, 0, first, sizeof first);
    if (own == TSU_OK && *first && strcmp(first, mesh_of->checksum) != 0)
        own = tsu_fail(err, TSU_INVALID, "its mesh is not that of rank 0; give all the same file");
    if (own != TSU_OK && !ranks_leads(r))
        tsu_error_prefix(err, "rank %d", r->own);
    for (int k = 0; k < r->count; k++) {
        tsu_status status = own;
        ranks_broadcast(r, k, &status, sizeof status);
        if (status != TSU_OK) {
            ranks_broadcast(r, k, err, sizeof *err);
            return status;
        }
    }
    return TSU_OK;
}

int cluster_end(ranks *r, tsu_status status, const tsu_error *err)
{
    if (r && status == TSU_NO_MEMORY)
        r->abandon(r, err->message);
    if (status != TSU_OK && ranks_leads(r))
        ctl_fail(err);
    cluster_leave(r);
    return status == TSU_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
