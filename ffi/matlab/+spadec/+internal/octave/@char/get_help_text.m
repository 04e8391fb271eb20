function [text, format] = get_help_text(name)
    % Octave's HELP does not look for a package's Contents.m. Any other name is looked up as ever.
    package = fileparts(fileparts(fileparts(fileparts(mfilename('fullpath')))));
    if strcmp(name, 'spadec')
        [text, format] = get_help_text_from_file(fullfile(package, 'Contents.m'));
    else
        [text, format] = builtin('get_help_text', name);
    end
end
