// Work on patients in memory, which a function gives one at a time.
#pragma once

#include <map>

#include "outcome.hpp"
#include "patient.hpp"
#include "progress.hpp"
#include "results.hpp"

namespace gateway {

class Cohort {
public:
    Cohort(const mxArray *source, const Options &options)
        : fetch_(field(source, "fetch")), options_(options), progress_(options),
          isRefused_(whole(number(field(source, "count"), "the count"), "the count", 1)) {
        options.refuseThoseForFiles();
        outcome_.patients = isRefused_.size();
    }

    mxArray *fit() {
        call(spadec_options_check, options_.get());
        // Some faults show only in the fit, and a cohort cannot let go of a patient.
        while (!tryToFit()) {
        }
        return outcome_.get();
    }

    mxArray *extract(const spadec_model *model) {
        Sheet sheet(model, options_.isOn("standard_errors"));
        eachPatient(&options_, [&](const Patient &patient) {
            const auto features = make<spadec_features>(spadec_model_extract, model, patient.get());
            sheet.add(features.get());
            outcome_.features.push_back(
                describeFeatures(model, features.get(), mxDuplicateArray(patient.name())));
        });
        outcome_.columns = sheet.get();
        return outcome_.get();
    }

private:
    // False if it is worth another try without one patient.
    bool tryToFit() {
        const auto cohort = make<spadec_cohort>(spadec_cohort_new_for, options_.get());
        std::vector<mxArray *> names;
        std::map<std::string, size_t> firstWithId;
        eachPatient(nullptr, [&](const Patient &patient) {
            const std::string id = patient.id();
            call(spadec_cohort_add, cohort.get(), patient.get());
            const size_t first = firstWithId.emplace(id, names.size()).first->second;
            if (!id.empty() && first < names.size()) {
                call(spadec_cohort_join, cohort.get(), first, names.size());
            }
            names.push_back(mxDuplicateArray(patient.name()));
        });
        const bool skips = options_.skipsBadPatients();
        if (names.empty() || (outcome_.failed > 0 && !skips)) {
            return true;
        }
        Owned<spadec_fit> result;
        try {
            progress_.run(
                [&] { result = make<spadec_fit>(spadec_fit_new, cohort.get(), options_.get()); });
        } catch (Failure &failure) {
            const auto position = static_cast<size_t>(failure.position);
            if (failure.position < 0 || position >= names.size()) {
                outcome_.failure = notice(failure);
                return true;
            }
            failure.patientName = names[position];
            refuse(outcome_.rows[position] - 1, notice(failure));
            return !skips;
        }
        keep(result.get(), names);
        return true;
    }

    void keep(const spadec_fit *result, const std::vector<mxArray *> &names) {
        const auto model = make<spadec_model>(spadec_fit_model, result);
        Sheet sheet(model.get(), options_.isOn("standard_errors"));
        for (size_t index = 0; index < names.size(); ++index) {
            const auto features = make<spadec_features>(spadec_fit_features, result, index);
            sheet.add(features.get());
            outcome_.features.push_back(
                describeFeatures(model.get(), features.get(), names[index]));
        }
        for (size_t index = 0; index < spadec_fit_warning_count(result); ++index) {
            int32_t code = 0;
            char buffer[SPADEC_TEXT_CAPACITY];
            call(spadec_fit_warning, result, index, &code, buffer, sizeof buffer);
            // The cautions themselves are raised instead.
            if (code != SPADEC_WARNING_DOUBTFUL_PATIENTS) {
                outcome_.warnings.push_back(notice(spadec_warning_name(code), buffer));
            }
        }
        outcome_.columns = sheet.get();
        outcome_.fit = describeFit(result, model.get());
    }

    // Holds one patient at a time, and goes on past those that fail.
    template <typename Work> void eachPatient(const Options *overrides, Work work) {
        outcome_.rows.clear();
        for (size_t index = 0; index < isRefused_.size(); ++index) {
            progress_.tell(SPADEC_STAGE_READING,
                           static_cast<double>(index) / static_cast<double>(isRefused_.size()));
            if (isRefused_[index]) {
                continue;
            }
            mxArray *arguments[] = {const_cast<mxArray *>(fetch_), scalar(index + 1)};
            mxArray *fetched[2] = {};
            mexCallMATLAB(2, fetched, 2, arguments, "feval");
            if (mxIsEmpty(fetched[1])) {
                visit(index, fetched[0], overrides, work);
            } else {
                refuse(index, mxDuplicateArray(fetched[1]));
            }
            for (mxArray *array : {arguments[1], fetched[0], fetched[1]}) {
                mxDestroyArray(array);
            }
        }
    }

    template <typename Work>
    void visit(size_t index, const mxArray *record, const Options *overrides, Work work) {
        try {
            work(Patient(record, overrides));
            outcome_.rows.push_back(index + 1);
        } catch (Failure &failure) {
            failure.patientName = field(record, "name");
            if (failure.status == SPADEC_ERROR_OUT_OF_MEMORY) {
                throw;
            }
            refuse(index, notice(failure));
        }
    }

    void refuse(size_t index, mxArray *problem) {
        isRefused_[index] = true;
        outcome_.problems.push_back(problem);
        ++outcome_.failed;
    }

    const mxArray *fetch_;
    const Options &options_;
    Progress progress_;
    std::vector<bool> isRefused_;
    Outcome outcome_;
};

} // namespace gateway
