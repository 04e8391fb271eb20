/* Patients and models by path. It runs in the folder that write_cohort has filled. */
#include "study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void a_patient_from_files_is_the_phantom(const Study *study) {
    const Phantom *phantom = &study->phantoms[0];
    const size_t voxels = phantom->voxels;
    double *image = numbers(voxels), *matrix = numbers(12);
    uint8_t *mask = allocate(voxels, 1);
    size_t *shape = allocate(3, sizeof *shape);
    spadec_patient *patient;
    OK(spadec_patient_read_files("image-1.nii", "mask-1.nii", NULL, &patient, &error));
    OK(spadec_patient_file_geometry(patient, shape, matrix, &error));
    OK(spadec_patient_file_image(patient, image, voxels, &error));
    OK(spadec_patient_file_mask(patient, mask, voxels, &error));
    CHECK(memcmp(shape, phantom->shape, sizeof phantom->shape) == 0 && same(matrix, phantom->voxel_to_world, 12));
    CHECK(same(image, phantom->image, voxels) && memcmp(mask, phantom->mask, voxels) == 0);
    CHECK(spadec_patient_voxel_count(patient) == voxels && !spadec_patient_file_warning(patient, 0));
    CHECK(same_row(extract(study->model, patient), extract(study->model, study->patients[0])));

    FAILS(BUFFER_TOO_SMALL, "`values`", spadec_patient_file_image(patient, image, voxels - 1, &error));
    FAILS(BUFFER_TOO_SMALL, "`values`", spadec_patient_file_mask(patient, mask, voxels - 1, &error));
    REFUSED("`matrix` is NULL", spadec_patient_file_geometry(patient, shape, NULL, &error));
    REFUSED("not read from files", spadec_patient_file_geometry(study->patients[0], shape, matrix, &error));
    REFUSED("not a live handle", spadec_patient_file_image(mistyped(study->model), image, voxels, &error));
    CHECK(!spadec_patient_file_warning(NULL, 0) && !spadec_patient_file_warning(study->patients[0], 0));

    /* The handle can go on to arrays, and lets go of what it read. */
    point_at(patient, &study->phantoms[4]);
    CHECK(same_row(extract(study->model, patient), extract(study->model, study->patients[4])));
    spadec_patient_free(patient);
    free(image);
    free(matrix);
    free(mask);
    free(shape);
}

static void files_that_cannot_be_used_are_named(const Study *study) {
    spadec_options *options = copy_options(study);
    spadec_patient *patient = NULL;
    OK(spadec_options_set_text(options, "label", "7", &error));
    FAILS(INVALID_DATA, "mask-1.nii", spadec_patient_read_files("image-1.nii", "mask-1.nii", options, &patient, &error));
    FAILS(INVALID_DATA, "absent.nii", spadec_patient_read_files("absent.nii", "mask-1.nii", NULL, &patient, &error));
    FAILS(INVALID_DATA, "cases.txt", spadec_patient_read_files("cases.txt", "mask-1.nii", NULL, &patient, &error));
    /* The message is UTF-8 even if the path is not. */
    FAILS(INVALID_DATA, "a\xef\xbf\xbd.nii", spadec_patient_read_files("a\xff.nii", "mask-1.nii", NULL, &patient, &error));
    REFUSED("`image_path` is NULL", spadec_patient_read_files(NULL, "mask-1.nii", NULL, &patient, &error));
    REFUSED("`mask_path` is NULL", spadec_patient_read_files("image-1.nii", NULL, NULL, &patient, &error));
    REFUSED("`patient` is NULL", spadec_patient_read_files("image-1.nii", "mask-1.nii", NULL, NULL, &error));
    REFUSED("not a live handle", spadec_patient_read_files("image-1.nii", "mask-1.nii", mistyped(study->fit), &patient, &error));
    CHECK(patient == NULL);
    spadec_options_free(options);
}

static void a_model_is_saved_and_opened_by_path(const Study *study) {
    char folder[] = "mod\xc3\xa8le-XXXXXX", path[64];
    spadec_model *model = NULL;
    CHECK(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/model.spadec", folder);
    FAILS(FILE, folder, spadec_model_read_file(path, &model, &error));
    FAILS(DAMAGED_MODEL, "cohort.csv", spadec_model_read_file("cohort.csv", &model, &error));
    FAILS(FILE, "absent", spadec_model_write_file(study->model, "absent/model.spadec", &error));
    REFUSED("`path` is NULL", spadec_model_read_file(NULL, &model, &error));
    REFUSED("`path` is NULL", spadec_model_write_file(study->model, NULL, &error));
    REFUSED("not a live handle", spadec_model_write_file(mistyped(study->fit), path, &error));
    CHECK(model == NULL);
    for (int again = 0; again < 2; again++) {
        OK(spadec_model_write_file(study->model, path, &error));
        OK(spadec_model_read_file(again ? folder : path, &model, &error));
        CHECK(spadec_model_hash(model) == spadec_model_hash(study->model));
        spadec_model_free(model);
    }
    /* Nothing else was left in the folder. */
    CHECK(unlink(path) == 0 && rmdir(folder) == 0);
}

int main(void) {
    Study *study = open_study();
    a_patient_from_files_is_the_phantom(study);
    files_that_cannot_be_used_are_named(study);
    a_model_is_saved_and_opened_by_path(study);
    check_jobs(study);
    close_study(study);
    return 0;
}
