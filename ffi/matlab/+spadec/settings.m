function list = settings()
    % SPADEC.SETTINGS  The settings that the library has.
    %
    %   spadec.settings prints each setting with its meaning and its default. They are
    %   the flags of the spadec program, so --max-basis-size is 'MaxBasisSize'. Give
    %   them to spadec.fit as name-value pairs or as one struct. Letter case does not
    %   matter, and [] stands for the default.
    %
    %   LIST = spadec.settings() gives a struct array instead, with
    %     name, group, help
    %     kind          'flag', 'count', 'counts', 'number', 'numbers', 'range',
    %                   'choice', 'text' or 'bytes'.
    %     choices       The words that a choice takes.
    %     default       The value, which is empty if the library finds one itself.
    %     defaultText   The default in words.
    %     fixedByModel  True if only a fit takes it. spadec.extract takes the others.
    %
    %   See also spadec.fit, spadec.listColumns.

    found = spadec.internal.call('settings');
    found = vertcat(found{:});
    for k = 1:numel(found)
        found(k).choices = regexp(found(k).choices, '[^,]+', 'match');
    end
    if nargout > 0
        list = found;
        return
    end
    for k = 1:numel(found)
        if k == 1 || ~strcmp(found(k).group, found(k - 1).group)
            fprintf('%s\n', found(k).group);
        end
        show(found(k));
    end
end

function show(setting)
    takes = setting.kind;
    if ~isempty(setting.choices)
        takes = ['''', strjoin(setting.choices, ''' or '''), ''''];
    end
    text = regexprep(setting.help, '([^.])$', '$1.');
    if ~isempty(setting.defaultText)
        text = [text, ' Default: ', setting.defaultText, '.'];
    end
    lines = regexp(text, '\S.{0,71}(?=\s|$)', 'match');
    fprintf('  ''%s'' (%s)\n', setting.name, takes);
    fprintf('      %s\n', lines{:});
end
