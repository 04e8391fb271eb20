function options = workOptions(names, pairs)
    % The options NAMES and those of any long computation. [] is the library's default.
    names = [names, {'Threads', 'MemoryBudget', 'Progress'}];
    options = spadec.internal.parseOptions(cell2struct(cell(size(names)), names, 2), pairs);
    if isempty(options.Progress)
        % The interpreter sees Ctrl-C only while it runs code, so there is always a callback.
        options.Progress = @(~, ~) pause(0);
    end
    spadec.internal.require(isa(options.Progress, 'function_handle'), ...
                            'Progress must be a function handle');
end
