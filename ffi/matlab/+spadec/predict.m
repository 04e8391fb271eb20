function [values, standardErrors] = predict(model, patient, varargin)
    % SPADEC.PREDICT  A patient's noise-free image and its standard error.
    %
    %   [VALUES, STANDARDERRORS] = spadec.predict(MODEL, PATIENT) predicts where the
    %   patient was observed. For a scan both are arrays of the image's size, NaN
    %   outside the ROI and where the image is not finite. For points both are
    %   columns with a row for each point. A model of the lesion frame predicts within
    %   its window instead of the ROI.
    %
    %   spadec.predict(MODEL, PATIENT, COORDINATES) predicts at other points, one in
    %   each row. They are in the model's coordinates, as spadec.locate gives them.
    %
    %   spadec.predict(..., NAME, VALUE) takes settings as spadec.extract does.
    %
    %   The standard errors assume independent noise, and are too small where
    %   neighbouring sites share noise.
    %
    %   See also spadec.extract, spadec.locate.

    spadec.internal.require(nargin >= 2, 'spadec.predict needs a model and a patient');
    bytes = spadec.internal.bytesOf(model);
    patient = spadec.internal.onePatient(patient);
    hasPoints = ~isempty(varargin) && ~spadec.internal.isText(varargin{1}) && ...
                ~isstruct(varargin{1});
    settings = varargin(1 + hasPoints:end);
    onOwnGrid = ~hasPoints && isfield(patient, 'image');
    if hasPoints
        coordinates = varargin{1};
    elseif onOwnGrid
        [coordinates, voxels] = spadec.locate(model, patient, settings{:});
    else
        coordinates = patient.coordinates;
    end
    coordinates = spadec.internal.numbers(coordinates, 'the coordinates');
    result = spadec.internal.call('predict', bytes, patient, coordinates, ...
                                  spadec.internal.splitOptions(struct(), settings));
    cautions = spadec.internal.cautionsOf({result.features});
    spadec.internal.raiseWarnings(spadec.internal.notices(cautions));
    values = result.values;
    standardErrors = sqrt(result.variances);
    if onOwnGrid
        values = onGrid(values, voxels, size(patient.image));
        if nargout > 1
            standardErrors = onGrid(standardErrors, voxels, size(patient.image));
        end
    end
end

function image = onGrid(values, voxels, shape)
    image = NaN(shape);
    image(voxels) = values;
end
