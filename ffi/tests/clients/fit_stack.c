/* The stack that a fit needs. On one thread, all of its work is on the caller's stack. An argument
 * names another table than the phantoms'. */
#include "stack.h"
#include "study.h"

#include <stdio.h>

/* docs/hosts.md promises that this much is enough. */
enum { STACK_LIMIT = 256 * 1024 };

static const char *table = "cohort.csv";
static const Study *study;
static spadec_options *options;

static void fit_arrays(void) {
    spadec_cohort *cohort = cohort_for(study, options);
    spadec_model_free(model_of(cohort, options));
    spadec_cohort_free(cohort);
}

static void fit_table(void) {
    spadec_fit *fit;
    OK(spadec_fit_table_file(table, options, &fit, &error));
    spadec_fit_free(fit);
}

int main(int argc, char **argv) {
    static const char *const settings[][2] = {
        {"frame", "world"}, {"frame", "lesion"}, {"scale_profile", "true"}, {"control_points", "100"}, {"select", "cv"}};
    Study *opened = open_study();
    study = opened;
    table = argc > 1 ? argv[1] : table;
    for (size_t at = 0; at < COUNT(settings); at++) {
        OK(spadec_options_new(&options, &error));
        OK(spadec_options_set_threads(options, 1, &error));
        OK(spadec_options_set_text(options, settings[at][0], settings[at][1], &error));
        const size_t arrays = stack_used_by(fit_arrays), files = stack_used_by(fit_table);
        printf("%s %s: %zu bytes of stack from arrays, %zu from a table\n", settings[at][0], settings[at][1], arrays, files);
        CHECK(arrays <= STACK_LIMIT && files <= STACK_LIMIT);
        spadec_options_free(options);
    }
    close_study(opened);
    return 0;
}
