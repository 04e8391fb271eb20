function cells = cautionsOf(features)
    % The cautions in a cell array of the gateway's features, each with its patient's name.
    cells = cell(0, 1);
    for j = 1:numel(features)
        for k = 1:numel(features{j}.cautions)
            cells{end + 1, 1} = features{j}.cautions{k}; %#ok<AGROW>
            cells{end}.patient = features{j}.patient;
        end
    end
end
