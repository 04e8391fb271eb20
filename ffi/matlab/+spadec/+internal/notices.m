function list = notices(cells)
    % The gateway's warnings, cautions or problems as a struct array, which may be empty. Each
    % message names its patient. As for the patients of a table, a cause that more than five
    % share is one message.
    named = 5;
    list = struct('identifier', cell(0, 1), 'message', []);
    if isempty(cells)
        return
    end
    each = [cells{:}];
    [~, ~, cause] = unique(arrayfun(@causeOf, each, 'UniformOutput', false));
    for k = 1:numel(each)
        message = each(k).message;
        if ~isempty(each(k).patient)
            message = sprintf('patient %s: %s', each(k).patient, message);
            sharing = find(cause == cause(k));
            if numel(sharing) > named && sharing(1) < k
                continue
            elseif numel(sharing) > named
                names = strjoin({each(sharing(1:named)).patient}, ', ');
                message = sprintf('%d patients (%s and %d more) have this in common, as in %s', ...
                                  numel(sharing), names, numel(sharing) - named, message);
            end
        end
        list(end + 1, 1) = struct('identifier', each(k).identifier, 'message', message); %#ok<AGROW>
    end
end

function cause = causeOf(notice)
    % Figures, and the plurals that go with them, differ between patients that share a cause.
    words = notice.message(~ismember(notice.message, '0123456789.,+- s'));
    cause = sprintf('%d %s %s', isempty(notice.patient), notice.identifier, words);
end
