function values = covariance(model, first, second)
    % SPADEC.COVARIANCE  The covariance function of the noise-free image.
    %
    %   C = spadec.covariance(MODEL, FIRST, SECOND) takes two matrices with a point
    %   in each row. C(a, b) is the covariance between FIRST(a, :) and SECOND(b, :).
    %   SECOND defaults to FIRST. MODEL.noiseVariance is not included.
    %   In the lesion frame the points lie in the unit ball, which is the window.
    %
    %   See also spadec.components.

    spadec.internal.require(nargin >= 2, 'spadec.covariance needs a model and points');
    if nargin < 3
        second = first;
    end
    values = spadec.internal.call('covariance', spadec.internal.bytesOf(model), ...
                                  spadec.internal.numbers(first, 'the coordinates'), ...
                                  spadec.internal.numbers(second, 'the coordinates'));
end
