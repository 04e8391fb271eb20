function varargout = disp(value)
    % Octave prints every number in a struct, and a model has millions. This shows a model as
    % MATLAB does, and any other struct as ever. A class would not be a struct to every function.
    isModel = isscalar(value) && ...
              all(isfield(value, {'bytes', 'hash', 'formatVersion', 'eigenvalues', 'basisSize'}));
    if ~isModel
        [varargout{1:nargout}] = builtin('disp', value);
        return
    end
    text = '';
    for name = fieldnames(value)'
        text = [text, sprintf('%17s: %s\n', name{1}, brief(value.(name{1})))]; %#ok<AGROW>
    end
    if nargout > 0
        varargout = {text};
    else
        fprintf('%s', text);
    end
end

function text = brief(value)
    if ischar(value) && size(value, 1) <= 1
        text = ['''', value, ''''];
    elseif (isnumeric(value) || islogical(value)) && isempty(value)
        text = '[]';
    elseif (isnumeric(value) || islogical(value)) && numel(value) <= 8 && isvector(value)
        text = mat2str(value, 5);
    else
        shape = sprintf('%dx', size(value));
        text = sprintf('[%s %s]', shape(1:end - 1), class(value));
    end
end
