function features = featureColumns(outcome)
    % The gateway's features and columns as one struct with a row for each patient.
    each = [outcome.features{:}];
    features.patient = {each.patient}';
    features.mean = [each.mean]';
    features.theta = [each.theta]';
    features.standardError = [each.standardError]';
    features.covariance = cat(3, each.covariance);
    features.scaleProfile = [each.scaleProfile]';
    features.diagnostics = spadec.internal.stack({each.diagnostics});
    features.cautions = cellfun(@(list) spadec.internal.notices(list), {each.cautions}', ...
                                'UniformOutput', false);

    columns = [outcome.columns{:}];
    biomarkers = columns(strcmp({columns.role}, 'feature'));
    features = withFields(features, biomarkers);
    features.diagnostics = withFields(features.diagnostics, ...
                                      columns(strcmp({columns.role}, 'diagnostic')));
    features.names = {biomarkers.name};
    features.values = [biomarkers.values];
    features.row = outcome.rows;
    if ~any(strcmp({columns.role}, 'id'))
        id = columns(1);
        [id.name, id.role, id.values] = deal('patient', 'id', features.patient);
        columns = [id, columns];
    end
    features.table = spadec.internal.asTable(columns);
end

function record = withFields(record, columns)
    % Columns that share a field make a matrix. A field that is there keeps its form.
    for column = columns
        if ~isfield(record, column.field)
            record.(column.field) = [columns(strcmp({columns.field}, column.field)).values];
        end
    end
end
