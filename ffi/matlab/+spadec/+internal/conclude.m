function report = conclude(outcome, source, options, canSkip)
    % Raises the warnings of work on many patients, and then its error, if it has one.
    warnings = outcome.warnings;
    if isfield(source, 'fetch')
        % The library has already worded those of a table.
        warnings = [warnings; spadec.internal.cautionsOf(outcome.features)];
    end
    report.warnings = spadec.internal.notices(warnings);
    report.problems = spadec.internal.notices(outcome.problems);
    spadec.internal.raiseWarnings(report.warnings);

    tally = sprintf('%d of %d patients could not be used', outcome.failed, outcome.patients);
    lines = sprintf('%s\n', report.problems.message);
    isLost = outcome.failed == outcome.patients;
    if outcome.failed > 0 && (isLost || ~canSkip || ~strcmp(options.OnError, 'skip'))
        if ~isLost && ~canSkip
            tally = [tally, '; a fit takes a table whole, so mend or remove their rows'];
        elseif ~isLost
            tally = [tally, '; mend them, or go on without them with ''OnError'', ''skip'''];
        end
        error(struct('identifier', report.problems(1).identifier, 'message', [lines, tally]));
    elseif outcome.failed > 0
        message = [lines, tally, ', and were skipped; the results have a row for each other one'];
        spadec.internal.raiseWarnings(struct('identifier', 'spadec:skipped', 'message', message));
    end
    if ~isempty(outcome.failure)
        spadec.internal.raise(outcome.failure, '');
    end
end
