function runSpadecTests(pattern)
    % Runs every test of the package that is on the path, or the files that match PATTERN.
    % Each file test*.m returns its local functions; those named test* are run.
    if nargin < 1
        pattern = 'test*.m';
    end
    here = fileparts(mfilename('fullpath'));
    addpath(fullfile(here, 'support'));
    state = warning('off', 'all');
    restorer = onCleanup(@() warning(state));
    results = [];
    for file = dir(fullfile(here, pattern))'
        tests = feval(file.name(1:end - 2));
        for k = 1:numel(tests)
            if strncmp(func2str(tests{k}), 'test', 4)
                results(end + 1) = passes(tests{k}); %#ok<AGROW>
            end
        end
    end
    fprintf('matlab: %d passed, %d failed\n', sum(results), sum(~results));
    assert(~isempty(results) && all(results), 'tests failed');
end

function passed = passes(check)
    passed = true;
    try
        check();
    catch problem
        passed = false;
        fprintf('FAILED %s: %s\n', func2str(check), problem.message);
        for frame = problem.stack(1:min(4, end))'
            fprintf('    %s:%d\n', frame.name, frame.line);
        end
    end
end
