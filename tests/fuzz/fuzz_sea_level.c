/* Records of sea level, and the search for a wave in them. */
#include "api/feeds/sea_level.h"
#include "scenarios/sealevel/sighting.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sea_record record;
    tsu_error err = {""};
    if (fuzz_accepts(sea_level_parse(data, size, &record, &err), &err) && record.count) {
        for (size_t i = 1; i < record.count; i++)
            fuzz_require(record.samples[i].time_s > record.samples[i - 1].time_s);
        sighting seen;
        const forecast_point station = {.kind = size % 2 ? POINT_BUOY : POINT_COAST};
        fuzz_require(sighting_make(&station, &record, record.samples[2 * record.count / 3].time_s,
                                   900, 1e5, &seen, &err) == TSU_OK);
        free(seen.samples);
    }
    sea_record_free(&record);
    return 0;
}
