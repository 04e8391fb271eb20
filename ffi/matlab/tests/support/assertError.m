function assertError(action, identifier, text)
    % ACTION raises an error with this identifier, whose message holds TEXT.
    try
        action();
    catch problem
        says = isempty(text) || ~isempty(strfind(problem.message, text));
        assert(says && strcmp(problem.identifier, identifier), ...
               '%s raised [%s] %s', func2str(action), problem.identifier, problem.message);
        return
    end
    error('%s raised no error', func2str(action));
end
