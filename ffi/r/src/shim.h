/* The shim between R and spadec's C interface.
 *
 * Any R call may longjmp. So none is made beneath a call into the library, and all that the library
 * allocates is owned by an R handle before the next R call. */
#ifndef SPADEC_SHIM_H
#define SPADEC_SHIM_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <Rinternals.h>
#include <spadec.h>

/* handles.c */

typedef enum { OPTIONS, COHORT, FIT, MODEL, GRID, FEATURES, BASIS, KIND_COUNT } handle_kind;

/* An empty handle. Make and protect it first, then give it its object with hold(). */
SEXP new_handle(handle_kind kind);
void hold(SEXP handle, void *object);
void *held(SEXP handle, handle_kind kind);
SEXP release(SEXP handle);
SEXP is_live(SEXP handle);

/* values.c */

/* Signals an R error unless the status is SPADEC_OK. */
void check(spadec_status status, const spadec_error *error);
/* The entry of a list with this name, or NULL. */
SEXP entry(SEXP list, const char *name);
size_t length_of(SEXP vector);
const double *numbers_of(SEXP vector);
size_t as_count(double number);
/* A matrix with a column for each point that is a column of `points`. */
SEXP per_point(size_t rows, SEXP points);

/* A growing named list. It and all that is put in it are protected until it is finished. */
SEXP begin_record(void);
SEXP put(SEXP record, const char *name, SEXP value);
void put_number(SEXP record, const char *name, double number);
void put_count(SEXP record, const char *name, size_t count);
void put_hash(SEXP record, const char *name, uint64_t hash);
double *put_vector(SEXP record, const char *name, size_t length);
double *put_matrix(SEXP record, const char *name, size_t rows, size_t columns);
SEXP finish_record(SEXP record);

/* worker.c */

typedef spadec_status (*long_call)(const void *input, const spadec_options *options, void **result,
                                   spadec_error *error);

/* Makes the call on a thread of its own while R waits, hears interrupts and calls `watcher`, an R
 * function or NULL. Returns a handle on the result. */
SEXP run_interruptibly(long_call call, const void *input, SEXP options, SEXP watcher,
                       handle_kind kind);

/* patient.c */

/* Refers to the arrays in a list from R. It lasts until the .Call returns and needs no freeing. */
const spadec_patient *borrow_patient(SEXP patient);

/* The routines that R calls, beside release() and is_live(). */

SEXP new_options(SEXP settings);
SEXP new_cohort(void);
SEXP cohort_add(SEXP cohort, SEXP patient);
SEXP new_fit(SEXP cohort, SEXP options, SEXP basis, SEXP watcher);
SEXP fit_describe(SEXP fit);
SEXP fit_features(SEXP fit, SEXP position);
SEXP new_model(SEXP bytes);
SEXP model_describe(SEXP model);
SEXP model_components(SEXP model, SEXP points);
SEXP model_covariance(SEXP model, SEXP first, SEXP second);
SEXP model_extract(SEXP model, SEXP patient);
SEXP model_locate(SEXP model, SEXP patient);
SEXP model_predict(SEXP model, SEXP features, SEXP points);
SEXP features_describe(SEXP features);
SEXP new_basis(SEXP points, SEXP size, SEXP options, SEXP watcher);
SEXP basis_describe(SEXP basis);
SEXP basis_evaluate(SEXP basis, SEXP points);

#endif
