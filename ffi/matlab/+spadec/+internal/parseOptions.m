function options = parseOptions(defaults, pairs)
    % Overrides the fields of DEFAULTS with name-value PAIRS, for a function without settings.
    options = spadec.internal.splitOptions(defaults, pairs);
    if ~isempty(options.settings)
        error('spadec:invalidArgument', 'there is no option ''%s''; the options are %s', ...
              options.settings{1}, strjoin(fieldnames(defaults)', ', '));
    end
end
