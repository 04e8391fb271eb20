function tests = testNumbers()
    % Results against dense linear algebra.
    tests = localfunctions();
end

function testFeaturesAndPredictionsAreThePosterior()
    patients = examplePoints();
    [model, features] = spadec.fit(patients, 'BasisSize', 12);
    assert(model.components >= 3);
    elsewhere = noise([7, 2], 9);
    for j = [1, 12]
        z = patients(j).values;
        g = spadec.components(model, patients(j).coordinates);
        posterior = inv(g' * g / model.noiseVariance + diag(1 ./ model.eigenvalues));
        theta = posterior * g' * (z - mean(z)) / model.noiseVariance; %#ok<MINV>
        assertClose(features.mean(j), mean(z), 1e-12);
        assertClose(features.theta(j, :), theta', 1e-9);
        assertClose(features.covariance(:, :, j), posterior, 1e-9);
        assertClose(features.standardError(j, :), sqrt(diag(posterior))', 1e-9);
        assertClose(spadec.predict(model, patients(j)), mean(z) + g * theta, 1e-9);
        residuals = z - mean(z) - g * theta;
        assertClose(features.diagnostics.residual(j), sqrt(mean(residuals.^2)), 1e-8);

        g = spadec.components(model, elsewhere);
        [values, errors] = spadec.predict(model, patients(j), elsewhere);
        assertClose(values, mean(z) + g * theta, 1e-9);
        assertClose(errors, sqrt(diag(g * posterior * g')), 1e-9); %#ok<MINV>
    end
end

function testTheReportHoldsTheLikelihood()
    [patients, sites, values] = examplePoints();
    [model, ~, report] = spadec.fit(patients, 'BasisSize', [30, 4, 15]);
    logLikelihood = 0;
    for patient = patients
        z = patient.values - mean(patient.values);
        sigma = spadec.covariance(model, patient.coordinates) + model.noiseVariance * eye(numel(z));
        logLikelihood = logLikelihood - sum(log(2 * pi * eig(sigma))) / 2 - z' * (sigma \ z) / 2;
    end
    tried = report.path;
    assert(isequal(tried.basisSize, [4; 15; 30]) && islogical(tried.converged));
    assert(tried.basisSize(report.chosen) == model.basisSize);
    assert(tried.aic(report.chosen) == min(tried.aic));
    assertClose(tried.logLikelihood(report.chosen), logLikelihood, 1e-4);
    assertClose(tried.aic, 2 * tried.degreesOfFreedom - 2 * tried.logLikelihood, 1e-12);
    [sorted, order] = sortrows(sites);
    assertClose(model.sites, sorted, 1e-9);
    assert(isequal(report.coverage, sum(~isnan(values(order, :)), 2)));
    assert(report.varianceExplained > 0.8 && report.varianceExplained < 1);
end

function testComponentsAndCovariance()
    model = spadec.fit(examplePoints(), 'BasisSize', 12);
    g = spadec.components(model);
    assertClose(g' * g, eye(model.components), 1e-9);
    assertClose(spadec.covariance(model, model.sites(1:5, :), model.sites(9:11, :)), ...
                g(1:5, :) * diag(model.eigenvalues) * g(9:11, :)', 1e-9);
    assert(isequal(size(spadec.components(model, zeros(0, 2))), [0, model.components]));
end

function testTheBasisIsTheKernelsEigenvectors()
    sites = noise([60, 3], 1);
    [f, info] = spadec.basis(sites, 15);
    distances = sqrt(sum((permute(sites, [1, 3, 2]) - permute(sites, [3, 1, 2])).^2, 3));
    trend = [ones(60, 1), sites];
    omega = eye(60) - trend * (trend \ eye(60));
    kernel = omega * (-distances / 8) * omega;
    alpha = sort(eig((kernel + kernel') / 2), 'descend');
    assertClose(info.eigenvalues, alpha(1:11), 1e-8);
    assertClose(kernel * f(:, 5:end), f(:, 5:end) * diag(alpha(1:11)), 1e-7);
    assertClose(f' * f, eye(15), 1e-9);
    assertClose(info.sites, sortrows(sites), 1e-9);
    assertClose(spadec.basis(sites, 15, 'At', sites([7, 3], :) + 1e-7), f([7, 3], :), 1e-5);
    [~, info] = spadec.basis(sites, 10, 'ControlPoints', 20);
    assert(info.controlPoints == 20);
end

function testExtractionRepeatsTheFit()
    for cohort = {exampleScans(), examplePoints()}
        [model, features] = spadec.fit(cohort{1}, 'BasisSize', 10, 'ScaleProfile', true);
        assert(isequal(spadec.extract(model, cohort{1}), features));
        assert(isequal(size(features.scaleProfile), [model.patients, 5]) && model.scaleProfile);
        % For scans the profile also counts the variance that resampling smoothed away.
        ratio = exp(features.scaleProfile(:, 1)) ./ features.diagnostics.standardDeviation;
        if isfield(cohort{1}, 'image')
            assert(all(ratio > 1 & ratio < 1.5));
        else
            assertClose(ratio, ones(size(ratio)), 1e-2);
        end
        assert(all(strcmp(features.diagnostics.modelHash, model.hash)));
    end
end

function testAModelWithoutComponents()
    % No patient has a linear trend, which is all that two functions can hold.
    patients = spadec.points((1:8)', [1; -1; -1; 1; 1; -1; -1; 1] * (1:6));
    [model, features, report] = spadec.fit(patients, 'BasisSize', 2);
    assert(model.components == 0 && isequal(size(features.theta), [6, 0]));
    assert(size(features.covariance, 3) == 6 && isequal(size(features.scaleProfile), [6, 0]));
    assert(ismember('spadec:noComponents', {report.warnings.identifier}));
    assert(isequal(spadec.predict(model, patients(1)), zeros(8, 1)));
    assert(isequal(size(spadec.components(model)), [8, 0]));
end
