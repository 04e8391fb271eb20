function columns = stack(rows)
    % A cell array of like structs as one struct of columns. Texts become cells.
    rows = [rows{:}];
    columns = struct();
    for name = fieldnames(rows)'
        if ischar(rows(1).(name{1}))
            columns.(name{1}) = {rows.(name{1})}';
        else
            columns.(name{1}) = vertcat(rows.(name{1}));
        end
    end
end
