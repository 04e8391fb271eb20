function options = splitOptions(options, pairs)
    % Overrides the fields of OPTIONS, which are a function's own, with name-value PAIRS.
    % The other pairs go to the field settings, for the library to judge.
    pairs = spadec.internal.optionPairs(pairs);
    names = fieldnames(options);
    options.settings = {};
    for at = 1:2:numel(pairs)
        match = strcmpi(pairs{at}, names);
        if any(match)
            options.(names{match}) = pairs{at + 1};
        else
            refuseSlip(pairs{at}, names);
            options.settings = [options.settings, pairs(at:at + 1)];
        end
    end
end

function refuseSlip(typed, names)
    % The library suggests its own settings, but does not know these names.
    for name = names'
        isNear = numel(name{1}) > 3 && isOneSlipApart(lower(typed), lower(name{1}));
        spadec.internal.require(~isNear, 'there is no option ''%s''; did you mean ''%s''?', ...
                                typed, name{1});
    end
end

function answer = isOneSlipApart(first, second)
    % A slip drops, adds or changes a letter, or swaps two.
    shorter = @(word) [{word}, arrayfun(@(k) word([1:k - 1, k + 1:end]), 1:numel(word), ...
                                        'UniformOutput', false)];
    answer = abs(numel(first) - numel(second)) <= 1 && ...
             any(ismember(shorter(first), shorter(second)));
end
