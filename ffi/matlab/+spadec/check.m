function [patients, report] = check(cohort, varargin)
    % SPADEC.CHECK  Read a whole cohort and say what is wrong or odd, without a fit.
    %
    %   PATIENTS = spadec.check(COHORT) takes the name of a table's file, or a table or
    %   a struct with Image and Mask, as spadec.fit does. It raises a warning for
    %   whatever is doubtful, and one error that lists every patient who cannot be
    %   used. PATIENTS has a row for each patient, with the columns of the program's
    %   check. It is a table, or a struct of columns where there are no tables.
    %
    %   spadec.check(COHORT, NAME, VALUE, ...) takes the options of spadec.fit. With
    %   'OnError', 'skip' it returns the rows that it could read.
    %
    %   [PATIENTS, REPORT] = spadec.check(...) also gives
    %     warnings, problems  The identifier and message of each.
    %     row                 The position in COHORT of each row of PATIENTS.
    %
    %   Example: fit the patients that can be read, of a table ROWS
    %     [~, report] = spadec.check(rows, 'OnError', 'skip');
    %     model = spadec.fit(rows(report.row, :));
    %
    %   See also spadec.fit, spadec.read.

    spadec.internal.require(nargin >= 1, 'spadec.check needs a table');
    options = spadec.internal.cohortOptions(varargin);
    source = spadec.internal.tableSource(cohort);
    spadec.internal.require(~isempty(source), ...
                            ['spadec.check takes the name of a table, or a table or a struct ', ...
                             'with Image and Mask; spadec.fit checks patients in memory']);
    outcome = spadec.internal.call('check', source, options);
    report = spadec.internal.conclude(outcome, source, options, true);
    report.row = outcome.rows;
    patients = spadec.internal.asTable([outcome.columns{:}]);
end
