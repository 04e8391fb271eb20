/* A large request that the allocator refuses is an error, and the host lives on. */
#include "allocator.h"
#include "study.h"

int main(void) {
    Study *study = open_study();
    spadec_options *options = copy_options(study);
    spadec_status status = SPADEC_ERROR_OUT_OF_MEMORY;
    spadec_fit *fit = NULL;
    int refusals = -1;
    OK(spadec_options_set_spacing(options, 1, &error));
    for (size_t limit = 100000; status == SPADEC_ERROR_OUT_OF_MEMORY; limit += limit / 2, refusals++) {
        largest_allowed = limit;
        status = spadec_fit_new(study->cohort, options, &fit, &error);
    }
    OK(status);
    CHECK(refusals > 3);

    spadec_model *model = NULL;
    largest_allowed = 0;
    FAILS(OUT_OF_MEMORY, "out of memory", spadec_fit_model(fit, &model, &error));
    FAILS(OUT_OF_MEMORY, "out of memory", spadec_options_new(&options, &error));
    largest_allowed = SIZE_MAX;
    spadec_fit_free(fit);
    spadec_options_free(options);
    close_study(study);
    return 0;
}
