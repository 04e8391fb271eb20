function [values, info] = basis(coordinates, count, varargin)
    % SPADEC.BASIS  The multi-resolution thin-plate spline basis.
    %
    %   F = spadec.basis(COORDINATES, K) takes an n-by-d matrix, a point in each row
    %   with d from 1 to 3. F is n-by-K: the first K functions, smoothest first and
    %   orthonormal over the distinct points. If rounding error allows fewer than K,
    %   F has fewer columns and there is a warning.
    %
    %   [F, INFO] = spadec.basis(...) also gives
    %     sites          The distinct points, sorted.
    %     eigenvalues    The kernel's eigenvalue for each function after the linear ones.
    %     controlPoints  0 if the basis is exact.
    %
    %   spadec.basis(..., 'At', POINTS) evaluates the same functions at other points.
    %   'ControlPoints', 'Threads', 'MemoryLimit' and 'Progress' are as in spadec.fit.
    %
    %   See also spadec.fit.

    spadec.internal.require(nargin >= 2, 'spadec.basis needs coordinates and a size');
    coordinates = spadec.internal.numbers(coordinates, 'the coordinates');
    count = spadec.internal.numbers(count, 'the basis size');
    options = spadec.internal.workOptions(struct('At', []), varargin);
    if isequal(size(options.At), [0, 0])
        options.At = coordinates;
    end
    info = spadec.internal.call('basis', coordinates, count, options);
    values = info.values;
    info = rmfield(info, 'values');
    if size(values, 2) < count
        warning('spadec:basisCapped', 'these sites allow only %d basis functions', size(values, 2));
    end
end
