function options = workOptions(names, pairs)
    % The options NAMES and those of any long computation. [] is the library's default.
    names = [names, {'Threads', 'MemoryBudget', 'Progress'}];
    options = spadec.internal.parseOptions(cell2struct(cell(size(names)), names, 2), pairs);
    callback = options.Progress;
    spadec.internal.require(isempty(callback) || isa(callback, 'function_handle'), ...
                            'Progress must be a function handle');
    options.Progress = @(stage, fraction) spadec.internal.tellProgress(callback, stage, fraction);
end
