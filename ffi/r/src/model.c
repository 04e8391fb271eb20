/* A model and its functions. Points are the columns of a matrix. */
#include "shim.h"

#include <R_ext/Memory.h>

SEXP new_model(SEXP bytes) {
    spadec_error error;
    spadec_model *model = NULL;
    SEXP handle = PROTECT(new_handle(MODEL));
    check(spadec_model_load(RAW_RO(bytes), length_of(bytes), &model, &error), &error);
    hold(handle, model);
    UNPROTECT(1);
    return handle;
}

SEXP saved_form(const spadec_model *model) {
    spadec_error error;
    size_t size = spadec_model_saved_bytes(model);
    SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)size));
    check(spadec_model_save(model, RAW(bytes), size, &error), &error);
    UNPROTECT(1);
    return bytes;
}

SEXP model_options(SEXP model) {
    spadec_error error;
    spadec_options *options = NULL;
    SEXP handle = PROTECT(new_handle(OPTIONS));
    check(spadec_model_options(held(model, MODEL), &options, &error), &error);
    hold(handle, options);
    UNPROTECT(1);
    return handle;
}

SEXP model_describe(SEXP handle) {
    spadec_error error;
    const spadec_model *model = held(handle, MODEL);
    size_t dimension = spadec_model_dimension(model), sites = spadec_model_site_count(model);
    size_t components = spadec_model_component_count(model);
    SEXP record = begin_record();
    put_count(record, "patients", spadec_model_patient_count(model));
    put_count(record, "dimension", dimension);
    double *coordinates = put_matrix(record, "sites", dimension, sites);
    check(spadec_model_sites(model, coordinates, dimension * sites, &error), &error);
    put(record, "takes_images", Rf_ScalarLogical(spadec_model_takes_images(model)));
    put_count(record, "basis_size", spadec_model_basis_size(model));
    put_count(record, "components", components);
    double *eigenvalues = put_vector(record, "eigenvalues", components);
    check(spadec_model_eigenvalues(model, eigenvalues, components, &error), &error);
    put_number(record, "noise_variance", spadec_model_noise_variance(model));
    put_number(record, "outside_weight", spadec_model_outside_weight(model));
    put_count(record, "control_points", spadec_model_control_point_count(model));
    put(record, "scale_profile", Rf_ScalarLogical(spadec_model_has_scale_profile(model)));
    put_hash(record, "model_hash", spadec_model_hash(model));
    put_count(record, "format_version", (size_t)spadec_model_format_version(model));
    return finish_record(record);
}

SEXP model_components(SEXP handle, SEXP points) {
    spadec_error error;
    const spadec_model *model = held(handle, MODEL);
    SEXP values = PROTECT(per_point(spadec_model_component_count(model), points));
    check(spadec_model_components(model, numbers_of(points), length_of(points), REAL(values),
                                  length_of(values), &error),
          &error);
    UNPROTECT(1);
    return values;
}

SEXP model_covariance(SEXP model, SEXP first, SEXP second) {
    spadec_error error;
    SEXP values = PROTECT(per_point((size_t)Rf_ncols(first), second));
    check(spadec_model_covariance(held(model, MODEL), numbers_of(first), length_of(first),
                                  numbers_of(second), length_of(second), REAL(values),
                                  length_of(values), &error),
          &error);
    UNPROTECT(1);
    return values;
}

SEXP model_extract(SEXP model, SEXP patient) {
    spadec_error error;
    spadec_features *features = NULL;
    SEXP handle = PROTECT(new_handle(FEATURES));
    check(spadec_model_extract(held(model, MODEL), borrow_patient(patient), &features, &error),
          &error);
    hold(handle, features);
    UNPROTECT(1);
    return handle;
}

/* The ROI's voxels: their indices, from 1, and their centres in the model's coordinates. */
SEXP model_locate(SEXP handle, SEXP scan) {
    spadec_error error;
    const spadec_model *model = held(handle, MODEL);
    const spadec_patient *patient = borrow_patient(scan);
    size_t count = 0, dimension = spadec_model_dimension(model);
    check(spadec_model_locate(model, patient, &count, NULL, 0, NULL, 0, &error), &error);

    SEXP record = begin_record();
    size_t *from_zero = (size_t *)(void *)R_alloc(3 * count, sizeof *from_zero);
    double *indices = put_matrix(record, "indices", 3, count);
    double *coordinates = put_matrix(record, "coordinates", dimension, count);
    check(spadec_model_locate(model, patient, NULL, from_zero, 3 * count, coordinates,
                              dimension * count, &error),
          &error);
    for (size_t i = 0; i < 3 * count; i++) indices[i] = (double)from_zero[i] + 1;
    return finish_record(record);
}

SEXP model_predict(SEXP model, SEXP features, SEXP points) {
    spadec_error error;
    size_t count = (size_t)Rf_ncols(points);
    SEXP record = begin_record();
    double *values = put_vector(record, "values", count);
    double *variances = put_vector(record, "variances", count);
    check(spadec_model_predict(held(model, MODEL), held(features, FEATURES), numbers_of(points),
                               length_of(points), values, variances, count, &error),
          &error);
    return finish_record(record);
}
