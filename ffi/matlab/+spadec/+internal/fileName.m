function file = fileName(file)
    % Checks a file name. It is made absolute, because FOPEN would otherwise search
    % the path and could read some other model.
    spadec.internal.require(spadec.internal.isText(file) && ~isempty(char(file)), ...
                            'the file name must be text');
    file = spadec.internal.absolutePath(char(file));
    if isfolder(file)
        error('spadec:file', '%s is a folder', file);
    end
end
