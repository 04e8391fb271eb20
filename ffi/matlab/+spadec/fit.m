function [model, features, report] = fit(patients, varargin)
    % SPADEC.FIT  Fit a model to a cohort.
    %
    %   [MODEL, FEATURES, REPORT] = spadec.fit(PATIENTS) finds the smooth spatial
    %   patterns that a cohort shares, and each patient's weights on them. PATIENTS
    %   is an array or a cell array, all from spadec.scan or all from spadec.points.
    %   A cell may also hold a function that returns a patient; only one such
    %   patient's images are then in memory at a time. Ctrl-C stops a fit.
    %
    %   spadec.fit(PATIENTS, NAME, VALUE, ...) or spadec.fit(PATIENTS, STRUCT) sets
    %     'BasisSize'      The basis size K, or a vector of sizes to choose among.
    %     'MaxBasisSize'   The largest K to search. Default, for n sites:
    %                      min(1000, 10 sqrt(n), n - 1).
    %     'Search'         'grid' (default), refined around its best K, or 'all'.
    %     'Select'         'aic' (default), or 'cv' for the best prediction of
    %                      hidden blocks in held-out patients.
    %     'MaxComponents'  The cap on the number of components. Default: 64.
    %     'OutsideWeight'  The weight with which sites outside a patient's ROI count
    %                      as lying at that patient's mean: from 0, the paper's
    %                      estimator, to below 1. Default: 0.01. With 'cv' it may be
    %                      a vector to choose among.
    %     'Solver'         'accelerated' (default) or 'em'.
    %     'MaxIterations'  The most steps in one run of the solver. Default: 10000.
    %     'Spacing'        The lattice that scans are resampled on, in millimetres.
    %                      Default: the median voxel, coarsened to 30000 sites.
    %     'Align'          'centroid' (default), or 'none' for registered scans.
    %     'ControlPoints'  How many points stand in for the sites in the basis.
    %                      Default: none, unless the domain is very large.
    %     'ScaleProfile'   If true, features include a scale profile.
    %     'Threads'        Default: 0, one for each core. It changes no result.
    %     'MemoryBudget'   A fit that needs more bytes is refused before it starts.
    %     'Progress'       A function, called as f(stage, fraction) at each new stage
    %                      and up to ten times a second. An error in it ends the fit.
    %   [] stands for the default.
    %
    %   MODEL is a plain struct. Only its bytes are used; the rest describes them.
    %     basisSize, components, patients, dimension, noiseVariance, outsideWeight
    %     eigenvalues      The variance of each component's weight, largest first.
    %     sites            The domain, a point in each row.
    %     spacing, align   The lattice; empty for a model of points.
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
    %   See also spadec.scan, spadec.points, spadec.extract, spadec.saveModel.

    spadec.internal.require(nargin >= 1, 'spadec.fit needs patients');
    names = {'BasisSize', 'MaxBasisSize', 'Search', 'Select', 'MaxComponents', 'OutsideWeight', ...
             'Solver', 'MaxIterations', 'Spacing', 'Align', 'ControlPoints', 'ScaleProfile'};
    options = spadec.internal.workOptions(names, varargin);
    [fetch, count] = spadec.internal.patientSource(patients);
    result = spadec.internal.call('fit', fetch, count, options);

    model = spadec.internal.modelFrom(result.bytes);
    report.path = result.path;
    report.path.converged = logical(report.path.converged);
    report.chosen = result.chosen;
    report.validation = result.validation;
    report.coverage = result.coverage;
    report.varianceExplained = result.varianceExplained;
    report.warnings = spadec.internal.notices(result.warnings);
    for k = 1:numel(report.warnings)
        warning(report.warnings(k).identifier, '%s', report.warnings(k).message);
    end
    features = spadec.internal.featureColumns(result.features);
end
