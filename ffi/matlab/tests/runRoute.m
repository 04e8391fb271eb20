function runRoute(modelFile, data, out)
    % This route's part of the cross-route check: fits the cohort in the folder DATA,
    % or applies the model in MODELFILE to it, and writes the results to OUT.
    cases = load(fullfile(data, 'cases.txt'));
    patients = arrayfun(@(p) readPatient(data, p, cases(p, :)), 1:size(cases, 1));
    if isempty(modelFile)
        [model, features] = spadec.fit(patients);
        spadec.saveModel(model, fullfile(out, 'model.spadec'));
    else
        model = spadec.loadModel(modelFile);
        features = spadec.extract(model, patients);
        stream = fopen(fullfile(out, 'predicted.f64'), 'w', 'ieee-le');
        fwrite(stream, spadec.predict(model, patients(1)), 'double');
        fclose(stream);
    end
    stream = fopen(fullfile(out, 'features.txt'), 'w');
    row = [repmat('%.17g ', 1, model.components), '%.17g\n'];
    fprintf(stream, row, [features.mean, features.theta]');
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
