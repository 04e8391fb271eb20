function [coordinates, voxels] = locate(model, patient, varargin)
    % SPADEC.LOCATE  A scan's voxels in the model's coordinates.
    %
    %   [COORDINATES, VOXELS] = spadec.locate(MODEL, PATIENT) aligns a scan as the
    %   model does. Each ROI voxel with a finite intensity gets a row of COORDINATES,
    %   in millimetres, and its linear index into the image in VOXELS. In the lesion
    %   frame these are the voxels of the window, whose coordinates are the unit ball.
    %
    %   spadec.locate(..., NAME, VALUE) takes settings as spadec.extract does.
    %
    %   Example: the first component on a patient's own grid
    %     [coordinates, voxels] = spadec.locate(model, patient);
    %     g = spadec.components(model, coordinates);
    %     overlay = NaN(size(patient.image));
    %     overlay(voxels) = g(:, 1);
    %
    %   See also spadec.components, spadec.predict.

    spadec.internal.require(nargin >= 2, 'spadec.locate needs a model and a scan');
    patient = spadec.internal.onePatient(patient);
    spadec.internal.require(isfield(patient, 'image'), 'only a scan has voxels to locate');
    options = spadec.internal.splitOptions(struct(), varargin);
    result = spadec.internal.call('locate', spadec.internal.bytesOf(model), patient, options);
    coordinates = result.coordinates;
    [rows, columns, ~] = size(patient.image);
    voxels = 1 + result.indices * [1; rows; rows * columns];
end
