function name = userPath(name, what)
    % Checks the name of a file or folder for the library, which does not know ~.
    spadec.internal.require(spadec.internal.isText(name) && ~isempty(char(name)), ...
                            '%s must be the name of a file', what);
    name = char(name);
    if name(1) == '~'
        name = spadec.internal.absolutePath(name);
    end
end
