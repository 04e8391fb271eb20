/* Reading and making R values, errors included. */
#include "shim.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

void check(spadec_status status, const spadec_error *error) {
    if (status == SPADEC_OK) return;
    SEXP kind = PROTECT(Rf_mkString(spadec_status_name(status)));
    SEXP message = PROTECT(Rf_ScalarString(utf8(error->message)));
    SEXP position =
        PROTECT(Rf_ScalarInteger(error->patient < 0 ? NA_INTEGER : (int)error->patient + 1));
    SEXP call = PROTECT(Rf_lang4(Rf_install("fail"), kind, message, position));
    SEXP package = PROTECT(Rf_mkString("spadec"));
    Rf_eval(call, R_FindNamespace(package));
    Rf_error("%s", error->message);
}

SEXP entry(SEXP list, const char *name) {
    SEXP names = Rf_getAttrib(list, R_NamesSymbol);
    for (R_xlen_t i = 0; i < Rf_xlength(names); i++) {
        if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
    }
    return R_NilValue;
}

size_t length_of(SEXP vector) { return (size_t)Rf_xlength(vector); }

const double *numbers_of(SEXP vector) {
    if (TYPEOF(vector) != REALSXP) Rf_error("expected a vector of doubles");
    return REAL_RO(vector);
}

size_t as_count(double number) {
    if (!(number >= 0)) Rf_error("expected a count");
    return number < (double)SIZE_MAX ? (size_t)number : SIZE_MAX;
}

size_t as_index(SEXP position) { return as_count(Rf_asReal(position) - 1); }

int as_int(size_t count) {
    if (count > INT_MAX) Rf_error("the result is too large for R");
    return (int)count;
}

SEXP utf8(const char *text) { return text ? Rf_mkCharCE(text, CE_UTF8) : NA_STRING; }

void set_text(SEXP texts, size_t index, const char *text) {
    SET_STRING_ELT(texts, (R_xlen_t)index, utf8(text));
}

SEXP per_point(size_t rows, SEXP points) {
    return Rf_allocMatrix(REALSXP, as_int(rows), Rf_ncols(points));
}

/* A record is a pairlist whose first cell is a placeholder. */
SEXP begin_record(void) { return PROTECT(Rf_cons(R_NilValue, R_NilValue)); }

SEXP put(SEXP record, const char *name, SEXP value) {
    while (CDR(record) != R_NilValue) record = CDR(record);
    SEXP cell = SETCDR(record, Rf_cons(value, R_NilValue));
    SET_TAG(cell, Rf_install(name));
    return value;
}

void put_number(SEXP record, const char *name, double number) {
    put(record, name, Rf_ScalarReal(number));
}

void put_count(SEXP record, const char *name, size_t count) {
    put(record, name, Rf_ScalarInteger(as_int(count)));
}

/* As the program writes it: the letter keeps a hash from being read as a number. */
void put_hash(SEXP record, const char *name, uint64_t hash) {
    char text[18];
    snprintf(text, sizeof text, "h%08x%08x", (unsigned)(hash >> 32), (unsigned)hash);
    put(record, name, Rf_mkString(text));
}

void put_text(SEXP record, const char *name, const char *text) {
    put(record, name, Rf_ScalarString(utf8(text)));
}

SEXP put_column(SEXP record, const char *name, SEXPTYPE type, size_t length) {
    return put(record, name, Rf_allocVector(type, (R_xlen_t)length));
}

double *put_vector(SEXP record, const char *name, size_t length) {
    return REAL(put_column(record, name, REALSXP, length));
}

double *put_matrix(SEXP record, const char *name, size_t rows, size_t columns) {
    return REAL(put(record, name, Rf_allocMatrix(REALSXP, as_int(rows), as_int(columns))));
}

SEXP finish_record(SEXP record) {
    SEXP list = Rf_coerceVector(CDR(record), VECSXP);
    UNPROTECT(1);
    return list;
}
