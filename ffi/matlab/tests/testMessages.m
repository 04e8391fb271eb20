function tests = testMessages()
    % Errors, warnings and help.
    tests = localfunctions();
end

function testErrorsNameThePatient()
    patients = exampleScans();
    model = spadec.fit(patients, 'BasisSize', 6);
    name = ['50%s \n ', native2unicode(uint8([195, 169]), 'UTF-8')];
    patients(5).name = name;
    patients(5).mask(:) = false;
    text = ['patient ', name, ': '];
    assertError(@() spadec.fit(patients), 'spadec:invalidData', text);
    assertError(@() spadec.extract(model, patients), 'spadec:invalidData', text);
    assertError(@() spadec.predict(model, patients(5)), 'spadec:invalidData', text);
    assertError(@() spadec.scan(ones(3), true(4), 1, 'Name', name), 'spadec:invalidData', text);
    % This one is found only once the lattice is known.
    patients(5).mask(6, 5, 4) = true;
    assertError(@() spadec.fit(patients), 'spadec:invalidData', text);
    patients(5).name = '';
    assertError(@() spadec.fit(patients), 'spadec:invalidData', 'patient 5: ');
    assertError(@() spadec.fit({patients(1), @() error('mine:gone', 'no file')}), ...
                'mine:gone', 'patient 2: no file');
end

function testBadScans()
    cube = ones(4, 4, 4);
    cases = {{cube, cube}, {cube * 1i, cube, 1}, {'text', cube, 1}, {cube, {cube}, 1}, ...
             {ones(2, 2, 2, 2), ones(2, 2, 2, 2), 1}, {cube, cube, [1, 1]}, {cube, cube, -1}, ...
             {cube, cube, NaN}, {cube, cube, []}, {cube, cube, eye(3)}, ...
             {cube, cube, [eye(3, 4); 5, 5, 5, 1]}, {cube, cube, 1, 'World', 'LAS'}, ...
             {cube, cube, 1, 'FirstIndex', 2}, {cube, cube, 1, 'Name', 7}};
    for item = cases
        assertError(@() spadec.scan(item{1}{:}), 'spadec:invalidArgument', '');
    end
    assertError(@() spadec.fit(spadec.scan(cube, cube, zeros(3, 4))), 'spadec:invalidData', ...
                'singular');
end

function testEditedPatientsAreChecked()
    scans = exampleScans();
    points = examplePoints();
    junk = {'text', {1}, struct(), @sin, sparse(1, 1, 1, 5, 5), 1i, int64(1), ones(2, 2, 2, 2)};
    for patient = {scans(1), points(1)}
        for name = setdiff(fieldnames(patient{1}), 'name')'
            assertRefused(rmfield(patient{1}, name{1}));
            for value = junk
                edited = patient{1};
                edited.(name{1}) = value{1};
                assertRefused(edited);
            end
        end
    end
end

function assertRefused(patient)
    assertError(@() spadec.fit({patient}, 'BasisSize', 4), 'spadec:invalidArgument', 'patient ');
end

function testBadCalls()
    [patients, sites] = examplePoints();
    model = spadec.fit(patients, 'BasisSize', 6);
    calls = {@() spadec.fit([]), @() spadec.fit({}), @() spadec.fit({patients}), ...
             @() spadec.extract(patients, model), @() spadec.extract(model), ...
             @() spadec.predict(model, patients), @() spadec.locate(model, patients(1)), ...
             @() spadec.predict(model, patients(1), sites'), @() spadec.basis(sites', 5), ...
             @() spadec.components(model, ones(2, 3)), @() spadec.covariance(model, sites, 1), ...
             @() spadec.basis(sites, 500), @() spadec.basis(sites, 5, 'At', [1, 2, 3]), ...
             @() spadec.points(sites', ones(80, 1)), @() spadec.saveModel('file', model), ...
             @() spadec.points(sites, ones(80, 2), 'Name', 'one')};
    for call = calls
        assertError(call{1}, 'spadec:invalidArgument', '');
    end
    assertError(@() spadec.components(model, [NaN, 0]), 'spadec:invalidData', '');
    scans = exampleScans();
    assertError(@() spadec.extract(model, scans), 'spadec:invalidData', 'patient p1: ');
    assertError(@() spadec.fit({patients(1), scans(2)}), 'spadec:invalidData', 'patient p2: ');
end

function testWarningsHaveIdentifiers()
    patients = examplePoints();
    [~, features, report] = spadec.fit(patients, 'BasisSize', [3, 4]);
    assert(ismember('spadec:largestBasisSize', {report.warnings.identifier}));
    assert(all(features.diagnostics.leftOut == 0));
    patients(2) = spadec.points(patients(2).coordinates, [NaN; patients(2).values(2:end)]');
    assertWarning(@() spadec.fit(patients, 'BasisSize', 6), 'spadec:leftOut', 'left out: 1');
    assertWarning(@() spadec.basis((1:400)', 390), 'spadec:basisCapped', 'functions');
end

function testCautionsNameThePatient()
    patients = exampleScans();
    model = spadec.fit(patients, 'BasisSize', 6);
    patients(2).slope = 1000;
    patients(3).voxelToWorld = diag([5, 5, 5, 1]);
    features = spadec.extract(model, patients(1:3));
    assert(isequal(features.diagnostics.unfamiliarScale, [false; true; false]));
    assert(isempty(features.cautions{1}));
    assert(ismember('spadec:outsideDomain', {features.cautions{3}.identifier}));
    assertWarning(@() spadec.extract(model, patients), 'spadec:unfamiliarScale', 'patient p2: ');
    assertWarning(@() spadec.predict(model, patients(3)), 'spadec:outsideDomain', '% of the ROI');
end

function testEveryFunctionHasHelpAndIsListed()
    package = fileparts(which('spadec.fit'));
    contents = fileread(fullfile(package, 'Contents.m'));
    files = dir(fullfile(package, '*.m'));
    for file = setdiff({files.name}, 'Contents.m')
        name = ['spadec.', file{1}(1:end - 2)];
        assert(~isempty(strfind(help(name), upper(name))), name);
        assert(~isempty(strfind(contents, name)), name);
    end
    assert(~isempty(regexp(spadec.version(), '^\d+\.\d+\.\d+', 'once')));
end

function testTheExampleInTheHelpRuns()
    example = regexp(help('spadec.fit'), 'Example(.*)See also', 'tokens', 'once');
    evalc(example{1});
    assert(isequal(size(features.theta), [12, model.components]));
end

function testAFitRaisesCautionsAndASharedCauseIsOneMessage()
    patients = exampleScans();
    model = spadec.fit(patients, 'BasisSize', 6);
    odd = patients;
    odd(4).slope = 1000;
    assertWarning(@() spadec.fit(odd, 'BasisSize', 6), 'spadec:oddScale', 'patient p4: ');
    [patients.slope] = deal(1000);
    [features, report] = spadec.extract(model, patients);
    assert(~any(cellfun(@isempty, features.cautions)));
    shared = report.warnings(strcmp({report.warnings.identifier}, 'spadec:unfamiliarScale'));
    assert(isscalar(shared));
    assert(strncmp(shared.message, '8 patients (p1, p2, p3, p4, p5 and 3 more)', 42));
end

function testBadPatientsAreAllListedAndCanBeSkipped()
    good = exampleScans();
    patients = num2cell(good);
    patients{2}.mask(:) = false;
    patients{7} = @() error('mine:gone', 'no file');
    assertError(@() spadec.fit(patients), 'spadec:invalidData', 'patient p2: ');
    assertError(@() spadec.fit(patients), 'spadec:invalidData', 'patient 7: no file');
    % This one is found only once the lattice is known.
    patients{5}.mask(:) = false;
    patients{5}.mask(6, 5, 4) = true;
    fit = @() spadec.fit(patients, 'BasisSize', 6, 'OnError', 'skip');
    assertWarning(fit, 'spadec:skipped', '3 of 8 patients');
    [model, features, report] = fit();
    assert(isequal(features.row, [1; 3; 4; 6; 8]) && numel(report.problems) == 3);
    assert(isequal(model, spadec.fit(good(features.row), 'BasisSize', 6)));
    assert(isequal(spadec.extract(model, patients, 'OnError', 'skip'), features));
    assertError(@() spadec.extract(model, patients(2), 'OnError', 'skip'), ...
                'spadec:invalidData', 'patient p2: ');
end

function testHelpListsThePackage()
    assert(~isempty(strfind(evalc('help spadec'), 'spadec.extract')));
    assert(~isempty(strfind(help('strsplit'), 'delimiter')));
end

function testAModelDisplaysAsASummaryAndIsStillAStruct()
    model = spadec.fit(exampleScans(), 'BasisSize', 6);
    for shown = {evalc('model'), evalc('disp(model)')}
        assert(nnz(shown{1} == newline()) < 30 && ~isempty(strfind(shown{1}, 'basisSize: 6')));
    end
    assert(strcmp(class(model), 'struct')); %#ok<STISA>
    other = struct('bytes', uint8([11; 22]), 'inner', struct('a', 1)); %#ok<NASGU>
    assert(strcmp(evalc('disp(other)'), evalc('builtin(''disp'', other)')));
end
