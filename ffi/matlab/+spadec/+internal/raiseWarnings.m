function raiseWarnings(list)
    % Raises a struct array of notices. The functions that led here would tell a user nothing.
    if isempty(list)
        return
    end
    before = warning('query', 'backtrace');
    restorer = onCleanup(@() warning(before.state, 'backtrace'));
    warning('off', 'backtrace');
    for k = 1:numel(list)
        warning(list(k).identifier, '%s', list(k).message);
    end
end
