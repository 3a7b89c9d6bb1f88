/* Finite-fault files. A model that is read must be one that an event can hold. */
#include "api/desk/merge.h"
#include "tests/fuzz/fuzz.h"

static void check_model(finite_fault *model)
{
    event e = event_empty();
    e.longitude = model->faults[0].at.x;
    e.latitude = model->faults[0].at.y;
    tsu_error err = {""};
    if (!fuzz_accepts(merge_finite_fault(&e, model, &err), &err)) {
        free(model->faults);
        event_clear(&e);
        return;
    }
    json_t *json = event_to_json(&e);
    fuzz_require(json);
    fuzz_accepts(event_validate(&e, &err), &err);
    json_decref(json);
    event_clear(&e);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    document d;
    finite_fault model;
    tsu_error err = {""};
    tsu_status status = document_open(data, size, &d, &err);
    if (status == TSU_OK)
        status = finite_fault_read(&d, &model, &err);
    document_close(&d);
    if (fuzz_accepts(status, &err))
        check_model(&model);
    return 0;
}
