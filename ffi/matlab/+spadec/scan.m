function patient = scan(image, mask, geometry, varargin)
    % SPADEC.SCAN  A patient given as an image with a mask.
    %
    %   P = spadec.scan(IMAGE, MASK, VOXELSIZE) takes a 2-D or 3-D array and a mask
    %   of the same size. The region of interest (ROI) is where MASK is true, or
    %   not 0. Voxels in it that are NaN or infinite are left out and counted.
    %   VOXELSIZE is in millimetres: one number, or one for each array dimension.
    %   The first, second and third index then run along x, y and z, and
    %   IMAGE(1, 1, 1) is at the origin.
    %
    %   P = spadec.scan(IMAGE, MASK, A) takes a 4-by-4 or 3-by-4 voxel-to-world
    %   matrix. The centre of IMAGE(i, j, k) is at
    %
    %       A * [i - 1; j - 1; k - 1; 1]
    %
    %   in LPS millimetres: x grows to the patient's left, y to the back and z to
    %   the head. Use a matrix if scans differ in orientation, or if the model is
    %   shared with the spadec program. For an image in a file use spadec.read,
    %   which takes the matrix and the slope from its header.
    %
    %   P = spadec.scan(..., NAME, VALUE) sets
    %     'Name'        Text that stands for the patient in results and messages.
    %                   Scans with the same name are lesions of one patient, which
    %                   cross-validation keeps together.
    %     'Label'       The ROI is only where MASK equals this number.
    %     'Slope'       Intensities are Slope * IMAGE + Intercept. Default: 1.
    %     'Intercept'   Default: 0.
    %     'World'       'LPS' (default), or 'RAS' if A comes from a NIfTI header.
    %     'FirstIndex'  0 (default), or 1 if A multiplies [i; j; k; 1], as in SPM.
    %
    %   Arrays of class double, single, int32, int16, uint16, uint8 and logical are
    %   read in place. Others are converted to double.
    %
    %   P is a struct. Join patients as [P1, P2] or {P1, P2}.
    %
    %   See also spadec.read, spadec.points, spadec.fit, spadec.extract.

    spadec.internal.require(nargin >= 3, ...
                            'spadec.scan needs an image, a mask and a voxel size or matrix');
    defaults = struct('Name', '', 'Label', [], 'Slope', 1, 'Intercept', 0, ...
                      'World', 'LPS', 'FirstIndex', 0);
    options = spadec.internal.parseOptions(defaults, varargin);
    spadec.internal.require(spadec.internal.isText(options.Name), 'Name must be text');
    patient.name = char(options.Name);
    try
        patient.image = volume(image, 'the image');
        patient.mask = volume(mask, 'the mask');
        if ~isequal(size(image), size(mask))
            error('spadec:invalidData', 'the image is %s and the mask is %s', ...
                  mat2str(size(image)), mat2str(size(mask)));
        end
        patient.voxelToWorld = voxelToWorld(geometry, ndims(image), options);
    catch problem
        spadec.internal.raise(problem, patient.name);
    end
    patient.label = options.Label;
    patient.slope = options.Slope;
    patient.intercept = options.Intercept;
end

function array = volume(array, what)
    usable = (isnumeric(array) || islogical(array)) && isreal(array) && ndims(array) <= 3;
    spadec.internal.require(usable, '%s must be a real array of 2 or 3 dimensions', what);
    readInPlace = {'double', 'single', 'int32', 'int16', 'uint16', 'uint8', 'logical'};
    if ~ismember(class(array), readInPlace)
        array = double(array);
    end
    array = spadec.internal.dense(array);
end

function matrix = voxelToWorld(geometry, dimensions, options)
    geometry = spadec.internal.numbers(geometry, 'the voxel size or matrix');
    isRas = spadec.internal.isText(options.World) && strcmpi(options.World, 'RAS');
    isLps = spadec.internal.isText(options.World) && strcmpi(options.World, 'LPS');
    spadec.internal.require(isRas || isLps, 'World must be ''LPS'' or ''RAS''');
    spadec.internal.require(isequal(options.FirstIndex, 0) || isequal(options.FirstIndex, 1), ...
                            'FirstIndex must be 0 or 1');
    if isvector(geometry)
        matrix = fromVoxelSize(geometry, dimensions);
    else
        matrix = fromMatrix(geometry);
        if options.FirstIndex == 1
            matrix(:, 4) = sum(matrix, 2);
        end
    end
    if isRas
        matrix(1:2, :) = -matrix(1:2, :);
    end
end

function matrix = fromVoxelSize(sizes, dimensions)
    spadec.internal.require(ismember(numel(sizes), [1, dimensions, 3]), ...
                            'the voxel size must be one number, or one for each dimension');
    spadec.internal.require(all(sizes > 0 & isfinite(sizes)), ...
                            'the voxel size must be positive and finite');
    if isscalar(sizes)
        sizes = [sizes, sizes, sizes];
    elseif numel(sizes) == 2
        % A slice has no thickness; the library supplies the normal.
        sizes(3) = 0;
    end
    matrix = full(diag([sizes(:); 1]));
end

function matrix = fromMatrix(matrix)
    spadec.internal.require(ismember(size(matrix, 1), [3, 4]) && size(matrix, 2) == 4, ...
                            'the voxel-to-world matrix must be 4-by-4 or 3-by-4');
    lastRow = [0, 0, 0, 1];
    spadec.internal.require(size(matrix, 1) == 3 || norm(matrix(4, :) - lastRow) < 1e-9, ...
                            ['the last row of the voxel-to-world matrix must be [0 0 0 1]; ', ...
                             'the matrix of niftiinfo must be transposed']);
    matrix(4, :) = lastRow;
end
