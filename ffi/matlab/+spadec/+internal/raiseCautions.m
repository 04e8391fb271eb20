function raiseCautions(features)
    % Raises one patient's cautions as warnings.
    prefix = '';
    if ~isempty(features.patient)
        prefix = ['patient ', features.patient, ': '];
    end
    for k = 1:numel(features.cautions)
        warning(features.cautions{k}.identifier, '%s', [prefix, features.cautions{k}.message]);
    end
end
