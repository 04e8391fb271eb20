function answer = isOctave()
    % Whether this is Octave rather than MATLAB.
    answer = exist('OCTAVE_VERSION', 'builtin') ~= 0;
end
