function tests = testScans()
    % Geometry, classes and masks.
    tests = localfunctions();
end

function [model, patient, theta] = fitted()
    patients = exampleScans();
    [model, features] = spadec.fit(patients, 'BasisSize', 12);
    patient = patients(3);
    theta = features.theta(3, :);
end

function theta = thetaOf(model, varargin)
    features = spadec.extract(model, spadec.scan(varargin{:}));
    theta = features.theta;
end

function testTheMatrixTakesIndicesFromZero()
    matrix = [0, 0, 3, 12; -2, 0, 0, 6; 0, 2.5, 0, -8; 0, 0, 0, 1];
    patients = arrayfun(@(p) spadec.scan(p.image, p.mask, matrix), exampleScans());
    model = spadec.fit(patients, 'BasisSize', 6, 'Align', 'none', 'Spacing', 3);
    assert(strcmp(model.align, 'none') && model.spacing == 3);
    [image, mask] = deal(patients(1).image, patients(1).mask);
    fromOne = matrix * [eye(4, 3), [-1; -1; -1; 1]];
    spm = spadec.scan(image, mask, diag([-1, -1, 1, 1]) * fromOne, 'World', 'RAS', 'FirstIndex', 1);
    for patient = [patients(1), spadec.scan(image, mask, matrix(1:3, :)), spm]
        [coordinates, voxels] = spadec.locate(model, patient);
        assert(isequal(sort(voxels), find(mask)));
        [i, j, k] = ind2sub(size(mask), voxels);
        assertClose(coordinates, [3 * (k - 1) + 12, 6 - 2 * (i - 1), 2.5 * (j - 1) - 8], 1e-12);
    end
end

function testScansOnTheLatticeAreTheirPoints()
    scans = arrayfun(@(p) spadec.scan(p.image, p.mask, 2), exampleScans());
    [i, j, k] = ndgrid(0:10, 0:8, 0:6);
    centres = 2 * [i(:), j(:), k(:)];
    points = arrayfun(@(p) spadec.points(centres(p.mask, :), p.image(p.mask)), scans);
    [~, ofScans] = spadec.fit(scans, 'BasisSize', 10, 'Align', 'none');
    [~, ofPoints] = spadec.fit(points, 'BasisSize', 10);
    assertClose(ofScans.theta, ofPoints.theta, 1e-6);
end

function testStorageOrderDoesNotMatterButOrientationDoes()
    [model, p, theta] = fitted();
    turn = @(array) flip(permute(array, [3, 1, 2]), 2);
    matrix = [0, -2, 0, 0; 0, 0, 2.5, 0; 3, 0, 0, 0];
    assertClose(thetaOf(model, turn(p.image), turn(p.mask), matrix), theta, 1e-10);
    turned = thetaOf(model, turn(p.image), turn(p.mask), [3, 2, 2.5]);
    assert(norm(turned - theta) > norm(theta) / 2);
end

function testEveryClass()
    [model, p, theta] = fitted();
    sizes = [2, 2.5, 3];
    for name = {'single', 'int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64'}
        assert(isequal(thetaOf(model, cast(p.image, name{1}), p.mask, sizes), theta), name{1});
        assert(isequal(thetaOf(model, p.image, cast(p.mask, name{1}), sizes), theta), name{1});
    end
    for stored = {{'int16', -30000}, {'uint16', 60000}, {'int32', -1e9}}
        [name, shift] = stored{1}{:};
        image = cast(2 * p.image + shift, name);
        found = thetaOf(model, image, p.mask, sizes, 'Slope', 0.5, 'Intercept', -shift / 2);
        assert(isequal(found, theta), name);
    end
end

function testALabelChoosesTheRoi()
    [model, p, theta] = fitted();
    assert(isequal(thetaOf(model, p.image, 1 + 6 * p.mask, [2, 2.5, 3], 'Label', uint8(7)), theta));
end

function testPredictionLiesOnThePatientsGrid()
    [model, p] = fitted();
    p.image(6, 5, 4) = NaN;
    [values, errors] = spadec.predict(model, p);
    seen = p.mask & ~isnan(p.image);
    assert(isequal(~isnan(values), seen) && isequal(errors > 0, seen));
    % The image has noise with a standard deviation of 2, and most of it must go.
    signal = p.image - 2 * noise(size(p.image), 3);
    assert(sqrt(mean((values(seen) - signal(seen)).^2)) < 1);
    features = spadec.extract(model, p);
    assert(features.diagnostics.leftOut == 1 && features.diagnostics.voxels == nnz(seen));
end

function testSlices()
    slice = @(p, sizes) spadec.scan(p.image(:, :, 4), sparse(p.mask(:, :, 4)), sizes);
    patients = arrayfun(@(p) slice(p, [2, 3]), exampleScans());
    model = spadec.fit(patients, 'BasisSize', 6);
    assert(model.dimension == 2);
    assertClose(model.spacing, sqrt(6), 1e-3);
    assert(isequal(size(spadec.predict(model, patients(1))), [11, 9]));
    thick = spadec.fit(arrayfun(@(p) slice(p, [2, 3, 9]), exampleScans()), 'BasisSize', 6);
    assert(isequal(thick, model));
end

function testPatientsMayBeLoadedOnDemand()
    patients = exampleScans();
    loaders = arrayfun(@(j) @() patients(j), 1:8, 'UniformOutput', false);
    loaders{2} = patients(2);
    [model, features] = spadec.fit(loaders, 'BasisSize', 12);
    assert(isequal(model, fitted()) && isequal(features.patient, {patients.name}'));
    assert(isequal(spadec.extract(model, loaders), features));
end

function testPartsAndRangeAreRememberedAndCanBeOverridden()
    patients = exampleScans();
    clean = patients(3);
    dirty = clean;
    dirty.mask(1, 1, 1) = true;
    dirty.image(6, 5, 4) = -1e4;
    clean.image(6, 5, 4) = NaN;
    cleaning = struct('Parts', 'largest', 'IntensityRange', [0, Inf]);
    for frame = {{'BasisSize', 6}, {'Frame', 'lesion'}}
        plain = spadec.fit(patients, frame{1}{:});
        expected = spadec.extract(plain, clean);
        found = spadec.extract(plain, dirty, cleaning);
        assertClose(found.values, expected.values, 1e-12);
        assert(isequaln(spadec.predict(plain, dirty, cleaning), spadec.predict(plain, clean)));

        model = spadec.fit(patients, frame{1}{:}, 'Parts', 'largest', 'IntensityRange', [0, Inf]);
        assert(isequal(model.settings.IntensityRange, [0, Inf]));
        found = spadec.extract(model, dirty);
        assert(found.diagnostics.voxels == nnz(clean.mask) - 1);
        found = spadec.extract(model, dirty, 'Parts', 'all', 'IntensityRange', [-Inf, Inf]);
        assert(found.diagnostics.voxels == nnz(dirty.mask));
    end
end
