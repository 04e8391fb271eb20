/* The C route: `fit DATA OUT` or `apply MODEL DATA OUT`, as `check` describes them. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Phantom scans[PATIENTS];
static unsigned char saved[1 << 20];

static FILE *open_in(const char *folder, const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s%s", folder, name);
    FILE *file = fopen(path, mode);
    check_at(file != NULL, path, __FILE__, __LINE__);
    return file;
}

static size_t read_file(const char *folder, const char *name, void *contents, size_t capacity) {
    FILE *file = open_in(folder, name, "rb");
    const size_t bytes = fread(contents, 1, capacity, file);
    CHECK(fgetc(file) == EOF && fclose(file) == 0);
    return bytes;
}

static void write_file(const char *folder, const char *name, const void *contents, size_t bytes) {
    FILE *file = open_in(folder, name, "wb");
    CHECK(fwrite(contents, 1, bytes, file) == bytes && fclose(file) == 0);
}

static void read_scans(const char *data) {
    char cases[4096] = {0}, *rest = cases, name[32];
    read_file(data, "/cases.txt", cases, sizeof cases - 1);
    for (unsigned p = 0; p < PATIENTS; p++) {
        for (size_t axis = 0; axis < 3; axis++) {
            scans[p].shape[axis] = strtoul(rest, &rest, 10);
        }
        for (size_t entry = 0; entry < 12; entry++) {
            scans[p].voxel_to_world[entry] = strtod(rest, &rest);
        }
        snprintf(name, sizeof name, "/image-%u.f64", p + 1);
        read_file(data, name, scans[p].image, sizeof scans[p].image);
        snprintf(name, sizeof name, "/mask-%u.u8", p + 1);
        scans[p].voxels = read_file(data, name, scans[p].mask, sizeof scans[p].mask);
    }
}

static void write_features(const char *out, spadec_features **features) {
    FILE *file = open_in(out, "/features.txt", "w");
    for (size_t p = 0; p < PATIENTS; p++) {
        const Row row = row_of(features[p]);
        const size_t count = spadec_features_component_count(features[p]);
        for (size_t at = 0; at <= count; at++) {
            fprintf(file, "%.17g%c", row.numbers[at], at < count ? ' ' : '\n');
        }
        spadec_features_free(features[p]);
    }
    CHECK(fclose(file) == 0);
}

static void fit_all(spadec_patient *patient, const char *out) {
    spadec_features *features[PATIENTS];
    spadec_cohort *cohort;
    spadec_fit *fit;
    spadec_model *model;
    OK(spadec_cohort_new(&cohort, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        point_at(patient, &scans[p]);
        OK(spadec_cohort_add(cohort, patient, &error));
    }
    OK(spadec_fit_new(cohort, NULL, &fit, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        OK(spadec_fit_features(fit, p, &features[p], &error));
    }
    write_features(out, features);
    OK(spadec_fit_model(fit, &model, &error));
    OK(spadec_model_save(model, saved, sizeof saved, &error));
    write_file(out, "/model.spadec", saved, spadec_model_saved_bytes(model));
    spadec_model_free(model);
    spadec_fit_free(fit);
    spadec_cohort_free(cohort);
}

static void apply(const char *model_file, spadec_patient *patient, const char *out) {
    static double predicted[MOST_VOXELS];
    spadec_features *features[PATIENTS];
    spadec_model *model;
    OK(spadec_model_load(saved, read_file("", model_file, saved, sizeof saved), &model, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        point_at(patient, &scans[p]);
        OK(spadec_model_extract(model, patient, &features[p], &error));
    }
    write_features(out, features);
    point_at(patient, &scans[0]);
    OK(spadec_model_predict_volume(model, patient, predicted, NULL, MOST_VOXELS, &error));
    write_file(out, "/predicted.f64", predicted, scans[0].voxels * sizeof(double));
    spadec_model_free(model);
}

int main(int argc, char **argv) {
    const int fitting = argc == 4 && strcmp(argv[1], "fit") == 0;
    spadec_patient *patient;
    CHECK(fitting || (argc == 5 && strcmp(argv[1], "apply") == 0));
    read_scans(argv[argc - 2]);
    OK(spadec_patient_new(&patient, &error));
    if (fitting) {
        fit_all(patient, argv[3]);
    } else {
        apply(argv[2], patient, argv[4]);
    }
    spadec_patient_free(patient);
    return 0;
}
