function list = listColumns(model)
    % SPADEC.LISTCOLUMNS  What each column of a model's features means.
    %
    %   spadec.listColumns(MODEL) prints the columns of FEATURES.table that MODEL gives.
    %
    %   LIST = spadec.listColumns(MODEL) gives a struct array instead, with the name, the
    %   meaning and the role of each. The role is 'feature' for a biomarker,
    %   'diagnostic' for a trace of the extraction, which is not for modelling, or
    %   'standardError' for a column that only 'StandardErrors', true adds.
    %
    %   See also spadec.extract, spadec.settings.

    spadec.internal.require(nargin == 1, 'spadec.listColumns needs a model');
    found = spadec.internal.call('columns', spadec.internal.bytesOf(model));
    found = rmfield(vertcat(found{:}), {'field', 'values'});
    if nargout > 0
        list = found;
        return
    end
    for column = found'
        fprintf('%-28s %s\n', column.name, column.meaning);
    end
end
