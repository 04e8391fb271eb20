function source = tableSource(given)
    % The gateway's form of a table: the name of its file, or its headers and its cells as
    % text, row after row. It is [] if GIVEN is no table.
    source = [];
    if spadec.internal.isText(given)
        source = struct('file', spadec.internal.userPath(given, 'the table'));
        return
    elseif isa(given, 'table')
        [names, entries] = deal(given.Properties.VariableNames, table2cell(given));
    elseif isstruct(given) && ~any(isfield(given, {'voxelToWorld', 'coordinates'})) && ...
            any(ismember(lower(fieldnames(given)), {'image', 'mask'}))
        [names, entries] = deal(fieldnames(given), cellsOfStruct(given));
    else
        return
    end
    for k = 1:numel(names)
        entries(:, k) = cellfun(@(entry) asText(entry, names{k}), entries(:, k), ...
                                'UniformOutput', false);
    end
    source = struct('names', {names}, 'cells', {entries'});
end

function entries = cellsOfStruct(given)
    % An array has a row in each element, and one struct has a column in each field.
    entries = struct2cell(given(:))';
    if isscalar(given)
        columns = cellfun(@asCells, entries, 'UniformOutput', false);
        lengths = cellfun(@numel, columns);
        spadec.internal.require(all(lengths == lengths(1)), ...
                                'the columns %s differ in length: %s', ...
                                strjoin(fieldnames(given)', ', '), mat2str(lengths));
        entries = [columns{:}];
    end
end

function entries = asCells(column)
    if ischar(column)
        entries = cellstr(column);
    elseif iscell(column)
        entries = column(:);
    elseif isempty(column)
        entries = {''};
    else
        entries = num2cell(column(:));
    end
end

function text = asText(entry, name)
    if isempty(entry)
        text = '';
    elseif ischar(entry) && isrow(entry)
        text = entry;
    elseif (isnumeric(entry) || islogical(entry)) && isscalar(entry) && isreal(entry)
        text = numberAsText(entry);
    elseif isscalar(entry) && ismember(class(entry), {'string', 'categorical', 'datetime', ...
                                                      'duration'})
        text = '';
        if ~ismissing(entry)
            text = char(entry);
        end
    else
        error('spadec:invalidArgument', ...
              ['each entry of the column %s must be text or one number; ', ...
               'for an image in memory, use spadec.scan'], name);
    end
end

function text = numberAsText(number)
    if isnan(number)
        text = '';
    elseif isinteger(number)
        text = sprintf('%d', number);
    else
        text = sprintf('%.15g', number);
        if str2double(text) ~= number
            text = sprintf('%.17g', number);
        end
    end
end
