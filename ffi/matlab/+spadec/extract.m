function [features, report] = extract(model, patients, varargin)
    % SPADEC.EXTRACT  Features of new patients.
    %
    %   FEATURES = spadec.extract(MODEL, PATIENTS) takes patients as spadec.fit does,
    %   such as the name of a table. A patient of the fitted cohort gets exactly the
    %   features of the fit.
    %
    %   spadec.extract(..., NAME, VALUE) takes 'OnError' and 'Progress' as spadec.fit
    %   does, and the settings that a model does not fix. 'Parts' and 'IntensityRange'
    %   override those that the model remembers.
    %
    %   FEATURES is a struct. For N patients, F features and H components it has
    %     table          The program's features.csv: a table, or a struct of columns
    %                    where there are no tables. spadec.listColumns explains them.
    %     values, names  N-by-F and 1-by-F: all the features, and nothing else.
    %     patient        N-by-1 cell: each id or name, or the position if there is
    %                    none. The lesions of one patient share an id.
    %     row            N-by-1: each patient's position in PATIENTS.
    %     mean           N-by-1: the mean intensity.
    %     theta          N-by-H: the weight on each component.
    %     standardError  N-by-H. It assumes independent noise, and is too small where
    %                    neighbouring sites share noise. N-by-0 in the lesion frame.
    %     covariance     H-by-H-by-N: the posterior covariance of each theta. It is
    %                    empty in the lesion frame.
    %     scaleProfile   N-by-5: the log RMS residual after fitting the patient alone
    %                    with 1, 4, 16, 64 and 256 basis functions. N-by-0 unless the
    %                    model was fitted with 'ScaleProfile'.
    %     diagnostics    N-by-1 columns: each diagnostic of the table, so that
    %                    diagnostics_roi_hash is roiHash, and always these:
    %       sites              The lattice sites or points used.
    %       voxels, leftOut    The ROI's finite intensities, and its other ones.
    %       outsideShare       The share of sites outside the model's domain.
    %       standardDeviation  Of the intensities about their mean.
    %       residual           The RMS difference from the predicted image.
    %       rSquared           The share of variance that the prediction explains.
    %       unfamiliarScale    Whether the intensities seem to have another unit.
    %       dataHash, modelHash  What the features were made from.
    %     cautions       N-by-1 cell of struct arrays, with the identifier and message
    %                    of each reason to doubt that the model suits the patient.
    %                    They are also raised as warnings.
    %   Each other feature is a field too, so log_volume is logVolume, and radial_1 to
    %   radial_3 are the matrix radial.
    %
    %   [FEATURES, REPORT] = spadec.extract(...) also gives the warnings and the
    %   problems, as spadec.fit does.
    %
    %   See also spadec.fit, spadec.predict, spadec.loadModel.

    spadec.internal.require(nargin >= 2, 'spadec.extract needs a model and patients');
    bytes = spadec.internal.bytesOf(model);
    options = spadec.internal.cohortOptions(varargin);
    source = spadec.internal.patientSource(patients);
    outcome = spadec.internal.call('extract', bytes, source, options);
    report = spadec.internal.conclude(outcome, source, options, true);
    features = spadec.internal.featureColumns(outcome);
end
