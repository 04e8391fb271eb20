function checkMemory()
    % Measures the heap around repeated calls. It needs heapInUse, failAt and a gateway built
    % with failing_allocations.hpp.
    warning('off', 'all');
    setenv('SPADEC_FAIL_AT', '00000');
    scans = exampleScans();
    scans = scans(1:3);
    points = examplePoints();
    model = spadec.fit(scans, 'BasisSize', 5, 'ScaleProfile', true);
    [folder, remover] = scratch(); %#ok<ASGLU>
    [file, rows] = writeCohort(folder, scans);
    lost = rows;
    lost(2).Image = 'nowhere.nii';
    lesion = spadec.fit(scans, 'Frame', 'lesion');
    working = {@() spadec.fit(file, 'BasisSize', 5), @() spadec.check(rows), ...
               @() spadec.extract(lesion, lost, 'OnError', 'skip'), ...
               @() spadec.read(rows(1).Image, rows(1).Mask), @() numel(spadec.settings()), ...
               @() spadec.fit(scans, 'BasisSize', 5, 'Threads', 2), ...
               @() spadec.fit(points(1:2), 'BasisSize', 3:4), ...
               @() spadec.extract(model, {scans(1), @() scans(2)}), ...
               @() spadec.predict(model, scans(1)), @() spadec.components(model), ...
               @() spadec.covariance(model, eye(3)), @() spadec.basis((1:20)', 5)};
    empty = scans;
    empty(3).mask(:) = false;
    stop = @(stage, ~) assert(~strcmp(stage, 'selection'), 'mine:stop', 'enough');
    stopReading = @(~, ~) error('mine:stop', 'enough');
    failing = {@() spadec.fit(lost), @() spadec.fit(file, 'Progress', stopReading), ...
               @() spadec.read('nowhere.nii', 'nothing.nii'), @() spadec.fit('nowhere.csv'), ...
               @() spadec.fit(empty), @() spadec.extract(model, empty), ...
               @() spadec.fit(scans, 'Solver', 'other'), ...
               @() spadec.fit(scans, 'MemoryBudget', 1), ...
               @() spadec.fit(scans, 'BasisSize', 5, 'Progress', stop), ...
               @() spadec.fit({scans(1), @() error('mine:gone', 'no file')}), ...
               @() spadec.predict(model, scans(1), [NaN, 0, 0]), ...
               @() spadec.components(struct('bytes', model.bytes(1:99)))};

    assert(growthPerCall(@() heapInUse(1)) >= 16, 'a leak of one byte was not seen');
    growth = [cellfun(@growthPerCall, working), ...
              cellfun(@(action) growthPerCall(@() assert(fails(action))), failing)];
    fprintf('heap growth in bytes per call: %s\n', mat2str(growth, 3));
    assert(all(growth == 0), 'a call leaks');

    [growth, places] = cellfun(@growthWhenAllocationsFail, working);
    fprintf('heap growth over %d refused allocations: %s\n', sum(places), mat2str(growth));
    assert(all(growth == 0) && all(places > 0), 'a refused allocation leaks');
    checkReadInPlace(scans(1), model);
end

function [failed, identifier] = fails(action)
    [failed, identifier] = deal(false, '');
    try
        action();
    catch problem
        [failed, identifier] = deal(true, problem.identifier);
    end
end

function growth = leastGrowth(batch)
    % Caches grow once; a leak grows in every batch.
    growth = Inf;
    for attempt = 1:8
        before = heapInUse();
        batch();
        % In a statement of its own: the arguments of a pending call are on the heap too.
        after = heapInUse();
        growth = max(0, min(growth, after - before));
        if growth == 0
            return
        end
    end
end

function growth = growthPerCall(action)
    growth = leastGrowth(@() repeat(action, 25)) / 25;
end

function repeat(action, count)
    for k = 1:count
        action();
    end
end

function [growth, places] = growthWhenAllocationsFail(action)
    places = failEachAllocation(action);
    growth = leastGrowth(@() failEachAllocation(action));
end

function places = failEachAllocation(action)
    for places = 0:9999
        failAt(places + 1);
        [failed, identifier] = fails(action);
        failAt(0);
        if ~failed
            return
        end
        assert(strcmp(identifier, 'spadec:outOfMemory'), 'the error was ''%s''', identifier);
    end
end

function checkReadInPlace(small, model)
    mask = false(256, 256, 256);
    mask(1:11, 1:9, 1:7) = small.mask;
    for name = {'double', 'single', 'int32', 'int16', 'uint16', 'uint8'}
        image = zeros(size(mask), name{1});
        image(1:11, 1:9, 1:7) = small.image;
        % Linux then forgets the process's peak.
        stream = fopen('/proc/self/clear_refs', 'w');
        fprintf(stream, '5');
        fclose(stream);
        before = peakBytes();
        spadec.extract(model, spadec.scan(image, mask, [2, 2.5, 3]));
        assert(peakBytes() - before < numel(mask) / 4, 'a %s scan was copied', name{1});
    end
end

function bytes = peakBytes()
    found = regexp(fileread('/proc/self/status'), 'VmHWM:\s*(\d+)', 'tokens', 'once');
    bytes = 1024 * str2double(found{1});
end
