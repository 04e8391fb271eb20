// The library's columns, which pass through by name.
#pragma once

#include "outputs.hpp"

namespace gateway {

inline const char *roleName(int32_t role) {
    switch (role) {
    case SPADEC_ROLE_FEATURE:
        return "feature";
    case SPADEC_ROLE_STANDARD_ERROR:
        return "standardError";
    case SPADEC_ROLE_ID:
        return "id";
    case SPADEC_ROLE_INPUT:
        return "input";
    default:
        return "diagnostic";
    }
}

// Where a column goes in a struct of features: radial_1 and radial_2 make the matrix `radial`, and
// diagnostics_roi_hash is `roiHash` among the diagnostics.
inline std::string fieldFor(const std::string &name, int32_t role) {
    if (role == SPADEC_ROLE_FEATURE) {
        const size_t last = name.find_last_not_of("0123456789");
        return camelCase(last != std::string::npos && name[last] == '_' ? name.substr(0, last)
                                                                        : name);
    }
    return role == SPADEC_ROLE_DIAGNOSTIC ? camelCase(name.substr(name.find('_') + 1)) : "";
}

inline mxArray *column(const char *name, int32_t role, const char *meaning, mxArray *values) {
    return Record()
        .add("name", fromText(name))
        .add("role", fromText(roleName(role)))
        .add("meaning", fromText(respelled(meaning)))
        .add("field", fromText(fieldFor(name, role)))
        .add("values", values)
        .get();
}

inline int32_t columnRole(const spadec_model *model, size_t index) {
    int32_t role = 0;
    const size_t none = 0;
    call(spadec_model_column, model, index, &role, nullptr, none);
    return role;
}

inline bool hasColumns(const spadec_model *model, int32_t role) {
    for (size_t index = spadec_model_column_count(model); index-- > 0;) {
        if (columnRole(model, index) == role) {
            return true;
        }
    }
    return false;
}

// A model's columns, filled patient by patient.
class Sheet {
public:
    Sheet(const spadec_model *model, bool withStandardErrors) : model_(model) {
        for (size_t index = 0; index < spadec_model_column_count(model); ++index) {
            if (withStandardErrors || columnRole(model, index) != SPADEC_ROLE_STANDARD_ERROR) {
                columns_.push_back({index, {}, {}});
            }
        }
    }

    void add(const spadec_features *features) {
        for (Entries &entries : columns_) {
            int32_t kind = 0;
            double value = 0;
            char buffer[SPADEC_TEXT_CAPACITY];
            call(spadec_features_cell, features, model_, entries.index, &kind, &value, buffer,
                 sizeof buffer);
            if (kind == SPADEC_CELL_TEXT) {
                entries.texts.push_back(fromText(buffer));
            } else {
                entries.numbers.push_back(value);
            }
        }
    }

    mxArray *get() const {
        return cells(columns_.size(), [&](size_t at) {
            const Entries &entries = columns_[at];
            int32_t role = 0;
            char name[SPADEC_TEXT_CAPACITY];
            char meaning[SPADEC_TEXT_CAPACITY];
            call(spadec_model_column, model_, entries.index, &role, name, sizeof name);
            call(spadec_model_column_meaning, model_, entries.index, meaning, sizeof meaning);
            return column(name, role, meaning,
                          entries.texts.empty()
                              ? fromRows(entries.numbers.size(), 1, entries.numbers)
                              : cells(entries.texts));
        });
    }

private:
    struct Entries {
        size_t index;
        std::vector<double> numbers;
        std::vector<mxArray *> texts;
    };

    const spadec_model *model_;
    std::vector<Entries> columns_;
};

} // namespace gateway
