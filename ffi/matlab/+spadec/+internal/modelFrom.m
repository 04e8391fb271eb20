function model = modelFrom(bytes)
    % Checks the saved form of a model and describes it.
    model = spadec.internal.call('describe', bytes);
    model.bytes = bytes;
end
