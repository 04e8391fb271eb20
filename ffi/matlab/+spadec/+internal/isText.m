function answer = isText(value)
    % Whether VALUE is a character vector or one MATLAB string.
    answer = (ischar(value) && (isrow(value) || isempty(value))) || ...
             (isa(value, 'string') && isscalar(value));
end
