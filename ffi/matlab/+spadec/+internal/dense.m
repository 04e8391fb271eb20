function array = dense(array)
    % Expands a sparse array, and Octave's ranges and diagonal matrices, which its
    % MEX layer would convert with a leak on every call. Other arrays are not copied.
    array = reshape(full(array), size(array));
end
