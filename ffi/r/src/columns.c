/* The columns that a model gives, and one patient's entries in them. */
#include "shim.h"

const char *role_name(int32_t role) {
    switch (role) {
    case SPADEC_ROLE_FEATURE: return "feature";
    case SPADEC_ROLE_STANDARD_ERROR: return "standard_error";
    case SPADEC_ROLE_ID: return "id";
    case SPADEC_ROLE_INPUT: return "input";
    default: return "diagnostic";
    }
}

/* R's name for the type. */
const char *kind_name(int32_t kind) {
    switch (kind) {
    case SPADEC_CELL_COUNT: return "integer";
    case SPADEC_CELL_TEXT: return "character";
    default: return "double";
    }
}

SEXP model_columns(SEXP handle) {
    spadec_error error;
    const spadec_model *model = held(handle, MODEL);
    size_t count = spadec_model_column_count(model);
    SEXP record = begin_record();
    SEXP names = put_column(record, "name", STRSXP, count);
    SEXP roles = put_column(record, "role", STRSXP, count);
    SEXP meanings = put_column(record, "meaning", STRSXP, count);
    for (size_t i = 0; i < count; i++) {
        int32_t role = 0;
        char text[SPADEC_TEXT_CAPACITY];
        check(spadec_model_column(model, i, &role, text, sizeof text, &error), &error);
        set_text(names, i, text);
        set_text(roles, i, role_name(role));
        check(spadec_model_column_meaning(model, i, text, sizeof text, &error), &error);
        set_text(meanings, i, text);
    }
    return finish_record(record);
}

SEXP features_row(SEXP features, SEXP handle) {
    spadec_error error;
    const spadec_model *model = held(handle, MODEL);
    size_t count = spadec_model_column_count(model);
    SEXP row = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
    for (size_t i = 0; i < count; i++) {
        int32_t kind = 0;
        double number = 0;
        char text[SPADEC_TEXT_CAPACITY];
        check(spadec_features_cell(held(features, FEATURES), model, i, &kind, &number, text,
                                   sizeof text, &error),
              &error);
        SET_VECTOR_ELT(row, (R_xlen_t)i,
                       kind == SPADEC_CELL_TEXT    ? Rf_ScalarString(utf8(text))
                       : kind == SPADEC_CELL_COUNT ? Rf_ScalarInteger(as_int(as_count(number)))
                                                   : Rf_ScalarReal(number));
    }
    UNPROTECT(1);
    return row;
}
