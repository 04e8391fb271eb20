function tests = testTables()
    % Patients in files, and tables in and out.
    tests = localfunctions();
end

function testReadAppliesTheSlopeAndTheGeometry()
    [folder, remover] = scratch(); %#ok<ASGLU>
    scans = exampleScans();
    scans(1).voxelToWorld = [0, 0, 3, 12; -2, 0, 0, 6; 0, 2.5, 0, -8; 0, 0, 0, 1];
    [~, rows] = writeCohort(folder, scans(1));
    assert(isequal(spadec.read(rows.Image, rows.Mask, 'Name', 'p1', 'Label', 1), scans(1)));
    assertError(@() spadec.read(rows.Image, rows.Mask, 'Label', 9), 'spadec:invalidData', '9');
    assertError(@() spadec.read('no`where`.nii', rows.Mask, 'Name', 'p1'), ...
                'spadec:invalidData', 'no`where`.nii');
end

function testEveryFormOfACohortGivesTheSameModel()
    [folder, remover] = scratch(); %#ok<ASGLU>
    scans = exampleScans();
    [file, rows] = writeCohort(folder, scans);
    columns = struct('patient', {{rows.patient}}, 'Image', {{rows.Image}'}, ...
                     'Mask', char(rows.Mask), 'Label', ones(1, 8));
    for settings = {{'BasisSize', 6}, {'Frame', 'lesion'}}
        [model, expected] = spadec.fit(scans, settings{1}{:});
        for cohort = {file, rows, columns}
            [found, features] = spadec.fit(cohort{1}, settings{1}{:});
            assert(isequal(found, model));
            assert(isequal(rmfield(features, 'table'), rmfield(expected, 'table')));
            assert(isequal(spadec.extract(model, cohort{1}), features));
        end
    end
end

function testTheTableHasTheProgramsColumns()
    [folder, remover] = scratch(); %#ok<ASGLU>
    scans = exampleScans();
    file = writeCohort(folder, scans);
    [model, features] = spadec.fit(file, 'BasisSize', 6, 'StandardErrors', true);
    sheet = features.table;
    assert(isequal(sheet.patient, {scans.name}') && isequal(sheet.outcome, (1:8)' / 4));
    assert(strcmp(sheet.siteCode{2}, '002') && isequal(sheet.theta_2, features.theta(:, 2)));
    assert(isequal(sheet.diagnostics_se_theta_1, features.standardError(:, 1)));
    assert(isequal(sheet.diagnostics_roi_hash, features.diagnostics.roiHash, ...
                   strcat('h', features.diagnostics.dataHash)));
    assert(isequal(features.values, [features.mean, features.theta]));
    inMemory = spadec.extract(model, scans, 'StandardErrors', true);
    for column = spadec.listColumns(model)'
        assert(isequal(inMemory.table.(column.name), sheet.(column.name)), column.name);
    end
end

function testFeaturesComeAsATableWhereThereAreTables()
    [folder, remover] = scratch(); %#ok<ASGLU>
    if spadec.internal.isOctave()
        % A stand-in, which keeps its arguments.
        code = sprintf('function t = table(varargin)\nt = varargin;\nend\n');
        spadec.internal.writeFile(fullfile(folder, 'table.m'), uint8(code));
        addpath(folder);
        leaver = onCleanup(@() rmpath(folder));
    end
    [~, features] = spadec.fit(examplePoints(), 'BasisSize', 4);
    if spadec.internal.isOctave()
        given = features.table;
        assert(isequal(given([1, 2, end - 1]), {features.patient, features.mean, 'VariableNames'}));
        assert(numel(given{end}) == numel(given) - 2 && strcmp(given{end}{3}, 'theta_1'));
        clear('leaver');
    else
        assert(istable(features.table) && height(features.table) == 12);
    end
end

function testEveryProblemIsListedAndCanBeSkipped()
    [folder, remover] = scratch(); %#ok<ASGLU>
    scans = exampleScans();
    [file, rows] = writeCohort(folder, scans);
    delete(rows(2).Image);
    spadec.internal.writeFile(rows(6).Mask, uint8('no image'));
    others = [1; 3; 4; 5; 7; 8];
    [model, expected] = spadec.fit(scans(others), 'BasisSize', 6);
    for call = {@() spadec.fit(file), @() spadec.check(file), @() spadec.extract(model, file)}
        assertError(call{1}, 'spadec:invalidData', 'patient p2: ');
        assertError(call{1}, 'spadec:invalidData', 'mask-6.nii');
    end
    assertWarning(@() spadec.check(file, 'OnError', 'skip'), 'spadec:skipped', '2 of 8');
    [checked, report] = spadec.check(file, 'OnError', 'skip');
    assert(isequal(report.row, others) && numel(report.problems) == 2);
    assert(isequal(checked.voxels, arrayfun(@(p) nnz(p.mask), scans(others))'));
    features = spadec.extract(model, file, 'OnError', 'skip');
    assert(isequal(features.row, others) && isequal(features.theta, expected.theta));
    assertError(@() spadec.fit(file, 'OnError', 'skip'), 'spadec:invalidData', 'remove their rows');
    assert(isequal(spadec.fit(rows(report.row), 'BasisSize', 6), model));
end

function testLesionsMayShareAnId()
    [folder, remover] = scratch(); %#ok<ASGLU>
    scans = exampleScans();
    apart = scans;
    [scans([2, 5]).name] = deal('p1');
    [~, rows] = writeCohort(folder, scans);
    settings = {'BasisSize', [4, 8], 'Select', 'cv'};
    [~, features, ofFiles] = spadec.fit(rows, settings{:});
    assert(isequal(features.patient, {scans.name}') && numel(features.table.lesion) == 8);
    [~, ~, ofScans] = spadec.fit(scans, settings{:});
    [~, ~, ofApart] = spadec.fit(apart, settings{:});
    assert(isequal(ofFiles.validation, ofScans.validation));
    assert(~isequal(ofApart.validation, ofScans.validation));
end

function testReadingCanBeStopped()
    [folder, remover] = scratch(); %#ok<ASGLU>
    file = writeCohort(folder, exampleScans());
    model = spadec.fit(file, 'BasisSize', 6);
    stop = {'Progress', @(stage, ~) assert(~strcmp(stage, 'reading'), 'mine:stop', 'enough')};
    for call = {@() spadec.fit(file, stop{:}), @() spadec.check(file, stop{:}), ...
                @() spadec.extract(model, file, stop{:})}
        assertError(call{1}, 'mine:stop', 'enough');
    end
end

function testBadTables()
    assertError(@() spadec.fit('nowhere.csv'), 'spadec:file', 'nowhere.csv');
    assertError(@() spadec.fit(struct('Image', 'a.nii')), 'spadec:invalidData', 'Mask');
    calls = {@() spadec.fit(''), @() spadec.check(exampleScans()), @() spadec.read(1, 2), ...
             @() spadec.fit(struct('Image', {{'a', 'b'}}, 'Mask', 'c')), ...
             @() spadec.fit(struct('Image', {ones(3), ones(3)}, 'Mask', 'c')), ...
             @() spadec.fit(struct('Image', ['a', char(0), 'b'], 'Mask', 'c'))};
    for call = calls
        assertError(call{1}, 'spadec:invalidArgument', '');
    end
end
