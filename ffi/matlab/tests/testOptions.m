function tests = testOptions()
    % Each option has its effect.
    tests = localfunctions();
end

function testSearching()
    patients = examplePoints();
    [~, ~, report] = spadec.fit(patients, 'MaxBasisSize', int8(20), 'search', 'ALL');
    assert(isequal(report.path.basisSize, (3:20)') && isempty(report.validation.rSquared));
    [~, ~, report] = spadec.fit(patients, struct('MaxBasisSize', 20, 'Search', []));
    assert(max(report.path.basisSize) == 20 && numel(report.path.basisSize) < 18);
end

function testCrossValidation()
    [model, ~, report] = spadec.fit(examplePoints(), 'Select', 'cv', 'BasisSize', [4, 12], ...
                                    'OutsideWeight', [0.003, 0.3]);
    scores = report.validation;
    assert(isequal([scores.basisSize, scores.outsideWeight], ...
                   [4, 0.003; 12, 0.003; 4, 0.3; 12, 0.3]));
    [~, best] = max(scores.rSquared);
    assert(model.basisSize == scores.basisSize(best));
    assert(model.outsideWeight == scores.outsideWeight(best));
end

function testSolvers()
    patients = examplePoints();
    [fast, ~, fastReport] = spadec.fit(patients, 'BasisSize', 5, 'OutsideWeight', 0.1);
    [slow, ~, slowReport] = spadec.fit(patients, 'BasisSize', 5, 'OutsideWeight', 0.1, ...
                                       'Solver', 'em');
    assert(fast.outsideWeight == 0.1 && slowReport.path.iterations > fastReport.path.iterations);
    assertClose(slow.eigenvalues(1:2), fast.eigenvalues(1:2), 1e-2);
end

function testCaps()
    patients = examplePoints();
    model = spadec.fit(patients, 'BasisSize', 12, 'MaxComponents', 2, 'ControlPoints', 30);
    assert(model.components == 2 && model.controlPoints == 30);
    [~, ~, report] = spadec.fit(patients, 'BasisSize', 12, 'MaxIterations', 1);
    assert(~report.path.converged);
    assertError(@() spadec.fit(patients, 'MemoryBudget', 1000), 'spadec:overBudget', 'budget');
    assertError(@() spadec.basis(noise([500, 2], 1), 50, 'MemoryBudget', 1000), ...
                'spadec:overBudget', 'budget');
end

function testThreadsChangeNothing()
    patients = exampleScans();
    assert(isequal(spadec.fit(patients, 'BasisSize', 20, 'Threads', 1, 'MemoryBudget', Inf), ...
                   spadec.fit(patients, 'BasisSize', 20, 'Threads', 3, 'MemoryBudget', 1e10)));
end

function testProgressMayUseThePackage()
    patients = examplePoints();
    model = spadec.fit(patients, 'BasisSize', 6);
    heard = containers.Map();
    again = spadec.fit(patients, 'BasisSize', 6, 'Progress', ...
                       @(stage, fraction) note(heard, stage, fraction, model));
    assert(isequal(again, model) && all(isKey(heard, {'domain', 'basis', 'features'})));
end

function note(heard, stage, fraction, model)
    assert(fraction >= 0 && fraction <= 1);
    heard(stage) = spadec.components(model); %#ok<NASGU>
end

function testAnErrorInProgressEndsTheWork()
    stop = @(stage, ~) assert(~strcmp(stage, 'basis'), 'mine:stop', 'enough');
    assertError(@() spadec.fit(examplePoints(), 'Progress', stop), 'mine:stop', 'enough');
    assertError(@() spadec.basis((1:50)', 9, 'Progress', stop), 'mine:stop', 'enough');
end

function testBadOptionsAreRefusedBeforeAnyPatientIsLoaded()
    never = @() error('loaded');
    cases = {{'Basis', 5, 'did you mean ''BasisSize''?'}, {'BasisSize', 2.5, 'BasisSize'}, ...
             {'BasisSize', '12', 'BasisSize'}, {'MaxBasisSize', 0, 'basis size'}, ...
             {'Threads', -1, 'Threads'}, {'Threads', [1, 2], 'Threads'}, ...
             {'MaxIterations', Inf, 'MaxIterations'}, {'MaxComponents', NaN, 'MaxComponents'}, ...
             {'Solver', 1, 'Solver'}, {'Select', repmat('x', 1, 99), 'Select'}, ...
             {'OutsideWeight', 1, 'outside weight'}, {'Spacing', 1i, 'Spacing'}, ...
             {'OutsideWeight', [0.1, 0.2], 'cross-validation'}, {'Spacing', 0, 'spacing'}, ...
             {'ScaleProfile', 'y', 'ScaleProfile'}, {'MemoryBudget', 0, 'MemoryLimit'}, ...
             {'Progres', 1, 'did you mean ''Progress''?'}, {'OnError', 'go', 'OnError'}, ...
             {'Label', 2, '''Label'' is for files'}, {'Solver', {'em'}, 'Solver'}, ...
             {'Progress', true, 'Progress'}, {'Threads', 'pairs'}, {1, 2, 'name'}};
    for item = cases
        assertError(@() spadec.fit(never, item{1}{1:end - 1}), 'spadec:invalidArgument', ...
                    item{1}{end});
    end
end

function testEverySettingIsListedAndTakesItsDefault()
    list = spadec.settings();
    solver = list(strcmp({list.name}, 'Solver'));
    assert(isequal(solver.choices, {'accelerated', 'em'}) && solver.fixedByModel);
    printed = evalc('spadec.settings');
    assert(~any(printed == '`') && ~isempty(strfind(printed, '''Select'', ''cv''')));
    assert(all(cellfun(@(name) ~isempty(strfind(printed, name)), {list.name})));
    options = cell2struct({list.default}, {list.name}, 2);
    options.BasisSize = 5;
    patients = examplePoints();
    assert(isequal(spadec.fit(patients, options), spadec.fit(patients, 'basis_size', 5)));
end

function testASettingWithNoEffectIsRefused()
    patients = exampleScans();
    model = spadec.fit(patients, 'BasisSize', 5);
    calls = {@() spadec.extract(model, patients, 'Align', 'centroid'), ...
             @() spadec.predict(model, patients(1), 'Align', 'none'), ...
             @() spadec.basis((1:9)', 3, 'Align', 'none'), ...
             @() spadec.read('image.nii', 'mask.nii', 'Align', 'none'), ...
             @() spadec.fit(patients, 'Frame', 'lesion', 'Align', 'none')};
    for call = calls
        assertError(call{1}, 'spadec:invalidArgument', '''Align''');
    end
end
