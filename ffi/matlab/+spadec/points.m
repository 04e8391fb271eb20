function patients = points(coordinates, values, varargin)
    % SPADEC.POINTS  Patients given as intensities at points.
    %
    %   P = spadec.points(COORDINATES, VALUES) takes an n-by-d matrix, a point in
    %   each row with d from 1 to 3, and a vector of n intensities. Points are taken
    %   as already aligned between patients. Values that are NaN or infinite are
    %   left out and counted. A point given twice counts as two measurements.
    %
    %   If VALUES is n-by-N, P holds N patients, one for each column. NaN then marks
    %   a point outside that patient's region of interest, and is not counted.
    %
    %   P = spadec.points(..., 'Name', NAME) sets the text that stands for the
    %   patient in results and messages; for N patients, a cell array of N texts.
    %
    %   P is a struct array. Join patients as [P1, P2] or {P1, P2}.
    %
    %   See also spadec.scan, spadec.fit, spadec.extract.

    spadec.internal.require(nargin >= 2, 'spadec.points needs coordinates and values');
    options = spadec.internal.parseOptions(struct('Name', {{}}), varargin);
    names = namesFrom(options.Name);
    try
        coordinates = spadec.internal.numbers(coordinates, 'the coordinates');
        values = columnsOf(values, size(coordinates, 1));
    catch problem
        spadec.internal.raise(problem, soleName(names));
    end
    count = size(values, 2);
    if isempty(names)
        names = repmat({''}, 1, count);
    end
    spadec.internal.require(numel(names) == count, 'there are %d names for %d patients', ...
                            numel(names), count);

    patients = struct('name', names, 'coordinates', coordinates, 'values', []);
    for j = 1:count
        inside = count == 1 | ~isnan(values(:, j));
        patients(j).coordinates = coordinates(inside, :);
        patients(j).values = values(inside, j);
    end
end

function values = columnsOf(values, count)
    values = spadec.internal.numbers(values, 'the values');
    if isrow(values) && numel(values) == count
        values = values(:);
    end
    spadec.internal.require(size(values, 1) == count, ...
                            ['the coordinates have %d rows and the values have %d; ', ...
                             'each point is a row'], count, size(values, 1));
end

function names = namesFrom(names)
    if isa(names, 'string')
        names = cellstr(names);
    elseif ~iscell(names)
        names = {names};
    end
    names = reshape(names, 1, []);
    spadec.internal.require(all(cellfun(@(name) spadec.internal.isText(name), names)), ...
                            'Name must be text, or a cell array of texts');
    names = cellfun(@char, names, 'UniformOutput', false);
end

function name = soleName(names)
    name = '';
    if isscalar(names)
        name = names{1};
    end
end
