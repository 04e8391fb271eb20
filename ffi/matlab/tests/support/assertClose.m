function assertClose(found, expected, tolerance)
    % Equal in size, and in value to within TOLERANCE times the largest expected entry.
    assert(isequal(size(found), size(expected)), 'the size is %s, not %s', ...
           mat2str(size(found)), mat2str(size(expected)));
    gaps = abs(found(:) - expected(:)) / max(abs(expected(:)));
    assert(all(gaps <= tolerance), 'off by %g', max(gaps));
end
