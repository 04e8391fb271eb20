function result = asTable(columns)
    % The gateway's columns as a table, or as a struct of columns where there are no tables.
    names = {columns.name};
    values = {columns.values};
    isInput = strcmp({columns.role}, 'input');
    values(isInput) = cellfun(@numbersIfAll, values(isInput), 'UniformOutput', false);
    for k = find(isInput)
        names{k} = freeName(names{k}, names([1:k - 1, k + 1:end]));
    end
    if ~spadec.internal.isOctave() || ~isempty(which('table'))
        result = table(values{:}, 'VariableNames', names);
    else
        result = cell2struct(values, names, 2);
    end
end

function name = freeName(name, others)
    if ~isvarname(name)
        name = matlab.lang.makeValidName(name);
    end
    taken = [others, {'Properties', 'Row', 'Variables', 'RowNames', 'VariableNames'}];
    if ismember(name, taken)
        name = matlab.lang.makeUniqueStrings(name, taken, namelengthmax());
    end
end

function values = numbersIfAll(values)
    % A code such as 007, or one too long for a double, stays text.
    isMissing = cellfun(@isempty, values) | ismember(values, {'NA', 'NaN'});
    number = '^[-+]?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]?\d+)?$';
    found = regexp(values(~isMissing), number, 'once');
    if ~all(isMissing) && ~any(cellfun(@isempty, found))
        values = str2double(values);
        values(isMissing) = NaN;
    end
end
