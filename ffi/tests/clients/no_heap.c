/* From models in read-only memory to features, with no allocation from the very first call on.
 * It runs on a stack of its own, to measure how much of it is used. */
#include "allocator.h"
#include "stack.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* docs/embedded.md promises that this much is enough. */
enum { STACK_LIMIT = 24576 };

extern const Saved world, around, roi, format_1;

/* What the release that wrote format 1 gives phantom 1. */
static const Values released = {{113.76043041544557, -16.602506750813333, 11.5174470348569, 3.7510081461503666,
                                 2.3300769201120266, 1.4914886502311877, 1.0213950337785282, 1.0058253193508377,
                                 1.0058253193508377}};

static Phantom phantoms[PATIENTS];
static char view[SPADEC_MODEL_VIEW_BYTES], description[SPADEC_PATIENT_BYTES], workspace[2000000];
static char text[SPADEC_TEXT_CAPACITY];
static const Saved *saved;
static spadec_model *model;
static spadec_patient *patient;
static spadec_features *features;

static spadec_status extract(void) {
    return spadec_model_extract_in(model, patient, workspace, spadec_model_workspace_bytes(model), &features, &error);
}

static void compare(const Values *expected) {
    static Values found;
    found = values_of(features, model);
    for (size_t at = 0; at < MOST_FEATURES; at++) {
        CHECK(near(found.numbers[at], expected->numbers[at]));
    }
}

static void read_columns_and_cautions(void) {
    for (size_t column = 0; column < spadec_model_column_count(model); column++) {
        OK(spadec_model_column(model, column, NULL, text, sizeof text, &error));
        OK(spadec_model_column_meaning(model, column, text, sizeof text, &error));
        OK(spadec_features_cell(features, model, column, NULL, NULL, text, sizeof text, &error));
    }
    for (size_t index = 0; index < spadec_features_caution_count(features); index++) {
        OK(spadec_features_caution(features, index, NULL, text, sizeof text, &error));
    }
}

static void what_only_the_world_frame_has(void) {
    static double values[MOST_COMPONENTS * MOST_COMPONENTS];
    OK(spadec_model_eigenvalues(model, values, COUNT(values), &error));
    OK(spadec_features_standard_errors(features, values, COUNT(values), &error));
    OK(spadec_features_covariance(features, values, COUNT(values), &error));
    OK(spadec_features_scale_profile(features, values, COUNT(values), &error));
    OK(spadec_features_diagnostic(features, SPADEC_DIAGNOSTIC_OUTSIDE_SHARE, values, &error));
    OK(spadec_features_caution(features, 0, NULL, text, sizeof text, &error));
    CHECK(values[0] > 0.2 && strstr(text, "outside"));
    OK(spadec_patient_set_points(patient, 3, phantoms[0].image, 300, phantoms[1].image, 100, &error));
    OK(extract());
    OK(spadec_patient_set_points(patient, 2, phantoms[0].image, 200, phantoms[1].image, 100, &error));
    FAILS(INVALID_DATA, "2 dimensions", extract());
}

static void work(void) {
    FAILS(DAMAGED_MODEL, "ends early", spadec_model_view(saved->bytes, saved->len - 8, view, sizeof view, &model, &error));
    OK(spadec_model_view(saved->bytes, saved->len, view, sizeof view, &model, &error));
    CHECK(spadec_model_takes_images(model) && spadec_model_workspace_bytes(model) <= sizeof workspace);
    OK(spadec_patient_init(description, sizeof description, &patient, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        point_at(patient, &phantoms[p]);
        OK(extract());
        compare(saved == &format_1 && p == 1 ? &released : &saved->features[p]);
    }
    OK(spadec_patient_set_label(patient, 2, &error));
    FAILS(INVALID_DATA, "no voxel", extract());
    FAILS(BUFFER_TOO_SMALL, "room for 99", spadec_model_extract_in(model, patient, workspace, 99, &features, &error));
    OK(spadec_patient_set_label(patient, 1, &error));
    memset(phantoms[PATIENTS - 1].mask, 1, MOST_VOXELS);
    OK(extract());
    read_columns_and_cautions();
    if (spadec_model_has_grid(model)) {
        what_only_the_world_frame_has();
    }
}

int main(void) {
    const Saved *const models[] = {&world, &around, &roi, &format_1};
    const char *const names[] = {"world frame with a scale profile", "lesion frame", "lesion frame, ROI alone", "format 1"};
    size_t most = 0;
    for (size_t at = 0; at < COUNT(names); at++) {
        for (unsigned p = 0; p < PATIENTS; p++) {
            make_phantom(&phantoms[p], p);
        }
        saved = models[at];
        const size_t before = allocations, stack = stack_used_by(work);
        CHECK(allocations == before);
        printf("%s: no allocation; bytes of stack %zu, of workspace %zu, of model %zu\n", names[at], stack,
               spadec_model_workspace_bytes(model), saved->len);
        most = stack > most ? stack : most;
    }
    CHECK(most <= STACK_LIMIT);

    const size_t before = allocations;
    void *volatile counted = malloc(1);
    free(counted);
    CHECK(allocations == before + 1);
    return 0;
}
