function [model, features, report] = fit(patients, varargin)
    % SPADEC.FIT  Fit a model to a cohort.
    %
    %   [MODEL, FEATURES, REPORT] = spadec.fit(PATIENTS) finds the smooth spatial
    %   patterns that a cohort shares, and each patient's weights on them. Ctrl-C
    %   stops it. PATIENTS is one of these:
    %     - The name of a cohort table or a point table, as for the spadec program.
    %       Paths are relative to the table. No image stays in memory.
    %     - A table, a struct of columns or a struct array, with the file names Image
    %       and Mask, and optionally patient and Label. Paths are relative to the
    %       current folder. Other columns pass through to FEATURES.table.
    %     - An array or a cell array of patients from spadec.scan and spadec.read, or
    %       from spadec.points. A cell may also hold a function that returns one;
    %       only one such patient's images are then in memory at a time.
    %
    %   spadec.fit(PATIENTS, NAME, VALUE, ...) or spadec.fit(PATIENTS, STRUCT) takes
    %   every setting that spadec.settings lists, as in 'Frame', 'lesion' or
    %   'Spacing', 8, and these two options:
    %     'OnError'        With 'error', the default, one error lists the patients who
    %                      cannot be used. With 'skip' a warning does, and the work
    %                      goes on without them. A fit skips no row of a table, as the
    %                      program's does not; spadec.check finds the rows to keep.
    %     'Progress'       A function, called as f(stage, fraction) at each new stage
    %                      and up to ten times a second. An error in it ends the fit.
    %   [] stands for the default.
    %
    %   MODEL is a plain struct. Only its bytes are used; the rest describes them.
    %     basisSize, components, patients, dimension, noiseVariance, outsideWeight
    %     frame, window    The window is empty in the world frame.
    %     eigenvalues      The prior variance of each component's weight, largest
    %                      first. The thetas themselves vary less.
    %     sites            The domain, a point in each row; none in the lesion frame.
    %     spacing, align   The lattice; empty for points and in the lesion frame.
    %     settings         Those that the model remembers and that are not defaults.
    %     controlPoints    0 if the basis is exact.
    %     scaleProfile, formatVersion, hash, bytes
    %
    %   FEATURES is as from spadec.extract. REPORT has
    %     path             Columns with a row for each K tried: basisSize, components,
    %                      noiseVariance, objective, logLikelihood, degreesOfFreedom,
    %                      aic, iterations and converged.
    %     chosen           The chosen row of path.
    %     validation       With 'cv', columns basisSize, outsideWeight and rSquared.
    %     coverage         How many patients have each of MODEL.sites.
    %     varianceExplained
    %     warnings         The identifier and message of each warning raised.
    %     problems         Likewise, why patients were skipped.
    %
    %   Example
    %     [x, y, z] = ndgrid(-8:8, -7:7, -6:6);
    %     for j = 1:12
    %         image = randn * x + randn * cos(y / 3) + randn(size(x));
    %         mask = x.^2 + y.^2 + z.^2 < 20 + j;
    %         patients(j) = spadec.scan(image, mask, [2, 2, 3]);
    %     end
    %     [model, features] = spadec.fit(patients, 'MaxBasisSize', 60);
    %     disp(features.theta);
    %
    %   See also spadec.settings, spadec.check, spadec.scan, spadec.extract, spadec.saveModel.

    spadec.internal.require(nargin >= 1, 'spadec.fit needs patients');
    options = spadec.internal.cohortOptions(varargin);
    source = spadec.internal.patientSource(patients);
    outcome = spadec.internal.call('fit', source, options);
    messages = spadec.internal.conclude(outcome, source, options, isfield(source, 'fetch'));

    model = spadec.internal.modelFrom(outcome.fit.bytes);
    features = spadec.internal.featureColumns(outcome);
    report = rmfield(outcome.fit, 'bytes');
    report.path.converged = logical(report.path.converged);
    report.warnings = messages.warnings;
    report.problems = messages.problems;
end
