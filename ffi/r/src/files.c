/* Images, masks and models in files. */
#include "shim.h"

const char *path_of(SEXP path) {
#ifdef _WIN32
    return Rf_translateCharUTF8(Rf_asChar(path));
#else
    return Rf_translateChar(Rf_asChar(path));
#endif
}

SEXP copy_scan(const spadec_patient *patient) {
    spadec_error error;
    size_t shape[3] = {0}, voxels = spadec_patient_voxel_count(patient), doubts = 0;
    SEXP record = begin_record();
    double *matrix = put_matrix(record, "voxel_to_world", 4, 3);
    check(spadec_patient_file_geometry(patient, shape, matrix, &error), &error);

    SEXP dim = put_column(record, "dim", INTSXP, shape[2] == 1 ? 2 : 3);
    for (size_t axis = 0; axis < length_of(dim); axis++) INTEGER(dim)[axis] = as_int(shape[axis]);
    SEXP image = put(record, "image", Rf_allocArray(REALSXP, dim));
    check(spadec_patient_file_image(patient, REAL(image), voxels, &error), &error);
    SEXP mask = put(record, "mask", Rf_allocArray(RAWSXP, dim));
    check(spadec_patient_file_mask(patient, RAW(mask), voxels, &error), &error);

    while (spadec_patient_file_warning(patient, doubts)) doubts++;
    SEXP warnings = put_column(record, "warnings", STRSXP, doubts);
    for (size_t i = 0; i < doubts; i++) {
        set_text(warnings, i, spadec_patient_file_warning(patient, i));
    }
    return finish_record(record);
}

SEXP copy_points(const spadec_patient *patient, size_t dimension) {
    spadec_error error;
    size_t count = spadec_patient_sample_count(patient);
    SEXP record = begin_record();
    double *coordinates = put_matrix(record, "coordinates", dimension, count);
    double *values = put_vector(record, "values", count);
    check(spadec_patient_sample_coordinates(patient, coordinates, dimension * count, &error),
          &error);
    check(spadec_patient_sample_values(patient, values, count, &error), &error);
    return finish_record(record);
}

SEXP read_scan(SEXP image, SEXP mask, SEXP options) {
    spadec_error error;
    spadec_patient *patient = NULL;
    SEXP handle = PROTECT(new_handle(PATIENT));
    check(spadec_patient_read_files(path_of(image), path_of(mask), held(options, OPTIONS), &patient,
                                    &error),
          &error);
    hold(handle, patient);
    SEXP scan = PROTECT(copy_scan(patient));
    release(handle);
    UNPROTECT(2);
    return scan;
}

/* Gives the model's bytes. */
SEXP read_model(SEXP path) {
    spadec_error error;
    spadec_model *model = NULL;
    SEXP handle = PROTECT(new_handle(MODEL));
    check(spadec_model_read_file(path_of(path), &model, &error), &error);
    hold(handle, model);
    SEXP bytes = PROTECT(saved_form(model));
    release(handle);
    UNPROTECT(2);
    return bytes;
}

SEXP write_model(SEXP model, SEXP path) {
    spadec_error error;
    check(spadec_model_write_file(held(model, MODEL), path_of(path), &error), &error);
    return R_NilValue;
}
