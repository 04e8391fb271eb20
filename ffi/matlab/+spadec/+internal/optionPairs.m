function pairs = optionPairs(pairs)
    % Name-value PAIRS, or one struct, as a row of names and values. Strings become
    % characters, and numbers doubles.
    if isscalar(pairs) && isstruct(pairs{1}) && isscalar(pairs{1})
        pairs = reshape([fieldnames(pairs{1}), struct2cell(pairs{1})]', 1, []);
    end
    spadec.internal.require(mod(numel(pairs), 2) == 0, 'options come as pairs of name and value');
    for at = 1:2:numel(pairs)
        spadec.internal.require(spadec.internal.isText(pairs{at}), ...
                                'an option''s name must be text');
        pairs{at} = char(pairs{at});
        value = pairs{at + 1};
        if isa(value, 'string') && isscalar(value)
            pairs{at + 1} = char(value);
        elseif isnumeric(value) || islogical(value)
            pairs{at + 1} = spadec.internal.numbers(value, pairs{at});
        end
    end
end
