/* Fits a model to made-up scans, saves and loads it, and extracts a new patient's features. */
#include <spadec.h>
#include <stdio.h>
#include <stdlib.h>

static spadec_error error;
#define TRY(call) if ((call) != SPADEC_OK) return fprintf(stderr, "%s\n", error.message), 1

enum { NX = 12, NY = 10, NZ = 8, VOXELS = NX * NY * NZ };
static float image[VOXELS];
static uint8_t mask[VOXELS];

static void acquire(int gradient) {
    for (int v = 0; v < VOXELS; v++) {
        image[v] = (float)(50 + gradient * (v % NX) + rand() % 5);
        mask[v] = v % NX > 0;
    }
}

int main(void) {
    const size_t shape[3] = {NX, NY, NZ};
    const double voxel_to_world[12] = {2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0};
    spadec_patient *patient;
    spadec_cohort *cohort;
    spadec_fit *fit;
    spadec_model *fitted, *model;
    spadec_features *features;

    TRY(spadec_patient_new(&patient, &error)); /* It refers to the arrays and copies nothing. */
    TRY(spadec_patient_set_image(patient, SPADEC_TYPE_F32, image, sizeof image, shape, NULL, 1, 0, &error));
    TRY(spadec_patient_set_mask(patient, SPADEC_TYPE_U8, mask, sizeof mask, shape, NULL, &error));
    TRY(spadec_patient_set_voxel_to_world(patient, voxel_to_world, 12, &error));
    TRY(spadec_cohort_new(&cohort, &error));
    for (int gradient = -4; gradient <= 4; gradient++) {
        acquire(gradient);
        TRY(spadec_cohort_add(cohort, patient, &error));
    }
    TRY(spadec_fit_new(cohort, NULL, &fit, &error));
    TRY(spadec_fit_model(fit, &fitted, &error));

    const size_t bytes = spadec_model_saved_bytes(fitted);
    void *saved = malloc(bytes); /* The contents of a model.spadec file. */
    TRY(spadec_model_save(fitted, saved, bytes, &error));
    TRY(spadec_model_load(saved, bytes, &model, &error));
    free(saved);

    double theta[64] = {0};
    acquire(3);
    TRY(spadec_model_extract(model, patient, &features, &error));
    TRY(spadec_features_theta(features, theta, 64, &error));
    printf("mean %.2f, theta_1 %.2f\n", spadec_features_mean(features), theta[0]);

    spadec_features_free(features);
    spadec_model_free(model);
    spadec_model_free(fitted);
    spadec_fit_free(fit);
    spadec_cohort_free(cohort);
    spadec_patient_free(patient);
    return 0;
}
