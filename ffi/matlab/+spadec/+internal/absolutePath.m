function name = absolutePath(name)
    % A file or folder name that does not depend on the current folder.
    if isunix() && strncmp([name, '/'], '~/', 2)
        name = [getenv('HOME'), name(2:end)];
    elseif ~ismember(name(1), ['/', filesep()]) && ~(ispc() && ismember(':', name))
        name = [pwd(), filesep(), name];
    end
end
