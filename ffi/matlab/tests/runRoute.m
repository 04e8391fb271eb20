function runRoute(tasks)
    % This route's part of the check across routes: does each task in the file TASKS.
    for line = regexp(fileread(tasks), '[^\n]+', 'match')
        fields = regexp(line{1}, '\t', 'split');
        out = fields{2};
        try
            % The warnings are those that a user would see.
            shown = evalc('runTask(fields{1:4}, settingsFrom(fields(5:end)));');
            warnings = regexp(shown, '(?<=warning: )[^\n]*\n', 'match', 'ignorecase');
            writeText(fullfile(out, 'warnings.txt'), ['', warnings{:}]);
        catch problem
            writeText(fullfile(out, 'error.txt'), problem.message);
        end
    end
end

function runTask(verb, out, patients, modelFile, settings) %#ok<DEFNU>
    if isfolder(patients)
        cases = load(fullfile(patients, 'cases.txt'));
        patients = arrayfun(@(p) readPatient(patients, p, cases(p, :)), 1:size(cases, 1));
    end
    switch verb
        case 'fit'
            [model, features] = spadec.fit(patients, settings{:});
            spadec.saveModel(model, fullfile(out, 'model.spadec'));
            writeTable(out, features.table);
        case 'extract'
            features = spadec.extract(spadec.loadModel(modelFile), patients, settings{:});
            writeTable(out, features.table);
        case 'check'
            writeTable(out, spadec.check(patients, settings{:}));
        case 'predict'
            values = spadec.predict(spadec.loadModel(modelFile), patients(1), settings{:});
            stream = fopen(fullfile(out, 'predicted.f64'), 'w', 'ieee-le');
            fwrite(stream, values, 'double');
            fclose(stream);
    end
end

function settings = settingsFrom(assignments) %#ok<DEFNU>
    settings = cell(2, numel(assignments));
    for k = 1:numel(assignments)
        [name, value] = strtok(assignments{k}, '=');
        value = value(2:end);
        numbers = str2double(strsplit(value, ','));
        if ismember(value, {'true', 'false'})
            value = strcmp(value, 'true');
        elseif ~any(isnan(numbers))
            value = numbers;
        end
        words = cellfun(@(word) [upper(word(1)), word(2:end)], strsplit(name, '_'), ...
                        'UniformOutput', false);
        settings(:, k) = {[words{:}]; value};
    end
end

function writeTable(out, columns)
    entries = {};
    for name = fieldnames(columns)'
        values = columns.(name{1});
        if isnumeric(values)
            values = arrayfun(@(value) sprintf('%.17g', value), values, 'UniformOutput', false);
        end
        entries(end + 1, :) = [name; values]'; %#ok<AGROW>
    end
    marks = repmat({sprintf('\t')}, size(entries));
    marks(end, :) = {newline()};
    pieces = [entries(:), marks(:)]';
    writeText(fullfile(out, 'table.tsv'), [pieces{:}]);
end

function writeText(file, text)
    stream = fopen(file, 'w');
    fwrite(stream, text);
    fclose(stream);
end

function patient = readPatient(data, number, description)
    shape = description(1:3);
    image = readArray(fullfile(data, sprintf('image-%d.f64', number)), 'double', shape);
    mask = readArray(fullfile(data, sprintf('mask-%d.u8', number)), 'uint8', shape) ~= 0;
    patient = spadec.scan(image, mask, reshape(description(4:15), 4, 3)');
end

function array = readArray(file, type, shape)
    stream = fopen(file, 'r', 'ieee-le');
    array = reshape(fread(stream, Inf, type), shape);
    fclose(stream);
end
