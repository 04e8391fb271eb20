function features = featureColumns(patients)
    % The gateway's cell array of features as one struct with a row for each patient.
    each = [patients{:}];
    features.patient = {each.patient}';
    features.mean = [each.mean]';
    features.theta = [each.theta]';
    features.standardError = [each.standardError]';
    features.covariance = cat(3, each.covariance);
    features.scaleProfile = [each.scaleProfile]';
    features.diagnostics = spadec.internal.stack({each.diagnostics});
    features.cautions = cellfun(@(list) spadec.internal.notices(list), {each.cautions}', ...
                                'UniformOutput', false);
    for j = 1:numel(each)
        spadec.internal.raiseCautions(each(j));
    end
end
