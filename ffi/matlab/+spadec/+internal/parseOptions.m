function options = parseOptions(options, pairs)
    % Overrides the fields of OPTIONS with name-value PAIRS, or with one struct.
    if isscalar(pairs) && isstruct(pairs{1}) && isscalar(pairs{1})
        pairs = reshape([fieldnames(pairs{1}), struct2cell(pairs{1})]', 1, []);
    end
    spadec.internal.require(mod(numel(pairs), 2) == 0, 'options come as pairs of name and value');
    names = fieldnames(options);
    for at = 1:2:numel(pairs)
        spadec.internal.require(spadec.internal.isText(pairs{at}), ...
                                'an option''s name must be text');
        match = strcmpi(char(pairs{at}), names);
        if ~any(match)
            error('spadec:invalidArgument', 'there is no option ''%s''; the options are %s', ...
                  char(pairs{at}), strjoin(names', ', '));
        end
        value = pairs{at + 1};
        if isa(value, 'string') && isscalar(value)
            value = char(value);
        elseif isnumeric(value) || islogical(value)
            value = spadec.internal.numbers(value, names{match});
        end
        options.(names{match}) = value;
    end
end
