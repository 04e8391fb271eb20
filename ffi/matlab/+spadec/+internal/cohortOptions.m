function options = cohortOptions(pairs)
    % As workOptions, for work on many patients.
    options = spadec.internal.workOptions(struct('OnError', []), pairs);
    if isempty(options.OnError)
        options.OnError = 'error';
    end
    known = spadec.internal.isText(options.OnError) && ...
            any(strcmpi(options.OnError, {'error', 'skip'}));
    spadec.internal.require(known, 'OnError must be ''error'' or ''skip''');
    options.OnError = lower(options.OnError);
end
