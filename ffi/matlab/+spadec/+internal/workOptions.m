function options = workOptions(own, pairs)
    % As splitOptions, with the option of any long computation.
    own.Progress = [];
    options = spadec.internal.splitOptions(own, pairs);
    callback = options.Progress;
    spadec.internal.require(isempty(callback) || isa(callback, 'function_handle'), ...
                            'Progress must be a function handle');
    options.Progress = @(stage, fraction) spadec.internal.tellProgress(callback, stage, fraction);
end
