/* The basis by itself. Points are the columns of a matrix. */
#include "shim.h"

typedef struct {
    size_t dimension;
    const double *coordinates;
    size_t length, size;
} basis_input;

static spadec_status make_basis(const void *data, const spadec_options *options, void **result,
                                spadec_error *error) {
    const basis_input *input = data;
    spadec_basis *basis = NULL;
    spadec_status status = spadec_basis_new(input->dimension, input->coordinates, input->length,
                                            input->size, options, &basis, error);
    *result = basis;
    return status;
}

SEXP new_basis(SEXP points, SEXP size, SEXP options, SEXP watcher) {
    basis_input input = {(size_t)Rf_nrows(points), numbers_of(points), length_of(points),
                         as_count(Rf_asReal(size))};
    return run_interruptibly(make_basis, &input, options, watcher, BASIS);
}

SEXP basis_describe(SEXP handle) {
    spadec_error error;
    const spadec_basis *basis = held(handle, BASIS);
    size_t dimension = spadec_basis_dimension(basis), sites = spadec_basis_site_count(basis);
    size_t count = spadec_basis_eigenvalue_count(basis);
    SEXP record = begin_record();
    put_count(record, "size", spadec_basis_size(basis));
    put_count(record, "dimension", dimension);
    double *coordinates = put_matrix(record, "sites", dimension, sites);
    check(spadec_basis_sites(basis, coordinates, dimension * sites, &error), &error);
    double *eigenvalues = put_vector(record, "eigenvalues", count);
    check(spadec_basis_eigenvalues(basis, eigenvalues, count, &error), &error);
    put_count(record, "control_points", spadec_basis_control_point_count(basis));
    return finish_record(record);
}

SEXP basis_evaluate(SEXP handle, SEXP points) {
    spadec_error error;
    const spadec_basis *basis = held(handle, BASIS);
    SEXP values = PROTECT(per_point(spadec_basis_size(basis), points));
    check(spadec_basis_evaluate(basis, numbers_of(points), length_of(points), REAL(values),
                                length_of(values), &error),
          &error);
    UNPROTECT(1);
    return values;
}
