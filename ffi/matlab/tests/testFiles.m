function tests = testFiles()
    % Keeping a model.
    tests = localfunctions();
end

function testAModelSurvivesSaveLoadAndClearMex()
    [folder, remover] = scratch(); %#ok<ASGLU>
    patients = exampleScans();
    [model, features] = spadec.fit(patients, 'BasisSize', 10);
    save(fullfile(folder, 'work.mat'), '-v7', 'model', 'patients');
    clear('mex');
    clear('spadec.internal.gateway');
    loaded = load(fullfile(folder, 'work.mat'));
    assert(isequal(spadec.extract(loaded.model, loaded.patients), features));
end

function testAModelFileIsReplacedWhole()
    [folder, remover] = scratch(); %#ok<ASGLU>
    file = fullfile(folder, 'model.spadec');
    for count = [12, 4]
        model = spadec.fit(examplePoints(), 'BasisSize', count);
        spadec.saveModel(model, file);
        assert(isequal(spadec.loadModel(file), model));
    end
    damaged = model;
    damaged.bytes(200) = bitxor(damaged.bytes(200), 1);
    assertError(@() spadec.saveModel(damaged, file), 'spadec:damagedModel', 'damaged');
    assertError(@() spadec.extract(damaged, examplePoints()), 'spadec:damagedModel', 'damaged');
    assert(isequal(spadec.loadModel(file), model));
    listing = dir(folder);
    assert(nnz(~[listing.isdir]) == 1 && isequal(spadec.loadModel(folder), model));
end

function testErrorsNameTheFile()
    [folder, remover] = scratch(); %#ok<ASGLU>
    model = spadec.fit(examplePoints(), 'BasisSize', 4);
    file = fullfile(folder, 'model.spadec');
    assertError(@() spadec.loadModel(file), 'spadec:file', file);
    assertError(@() spadec.saveModel(model, fullfile(file, 'inner')), 'spadec:file', file);
    assertError(@() spadec.saveModel(model, folder), 'spadec:file', 'folder');
    for kept = [0, 7, numel(model.bytes) - 8]
        spadec.internal.writeFile(file, model.bytes(1:kept));
        assertError(@() spadec.loadModel(file), 'spadec:damagedModel', file);
    end
    % This file is on the path, and must not be found there.
    assertError(@() spadec.loadModel('assertError.m'), 'spadec:file', 'cannot read');
end
