function tests = testLesions()
    % Every function with a model of the lesion frame.
    tests = localfunctions();
end

function testFeatures()
    patients = exampleScans();
    [model, features, report] = spadec.fit(patients, 'Frame', 'lesion', 'Window', 'roi');
    assert(isequal({model.frame, model.window, model.align}, {'lesion', 'roi', ''}));
    assert(isempty(model.sites) && isempty(model.spacing) && isempty(report.coverage));
    assert(isequal(spadec.extract(model, patients), features));
    assert(isequal(size(features.values), [8, 13 + model.components]));
    assert(isequal(size(features.standardError), [8, 0]) && isempty(features.covariance));
    assert(isequal(features.radial(:, 2), features.values(:, strcmp(features.names, 'radial_2'))));
    assertClose(features.logVolume, arrayfun(@(p) log(15 * nnz(p.mask)), patients)', 1e-12);
    assert(all(features.diagnostics.cutShare < 0.5));

    p = patients(3);
    turn = @(array) flip(permute(array, [3, 1, 2]), 2);
    turned = spadec.extract(model, spadec.scan(turn(p.image), turn(p.mask), [3, 2, 2.5]));
    assertClose(turned.values(1:13), features.values(3, 1:13), 1e-8);
end

function testPredictionFillsTheWindow()
    patients = exampleScans();
    model = spadec.fit(patients, 'Frame', 'lesion');
    p = patients(3);
    [coordinates, voxels] = spadec.locate(model, p);
    assert(all(sum(coordinates.^2, 2) <= 1 + 1e-9) && numel(voxels) > nnz(p.mask));
    values = spadec.predict(model, p);
    assert(isequal(find(~isnan(values)), sort(voxels)));
    assert(isequal(spadec.predict(model, p, coordinates), values(voxels)));
    assert(std(values(voxels) - p.image(voxels)) < std(p.image(voxels)) / 2);
    assert(isequal(size(spadec.components(model, coordinates)), [numel(voxels), model.components]));
    patterns = spadec.components(model, eye(3) / 2);
    expected = patterns * diag(model.eigenvalues) * patterns';
    assertClose(spadec.covariance(model, eye(3) / 2), expected, 1e-10);
end

function testWhatTheFrameLacksIsRefused()
    model = spadec.fit(exampleScans(), 'Frame', 'lesion');
    assertError(@() spadec.components(model), 'spadec:invalidArgument', 'no sites');
    assertError(@() spadec.fit(examplePoints(), 'Frame', 'lesion'), 'spadec:invalidData', 'image');
end

function testABlankImageNamesTheSettingInMatlabsSpelling()
    patients = arrayfun(@(p) spadec.scan(p.image .* p.mask, p.mask, 2), exampleScans());
    assertWarning(@() spadec.fit(patients, 'Frame', 'lesion'), 'spadec:blankSurroundings', ...
                  'fit with ''Window'', ''roi''');
end
