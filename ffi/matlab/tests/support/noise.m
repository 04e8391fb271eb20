function values = noise(shape, seed)
    % Repeatable noise with variance 1 that is the same in MATLAB and Octave.
    values = sin((1:prod(shape)) * 12.9898 + seed * 78.233) * 43758.5453;
    values = reshape(values - floor(values) - 0.5, shape) * sqrt(12);
end
