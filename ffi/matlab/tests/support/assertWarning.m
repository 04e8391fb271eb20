function assertWarning(action, identifier, text)
    % ACTION raises a warning with this identifier, whose message holds TEXT.
    state = warning('query', identifier);
    restorer = onCleanup(@() warning(state.state, identifier));
    warning('error', identifier);
    assertError(action, identifier, text);
end
