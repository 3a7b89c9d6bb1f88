/* From the store's records to what the writers of products read. */
#ifndef API_RUN_REPORT_H
#define API_RUN_REPORT_H

#include "api/products/report.h"
#include "db/results.h"
#include "db/runs.h"

/* Borrows all three. The caller adds the region, where a writer needs it. */
report run_report(const db_run *run, const db_results *results, const level_scheme *levels);

#endif
