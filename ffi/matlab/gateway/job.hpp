// Work on a table of patients, whose files the library reads.
#pragma once

#include "outcome.hpp"
#include "progress.hpp"
#include "results.hpp"

namespace gateway {

inline bool isTable(const mxArray *source) {
    return mxIsStruct(source) && mxGetFieldNumber(source, "fetch") < 0;
}

// A cell array of texts as the library takes it.
class Texts {
public:
    explicit Texts(const mxArray *array) {
        require(mxIsCell(array), "a table must be given as cells");
        for (size_t at = 0; at < mxGetNumberOfElements(array); ++at) {
            owners_.push_back(text(mxGetCell(array, static_cast<mwIndex>(at)), "a table's cell"));
        }
        for (const std::string &owner : owners_) {
            pointers_.push_back(owner.c_str());
        }
    }
    Texts(const Texts &) = delete;
    Texts &operator=(const Texts &) = delete;

    const char *const *data() const { return pointers_.data(); }
    size_t size() const { return pointers_.size(); }

private:
    std::vector<std::string> owners_;
    std::vector<const char *> pointers_;
};

class Job {
public:
    Job(const mxArray *source, const Options &options)
        : progress_(options), handle_(open(source, options.get())) {}

    mxArray *check() {
        run([&] { call(spadec_job_check, get()); });
        return outcome_.get();
    }

    mxArray *fit() {
        Owned<spadec_fit> result;
        run([&] { result = make<spadec_fit>(spadec_job_fit, get()); });
        if (result) {
            const auto model = make<spadec_model>(spadec_fit_model, result.get());
            for (size_t row = 0; row < outcome_.rows.size(); ++row) {
                keep(model.get(), row,
                     make<spadec_features>(spadec_fit_features, result.get(), row).get());
            }
            outcome_.fit = describeFit(result.get(), model.get());
        }
        return outcome_.get();
    }

    mxArray *extract(const spadec_model *model) {
        run([&] { call(spadec_job_extract, get(), model); });
        for (size_t row = 0; row < outcome_.rows.size(); ++row) {
            keep(model, row,
                 make<spadec_features>(spadec_job_features, get(), outcome_.rows[row] - 1).get());
        }
        return outcome_.get();
    }

private:
    static Owned<spadec_job> open(const mxArray *source, const spadec_options *options) {
        if (mxGetFieldNumber(source, "file") >= 0) {
            const std::string path = text(field(source, "file"), "the table's name");
            return make<spadec_job>(spadec_job_open, path.c_str(), options);
        }
        const Texts names(field(source, "names"));
        const Texts entries(field(source, "cells"));
        return make<spadec_job>(spadec_job_new, names.data(), names.size(), entries.data(),
                                entries.size(), options);
    }

    spadec_job *get() const { return handle_.get(); }

    // The messages and the results are there after a failure too.
    template <typename Work> void run(Work work) {
        try {
            progress_.run(work);
        } catch (const Failure &failure) {
            const bool isListed = failure.status == SPADEC_ERROR_INVALID_DATA &&
                                  failure.position >= 0 && spadec_job_failed_count(get()) > 0;
            outcome_.failure = isListed ? nullptr : notice(failure);
        }
        outcome_.patients = spadec_job_patient_count(get());
        outcome_.failed = spadec_job_failed_count(get());
        takeMessages();
        takeResults();
    }

    void takeMessages() {
        for (size_t at = 0; const char *message = spadec_job_message(get(), at); ++at) {
            if (spadec_job_message_is_problem(get(), at) != 0) {
                outcome_.problems.push_back(
                    notice(spadec_status_name(SPADEC_ERROR_INVALID_DATA), message));
            } else {
                outcome_.warnings.push_back(notice(spadec_job_message_code(get(), at), message));
            }
        }
    }

    void takeResults() {
        const size_t count = spadec_job_row_count(get());
        for (size_t row = 0; row < count; ++row) {
            outcome_.rows.push_back(static_cast<size_t>(spadec_job_row_patient(get(), row)) + 1);
        }
        std::vector<mxArray *> columns;
        for (size_t at = 0; const char *name = spadec_job_column_name(get(), at); ++at) {
            const auto entry = [&](size_t row) { return fromText(spadec_job_text(get(), at, row)); };
            mxArray *values = spadec_job_column_kind(get(), at) == SPADEC_CELL_TEXT
                                  ? cells(count, entry)
                                  : byColumns(count, 1, spadec_job_numbers, get(), at);
            columns.push_back(column(name, spadec_job_column_role(get(), at),
                                     spadec_job_column_meaning(get(), at), values));
        }
        outcome_.columns = cells(columns);
    }

    void keep(const spadec_model *model, size_t row, const spadec_features *features) {
        const char *id = spadec_job_patient_id(get(), outcome_.rows[row] - 1);
        outcome_.features.push_back(describeFeatures(model, features, fromText(id)));
    }

    Progress progress_;
    Owned<spadec_job> handle_;
    Outcome outcome_;
};

} // namespace gateway
