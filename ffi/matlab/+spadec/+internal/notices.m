function list = notices(cells)
    % The gateway's warnings or cautions as a struct array, which may be empty.
    list = struct('identifier', cell(numel(cells), 1), 'message', []);
    for k = 1:numel(cells)
        list(k) = cells{k};
    end
end
