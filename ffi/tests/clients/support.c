#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

spadec_error error;

void check_at(int holds, const char *text, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
        exit(1);
    }
}

void status_at(spadec_status found, spadec_status expected, const char *words, const char *file, int line) {
    if (found != expected || !strstr(error.message, words)) {
        fprintf(stderr, "%s:%d: expected %s \"%s\", got %s \"%s\"\n", file, line,
                spadec_status_name(expected), words, spadec_status_name(found), error.message);
        exit(1);
    }
    error.message[0] = 0;
}

int near(double found, double expected) {
    return fabs(found - expected) <= 1e-9 * (1 + fabs(expected));
}

int same(const double *first, const double *second, size_t len) {
    size_t i = 0;
    while (i < len && first[i] == second[i]) {
        i++;
    }
    return i == len;
}

/* Uniform on [-1, 1). */
static double draw(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11U) / 4503599627370496.0 - 1;
}

void make_phantom(Phantom *phantom, unsigned number) {
    static const double oblique[12] = {1.625, -1.25, 0.875, -31, 1, 2.25, -0.5, 17.5, -0.25, 0.75, 3.25, 402};
    uint64_t state = 0x9e3779b97f4a7c15U * (number + 1U);
    const size_t nx = 14 + number % 3, ny = 11 + number % 2, nz = 8;
    const double tilt = draw(&state), spot = draw(&state), twist = draw(&state);
    const double extent = 0.8 + 0.2 * draw(&state);
    *phantom = (Phantom){{nx, ny, nz}, nx * ny * nz, {0}, {0}, {0}};
    memcpy(phantom->voxel_to_world, oblique, sizeof oblique);
    phantom->voxel_to_world[3] += 7 * number;
    for (size_t at = 0; at < phantom->voxels; at++) {
        const size_t i = at % nx, j = at / nx % ny, k = at / nx / ny;
        const double x = ((double)i - 6.3) / 6, y = ((double)j - 5.1) / 5, z = ((double)k - 3.4) / 3.6;
        const double pattern = 30 * tilt * (x + 0.4 * y - 0.2 * z) + 40 * twist * y * (z + 0.3) +
                               50 * spot * exp(-3 * (pow(x - 0.3, 2) + pow(y + 0.4, 2) + z * z));
        phantom->image[at] = fmin(255, fmax(0, round(120 + pattern + 4 * draw(&state))));
        phantom->mask[at] = x * x + y * y + z * z + 0.5 * x * y * y + 0.3 * x * z < extent;
    }
}

void point_at(spadec_patient *patient, const Phantom *phantom) {
    OK(spadec_patient_set_image(patient, SPADEC_TYPE_F64, phantom->image, phantom->voxels * sizeof(double),
                                phantom->shape, NULL, 1, 0, &error));
    OK(spadec_patient_set_mask(patient, SPADEC_TYPE_U8, phantom->mask, phantom->voxels, phantom->shape, NULL, &error));
    OK(spadec_patient_set_voxel_to_world(patient, phantom->voxel_to_world, 12, &error));
}

Row row_of(const spadec_features *features) {
    Row row = {{spadec_features_mean(features)}};
    CHECK(spadec_features_theta(features, row.numbers + 1, MOST_COMPONENTS, NULL) == SPADEC_OK);
    return row;
}

int same_row(Row first, Row second) {
    return same(first.numbers, second.numbers, COUNT(first.numbers));
}

Values values_of(const spadec_features *features, const spadec_model *model) {
    Values values = {{0}};
    OK(spadec_features_values(features, model, values.numbers, MOST_FEATURES, &error));
    return values;
}
