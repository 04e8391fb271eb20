function values = components(model, coordinates)
    % SPADEC.COMPONENTS  The component functions at any points.
    %
    %   G = spadec.components(MODEL) has a row for each of MODEL.sites and a column
    %   for each component. The columns are orthonormal.
    %
    %   G = spadec.components(MODEL, COORDINATES) has a row for each row of
    %   COORDINATES. Outside the model's domain the functions are extrapolated.
    %   A model of the lesion frame has no sites, so it needs COORDINATES, which lie
    %   in the unit ball. G then holds the pattern behind each theta.
    %
    %   See also spadec.covariance, spadec.locate.

    spadec.internal.require(nargin >= 1, 'spadec.components needs a model');
    bytes = spadec.internal.bytesOf(model);
    if nargin < 2
        described = spadec.internal.modelFrom(bytes);
        coordinates = described.sites;
        spadec.internal.require(~isempty(coordinates), ...
                                ['a model of the %s frame has no sites; give coordinates, ', ...
                                 'such as those from spadec.locate'], described.frame);
    end
    coordinates = spadec.internal.numbers(coordinates, 'the coordinates');
    values = spadec.internal.call('components', bytes, coordinates);
end
