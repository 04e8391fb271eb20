/* The library's objects as external pointers, tagged with their kind. */
#include "shim.h"

static SEXP tag_of(handle_kind kind) {
    static const char *const names[KIND_COUNT] = {
        "spadec_options", "spadec_cohort",   "spadec_fit",   "spadec_model",
        "spadec_patient", "spadec_features", "spadec_basis", "spadec_job",
    };
    return Rf_install(names[kind]);
}

static int is_kind(SEXP handle, handle_kind kind) {
    return TYPEOF(handle) == EXTPTRSXP && R_ExternalPtrTag(handle) == tag_of(kind);
}

static void free_object(void *object, handle_kind kind) {
    switch (kind) {
    case OPTIONS: spadec_options_free(object); break;
    case COHORT: spadec_cohort_free(object); break;
    case FIT: spadec_fit_free(object); break;
    case MODEL: spadec_model_free(object); break;
    case PATIENT: spadec_patient_free(object); break;
    case FEATURES: spadec_features_free(object); break;
    case BASIS: spadec_basis_free(object); break;
    case JOB: free_job(object); break;
    case KIND_COUNT: break;
    }
}

static void empty(SEXP handle) {
    for (handle_kind kind = OPTIONS; kind < KIND_COUNT; kind++) {
        if (is_kind(handle, kind)) {
            free_object(R_ExternalPtrAddr(handle), kind);
            R_ClearExternalPtr(handle);
        }
    }
}

SEXP new_handle(handle_kind kind) {
    SEXP handle = PROTECT(R_MakeExternalPtr(NULL, tag_of(kind), R_NilValue));
    /* Not at exit: R may quit while a fit is still reading the object. */
    R_RegisterCFinalizerEx(handle, empty, FALSE);
    UNPROTECT(1);
    return handle;
}

void hold(SEXP handle, void *object) { R_SetExternalPtrAddr(handle, object); }

void *held(SEXP handle, handle_kind kind) {
    if (!is_kind(handle, kind) || !R_ExternalPtrAddr(handle)) {
        Rf_error("expected a live %s", CHAR(PRINTNAME(tag_of(kind))));
    }
    return R_ExternalPtrAddr(handle);
}

SEXP release(SEXP handle) {
    empty(handle);
    return R_NilValue;
}

SEXP is_live(SEXP handle) {
    return Rf_ScalarLogical(TYPEOF(handle) == EXTPTRSXP && R_ExternalPtrAddr(handle));
}

/* A reference that keeps `value` for as long as it is itself in use. saveRDS() writes a weak
 * reference without its value, and identical() takes all null pointers to be the same. */
SEXP new_reference(SEXP value) {
    SEXP reference = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_SetExternalPtrProtected(reference, R_MakeWeakRef(reference, value, R_NilValue, FALSE));
    UNPROTECT(1);
    return reference;
}

/* The value, or NULL if the reference has been saved and read back. */
SEXP follow_reference(SEXP reference) {
    SEXP weak = TYPEOF(reference) == EXTPTRSXP ? R_ExternalPtrProtected(reference) : R_NilValue;
    return TYPEOF(weak) == WEAKREFSXP ? R_WeakRefValue(weak) : R_NilValue;
}
