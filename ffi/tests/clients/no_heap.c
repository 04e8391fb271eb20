/* From a model in read-only memory to features, with no allocation from the very first call on.
 * It runs on a stack of its own, to measure how much of it is used. */
#include "allocator.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

/* docs/embedded.md promises that this much is enough. */
enum { STACK_LIMIT = 24576, PAINT = 0xA5 };

extern const uint8_t saved[];
extern const size_t saved_bytes;
extern const Row fitted[];

static Phantom phantoms[PATIENTS];
static char view[SPADEC_MODEL_VIEW_BYTES], description[SPADEC_PATIENT_BYTES], workspace[2000000];
static spadec_model *model;
static spadec_patient *patient;
static spadec_features *features;

static spadec_status extract(void) {
    return spadec_model_extract_in(model, patient, workspace, sizeof workspace, &features, &error);
}

static void read_everything(void) {
    static double values[MOST_COMPONENTS * MOST_COMPONENTS];
    static char text[SPADEC_TEXT_CAPACITY];
    OK(spadec_model_eigenvalues(model, values, COUNT(values), &error));
    OK(spadec_features_standard_errors(features, values, COUNT(values), &error));
    OK(spadec_features_covariance(features, values, COUNT(values), &error));
    OK(spadec_features_scale_profile(features, values, COUNT(values), &error));
    OK(spadec_features_diagnostic(features, SPADEC_DIAGNOSTIC_OUTSIDE_SHARE, values, &error));
    OK(spadec_features_caution(features, 0, NULL, text, sizeof text, &error));
    CHECK(values[0] > 0.2 && strstr(text, "outside"));
}

static void work(void) {
    FAILS(DAMAGED_MODEL, "ends early", spadec_model_view(saved, saved_bytes - 8, view, sizeof view, &model, &error));
    OK(spadec_model_view(saved, saved_bytes, view, sizeof view, &model, &error));
    OK(spadec_patient_init(description, sizeof description, &patient, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        point_at(patient, &phantoms[p]);
        OK(extract());
        const Row row = row_of(features);
        for (size_t at = 0; at < COUNT(row.numbers); at++) {
            CHECK(near(row.numbers[at], fitted[p].numbers[at]));
        }
    }
    memset(phantoms[PATIENTS - 1].mask, 1, MOST_VOXELS);
    OK(extract());
    read_everything();
    OK(spadec_patient_set_label(patient, 2, &error));
    FAILS(INVALID_DATA, "no voxel", extract());
    OK(spadec_patient_set_points(patient, 3, phantoms[0].image, 300, phantoms[1].image, 100, &error));
    OK(extract());
    OK(spadec_patient_set_points(patient, 2, phantoms[0].image, 200, phantoms[1].image, 100, &error));
    FAILS(INVALID_DATA, "2 dimensions", extract());
    FAILS(BUFFER_TOO_SMALL, "room for 99", spadec_model_extract_in(model, patient, workspace, 99, &features, &error));
}

int main(void) {
    static unsigned char stack[1 << 18];
    static ucontext_t caller, callee;
    for (unsigned p = 0; p < PATIENTS; p++) {
        make_phantom(&phantoms[p], p);
    }
    memset(stack, PAINT, sizeof stack);
    CHECK(getcontext(&callee) == 0);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee.uc_link = &caller;
    makecontext(&callee, work, 0);

    const size_t before = allocations;
    CHECK(swapcontext(&caller, &callee) == 0);
    CHECK(allocations == before);
    void *volatile counted = malloc(1);
    free(counted);
    CHECK(allocations == before + 1);

    size_t untouched = 0;
    while (stack[untouched] == PAINT) {
        untouched++;
    }
    printf("no allocation; %zu bytes of stack; workspace of %zu bytes for %zu components and a scale profile\n",
           sizeof stack - untouched, spadec_model_workspace_bytes(model), spadec_model_component_count(model));
    CHECK(sizeof stack - untouched <= STACK_LIMIT);
    return 0;
}
